"""Mistakes are reported at their place, with a way forward."""

import pytest

from ppl2js.base.errors import CompileError
from ppl2js.base.options import Options
from ppl2js.base.source import Source
from ppl2js.frontend.webppl import lower
from tests.support import run_source


@pytest.mark.parametrize(
    ("program", "column", "words"),
    [
        ("var f = function() { for (;;) {} };", 22, ["no loops", "mapN"]),
        ("while (true) {}", 1, ["no loops"]),
        ("var n = 0; n = 1;", 12, ["cannot be assigned", "globalStore.n"]),
        ("var n = 0; n++;", 12, ["cannot be assigned"]),
        ("var o = {}; o.x = 1;", 13, ["globalStore", "extend"]),
        ("globalStore.o.x = 1;", 1, ["only the fields of `globalStore`"]),
        ("var f = (globalStore) => globalStore.x = 1;", 26, ["only the fields"]),
        ("switch (1) {}", 1, ["`switch`", "else if"]),
        ("class A {}", 1, ["no classes"]),
        ("var f = async () => 1;", 9, ["async"]),
        ("({get x() { return 1; }})", 3, ["getters"]),
        ("var x = [1, 2;", 14, ["unexpected `;`"]),
        ("var f = function() {", 21, ["ends too early"]),
        ("[1, , 2]", 1, ["empty position"]),
        ("`${f(}`", 6, ["unexpected `}`"]),
        ("return 1;", 1, ["outside every function"]),
        ("gausian(0, 1)", 1, ["`gausian` is not defined", "did you mean `gaussian`?"]),
        ("Gausian({})", 1, ["did you mean `Gaussian`?"]),
        ("var weight = 1; wieght", 17, ["did you mean `weight`?"]),
        ("require('fs')", 1, ["--require"]),
        ("Infer({method: 'enumrate'}, flip)", 16, ["did you mean `enumerate`?"]),
        ("var m = 'smc'; Infer({method: m}, flip)", 31, ["did you mean `SMC`?"]),
        ("Infer({method: 'MH'}, flip)", 16, ["is a kernel"]),
        ("nn.linear(1, 1)", 1, ["`nn` is not supported"]),
        ("webpplEval(argv.code)", 1, ["`webpplEval` is not supported"]),
        ("sample(Delta({v: 1}), {driftKernal: idF})", 23, ["did you mean `driftKernel`?"]),
        ("Gaussian(0, 1)", 1, ["Gaussian({mu: ..., sigma: ...})"]),
        ("[" * 200_000, 5001, ["nested more than"]),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "",
)
def test_compile_error(program: str, column: int, words: list[str]) -> None:
    with pytest.raises(CompileError) as caught:
        lower(Source("model.wppl", f"// A mistake.\n{program}"), Options())
    assert (caught.value.line, caught.value.column) == (2, column)
    assert [word for word in words if word not in str(caught.value)] == []


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        ("unifromDraw([1])", ["`unifromDraw` is not defined", "did you mean `uniformDraw`?"]),
        ("[][0].size", ["undefined", "size"]),
        ("map([1], idF)", ["`map` needs an array", "order of the arguments"]),
        ("repeat(1.5, flip)", ["`repeat` needs a whole number"]),
        ("factor(flip())", ["`factor` needs a number", "`condition`"]),
        ("factor(0 / 0)", ["NaN"]),
        ("observe(flip(), true)", ["`observe` needs a distribution", "is a draw"]),
        ("sample(0.5)", ["distribution"]),
        ("gaussian({mu: 0, sgma: 1})", ["`sigma`", "`sgma`"]),
        ("categorical([1, 1], ['a'])", ["1 values in vs, but 2 probabilities"]),
        ("expectation(Gaussian({mu: 0, sigma: 1}))", ["finitely many values"]),
        ("Infer({method: 'forward'}, flip())", ["a model must be a function"]),
        ("_.map([1], () => flip())", ["JavaScript"]),
        ("error('on purpose')", ["error: on purpose"]),
        ("assert.equal(1, 2)", ["assertion failed: 1 == 2"]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_run_time_error(expression: str, words: list[str]) -> None:
    done = run_source(f"Infer({{method: 'enumerate'}}, function() {{\n  return {expression};\n}})", "wppl")
    assert (done.returncode, done.stdout) == (1, "")
    assert [word for word in ["model.wppl:2:", *words] if word not in done.stderr] == [], done.stderr


def test_a_misspelt_option_is_only_a_warning_as_in_webppl() -> None:
    done = run_source("Infer({method: 'forward', smaples: 3}, flip).samples.length", "wppl")
    assert (done.returncode, done.stdout) == (0, "100\n")
    assert "did you mean `samples`?" in done.stderr
