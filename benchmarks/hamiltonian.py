"""NUTS beside NumPyro's, and HMC beside WebPPL's.

The reference posteriors are not in the repository. `--posteriors DIR` names a folder with `NAME.wppl`, which
defines `model`, and `NAME.data.json`. Without it only the synthetic model runs.
"""

import json
import subprocess
from pathlib import Path
from random import Random

from benchmarks.measure import Arguments, Command, Timing
from benchmarks.models import with_data
from benchmarks.workbench import PPL2JS, Workbench

POSTERIORS = ("eight_schools", "kidiq", "hmm", "gp_regr")
_TRAJECTORIES = {"eight_schools": 20_000, "kidiq": 1000, "hmm": 1000}
"""For the scalar models: about as many as keep WebPPL busy for ten seconds."""
_NUMPYRO_MODELS = Path(__file__).with_name("numpyro_models.py")

_LARGE = """var model = function() {
  var intercept = gaussian(0, 10);
  var a = gaussian(0, 10);
  var b = gaussian(0, 10);
  var sigma = exponential(1);
  mapData({data: y}, function(value, i) {
    observe(Gaussian({mu: intercept + a * x[i] + b * z[i], sigma: sigma}), value);
  });
  return {intercept: intercept, a: a, b: b, sigma: sigma};
};
"""
_DRAWS = "Infer({method: 'NUTS', burn: 1000, samples: 1000}, model).samples.length\n"
# The steps are so short that no trajectory ends early. Only the last, longest run is timed.
_GRADIENT = """var microseconds = function(steps) {
  var before = process.cpuUsage();
  Infer({method: 'MCMC', samples: 10, kernel: {HMConly: {steps: steps, stepSize: 1e-12}}}, model);
  var used = process.cpuUsage(before);
  return used.user + used.system > 1e6 ? (used.user + used.system) / (10 * steps) : microseconds(2 * steps);
};
microseconds(10)
"""
_HMC = """var kernel = {HMC: {steps: 10, stepSize: 0.001}};
Infer({method: 'MCMC', samples: %d, kernel: kernel}, model).samples.length
"""


def _posteriors(bench: Workbench) -> dict[str, tuple[str, Path]]:
    """The text of each model, and its data file."""
    folder = bench.posteriors
    if folder is None:
        return {}
    return {
        name: ((folder / f"{name}.wppl").read_text(encoding="utf-8"), folder / f"{name}.data.json")
        for name in POSTERIORS
    }


def _large(bench: Workbench) -> tuple[str, Path]:
    random = Random(1)
    x, z = ([round(random.gauss(0, 1), 3) for _ in range(bench.size(100_000, 2000))] for _ in range(2))
    y = [round(random.gauss(1 + 2 * first - second, 1), 3) for first, second in zip(x, z, strict=True)]
    return _LARGE, bench.write("large.json", json.dumps({"x": x, "z": z, "y": y}))


def nuts(bench: Workbench) -> dict[str, Timing]:
    """NUTS against NumPyro's, from source to 1,000 draws, and one gradient. See --posteriors."""
    probe = subprocess.run([bench.numpyro_python, "-c", "import numpyro"], capture_output=True, check=False)
    commands = {}
    for name, (text, data) in {**_posteriors(bench), "large": _large(bench)}.items():
        source, output = bench.write(f"{name}-draws.wppl", text + _DRAWS), bench.folder / f"{name}.js"
        steps: list[Arguments] = [[*PPL2JS, source, "--data", data, "-o", output], bench.node(output)]
        commands[f"{name}/draws/ppl2js"] = Command(steps, budget=40)
        script = bench.compile(bench.write(f"{name}-gradient.wppl", text + _GRADIENT), "--data", data)
        commands[f"{name}/gradient/ppl2js"] = Command([bench.node(script)], budget=0)
        for task, budget in (("draws", 40), ("gradient", 0)) if probe.returncode == 0 else ():
            run = [bench.numpyro_python, str(_NUMPYRO_MODELS), name, str(data), task]
            commands[f"{name}/{task}/numpyro"] = Command([run], budget=budget)
    return bench.time(commands, rounds=3)


def hmc(bench: Workbench) -> dict[str, Timing]:
    """The `HMC` kernel against WebPPL's, on the scalar models of --posteriors."""
    empty = bench.write("empty.wppl", "0;\n")
    commands = {
        "start-up/webppl": Command([bench.webppl(empty)], budget=8),
        "start-up/ppl2js": Command([bench.node(bench.compile(empty))]),
    }
    for name, (text, data) in _posteriors(bench).items():
        if name in _TRAJECTORIES:
            program = text + _HMC % bench.size(_TRAJECTORIES[name], 20)
            source = bench.write(
                f"{name}.wppl", with_data(program, json.loads(data.read_text(encoding="utf-8")))
            )
            commands[f"{name}/webppl"] = Command([bench.webppl(source)], budget=60)
            commands[f"{name}/ppl2js"] = Command([bench.node(bench.compile(source))])
    return bench.time(commands, rounds=3)
