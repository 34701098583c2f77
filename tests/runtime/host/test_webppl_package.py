"""`--target webppl`: the real WebPPL runs our model under its own `Infer`."""

import json
import math

import pytest

from ppl2js.cli import main
from tests.support import ROOT, run_node

WEBPPL = ROOT / "js_runtime" / "node_modules" / "webppl" / "webppl"
pytestmark = pytest.mark.skipif(not WEBPPL.exists(), reason="WebPPL comes with `make install`")
MODELS = {
    "coin.ppl": "mexpr let fair = assume (Bernoulli 0.5) in "
    "iter (lam flip. observe flip (Bernoulli (if fair then 0.5 else 0.9))) flips; fair",
    "coin.wppl": "var model = function() { var fair = flip(); "
    "map(function(x) { observe(Bernoulli({p: fair ? 0.5 : 0.9}), x) }, flips); return fair }",
}
SAMPLES = 2000
MAIN = f"""
var chance = function(options) {{ return Math.exp(Infer(options, model).score(true)) }};
JSON.stringify([chance({{method: 'enumerate'}}), chance({{method: 'rejection', samples: {SAMPLES}}})])
"""


@pytest.mark.parametrize("name", MODELS)
def test_webppl_runs_the_package(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).write_text(MODELS[name])
    (tmp_path / "main.wppl").write_text(MAIN)
    (tmp_path / "flips.json").write_text('{"flips": [true, true, false]}')
    assert main([name, "--data", "flips.json", "--target", "webppl", "-o", "My Package"]) == 0
    done = run_node(WEBPPL, ["main.wppl", "--require", "./My Package", "--random-seed", 1])
    assert done.returncode == 0, done.stdout + done.stderr

    exact = 0.5**3 / (0.5**3 + 0.9 * 0.9 * 0.1)
    enumerated, sampled = json.loads(done.stdout)
    assert enumerated == pytest.approx(exact, rel=1e-12)
    assert sampled == pytest.approx(exact, abs=4 * math.sqrt(exact * (1 - exact) / SAMPLES))


def test_a_failure_in_the_model_is_shown_at_its_line(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bad.wppl").write_text("var model = function() { factor(0);\nreturn [][poisson(3)].x }")
    (tmp_path / "main.wppl").write_text("Infer({method: 'SMC', particles: 2}, model)")
    assert main(["bad.wppl", "--target", "webppl", "-m", "SMC"]) == 0
    done = run_node(WEBPPL, ["main.wppl", "--require", "./bad"])
    assert done.returncode == 1
    assert done.stderr.startswith("error: cannot read the property `x` of `undefined`\n  --> bad.wppl:2:")


# Each counts the heads in two tosses, and favours two by 3 to 1: the mean is 4/3.
STATEFUL = {
    "ref.ppl": """mexpr let n = ref 0 in
        let toss = lam. if assume (Bernoulli 0.5) then modref n (addi (deref n) 1) else () in
        toss (); weight 0.; toss (); weight (if eqi (deref n) 2 then log 3. else 0.); deref n""",
    "mem.wppl": """var model = function() {
        var toss = mem(function(i) { return flip() }); toss(0); factor(0);
        factor(toss(0) && toss(1) ? Math.log(3) : 0); return toss(0) + toss(1) }""",
    "cell.wppl": """var model = function() {
        var total = function() { return a + b }; var a = flip(); factor(0); var b = flip();
        factor(total() === 2 ? Math.log(3) : 0); return total() }""",
    "store.wppl": """var model = function() {
        globalStore.n = 0; repeat(2, function() { globalStore.n += flip() });
        factor(globalStore.n === 2 ? Math.log(3) : 0); return globalStore.n }""",
}


@pytest.mark.parametrize("name", STATEFUL)
def test_state_survives_pauses(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).write_text(STATEFUL[name])
    (tmp_path / "main.wppl").write_text(
        "JSON.stringify(map(function(options) { return expectation(Infer(options, model)) },"
        f"[{{method: 'enumerate'}}, {{method: 'SMC', particles: {SAMPLES}}}]))"
    )
    assert main([name, "--target", "webppl", "-o", "package"]) == 0
    done = run_node(WEBPPL, ["main.wppl", "--require", "./package", "--random-seed", 1])
    assert done.returncode == 0, done.stdout + done.stderr
    enumerated, filtered = json.loads(done.stdout)
    assert enumerated == pytest.approx(4 / 3, rel=1e-12)
    # The variance is 5/9, and weighting and resampling less than treble it.
    assert filtered == pytest.approx(4 / 3, abs=4 * math.sqrt(3 * 5 / 9 / SAMPLES))
