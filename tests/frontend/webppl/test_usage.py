"""A program pays for copies and for scores only if it can tell."""

import pytest

from ppl2js.base.source import Source
from ppl2js.frontend.webppl.packages import Package
from ppl2js.frontend.webppl.parse import parse
from ppl2js.frontend.webppl.usage import Usage, survey
from tests.support import run_source


def usage(text):
    return survey(parse(Source("model.wppl", text)))


@pytest.mark.parametrize(
    "text",
    [
        *("xs.sort()", "xs['push'](1)", "xs[name]()", "_.assign(a, b)", "_.merge({a}, b)", "_.pullAt(xs, 0)"),
        *("delete a.b", "f(globalStore)", "_.invokeMap(xs, 'sort')", "var {reverse} = _", "map(_.fill, xs)"),
        *("t.set([0], 1)", "Object.assign(a, b)", "_.chain(xs).map(f).reverse()", "({f: () => xs.pop()})"),
    ],
)
def test_these_may_change_a_value(text):
    assert usage(text).changes_values


@pytest.mark.parametrize(
    "text",
    [
        "sort(xs)",
        "extend(a, b)",
        "_.assign({}, a)",
        "xs.slice().sort()",
        "globalStore.n = 1",
        "({push: xs[i]})",
        "word.freq",
        "a.neq(b)",
    ],
)
def test_these_cannot(text):
    assert not usage(text).changes_values


def test_each_of_a_tensors_methods_that_work_in_place_is_known():
    program = "Object.getOwnPropertyNames(Object.getPrototypeOf(Vector([1]))).join(' ')"
    methods = run_source(program, "wppl").stdout.split()
    in_place = [f"{name}eq" for name in methods if f"{name}eq" in methods]
    assert "addeq" in in_place
    assert [name for name in in_place if not usage(f"t.{name}(u)").changes_values] == []


@pytest.mark.parametrize(
    ("text", "reads"),
    [
        ("JSON.stringify(d.samples)", True),
        ("JSON.stringify(d.params)", True),
        ("d.samples[0]", True),
        ("_.get(d, 'samples')", True),
        ("_.get(d, 'samples[0].score')", True),
        ("_.map(ds, 'params.samples')", True),
        ("var {samples} = d", True),
        ("map((s) => [s.value, s.score], d.samples)", True),
        ("map((s) => s, d.samples)", True),
        ("map(f, d.samples)", True),
        ("Infer({samples: 3}, m).score(1)", False),
        ("d.samples.length", False),
        ("_.map(d.samples, 'value')", False),
        ("map(function(s) { return s.value.x; }, d.samples)", False),
    ],
)
def test_who_sees_scores(text, reads):
    assert usage(text).reads_scores == reads


def test_a_packages_javascript_may_do_either():
    def of(text):
        return survey([], [Package("p", "p.js", script_texts=[text])])

    assert of("exports.save = (d) => JSON.stringify(d.samples)") == Usage(True, True, True)
    assert of("exports.size = (d) => d.samples.length") == Usage(True, False, True)
    assert survey([], [Package("fs", "node:fs", is_node_module=True)]) == Usage(False, False)
