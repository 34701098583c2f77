"""The standard streams of a program under `ppl2js run` and the Python API."""

import io
import json
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import ppl2js
from ppl2js.cli.echo import Echo
from ppl2js.running.chains import run_chains
from ppl2js.running.process import Connection, Job
from tests.support import TIMEOUT_SECONDS, compile_text

pytestmark = pytest.mark.skipif(os.name == "nt", reason="needs signals and a shell")
RUN = [sys.executable, "-m", "ppl2js", "run", "m.wppl"]
MIXED = """display('a'); fs.writeSync(1, 'b\\n'); child_process.execSync('echo c', {stdio: 'inherit'});
    process.stdout.write(Buffer.from([255])); process.chdir('/'); 5"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(program, *words, **settings):
    Path("m.wppl").write_text(program)
    command = [*RUN, "--require", "fs", "--require", "child_process", *words]
    done = subprocess.run(command, capture_output=True, timeout=TIMEOUT_SECONDS, **settings)
    return done.returncode, done.stdout, done.stderr


def test_every_way_of_writing_reaches_the_output_in_order():
    assert run(MIXED) == (0, b"a\nb\nc\n\xff\n5\n", b"")
    document = json.loads(run(MIXED, "--json")[1])
    result = ppl2js.compile("m.wppl", require=["fs", "child_process"]).run()
    assert (document["output"], document["value"]) == (result.output, result.value) == ("a\nb\nc\n\ufffd", 5)


def test_a_child_that_is_a_compiled_program_prints_its_own_result():
    Path("inner.js").write_text(compile_text("7", ".wppl"), encoding="utf-8")
    program = "JSON.parse(child_process.execFileSync(process.execPath, ['inner.js', '--json'])).value"
    assert run(program) == (0, b"7\n", b"")


def test_an_exit_status_keeps_the_output():
    program = "display('a'); console.error('b'); process.exit(3)"
    assert run(program) == (1, b"a\n", b"b\nerror: the program exited with status 3\n")


@pytest.mark.parametrize("chains", ["1", "3"])
def test_every_chain_reads_the_whole_input(chains):
    assert run("fs.readFileSync(0).length", "--chains", chains, input=b"x" * 300_000) == (0, b"300000\n", b"")


def test_input_travels_to_an_executor():
    job = Job(
        "input", compile_text("display('' + fs.readFileSync(0))", ".wppl", require=("fs",)), (), 1, None
    )
    heard = []
    with ThreadPoolExecutor(1) as executor:
        run_chains([job], [Connection(iter([b"a", b"b"]), heard.append)], executor, None)
    assert heard == [b"ab\n"]


def test_input_that_a_program_does_not_mention_is_left_alone_and_never_seems_empty():
    Path("lines").write_text("for the shell's loop")
    with open("lines", "rb", buffering=0) as lines:
        assert run("1", "--chains", "2", stdin=lines)[0] == 0
        assert lines.tell() == 0
        status, _, errors = run("fs.readFileSync(1 - 1).length", "--chains", "2", stdin=lines)
        assert (status, b"standard input was not copied" in errors) == (1, True)
        assert run("fs.readFileSync(1 - 1).length", "/dev/stdin", "--chains", "2", stdin=lines)[1] == b"20\n"


@pytest.mark.parametrize("command", [RUN, [*RUN, "--chains", "2"], [*RUN[:3], "webppl", "m.wppl"]])
def test_lines_appear_before_the_run_ends_and_ctrl_c_adds_nothing(command):
    Path("m.wppl").write_text(
        "var spin = function() { return spin() }; mapN(display, 999); console.error('e'); spin()"
    )
    expected = "".join(f"{n}\n" for n in range(999)).encode()
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert (process.stdout.read(len(expected)), process.stderr.readline()) == (expected, b"e\n")
        finally:
            process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=TIMEOUT_SECONDS) == (b"", b"")
    assert process.returncode in (130, -signal.SIGINT)


def test_a_closed_pipe_ends_an_endless_run_quietly():
    Path("m.wppl").write_text("var say = function() { display('y'); say() }; say()")
    with subprocess.Popen([*RUN, "--chains", "2"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"y\n"
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 0


@pytest.mark.parametrize(
    ("chunks", "during", "after"),
    [
        ([(1, "a\nb"), (0, "a\n"), (0, "b")], "a\nb", ""),
        ([(0, "a\nb\nc\n"), (1, "a\nx\nc\nd")], "a\nb\nc\nchain 2: x\nchain 2: c\n", "chain 2: d\n"),
        ([(1, "a\nx\n"), (0, "a\nb")], "a\nb\nchain 2: x\n", ""),
        ([(0, "a\n"), (1, "a\nmore\n")], "a\n", "chain 2: more\n"),
        ([(0, "a\nbc\n"), (1, "a\nb")], "a\nbc\n", "chain 2: b\n"),
        ([(0, "a\nb\n"), (1, "a\n")], "a\nb\n", ""),
    ],
)
def test_further_chains_are_shown_from_where_they_differ(chunks, during, after):
    stream = io.TextIOWrapper(io.BytesIO())
    echo = Echo(stream, 2, None)
    for chain, text in chunks:
        echo.take(chain, text.encode())
    assert stream.buffer.getvalue().decode() == during
    echo.finish()
    assert stream.buffer.getvalue().decode() == during + after
