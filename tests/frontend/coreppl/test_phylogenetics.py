"""Matrices, pruning and delayed sampling, against SciPy and closed forms."""

import math
from itertools import combinations

import numpy as np
import pytest
from scipy import integrate, linalg, special, stats

from ppl2js.base.errors import DataError
from tests.support import ROOT, compile_text, run_json

STANDARD_ERRORS = 4.5


def posterior_of(program, **options):
    return run_json(program, "ppl", **options)["posteriors"][0]


def test_only_a_program_that_needs_the_larger_runtime_has_it():
    erased = "mexpr addi (pruned (prune (Categorical [1.]))) (delayed (delay (Poisson 1.)))"
    assert "observeRows" not in compile_text(erased, "ppl", static_delay=True)
    assert "observeRows" not in compile_text("mexpr 1", "ppl", prune=True, dynamic_delay=True)
    assert "observeRows" in compile_text(erased, "ppl", prune=True)


def test_a_matrix_as_data_is_refused_with_what_to_write():
    with pytest.raises(DataError, match="give them to `matrixCreate`"):
        compile_text("mexpr matrixExponential m", "ppl", data={"m": [[1]]})


def test_the_exponential_is_scipys():
    random = np.random.default_rng(1)
    rates = random.exponential(size=(20, 20))
    rates -= np.diag(rates.sum(axis=1))
    ladder = np.eye(12, k=1) - np.diag([1.0] * 11 + [0.0])
    general = [np.zeros((1, 1)), np.array([[0, 9.0], [-9, 0]]), 3 * random.normal(size=(5, 5))]
    matrices = [*general, rates * 1e-9, rates, ladder * 1e-3, rates * 1e200]
    program = "mexpr map (lam m. matrixExponential (matrixCreate [length m, length m] (join m))) matrices"
    posterior = posterior_of(program, samples=1, data={"matrices": [each.tolist() for each in matrices]})
    *found, steps, limit = map(np.array, posterior["samples"][0])
    for result, matrix in zip(found, matrices, strict=False):
        assert result == pytest.approx(linalg.expm(matrix), rel=1e-10, abs=1e-15)
    # The far corner is 1e-41, where a method that lets terms cancel gives noise of either sign.
    assert steps[0, :11] == pytest.approx(stats.poisson(1e-3).pmf(range(11)), rel=1e-12, abs=0)
    stationary = linalg.null_space(rates.T)[:, 0]
    assert limit == pytest.approx(np.tile(stationary / stationary.sum(), (20, 1)), rel=1e-10)


def test_nuts_differentiates_matrices():
    program = """mexpr
    let rate = assume (Gamma 2. 1.) in
    let q = matrixCreate [2, 2] [negf rate, rate, 0.5, -0.5] in
    let p = matrixExponential (matrixMulFloat (sqrt rate) q) in
    let mixed = matrixElemAdd (matrixElemMul p p) (matrixMul p (matrixTranspose p)) in
    weight (mulf 6. (log (get (vecToSeqExn (matrixMul (rvecCreate 2 [1., 0.]) mixed)) 0)));
    observe 7 (Binomial 10 (tensorGetExn p [0, 1]));
    rate"""

    def density(rate):
        p = linalg.expm(math.sqrt(rate) * np.array([[-rate, rate], [0.5, -0.5]]))
        return rate * math.exp(-rate) * (p * p + p @ p.T)[0, 0] ** 6 * p[0, 1] ** 7 * (1 - p[0, 1]) ** 3

    grid = np.linspace(0.01, 25, 800)
    truth = np.average(grid, weights=list(map(density, grid)))
    posterior = posterior_of(program, method="nuts", samples=2000)
    batches = np.reshape(posterior["samples"], (20, -1)).mean(axis=1)
    assert batches.mean() == pytest.approx(truth, abs=STANDARD_ERRORS * stats.sem(batches))
    # A wrong gradient would leave the posterior right, and only force tiny steps.
    assert np.mean(posterior["sample_stats"]["n_steps"]) < 6


LARGE_TREE = """
let rates = matrixCreate [4, 4] (create 16 (lam i. if eqi (modi i 5) 0 then -1. else divf 1. 3.))
let step = let p = matrixExponential (matrixMulFloat 0.3 rates) in
  lam i. create 4 (lam j. tensorGetExn p [i, j])
let even = make 4 0.25
recursive let climb = lam below. lam letters.
  match letters with [letter] ++ rest then
    let above = prune (Categorical even) in
    observe letter (Categorical (step (pruned above)));
    cancel (observe (pruned below) (Categorical even));
    observe (pruned below) (Categorical (step (pruned above)));
    weight (assume (Uniform -0.5 0.)); resample;
    climb above rest
  else ()
end
mexpr climb (prune (Categorical even)) tips
"""


def test_a_ladder_of_a_thousand_tips_does_not_underflow_and_particles_keep_their_own_beliefs():
    tips = np.random.default_rng(1).integers(4, size=1000)
    step = linalg.expm(0.3 * (1 - 4 * np.eye(4)) / 3)
    logs = np.zeros(4)
    for tip in tips:
        logs = special.logsumexp(np.log(step) + logs, axis=1) + np.log(step[:, tip])
    # The random weights make the filter copy particles. They are independent of all else.
    mean, square = -math.expm1(-0.5) / 0.5, -math.expm1(-1)
    truth = special.logsumexp(logs) - math.log(4) + len(tips) * math.log(mean)
    error = math.sqrt(len(tips) * (square / mean**2 - 1) / (0.7 * 100))
    options = {"method": "smc-bpf", "samples": 100, "prune": True, "data": {"tips": tips.tolist()}}
    assert truth < -1000
    assert posterior_of(LARGE_TREE, **options)["log_z"] == pytest.approx(truth, abs=STANDARD_ERRORS * error)


def test_the_example_agrees_with_a_sum_over_every_tree():
    lines = (ROOT / "examples/data/species.fasta").read_text(encoding="utf-8").split()
    rows = [["ACGTN".index(letter) for letter in line[:20]] for line in lines[1:8:2]]
    # Three waits, each at the nodes of Gauss's rule after a change of variable to the unit interval.
    nodes, masses = special.roots_sh_legendre(14)
    waits = [-np.log(each.ravel()) for each in np.meshgrid(nodes, nodes, nodes)]
    ages = np.cumsum([wait / (5 * pairs) for wait, pairs in zip(waits, (6, 3, 1), strict=True)], axis=0)

    def lifted(message, age, to):
        kept = np.exp(-4 / 3 * (to - age))[:, None, None]
        return kept * message + (1 - kept) * message.mean(axis=-1, keepdims=True)

    def likelihood(forest):
        if len(forest) == 1:
            return forest[0][0].mean(axis=-1).prod(axis=-1)
        age, terms = ages[4 - len(forest)], []
        for i, j in combinations(range(len(forest)), 2):
            parent = lifted(*forest[i], age) * lifted(*forest[j], age), age
            terms.append(likelihood([parent, *(each for k, each in enumerate(forest) if k not in (i, j))]))
        return np.mean(terms, axis=0)

    tips = [(np.vstack([np.eye(4), np.ones(4)])[row], 0) for row in rows]
    joint = likelihood(tips) * np.einsum("i,j,k", masses, masses, masses).ravel()
    alignment = [{"name": str(number), "states": row} for number, row in enumerate(rows)]
    options = {"method": "smc-bpf", "prune": True, "data": {"alignment": alignment}}
    text = (ROOT / "examples/tree.ppl").read_text(encoding="utf-8")
    sweeps = run_json(text, "ppl", [300, 16], **options)["posteriors"]
    ratios = [math.exp(each["log_z"]) / joint.sum() for each in sweeps]
    means = [np.exp(each["log_weights"]) @ [sample["age"] for sample in each["samples"]] for each in sweeps]
    for estimates, truth in ((ratios, 1), (means, np.average(ages[-1], weights=joint))):
        assert stats.sem(estimates) < 0.05 * truth
        assert np.mean(estimates) == pytest.approx(truth, abs=STANDARD_ERRORS * stats.sem(estimates))


def mixed(prior, likelihood):
    """The log evidence and the posterior mean, by quadrature."""
    moments = [
        integrate.quad(lambda x, k=k: x**k * prior.pdf(x) * likelihood(x), *prior.support())[0]
        for k in (0, 1)
    ]
    return math.log(moments[0]), moments[1] / moments[0]


GAMMA, BETA, NORMAL = stats.gamma(2.5, scale=0.7), stats.beta(1.5, 2.5), stats.norm(1, 2)
PRIORS = {GAMMA: "Gamma 2.5 0.7", BETA: "Beta 1.5 2.5", NORMAL: "Gaussian 1. 2."}
# The prior of x, what is done with it, its likelihood, and whether x is integrated out of the weight.
USES = [
    (BETA, "observe true (Bernoulli x); observe false (Bernoulli x)", lambda x: x * (1 - x), True),
    (BETA, "observe 3 (Binomial 4 x); observe 0 (Binomial 1 x)", lambda x: 4 * x**3 * (1 - x) ** 2, True),
    (
        GAMMA,
        "observe 3 (Poisson (mulf 2. x)); observe 1 (Poisson x)",
        lambda x: stats.poisson.pmf(3, 2 * x) * x * math.exp(-x),
        True,
    ),
    (
        GAMMA,
        "observe 0.4 (Exponential (divf x 2.)); observe 1. (Exponential x)",
        lambda x: x * x / 2 * math.exp(-1.2 * x),
        True,
    ),
    (
        NORMAL,
        "observe 2. (Gaussian (subf 1. (mulf x 0.5)) 1.); observe 0. (Gaussian x 3.)",
        lambda x: math.exp(-((1 + x / 2) ** 2) / 2 - x * x / 18) / (6 * math.pi),
        True,
    ),
    (
        BETA,
        "observe (assume (Binomial 2 x)) (Binomial 2 0.9)",
        lambda x: (0.1 * (1 - x)) ** 2 + 0.36 * x * (1 - x) + (0.9 * x) ** 2,
        False,
    ),
    (GAMMA, "weight (negf (int2float (assume (Poisson x))))", lambda x: math.exp(x * math.expm1(-1)), False),
    (GAMMA, "weight (negf (assume (Exponential x)))", lambda x: x / (x + 1), False),
    (NORMAL, "observe 0. (Gaussian (assume (Gaussian x 3.)) 4.)", stats.norm(0, 5).pdf, False),
    (
        GAMMA,
        "observe 0 (Poisson x); observe 2 (Poisson (addf x 1.))",
        lambda x: (x + 1) ** 2 / 2 * math.exp(-2 * x - 1),
        False,
    ),
    (BETA, "observe true (Bernoulli x); observe true (Bernoulli (mulf x x))", lambda x: x**3, False),
    (GAMMA, "observe 0. (Gaussian x x)", lambda x: stats.norm.pdf(1) / x, False),
    (
        NORMAL,
        "observe 0. (Gaussian (addf x (delayed (delay (Gaussian 0. 3.)))) 4.)",
        stats.norm(0, 5).pdf,
        False,
    ),
    (
        NORMAL,
        "observe 0. (Gaussian x 1.); cancel (observe 0. (Gaussian x 2.))",
        lambda x: 2 * math.exp(-0.375 * x * x),
        False,
    ),
]


def test_delayed_and_plain_sampling_both_give_the_closed_forms():
    models = [f"lam. let x = delayed (delay ({PRIORS[prior]})) in {use}; x" for prior, use, _, _ in USES]
    program = f"""
    let estimates = lam method. lam model. create 20 (lam.
      let d = infer method model in [distEmpiricalNormConst d, expectation d])
    mexpr map (lam model. [
      estimates (Importance {{particles = 500, dynamicDelay = true}}) model,
      estimates (Importance {{particles = 500}}) model]) [{", ".join(models)}]"""
    for (prior, use, likelihood, is_exact), both in zip(
        USES, np.array(run_json(program, "ppl")["value"]), strict=True
    ):
        log_z, mean = mixed(prior, likelihood)
        for log_zs, means in both.transpose(0, 2, 1):
            ratios = np.exp(log_zs - log_z)
            assert ratios.mean() == pytest.approx(1, abs=STANDARD_ERRORS * stats.sem(ratios) + 1e-7), use
            assert means.mean() == pytest.approx(mean, abs=STANDARD_ERRORS * stats.sem(means)), use
        assert (both[0, :, 0].std() < 1e-12) == is_exact, use
        assert both[1, :, 0].std() > 1e-3, use


def test_a_delayed_variable_is_drawn_in_the_midst_of_a_table():
    # The first state is filed before the draw, from which a chain resumes many times.
    program = """
    let model = lam.
      let rate = delay (Gamma 2.5 0.7) in
      observe 1 (Poisson (delayed rate));
      let mean = lam kind. if eqi kind 0 then 0. else mulf (int2float kind) (delayed rate) in
      let kinds = [0.3, 0.5, 0.2] in
      iter (lam count. observe count (Poisson (mean (pruned (prune (Categorical kinds))))); resample) [4, 0];
      observe (pruned (prune (Categorical [0.9, 0.1]))) (Poisson (delayed rate));
      delayed rate
    mexpr map (lam method. create 16 (lam. expectation (infer method model))) [BPF {particles = 1000},
      LightweightMCMC {iterations = 1000}, LightweightMCMC {iterations = 1000, align = true}]"""

    def likelihood(x):
        counts = stats.poisson.pmf([[4], [0]], [0, x, 2 * x]) @ [0.3, 0.5, 0.2]
        return counts.prod() * x * math.exp(-2 * x) * (0.9 + 0.1 * x)

    _, truth = mixed(GAMMA, likelihood)
    for means in run_json(program, "ppl", prune=True, dynamic_delay=True)["value"]:
        assert stats.sem(means) < 0.01
        assert np.mean(means) == pytest.approx(truth, abs=STANDARD_ERRORS * stats.sem(means))


def test_enumeration_merges_the_draws_from_an_urn():
    program = """mexpr let p = delay (Beta 1.5 2.) in
    foldl (lam n. lam. if assume (Bernoulli (delayed p)) then addi n 1 else n) 0 (make 60 ())"""
    posterior = posterior_of(program, method="enumerate", dynamic_delay=True)
    assert sorted(posterior["samples"]) == list(range(61))
    assert posterior["log_weights"] == pytest.approx(stats.betabinom(60, 1.5, 2).logpmf(posterior["samples"]))


def test_a_tree_of_gaussians_is_exact_and_its_draws_are_joint():
    program = """mexpr
    let a = delayed (delay (Gaussian 1. 1.)) in
    let b = delayed (delay (Gaussian (addf (mulf 2. a) 1.) 0.5)) in
    let c = delayed (delay (Gaussian (negf a) 1.)) in
    observe 2.5 (Gaussian b 1.); observe 0. (Gaussian c 1.); observe 2. (Gaussian b 1.);
    [b, a, c]"""
    paths = np.array([[2, 0.5, 0], [1, 0, 0], [-1, 0, 1]])
    mean, prior, seen = np.array([3, 1, -1]), paths @ paths.T, np.eye(3)[[0, 2, 0]]
    readings = stats.multivariate_normal(seen @ mean, seen @ prior @ seen.T + np.eye(3))
    gain = prior @ seen.T @ np.linalg.inv(readings.cov)
    posterior = posterior_of(program, dynamic_delay=True, samples=4000)
    assert posterior["log_z"] == pytest.approx(readings.logpdf([2.5, 0, 2]))
    errors = np.array(posterior["samples"]) - mean - gain @ ([2.5, 0, 2] - readings.mean)
    white = errors @ np.linalg.inv(np.linalg.cholesky(prior - gain @ seen @ prior)).T
    assert white.mean(axis=0) == pytest.approx(np.zeros(3), abs=STANDARD_ERRORS / math.sqrt(4000))
    assert np.cov(white.T) == pytest.approx(np.eye(3), abs=STANDARD_ERRORS * math.sqrt(2 / 4000))
