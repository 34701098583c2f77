"""The four CorePPL listings of Lundén et al. (ESOP 2024), unedited, from the shared folder."""

import numpy as np
import pytest

from ppl2js.base.files import read_source
from ppl2js.base.options import Options
from ppl2js.compiler import compile_source
from tests.support import SHARED, run_node, run_source

pytestmark = pytest.mark.skipif(SHARED is None, reason="PPL2JS_SHARED is not set")

MODELS = ["crbd", "clads2", "lda", "vbd"]


@pytest.fixture
def run(tmp_path):
    def run(model, *args, **options):
        source = read_source(SHARED / "paper/models" / model / "coreppl" / f"{model}.mc")
        (tmp_path / "model.js").write_text(compile_source(source, Options(**options)), encoding="utf-8")
        done = run_node(tmp_path / "model.js", [*args, "--seed", 1])
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


METHODS = {
    # The options, the modes to compare, and the number of lines for a count of 20.
    "is-lw": ({"early_stop": False}, ["partial", "full", "none"], 21),
    "smc-bpf": ({}, ["partial", "full"], 21),
    "smc-apf": ({}, ["partial", "full"], 21),
    "mcmc-lightweight": ({"align": True}, ["partial", "full", "none"], 20),
    "pmcmc-pimh": ({"pmcmc_particles": 10}, ["partial", "full"], 200),
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("model", MODELS)
def test_every_mode_prints_the_same(run, model, method):
    options, modes, lines = METHODS[method]
    # With few particles, an epidemic can die out in all of them, and then no retry explains the next case.
    count = 200 if (model, method) == ("vbd", "smc-apf") else 20
    first, *others = (run(model, count, method=method, cps=mode, **options) for mode in modes)
    assert others == [first] * len(others)
    assert len(first.splitlines()) == lines + count - 20 or first == "-inf\n"


def test_crbd_agrees_with_quadrature(run):
    sweeps, particles = 32, 10_000
    blocks = np.array(run("crbd", particles, sweeps, method="smc-bpf").split(), float).reshape(sweeps, -1)
    log_z, rates, weights = blocks[:, 0], blocks[:, 1::2], np.exp(blocks[:, 2::2])
    means = (weights * rates).sum(axis=1)
    deviations = np.sqrt((weights * (rates - means[:, None]) ** 2).sum(axis=1))
    # The logarithm of an unbiased estimate is low by about half its variance.
    corrected = log_z + log_z.var(ddof=1) / 2
    for estimates, truth, coarsest in (
        (corrected, -307.272, 0.5),
        (means, 0.1449, 0.005),
        (deviations, 0.0228, 0.003),
    ):
        error = estimates.std(ddof=1) / sweeps**0.5
        assert error < coarsest
        assert estimates.mean() == pytest.approx(truth, abs=4.5 * error)


@pytest.mark.parametrize(
    ("model", "particles", "sweeps", "mean", "deviation", "reference_runs"),
    [
        ("clads2", 10_000, 3, -310.2, 1.2, 12),
        ("vbd", 10_000, 1, -374.5, 5.5, 8),
        ("lda", 1000, 6, -2332, 18, 12),
    ],
)
def test_log_z_agrees_with_cppl(run, model, particles, sweeps, mean, deviation, reference_runs):
    log_z = np.array(run(model, particles, sweeps, method="smc-bpf", print_samples=False).split(), float)
    assert len(log_z) == sweeps
    assert log_z.mean() == pytest.approx(mean, abs=3.5 * deviation * (1 / sweeps + 1 / reference_runs) ** 0.5)


def test_the_extraction_example_runs():
    paper = (SHARED / "paper/paper.tex").read_text(encoding="utf-8")
    listing = paper[paper.index("mexpr\nlet data = [") :].split("\\end{lstlisting}")[0]
    # The printed listing lacks an `in`.
    done = run_source(listing.replace("else d\n", "else d in\n"), "mc")
    samples = np.array(done.stdout.split(), float)
    assert len(samples) == 100, done.stderr
    assert ((samples > 0) & (samples < 4)).all()
