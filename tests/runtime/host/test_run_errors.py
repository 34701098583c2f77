"""Failures at run time are shown at the user's line, and never as a stack."""

import json
import re
import subprocess

import pytest

from ppl2js.running.node import node_executable, packaged_node
from tests.support import compile_text, run_node, run_source

# In each program, the line that ends with a comment is the one to blame.
COREPPL = {
    "invalid parameter": ("let s = assume (Uniform -2.0 -1.0) in\nassume (Gaussian 0.0 s) --\n", "Gaussian"),
    "invalid likelihood": (
        "let p = assume (Uniform 2.0 3.0) in\nobserve true (Bernoulli p); --\np",
        "Bernoulli",
    ),
    "bad index": ("let i = assume (Poisson 50.0) in\nget [1, 2] i --\n", "index"),
    "error in a library function": ("let n = assume (Binomial 1 0.0) in\nhead (make n 1) --\n", "empty"),
    "error in a callback": ("let f = lam i.\nget [1] i --\nin foldl addi 0 (map f [0, 5])", "index"),
    "failed match": ("let xs = make (assume (Poisson 50.0)) 1 in\nmatch xs with [x] in x --\n", "match"),
    "never": ("if assume (Bernoulli 0.0) then 1 else\nnever --\n", "never"),
    "error": ('if assume (Bernoulli 0.0) then 1 else\nerror "on purpose" --\n', "on purpose"),
    "NaN weight": ("let x = assume (Uniform -2.0 -1.0) in\nweight (log x); --\nx", "NaN"),
    "endless recursion": ("recursive\nlet f = lam n. addi 1 (f (addi n 1)) --\nin f 0", "recursion"),
}
WEBPPL = {
    "invalid parameter": ("var s = uniform(-2, -1);\ngaussian(0, s) //", "standard deviation"),
    "invalid distribution": ("var p = uniform(2, 3);\nvar d = Bernoulli({p: p}); //\nd", "Bernoulli"),
    "bad index": ("var rows = [[1], [2]];\nrows[poisson(50)][0] //", "cannot read element 0 of `undefined`"),
    "property of undefined": (
        "var f = function(o) {\nreturn o.a.b //\n};\n"
        "Infer(function() { return f(flip() ? {a: {b: 1}} : {}) })",
        "cannot read the property `b` of `undefined`",
    ),
    "not a function": ("var f = flip(1) ? 3 : Math.exp;\nf(1) //", "not a function"),
    "no such method": ("var xs = [gaussian(0, 1)];\nxs.frobnicate() //", "frobnicate"),
    "error in a callback": ("map(function(x) {\nreturn x.y.z //\n}, [{y: {}}, {}])", "`z`"),
    "native failure": ("var text = flip(1) ? '{' : '1';\nJSON.parse(text) //", "JSON"),
    "error": ("var x = flip();\nerror('on purpose') //", "on purpose"),
    "NaN weight": (
        "Infer({method: 'SMC', particles: 5}, function() {\n"
        "factor(Math.log(uniform(-2, -1))); //\nreturn 1 })",
        "NaN",
    ),
    "impossible condition": (
        "var model = function() { condition(flip() === 2); return 1 };\n"
        "Infer({method: 'enumerate'}, model) //",
        "zero",
    ),
    "chain cannot start": (
        "var model = function() { condition(flip() === 2); return 1 };\nInfer({method: 'MCMC'}, model) //",
        "--max-tries",
    ),
    "endless recursion": ("var n = 0;\nvar f = function(n) { return 1 + f(n + 1) }; //\nf(n)", "recursion"),
}
CASES = [(".ppl", name, "mexpr\n" + text, words) for name, (text, words) in COREPPL.items()]
CASES += [(".wppl", name, text, words) for name, (text, words) in WEBPPL.items()]


def assert_no_stack(stderr):
    assert stderr.startswith("error: ")
    assert not re.search(r"^\s+at |node:|model\.js", stderr, re.MULTILINE)


@pytest.mark.parametrize(("suffix", "name", "text", "words"), CASES, ids=[f"{c[0]} {c[1]}" for c in CASES])
def test_an_error_is_shown_at_its_line(suffix, name, text, words):
    number, line = next((i, s) for i, s in enumerate(text.split("\n"), 1) if s.endswith(("--", "//")))
    done = run_source(text, suffix, max_tries=100)
    assert done.returncode == 1
    assert done.stdout == ""
    assert_no_stack(done.stderr)
    assert words in done.stderr.replace(line, "")
    assert f"--> model{suffix}:{number}:" in done.stderr
    assert f"\n {number} | {line}\n" in done.stderr


@pytest.mark.parametrize("method", ["mcmc-lightweight", "smc-apf"])
def test_an_impossible_coreppl_model_is_given_up_on(method):
    text = "mexpr let p = assume (Beta 1.0 1.0) in observe 2.0 (Uniform 0.0 p); resample; p"
    done = run_source(text, ".ppl", [10], method=method, max_tries=123)
    assert done.returncode == 1
    assert_no_stack(done.stderr)
    assert "123" in done.stderr
    assert "--max-tries" in done.stderr


@pytest.mark.parametrize("cps", ["partial", "full"])
@pytest.mark.parametrize("node", [None, packaged_node("nodejs")], ids=["current", "oldest"])
def test_the_document_of_a_failed_run(cps, node, tmp_path):
    line = "\tvar y = ['😀', gaussian(0, -uniform(1, 2))];"
    text = f"display('so far');\nInfer({{method: 'SMC'}}, function() {{ factor(0);\n{line}\nreturn y }})"
    script = tmp_path / "a folder: (odd)" / "out.mjs"
    script.parent.mkdir()
    script.write_text(compile_text(text, ".wppl", cps=cps), encoding="utf-8")
    done = run_node(script, ["--json"], node=node)
    document = json.loads(done.stdout)
    error, column = document["error"], line.index("gaussian") + 1
    assert (done.returncode, document["output"]) == (1, "so far\n")
    assert (error["file"], error["line"], error["column"]) == ("model.wppl", 3, column)
    assert error["excerpt"].splitlines()[2:] == [
        f" 3 | {line.expandtabs(1)}",
        "   | " + " " * (column - 1) + "^" * len("gaussian(0, -uniform(1, 2))"),
    ]
    assert done.stderr.startswith(f"error: {error['message']}\n{error['excerpt']}\n")


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("var grow = function(xs) { return flip(0) ? xs : grow({rest: xs}) };\ngrow(null)", None),
        (
            "var bits = function(xs) { return flip(0) ? xs : bits({first: flip(), rest: xs}) };\n"
            "Infer({method: 'enumerate'}, function() { return bits(null) })",
            2,
        ),
    ],
    ids=["in plain code", "in an engine"],
)
def test_running_out_of_memory(text, line, tmp_path):
    script = tmp_path / "model.js"
    script.write_text(compile_text(text, ".wppl"), encoding="utf-8")
    command = [node_executable(), "--max-old-space-size=320", script, "--json"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    error = json.loads(done.stdout)["error"]
    assert done.returncode == 1
    assert_no_stack(done.stderr)
    assert "memory" in error["message"]
    assert line is None or error["line"] in (1, line)
