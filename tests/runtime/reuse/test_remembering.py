"""Nested inference and work on data run once for equal inputs, and no program can tell."""

import json
import math

import pytest

from tests.support import run_json, run_source

GAME = """var objects = [{c: 'blue', s: 'square'}, {c: 'blue', s: 'circle'}, {c: 'green', s: 'square'}];
var listener = WRAP(function(word, depth) {
  return Infer({method: 'enumerate'}, function() {
    var o = uniformDraw(objects);
    depth === 0 ? condition(FITS) : observe(speaker(GIVEN, depth), word);
    return GIVEN;
  });
});
var speaker = WRAP(function(o, depth) {
  return Infer(function() {
    var word = uniformDraw(['blue', 'green', 'square', 'circle']);
    factor(0.9 * listener(word, depth - 1).score(o));
    return word;
  });
});
listener('blue', 25).score(objects[0])"""


@pytest.mark.parametrize(
    ("given", "fits"),
    [
        ("o", "o.c === word || o.s === word"),
        ("{c: o.c, s: o.s}", "_.includes(_.values(o), word)"),
        ("o", "objects.indexOf(o) >= 0 && (o.c === word || o.s === word)"),
    ],
    ids=["shared records", "fresh records", "records compared by identity"],
)
def test_speakers_25_levels_deep_need_no_cache(given, fits):
    text = GAME.replace("GIVEN", given).replace("FITS", fits)
    cached = run_json(text.replace("WRAP", "cache"), "wppl", reuse=False)["value"]
    assert run_json(text.replace("WRAP", ""), "wppl")["value"] == pytest.approx(cached, rel=1e-12)


def test_nor_do_they_in_coreppl():
    text = """mexpr
    recursive let guess = lam depth.
      infer (Enumerate {}) (lam.
        let mine = assume (Bernoulli 0.55) in
        (if eqi depth 0 then () else observe mine (guess (subi depth 1)));
        mine)
    in
    let odds = infer (Enumerate {}) (lam. if assume (guess 60) then 0. else 1.) in
    print (float2string (log (expectation odds)))"""
    done = run_source(text, "ppl")
    assert float(done.stdout) == pytest.approx(-math.log1p((55 / 45) ** 61), rel=1e-6)


COUNTED = """let reads = 0;
exports.rows = Array.from({length: 400}, (_, i) => ({get group() { reads++; return i % 8; }, y: i}));
exports.reads = () => reads;"""


@pytest.mark.parametrize(
    "own",
    [
        "_.filter(rows, {group: g})",
        "_.filter(rows, function(row) { return row.group === g; })",
        "filter(function(row) { return row.group === g; }, rows)",
        "_.groupBy(rows, 'group')[g]",
    ],
)
def test_a_table_is_filtered_a_few_times_and_not_in_every_execution(own, tmp_path):
    (tmp_path / "counted.js").write_text(COUNTED)
    text = f"""var rows = counted.rows;
    var d = Infer({{method: 'forward', samples: 300}}, function() {{
      return sum(mapN(function(g) {{ return gaussian({own}[3].y, 1); }}, 8));
    }});
    [expectation(d), counted.reads() / 400]"""
    options = {"require": (str(tmp_path / "counted.js"),)}
    (mean, passes), plain = (
        run_json(text, "wppl", reuse=reuse, **options)["value"] for reuse in (True, False)
    )
    assert (mean, plain[1]) == (plain[0], 8 * 300)
    assert passes <= 3 * 8


PRELUDE = """var rows = mapN(function(i) { return {g: i % 3, y: i}; }, 60);
var twins = [{colour: 'blue'}, {colour: 'blue'}];
var exact = function(model) { return Infer({method: 'enumerate'}, model); };"""
TRAPS = {
    "a print": "return expectation(Infer(function() { var x = flip(); display(x); return x; }));",
    "a print in a callback": "return _.map(rows, (row) => row.y === 7 && display(7)).length;",
    "a native callback": "_.each([1], console.log); return _.times(30, Math.random)[3];",
    "a draw in a callback": "return _.sum(_.map(rows, function(row) { return flip(); }));",
    "a weight in a callback": "var x = flip(); _.map(rows, (row) => factor(x ? 0.01 : 0)); return x;",
    "an inner sampler": "return expectation(Infer({method: 'forward', samples: 9}, flip));",
    "the store": """globalStore.p = uniformDraw([0.1, 0.5, 0.9]);
        return expectation(Infer(function() { return flip(globalStore.p); }));""",
    "the store in a loop": """globalStore.g = randomInteger(3);
        return _.sumBy(rows, function(row) { return row.g === globalStore.g ? row.y : 0; });""",
    "a write to the store": """globalStore.n = 0;
        _.map(rows, function(row) { globalStore.n += 1; }); return globalStore.n;""",
    "mem": """var f = mem(function() { return flip(); }); if (flip()) f();
        return expectation(Infer(function() { return f(); }));""",
    "mem in a result": """var coin = function() {
          return sample(Infer(function() { return mem(function() { return flip(); }); })); };
        return _.uniq(repeat(4, function() { return coin()(); })).length;""",
    "a changed table": "if (flip(0.1)) rows.push({g: 0, y: 1}); return _.filter(rows, {g: 0}).length;",
    "a changed result": """var lists = repeat(3, function() { return _.groupBy(rows, 'g'); });
        if (flip(0.05)) lists[0][1].push(0); return map(function(list) { return list[1].length; }, lists);""",
    "results are distinct": """var lists = repeat(3, function() { return _.range(40); });
        return flip(0.05) ? lists.indexOf(lists[2]) : -1;""",
    "outcomes are distinct": """var drawn = repeat(3, () => sample(Infer(() => ({x: flip()}))));
        return flip(0.05) ? _.uniq(drawn).length : 0;""",
    "outcomes share what they shared": """
        var both = () => Infer(() => { var a = []; return {a, x: flip()}; }).support();
        var [[p, q], [r], [s, t]] = repeat(3, both);
        return flip(0.05) ? [p.a === q.a, p.a === r.a, s.a === t.a] : 0;""",
    "a changed outcome": """var lists = repeat(3, () => sample(Infer(() => [flip()])));
        if (flip(0.05)) lists[0].push(0); return _.map(lists, 'length');""",
    "a result holds its input": """var o = uniformDraw(twins);
        var d = Infer(function() { flip(); return o; }); return flip(0.05) ? sample(d) === o : true;""",
    "a found row is the caller's": """var own = map(_.clone, rows);
        var row = _.find(own, {y: 5}); return flip(0.05) ? own.indexOf(row) : 5;""",
    "a random cache": """var f = cache(function() { return uniformDraw([0.1, 0.9]); }); f();
        return expectation(Infer(function() { return flip(f()); }));""",
    "closures": """var p = uniformDraw([0.1, 0.5, 0.9]);
        return sum(map(function(model) { return expectation(exact(model)); },
          [function() { return flip(p); }, function() { return flip(1 - p); }].slice(flip() ? 0 : 1)));""",
}


@pytest.mark.parametrize("method", ["'MCMC', samples", "'SMC', particles"])
@pytest.mark.parametrize("model", TRAPS.values(), ids=TRAPS)
def test_remembering_changes_no_sample_and_no_printed_line(model, method):
    text = f"""{PRELUDE} var d = Infer({{method: {method}: 200}}, function() {{ flip(); {model} }});
    _.map(d.samples, 'value')"""
    found, plain = (run_json(text, "wppl", reuse=reuse) for reuse in (True, False))
    assert json.dumps([found["value"], found["output"]]) == json.dumps([plain["value"], plain["output"]])


def test_a_result_that_holds_part_of_the_store_is_not_given_for_an_equal_part():
    text = f"""{PRELUDE} exact(function() {{
      var i = randomInteger(2);
      globalStore.o = twins[i];
      var o = sample(exact(function() {{ flip(); return globalStore.o; }}));
      return i === 1 || o === twins[0];
    }}).support()"""
    assert run_json(text, "wppl")["value"] == [True]


def test_weights_that_were_lost_beside_a_vanishing_one_still_count_elsewhere():
    text = f"""{PRELUDE} expectation(exact(function() {{
      factor(randomInteger(6) === 0 ? 0 : -1e20);
      var x = flip();
      _.map(rows, function(row) {{ factor(x ? -0.05 : 0); }});
      return x;
    }}))"""
    assert run_json(text, "wppl")["value"] == pytest.approx(1 / (1 + math.exp(3)))


def test_a_change_between_two_callbacks_of_a_package_is_seen(tmp_path):
    (tmp_path / "world.js").write_text(
        "exports.run = (xs, look) => [1, 2, 3].map((x) => { xs.push(x); return look(); });"
    )
    text = """Infer({method: 'forward', samples: 1}, function() {
      var xs = _.range(50);
      return world.run(xs, function() { return _.sum(xs); });
    }).support()[0]"""
    assert run_json(text, "wppl", require=(str(tmp_path / "world.js"),))["value"] == [1226, 1228, 1231]


def test_a_change_between_two_inferences_is_seen():
    text = f"""{PRELUDE}
    var size = function() {{ return _.filter(rows, {{g: 0}}).length; }};
    var mean = function() {{ return expectation(Infer({{method: 'forward', samples: 5}}, size)); }};
    var before = [mean(), size()];
    rows.push({{g: 0}});
    [before, size(), mean()]"""
    assert run_json(text, "wppl")["value"] == [[20, 20], 21, 21]


def test_equal_inferences_give_records_of_their_own():
    text = """expectation(Infer({method: 'enumerate'}, function() {
      return _.uniq(repeat(4, () => sample(Infer(() => ({x: flip()}))))).length;
    }))"""
    assert run_json(text, "wppl")["value"] == pytest.approx(4)
