"""`--target webppl`: the real WebPPL runs our model under its own `Infer`."""

import json
import math

import pytest

from ppl2js.cli import main
from tests.support import ROOT, run_node

WEBPPL = ROOT / "js_runtime" / "node_modules" / "webppl" / "webppl"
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


@pytest.mark.skipif(not WEBPPL.exists(), reason="WebPPL comes with `make install`")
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
