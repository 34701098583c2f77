"""`--target browser`: the module itself, and the example page in a real browser."""

import json
import math
import re
import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from ppl2js.cli import main
from tests.support import BROWSER, ROOT, compile_text, run_json, run_node

MODEL = """\
display("start")
Infer({method: "forward", samples: 3}, function() { return _.random(1000) + gaussian(centre.x, 1) })
"""
DRIVER = """\
import { run } from "./model.mjs";
const random = Math.random;
const results = [run({ seed: 1 }), run({ seed: 1 }), run({ seed: 1, data: { centre: { x: 10 } } })];
try {
  run({ data: { centre: null } });
} catch (error) {
  console.log(JSON.stringify({ results, failure: error.failure, restored: random === Math.random }));
}
"""


def test_the_module_gives_what_node_gives(tmp_path):
    data = {"centre": {"x": 0}}
    module = compile_text(MODEL, ".wppl", target="browser", data=data)
    assert not re.search(r"""(?<![.\w])(import\b(?!\.meta)|require\(["'])""", module)
    (tmp_path / "model.mjs").write_text(module, encoding="utf-8")
    (tmp_path / "driver.mjs").write_text(DRIVER)
    seen = json.loads(run_node(tmp_path / "driver.mjs").stdout)

    first, again, moved = seen["results"]
    assert first == again
    assert first["output"] == "start\n"
    assert first["posteriors"] == run_json(MODEL, ".wppl", data=data)["posteriors"]
    samples = first["posteriors"][0]["samples"]
    assert moved["posteriors"][0]["samples"] == pytest.approx([sample + 10 for sample in samples])
    assert (seen["failure"]["file"], seen["failure"]["line"]) == ("model.wppl", 2)
    assert seen["restored"]


@pytest.mark.skipif(BROWSER is None, reason="no browser: install chromium, or set PPL2JS_BROWSER")
def test_the_example_page_shows_the_posterior(tmp_path):
    from scipy import special, stats

    site = shutil.copytree(ROOT / "examples" / "browser", tmp_path / "site")
    options = ["--data", str(site / "flips.json"), "--target", "browser", "--seed", "1"]
    assert main([str(site / "model.ppl"), *options]) == 0
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=site)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/"
        visit = run_node(Path(__file__).with_name("visit_page.cjs"), [BROWSER, url, tmp_path / "page.png"])
        server.shutdown()
    assert visit.returncode == 0, visit.stderr

    for shown, flips in zip(json.loads(visit.stdout), ["HHTH", "HHTHTTT"], strict=True):
        assert (shown["error"], shown["flips"]) == ("", flips)
        heads, tails = flips.count("H"), flips.count("T")
        exact = stats.beta(2 + heads, 2 + tails)
        z, second_moment = (special.beta(2 + k * heads, 2 + k * tails) / special.beta(2, 2) for k in (1, 2))
        # Four standard errors at the effective size of the page's 100,000 weighted samples, and rounding.
        error = 4 / math.sqrt(100_000 * z**2 / second_moment)
        assert float(shown["mean"]) == pytest.approx(exact.mean(), abs=exact.std() * error + 0.0005)
        assert float(shown["logZ"]) == pytest.approx(math.log(z), abs=error + 0.0005)
        bars = shown["bars"]
        for count in range(len(bars)):
            assert sum(bars[:count]) / sum(bars) == pytest.approx(exact.cdf(count / len(bars)), abs=error / 2)
