"""Hand a posterior to ArviZ, which knows nothing of weights."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ppl2js.base import extras
from ppl2js.samples import diagnostics, statistics
from ppl2js.samples.parts import Array, Part, Samples, label, split, variables
from ppl2js.samples.pooling import Pool

_DRAWS_FROM_A_TABLE = 4000
_SAMPLE_AXES = ("chain", "draw")


def to_arviz(pool: Pool, samples: Samples, attributes: dict[str, Any]) -> Any:
    """MCMC keeps its chains. Weighted samples are resampled from the pool into one shuffled chain."""
    arviz = extras.required("arviz", "`to_arviz`")
    xarray = extras.optional("xarray")  # ArviZ brings it.
    if pool.kind == "chain":
        indices = diagnostics.chain_indices(pool)
    else:
        generator = np.random.default_rng(0)
        count = max(_DRAWS_FROM_A_TABLE, len(pool.values)) if pool.kind == "exact" else len(pool.values)
        indices = generator.permutation(statistics.resample(pool.weights, count, generator))[np.newaxis]
    known = {name: value for name, value in attributes.items() if value is not None}
    about = {"inference_library": "ppl2js", **known}

    def dataset(columns: Iterable[tuple[str, Array]]) -> Any:
        found = _named([(name, column[indices]) for name, column in columns])
        sizes = {
            axis: size for axes, array in found.values() for axis, size in zip(axes, array.shape, strict=True)
        }
        return xarray.Dataset(found, {axis: np.arange(size) for axis, size in sizes.items()}, about)

    groups = {"posterior": dataset(_columns(samples))}
    if pool.sample_stats:
        groups["sample_stats"] = dataset(pool.sample_stats.items())
    if arviz.__version__.startswith("0."):
        return arviz.InferenceData(**groups)
    return xarray.DataTree.from_dict(groups)


def _columns(samples: Samples) -> Iterator[tuple[str, Array]]:
    for name, array in variables(samples):
        if array.dtype != object:
            yield name, array
        else:
            yield from ((part.name, _plain(part)) for part in split({name: array}))


def _plain(part: Part) -> Array:
    return part.values if part.values.dtype != object else np.array([label(value) for value in part.values])


def _named(columns: list[tuple[str, Array]]) -> dict[str, tuple[list[str], Array]]:
    """Each variable with its axes. They share their names, so one that is taken gains an underscore."""
    wanted = {name for name, _ in columns}
    taken = set(_SAMPLE_AXES)

    def claim(name: str, avoiding: set[str]) -> str:
        if name in taken or name in avoiding:
            return claim(f"{name}_", wanted)
        taken.add(name)
        return name

    found = {}
    for name, array in columns:
        # A slash would be read as a path in ArviZ 1's tree.
        own = claim(name.replace("/", "\N{DIVISION SLASH}"), set())
        axes = [claim(f"{own}_dim_{axis}", wanted) for axis in range(array.ndim - len(_SAMPLE_AXES))]
        found[own] = ([*_SAMPLE_AXES, *axes], array)
    return found
