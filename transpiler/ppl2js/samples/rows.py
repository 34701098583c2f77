"""The figures that describe one part of a posterior."""

from dataclasses import dataclass
from typing import Any

from ppl2js.samples import diagnostics, statistics
from ppl2js.samples.parts import Part
from ppl2js.samples.pooling import Pool


@dataclass(frozen=True)
class Row:
    """One part's figures. `None` stands for what does not apply to it."""

    mean: float | None
    sd: float | None
    q5: float | None
    median: float | None
    q95: float | None
    ess: float | None
    r_hat: float | None
    probabilities: list[tuple[Any, float]] | None
    """For a discrete part, each value with its probability."""


def row_of(pool: Pool, part: Part) -> Row:
    mean = sd = q5 = median = q95 = None
    if part.values.dtype != object:
        mean = float(statistics.mean(part.values, pool.weights))
        sd = float(statistics.sd(part.values, pool.weights))
    if part.is_numeric:
        q5, median, q95 = statistics.quantile(part.values, pool.weights, [0.05, 0.5, 0.95]).tolist()
    discrete = pool.kind == "exact" or not part.is_continuous
    table = statistics.probabilities(part, pool.weights) if discrete else None
    ess, r_hat = diagnostics.quality(pool, part)
    return Row(mean, sd, q5, median, q95, ess, r_hat, table)
