"""NUTS and HMC give known answers, refuse what they cannot do, and report on themselves."""

import json
import math
from functools import cache

import numpy as np
import pytest
from scipy import integrate, stats

import ppl2js
from tests.support import ROOT, SHARED, run_json, run_source

RUNS = 12
STANDARD_ERRORS = stats.t(RUNS - 1).isf(1e-5)
FINEST = 0.04
"""Every mean is of order 1, and must be estimated at least this well."""

NUTS = "{method: 'NUTS', burn: 150, samples: 450}"
HMC = "{method: 'MCMC', burn: 50, samples: 600, kernel: {HMC: {steps: 5, stepSize: 0.25}}}"
REJUVENATION = "{method: 'SMC', particles: 60, rejuvSteps: 4, rejuvKernel: {HMC: {steps: 3, stepSize: 0.3}}}"


def share(first, second):
    return first / (first + second)


def mean_under(weight, low, high):
    return integrate.quad(lambda x: x * weight(x), low, high)[0] / integrate.quad(weight, low, high)[0]


normal = stats.norm.pdf
ANSWERS = {
    "moving bound": ("var a = uniform(0, 1); var x = uniform(0, a); factor(Math.log(x)); return a", 2 / 3),
    "stepping bound": ("var a = uniform(0, 1); return uniform(0, a < 0.5 ? 1 : 2)", 0.75),
    "constant bounds": (
        "var x = uniform(1, 2); factor(3 * x); return x",
        mean_under(lambda x: math.exp(3 * x), 1, 2),
    ),
    "positive": ("var x = gamma(2, 1); observe(Poisson({mu: x}), 1); return x", 1.5),
    "simplex": (
        "var p = dirichlet(Vector([1, 2, 3])); observe(Discrete({ps: p}), 0); return T.get(p, 0)",
        2 / 7,
    ),
    "condition": ("var x = gaussian(0, 1); condition(x > 0); return x", math.sqrt(2 / math.pi)),
    "discrete": (
        "var z = flip(0.3); observe(Gaussian({mu: gaussian(0, 1) + z, sigma: 1}), 2); return z + 0",
        share(0.3 * normal(2, 1, 2**0.5), 0.7 * normal(2, 0, 2**0.5)),
    ),
    "draws that a switch brings": (
        """var z = flip(); var x = z ? gaussian(0, 1) + gaussian(0, 1) + flip() : gaussian(0, 1);
        observe(Gaussian({mu: x, sigma: 1}), 2); return z + 0""",
        share(normal(2, [0, 1], 3**0.5).mean(), normal(2, 0, 2**0.5)),
    ),
    "outcomes made of draws": (
        """var x = gaussian(0, 1); var y = sample(Categorical({vs: [x, 2 * x]}));
        observe(Gaussian({mu: sample(Delta({v: y})), sigma: 1}), 1); return x""",
        mean_under(lambda x: normal(x) * (normal(1, x) + normal(1, 2 * x)), -9, 9),
    ),
    "closures as outcomes": (
        """var x = gaussian(0, 1); var f = sample(Categorical({vs: [() => x, () => -x], ps: [3, 1]}));
        observe(Gaussian({mu: f(), sigma: 2}), 2); return x""",
        0.2,
    ),
    "no finite gradient": (
        "var x = gaussian(0, 1); factor(Math.sqrt(x > 0 ? x : x - ad.value(x))); return x",
        mean_under(lambda x: normal(x) * math.exp(max(x, 0) ** 0.5), -9, 9),
    ),
    "score called indirectly": (
        "var x = gaussian(0, 1); var d = Gaussian({mu: 2, sigma: 1}); factor(d.score.call(d, x)); return x",
        1,
    ),
    "outcome scored indirectly": (
        """var x = gaussian(0, 1); var d = Categorical({vs: [[0], [1]]});
        factor(x + d.score.call(d, [0 * Math.abs(x)])); return x""",
        1,
    ),
    "random result": ("var x = gaussian(0, 1); factor(x); return x + Math.random()", 1.5),
}
FOR_NUTS = {
    "invalid parameter": (
        "var s = gaussian(1, 1); observe(Gaussian({mu: 0, sigma: s}), 1); return s",
        mean_under(lambda s: normal(s, 1) * normal(1, 0, s), 1e-9, 12),
    ),
    "end of a Gamma": (
        "return (gamma(0.001, 1000) <= 1e-300) + 0",
        stats.gamma(0.001, scale=1000).cdf(1e-300),
    ),
    "end of a Beta": ("return (beta(0.02, 0.01) > 1 - 1e-15) + 0", stats.beta(0.01, 0.02).cdf(1e-15)),
    "end after a switch": (
        "var z = flip(); return (gamma(z ? 0.001 : 0.002, 1) < 1e-100) + 0",
        stats.gamma([0.001, 0.002]).cdf(1e-100).mean(),
    ),
    "ends of a LogNormal": (
        "var z = flip(); return (sample(LogNormal({mu: z ? 0 : 500, sigma: 1000})) > 1e200) + 0",
        stats.norm([0, 500], 1000).sf(math.log(1e200)).mean(),
    ),
    "ends of a LogisticNormal": (
        """var p = sample(LogisticNormal({mu: Vector([flip() ? 0 : 900]), sigma: Vector([1000])}));
        return (T.get(p, 1) < 1e-100) + 0""",
        stats.norm([0, 900], 1000).sf(math.log(1e100)).mean(),
    ),
    "vague prior": (
        "var x = gaussian(0, 1e6); observe(Poisson({mu: Math.exp(x)}), 5); return Math.exp(x) / 5",
        1,
    ),
    "vague prior and a switch": (
        "var x = gaussian(0, 1000); flip(); observe(Poisson({mu: Math.exp(x)}), 5); return Math.exp(x) / 5",
        1,
    ),
    "invalid parameter and a switch": (
        "var s = gaussian(1, 1); flip(); observe(Gaussian({mu: 0, sigma: s}), 1); return s",
        mean_under(lambda s: normal(s, 1) * normal(1, 0, s), 1e-9, 12),
    ),
    "improper prior and a switch": (
        "var x = sample(ImproperUniform()); observe(Gaussian({mu: x + flip(), sigma: 1}), 1); return x",
        0.5,
    ),
    "separate regions": (
        "var x = uniform(0, 1); condition(x < 0.2 || x > 0.9); return x",
        (0.2 * 0.1 + 0.1 * 0.95) / 0.3,
    ),
    "large covariates": (
        """var b = repeat(3, () => gaussian(0, 5));
        map((b) => observe(Binomial({n: 4, p: Math.sigmoid(1e6 * b)}), 3), b);
        return Math.sigmoid(1e6 * b[0])""",
        0.75,
    ),
    "predictions": (
        """var p = beta(1, 1); observe(Binomial({n: 3, p}), 3); var k = binomial(p, 1e6);
        return gaussian(k / 1e6, 1e-3) * p""",
        stats.beta(4, 1).moment(2),
    ),
    "predictions that meet a condition": (
        "var p = beta(1, 1); observe(Bernoulli({p}), true); condition(binomial(p, 3) === 0); return p",
        1 / 3,
    ),
    "predictions that are sometimes weighed": (
        "var p = beta(1, 1); observe(Bernoulli({p}), true); if (flip(1 - p)) factor(Math.log(4)); return p",
        mean_under(lambda p: p * (p + 4 * (1 - p)), 0, 1),
    ),
    "many truncated draws": (
        "return repeat(25, function() { var x = gaussian(0, 1); condition(x > 0); return x; })[0]",
        math.sqrt(2 / math.pi),
    ),
    "truncated bounded draws": (
        """var x = exponential(1); var p = beta(2, 300); var u = uniform(0, 1e6);
        condition(x > 30 && p > 0.9 && u < p); return (x - 30) * u / p""",
        0.5,
    ),
    "a truncated end": (
        "var p = beta(0.02, 2); condition(p < 0.5); return (p < 1e-20) + 0",
        stats.beta(0.02, 2).cdf(1e-20) / stats.beta(0.02, 2).cdf(0.5),
    ),
    "truncation at both ends": (
        "var x = gaussian(0, 1); if (x < 30 || !(x < 31)) factor(-Infinity); return 30 * (x - 30)",
        30 * (stats.truncnorm(30, 31).mean() - 30),
    ),
    "truncation by another draw": (
        """var a = gaussian(0, 1); var b = gaussian(0, 1); var c = gaussian(0, 1);
        condition(a > b && c >= a); return c - b""",
        3 / math.sqrt(math.pi),
    ),
    "conditions that bound nothing": (
        """var x = gaussian(0, 1); var y = gaussian(0, 1); condition(!(x > 0 && y > 0));
        if (y > 0) condition(x < -1); condition(x < 1e300); return x""",
        -normal(1) / (1 + stats.norm.cdf(-1)),
    ),
    "one of many whole numbers": (
        "var n = randomInteger(1e4); observe(Gaussian({mu: n, sigma: 1}), 7); return Math.abs(n - 7) / 2",
        np.average(abs(np.arange(-7, 8)), weights=normal(np.arange(-7, 8))) / 2,
    ),
    "a long list with repeats": (
        "return categorical({vs: [0, 0, 0, 0, 0, 0, 0, 0, 1, 2], ps: repeat(10, () => 1)})",
        0.3,
    ),
    "far and narrow": ("return (gaussian(1e6, 1e-4) - 1e6) * 1e4 + 1", 1),
    "improper prior": (
        "var x = sample(ImproperUniform()); observe(Gaussian({mu: x, sigma: 1}), 1); return x",
        1,
    ),
    "mixture": (
        "return sample(Mixture({dists: [Beta({a: 2, b: 2}), Beta({a: 3, b: 1})], ps: [0.5, 0.5]}))",
        0.625,
    ),
    "tensor": ("return T.get(tensorGaussian({mu: 1, sigma: 1, dims: [2, 2]}), 3)", 1),
}
CASES = {NUTS: ANSWERS | FOR_NUTS, HMC: ANSWERS, REJUVENATION: ANSWERS}
TITLES = {NUTS: "NUTS", HMC: "HMC", REJUVENATION: "rejuvenation"}


@cache
def estimates(method):
    fields = (
        f"{json.dumps(name)}: repeat({RUNS}, () => expectation(Infer({method}, function() {{ {body} }})))"
        for name, (body, _) in CASES[method].items()
    )
    return run_json(f"({{{','.join(fields)}}})", "wppl")["value"]


def assert_centred(found, truth):
    error = np.std(found, ddof=1) / len(found) ** 0.5
    assert error < FINEST
    assert np.mean(found) == pytest.approx(truth, abs=STANDARD_ERRORS * error)


@pytest.mark.parametrize(
    ("method", "name"),
    [
        pytest.param(method, name, id=f"{TITLES[method]}, {name}")
        for method in CASES
        for name in CASES[method]
    ],
)
def test_known_answers(method, name):
    assert_centred(estimates(method)[name], CASES[method][name][1])


def test_rejuvenation_stops_where_the_particle_has_paused():
    model = """function() {
      var x = gaussian(0, 1); condition(x > -9); observe(Gaussian({mu: x, sigma: 1}), 1);
      var y = gaussian(x, 1); observe(Gaussian({mu: y, sigma: 1}), 3); return x; }"""
    text = f"repeat({RUNS}, () => expectation(Infer({REJUVENATION}, {model})))"
    assert_centred(run_json(text, "wppl")["value"], 1)


def test_coreppl():
    text = """mexpr
    let p = assume (Dirichlet [1., 2., 3.]) in
    let top = assume (Uniform 0. 1.) in
    let x = assume (Uniform 0. top) in
    let far = assume (Gaussian 0. 1.) in
    (if gtf far 30. then () else weight (negf inf));
    weight (log x); observe 0 (Categorical p);
    [get p 0, top, far]"""
    runs = run_json(text, "ppl", [300, RUNS], method="nuts")["posteriors"]
    truths = 2 / 7, 2 / 3, stats.truncnorm(30, math.inf).mean()
    for found, truth in zip(np.mean([run["samples"] for run in runs], axis=1).T, truths, strict=True):
        assert_centred(found, truth)


def test_only_a_dense_metric_undoes_a_correlation():
    text = """mexpr
    let model = lam. let x = assume (Gaussian 0. 1.) in assume (Gaussian x 0.02) in
    infer (NUTS {iterations = 200, burn = 500, metric = "%s"}) model"""
    diagonal, dense, auto = (
        np.mean(run_json(text % metric, "ppl")["posteriors"][0]["sample_stats"]["n_steps"])
        for metric in ("diagonal", "dense", "auto")
    )
    assert max(dense, auto) < diagonal / 3


def test_discrete_only_leaves_continuous_draws_alone():
    text = "Infer({method: 'MCMC', kernel: {MH: {discreteOnly: true}}}, () => [flip(), gaussian(0, 1)])"
    flips, numbers = zip(*run_json(text, "wppl")["posteriors"][0]["samples"], strict=True)
    assert (len(set(flips)), len(set(numbers))) == (2, 1)


@pytest.mark.parametrize(
    ("method", "line", "message"),
    [
        (NUTS, "var y = x > 0 ? gaussian(0, 1) : 0;", "depends on a continuous draw"),
        (NUTS, "var y = x > -2.5 ? flip() : 0;", "depends on a continuous draw"),
        (HMC, "var y = x > 0 ? gaussian(0, 1) : gamma(1, 1);", "depends on a continuous draw"),
        (NUTS, "factor(x * Math.random());", "randomness that is no draw"),
        (
            HMC,
            "factor(expectation(Infer({method: 'forward'}, () => uniform(0, 1))));",
            "randomness that is no draw",
        ),
        (NUTS, "assert.ok(x < 2.5, 'too far');", "too far"),
        (NUTS, "observe(Gaussian({mu: 0, sigma: -1 - x * x}), 0);", "must be a finite number above 0"),
        (NUTS, "observe(Gaussian({mu: x < 2.5 ? x : undefined, sigma: 9}), 0);", "undefined"),
    ],
)
def test_errors_are_located(method, line, message):
    text = f"Infer({method}, function() {{ var x = gaussian(0, 1.5);\n{line}\nfactor(0); return x; }})"
    done = run_source(text, "wppl")
    assert done.returncode == 1
    assert message in done.stderr
    assert "model.wppl:2:" in done.stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("method: 'NUTS', metric: 'full'", "no metric `full`"),
        ("method: 'NUTS', targetAcceptance: 1", "between 0 and 1"),
        ("method: 'MCMC', kernel: {HMC: {stepSize: 0}}", "above 0"),
    ],
)
def test_bad_options(options, message):
    assert message in run_source(f"Infer({{{options}}}, () => gaussian(0, 1))", "wppl").stderr


def test_a_trajectory_prints_nothing():
    text = (
        "Infer({method: 'NUTS', samples: 50}, function() { var x = gaussian(0, 1); display(x); return x; })"
    )
    document = run_json(text, "wppl")
    printed = [float(line) for line in document["output"].split()]
    assert set(document["posteriors"][0]["samples"]) <= set(printed)
    assert len(printed) < 60


FUNNEL = "var v = gaussian(0, 3); repeat(9, () => gaussian(0, Math.exp(v / 2))); return v"


@pytest.mark.parametrize(
    ("options", "body", "warning"),
    [
        ("method: 'NUTS', targetAcceptance: 0.5", FUNNEL, "NUTS diverged"),
        ("method: 'NUTS'", FUNNEL, "E-BFMI"),
        (
            "method: 'NUTS'",
            "var x = gaussian(0, 1); factor(Math.sqrt(x - ad.value(x)))",
            "gradient is not finite",
        ),
        ("method: 'NUTS', maxDepth: 1", "return gaussian(0, 1)", "greatest tree depth"),
        ("method: 'MCMC', samples: 200, kernel: 'HMC'", "return gaussian(0, 1e-4)", "HMC rejected"),
        (
            "method: 'MCMC', kernel: 'HMConly'",
            "return gaussian(flip() + 0, 1)",
            "never moves a discrete draw",
        ),
        ("method: 'NUTS'", "return gaussian(0, randomInteger(3))", "took it to be impossible"),
    ],
)
def test_warnings(options, body, warning):
    found = run_json(f"Infer({{{options}}}, function() {{ {body} }})", "wppl")["warnings"]
    assert any(warning in each for each in found), found


def test_statistics_reach_the_summary_and_arviz(tmp_path):
    source = tmp_path / "model.wppl"
    source.write_text("Infer({method: 'NUTS', samples: 400, lag: 1}, () => gaussian(0, 1))")
    ppl2js.compile(source).run(chains=2, seed=1).save(tmp_path / "result.json")
    posterior = ppl2js.load(tmp_path / "result.json").trim(burn=100)
    assert not posterior.warnings
    assert "divergences  0" in posterior.summary().text()
    found = posterior.to_arviz().sample_stats
    assert {found[name].shape for name in ("diverging", "tree_depth", "energy")} == {(2, 300)}
    potential = -stats.norm.logpdf(posterior.samples).reshape(2, 300)
    assert (found["energy"].values >= potential - 1e-9).all()


@pytest.mark.skipif(SHARED is None, reason="needs the reference posteriors")
@pytest.mark.parametrize("name", ["eight_schools", "kidiq", "hmm", "gp_regr"])
def test_reference_posteriors(name):
    folder = SHARED / "posteriors"
    data, reference = (
        json.loads((folder / f"{name}.{part}.json").read_text()) for part in ("data", "reference")
    )
    text = (folder / f"{name}.wppl").read_text() + "Infer({method: 'NUTS'}, model)"
    samples = run_json(text, "wppl", data=data)["posteriors"][0]["samples"]
    for key, known in reference.items():
        values = [sample[key] for sample in samples]
        assert np.mean(values) == pytest.approx(known["mean"], abs=0.2 * known["sd"])
        assert np.std(values) == pytest.approx(known["sd"], rel=0.2)


def test_the_example_finds_what_was_simulated():
    examples = ROOT / "examples"
    data = json.loads((examples / "data" / "decay.json").read_text())
    samples = run_json((examples / "decay.wppl").read_text(), "wppl", data=data)["posteriors"][0]["samples"]
    for key, truth in {"halfLife": 6, "spread": 0.3, "noise": 0.1}.items():
        values = [sample[key] for sample in samples]
        assert abs(np.mean(values) - truth) < 3.5 * np.std(values) < truth
