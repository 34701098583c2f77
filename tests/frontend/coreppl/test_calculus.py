"""Models that call `solveode` and `diff`, under every method, against quadrature."""

import numpy as np
import pytest
from scipy import integrate, stats

from tests.frontend.coreppl.test_posteriors import RUNS, assert_centred
from tests.support import run_json

METHODS = {
    "Importance {particles = 1000}": True,
    'BPF {particles = 1000, resample = "align"}': True,
    'APF {particles = 1000, resample = "likelihood"}': True,
    "PIMH {particles = 5, iterations = 200}": False,
    "LightweightMCMC {iterations = 1000}": False,
    "LightweightMCMC {iterations = 1000, aligned = true}": False,
    "NaiveMCMC {iterations = 1000}": False,
    "TraceMCMC {iterations = 1000}": False,
    "NUTS {iterations = 300, burn = 100}": False,
}
"""Whether each estimates Z."""

DECAY = """
let solution = lam rate. lam t.
  let slope = lam. lam y. {level = mulf (negf rate) y.level} in
  let add = lam a. lam b. {level = addf a.level b.level} in
  let solver = RK4 {stepSize = 0.1, add = add, smul = lam s. lam a. {level = mulf s a.level}} in
  ((solveode solver slope (0., {level = 1.}) t).1).level
let model = lam.
  let rate = assume (Uniform 0. 2.) in
  observe 0.5 (Gaussian (solution rate 1.) 0.2);
  observe -0.3 (Gaussian (diff (lam r. solution r 2.) rate 1.) 0.2);
  rate
"""


def test_every_method_infers_a_rate_from_a_solution_and_its_derivative():
    def density(rate):
        return np.prod(stats.norm.pdf([0.5, -0.3], [np.exp(-rate), -2 * np.exp(-2 * rate)], 0.2)) / 2

    z = integrate.quad(density, 0, 2)[0]
    mean = integrate.quad(lambda rate: rate * density(rate), 0, 2)[0] / z
    summary = "lam d. (expectation d, distEmpiricalNormConst d)"
    runs = ", ".join(f"create {RUNS} (lam. summary (infer ({method}) model))" for method in METHODS)
    results = run_json(f"{DECAY} let summary = {summary} mexpr [{runs}]", "ppl")["value"]
    for (method, estimates_z), estimates in zip(METHODS.items(), results, strict=True):
        assert_centred([run[0] for run in estimates], mean, method)
        if estimates_z:
            assert_centred(np.exp([run[1] for run in estimates]), z, method)


def test_enumeration_pauses_inside_a_solver_and_a_derivative():
    program = """
    let noisy = lam a. lam. lam x. if assume (Bernoulli 0.25) then mulf a x else 0.
    mexpr diff (lam a. (solveode (EF {stepSize = 1.}) (noisy a) (0., 1.) 3.).1) 1. 1."""
    (posterior,) = run_json(program, "ppl", method="enumerate")["posteriors"]
    # After k of the three steps have grown it, the solution is (1 + a)^k.
    wanted = {k * 2 ** (k - 1): stats.binom.pmf(k, 3, 0.25) for k in range(4)}
    found = dict(zip(posterior["samples"], np.exp(posterior["log_weights"]), strict=True))
    assert found == pytest.approx(wanted)
