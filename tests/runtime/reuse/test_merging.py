"""Enumeration that merges equal states. The large models would not finish without it."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from tests.support import run_json, run_source


def table(model, prelude="", infer="{method: 'enumerate'}, ", **options):
    """The outcomes in their order, their probabilities, and what was printed."""
    document = run_json(
        f"""{prelude}
        var d = Infer({infer}function() {{ {model} }});
        [d.support(), map(function(x) {{ return Math.exp(d.score(x)); }}, d.support())]""",
        "wppl",
        **options,
    )
    return *document["value"], document["output"]


def forward(transition, likelihoods):
    belief = np.eye(len(transition))[0]
    for likelihood in likelihoods:
        belief = belief @ transition * likelihood
        belief /= belief.sum()
    return belief


STICKY = np.array([[0.8, 0.2], [0.3, 0.7]])
READINGS = [[0.25, 0.85] if math.sin(i / 3) > 0 else [0.75, 0.15] for i in range(600)]
SEEN = "var seen = mapN(function(i) { return Math.sin(i / 3) > 0; }, 600);"
STEP = """var step = function(state, y) {
  var next = flip(state ? 0.7 : 0.2);
  observe(Bernoulli({p: next ? 0.85 : 0.25}), y);
  return next;
};"""
CHAINS = {
    "recursion": """var go = function(i, s) { return i === 600 ? s : go(i + 1, step(s, seen[i])); };
        return go(0, false);""",
    "recursion first": """var go = function(i) { return i < 0 ? false : step(go(i - 1), seen[i]); };
        return go(599);""",
    "fresh records": "return seen.reduce((s, y) => ({on: [step(s.on[0], y)]}), {on: [false]}).on[0];",
    "fresh closures": """return seen.reduce(function(s, y) {
        var next = step(s(), y); return function() { return next; }; }, function() { return false; })();""",
    "the store": "globalStore.s = false; map(function(y) { globalStore.s = step(globalStore.s, y); }, seen);"
    "return globalStore.s;",
    "after a print": "display('once'); return seen.reduce(step, false);",
    "written out": "var s0 = false;"
    + "".join(f"var s{i + 1} = step(s{i}, seen[{i}]);" for i in range(600))
    + "return s600;",
}


@pytest.mark.parametrize("model", CHAINS.values(), ids=CHAINS)
def test_a_long_hidden_chain_is_exact(model):
    values, probabilities, _ = table(model, SEEN + STEP)
    assert probabilities[values.index(True)] == pytest.approx(forward(STICKY, READINGS)[1], rel=1e-9)


def test_so_is_one_in_coreppl_with_its_evidence():
    text = """mexpr
    recursive let go = lam i. lam state.
      if eqi i 600 then state else
        let next = assume (Bernoulli (if state then 0.7 else 0.2)) in
        observe (lti (modi i 5) 2) (Bernoulli (if next then 0.85 else 0.25));
        go (addi i 1) next
    in go 0 false"""
    belief, log_z = np.array([1.0, 0.0]), 0.0
    for i in range(600):
        belief = belief @ STICKY * ([0.25, 0.85] if i % 5 < 2 else [0.75, 0.15])
        log_z += math.log(belief.sum())
        belief /= belief.sum()
    (found,) = run_json(text, "ppl", method="enumerate")["posteriors"]
    assert found["log_z"] == pytest.approx(log_z, rel=1e-10)
    assert math.exp(found["log_weights"][found["samples"].index(True)]) == pytest.approx(belief[1], rel=1e-9)


def test_states_that_differ_only_in_a_sparse_row_of_a_table_are_told_apart():
    prelude = """var rows = mapN(function(i) {
      return mapN(function(j) { return j === i ? 0.6 : j === (i + 1) % 150 ? 0.4 : 0; }, 150); }, 150);"""
    model = (
        "var go = function(n, s) { return n === 0 ? s : go(n - 1, discrete(rows[s])); }; return go(120, 0);"
    )
    values, probabilities, _ = table(model, prelude)
    assert probabilities == pytest.approx(stats.binom.pmf(values, 120, 0.4), rel=1e-9)


@pytest.mark.parametrize(
    "model",
    [
        "return sum(repeat(60, function() { return randomInteger(6); }));",
        "var dice = mapN(function(i) { return randomInteger(6); }, 60); return 60 * listMean(dice);",
    ],
)
@pytest.mark.parametrize("infer", ["{method: 'enumerate'}, ", ""], ids=["asked for", "by default"])
def test_a_sum_of_dice_is_exact(model, infer):
    ways = np.array([1], dtype=object)
    for _ in range(60):
        ways = np.convolve(ways, np.ones(6, dtype=object))
    values, probabilities, _ = table(model, infer=infer)
    assert probabilities == pytest.approx([float(Fraction(ways[round(n)], 6**60)) for n in values], rel=1e-9)


def test_a_network_with_long_lived_variables_forgets_them_once_they_are_dead():
    lines = []
    for block in range(30):
        lines.append(f"var h{block} = flip(); var s{block}_0 = {f's{block - 1}_20' if block else 'false'};")
        lines += (f"var s{block}_{i + 1} = flip(s{block}_{i} ? 0.7 : 0.2);" for i in range(20))
        lines.append(f"factor(h{block} ? 1 : 0);")
    values, probabilities, _ = table("\n".join([*lines, "return s29_20;"]))
    assert probabilities[values.index(True)] == pytest.approx(0.4, rel=1e-9)


def test_the_default_method_still_samples_for_a_program_that_reads_samples():
    text = "Infer(function() { return sum(repeat(30, flip)); }).samples.length"
    assert run_json(text, "wppl")["value"] == 1000


def test_the_default_method_does_not_print_for_nothing():
    text = "var d = Infer(function() { var n = sum(repeat(30, flip)); display('ran'); return n; }); 0"
    assert run_source(text, "wppl").stdout == run_source(text, "wppl", reuse=False).stdout


@pytest.mark.parametrize("rare", ["error('rare')", "display('rare')"])
def test_the_default_method_leaves_no_trace_of_a_path_that_sampling_misses(rare):
    text = (
        f"expectation(Infer(function() {{ var n = sum(repeat(40, flip)); if (n === 3) {rare}; return n; }}))"
    )
    found, plain = (run_json(text, "wppl", reuse=reuse) for reuse in (True, False))
    assert (found["value"], found["output"]) == (plain["value"], plain["output"])


@pytest.mark.parametrize(
    "model",
    [
        "return _.sum(repeat(60, flip));",
        "return filter(function(word) { return flip(); }, mapN(function(i) { return 'w' + i; }, 60)).length;",
        "return sum(repeat(60, function() { return uniformDraw(sides) === sides[0]; }));",
    ],
    ids=["summed by lodash", "counted", "compared by identity"],
)
def test_a_count_of_sixty_coins_is_exact(model):
    values, probabilities, _ = table(model, "var sides = [{up: true}, {up: false}];")
    assert probabilities == pytest.approx(stats.binom.pmf(values, 60, 0.5), rel=1e-9)


WALK = """var walk = function(n, state, step) { return n === 0 ? state : walk(n - 1, step(state, n), step); };
var count = function(n) { return walk(n, 0, function(total) { return total + flip(0.4); }); };
var twins = [{colour: 'blue'}, {colour: 'blue'}];"""
TRAPS = {
    "a print at the end": "var n = count(11); if (n > 9) display(n); return n;",
    "a print on the way": "var a = count(6); if (a === 2) console.log('two'); return a + count(7);",
    "identity": "var pick = twins[discrete([1, 3])]; var n = count(12); return [n > 5, pick === twins[0]];",
    "identity on a rare path": """var pick = twins[discrete([1, 3])];
        return count(12) === 0 ? twins.indexOf(pick) : 2;""",
    "identity in lodash": """var a = twins[discrete([1, 3])]; var n = count(12);
        return _.uniq([a, twins[0]]).length;""",
    "identity of distributions": """var a = Bernoulli({p: 0.5}), b = Bernoulli({p: 0.5});
        var d = flip(0.2) ? a : b; var n = count(12); return d === a;""",
    "closures as outcomes": """var make = function() { return function() { return twins; }; };
        var f = mem(function(g) { return flip(); }), a = make(), b = flip(0.3) ? a : make();
        var n = count(12); return f(a) === f(b);""",
    "closures that are returned": """var make = function(x) { return function() { return x; }; };
        return walk(10, make(1), function(f, n) { return flip(0.4) ? make(n % 2) : f; });""",
    "identity of what a callback gives": """var a = twins[discrete([1, 3])]; count(12);
        return _.uniqBy([0, 1], function(i) { return i ? a : twins[0]; }).length;""",
    "the fields of a match": "var m = (flip(0.3) ? 'ab' : 'ba').match(/a/); count(12); return m.index;",
    "a method with a harmless name": "var it = idF({log: Math.random}); return count(11) + (it.log() < .5);",
    "identity in a list": "var xs = [twins[discrete([1, 3])]]; count(12); return xs.indexOf(twins[0]);",
    "identity of fields": """var a = twins[discrete([1, 3])]; var n = count(12);
        return _.uniqBy([{o: a}, {o: twins[0]}], 'o').length;""",
    "holes": "var xs = flip(0.3) ? Array(1) : [undefined]; count(12); return _.size(Object.keys(xs));",
    "the order of fields": "var r = flip(0.3) ? {a: 1, b: 1} : {b: 1, a: 1}; count(12); return _.keys(r)[0];",
    "the sign of zero": "var z = flip(0.3) ? 0 : -0; count(12); return 1 / z > 0;",
    "a shared array": "var n = count(11); if (n === 3) twins.push(n); return twins.length % 7;",
    "an alias": """var a = [], b = flip(0.3) ? a : []; var n = count(10);
        if (n === 10) a.push(1); return b.length;""",
    "hidden randomness": "var n = count(11); return n + _.sample([0, 1]) + (Math.random() < 0.5);",
    "an inner sampler": "var n = count(10); return n + forward(function() { return flip(); });",
    "mem": "var f = mem(function(i) { return flip(0.3); }); f(0); return [count(11) > 4, f(0)];",
    "a random cache": """var f = cache(function() { return Math.random() < 0.5; }); f();
        return [count(11), f()];""",
    "a cache that draws": "var n = count(6); return n + drawn(n) + count(6);",
    "the size of a cache": "var f = cache(idF); if (flip(0.3)) f(1); count(12); return f.cache.itemCount;",
    "what a cache forgets": """var f = cache(display, 2); f(0); f(1);
        Enumerate(function() { var key = randomInteger(4) % 2; count(11); f(key); });
        f(2); f(0); return 0;""",
    "query": "query.add('first', flip(0.3)); query.add('n', count(11)); return query;",
    "a vanishing weight first": "var a = flip(); factor(a ? -1e18 : 0); return count(12);",
    "sums that round": "return sum(repeat(8, function() { return uniformDraw([1, 3, 0.1]); }));",
    "sums of text": "return sum(repeat(7, function() { return uniformDraw([1, 2, 'a']); }));",
}


@pytest.mark.parametrize("model", TRAPS.values(), ids=TRAPS)
def test_merging_changes_no_table_and_no_printed_line(model):
    prelude = WALK + "var drawn = cache(function(n) { return flip(0.2); });"
    (values, probabilities, printed), plain = table(model, prelude), table(model, prelude, reuse=False)
    assert (values, printed) == (plain[0], plain[2])
    assert probabilities == pytest.approx(plain[1], rel=1e-9)


@pytest.mark.parametrize(
    "option", ["maxExecutions: 700", "strategy: 'breadthFirst'", "strategy: 'likelyFirst'"]
)
def test_limits_and_orders_keep_their_meaning(option):
    infer = f"{{method: 'enumerate', {option}}}, "
    assert table("return 'n' + count(11);", WALK, infer) == table(
        "return 'n' + count(11);", WALK, infer, reuse=False
    )
