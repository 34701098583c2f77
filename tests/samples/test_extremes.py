"""Results that are huge, tiny, deep or of mixed types."""

import math

import numpy as np
import pytest

import ppl2js
from tests.samples.documents import chain, draws, pooled


@pytest.mark.parametrize("scale", [1e200, 1e-200, 1e307, 1e-307])
@pytest.mark.parametrize("make", [draws, chain])
@pytest.mark.filterwarnings("error")
def test_a_summary_is_the_same_at_any_scale(scale, make):
    values = np.random.default_rng(1).normal(3, 1, size=(2, 300))
    plain, scaled = (pooled(*map(make, values * by)) for by in (1, scale))
    assert scaled.sd() / scale == pytest.approx(values.std())
    assert scaled.warnings == []
    expected, found = plain.summary()["value"], scaled.summary()["value"]
    for name in ("mean", "sd", "q5", "median", "q95"):
        assert getattr(found, name) / scale == pytest.approx(getattr(expected, name))
    assert (found.ess, found.r_hat) == pytest.approx((expected.ess, expected.r_hat))


def test_a_sample_without_weight_does_not_set_the_scale():
    posterior = pooled(draws([1e-200, 3e-200, 1e200], [0, 0, -math.inf]))
    assert (posterior.mean() / 1e-200, posterior.sd() / 1e-200) == pytest.approx((2, 1))


def test_the_spread_of_a_huge_log_z():
    posterior = pooled(draws([1], log_z=-1e200), draws([2], log_z=-3e200))
    assert posterior.log_z_sd == pytest.approx(math.sqrt(2) * 1e200)


@pytest.mark.parametrize(
    ("samples", "expected"),
    [
        ([False, 0, 0, True, 1.5], {"false": 0.2, 0: 0.4, "true": 0.2, 1.5: 0.2}),
        ([False, True, True, "a"], {False: 0.25, True: 0.5, "a": 0.25}),
        ([[1], "[1]", "a", "a"], {"[1]": 0.25, '"[1]"': 0.25, '"a"': 0.5}),
        ([False, 0, "false", "false"], {"false": 0.25, 0: 0.25, '"false"': 0.5}),
        ([[False], [0], [0], None], {"[false]": 0.25, "[0]": 0.5, None: 0.25}),
    ],
)
def test_probabilities_keep_different_values_apart(samples, expected):
    assert dict(pooled(draws(samples)).probabilities()) == pytest.approx(expected)


def test_a_boolean_finds_its_own_probability_beside_numbers():
    table = pooled(draws([False, 0, 0, 1])).probabilities()
    assert (table[False], table[0], table[1]) == pytest.approx((0.25, 0.5, 0.25))
    assert True not in table


@pytest.mark.parametrize(
    ("depth", "wrap"),
    [(600, "{next: inner}"), (600, "[inner]"), (600, "[n, {rest: inner}]"), (2000, "[inner]")],
)
def test_a_deep_result_is_read_shown_and_saved(depth, wrap, tmp_path):
    source = f"""
    var nest = function(n, inner) {{ return n === 0 ? inner : nest(n - 1, {wrap}) }};
    Infer({{method: 'MCMC', samples: 3}}, function() {{
      var heads = flip();
      return {{heads: heads, deep: nest({depth}, heads)}};
    }})"""
    posterior = ppl2js.compile(source=source, language="webppl").run(seed=1, chains=2)
    posterior.save(tmp_path / "deep.json")
    loaded = ppl2js.load(tmp_path / "deep.json")
    assert loaded.to_json() == posterior.to_json()
    assert "heads" in str(loaded.summary())
    heads = loaded.mean()["heads"]
    assert sorted(loaded.probabilities().values()) == pytest.approx(sorted([heads, 1 - heads]))
    assert float(loaded.to_arviz().posterior["heads"].mean()) == pytest.approx(heads)
