"""A `--target webppl` package gives the right answers under the real WebPPL's own `Infer`."""

import json
import math
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from scipy import stats

from benchmarks.models import EXAMPLES
from benchmarks.workbench import Workbench, output_of

# Sprinkler or rain? It has a helper that never suspends, one that does, and a hard condition.
LAWN = """
var chanceWet = function(rain, sprinkler) { return 1 - (rain ? 0.1 : 1) * (sprinkler ? 0.2 : 1) * 0.95; };
var sometimes = function(p) { return flip(p); };
var model = function() {
  var rain = sometimes(0.3);
  var sprinkler = sometimes(rain ? 0.4 : 0.5);
  factor(Math.log(chanceWet(rain, sprinkler)));
  condition(rain || sprinkler);
  return rain ? 1 : 0;
};
"""
_RAIN, _DRY = 0.3 * (0.4 * 0.981 + 0.6 * 0.905), 0.7 * 0.5 * 0.81

REPEATS = 10
OPTIONS = {
    "enumerate": "{method: 'enumerate'}",
    "SMC": "{method: 'SMC', particles: 300}",
    "MCMC": "{method: 'MCMC', samples: 1000, burn: 100}",
}


def hosted(folder: Path, source: Path, methods: list[str], *flags: str) -> dict[str, Any]:
    """For each method, the posterior means and the estimates of Z from repeated runs in one process."""
    bench = Workbench(folder)
    package = bench.compile(source, "--target", "webppl", *flags)
    fields = ", ".join(f"{method}: runs({OPTIONS[method]})" for method in methods)
    main = f"""
    var runs = function(options) {{
      return repeat({REPEATS}, function() {{
        var posterior = Infer(options, model);
        return [expectation(posterior), Math.exp(posterior.normalizationConstant)];
      }});
    }};
    JSON.stringify({{{fields}}});
    """
    printed = json.loads(output_of(bench.webppl(bench.write("main.wppl", main), "--require", package)))
    return {method: np.array(runs, dtype=float).T for method, runs in printed.items()}


def assert_estimates(estimates: Any, truth: float) -> None:
    assert stats.sem(estimates) < 0.05 * truth
    assert math.isclose(
        estimates.mean(), truth, abs_tol=stats.t.isf(1e-4, REPEATS - 1) * stats.sem(estimates)
    )


@pytest.mark.parametrize("mode", ["partial", "full"])
def test_a_webppl_model_under_enumeration_smc_and_mcmc(tmp_path: Path, mode: str) -> None:
    source = tmp_path / "lawn.wppl"
    source.write_text(LAWN, encoding="utf-8")
    found = hosted(tmp_path, source, [*OPTIONS], "--cps", mode)
    assert found["enumerate"][0] == pytest.approx(_RAIN / (_RAIN + _DRY), rel=1e-12)
    assert_estimates(found["SMC"][0], _RAIN / (_RAIN + _DRY))
    assert_estimates(found["SMC"][1], _RAIN + _DRY)
    assert_estimates(found["MCMC"][0], _RAIN / (_RAIN + _DRY))


@pytest.mark.parametrize(
    ("name", "flags", "methods"), [("coin.ppl", (), ["SMC", "MCMC"]), ("coin.wppl", ("-m", "SMC"), ["SMC"])]
)
def test_the_coin(tmp_path: Path, name: str, flags: tuple[str, ...], methods: list[str]) -> None:
    found = hosted(tmp_path, EXAMPLES / name, methods, *flags)
    for means, _ in found.values():
        assert_estimates(means, 5 / 8)
    assert_estimates(found["SMC"][1], 2 / 35)


def test_thousands_of_particles_do_not_fill_webppls_stack(tmp_path: Path) -> None:
    bench = Workbench(tmp_path)
    package = bench.compile(bench.write("lawn.wppl", LAWN), "--target", "webppl", "-m", "SMC")
    main = bench.write("main.wppl", "Infer({method: 'SMC', particles: 5000}, model).samples.length")
    assert output_of(bench.webppl(main, "--require", package)).strip() == "5000"


def test_categorical_keeps_a_label_by_value_and_a_number_by_its_place(tmp_path):
    source = tmp_path / "reports.wppl"
    source.write_text("""
    var model = function() {
      var sick = flip(0.3);
      condition(categorical([0.5, 0.2, 0.3], [sick, !sick, sick]));
      var level = sick ? 0.5 : 0.25;
      condition(categorical([0.5, 0.5], [level, 1.5]) === level);
      return sick ? 1 : 0;
    };""")
    found = hosted(tmp_path, source, ["enumerate", "MCMC"])
    assert found["enumerate"][0] == pytest.approx(12 / 19)
    assert_estimates(found["MCMC"][0], 12 / 19)
