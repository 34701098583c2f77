"""Compiled programs keep both value and gradient through the library, JavaScript and nested enumeration."""

import pytest

from tests.support import run_json, run_source

PRELUDE = """
var coin = function(x) { var a = flip(x); var b = flip(x * x); factor(a ? x : 0); return a + b; };
var chain = function(n, x, seen) {
  if (n === 0) return seen;
  return chain(n - 1, x, (seen + flip(n === 2 ? x : 0.3)) % 3);
};
var late = function(x) {
  var first = flip();
  var seen = chain(12, 0.5, 0);
  if (!first) factor(seen * x);
  return seen;
};
var power = cache(function(n, x) { return n === 0 ? 1 : power(n - 1, x) * x; });
"""

FUNCTIONS = {
    "sums": "sum([x, 1]) * product([x, 3]) + listMean([x, 2]) * listStdev([x, 1, 4]) + normalize([x, 1])[0]",
    "Math as values": "sum(map(Math.exp, [x, 2 * x])) + Math.max.apply(null, [0, x, -1]) + Math.logGamma(x)",
    "lodash": """_.sum([x, x]) + _.maxBy([{v: x}, {v: 0}], 'v').v + _.sortBy([1, x, 0])[1] *
        _.uniq([x, x * 1]).length""",
    "tests": """x * (_.isNumber(x) + isFinite(x) + Number.isFinite(x) + isNaN(x) + Boolean(x - x)
        + x.toFixed(0).length)""",
    "searches": """x * ([1, x * 1].indexOf(x) + [x - x].includes(0) + Object.is(x, x * 1) + [x -
        x].join().length)""",
    "mem": """(function(f) { return f(2 * x) - f(x + x) + Number(x); })(mem(function(y) {
        return gaussian(0, 1) * y; }))""",
    "cache": "power(3, x)",
    "one operand": "Math.max(x) * Math.min(x) + Math.hypot(-x)",
    "no box shows": "x * ((x.value === undefined) + (x.id || 3) + (x instanceof Object))",
    "text": "x * ('' + [x - x, 1]).length + [1, x].sort()[0]",
    "a root of no time": "Math.sqrt(x * 0) + Math.sqrt(sum([x * 0, 0])) + x",
    "a dose of 0": "1 / (1 + Math.pow(x / 0, x)) + Math.pow(0 / x, x) + x",
    "an impossible utterance": "Math.exp(x * Delta({v: 1}).score(2)) + x",
    "a saturated logistic": "1 / (1 + Math.exp(2000 * x)) + x",
    "distances of 0": """sum(map((t) => T.sumreduce(T.sqrt(t)), [T.div(idMatrix(2), x), T.mul(idMatrix(2), x),
        T.mul(Vector([x]), 0), T.dot(Matrix([[0], [1]]), Vector([x]))]))""",
    "tensors": "T.sumreduce(softplus(T.dot(Matrix([[x, 1], [2, x]]), softmax(Vector([x, 1])))))",
    "score": """MultivariateGaussian({mu: Vector([x, 0]), cov: Matrix([[1, x], [x,
        2]])}).score(Vector([1, x]))""",
    "mixture": """Mixture({ps: [x, 1], dists: [Gaussian({mu: x, sigma: 1}), Gaussian({mu: 0,
        sigma: x})]}).score(x)""",
    **{
        order: f"""Infer({{method: 'enumerate', strategy: '{order}'}}, function() {{
        return coin(x); }}).score(1)"""
        for order in ("depthFirst", "breadthFirst", "likelyFirst")
    },
    "default method": "entropy(Infer(function() { return coin(x); }))",
    "outcomes": "expectation(Infer(function() { return categorical([x, 1, 2], [x, 2 * x, x + x]); }))",
    "equal outcomes": "x * Infer(function() { return flip() ? 2 * x : x + x; }).support().length",
    "marginalize": "marginalize(Infer(function() { return {n: coin(x), m: flip(x)}; }), 'n').score(2)",
    "two levels": """Infer(function() {
        var n = sample(Infer(function() { return coin(x); }));
        observe(Gaussian({mu: n * x, sigma: 1}), 0.3);
        return n > 0;
      }).getDist().true.prob""",
    "long": "Infer(function() { return chain(9, x, 0); }).score(1)",
    "after merging": "Infer(function() { return late(x); }).score(1)",
    "early stop": """Enumerate(function() {
        return sampleWithFactor(Binomial({n: 3, p: x}), function(k) { return k * x; });
      }, {maxExecutions: 3}).score(2)""",
}


@pytest.fixture(scope="module")
def results():
    calls = ", ".join(f"examine(function(x) {{ return {body}; }})" for body in FUNCTIONS.values())
    program = f"""{PRELUDE}
      var examine = function(f) {{
        var x = ad.lift(0.4);
        var y = f(x);
        if (ad.isLifted(y)) y.backprop();
        return [ad.value(y), f(0.4), ad.derivative(x), (f(0.4 + 1e-6) - f(0.4 - 1e-6)) / 2e-6];
      }};
      [{calls}]"""
    return dict(zip(FUNCTIONS, run_json(program, "wppl")["value"], strict=True))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_value_and_slope(results, name):
    value, plain, slope, difference = results[name]
    assert value == pytest.approx(plain, rel=1e-12)
    assert slope == pytest.approx(difference, rel=1e-6)


@pytest.mark.parametrize(
    ("use", "message"),
    [
        ("Infer({method: 'forward'}, function() { return flip(p); })", "only enumeration"),
        ("Infer({method: 'forward'}, function() { return flip() * p; })", "only enumeration"),
        ("Infer({method: 'rejection'}, function() { factor(-p); return 1; })", "only enumeration"),
        ("_.range(p)", "no derivative"),
        ("path.isAbsolute(p)", "no derivative"),
    ],
)
def test_refusals_are_located(use, message):
    program = f"Optimize(function() {{ var p = Math.sigmoid(param());\n display({use});\n}}, {{steps: 1}})"
    done = run_source(program, "wppl", require=("path",) if "path" in use else ())
    assert done.returncode != 0
    assert message in done.stderr
    assert "model.wppl:2:" in done.stderr


def test_a_gradient_passes_through_what_is_changed_in_place():
    program = """Optimize(function() {
        var x = param({name: 'x', mu: 1, sigma: 0});
        var pushed = [], filled = [0], assigned = {}, set = {};
        pushed.push(x); filled.fill(2 * x); Object.assign(assigned, {a: 4 * x}); _.set(set, 'a', 8 * x);
        factor(pushed[0] + filled[0] + assigned.a + set.a);
      }, {optMethod: {sgd: {stepSize: 1}}});
      param({name: 'x'})"""
    assert run_json(program, "wppl")["value"] == 1 + 15


def test_coreppl_samples_through_an_enumeration():
    program = """mexpr
      let coin = lam p. infer (Enumerate {}) (lam. assume (Bernoulli p)) in
      let model = lam.
        let p = assume (Beta 1.0 1.0) in
        observe true (coin p); observe true (coin p); observe false (coin p); p in
      print (float2string (expectation (infer (NUTS {iterations = 5000}) model)))"""
    done = run_source(program, "ppl")
    assert done.returncode == 0, done.stderr
    # Beta(3, 2) has the deviation 0.2. Four standard errors, if a fifth of the draws count.
    assert float(done.stdout) == pytest.approx(0.6, abs=4 * 0.2 / 1000**0.5)
