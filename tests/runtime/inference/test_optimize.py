"""`optimize`: its gradients against closed forms, its optimisers against WebPPL's, and its parameters."""

import json
import math
import subprocess
import sys
from pathlib import Path

import pytest
from scipy import integrate, special, stats

from ppl2js.running.node import node_executable
from tests.support import ROOT, TIMEOUT_SECONDS, run_json, run_source

WEBPPL = ROOT / "js_runtime" / "node_modules" / "webppl" / "webppl"
needs_webppl = pytest.mark.skipif(not WEBPPL.exists(), reason="WebPPL comes with `make install`")

# One step of size 1 from zero leaves the estimate of the gradient in the parameters.
ESTIMATES = """
var p = function(name) { return param({name, mu: 0, sigma: 0}); };
var estimates = function(model) {
  var estimator = {ELBO: {samples: 200, avgBaselines: false}};
  return repeat(40, function() {
    setFreshParamsId();
    Optimize(model, {optMethod: {sgd: {stepSize: 1}}, estimator});
    return [p('a'), p('b')];
  });
};
"""


def assert_unbiased(estimates, gradient):
    for column, expected in zip(zip(*estimates, strict=True), gradient, strict=True):
        assert sum(column) / len(column) == pytest.approx(expected, abs=4.5 * stats.sem(column) + 1e-7)


def slopes(objective, step=1e-4):
    return [(objective(x, y) - objective(-x, -y)) / (2 * step) for x, y in ((step, 0), (0, step))]


def bound(guide, log_model):
    """The ELBO, by quadrature."""
    return guide.expect(log_model) + guide.entropy()


def transformed_bound(a, b, function, log_slope, log_model):
    """The same, for a guide that is a function of a Gaussian."""
    inner = stats.norm(0.3 + a, 0.5 + b)
    value = integrate.quad(lambda u: inner.pdf(u) * (log_model(function(u)) + log_slope(u)), -6, 6)[0]
    return value + inner.entropy()


def log_target(x):
    return -((x - 1) ** 2)


def softplus(u):
    return math.log1p(math.exp(u))


def log_logistic_slope(u):
    return -softplus(u) - softplus(-u)


SHIFT = "{mu: 0.3 + p('a'), sigma: 0.5 + p('b')}"
EACH = "{mu: Vector([0.3 + p('a')]), sigma: Vector([0.5 + p('b')])}"
GUIDES = {
    f"Gaussian({SHIFT})": lambda a, b: bound(stats.norm(0.3 + a, 0.5 + b), log_target),
    f"DiagCovGaussian({EACH})": lambda a, b: bound(stats.norm(0.3 + a, 0.5 + b), log_target),
    "TensorGaussian({mu: p('a'), sigma: 1 + p('b'), dims: [1, 1]})": lambda a, b: bound(
        stats.norm(a, 1 + b), log_target
    ),
    "MultivariateGaussian({mu: Vector([p('a')]), cov: Matrix([[2 + p('b')]])})": lambda a, b: bound(
        stats.norm(a, math.sqrt(2 + b)), log_target
    ),
    "Laplace({location: p('a'), scale: 1 + p('b')})": lambda a, b: (
        math.log(1 + b) - (a - 1) ** 2 - 2 * (1 + b) ** 2
    ),
    "Exponential({a: 2 + p('a') + 0 * p('b')})": lambda a, b: bound(stats.expon(0, 1 / (2 + a)), log_target),
    "Uniform({a: p('a'), b: 3 + p('b')})": lambda a, b: bound(stats.uniform(a, 3 + b - a), log_target),
    "Gamma({shape: 2 + p('a'), scale: 1 + p('b')})": lambda a, b: bound(
        stats.gamma(2 + a, 0, 1 + b), log_target
    ),
    f"LogNormal({SHIFT})": lambda a, b: transformed_bound(a, b, math.exp, lambda u: u, log_target),
    f"IspNormal({SHIFT})": lambda a, b: transformed_bound(
        a, b, softplus, lambda u: -softplus(-u), log_target
    ),
    f"LogisticNormal({EACH})": lambda a, b: transformed_bound(
        a, b, special.expit, log_logistic_slope, log_target
    ),
    "LogitNormal({mu: 0.3 + p('a'), sigma: 0.5, a: 0, b: 2 + p('b')})": lambda a, b: transformed_bound(
        a,
        0,
        lambda u: (2 + b) * special.expit(u),
        lambda u: log_logistic_slope(u) + math.log(2 + b),
        log_target,
    ),
}


def test_each_family_of_guides_has_an_unbiased_gradient():
    calls = ", ".join(f"fit(function() {{ return {guide} }})" for guide in GUIDES)
    program = f"""{ESTIMATES}
    var fit = function(guide) {{ return estimates(function() {{
      var x = sample(ImproperUniform(), {{guide}});
      factor(-Math.pow((typeof x === 'number' ? x : T.get(x, 0)) - 1, 2)) }}) }};
    [{calls}]"""
    for estimates, objective in zip(run_json(program, ".wppl")["value"], GUIDES.values(), strict=True):
        assert_unbiased(estimates, slopes(objective))


def test_score_function_terms_are_unbiased_in_and_around_nested_batches():
    program = f"""{ESTIMATES}
    var coin = function(name) {{
      return sample(Bernoulli({{p: 0.5}}), {{guide: () => Bernoulli({{p: 0.3 + p(name)}})}}) }};
    var model = function(outer, inner) {{ return function() {{
      var first = coin('a');
      mapData({{data: [1, 2, 3], batchSize: outer}}, function(x) {{
        var local = coin('b');
        mapData({{data: [1, 4], batchSize: inner}}, function(y) {{ factor(first && local ? x * y : 0) }});
        factor(local ? -1 : 0);
      }});
      factor(first ? 2 : 0);
    }} }};
    [estimates(model(3, 2)), estimates(model(2, 1))]"""

    def objective(a, b):
        first, local = stats.bernoulli(0.3 + a), stats.bernoulli(0.3 + b)
        gain = 30 * first.mean() * local.mean() - 3 * local.mean() + 2 * first.mean()
        return gain + first.entropy() + 3 * local.entropy()

    for estimates in run_json(program, ".wppl")["value"]:
        assert_unbiased(estimates, slopes(objective))


def test_a_draw_that_mem_shares_answers_for_all_the_data():
    program = f"""{ESTIMATES}
    var coin = mem((name) => sample(Bernoulli({{p: 0.5}}), {{guide: () => Bernoulli({{p: 0.3 + p(name)}})}}));
    var through = mem(() => coin('b'));
    var own = mem((x) => flip());
    estimates(function() {{
      mapData({{data: [1, 2, 3]}}, function(x) {{
        if (x === 1) coin('b');
        factor(x * coin('a') - x * through());
      }});
      mapData({{data: [1, 2, 3], batchSize: 2}}, function(x) {{ own(x); coin('a') }});
      own(1);
    }})"""

    def objective(a, b):
        return 6 * (a - b) + stats.bernoulli(0.3 + a).entropy() + stats.bernoulli(0.3 + b).entropy()

    assert_unbiased(run_json(program, ".wppl")["value"], slopes(objective))


def test_a_draw_inside_map_data_answers_for_what_follows_but_not_for_the_other_data(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    program = """Optimize(function() { mapData({data: [1, 2]}, function() { flip(); factor(0) }); factor(0) },
        {estimator: {ELBO: {dumpGraph: true, debugWeights: true}}})"""
    assert run_source(program, ".wppl").returncode == 0
    assert Path("deps.dot").read_text().count(r'"Bernoulli\nw=3"') == 2


def test_eubo_fits_the_guide_to_the_traces():
    program = """var model = function() {
          var x = categorical([1, 1], ['a', 'b']); factor(x === 'a' ? 1 : 0); return x };
        var d = Infer({method: 'SMC', particles: 50, saveTraces: true, model});
        var estimator = {EUBO: {traces: d.traces, batchSize: 50}};
        var q = OptimizeThenSample(model, {steps: 300, optMethod: {sgd: {stepSize: 1}}, estimator});
        [d.score('a'), q.samples[0].score, q.samples[0].value]"""
    posterior, guide, drawn = run_json(program, ".wppl")["value"]
    assert math.exp(guide) == pytest.approx(math.exp(posterior) if drawn == "a" else -math.expm1(posterior))


@needs_webppl
def test_every_optimiser_takes_webppls_steps(tmp_path):
    program = """
    var model = function() {
      var w = modelParam({name: 'w', dims: [2, 1], mu: 1, sigma: 0});
      var constant = function(shape) { return T.mul(ones(shape), 0.2) };
      var step = function(make) {
        var net = make('n' + (make === lstm), {hdim: 2, xdim: 2, init: constant, param: modelParam});
        return net(w, T.neg(w)) };
      factor(-T.sumreduce(T.pow(T.sub(T.add(step(lstm), T.mul(step(gru), step(rnn))), Vector([3, -1])), 2)));
    };
    var fitted = function(options) {
      setFreshParamsId();
      Optimize(model, extend({steps: 7}, options));
      return JSON.parse(serializeParams(getParams()));
    };
    JSON.stringify(map(fitted, [
      {}, {optMethod: 'adagrad'}, {optMethod: {rmsprop: {decayRate: 0.5}}, weightDecay: 0.3},
      {optMethod: {gd: {mu: 0.5, stepSizeDecay: 0.9}}, clip: 0.5},
      {onStep: function(i) { return i === 2 }}]))"""
    (tmp_path / "m.wppl").write_text(program)
    command = [node_executable(), WEBPPL, tmp_path / "m.wppl"]
    theirs = subprocess.run(command, capture_output=True, text=True, check=True, timeout=TIMEOUT_SECONDS)
    ours = run_json(program, ".wppl")["value"]
    for found, expected in zip(json.loads(ours), json.loads(theirs.stdout), strict=True):
        assert found.keys() == expected.keys()
        for name, tensor in expected.items():
            assert found[name] == {"dims": tensor["dims"], "data": pytest.approx(tensor["data"], abs=1e-7)}


@pytest.mark.parametrize("options", [{}, {"cps": "full", "optimise": False}], ids=["default", "plain"])
def test_every_method_finds_the_unnamed_parameters_as_they_are_now(options):
    program = """
    var inner = function() { return Enumerate(() => param()).support()[0] };
    var values = () => [param(), inner(), inner()].concat(mapData({data: [0, 0]}, () => param()));
    var model = function() {
      var xs = values();
      mapIndexed(function(i, x) { factor(-Math.pow(x - i - globalStore.shift, 2)) }, xs);
      return map((x) => Math.round(x) || 0, xs);
    };
    var afterFitting = function(shift) {
      globalStore.shift = shift;
      Optimize(model, {steps: 100, optMethod: 'sgd'});
      return map((method) => sample(Infer({method, model})), ['enumerate', 'MCMC', 'SMC', 'forward'])
        .concat([sample(Infer({method: 'SMC', model})), sample(Infer(model))]);
    };
    [afterFitting(0), afterFitting(10), _.size(getParams()), _.uniq(repeat(3, param)).length]"""
    first, second, *counts = run_json(program, ".wppl", **options)["value"]
    assert (first, second, counts) == ([[0, 1, 2, 3, 4]] * 6, [[10, 11, 12, 13, 14]] * 6, [5, 3])


def test_the_file_store_carries_parameters_from_one_run_to_the_next(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("m.wppl").write_text(
        """var x = function() { return param({name: 'x', mu: 0, sigma: 0}) };
        Optimize(function() { factor(x()) }, {optMethod: {sgd: {stepSize: 2}}, verbose: true}); x()"""
    )
    command = [
        sys.executable,
        "-m",
        "ppl2js",
        "webppl",
        "m.wppl",
        "--param-store",
        "file",
        "--param-id",
        "mine",
    ]
    printed = [subprocess.check_output(command, text=True, timeout=TIMEOUT_SECONDS) for _ in range(2)]
    assert printed == ["Iteration 0: 0\n2\n", "Iteration 0: 2\n4\n"]
    assert json.loads(Path("mine.json").read_text()) == {"x": {"dims": [1], "data": [4]}}


def test_derivatives_by_hand():
    program = """var x = ad.lift(3); var v = ad.lift(Vector([1, 2]));
        var y = x * x + T.sumreduce(T.mul(T.mul(v, v), x)); y.backprop();
        [ad.value(y), ad.derivative(x), ad.derivative(v).toFlatArray(), webpplEval('var x = 1; x + 1')]"""
    assert run_json(program, ".wppl")["value"] == [24, 11, [6, 12], 2]


@pytest.mark.parametrize(
    ("body", "options", "complaint"),
    [
        ("condition(flip())", "steps: 50", "execution of weight zero"),
        ("sample(Beta({a: 1, b: 1}), {guide: () => Delta({v: 2})})", "", "the model gives this draw"),
        ("sample(Bernoulli({p: 0.5}), {noAutoGuide: true})", "", "no guide to optimise"),
        ("multivariateGaussian(zeros([1, 1]), idMatrix(1))", "", "no automatic guide for Multivariate"),
        ("mapData({data: [1], batchSize: 2}, idF)", "", "`batchSize` must be"),
        (
            "var f = mem(() => gaussian(0, 1)); mapData({data: [1, 2, 3], batchSize: 2}, () => f())",
            "steps: 50",
            "a draw that was made for another",
        ),
        ("param({name: 'a'}); param({name: 'a', dims: [2]})", "", "has the shape [1]"),
        ("factor(0)", "estimator: 'dream'", "cannot account for `factor`"),
    ],
)
def test_a_model_that_cannot_be_optimised_fails_at_its_line(body, options, complaint):
    done = run_source(f"Optimize(function() {{\n{body}\n}}, {{{options}}})", ".wppl")
    assert done.returncode == 1
    assert complaint in done.stderr
    assert "model.wppl:2:" in done.stderr
