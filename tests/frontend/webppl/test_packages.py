"""Packages, and their JavaScript in WebPPL's calling convention. WebPPL gives the expected values."""

import json
import math
from functools import partial

import pytest

from ppl2js.base.errors import CompileError
from ppl2js.cli import main
from ppl2js.frontend.webppl import packages
from tests.support import ROOT, compile_text, run_json, run_node, run_source

WEBPPL = ROOT / "js_runtime" / "node_modules" / "webppl" / "webppl"

LIBRARY = """
var memo = {of: myKit.remember};
var clip = function(x) { return Math.min(x, CEILING); };
var level = 'package';
var levelNow = function() { return level; };
var total = function(xs) { return sum(xs); };
"""

SCRIPT = """
exports.remember = function(f) {
  var seen = new Map();
  return function(s, k, a) {
    var xs = Array.prototype.slice.call(arguments, 3), key = JSON.stringify(xs);
    if (seen.has(key)) return k(s, seen.get(key));
    return f.apply(this, [s, function(s, y) { seen.set(key, y); return k(s, y); }, a].concat(xs));
  };
};
exports.oddNames = function(x, y, z, f, g) { return f(x, (w, v) => g(w, y, z + 'g', v), z + 'f', 1); };
exports.handsOn = function(x, y, z, f) { return f(x, y, z, 7); };
exports.unpacks = (...all) => { const [st, go, , ...xs] = all; return go(st, xs.length); };
exports.die = function(s, k, a, n) { return sample(s, k, a, new dists.RandomInteger({n: n})); };
exports.runAlone = function(f, x) {
  var result;
  util.trampolineRunners.cli()(f({n: 100}, function(s, y) { result = [y, s.n]; }, '', x));
  return result;
};
exports.logged = function(f) { return function() { return f.apply(this, arguments); }; };
exports.biggest = exports.logged(Math.max);
exports.stay = function(s, k, a, x) { return dists.makeDelta(s, k, a, {v: x}); };
exports.top = (xs) => _.max(xs);
exports.fold = function(first, f, xs) { for (const x of xs) first = f(first, x); return first; };
exports.linear = function(s, k, a) { return s * k + a; };
exports.optional = function(x, then) { return then ? then(x) : x; };
exports.viaLinear = function(s, k, a) { return exports.linear(s, k, a); };
exports.each = function(table, f) { return _.reduce(table, f, {}); };
global.planted = 5;
"""

HEADER = """
module.exports = function(env) {
  function Custom(s, k, a) { this.outer = env.coroutine; env.coroutine = this; }
  Custom.prototype.incrementalize = env.defaultCoroutine.incrementalize;
  function collect(s, k, a, f, xs, done = []) {
    if (done.length === xs.length) return k(s, done);
    var next = (s, y) => () => collect(s, k, a, f, xs, done.concat([y]));
    return f(s, next, a.concat('_' + done.length), xs[done.length]);
  }
  var choices = [];
  return {
    UNIT: 3,
    triple: function(s, k, a, x) { return k(s, 3 * x); },
    collect: collect,
    times: function(s, k, a, n, f) {
      return util.cpsLoop(n, (i, next) => f(s, (t) => { s = t; return next(); }, a, i), () => k(s, n));
    },
    tally: function(s, k, a) { s.n = (s.n || 0) + 1; return k(s, s.n); },
    apart: function(s, k, a, f) { return f(_.clone(s), (t, y) => k(s, [y, t.n]), a); },
    coin: function(s, k, a, p) { return env.sample(s, k, a, new dists.Bernoulli({p: p})); },
    weigh: function(s, k, a, p) { return env.factor(s, (s) => k(s, p), a, Math.log(p)); },
    counted: function(s, k, a, f) { return k(s, function() { return f.apply(this, arguments); }); },
    callcc: function(s, k, a, f) { return f(s, k, a, function(t, _k, _a, x) { return k(t, x); }); },
    amb: function(s, k, a, xs) { choices = xs.map((x) => () => k(s, x)); return choices.shift(); },
    backtrack: function(s, k, a) { return choices.shift(); },
    exactly: function(s, k, a, model) { return Enumerate(s, k, a, model); },
    display: function(s, k, a, x) { return k(s, 'shown ' + x); },
    Custom: function(s, k, a) { return new Custom(s, k, a); },
    later: function(s, k, a) { setTimeout(() => k(s, 1)); },
    peek: function(s, k, a) { return k(s, env.coroutine.particles); },
  };
};
"""

MODEL = """
var model = function() {
  globalStore.n = 0;
  var xs = collect(function(p) {
    var x = coin(p) ? flip(0.9) : false;
    if (x) { tally(); }
    weigh(x ? 0.8 : 0.4);
    return x;
  }, [0.2, 0.5, 0.7]);
  condition(xs[0] || xs[1] || xs[2]);
  return globalStore.n;
};
"""
_ON = [0.9 * p * 0.8 for p in (0.2, 0.5, 0.7)]
_OFF = [(1 - 0.9 * p) * 0.4 for p in (0.2, 0.5, 0.7)]
_CHANCES = [on / (on + off) for on, off in zip(_ON, _OFF, strict=True)]
MEAN = sum(_CHANCES) / (1 - math.prod(1 - p for p in _CHANCES))

PORTABLE = (
    MODEL
    + """
var fib = memo.of(function(n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); });
var down = memo.of(function(n) { return n ? down(n - 1) : 'bottom'; });
var oddNames = myKit.oddNames, handsOn = myKit.handsOn, unpacks = myKit.unpacks, die = myKit.die;
var inc = function(x) { return x + 1; };
var table = function(d) { return map(function(x) { return d.score(x).toFixed(9); }, sort(d.support())); };
var search = function() {
  var x = amb([1, 2, 3, 4]);
  return x * x > 5 ? x : backtrack();
};
var early = function(x) { return callcc(function(leave) { if (x) { leave('left'); } return 'stayed'; }); };
var bump = function(x) { globalStore.n = globalStore.n + x; return x; };
var store = function() {
  globalStore.n = 1;
  var one = tally(), two = apart(function() { return bump(10); }), three = myKit.runAlone(bump, 5);
  times(3, bump);
  return [one, two, three, globalStore.n];
};
var fns = {all: [fib]}, logged = myKit.logged(memo.of(inc)), tossed = myKit.logged(flip);
var still = function() { return sample(Gaussian({mu: 0, sigma: 1}), {driftKernel: myKit.stay}); };
JSON.stringify([
  fib(60), down(1000), oddNames(inc, inc), handsOn(inc), unpacks(1, 2), triple(UNIT), map(triple, [1, 2]),
  collect(sum, [[1, 2], [3]]), collect(triple, [1]), collect(idF({f: fib}).f, [10]), fns.all[0](7), store(),
  search(), early(true), early(false), times(50000, idF), planted, myKit.top([1, 2]), display(1),
  logged(1), table(Enumerate(function() { return tossed(0.2); })), MCMC(still, {samples: 5}).support().length,
  table(Infer({method: 'enumerate', model: model})),
  table(Infer({method: 'enumerate', strategy: 'breadthFirst', model: model})),
  table(exactly(function() { return early(flip(0.3)) + die(2) + counted(flip)(0.1); })),
])
"""
)


@pytest.fixture
def kit(tmp_path):
    manifest = {"name": "my-kit", "main": "tools", "webppl": {"wppl": ["a.wppl"], "headers": ["header.js"]}}
    files = {"package.json": json.dumps(manifest), "tools.js": SCRIPT, "header.js": HEADER, "a.wppl": LIBRARY}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    return tmp_path


@pytest.fixture
def value_of(kit):
    run = partial(run_json, suffix="wppl", require=(str(kit), "path"))
    return lambda program, **options: run(program, **options)["value"]


def test_the_convention_gives_webppls_answers(kit, value_of):
    (kit / "main.wppl").write_text(PORTABLE)
    theirs = run_node(WEBPPL, [kit / "main.wppl", "--require", kit])
    assert theirs.returncode == 0, theirs.stderr[:2000]
    for options in ({}, {"cps": "full"}, {"optimise": False}):
        assert json.loads(value_of(PORTABLE, **options)) == json.loads(theirs.stdout), options


@pytest.mark.parametrize(
    "method",
    [
        "method: 'MCMC', samples: 1500",
        "method: 'SMC', particles: 500",
        "method: 'SMC', particles: 200, rejuvSteps: 2",
        "method: 'rejection', samples: 100",
        "method: 'alignedMCMC', samples: 1500",
    ],
)
def test_samplers_see_the_draws_weights_and_store_of_a_header(value_of, method):
    runs = 20
    program = f"{MODEL} repeat({runs}, function() {{ return expectation(Infer({{{method}}}, model)); }})"
    means = value_of(program)
    mean = sum(means) / runs
    error = math.sqrt(sum((each - mean) ** 2 for each in means) / (runs - 1) / runs)
    assert 0 < error < 0.03
    assert abs(mean - MEAN) < 4.5 * error


def test_a_package_without_headers_keeps_direct_style(tmp_path):
    (tmp_path / "kit.js").write_text(SCRIPT)
    program = "var f = kit.remember(function(n) { return n ? f(n - 1) + 1 : 0; }); [f(20000), f(3)]"
    for cps in ("partial", "none"):
        assert run_json(program, "wppl", require=(str(tmp_path / "kit.js"),), cps=cps)["value"] == [20000, 3]


def test_ordinary_functions_are_called_as_such(value_of):
    program = """
    var {top, fold, linear, optional, viaLinear, each, biggest} = myKit, {random, reduce: foldl} = _;
    var own = function(s, k, a) { return k(a); }, shelf = _.identity({own});
    var twice = memo.of((x) => 2 * x);
    [
      biggest(top([1]), 2), map(top, [[3]]), fold(0, (a, x) => a + x, [1, 2]),
      linear(2, 3, 4), viaLinear(2, 3, 4),
      optional(5), optional(5, (x) => x + 1), random() < 2, foldl([1, 2], (a, x) => a + x, 0),
      own({}, (x) => x + '!', 'a'), shelf.own({}, (x) => x + '?', 'b'), idF(shelf.own)({}, (x) => x, 'c'),
      each({f: Math.abs, g: twice}, (all, f, key) => extend(all, {[key]: f(-1)})), ({twice}).twice(4),
      _.sortBy([2, 1], (x) => x), path.basename('/a/b'), shelf.own === own,
    ]"""
    expected = [2, [3], 3, 10, 10, 5, 6, True, 3, "a!", "b?", "c", {"f": 1, "g": -2}, 8, [1, 2], "b", True]
    assert value_of(program) == expected


@pytest.mark.parametrize(
    ("program", "value"),
    [
        ("var CEILING = 5; [clip(3), clip(9)]", [3, 5]),
        ("flip(); var CEILING = 5; clip(9)", 5),
        ("var level = 'program'; levelNow()", "program"),
        ("flip(); var level = 'program'; [levelNow(), level]", ["package", "program"]),
        ("var sum = function() { return 'mine'; }; total([1])", "mine"),
        ("flip(); var sum = function() { return 'mine'; }; total([1])", 1),
        ("var triple = triple(2); triple", 6),
    ],
)
def test_a_package_and_the_program_are_one_text(value_of, program, value):
    assert value_of(program) == value


@pytest.mark.parametrize(
    ("program", "message"),
    [
        ("Custom()", "`env.coroutine` is not supported"),
        ("peek()", "`env.coroutine.particles` is not supported"),
        ("later()", "`later` ended without `return k(store, value)`"),
        ("absent()", "`absent` is not defined"),
        ("UNIT()", "is not a function"),
        ("Enumerate(function() { return myKit.runAlone(flip, 0.5); })", "has to pause at this draw"),
    ],
)
def test_what_cannot_work_is_refused_at_its_place(kit, program, message):
    done = run_source(program, "wppl", require=(str(kit),))
    assert done.returncode == 1
    assert message in done.stderr
    assert "model.wppl:1:" in done.stderr


def test_a_header_resumes_the_top_level(value_of):
    assert value_of("var x = amb([1, 2]); x > 1 ? x : backtrack()") == 2


def test_a_continuation_does_not_leave_a_native_callback(kit):
    done = run_source("callcc((leave) => _.map([1], (x) => leave(x)))", "wppl", require=(str(kit),))
    assert "a package resumes the program where it cannot be resumed" in done.stderr


def test_a_header_cannot_replace_the_engines_functions(kit):
    (kit / "header.js").write_text("module.exports = (env) => ({sample: (s, k) => k(s, 1)});")
    done = run_source("flip()", "wppl", require=(str(kit),))
    assert "the package `my-kit` replaces WebPPL's `sample`" in done.stderr


@pytest.mark.parametrize("spelling", ["{}/", "./{}", "{}/.", "{}/../{}"])
def test_any_separator_makes_a_path(kit, monkeypatch, spelling):
    monkeypatch.chdir(kit.parent)
    assert run_json("UNIT", "wppl", require=(spelling.replace("{}", kit.name),))["value"] == 3


def test_a_package_reads_the_scores_of_samples(tmp_path):
    (tmp_path / "kit.js").write_text("exports.firstScore = (dist) => dist.samples[0].score;")
    program = "kit.firstScore(Infer({method: 'forward', model: function() { return flip(); }}))"
    assert run_json(program, "wppl", require=(str(tmp_path / "kit.js"),))["value"] == math.log(0.5)


def test_a_hosted_model_leaves_webppls_globals_alone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "kit.js").write_text(SCRIPT)
    (tmp_path / "m.wppl").write_text("var model = function() { return flip(kit.top([0.1, 0.25])); };")
    (tmp_path / "main.wppl").write_text("Math.exp(Infer({method: 'enumerate', model}).score(true))")
    assert main(["m.wppl", "--require", "./kit.js", "--target", "webppl", "-o", "hosted"]) == 0
    assert float(run_node(WEBPPL, ["main.wppl", "--require", "./hosted"]).stdout) == pytest.approx(0.25)


def test_what_is_missing_is_named(kit):
    with pytest.raises(CompileError, match="there is no package `absent-package`"):
        compile_text("1", "wppl", require=("absent-package",))
    (kit / "header.js").unlink()
    with pytest.raises(CompileError, match=r"names the header .*header\.js"):
        compile_text("1", "wppl", require=(str(kit),))


def test_the_library_stands_for_a_known_package_until_it_is_edited(tmp_path, monkeypatch):
    manifest = {"name": "webppl-dp", "webppl": {"wppl": ["dp.wppl"]}}
    (tmp_path / "package.json").write_text(json.dumps(manifest))
    (tmp_path / "dp.wppl").write_text("var dp = {cache: webpplDp.cache};")
    (tmp_path / "index.js").write_text("exports.cache = (f) => () => 'theirs';")
    [stand_in] = packages.BUILT_IN.values()
    monkeypatch.setitem(
        packages.BUILT_IN, packages.find_package(str(tmp_path), tmp_path).fingerprint, stand_in
    )
    program = "var f = dp.cache(idF); var make = webpplDp.cache; var g = make(idF); [f(1), g(2)]"
    assert run_json(program, "wppl", require=(str(tmp_path),))["value"] == [1, 2]
    (tmp_path / "index.js").write_text("exports.cache = (f) => () => 'edited';")
    assert run_json(program, "wppl", require=(str(tmp_path),))["value"] == ["edited", "edited"]
