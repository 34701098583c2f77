"""Chains that only look healthy: parts that hardly moved, and copies of one chain."""

import sys

import numpy as np
import pytest

import ppl2js
from tests.samples.documents import chain, draws, pooled

STEPS = 20_000


def ones_but(*zeros):
    values = np.ones(STEPS, dtype=int)
    for where in zeros:
        values[where] = 0
    return values


def blips(count, seed=1, within=STEPS):
    return ones_but(np.random.default_rng(seed).choice(within, count, replace=False))


STILL = {
    "one first step": [ones_but(0)],
    "floats": [ones_but(0).astype(float)],
    "booleans": [ones_but(0) == 1],
    "words": [np.array(["no", "yes"])[ones_but(0)]],
    "a handful of changes": [blips(4)],
    "a long visit": [ones_but(slice(9_900, 10_100))],
    "a busy start": [blips(40, within=100)],
    "an active first fifth": [blips(60, within=STEPS // 5)],
    "every chain after its start": [ones_but(slice(0, start)) for start in (1, 2, 3, 5)],
    "many chains after their starts": [ones_but(slice(0, start)) for start in range(1, 17)],
    "a busy start in every chain": [blips(30, seed, within=STEPS // 30) for seed in range(4)],
    "constant within each chain": [ones_but(), ones_but(slice(None))],
    "one frozen chain": [blips(60, 1), blips(60, 2), ones_but()],
}


@pytest.fixture(params=["with ArviZ", "without"])
def has_arviz(request, monkeypatch):
    if request.param == "without":
        monkeypatch.setitem(sys.modules, "arviz", None)
    return request.param != "without"


@pytest.mark.parametrize("name", STILL)
def test_a_part_that_hardly_moved_gets_a_warning_and_no_good_figures(name, has_arviz):
    posterior = pooled(*(chain(values, acceptance_rate=0.3) for values in STILL[name]))
    assert ["`value` hardly moved" in warning for warning in posterior.warnings] == [True]
    summary = posterior.summary()
    row = summary["value"]
    assert row.ess < max(10, 2 * len(STILL[name])) if has_arviz else row.ess is None
    assert row.r_hat is None or row.r_hat > 1.05
    assert not any("mixed slowly" in warning for warning in summary.warnings)


@pytest.mark.parametrize("visits", [20, 200])
def test_a_rare_event_that_comes_and_goes_is_no_alarm(visits, has_arviz):
    for seed in range(5):
        summary = pooled(chain(blips(visits, seed))).summary()
        assert summary.warnings == []
        assert not has_arviz or summary["value"].ess > STEPS / 2


@pytest.mark.parametrize(("chains", "visits"), [(4, 6), (16, 1), (16, 3)])
def test_nor_is_one_that_each_of_many_chains_seldom_meets(chains, visits):
    for seed in range(0, 80, 16):
        assert pooled(*(chain(blips(visits, seed + each)) for each in range(chains))).warnings == []


def test_many_still_parts_share_one_warning_and_constants_get_a_note():
    records = [{"a": step == 0, "b": step < 3, "fixed": 7} for step in range(1000)]
    summary = pooled(chain(records)).summary()
    assert [warning.partition(":")[0] for warning in summary.warnings] == ["`a` and 1 more hardly moved"]
    assert (summary["fixed"].ess, summary["fixed"].r_hat) == (None, None)
    assert "never changed" in summary.text()


@pytest.mark.parametrize("make", [chain, draws])
def test_identical_chains_count_once(make, has_arviz):
    one, other = (make(np.random.default_rng(seed).normal(size=500)) for seed in (1, 2))
    assert "the chains are identical" in pooled(one, one, one).warnings[0]
    assert "2 or more of the chains are identical" in pooled(one, other, one).warnings[0]
    assert pooled(one, one, one).summary()["value"].ess == pytest.approx(pooled(one).summary()["value"].ess)
    assert pooled(one, other).warnings == []


def test_chains_that_have_a_reason_to_be_equal_are_not_reported():
    exact = draws(list(range(20)), method="enumerate", kind="exact")
    assert pooled(exact, exact).warnings == []
    assert pooled(draws([True] * 500), draws([True] * 500)).warnings == []


def test_a_program_that_seeds_itself_is_reported(tmp_path):
    (tmp_path / "m.wppl").write_text("util.seedRNG(1); Infer({method: 'MCMC', samples: 500}, flip)")
    with pytest.warns(ppl2js.InferenceWarning, match="identical"):
        ppl2js.compile(tmp_path / "m.wppl").run(chains=2, seed=1)
