"""A Uniform whose lower bound is above its upper one."""

import math

import pytest

from tests.support import run_source

COUNT = 4000
DRAWS = [
    "uniform(a, 1)",
    "sample(idF(Uniform)({a: a, b: 1}))",
    "_.times(1, function() { return uniform(a, 1); })[0]",
]


def mean(options, body):
    program = f"expectation(Infer({{{options}}}, function() {{ var a = uniform(0, 3); {body} }}))"
    done = run_source(program, "wppl")
    [warning] = done.stderr.splitlines()
    assert "lower bound is above its upper bound" in warning
    return float(done.stdout)


@pytest.mark.parametrize("draw", DRAWS)
@pytest.mark.parametrize("method", ["forward", "rejection"])
def test_independent_samples_lie_between_the_bounds(method, draw):
    # The variance is Var(a) / 4 + E[(a - 1)^2] / 12.
    error = math.sqrt((0.75 / 4 + 1 / 12) / COUNT)
    assert mean(f"method: '{method}', samples: {COUNT}", draw) == pytest.approx(1.25, abs=4 * error)


@pytest.mark.parametrize("draw", DRAWS)
@pytest.mark.parametrize(
    "options",
    [
        f"method: 'MCMC', samples: {COUNT}, lag: 100",
        f"method: 'SMC', particles: {6 * COUNT}",
        f"method: 'SMC', particles: {6 * COUNT}, rejuvSteps: 1",
    ],
)
def test_chains_and_filters_take_the_draw_for_impossible(options, draw):
    # What remains of `a` is uniform on [0, 1].
    assert mean(options, f"{draw}; factor(0); a") == pytest.approx(0.5, abs=4 * math.sqrt(1 / 12 / COUNT))


def test_nothing_can_be_observed():
    # The density of `a` is proportional to 1 / (1 - a), up to 1/2. So its deviation is below 1/4.
    body = "observe(Uniform({a: a, b: 1}), 0.5); a"
    found = mean(f"method: 'MCMC', samples: {COUNT}, lag: 100", body)
    assert found == pytest.approx(1 - 0.5 / math.log(2), abs=4 * 0.25 / math.sqrt(COUNT))


def test_a_drift_kernel_with_such_bounds_is_an_error():
    kernel = "function(x) { return Uniform({a: x + 1, b: x - 1}); }"
    draw = f"sample(Gaussian({{mu: 0, sigma: 1}}), {{driftKernel: {kernel}}})"
    done = run_source(f"MCMC(function() {{ return {draw}; }})", "wppl")
    assert done.returncode == 1
    assert "error: a Uniform's lower bound is above its upper bound" in done.stderr
