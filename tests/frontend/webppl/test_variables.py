"""Which variable a name means, against the real WebPPL."""

import re
import subprocess
from contextlib import suppress
from random import Random

import pytest

from ppl2js.running.node import node_executable
from tests.semantics.servers import WEBPPL, RunFailure
from tests.support import run_json, run_source


class Writer:
    """Programs that declare four names again and again, and record what they see. `g` may call `f`."""

    def __init__(self, seed):
        self.random = Random(seed)
        self.count = 0

    def value(self, callees):
        self.count += 1
        forms = [
            *[lambda: str(self.count), lambda: self.random.choice("ab")] * 3,
            lambda: f"idF({self.value(callees)})",
            lambda: f"[{self.value(callees)}, {self.value(callees)}]",
            lambda: f"_.identity({self.value(callees)})",
            lambda: f"({self.random.choice('ab')} && {self.value(callees)})",
            *[lambda name=name: f"{name}()" for name in callees],
        ]
        return self.random.choice(forms)()

    def function(self, name, depth):
        callees = "f" if name == "g" else ""
        body = f"{self.block(callees, depth + 1)} return {self.value(callees)};"
        literal = f"function({self.random.choice(['', '', 'a'])}) {{ {body} }}"
        return self.random.choice([literal, literal, f"idF({literal})", f"_.identity({literal})"])

    def statement(self, callees, depth):
        forms = [
            *[lambda: f"var {self.random.choice('ab')} = {self.value(callees)};"] * 3,
            lambda: f"var a = {self.value(callees)}, b = {self.value(callees)};",
            *[lambda: f"seen.push({self.value(callees)});"] * 2,
        ]
        if depth < 2:
            test = self.random.choice(["true", "false", "idF(true)"])
            forms += [
                *[lambda name=name: f"var {name} = {self.function(name, depth)};" for name in callees],
                lambda: f"if ({test}) {{ {self.block(callees, depth + 1)} }}",
                lambda: f"if ({test}) {self.statement(callees, 2)} else {{ {self.block(callees, 2)} }}",
                lambda: f"{{ {self.block(callees, depth + 1)} }}",
            ]
        return self.random.choice(forms)()

    def block(self, callees, depth):
        return " ".join(self.statement(callees, depth) for _ in range(self.random.randrange(4)))

    def program(self):
        start = f"var seen = [], a = 'a', b = 'b', f = {self.function('f', 0)}, g = {self.function('g', 0)};"
        middle = " ".join(self.block("fg", 0) for _ in range(3))
        return f"function() {{ {start} {middle} return JSON.stringify([a, b, f(), g(), seen]); }}"


def test_generated_programs_give_webppls_answer_or_a_warning():
    answers = {}
    for seed in range(60):
        program = Writer(seed).program()
        with suppress(RunFailure):
            [answers[program]] = WEBPPL.ask(code=f"Enumerate({program})")[0]["masses"]
    done = run_source("".join(f"display(idF({program})());\n" for program in answers), "wppl")
    warned = {int(line) for line in re.findall(r"model\.wppl:(\d+)", done.stderr)}
    assert len(answers) - len(warned) >= 25
    for line, (program, ours) in enumerate(zip(answers, done.stdout.splitlines()[:-1], strict=True), 1):
        assert line in warned or ours == answers[program], program


@pytest.mark.parametrize(
    ("program", "value", "warning"),
    [
        ("var x = 1; flip(); var x = x + 1; x", 2, "1:28: WebPPL loses the value of `x`"),
        ("var x = 1; var y = (function(x) { return x; })(2); [x, y]", [1, 2], "1:30: WebPPL may let this"),
        ("(function() { var last = 1; })(); last([2])", 2, "1:19: WebPPL may let this `last`"),
    ],
)
def test_webppls_defects_are_mended_with_one_warning(program, value, warning):
    assert run_json(program, "wppl")["value"] == value
    [line] = run_source(program, "wppl").stderr.splitlines()
    assert warning in line


@pytest.mark.parametrize(
    "addition",
    [
        "(x => x);",
        "`text`;",
        "function unused() {}",
        "var unset;",
        "var {field} = {field: 1};",
        "idF(1,);",
        "2 ** 3;",
        "(idF || idF)(1);",
    ],
)
def test_a_file_that_webppl_refuses_has_javascripts_scopes(addition):
    program = f"var w = 1; if (true) {{ var w = 2; }}\n{addition}\nw"
    with pytest.raises(RunFailure):
        WEBPPL.ask(code=f"Enumerate(function() {{ {program} }})")
    done = run_source(program, "wppl")
    [line] = done.stderr.splitlines()
    assert done.stdout == "2\n"
    assert re.search(r"model\.wppl:3:1: `w` has JavaScript's scope.*model\.wppl:2:", line)


@pytest.mark.parametrize("syntax", ["var [field] = idF([1]);", "idF(1 /* , */);", "const c = {idF, f() {}};"])
def test_newer_syntax_that_webppl_takes_leaves_its_scopes(syntax):
    program = f"var w = 1; if (true) {{ var w = 2; }} {syntax} w"
    assert WEBPPL.ask(code=f"Enumerate(function() {{ {program} }})")[0]["masses"] == {"1": 1}
    done = run_source(program, "wppl")
    assert (done.stdout, done.stderr) == ("1\n", "")


def test_generated_programs_with_added_syntax_give_javascripts_answer():
    def unshadowed(seed):
        # A function's own `a` and `b` have values from its start, so no name is read before its declaration.
        text = Writer(seed).program().replace("function(a)", "function()")
        return re.sub(r"(?<=.)function\(\) \{", "function() { var a = 'c', b = 'd';", text)

    programs = [unshadowed(seed) for seed in range(60)]
    programs = [each for each in programs if not re.search(r"var ([fg]) = .*var \1 = ", each)]
    text = "".join(f"console.log(idF({program})());\n" for program in programs)
    prelude = "const idF = x => x, _ = {identity: idF};"
    expected = subprocess.run([node_executable(), "-"], input=prelude + text, capture_output=True, text=True)
    assert len(programs) >= 25
    assert run_source(f"{text}(x => x); 0", "wppl").stdout == f"{expected.stdout}0\n"


@pytest.mark.parametrize(
    ("library", "program", "value", "warning"),
    [
        ("var get = function() { return n; }; flip(); var n = 2;", "[get(), (() => n)()]", "[1,2]", ""),
        ("var get = () => n; flip(); var n = 2;", "[get()]", "[2]", "`n` has JavaScript's scope"),
        (
            "var get = function() { return n; };",
            "var n = 2; [(() => get())()]",
            "[2]",
            "also replaces the `n`",
        ),
        ("var get = function() { return n; };", "var n = 2; [get()]", "[2]", ""),
    ],
)
def test_each_file_has_its_own_rule(tmp_path, library, program, value, warning):
    (tmp_path / "package.json").write_text('{"name": "shared", "webppl": {"wppl": ["shared.wppl"]}}')
    (tmp_path / "shared.wppl").write_text(f"var n = 1; {library}")
    done = run_source(program, "wppl", require=(str(tmp_path),))
    assert done.stdout.replace(" ", "") == f"{value}\n"
    assert warning in done.stderr if warning else not done.stderr


@pytest.mark.parametrize(
    ("body", "value"),
    [
        ("if (true) { var a = a; } return a;", "undefined"),
        ("var pair = [idF(0), a]; var a = 2; return pair[1];", "undefined"),
        ("var a = idF(a); return a;", "1"),
    ],
)
def test_with_added_syntax_an_early_read_is_undefined_unless_a_call_follows(body, value):
    assert run_source(f"var a = 1; (() => {{ {body} }})()", "wppl").stdout == f"{value}\n"
