"""The statistics of a comparison, on simulated runs whose truth is known."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pytest

from comparisons.agreement import Run, compare_exactly, compare_statistically, disagreements

Draw = Callable[[np.random.Generator], Any]


def runs(seed: int, draw: Draw, log_z: float = 0.0, log_z_sd: float = 0.1) -> list[Run]:
    """Thirty runs of a filter whose Z is unbiased and log-normal."""
    random = np.random.default_rng(seed)
    return [
        Run(
            [draw(random) for _ in range(100)],
            np.full(100, 0.01),
            random.normal(log_z - log_z_sd**2 / 2, log_z_sd),
        )
        for _ in range(30)
    ]


def failed(ours: list[Run], theirs: list[Run]) -> list[str]:
    return [check.name for check in disagreements(compare_statistically(ours, theirs))]


def normal(random: np.random.Generator) -> float:
    return random.normal()


def test_equal_distributions_agree_and_their_p_values_are_uniform() -> None:
    def record(random: np.random.Generator) -> Any:
        return {"x": random.normal(), "flags": [True] * int(random.integers(3)), "unit": "m"}

    reports = [compare_statistically(runs(seed, record), runs(100 + seed, record)) for seed in range(20)]
    assert not any(map(disagreements, reports))
    p_values = [check.p_value for checks in reports for check in checks if check.name == "mean of value.x"]
    assert np.mean(p_values) == pytest.approx(0.5, abs=4 * math.sqrt(1 / 12 / 20))


def test_a_shifted_mean_is_caught() -> None:
    assert "mean of value" in failed(runs(1, lambda random: random.normal(0.2)), runs(2, normal))


def test_a_wrong_spread_is_caught() -> None:
    found = failed(runs(1, lambda random: random.normal(0, 1.4)), runs(2, normal))
    assert found
    assert all(name.startswith("P(value <=") for name in found)


def test_wrong_odds_are_caught() -> None:
    def coin(bias: float) -> Draw:
        return lambda random: "heads" if random.random() < bias else "tails"

    assert 'P(value = "heads")' in failed(runs(1, coin(0.5)), runs(2, coin(0.6)))


def test_a_wrong_or_missing_log_z_is_caught() -> None:
    assert failed(runs(1, normal, log_z=0.2), runs(2, normal)) == ["log Z"]
    assert failed([Run(run.values, run.weights) for run in runs(1, normal)], runs(2, normal)) == ["log Z"]


def test_a_noisier_filter_is_not_blamed_for_the_bias_of_its_logarithm() -> None:
    assert failed(runs(1, normal, log_z_sd=3), runs(2, normal)) == []


def test_failing_more_often_is_caught() -> None:
    ours = [*runs(1, normal)[:15], *[Run([], np.zeros(0), error="dead")] * 15]
    assert failed(ours, runs(2, normal)) == ["share of runs that fail"]


def test_exact_comparison_ignores_order_but_not_a_small_difference() -> None:
    theirs = Run([{"a": 1, "b": 0.1 + 0.2}, True], np.array([0.25, 0.75]))
    reordered = Run([True, {"b": 0.3, "a": 1.0}], np.array([0.75, 0.25]))
    assert not disagreements(compare_exactly(reordered, theirs))
    assert disagreements(compare_exactly(Run(theirs.values, np.array([0.250001, 0.749999])), theirs))
    assert disagreements(compare_exactly(Run([theirs.values[0], 1], theirs.weights), theirs))
