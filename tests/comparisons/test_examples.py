"""The examples give the answers that are known for them."""

import json
import math
import shutil
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import ppl2js
from benchmarks.models import EXAMPLES, branches, inference, load_data, webppl_example
from benchmarks.workbench import C_COMPILER, Workbench, output_of
from comparisons.agreement import log_evidence
from comparisons.closed_forms import crbd_posterior
from examples.data.generate import files
from tests.support import SHARED

pytestmark = pytest.mark.filterwarnings("ignore::ppl2js.InferenceWarning")

needs_real_data = pytest.mark.skipif(SHARED is None, reason="needs the real data sets")
REAL = SHARED / "paper" / "data" if SHARED else None


def assert_estimates(estimates: list[float], truth: float) -> None:
    assert stats.ttest_1samp(estimates, truth).pvalue > 1e-4, (np.mean(estimates), truth)


def assert_crbd(log_zs: list[float], means: list[float], data: dict[str, object]) -> None:
    log_z, mean = crbd_posterior(data)
    estimate, variance = log_evidence(np.array(log_zs))
    assert variance < 0.3**2
    assert estimate == pytest.approx(log_z, abs=stats.t.isf(1e-4, len(log_zs) - 1) * math.sqrt(variance))
    assert_estimates(means, mean)


def test_the_data_is_what_its_script_makes() -> None:
    for name, text in files().items():
        assert (EXAMPLES / "data" / name).read_text(encoding="utf-8") == text, name


@needs_real_data
def test_the_data_has_the_size_of_the_real_sets() -> None:
    def sizes(real: Path | None) -> list[int]:
        entries = load_data("lda", real)["entries"]
        tree, reports = load_data("crbd", real)["tree"], load_data("vbd", real)["reports"]
        return [len(list(branches(tree))), len(entries), sum(e["times"] for e in entries), len(reports)]

    assert sizes(None) == sizes(REAL)


@needs_real_data
def test_the_closed_form_gives_the_kingfishers_known_answer() -> None:
    log_z, mean = crbd_posterior(load_data("crbd", REAL))
    assert log_z == pytest.approx(-307.272, abs=0.005)
    assert mean == pytest.approx(0.1449, abs=0.0001)


@pytest.mark.parametrize("name", ["coin.ppl", "coin.wppl"])
def test_coin(name: str) -> None:
    chains = ppl2js.compile(EXAMPLES / name).run(seed=1, chains=8).chains
    assert_estimates([chain.mean() for chain in chains], 5 / 8)
    assert_estimates([chain.sd() for chain in chains], stats.beta(5, 3).std())
    assert_estimates([math.exp(chain.log_z) for chain in chains], 2 / 35)


def test_rsa() -> None:
    posterior = ppl2js.compile(EXAMPLES / "rsa.wppl").run()
    assert posterior.probabilities() == pytest.approx({1: 4 / 9, 2: 4 / 9, 3: 1 / 9})


def test_regression() -> None:
    table = EXAMPLES / "data" / "growth.csv"
    x, y = np.loadtxt(table, delimiter=",", skiprows=1).T
    # Given the noise the model is linear and Gaussian, which leaves a sum over the noise.
    design, prior = np.column_stack([np.ones_like(x), x]), np.diag([9.0, 1.0])
    noises = np.linspace(0.2, 4, 200)
    covariances = [design @ prior @ design.T + noise**2 * np.eye(len(x)) for noise in noises]
    weights = np.exp(-noises) * [stats.multivariate_normal(cov=c).pdf(y) for c in covariances]
    lines = [prior @ design.T @ np.linalg.solve(c, y) for c in covariances]
    truth = np.average(np.column_stack([lines, noises]), axis=0, weights=weights)

    model = ppl2js.compile(EXAMPLES / "regression.ppl", method="mcmc-lightweight", align=True, data=table)
    chains = model.run(samples=20_000, seed=1, chains=8).trim(burn=2_000).chains
    for field, value in zip(("intercept", "slope", "noise"), truth, strict=True):
        assert_estimates([chain.mean()[field] for chain in chains], value)


@pytest.mark.parametrize("name", ["crbd.ppl", "crbd.wppl"])
def test_crbd_matches_quadrature(name: str) -> None:
    data = json.loads((EXAMPLES / "data" / "genus.json").read_text(encoding="utf-8"))
    if name == "crbd.ppl":
        model = ppl2js.compile(EXAMPLES / name, method="smc-bpf", samples=5_000, data=data)
    else:
        source = webppl_example("crbd", inference("SMC", 5_000))
        model = ppl2js.compile(source=source, language="webppl", data=data)
    chains = model.run(seed=1, chains=8).chains
    assert_crbd([chain.log_z for chain in chains], [chain.mean() for chain in chains], data)


@pytest.mark.skipif(not shutil.which(C_COMPILER), reason="needs a C compiler")
def test_the_c_program_matches_quadrature(tmp_path: Path) -> None:
    bench = Workbench(tmp_path, REAL)
    runs = [[*map(float, output_of(bench.c_filter(10_000, str(seed))).split())] for seed in range(12)]
    assert_crbd([run[0] for run in runs], [run[1] for run in runs], bench.data("crbd"))


@needs_real_data
@pytest.mark.parametrize(
    ("name", "particles", "mean", "sd", "runs"),
    [("clads", 10_000, -310.2, 1.2, 12), ("vbd", 10_000, -374.5, 5.5, 8), ("lda", 1_000, -2332, 18, 12)],
)
def test_log_z_on_the_real_data_is_cppls(
    name: str, particles: int, mean: float, sd: float, runs: int
) -> None:
    model = ppl2js.compile(EXAMPLES / f"{name}.ppl", method="smc-bpf", data=load_data(name, REAL))
    log_z = model.run(samples=particles, seed=1).log_z
    assert log_z == pytest.approx(mean, abs=4 * sd * math.sqrt(1 + 1 / runs))
