"""`ppl2js run`, as the shell sees it."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import ppl2js
from ppl2js.cli import main

COIN = str(Path(__file__).resolve().parents[2] / "examples" / "coin.ppl")
ENDLESS = "Infer({method: 'MCMC', samples: 10, lag: 1e11}, function() { return gaussian(0, 1); })"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(*argv, **files):
        for suffix, content in files.items():
            Path(f"m.{suffix}").write_text(content, encoding="utf-8")
        return main(["run", *argv]), *capsys.readouterr()

    return run


def test_the_summary_shows_the_figures_of_the_saved_result(run):
    argv = [COIN, "--samples", "2000", "--chains", "2", "--seed", "1"]
    status, page, errors = run(*argv, "--plot", "coin.png")
    assert (status, errors) == (0, "")
    assert "4,000 samples from 2 chains" in page
    assert "\x1b" not in page
    assert Path("coin.png").read_bytes().startswith(b"\x89PNG")
    Path("r.json").write_text(run(*argv, "--json")[1])
    posterior = ppl2js.load("r.json")
    assert f"log Z  {posterior.log_z:.3f}  (sd" in page
    assert re.search(rf"^value +{posterior.mean():.3f} +{posterior.sd():.3f} ", page, re.MULTILINE)


def test_a_spreadsheets_csv_and_arguments_reach_the_program(run):
    program = "display(argv.word); Infer({method: 'enumerate'}, function() { return categorical(ps, vs); })"
    table = "Weather;\nvs;ps\nrain;0,25\nsun;0,75\n"
    status, page, _ = run("m.wppl", "--data", "m.csv", "--", "--word", "hello", wppl=program, csv=table)
    assert status == 0
    assert page.startswith("hello\n")
    assert re.search(r"sun +0.7500 .*\n +rain +0.2500", page)


def test_a_program_without_a_posterior_shows_its_output_and_value(run):
    assert run("m.wppl", "--chains", "2", wppl="display('a'); [1, 2]") == (0, "a\n[1, 2]\n", "")


def test_a_failure_keeps_the_output_so_far_and_is_a_document_under_json(run):
    status, page, errors = run("m.wppl", wppl="display('a');\nerror('stop')")
    assert (status, page) == (1, "a\n")
    assert errors.startswith("error: stop")
    status, page, _ = run("m.wppl", "--json")
    assert (status, json.loads(page)["error"]["line"]) == (1, 2)


def test_warnings_go_to_stderr_once(run):
    model = "mexpr let x = assume (Gaussian 0.0 1.0) in observe 9.0 (Gaussian x 0.1); x"
    status, page, errors = run("m.ppl", "--seed", "1", ppl=model)
    assert (status, "warning" in page, errors.count("warning: the weights collapsed")) == (0, False, 1)
    status, page, errors = run("m.ppl", "--chains", "2", ppl="mexpr weight (negf inf); 1")
    assert (status, "log Z  -inf" in page, errors.count("warning:")) == (0, True, 1)


@pytest.mark.parametrize(
    ("argv", "message"),
    [
        (["m.wppl", "--plot", "m.txt"], "what kind of image"),
        (["m.wppl", "--samples", "10"], "is for CorePPL programs"),
        (["m.wppl", "--chains", "0"], "at least 1"),
        (["m.wppl", "--target", "browser"], "cannot be run here"),
    ],
)
def test_a_mistake_is_refused_before_the_run(run, argv, message):
    status, page, errors = run(*argv, wppl=ENDLESS)
    assert (status, page) == (1, "")
    assert message in errors


@pytest.mark.skipif(os.name == "nt", reason="needs signals and a pseudo-terminal")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_terminal_shows_progress_and_an_interrupt_leaves_no_child(tmp_path, stop):
    psutil = pytest.importorskip("psutil")
    (tmp_path / "m.wppl").write_text(ENDLESS)
    screen, terminal = os.openpty()
    process = subprocess.Popen(
        [sys.executable, "-m", "ppl2js", "run", tmp_path / "m.wppl", "--chains", "2"],
        stderr=terminal,
        env={**os.environ, "TERM": "xterm"},
        # A shell ignores Ctrl-C on behalf of what it starts in the background, which may be these tests.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(terminal)
    children = []
    try:
        shown = b""
        while not re.search(rb"\d:\d\d", shown):
            shown += os.read(screen, 1000)
        while not (children := psutil.Process(process.pid).children()):
            time.sleep(0.05)
        process.send_signal(stop)
        assert process.wait(timeout=60) == 128 + stop
        assert not any(child.is_running() for child in children)
    finally:
        os.close(screen)
        process.kill()
        for child in filter(psutil.Process.is_running, children):
            child.kill()
