"""What the passes leave of a program, and how the JavaScript reads."""

from pathlib import Path

import pytest

from ppl2js import pipeline
from ppl2js.base.deep_stack import on_deep_stack
from ppl2js.base.files import read_source
from ppl2js.base.graphs import components
from ppl2js.base.options import Options
from ppl2js.base.source import Source
from ppl2js.cli.explanation import explain
from ppl2js.compiler import dump, lower
from ppl2js.data import read_data
from ppl2js.ir.checker import check
from tests.support import ROOT, compile_text, run_json, run_source

SNAPSHOTS = Path(__file__).with_name("snapshots")
DATA = {"crbd": "phylogeny.json", "clads": "phylogeny.json", "lda": "corpus.json", "vbd": "outbreak.json"}
COIN = """\
let tosses = [true, true, false, true]
mexpr
let bias = assume (Beta 2. 2.) in
recursive let observeAll = lam tosses.
  if null tosses then () else
    observe (head tosses) (Bernoulli bias);
    resample;
    observeAll (tail tosses)
in
observeAll tosses;
bias
"""


def program_text(text, suffix, **options):
    output = compile_text(text, suffix, **options)
    start = output.index("function program(")
    return output[start : output.index("\n}\n", start) + 3]


def test_the_coin_reads_as_it_did():
    source = "".join(f"// {line}\n" for line in COIN.splitlines())
    shown = f"{source}\n{program_text(COIN, 'ppl', method='smc-bpf')}"
    assert shown == (SNAPSHOTS / "coin.js").read_text(encoding="utf-8")


def test_the_explanation_of_the_coin():
    shown = explain(Source("coin.ppl", COIN), Options(method="smc-bpf"))
    assert shown == (SNAPSHOTS / "coin.txt").read_text(encoding="utf-8")


@pytest.mark.parametrize("cps", ["partial", "full"])
@pytest.mark.parametrize("name", ["crbd.ppl", "lda.ppl", "clads.wppl", "vbd.wppl"])
def test_every_pass_leaves_a_valid_program(name, cps):
    stem = name.partition(".")[0]
    options = Options(cps=cps, data=read_data(ROOT / "examples/data" / DATA[stem]))

    def run_checked():
        compilation = pipeline.Compilation(lower(read_source(ROOT / "examples" / name), options), options)
        for step in pipeline.PASSES:
            compilation.apply(step)
            check(compilation.program, anf=step != "core")
        return compilation.program

    assert on_deep_stack(run_checked).body.statements


@pytest.mark.parametrize("step", pipeline.PASSES)
def test_every_pass_can_be_dumped(step):
    assert "observeAll" in dump(Source("coin.ppl", COIN), Options(method="smc-bpf"), step)


def test_a_library_loop_that_cannot_suspend_is_a_plain_loop():
    text = program_text("mexpr map (lam x. addf x (assume (Gaussian 0. 1.))) [1., 2.]", "ppl")
    assert "for (;;)" in text
    assert "link" not in text
    assert "new Gaussian" not in text


def test_constant_work_leaves_the_model():
    text = "mexpr let total = foldl addi 0 (create 10 identity) in addi total (assume (Poisson 1.))"
    model = program_text(text, "ppl").partition("function model(")[2].partition("\n  }")[0]
    assert model.splitlines()[-1].strip() == "return k.resume(total + drawPoisson(1));"


def test_a_lifted_function_sees_a_constant_that_is_defined_after_it():
    text = """var three = 3;
    var drawn = function(x) { return flip(1) ? x : 0; };
    expectation(Infer({method: 'MCMC'}, function() { return drawn(1) + drawn(three); }))"""
    assert run_json(text, "wppl", optimise=False)["value"] == 4


def test_a_block_with_many_live_draws_compiles_to_linear_size_and_the_right_sum():
    def program(count):
        draws = "".join(f"var x{i} = sample(Delta({{v: {i}}}));" for i in range(count))
        total = f"return sum([{', '.join(f'x{i}' for i in range(count))}]);"
        return f"Infer({{method: 'enumerate'}}, function() {{ {draws} {total} }}).support()"

    assert len(program_text(program(800), "wppl")) < 5 * len(program_text(program(200), "wppl"))
    assert run_json(program(200), "wppl")["value"] == [199 * 100]


def test_a_draw_under_native_code_is_refused_by_enumeration_and_replayed_by_mcmc():
    model = (
        "function() { var xs = _.times(2, function() { return flip(); }); condition(xs[0] || xs[1]); xs[0] }"
    )
    refused = run_source(f"Infer({{method: 'enumerate'}}, {model})", "wppl")
    assert refused.returncode == 1
    assert "JavaScript code called the function" in refused.stderr
    assert "model.wppl:1:" in refused.stderr
    mean = run_json(f"expectation(Infer({{method: 'MCMC', samples: 4000, lag: 20}}, {model}))", "wppl")[
        "value"
    ]
    assert mean == pytest.approx(2 / 3, abs=4.5 * (2 / 9 / 4000) ** 0.5)


def test_components_come_after_those_that_they_need():
    graph = {"a": "b", "b": "ce", "c": "bd", "d": "", "e": "dx"}
    assert components(graph) == [["d"], ["e"], ["b", "c"], ["a"]]


def test_interned_frames_tell_the_zeros_apart():
    model = "var zero = flip() ? 0 : -0; factor(0); return 1 / zero > 0;"
    text = f"expectation(Infer({{method: 'SMC', particles: 2000}}, function() {{ {model} }}))"
    assert "frameSite" in program_text(text, "wppl")
    assert run_source(text, "wppl").stdout == run_source(text, "wppl", optimise=False).stdout
    assert float(run_source(text, "wppl").stdout) == pytest.approx(0.5, abs=4 * 0.5 / 2000**0.5)


@pytest.mark.parametrize(("method", "interns"), [("smc-bpf", True), ("mcmc-lightweight", False)])
def test_only_a_filter_interns_its_frames(method, interns):
    assert ("frameSite" in program_text(COIN, "ppl", method=method)) == interns


def test_a_frame_that_holds_a_fresh_draw_is_not_interned():
    text = "Infer({method: 'SMC', particles: 9}, function() { var x = gaussian(0, 1); factor(x); return x; })"
    assert "frameSite" not in program_text(text, "wppl")


@pytest.mark.parametrize("method", ["smc-bpf", "smc-apf"])
@pytest.mark.parametrize("name", ["crbd", "clads", "vbd"])
def test_interning_changes_no_sample(name, method, monkeypatch):
    text = (ROOT / "examples" / f"{name}.ppl").read_text(encoding="utf-8")
    options = {"method": method, "data": read_data(ROOT / "examples/data" / DATA[name])}
    interned = run_json(text, "ppl", [300], **options)["posteriors"]
    monkeypatch.setattr(pipeline, "intern_frames", lambda *_: None)
    assert "frameSite" not in program_text(text, "ppl", **options)
    assert run_json(text, "ppl", [300], **options)["posteriors"] == interned
    assert len(interned[0]["samples"]) == 300
