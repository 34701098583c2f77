"""Do two sets of independent runs estimate the same thing?

Each run is boiled down to a few numbers, and each number is compared across runs by Welch's t-test.
The spread between runs is the only yardstick, so weights and autocorrelation need no special care.
"""

import json
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import stats

Floats = NDArray[np.float64]

LEVEL = 0.001
"""About how often two correct systems are said to disagree on a model."""
EXACT_TOLERANCE = 1e-9
RAREST_OUTCOME = 0.02
"""Rarer discrete outcomes are pooled: their estimates are far from normal."""


@dataclass(frozen=True)
class Run:
    """A posterior, or one value with weight 1. No values means that the run failed."""

    values: Sequence[Any]
    weights: Floats
    log_z: float | None = None
    error: str | None = None


@dataclass(frozen=True)
class Check:
    name: str
    ours: float
    theirs: float
    standard_error: float
    """Of the difference. It says how small a fault this check could have found."""
    p_value: float


def disagreements(checks: Sequence[Check]) -> list[Check]:
    """The checks that fail at `LEVEL`, after Bonferroni's correction."""
    return [check for check in checks if not check.p_value >= LEVEL / len(checks)]


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def _key(value: Any) -> str:
    """Text that is the same for equal values, whatever their key order and last digits."""

    def canonical(part: Any) -> Any:
        if isinstance(part, dict):
            return {name: canonical(item) for name, item in part.items() if item is not None}
        if isinstance(part, list):
            return [canonical(item) for item in part]
        return json.loads(f"{part + 0.0:.10g}") if _is_number(part) else part

    return json.dumps(canonical(value), sort_keys=True)


def _leaves(value: Any, path: str = "value") -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        for name, item in value.items():
            if item is not None:
                yield from _leaves(item, f"{path}.{name}")
    elif isinstance(value, list):
        yield f"{path}.length", len(value)
        for index, item in enumerate(value):
            yield from _leaves(item, f"{path}[{index}]")
    else:
        yield path, value


def _exact(name: str, ours: float, theirs: float) -> Check:
    equal = math.isclose(ours, theirs, rel_tol=EXACT_TOLERANCE, abs_tol=1e-300)
    return Check(name, ours, theirs, 0.0, float(equal))


def compare_exactly(ours: Run, theirs: Run) -> list[Check]:
    """Every outcome must have the same probability, or every part of a lone value be the same."""
    if len(ours.values) == len(theirs.values) == 1:
        mine, other = dict(_leaves(ours.values[0])), dict(_leaves(theirs.values[0]))
        if mine and mine.keys() == other.keys() and all(map(_is_number, [*mine.values(), *other.values()])):
            return [_near(path, mine[path], other[path]) for path in mine]
    masses: dict[str, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for side, run in enumerate((ours, theirs)):
        for value, weight in zip(run.values, run.weights, strict=True):
            masses[_key(value)][side] += weight
    return [_exact(f"P({key})", *pair) for key, pair in masses.items()]


def _near(name: str, ours: float, theirs: float) -> Check:
    """Unlike a probability, a plain number may be a rounding error away from zero."""
    equal = math.isclose(ours, theirs, rel_tol=EXACT_TOLERANCE, abs_tol=1e-12)
    return Check(name, ours, theirs, 0.0, float(equal))


def _welch(name: str, means: Sequence[float], variances: Sequence[float], sizes: Sequence[int]) -> Check:
    """`variances` are those of the two estimates, not of single runs."""
    error = math.sqrt(sum(variances))
    if error <= 1e-12 * max(1, *map(abs, means)):
        return _near(name, *means)
    freedom = error**4 / sum(v**2 / (n - 1) for v, n in zip(variances, sizes, strict=True))
    p_value = 2 * stats.t.sf(abs(means[0] - means[1]) / error, freedom)
    return Check(name, means[0], means[1], error, float(p_value))


def _compare_means(name: str, *sides: Floats) -> Check:
    variances = [float(side.var(ddof=1)) / len(side) for side in sides]
    check = _welch(name, [float(side.mean()) for side in sides], variances, [len(side) for side in sides])
    if all(np.isin(side, (0, 1)).all() for side in sides):
        # One yes or no a run is too coarse for the t distribution.
        counts = [[int(side.sum()), len(side) - int(side.sum())] for side in sides]
        return replace(check, p_value=float(stats.fisher_exact(counts).pvalue))
    return check


def log_evidence(log_zs: Floats) -> tuple[float, float]:
    """An estimate of log Z from many runs' estimates, and its variance.

    A filter's Z is unbiased and nearly log-normal, so its log Z is low by half its variance. Putting that
    back lets filters with different resampling schemes be compared.
    """
    count, variance = len(log_zs), float(log_zs.var(ddof=1))
    return float(log_zs.mean()) + variance / 2, variance / count + variance**2 / (2 * (count - 1))


def _compare_log_z(ours: Sequence[Run], theirs: Sequence[Run]) -> Check:
    sides = [np.array([run.log_z for run in runs], dtype=float) for runs in (ours, theirs)]
    means, variances = zip(*map(log_evidence, sides), strict=True)
    return _welch("log Z", means, variances, [len(side) for side in sides])


@dataclass
class _Column:
    """One part of the result, over all runs: the run, value and weight of each sample that has it."""

    runs: list[int]
    values: list[Any]
    weights: list[float]


def _summaries(path: str, column: _Column, run_count: int) -> Iterator[tuple[str, Floats]]:
    """Named expectations, each with one estimate a run."""
    weights = np.array(column.weights)

    def expectation(of: NDArray[Any]) -> Floats:
        return np.bincount(column.runs, weights * of, run_count).astype(float)

    if weights.sum() < RAREST_OUTCOME * run_count:
        return
    numeric = np.array([_is_number(value) for value in column.values])
    if numeric.any():
        numbers = np.array([value if _is_number(value) else 0.0 for value in column.values], dtype=float)
        yield f"mean of {path}", expectation(numbers)
        # Tail areas catch a wrong spread or shape, and stay sharp where heavy tails blunt the mean.
        order = np.flatnonzero(numeric)[np.argsort(numbers[numeric])]
        mass = np.cumsum(weights[order])
        for cut in np.unique(numbers[order][np.searchsorted(mass, mass[-1] * np.array([0.1, 0.5, 0.9]))]):
            below = numeric & (numbers <= cut + EXACT_TOLERANCE * abs(cut))
            if not below.all():
                yield f"P({path} <= {cut:.4g})", expectation(below)
    if not numeric.all():
        keys = np.array(["" if _is_number(value) else _key(value) for value in column.values])
        outcomes, which = np.unique(keys, return_inverse=True)
        common = np.bincount(which, weights) >= RAREST_OUTCOME * run_count
        for index in np.flatnonzero(common & (outcomes != "")):
            yield f"P({path} = {outcomes[index]})", expectation(which == index)
        if (rare := ~common[which] & ~numeric).any():
            yield f"P({path} is a rarer outcome)", expectation(rare)


def compare_statistically(ours: Sequence[Run], theirs: Sequence[Run]) -> list[Check]:
    """Compare failure rates, log Z, and summaries of each part of the result, across several runs."""
    checks = []
    failures = [np.array([not run.values for run in runs], dtype=float) for runs in (ours, theirs)]
    if any(side.any() for side in failures):
        checks.append(_compare_means("share of runs that fail", *failures))
    ours, theirs = ([run for run in runs if run.values] for runs in (ours, theirs))
    if all(run.log_z is not None for run in theirs):
        checks.append(_compare_log_z(ours, theirs))

    runs = [*ours, *theirs]
    columns: dict[str, _Column] = defaultdict(lambda: _Column([], [], []))
    for index, run in enumerate(runs):
        for value, weight in zip(run.values, run.weights, strict=True):
            for path, leaf in _leaves(value):
                columns[path].runs.append(index)
                columns[path].values.append(leaf)
                columns[path].weights.append(weight)
    for path, column in columns.items():
        for name, estimates in _summaries(path, column, len(runs)):
            checks.append(_compare_means(name, estimates[: len(ours)], estimates[len(ours) :]))
    return checks
