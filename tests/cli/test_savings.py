"""What `ppl2js explain` says about skipped work."""

from ppl2js.base.options import Options
from ppl2js.base.source import Source
from ppl2js.cli.explanation import explain

GROUPS = """var table = mapN(function(i) { return {g: i % 4, y: i}; }, 100);
var inner = function(a) {
  return Infer(function() { var b = flip(); if (a > 9) console.log(a); return b; });
};
Infer({method: 'MCMC'}, function() {
  return map(function(g) {
    var own = _.filter(table, {g: g});
    observe(inner(own.length), true);
    table.reverse();
    return gaussian(0, 1);
  }, [0, 1, 2, 3]);
})"""


def paragraphs(text, name="model.wppl", **options):
    return [part.splitlines() for part in explain(Source(name, text), Options(**options)).split("\n\n")]


def test_each_saving_is_named_with_the_lines_that_prevent_it():
    prints = "  but whatever runs line 3 runs every time: it prints"
    assert paragraphs(GROUPS)[-3:] == [
        [
            "line 3: enumeration merges executions that reach equal states,"
            " and its result is reused for equal inputs",
            prints,
        ],
        [
            "line 5: an MH proposal stops once it rejoins the old trace",
            prints,
            "  but states differ for as long as they hold the list that line 6 collects",
            "  but whatever runs line 9 runs every time:"
            " it changes a value, or uses a random number or the clock",
        ],
        ["line 7: this work on data is reused for equal inputs"],
    ]


def test_a_list_that_is_only_summed_prevents_nothing():
    text = "Infer({method: 'enumerate'}, function() { return sum(repeat(9, flip)); })"
    assert paragraphs(text)[-1] == ["line 1: enumeration merges executions that reach equal states"]


def test_a_shared_reference_in_coreppl_is_named():
    text = "mexpr let n = ref 0 in\ninfer (Enumerate {}) (lam.\nmodref n 1; assume (Bernoulli 0.5)); ()"
    assert "line 3 runs every time: it writes a reference" in paragraphs(text, "model.ppl")[-1][-1]


def test_nothing_is_claimed_when_reuse_is_off():
    assert not any(
        "reused" in line or "rejoins" in line for part in paragraphs(GROUPS, reuse=False) for line in part
    )
