"""Every method of both languages on the coin: the posterior is Beta(5, 3), and Z is 2/35."""

import numpy as np
import pytest
from scipy import stats

from tests.support import run_json

RUNS = 16
STANDARD_ERRORS = stats.t(RUNS - 1).isf(1e-5)
POSTERIOR = stats.beta(5, 3)

COREPPL = """
mexpr
let bias = assume (Beta 2. 2.) in
iter (lam toss. observe toss (Bernoulli bias); resample) [true, true, false, true];
bias
"""
WEBPPL = """
var model = function() {
  var bias = beta(2, 2);
  mapData({data: [true, true, false, true]}, function(toss) { observe(Bernoulli({p: bias}), toss); });
  return bias;
};
repeat(%d, function() {
  var d = Infer(%s, model);
  return [expectation(d), expectation(d, function(x) { return x * x; }), d.normalizationConstant];
})
"""


def assert_centred(estimates, truth):
    error = np.std(estimates, ddof=1) / len(estimates) ** 0.5
    assert error < 0.02 * truth
    assert np.mean(estimates) == pytest.approx(truth, abs=STANDARD_ERRORS * error)


def assert_posterior(means, squares, log_zs, estimates_z):
    assert_centred(means, POSTERIOR.moment(1))
    assert_centred(squares, POSTERIOR.moment(2))
    if estimates_z:
        assert_centred(np.exp(log_zs), 2 / 35)


@pytest.mark.parametrize(
    "options",
    [
        {"method": "is-lw"},
        {"method": "smc-bpf"},
        {"method": "smc-apf"},
        {"method": "pmcmc-pimh"},
        {"method": "mcmc-lightweight", "align": True},
        {"method": "mcmc-lightweight"},
        {"method": "mcmc-naive"},
        {"method": "mcmc-trace"},
    ],
    ids=lambda options: "-".join(map(str, options.values())),
)
def test_coreppl(options):
    runs = run_json(COREPPL, "ppl", [2000, RUNS], **options)["posteriors"]
    means, squares = (
        [np.exp(run["log_weights"]) @ np.power(run["samples"], power) for run in runs] for power in (1, 2)
    )
    assert_posterior(means, squares, [run["log_z"] for run in runs], "mcmc" not in options["method"])


@pytest.mark.parametrize(
    ("options", "estimates_z"),
    [
        ("{method: 'rejection', samples: 1000}", False),
        ("{method: 'MCMC', samples: 2000}", False),
        ("{method: 'alignedMCMC', samples: 2000}", False),
        ("{method: 'SMC', particles: 1000}", True),
        ("{method: 'SMC', particles: 400, rejuvSteps: 2}", True),
        ("{method: 'alignedSMC', particles: 1000}", True),
        ("{method: 'aliveSMC', particles: 1000}", True),
        ("{method: 'asyncPF', particles: 1000, bufferSize: 50}", True),
        ("{method: 'PIMH', particles: 3, iterations: 1000}", False),
        ("{method: 'PMCMC', particles: 2, sweeps: 2000}", False),
        ("{}", False),
    ],
)
def test_webppl(options, estimates_z):
    assert_posterior(*zip(*run_json(WEBPPL % (RUNS, options), "wppl")["value"], strict=True), estimates_z)


@pytest.mark.parametrize(
    ("method", "count"), [("alignedMCMC", "samples"), ("alignedSMC", "particles"), ("rejection", "samples")]
)
def test_a_method_that_is_only_known_at_run_time(method, count):
    options = f"{{method: process.argv[3], {count}: 1000}}"
    runs = run_json(WEBPPL % (RUNS, options), "wppl", [method])["value"]
    assert_posterior(*zip(*runs, strict=True), estimates_z=method == "alignedSMC")
