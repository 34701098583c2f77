"""Hand a posterior to pandas."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ppl2js.base import extras
from ppl2js.samples.parts import Part
from ppl2js.samples.pooling import Pool

_OWN_COLUMNS = ("chain", "draw", "weight")


def to_pandas(pool: Pool, parts: Sequence[Part]) -> Any:
    """A row for each sample: its chain, its place there, its parts and its weight."""
    pandas = extras.required("pandas", "`to_pandas`")
    sizes = [len(chain.samples) for chain in pool.chains]
    taken = {*_OWN_COLUMNS, *(part.name for part in parts)}

    def free(name: str) -> str:
        return free(f"{name}_") if name in taken else name

    columns = [
        ("chain", np.repeat(np.arange(len(sizes)), sizes)),
        ("draw", np.concatenate([np.arange(size) for size in sizes])),
        *((free(part.name) if part.name in _OWN_COLUMNS else part.name, part.values) for part in parts),
        ("weight", pool.weights),
    ]
    # Two parts may share a name, as the fields `a.b` and `a: {b}` do, so the names are given afterwards.
    frame = pandas.DataFrame({place: values for place, (_, values) in enumerate(columns)})
    return frame.set_axis([name for name, _ in columns], axis="columns")
