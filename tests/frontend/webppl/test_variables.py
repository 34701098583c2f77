"""Which variable a name means, against the real WebPPL."""

import re
from contextlib import suppress
from random import Random

import pytest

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
