"""Every method on the models of `models.mc`, judged by the spread of independent runs."""

import re
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from tests.support import run_json

MODELS = (Path(__file__).parent / "models.mc").read_text(encoding="utf-8")
NAMES = re.findall(r"^  (\w+) = \(", MODELS, re.MULTILINE)
RUNS = 16
STANDARD_ERRORS = stats.t(RUNS - 1).isf(1e-5)

METHODS = [
    "Importance {particles = 2000}",
    "BPF {particles = 2000}",
    'BPF {particles = 2000, resample = "align", resampleFrac = 1.}',
    'APF {particles = 2000, resample = "likelihood"}',
    "APF {particles = 2000}",
    "PIMH {particles = 5, iterations = 600}",
    "LightweightMCMC {iterations = 4000}",
    "LightweightMCMC {iterations = 4000, driftKernel = true}",
    "LightweightMCMC {iterations = 4000, aligned = true, driftKernel = true}",
    "NaiveMCMC {iterations = 4000}",
    "TraceMCMC {iterations = 4000}",
]


def assert_centred(estimates, truth, label):
    error = np.std(estimates, ddof=1) / len(estimates) ** 0.5
    assert error < 0.05 * truth, label
    assert np.mean(estimates) == pytest.approx(truth, abs=STANDARD_ERRORS * error + 1e-9), label


@pytest.mark.parametrize("method", METHODS)
def test_closed_forms(method):
    def runs(name):
        summary = f"let d = infer ({method}) {name} in (expectation d, distEmpiricalNormConst d)"
        return f"{name} = (create {RUNS} (lam. {summary}), models.{name}.1, models.{name}.2)"

    results = run_json(f"{MODELS} mexpr {{{', '.join(map(runs, NAMES))}}}", "ppl")["value"]
    assert len(results) == 11
    for name, (estimates, mean, z) in results.items():
        assert_centred([run[0] for run in estimates], mean, f"the mean of {name}")
        if "iterations" not in method:
            assert_centred(np.exp([run[1] for run in estimates]), z, f"Z of {name}")


def test_the_flag_says_when_a_filter_resamples():
    program = "let x = assume (Beta 1. 1.) in observe true (Bernoulli x); resample; x"
    runs = [run_json(program, "ppl", method="smc-bpf", samples=9, resample_frac=share) for share in (0, 1)]
    assert [len(set(run["posteriors"][0]["log_weights"])) for run in runs] == [9, 1]


def test_each_posterior_is_the_prior_of_the_next_problem():
    program = f"""
    let update = lam method. lam prior. lam y.
      infer method (lam. let x = assume prior in observe y (Gaussian x 1.); x)
    mexpr create {RUNS} (lam.
      let first = update (LightweightMCMC {{iterations = 4000, aligned = true}}) (Gaussian 0. 1.) 1. in
      expectation (foldl (update (BPF {{particles = 2000}})) first [2., 1.]))"""
    assert_centred(run_json(program, "ppl")["value"], 1.0, "the mean")


def test_nested_inference():
    # The inner posterior gives `true` the chance p / (p + (1 - p) / 2): 0.4 or 0.75.
    program = f"""
    let listener = lam p. infer (Importance {{particles = 200}}) (lam.
      let b = assume (Bernoulli p) in weight (log (if b then 1. else 0.5)); b)
    mexpr create {RUNS} (lam. expectation (infer (BPF {{particles = 300}}) (lam.
      let high = assume (Bernoulli 0.5) in
      observe (assume (listener (if high then 0.6 else 0.25))) (Bernoulli 1.);
      if high then 1. else 0.)))"""
    assert_centred(run_json(program, "ppl")["value"], 0.75 / 1.15, "the mean")
