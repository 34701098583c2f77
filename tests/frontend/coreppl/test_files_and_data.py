"""Includes, data, large literals and the parser's cache."""

import json

import pytest

from ppl2js.base.errors import CompileError, DataError
from ppl2js.base.files import read_source
from ppl2js.base.options import Options
from ppl2js.base.source import Source, Span
from ppl2js.compiler import compile_source, lower
from ppl2js.frontend.coreppl import constants, syntax, tables
from ppl2js.frontend.coreppl.parser import parse_file
from tests.support import compile_text, run_json, run_node, run_source

TREE = "type Tree con Leaf : {age : Float} -> Tree con Node : {left : Tree, right : Tree} -> Tree\n"


def result(program, **options):
    return run_json(program, "ppl", samples=1, **options)["posteriors"][0]["samples"][0]


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    return read_source(folder / "main.mc")


def test_each_file_loads_once_and_later_names_shadow(tmp_path):
    files = {
        "main.mc": 'include "a.mc" include "sub/b.mc" include "stdlib::seq.mc" mexpr (x, y)',
        "a.mc": 'include "sub/base.mc" let x = addi x 1 mexpr error "not run"',
        "sub/b.mc": 'include "../sub/base.mc" include "math.mc" let y = muli x 10',
        "sub/base.mc": "let x = 1",
    }
    (tmp_path / "out.js").write_text(compile_source(write(tmp_path, files), Options(samples=1)))
    assert run_node(tmp_path / "out.js").stdout == "0.\n(2, 20) 0.\n"


@pytest.mark.parametrize(
    ("files", "message", "culprit"),
    [
        ({"a.mc": 'include "main.mc"'}, "the includes form a cycle", "a.mc"),
        ({"a.mc": 'include "seq.mc"', "seq.mc": ""}, "both beside this file and in the standard", "a.mc"),
        ({"a.mc": "let x = addi 1 true"}, "expects an Int", "a.mc"),
        ({"a.mc/inner.mc": ""}, "cannot find `a.mc`", "main.mc"),
    ],
)
def test_bad_includes(tmp_path, files, message, culprit):
    with pytest.raises(CompileError, match=message) as caught:
        lower(write(tmp_path, files | {"main.mc": 'include "a.mc" mexpr 1'}), Options())
    assert caught.value.file == str(tmp_path / culprit)


def test_data_takes_the_types_that_the_program_needs():
    data = {
        "xs": [1, 2.5],
        "pairs": [[1, "a"], [2, "b"]],
        "rows": [{"id": 7, "unused": None}],
        "tree": {"Node": {"left": {"Leaf": {"age": 1}}, "right": {"Leaf": {"age": 2}}}},
        "maybe": [{"Some": 3}, {"None": None}],
        "N": 2,
        "weight": 0.5,
        "max": 4,
        "open": {"a": [1, 2.5], "b": [[], [True]]},
    }
    program = TREE + (
        "mexpr let t : Tree = tree in (foldl addf 0. xs, map (lam p. make p.0 (head p.1)) pairs,"
        ' (head rows).id, t, map (optionGetOr 0) maybe, addi N max, #var"weight", open)'
    )
    assert result(program, data=data) == [3.5, ["a", "bb"], 7, data["tree"], [3, 0], 6, 0.5, data["open"]]


MISFITS = [
    ("map (addi 1) d", [1], [1, 2.5], "needs an Int for `d[1]`, but the data has 2.5"),
    ("map (addf 1.) d", [1], [None], "needs a Float for `d[0]`, but the data has null"),
    ("not d.on", {"on": True}, {"on": 1}, "needs a Bool for `d.on`, but the data has 1"),
    ("addi (fst d) 1", [1, 2], [1, 2, 3], "for `d`, but the data has an array of 3"),
    ("addi d.a 1", {"a": 1}, {"b": 1}, "it has no key `a`"),
    ("match d with Leaf _ in ()", {"Leaf": {"age": 1}}, {"leaf": {}}, "did you mean `Leaf`?"),
]


@pytest.mark.parametrize(("expression", "good", "bad", "message"), MISFITS)
def test_data_is_checked_when_compiling_and_when_running(tmp_path, expression, good, bad, message):
    program = f"{TREE}mexpr {expression}"
    with pytest.raises(DataError) as caught:
        compile_text(program, "ppl", data={"d": bad})
    assert message in str(caught.value)
    assert caught.value.line == 2
    (tmp_path / "bad.json").write_text(json.dumps({"d": bad}))
    done = run_source(program, "ppl", ["--data", tmp_path / "bad.json"], data={"d": good})
    assert done.returncode == 1
    assert message in done.stderr
    assert "model.ppl:2:" in done.stderr


def test_data_that_the_program_shadows_is_reported():
    done = run_source("let ys = [1] mexpr ys", "ppl", samples=1, data={"ys": [2]})
    assert done.stdout == "0.\n[1] 0.\n"
    assert "the data's `ys` is not used" in done.stderr


def large(element):
    return f"[{', '.join([element] * constants.LARGE)}]"


ELEMENTS = [
    "-1",
    "1.e-3",
    "( 1,-2. )",
    "{b = 1, a = 2e2}",
    "negf 2.5e-1",
    "(1, 'x', \"a\\n]\", [], [[true]], ())",
    "{b = [1., 2.], a = Some (Leaf {age = (1.)})} -- [a comment\n",
]


def test_a_large_constant_skips_the_parser_and_means_the_same():
    for element in ELEMENTS:
        text = large(element)
        assert isinstance(parse_file(Span(Source("", text), 0, len(text))).main.result, syntax.Data)
    pairs = ", ".join(f"(last {large(element)}, {element})" for element in ELEMENTS)
    for by_shortcut, by_parser in result(f"{TREE}mexpr ({pairs})"):
        assert by_shortcut == by_parser


def test_a_large_literal_that_only_looks_constant():
    program = f"mexpr let negi = addi 1 in (last {large('negi 1')}, assume (last {large('Bernoulli 1.')}))"
    assert result(program) == [2, True]


def test_an_error_inside_a_large_constant_is_located():
    with pytest.raises(CompileError, match="the elements before are each") as caught:
        compile_text(f"mexpr {large('(1, 2.)')[:-1]},\n  (1, 2)]", "ppl")
    assert (caught.value.line, caught.value.column) == (2, 3)


def test_a_long_program_is_one_flat_block():
    count = 3000
    lines = "".join(f"let x{i + 1} = addi x{i} (assume (Poisson 0.)) in\n" for i in range(count))
    program = lower(Source("model.ppl", f"mexpr let x0 = 0 in {lines} x{count}"), Options())
    assert len(program.body.result.model.body.statements) == count + 1


def test_a_damaged_or_unwritable_cache_is_harmless(tmp_path, monkeypatch):
    load = tables.tables.__wrapped__
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    built = load()
    (path,) = (tmp_path / "ppl2js").iterdir()
    assert load().actions == built.actions
    damaged = path.read_bytes().replace(b":1", b":2")
    path.write_bytes(damaged)
    assert len(load().actions) == len(built.actions)
    assert path.read_bytes() != damaged
    monkeypatch.setenv("XDG_CACHE_HOME", str(path))
    assert len(load().actions) == len(built.actions)
