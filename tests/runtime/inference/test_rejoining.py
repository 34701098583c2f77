"""A step that stops where it rejoins the old trace gives the same chain as one that runs on."""

import math

import pytest

from benchmarks.steps import SHAPES, program
from tests.support import run_json

MODELS = """
var turns = function(f) { return function() { mapN(f, 12); return query; }; };
var shared = [0];
var models = {
  overwriting: turns(function(i) { if (flip()) query.add(['key', i % 3], i); }),
  clearing: turns(function(i) { query.add(i, flip()); if (flip(0.1)) query.clear(); }),
  reading: turns(function(i) {
    query.add('x' + i, flip());
    if (i === 8) factor(_.filter(query.getTable()).length);
  }),
  nested: turns(function(i) {
    query.add('x' + i, flip());
    if (i === 8) factor(_.filter(sample(Infer({method: 'enumerate'}, function() { return query; }))).length);
  }),
  lists: turns(function(i) {
    query.add(i, categorical([1, 2, 3], flip() ? ['a', 'b', 'c'] : ['c', 'a', 'b']));
  }),
  closures: turns(function(i) {
    var made = Infer({method: 'enumerate'}, function() {
      var n = randomInteger(3);
      return function() { return n; };
    });
    query.add(i, sample(made)());
  }),
  store: turns(function(i) { query.add(i, globalStore.last); globalStore.last = flip(); })
};
var methods = [
  {method: 'MCMC', samples: 40, lag: 4},
  {method: 'incrementalMH', samples: 200, onlyMAP: true},
  {method: 'alignedMCMC', samples: 100},
  {method: 'SMC', particles: 4, rejuvSteps: 20}
];
var run = function(model) {
  return map(function(options) { return _.map(Infer(options, model).samples, 'value'); }, methods);
};
"""


def samples_of(source, **options):
    return run_json(source, "wppl", **options)["value"]


@pytest.mark.parametrize(
    "name", ["overwriting", "clearing", "reading", "nested", "lists", "closures", "store"]
)
def test_reuse_changes_no_sample(name):
    source = f"{MODELS}JSON.stringify(run(models.{name}))"
    assert samples_of(source) == samples_of(source, reuse=False)


@pytest.mark.parametrize(
    ("method", "ending"),
    [
        ("'SMC', particles: 30, rejuvSteps: 20", "return a === b;"),
        (
            "'MCMC', samples: 1500",
            "if (flip(0.01) || !once.length) { a.push(1); once.push(1); } return b.length;",
        ),
    ],
)
def test_equal_arrays_stay_apart_for_what_has_not_been_run_yet(method, ending):
    source = f"""
        var once = [];
        var model = function() {{
          var a = [], b = flip(0.3) ? a : [];
          mapN(function(i) {{ factor(flip() ? 0 : -0.1); }}, 6);
          {ending}
        }};
        repeat(8, function() {{
          once.splice(0);
          return _.map(Infer({{method: {method}}}, model).samples, 'value');
        }})"""
    assert samples_of(source) == samples_of(source, reuse=False)


@pytest.mark.parametrize("shape", SHAPES)
def test_reuse_changes_no_sample_of_the_benchmarks(shape):
    source = program(shape, 100, 2000).replace(".samples.length", ".support()")
    assert samples_of(source) == samples_of(source, reuse=False)


@pytest.mark.parametrize("method", ["'MCMC'", "'forward'", "'SMC', particles: 3, rejuvSteps: 2"])
def test_a_table_keeps_the_first_place_and_the_last_value_of_a_key(method):
    source = f"""
        query.add('outer', 0);
        var model = function() {{
          query.add(['a', 1], 1); flip(); query.add('__proto__', 2); flip(); query.add('a,1', 3);
          return query;
        }};
        JSON.stringify([Infer({{method: {method}}}, model).support(), query.getTable()])"""
    assert samples_of(source) == '[[{"outer":0,"a,1":3,"__proto__":2}],{"outer":0}]'


def test_enumeration_keeps_apart_executions_that_differ_only_in_their_tables():
    source = """
        var model = function() { mapN(function(i) { query.add(i, flip()); }, 9); return query; };
        Infer({method: 'enumerate'}, model).support().length"""
    assert samples_of(source) == 2**9


def test_a_kept_table_holds_what_was_returned_though_a_rejected_step_changes_it():
    source = """
        var box = [];
        var model = function() {
          var x = flip();
          box.splice(0); box.push(x); query.add('box', box);
          condition(x);
          return query;
        };
        JSON.stringify(Infer({method: 'MCMC', samples: 50, lag: 3}, model).support())"""
    assert samples_of(source) == '[{"box":[true]}]'


def test_a_spike_and_slab_has_its_posterior():
    groups, samples = 40, 400
    source = f"""
        var model = function() {{
          mapN(function(i) {{
            var on = flip(0.3);
            observe(Gaussian({{mu: on ? gaussian(0, 1) : 0, sigma: 1}}), 2);
            query.add(i, on);
          }}, {groups});
          return query;
        }};
        var posterior = Infer({{method: 'MCMC', samples: {samples}, lag: 1500, burn: 1500}}, model);
        expectation(posterior, function(table) {{ return _.filter(table).length / {groups}; }})"""
    slab, spike = 0.3 * math.exp(-1) / math.sqrt(2), 0.7 * math.exp(-2)
    chance = slab / (slab + spike)
    # Each draw gets some 25 proposals between two samples, so these are as good as independent.
    assert abs(samples_of(source) - chance) < 4.5 * math.sqrt(chance * (1 - chance) / groups / samples)


@pytest.mark.parametrize("lag", [0, 5])
@pytest.mark.parametrize("key", ["i", "'k' + i % 4", "x ? 'yes' + i : 'no' + i", "i ? 'k' + i : '__proto__'"])
def test_a_table_that_is_edited_from_step_to_step_is_the_one_that_the_model_reads(key, lag):
    model = f"mapN(function(i) {{ var x = flip(0.9); query.add({key}, x ? gaussian(0, 1) : i); }}, 8)"
    deferred, read = (
        samples_of(
            f"var model = function() {{ {model}; return {result}; }};"
            f"var posterior = Infer({{method: 'MCMC', samples: 200, lag: {lag}}}, model);"
            "JSON.stringify(_.map(posterior.samples, 'value'))"
        )
        for result in ("query", "query.getTable()")
    )
    assert deferred == read


@pytest.mark.parametrize(
    "options",
    [
        "method: 'MCMC', samples: 2000",
        "method: 'alignedMCMC', samples: 2000",
        "method: 'SMC', particles: 60, rejuvSteps: 5",
    ],
)
@pytest.mark.parametrize(
    ("made", "found"),
    [
        ("{colour: colour}", "ball === urn[0]"),
        ("[colour]", "[urn[0]].indexOf(ball) === 0"),
        ("function() { return colour; }", "ball === urn[0]"),
    ],
)
def test_equal_objects_are_told_apart_long_after_a_step_took_one_for_the_other(options, made, found):
    source = f"""
        var model = function() {{
          var i = randomInteger(2);
          var urn = map(function(colour) {{ return {made}; }}, [i < 2, i < 3]);
          var ball = urn[i];
          query.add('first', i === 0);
          factor(gaussian(0, 1));
          factor(gaussian(0, 1));
          if (flip(0.1)) query.add('found', {found});
          return query;
        }};
        _.map(Infer({{{options}}}, model).samples, 'value')"""
    tables = samples_of(source)
    pairs = {(table["first"], table["found"]) for table in tables if "found" in table}
    assert pairs == {(True, True), (False, False)}
    assert tables == samples_of(source, reuse=False)
