"""The shapes that the passes and the limits rely on."""

import json
from typing import Any

import pytest

from ppl2js.base.options import Options
from ppl2js.base.source import Source
from ppl2js.frontend.webppl import lower
from ppl2js.frontend.webppl.literals import LiteralReader
from ppl2js.ir import terms as t
from ppl2js.ir.checker import check
from ppl2js.ir.printer import show
from tests.support import run_json


def lowered(text: str, **options: Any) -> t.Program:
    program = lower(Source("model.wppl", text), Options(**options))
    check(program)
    return program


def strategies(text: str) -> list[str]:
    value = lowered(f"{text}; 0").body.statements[-1].value
    return [strategy.name for strategy in (value.result if isinstance(value, t.Block) else value).strategies]


def test_a_run_of_statements_is_one_flat_block() -> None:
    text = "var x0 = 0;" + "".join(f"var x{i + 1} = x{i} + 1;" for i in range(2000))
    assert len(lowered(text).body.statements) == 2001


def test_functions_form_minimal_groups_after_what_they_capture() -> None:
    text = "var a = () => b() + c(); var b = () => a(); var c = () => n; var unused = () => 0; var n = 1; a()"
    groups = [
        [var.name for var, _ in each.functions] if isinstance(each, t.LetRec) else each.var.name
        for each in lowered(text).body.statements
    ]
    assert groups == ["n", "c", ["a", "b"]]


def test_only_a_variable_that_is_captured_too_early_has_a_cell() -> None:
    assert show(lowered("var f = idF(() => f() + g()); var g = () => 1; f()")).count("newCell") == 1
    in_branches = "if (flip()) { var d = 1; idF(() => d); } else { var d = 2; idF(() => d); } d"
    assert "new" not in show(lowered(in_branches))


def test_early_returns_duplicate_no_code() -> None:
    branches = "if (flip()) { if (flip()) return 1; }" * 20
    assert show(lowered(f"(function() {{ {branches} return 'the end'; }})()")).count("the end") == 1


def test_written_out_parameters_make_no_object() -> None:
    text = "observe(Gaussian({sigma: 1, mu: gaussian(0, 1)}), Beta({a: 1, b: 1}).score(poisson({mu: 1})))"
    assert not any(word in show(lowered(text)) for word in ("make", "sigma", "mu"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Infer({method: 'enumerate', model: flip})", ["enumeration"]),
        ("var m = 'SMC'; var o = {method: m}; Infer(o, flip)", ["guardedFilter"]),
        ("SMC(flip, {rejuvSteps: 1})", ["general"]),
        ("Infer({method: flip() ? 'MCMC' : 'forward'}, flip)", ["lightweight", "forward"]),
        ("var f = (d) => d.samples[0].score; ForwardSample(flip)", ["trace"]),
        ("var f = (d) => d.score(d.samples.length); ForwardSample(flip)", ["forward"]),
        ("Infer({method: argv.method}, flip)", ["weighting", "guardedFilter", "general"]),
    ],
)
def test_strategies(text: str, expected: list[str]) -> None:
    assert strategies(text) == expected


def test_an_exported_model_keeps_only_what_it_needs() -> None:
    text = "display('before'); var model = () => late; var late = 'needed'; display('after'); Infer(model)"
    shown = show(lowered(text, target="webppl"))
    assert [word in shown for word in ("before", "needed", "after", "exportModel")] == [
        True,
        True,
        False,
        True,
    ]


@pytest.mark.parametrize(
    "text",
    [
        "[1,,2]",
        "[,]",
        "[1 2]",
        "[010]",
        "[1 + 1]",
        "[1n]",
        "[0x1]",
        "{a}",
        "{a: 1]",
        "[nullish]",
        r"['\x41']",
    ],
)
def test_the_literal_reader_leaves_the_rest_to_the_parser(text: str) -> None:
    assert LiteralReader(text).read(0) is None


def test_a_large_literal_is_data_with_the_same_value() -> None:
    row = r"""{a: -1.5e2, 'b"': 'it\'s "\u00e9"\\', 3: [.5, 2., +1, -0,], /* no */ "c": [null, true, {}]}"""
    text = f"var rows = [ // many\n{', '.join([row] * 20)},\n]\nvar end = `${{rows.length}}`; [end, rows[19]]"
    assert isinstance(lowered(text).body.statements[0].value, t.Json)
    expected = run_json(f"JSON.stringify(['20', {row}])", "wppl")["value"]
    assert run_json(text, "wppl")["value"] == json.loads(expected)
