"""Statistics of weighted samples. Samples lie along the first axis, and weights sum to 1."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ppl2js.samples.parts import MOST_LEVELS, Array, Part, Samples, stack
from ppl2js.samples.pooling import Floats

_TAIL_LEFT_OUT = 0.001


def mean(values: Array, weights: Floats) -> Any:
    # A sample of no weight may hold anything, NaN included.
    alive = weights > 0
    values = values[alive].astype(float)
    with np.errstate(invalid="ignore"):
        total = np.tensordot(weights[alive], values, axes=1)
    # The weights sum to 1 only up to rounding, which must not give a constant a spread.
    return np.clip(total, values.min(axis=0), values.max(axis=0))[()]


def sd(values: Array, weights: Floats) -> Any:
    alive = weights > 0
    values, weights = values[alive].astype(float), weights[alive]
    with np.errstate(invalid="ignore", over="ignore"):
        # Squares overflow above 1e154, and vanish below 1e-162. Scaling by a power of two is exact.
        exponent = np.frexp(np.abs(values).max(axis=0))[1]
        scaled = np.ldexp(values, -exponent)
        return np.ldexp(np.sqrt(mean((scaled - mean(scaled, weights)) ** 2, weights)), exponent)


def quantile(values: Array, weights: Floats, q: ArrayLike) -> Any:
    """The least value at which the cumulative weight reaches `q`; the axes of `q` come first."""
    alive = weights > 0
    values, weights = values[alive].astype(float), weights[alive]
    # Without the allowance, rounding would decide the median of two equally likely values.
    levels = np.asarray(q, dtype=float) - 1e-12

    def of_column(column: Floats) -> Any:
        if np.isnan(column).any():
            return np.full(levels.shape, math.nan)
        order = np.argsort(column)
        cumulative = np.cumsum(weights[order])
        return column[order][np.searchsorted(cumulative, levels * cumulative[-1])]

    return np.apply_along_axis(of_column, 0, values)[()]


def of_each(
    samples: Samples, weights: Floats, measure: Callable[[Array, Floats], Any], levels: int = MOST_LEVELS
) -> Any:
    """A measure of every number and boolean, in the shape of one sample; `None` if there are none."""
    if isinstance(samples, dict):
        fields = {key: of_each(field, weights, measure, levels - 1) for key, field in samples.items()}
        return {key: found for key, found in fields.items() if found is not None} or None
    if samples.dtype != object:
        found = measure(samples, weights)
        return found if np.ndim(found) else float(found)
    if samples.ndim == 1:
        return None
    columns = (stack(samples[:, index].tolist(), levels - 1) for index in range(samples.shape[1]))
    items = [of_each(column, weights, measure, levels - 1) for column in columns]
    return items if any(item is not None for item in items) else None


def probabilities(part: Part, weights: Floats) -> list[tuple[Any, float]]:
    """Each possible value with its probability: numbers in their order, anything else likeliest first."""
    distinct, codes = part.outcomes
    totals = np.bincount(codes, weights, len(distinct))
    table = [(value, float(total)) for value, total in zip(distinct, totals, strict=True) if total > 0]
    return table if part.is_numeric else sorted(table, key=lambda row: -row[1])


def kish_size(weights: Floats) -> float:
    """How many equally weighted independent samples these weights are worth."""
    return float(1 / np.square(weights).sum())


def size_after_resampling(part: Part, weights: Floats) -> float:
    """Kish's size, counting the copies of a particle as one sample with their whole weight.

    A filter's last resampling leaves equal weights however few particles survived, so the weights alone say
    nothing. Shared ancestry that leaves no equal values goes unseen, which makes this an upper bound.
    """
    copies = ~part.is_atom
    merged = np.bincount(part.outcomes[1][copies], weights[copies])
    return kish_size(np.concatenate([merged, weights[~copies]]))


def histogram(part: Part, weights: Floats, bins: int) -> tuple[Floats, Floats] | None:
    """The probability of each of at most `bins` equal bins, and their edges. Far tails are left out."""
    shown = np.isfinite(part.values) & (weights > 0)
    if not shown.any():
        return None
    values, weights = part.values[shown].astype(float), weights[shown]
    low, first, third, high = quantile(values, weights, [_TAIL_LEFT_OUT, 0.25, 0.75, 1 - _TAIL_LEFT_OUT])
    if third > first:  # Or a heavy tail would squeeze all the rest into one bin.
        low, high = max(low, first - 8 * (third - first)), min(high, third + 8 * (third - first))
    if part.values.dtype.kind == "i" and max(-low, high) < 2**50:
        step = math.ceil((high - low + 1) / bins)
        edges = low - 0.5 + step * np.arange(math.ceil((high - low + 1) / step) + 1)
    else:
        margin = 0.0 if high - low > 1e-12 * abs(high) else max(0.5, abs(high) / 2)
        edges = np.linspace(low - margin, high + margin, bins + 1)
    return np.histogram(values, edges, weights=weights)[0], edges


def resample(weights: Floats, count: int, generator: np.random.Generator) -> NDArray[np.intp]:
    """The indices of `count` equally weighted samples, in order, by stratified resampling."""
    cumulative = np.cumsum(weights)
    points = (np.arange(count) + generator.random(count)) / count * cumulative[-1]
    # Rounding must not carry a point past the last sample that has any weight.
    last = int(np.flatnonzero(weights)[-1])
    indices: NDArray[np.intp] = np.searchsorted(cumulative[:last], points, side="right")
    return indices
