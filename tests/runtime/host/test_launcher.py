"""A compiled file as a process: where it runs, what it takes and how it writes."""

import json
import os
import select
import subprocess

import pytest

from ppl2js.running.node import node_executable, packaged_node
from tests.support import compile_text, run_json, run_node, run_source

OLDEST_NODE = packaged_node("nodejs")
COIN = "mexpr let p = assume (Beta 2.0 2.0) in observe true (Bernoulli p); p"
LINES = "var say = function(n) { if (n !== 0) { display(n); say(n - 1) } }; say(Number(process.argv[3]))"
PROGRAMS = {
    ".ppl": "mexpr recursive let depth = lam n. if eqi n 0 then 0 else addi 1 (depth (subi n 1)) in "
    "if assume (Bernoulli 1.0) then depth 1000000 else 0",
    ".wppl": "var depth = function(n) { return n === 0 ? 0 : 1 + depth(n - 1) };"
    "Infer({method: 'enumerate'}, function() { return _.sum([flip(1) ? depth(1000000) : 0]) })",
}


def saved(folder, text, suffix, **options):
    script = folder / "out.js"
    script.write_text(compile_text(text, suffix, **options), encoding="utf-8")
    return script


@pytest.mark.parametrize("suffix", PROGRAMS)
@pytest.mark.parametrize("age", ["current", "oldest"])
def test_it_runs_with_a_deep_stack_in_any_folder(suffix, age, tmp_path):
    if age == "oldest" and OLDEST_NODE is None:
        pytest.skip("Node 18.4 comes with the `dev` extra")
    compiled = compile_text(PROGRAMS[suffix], suffix, samples=1)
    for kind in ("commonjs", "module"):
        folder = tmp_path / f"{kind} #1 100% é"
        folder.mkdir()
        (folder / "package.json").write_text(json.dumps({"type": kind}))
        (folder / "out.js").write_text(compiled, encoding="utf-8")
        done = run_node(folder / "out.js", ["--json"], node=OLDEST_NODE if age == "oldest" else None)
        assert (done.returncode, done.stderr) == (0, "")
        assert json.loads(done.stdout)["posteriors"][0]["samples"] == [1000000]


def test_the_program_comes_first():
    lines = compile_text(COIN, ".ppl").splitlines()
    assert lines.index("function program(runtime) {") < 5


def test_seeds(tmp_path):
    def run(script, *args):
        return json.loads(run_node(script, [3, "--json", *args]).stdout)

    script = saved(tmp_path, COIN, ".ppl")
    first, second = run(script), run(script)
    assert first["posteriors"] != second["posteriors"]
    assert run(script, f"--random-seed={first['seed']}") == first
    script = saved(tmp_path, COIN, ".ppl", seed=first["seed"])
    assert run(script) == first
    assert run(script, "--seed", second["seed"]) == second


def test_mistakes_on_its_command_line(tmp_path):
    script = saved(tmp_path, COIN, ".ppl")
    assert run_node(script, ["--help"]).stdout.startswith("usage: node out.js [N")
    for args, complaint in [
        (["--sed", 1], "did you mean `--seed`?"),
        (["--seed"], "`--seed` needs a value"),
        (["--seed", "1.5"], "not `1.5`"),
        (["--seed", 2**53], "from 0 to 2^53 - 1"),
        (["--data", tmp_path / "none.json"], "there is no file"),
        (["lots"], "lots"),
    ]:
        done = run_node(script, args)
        assert (done.returncode, done.stdout, done.stderr[:7]) == (1, "", "error: ")
        assert complaint in done.stderr


def test_a_webppl_program_sees_its_own_arguments():
    args = ["SMC", "--random-seed", 2, "--help", "--", "--seed", "7"]
    document = run_json("[process.argv.slice(2), argv.seed]", ".wppl", args)
    assert document["value"] == [["model.wppl", "SMC", "--help", "--", "--seed", "7"], 7]
    assert document["seed"] == 2


def test_the_document():
    program = """display('a'); process.stdout.write('b'); console.log('c');
        [1 / 0, -1 / 0, 0 / 0, undefined, function() {}, null, {$: 1, $x: {y: []}}]"""
    tags = [{"$": name} for name in ("Infinity", "-Infinity", "NaN", "undefined", "function")]
    assert run_json(program, ".wppl", seed=9) == {
        "format": "ppl2js-result",
        "version": 1,
        "language": "webppl",
        "model": "model.wppl",
        "seed": 9,
        "output": "a\nbc\n",
        "warnings": [],
        "posteriors": [],
        "value": [*tags, None, {"$$": 1, "$$x": {"y": []}}],
    }


def test_the_document_holds_the_printed_posterior():
    log_z, *lines = run_source(COIN, ".ppl", [10_000]).stdout.splitlines()
    (posterior,) = run_json(COIN, ".ppl", [10_000])["posteriors"]
    assert (posterior["method"], posterior["kind"]) == ("is-lw", "weighted")
    assert posterior["log_z"] == pytest.approx(float(log_z), rel=1e-11)
    for column, key in enumerate(["samples", "log_weights"]):
        assert posterior[key] == pytest.approx([float(line.split()[column]) for line in lines], rel=1e-11)


def test_a_program_may_exit():
    done = run_source("display('bye'); process.exit(3); display('never')", ".wppl")
    assert (done.returncode, done.stdout, done.stderr) == (3, "bye\n", "")
    document = run_json('mexpr print "bye"; exit 0; print "never"; 1', ".ppl")
    assert (document["output"], "error" in document) == ("bye", False)


def test_a_closed_pipe_ends_an_endless_run_quietly(tmp_path):
    command = [node_executable(), saved(tmp_path, LINES, ".wppl"), "-1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"-1\n"
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 0


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs Linux's /dev/full")
def test_a_full_disk_is_an_error(tmp_path):
    with open("/dev/full", "w") as full:
        command = [node_executable(), saved(tmp_path, COIN, ".ppl")]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr) == (1, "error: cannot write the output: the disk is full\n")


def test_a_full_non_blocking_pipe_loses_nothing(tmp_path):
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    command = [node_executable(), saved(tmp_path, LINES, ".wppl"), "100000"]
    with subprocess.Popen(command, stdout=writer) as process, open(reader, "rb") as pipe:
        while process.poll() is None and select.select([], [writer], [], 0)[1]:
            select.select([], [], [], 0.01)
        os.close(writer)
        assert [int(word) for word in pipe.read().split()[:100000]] == list(range(100000, 0, -1))
    assert process.returncode == 0


def test_progress_is_reported_only_when_asked_for(tmp_path, monkeypatch):
    script = saved(tmp_path, COIN, ".ppl", print_samples=False, samples=200_000)
    assert run_node(script).stderr == ""
    monkeypatch.setenv("PPL2JS_PROGRESS", "1")
    fractions = [float(line.removeprefix("progress ")) for line in run_node(script).stderr.splitlines()]
    assert fractions == sorted(fractions)
    assert 0 <= fractions[0] <= fractions[-1] <= 1
