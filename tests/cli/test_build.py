"""The `ppl2js` command."""

import json
import subprocess
import sys
import textwrap
from dataclasses import fields
from pathlib import Path

import pytest

from ppl2js import pipeline
from ppl2js.base.options import Options
from ppl2js.cli import main
from ppl2js.cli.options import Parser, add_compile_options, options_from
from tests.support import run_node

COIN = "mexpr\nlet p = assume (Beta 2.0 2.0) in\nobserve true (Bernoulli p);\np\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("coin.ppl").write_text(COIN)
    Path("sum.wppl").write_text("1 + 2")
    Path("broken.ppl").write_text("mexpr let x = in")
    Path("notes.txt").write_text(COIN)


def parse(line):
    parser = Parser()
    add_compile_options(parser)
    return options_from(parser.parse_args(line.split()))


def test_no_flags_give_the_default_options():
    assert parse("") == Options()


def test_every_option_has_a_flag():
    Path("d.json").write_text('{"n": 3}')
    chosen = parse(
        "-m smc-bpf --cps full --target browser --data d.json --random-seed 4 --max-tries 5 -p 6 --align"
        " --resample align --no-early-stop --mcmc-lw-gprob 0.5 --pmcmcParticles 7 --kernel --drift 0.25"
        " --no-print-samples --print-accept-rate --test --require fs --require os --no-reuse"
        " --prune --dynamic-delay --static-delay"
        " --resample-frac 0.5 --subsample -n 2 --dppl-typecheck --extract-simplification peval"
    )
    unchanged = [f.name for f in fields(Options) if getattr(chosen, f.name) == getattr(Options(), f.name)]
    assert unchanged == ["optimise", "stands_in"]
    assert (chosen.data, chosen.seed, chosen.require) == ({"n": 3}, 4, ("fs", "os"))
    assert (chosen.drift, chosen.drift_scale, chosen.early_stop) == (True, 0.25, False)


def test_the_output_is_named_after_the_model(capsys):
    assert main(["coin.ppl", "-p", "3", "--seed", "5"]) == main(["sum.wppl", "-o", "new folder/out.js"]) == 0
    assert capsys.readouterr() == ("", "")
    assert len(json.loads(run_node(Path("coin.js"), ["--json"]).stdout)["posteriors"][0]["samples"]) == 3
    assert run_node(Path("new folder/out.js")).stdout == "3\n"


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("coin.ppl --sede 1", "did you mean `--seed`?"),
        ("coin.ppl --particels=10", "did you mean `--particles`?"),
        ("coin.ppl -m smc-bfp", "did you mean `smc-bpf`?"),
        ("coin.ppl -m SMC", "is-lw, smc-bpf"),
        ("sum.wppl -m enumarate", "did you mean `enumerate`?"),
        ("coin.ppl --cps partail", "did you mean `partial`?"),
        ("coin.ppl --dump nonsense", "there is no pass `nonsense`"),
        ("coin.ppl -p many", "`-p` takes a whole number, not `many`"),
        ("coin.ppl -p 0", "the number of samples must be a whole number from 1"),
        ("coin.ppl --seed -1", "the seed must be"),
        ("coin.ppl --mcmc-lw-gprob nan", "from 0 to 1"),
        ("coin.ppl --data", "`--data` needs a value"),
        ("coin.ppl --data none.json", "there is no file `none.json`"),
        ("coin.ppl --require fs", "is for WebPPL"),
        ("coin.ppl -o coin.ppl", "would replace `coin.ppl`"),
        ("coin.ppl -o .", "it is a folder"),
        ("coin.ppl -o sum.wppl/out.js", "cannot write"),
        ("coin.ppl sum.wppl", "sum.wppl"),
        ("sum.wppl -p 10", "`-p` is for CorePPL"),
        ("cion.ppl", "did you mean `coin.ppl`?"),
        ("notes.txt", "cannot tell the language"),
        ("explian coin.ppl", "did you mean `explain`?"),
        ("explain", "MODEL"),
        ("--align", "name a model"),
        ("broken.ppl -o coin.js", "broken.ppl:1:15"),
    ],
)
def test_a_mistake_is_explained_and_leaves_the_earlier_output(line, complaint, capsys):
    Path("coin.js").write_text("earlier")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert main(line.split()) == 1
    out, err = capsys.readouterr()
    assert (out, err[:7]) == ("", "error: ")
    assert complaint in err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize("name", pipeline.PASSES)
def test_each_pass_can_be_dumped(name, capsys):
    assert main(["coin.ppl", "--dump", name]) == 0
    assert "Beta" in capsys.readouterr().out
    assert not Path("coin.js").exists()


def test_explain_shows_the_source(capsys):
    assert main(["explain", "coin.ppl", "-m", "smc-bpf"]) == 0
    assert "observe true" in capsys.readouterr().out


def test_the_model_in_the_help_works(capsys):
    assert main([]) == 0
    model = capsys.readouterr().out.split("coin.ppl:\n")[1].split("\n\n")[0]
    Path("coin.ppl").write_text(textwrap.dedent(model))
    assert main(["coin.ppl", "-m", "mcmc-lightweight"]) == 0
    assert len(run_node(Path("coin.js"), [1000, "--seed", 1]).stdout.splitlines()) == 1000


@pytest.mark.parametrize(("model", "other"), [("coin.ppl", "esprima"), ("sum.wppl", "lark")])
def test_compiling_imports_only_what_it_needs(model, other):
    command = [sys.executable, "-X", "importtime", "-m", "ppl2js", model]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "ppl2js.compiler" in imported
    assert imported.isdisjoint({"numpy", "scipy", "matplotlib", "ppl2js.running", "ppl2js.samples", other})


def test_a_closed_pipe_ends_the_compiler_quietly():
    command = [sys.executable, "-m", "ppl2js", "sum.wppl", "-o", "-"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 0


def test_a_package_never_replaces_another(capsys):
    Path("package.json").write_text('{"name": "mine"}')
    assert main(["coin.ppl", "--target", "webppl", "-o", "."]) == 1
    assert "holds another package" in capsys.readouterr().err
    assert Path("package.json").read_text() == '{"name": "mine"}'
    assert main(["coin.ppl", "--target", "webppl"]) == main(["coin.ppl", "--target", "webppl"]) == 0
    assert json.loads(Path("coin/package.json").read_text())["webppl"] == {"headers": ["header.js"]}
