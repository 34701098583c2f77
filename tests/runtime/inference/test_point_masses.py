"""MCMC across a choice that is a point mass on one branch and has a density on the other."""

import math

import pytest

from tests.support import run_json

SAMPLES = 20_000
AUTOCORRELATION = 3
"""Each step redraws the coin with probability 1/2 and is always accepted: (1 + 1/2) / (1 - 1/2)."""


@pytest.mark.parametrize(
    "choice",
    [
        "Uniform({a: 0, b: wide ? 3 : 0})",
        "Mixture({ps: [1], dists: [wide ? Gaussian({mu: 0, sigma: 3}) : Delta({v: 0})]})",
    ],
)
def test_an_unobserved_choice_leaves_the_coin_fair(choice):
    model = f"function() {{ var wide = flip(); sample({choice}); return wide; }}"
    source = f"expectation(Infer({{method: 'MCMC', samples: {SAMPLES}}}, {model}))"
    assert abs(run_json(source, "wppl")["value"] - 0.5) < 4.5 * math.sqrt(0.25 * AUTOCORRELATION / SAMPLES)
