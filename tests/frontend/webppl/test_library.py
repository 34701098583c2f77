"""The library against WebPPL's own, and what a program finds around it."""

from pathlib import Path

import pytest

from ppl2js.base.errors import DataError
from tests.support import ROOT, compile_text, run_json, run_node, run_source

WEBPPL = ROOT / "js_runtime" / "node_modules" / "webppl" / "webppl"


def test_library_prints_what_webppl_prints() -> None:
    path = Path(__file__).with_name("library.wppl")
    theirs, ours = run_node(WEBPPL, [path]), run_source(path.read_text(encoding="utf-8"), "wppl")
    assert (theirs.returncode, ours.stderr) == (0, "")
    assert ours.stdout.splitlines() == theirs.stdout.splitlines()


def test_the_seed_fixes_math_random_and_lodash() -> None:
    program = "[Math.random(), _.random(1e9), _.shuffle(_.range(20)), map(Math.random, [0]), util.random()]"
    first, again, other = (run_json(program, "wppl", seed=seed)["value"] for seed in (1, 1, 2))
    assert first == again
    assert all(a != b for a, b in zip(first, other, strict=True))


def test_lodash_is_included_only_where_it_is_used() -> None:
    assert "/*! lodash" in compile_text("_.range(2)", "wppl")
    assert "/*! lodash" not in compile_text("var unused = () => _.range(2); sort(map(idF, [2, 1]))", "wppl")


def test_arguments() -> None:
    program = "[process.argv.slice(3), argv.n, argv._]"
    value = run_json(program, "wppl", ["SMC", "--", "--n", "3", "x"])["value"]
    assert value == [["SMC", "--", "--n", "3", "x"], 3, ["model.wppl", "x"]]


def test_a_final_marginal_is_a_posterior() -> None:
    document = run_json("display('hi'); Infer({method: 'enumerate'}, () => flip(1))", "wppl")
    assert (document["output"], document["posteriors"][0]["samples"]) == ("hi\n", [True])


def test_the_method_option_applies_where_none_is_named() -> None:
    program = """
        var options = extend({});
        var marginals = [Infer(flip), Infer(options, flip), Infer({method: 'enumerate'}, flip)];
        map((d) => _.size(d.samples), marginals)"""
    assert run_json(program, "wppl", method="forward")["value"] == [100, 100, 0]


def test_data_gives_names() -> None:
    program = "var ys = map((y) => y + offset, ys); [ys, first]"
    assert run_json(program, "wppl", data={"ys": [1], "offset": 2, "first": "mine"})["value"] == [[3], "mine"]


def test_data_that_the_program_hides_is_refused() -> None:
    with pytest.raises(DataError, match="the data gives `ys`"):
        compile_text("var ys = [1]; ys", "wppl", data={"ys": [2]})
