"""Hand a posterior to ArviZ, which knows nothing of weights."""

import warnings
from typing import Any

import numpy as np

from ppl2js.base import extras
from ppl2js.samples import diagnostics, statistics
from ppl2js.samples.parts import Part, Samples, label, split, variables
from ppl2js.samples.pooling import Pool

_DRAWS_FROM_A_TABLE = 4000


def to_arviz(pool: Pool, samples: Samples, attributes: dict[str, Any]) -> Any:
    """MCMC keeps its chains. Weighted samples are resampled from the pool into one shuffled chain."""
    arviz = extras.required("arviz", "`to_arviz`")
    if pool.kind == "chain":
        indices = diagnostics.chain_indices(pool)
    else:
        generator = np.random.default_rng(0)
        count = max(_DRAWS_FROM_A_TABLE, len(pool.values)) if pool.kind == "exact" else len(pool.values)
        indices = generator.permutation(statistics.resample(pool.weights, count, generator))[np.newaxis]
    posterior = {}
    for name, array in variables(samples):
        if array.dtype != object:
            posterior[name] = array[indices]
        else:
            posterior |= {part.name: _plain(part)[indices] for part in split({name: array})}
    known = {name: value for name, value in attributes.items() if value is not None}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "More chains")  # ArviZ's guess that the axes are swapped.
        return arviz.from_dict(
            posterior=posterior,
            sample_stats={name: column[indices] for name, column in pool.sample_stats.items()} or None,
            posterior_attrs={"inference_library": "ppl2js", **known},
        )


def _plain(part: Part) -> Any:
    return part.values if part.values.dtype != object else np.array([label(value) for value in part.values])
