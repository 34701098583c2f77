"""The order in which operands are evaluated, against the real WebPPL."""

from random import Random

import pytest

from tests.semantics.servers import WEBPPL
from tests.support import run_json, run_source

BUMP = "globalStore.n = 1; var f = function() { globalStore.n = globalStore.n * 3 % 101; return 1; };"
LEAVES = ["globalStore.n", "globalStore['n']", "f()", "f()", "2"]
FORMS = [
    "(@ + @)",
    "(@ - @)",
    "[@, @][0]",
    "({a: @, b: @}).a",
    "Math.max(@, @)",
    "minus(@, @)",
    "idF(minus)(@, @)",
    "sum([@, @])",
    "sample(Delta({v: @ + @}))",
    "(@ > 3 ? @ : @)",
    "(idF(@) && @)",
    "(globalStore.n = @)",
    "(globalStore.n += @)",
    "(globalStore.n %= 5 + Math.abs(@))",
]


def expression(random, leaves, depth):
    first, *others = random.choice(FORMS if depth else leaves).split("@")
    return first + "".join(expression(random, leaves, random.randrange(depth)) + text for text in others)


@pytest.mark.parametrize(
    "more", [[], ["xs.length", "xs.push(0)", "grow()", "grow()"]], ids=["store", "array"]
)
def test_generated_expressions_give_webppls_answer(more):
    random = Random(1)
    start = f"{BUMP} var minus = function(a, b) {{ return a - b; }};"
    if more:
        start += "var xs = []; var grow = function() { return xs.push(0); };"
    names = [f"v{position}" for position in range(80)]
    steps = "".join(f"var {name} = {expression(random, LEAVES + more, 3)} % 997;\n" for name in names)
    model = f"function() {{ {start} {steps} return JSON.stringify([{', '.join(names)}]); }}"
    [answer] = WEBPPL.ask(code=f"Enumerate({model})")[0]["masses"]
    assert run_source(f"display(Enumerate({model}).support()[0])", "wppl").stdout.splitlines()[0] == answer


@pytest.mark.parametrize(
    ("program", "value"),
    [
        ("globalStore.n + f()", 4),
        ("var s = globalStore; s.n + f()", 2),
        ("globalStore.n + f() + `1`.length", 3),
        ("var o = {m: function() { return globalStore.n; }}; globalStore.n + o.m() + f()", 3),
    ],
)
def test_calls_go_first_unless_webppl_gives_no_answer(program, value):
    assert run_json(BUMP + program, "wppl")["value"] == value


def test_a_computed_key_is_used_with_a_warning():
    done = run_source("var k = 'z'; _.keys({[k]: 1})[0]", "wppl")
    assert done.stdout == "z\n"
    assert "1:23: WebPPL takes this key for the text `k`" in done.stderr


@pytest.mark.parametrize(
    ("program", "value"),
    [("var xs = [1, 2, 3]; xs.pop() || 0", 3), ("globalStore.n = 0; 1 + (globalStore.n += 1) || 0", 2)],
)
def test_the_left_of_a_logical_operator_is_evaluated_once_with_a_warning(program, value):
    done = run_source(program, "wppl")
    assert done.stdout == f"{value}\n"
    assert "WebPPL may do this twice" in done.stderr
