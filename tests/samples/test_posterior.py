"""Statistics, pooling, diagnostics and presentation, on samples whose right answers are known."""

import math
import pickle
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import ppl2js
from ppl2js.display import text
from tests.samples.documents import autoregression, chain, document, draws, pooled


@pytest.fixture
def generator():
    return np.random.default_rng(1)


def coin(generator, size):
    """Likelihood weighting for Beta(5, 3), whose Z is 2/35."""
    ps = generator.beta(2, 2, size)
    likelihoods = ps**3 * (1 - ps)
    return draws(ps, np.log(likelihoods / likelihoods.sum()), log_z=math.log(likelihoods.mean()))


def test_a_version_1_document_always_opens(tmp_path):
    original = ppl2js.load(Path(__file__).with_name("result-version-1.json"))
    original.save(tmp_path / "again.json")
    for posterior in (original, ppl2js.load(tmp_path / "again.json"), pickle.loads(pickle.dumps(original))):
        assert (posterior.seed, posterior.output, posterior.log_z) == (7, "hello\n", -0.5)
        assert posterior.warnings == ["an old warning"]
        assert posterior.samples["far"].tolist() == [math.inf, -math.inf, 0]
        assert posterior.mean()["x"] == pytest.approx(2.0)
        assert posterior.probabilities("$ref") == pytest.approx({"a": 0.75, "b": 0.25})
        assert posterior.posteriors[0].samples.tolist() == [1, 2, 2, 3]
        assert posterior.posteriors[0].acceptance_rate == 0.5
        assert "log Z  -0.500000" in str(posterior.summary())


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("-2.8\n0.5 -1.2\n", "not a ppl2js result"),
        ('{"ys": []}', "not a ppl2js result"),
        (document(draws([1]))[:-20], "cut short"),
        (document(version=2), "version 2"),
        (document(draws([1, 2], [0])), "do not pair up"),
        (document(draws([1], [math.nan])), "NaN"),
        (document({"samples": []}), "'kind' is missing"),
    ],
)
def test_a_bad_document_is_refused(tmp_path, content, cause):
    (tmp_path / "r.json").write_text(content)
    with pytest.raises(ppl2js.DataError, match=cause):
        ppl2js.load(tmp_path / "r.json")


def test_files_are_pooled_only_if_independent(tmp_path):
    for seed in (1, 2):
        (tmp_path / f"{seed}.json").write_text(document(draws([seed], log_z=0), seed=seed))
    both = ppl2js.load(tmp_path / "1.json", tmp_path / "2.json")
    both.save(tmp_path / "both.json")
    assert [each.samples.tolist() for each in ppl2js.load(tmp_path / "both.json").chains] == [[1], [2]]
    with pytest.raises(ppl2js.DataError, match="same seed"):
        ppl2js.load(tmp_path / "1.json", tmp_path / "both.json")


def test_weighted_figures_match_the_closed_form(generator):
    posterior, exact = pooled(coin(generator, 20_000)), stats.beta(5, 3)
    row = posterior.summary()["value"]
    error = exact.std() / math.sqrt(row.ess)
    assert row.mean == posterior.mean() == pytest.approx(exact.mean(), abs=4 * error)
    assert row.sd == posterior.sd() == pytest.approx(exact.std(), abs=4 * error)
    for level, found in ((0.05, row.q5), (0.5, row.median), (0.95, row.q95)):
        error = math.sqrt(level * (1 - level) / row.ess) / exact.pdf(exact.ppf(level))
        assert found == posterior.quantile(level) == pytest.approx(exact.ppf(level), abs=4 * error)
    assert posterior.warnings == []


def test_chains_are_pooled_by_z_so_that_tiny_ones_still_converge(generator):
    # Counted equally, chains of one sample would give the prior's mean, 0.5.
    posterior = pooled(*(coin(generator, 1) for _ in range(2000)))
    assert posterior.mean() == pytest.approx(5 / 8, abs=4 * stats.beta(5, 3).std() / math.sqrt(1000))
    zs = np.exp([each.log_z for each in posterior.chains])
    assert math.exp(posterior.log_z) == pytest.approx(2 / 35, abs=4 * stats.sem(zs))
    assert posterior.log_z_sd == pytest.approx(np.log(zs).std(ddof=1))


def test_a_dead_chain_counts_as_z_of_zero():
    dead = draws([], [], log_z=-math.inf)
    posterior = pooled(draws([1.0, 3.0], log_z=-1000.0), dead)
    assert (posterior.mean(), posterior.log_z) == pytest.approx((2, -1000 - math.log(2)))
    assert any("1 of 2 chains found no possible execution" in each for each in posterior.warnings)
    assert pooled(dead).log_z == -math.inf
    assert "No execution was possible" in str(pooled(dead).summary())
    with pytest.raises(ppl2js.DataError, match="no samples"):
        pooled(dead).mean()


def test_forward_samples_are_not_pooled_by_the_z_that_they_ignore():
    assert pooled(*(draws([value], method="forward", log_z=-9.0 * value) for value in (0, 1))).mean() == 0.5


def test_structured_results_become_arrays_of_the_same_shape():
    posterior = pooled(
        draws(
            [
                {"mu": 1, "m": [[1, 2]], "pair": [0.5, "a"], "rows": [{"x": 1}], "path": [], "ok": True},
                {"mu": 2.5, "m": [[3, 6]], "pair": [1.5, "b"], "rows": [{"x": 3}], "path": [4], "ok": False},
            ]
        )
    )
    assert posterior.samples["m"].shape == (2, 1, 2)
    assert posterior["m[0][1]"].tolist() == [2, 6]
    assert posterior["path"].tolist() == [[], [4]]
    mean = posterior.mean()
    assert mean.pop("m").tolist() == [[2, 4]]
    assert mean.pop("rows")["x"].tolist() == [2]
    assert mean == {"mu": 1.75, "pair": [1.0, None], "ok": 0.5}
    assert posterior.quantile([0, 1])["m"].tolist() == [[[1, 2]], [[3, 6]]]
    assert list(posterior.summary(["pair", "path"])) == ["pair[0]", "pair[1]", "path", "path.length"]
    with pytest.raises(ppl2js.DataError, match="did you mean `pair`"):
        posterior["pairs"]


def test_copies_of_a_particle_count_once(generator):
    survivors = np.repeat(generator.normal(size=5), 400)
    collapsed = pooled(draws(survivors, method="smc-bpf", log_z=0))
    assert collapsed.summary()["value"].ess == pytest.approx(5)
    assert "the weights collapsed: 2,000 samples are worth about 5" in collapsed.warnings[0]
    assert pooled(draws([math.pi / 7] * 500)).sd() == 0
    discrete = pooled(draws(np.repeat([0.1 + 0.2, 1 / 3, 0.0, 7.5], 500), method="smc-bpf", log_z=0))
    assert discrete.warnings == []
    assert "≤2,000" in str(discrete.summary())


def test_mcmc_diagnostics_match_an_autoregression(generator):
    chains = [chain(autoregression(generator, 5000, 0.8), acceptance_rate=0.4) for _ in range(4)]
    summary = pooled(*chains).summary()
    # The relative standard error of an estimated ESS is about sqrt(2 * lags summed / samples): 0.05.
    assert summary["value"].ess == pytest.approx(20_000 / 9, rel=0.2)
    assert summary["value"].r_hat < 1.01
    assert summary.warnings == []


def test_chains_that_disagree_or_stick_are_reported(generator):
    apart = pooled(*(chain(generator.normal(centre, size=500)) for centre in (0, 3)))
    assert "the chains disagree about `value`" in apart.summary().warnings[0]
    assert pooled(chain(["a"] * 50), chain(["b"] * 50)).summary()["value"].r_hat == math.inf
    drifting = pooled(chain(generator.normal(np.linspace(0, 5, 500))))
    assert "the start and end of the chain disagree" in drifting.summary().warnings[0]
    stuck = pooled(chain(generator.normal(size=100)), chain(np.repeat(generator.normal(size=2), [40, 60])))
    assert "chain 2 is stuck: `value` kept one value for 60 of 100" in stuck.warnings[0]
    assert "accepted only 0.10%" in pooled(chain([1] * 99, acceptance_rate=0.001)).warnings[0]
    assert pooled(chain([1] * 99, acceptance_rate=0.5)).summary().warnings == []


def test_burn_in_and_thinning_drop_whole_iterations():
    assert pooled(chain(list(range(10)))).trim(burn=3, thin=3).samples.tolist() == [3, 6, 9]
    pimh = pooled(chain(list(range(8)), np.log([1, 3] * 4), per_step=2)).trim(burn=1, thin=2)
    assert pimh.samples.tolist() == [2, 3, 6, 7]
    assert pimh.weights == pytest.approx([1 / 8, 3 / 8] * 2)
    with pytest.raises(ppl2js.Ppl2jsError, match="leaves nothing"):
        pimh.trim(burn=2)
    with pytest.raises(ppl2js.Ppl2jsError, match="for MCMC"):
        pooled(draws([1, 2])).trim(burn=1)


def test_arviz_gets_chains_as_they_are_and_weights_resampled(generator):
    records = [{"mu": float(step), "z": [step, 1], "name": "a"} for step in range(10)]
    data = pooled(chain(records), chain(records)).to_arviz().posterior
    assert data["z"].shape == (2, 10, 2)
    assert data["mu"].values.tolist() == [list(range(10))] * 2
    resampled = pooled(coin(generator, 20_000)).to_arviz().posterior["value"]
    assert float(resampled.mean()) == pytest.approx(5 / 8, abs=4 * stats.beta(5, 3).std() / 100)


def test_missing_extras_are_named(generator, monkeypatch):
    monkeypatch.setitem(sys.modules, "arviz", None)
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    posterior = pooled(chain(generator.normal(size=100)))
    assert posterior.summary()["value"].ess is None
    assert "install ArviZ" in str(posterior.summary())
    with pytest.raises(ppl2js.Ppl2jsError, match="pip install arviz"):
        posterior.to_arviz()
    with pytest.raises(ppl2js.Ppl2jsError, match="pip install matplotlib"):
        posterior.plot()


def test_the_plot_shows_weighted_densities_and_traces(generator, tmp_path):
    [axes] = pooled(coin(generator, 20_000)).plot(tmp_path / "coin.png").axes
    mean = sum(bar.get_center()[0] * bar.get_width() * bar.get_height() for bar in axes.patches)
    assert mean == pytest.approx(5 / 8, abs=0.01)
    assert (tmp_path / "coin.png").read_bytes().startswith(b"\x89PNG")
    records = [{"x": x, "$a$^{": "$b^{$"} for x in generator.normal(size=50).tolist()]
    figure = pooled(chain(records), chain(records)).plot(tmp_path / "chains.svg")
    assert [len(axes.lines) for axes in figure.axes[1::2]] == [2, 2]


@pytest.mark.parametrize(
    "samples",
    [
        [0.5],
        [math.pi] * 3,
        [math.nan, math.pi, math.inf],
        [math.pi * 1e300, -math.pi * 1e300],
        [math.pi * 1e-200, math.e * 1e-200],
        [10**20, 1],
        list(range(1000)),
        [None, "a\nb", "", 1, True, [1], {"Leaf": {}}],
        [{}, {}],
        [[], []],
        [[True] * 20, [False] * 20],
        ["x" * 300, *map(str, range(30))],
    ],
    ids=lambda samples: str(samples)[:20],
)
@pytest.mark.parametrize("make", [draws, chain])
@pytest.mark.filterwarnings("error")
def test_any_result_has_a_summary_that_fits(samples, make):
    summary = pooled(make(samples)).summary()
    page = summary.text(80)
    assert all(name in page for name in summary)
    assert max(map(len, page.splitlines())) <= 80
    assert page.translate(text.ASCII).isascii()
