"""Below the limits a program compiles and runs. Past one, it is refused quickly."""

import json
import resource
import subprocess
import sys
from itertools import islice

import pytest

from ppl2js.base.deep_stack import on_deep_stack
from ppl2js.base.errors import CompileError
from ppl2js.base.files import read_source
from ppl2js.base.limits import MAX_INCLUDES, MAX_NESTING, MAX_SOURCE_BYTES
from ppl2js.running.node import packaged_node
from tests.frontend import fuzzer
from tests.support import compile_text, run_node, run_source

DEPTH = MAX_NESTING - 5


def compile_with_a_gigabyte(path):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
        resource.setrlimit(resource.RLIMIT_CPU, (60, 60))

    command = [sys.executable, "-m", "ppl2js", path]
    return subprocess.run(command, preexec_fn=cap, capture_output=True, text=True)


def result(text, suffix, folder):
    """The program's value on the oldest Node, whose parser recurses the most."""
    script = folder / "model.js"
    script.write_text(compile_text(text, suffix, samples=1), encoding="utf-8")
    document = json.loads(run_node(script, ["--json"], node=packaged_node("nodejs")).stdout)
    return document["posteriors"][0]["samples"][0] if suffix == ".ppl" else document["value"]


@pytest.mark.parametrize(("name", "start", "brackets"), [("a.ppl", "mexpr ", "()"), ("a.wppl", "", "[]")])
def test_200000_nested_brackets_are_refused_within_a_gigabyte(name, start, brackets, tmp_path):
    path = tmp_path / name
    path.write_text(start + brackets[0] * 200_000 + "1" + brackets[1] * 200_000)
    done = compile_with_a_gigabyte(path)
    assert done.returncode == 1
    assert str(MAX_NESTING) in done.stderr.replace(",", "").splitlines()[0]
    assert len(done.stderr) < 1000

    path.write_text(start + "(" * DEPTH + "1" + ")" * DEPTH)
    assert compile_with_a_gigabyte(path).returncode == 0


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        (".ppl", "mexpr let x = assume (Binomial 1 1.0) in " + "addi x (" * DEPTH + "0" + ")" * DEPTH),
        (".wppl", "var x = binomial(1, 1); " + "x + (" * DEPTH + "0" + ")" * DEPTH),
        (
            ".ppl",
            f"mexpr let x = assume (Binomial {DEPTH} 1.0) in "
            + "".join(f"if eqi x {i} then {i} else " for i in range(DEPTH + 1))
            + "0",
        ),
        (
            ".wppl",
            f"var x = binomial(1, {DEPTH}); "
            + "".join(f"x === {i} ? {i} : " for i in range(DEPTH + 1))
            + "0",
        ),
    ],
    ids=["coreppl operands", "webppl operands", "coreppl branches", "webppl branches"],
)
def test_deep_nesting_runs(suffix, text, tmp_path):
    assert result(text, suffix, tmp_path) == DEPTH


def test_deeply_nested_functions_run_and_fail_at_their_line():
    nested = "function() { return " * 2000 + "1" + "}" * 2000
    done = run_source(f"var f = {nested};\ndisplay(typeof f + '`${{x}}\\\\');\nf.a.b", ".wppl")
    assert done.stdout == "function`${x}\\\n"
    assert "--> model.wppl:3:" in done.stderr


def test_an_oversized_file_is_refused(tmp_path):
    path = tmp_path / "big.ppl"
    with path.open("wb") as file:
        file.truncate(MAX_SOURCE_BYTES + 1)
    with pytest.raises(CompileError, match="larger than the limit of 64 MB"):
        read_source(path)


def test_the_limit_on_includes(tmp_path):
    for i in range(MAX_INCLUDES + 1):
        (tmp_path / f"{i}.mc").write_text(f'include "{i + 1}.mc"\n')
    (tmp_path / f"{MAX_INCLUDES + 1}.mc").write_text("let x = 1\n")
    done = compile_with_a_gigabyte(tmp_path / "0.mc")
    assert done.returncode == 1
    assert str(MAX_INCLUDES) in done.stderr.replace(",", "").splitlines()[0]


def test_the_deep_stack_holds_recursion_through_built_ins():
    def depth(n):
        return sum(depth(n - 1) for _ in range(1)) + 1 if n else 0

    limit = sys.getrecursionlimit()
    assert on_deep_stack(lambda: depth(50_000)) == 50_000
    with pytest.raises(CompileError, match="nested too deeply"):
        on_deep_stack(lambda: depth(-1))
    assert sys.getrecursionlimit() == limit


def test_mutated_examples_compile_or_are_refused():
    assert all(map(fuzzer.compiles, fuzzer.examples()))
    assert {fuzzer.compiles(case) for case in islice(fuzzer.mutants(seed=1), 150)} == {True, False}
