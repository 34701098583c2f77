"""Ordinary models whose answers are known. Each program in `answers/` states its own on its first line.

`// expect: JSON` is a WebPPL program's value. `-- expect: MEAN TOLERANCE FLAGS` is a CorePPL program's
posterior mean, when it is compiled with those flags.
"""

import json
from pathlib import Path

import numpy as np
import pytest

from ppl2js.cli import main
from tests.support import run_node

ANSWERS = sorted(Path(__file__).with_name("answers").iterdir())
SEEDS = range(1, 6)


@pytest.mark.parametrize("path", ANSWERS, ids=lambda path: path.name)
def test_the_stated_answer_comes_out_on_every_seed(path, tmp_path):
    stated = path.read_text(encoding="utf-8").partition("\n")[0].partition("expect:")[2].split()
    script = tmp_path / "model.js"
    assert main([str(path), "-o", str(script), *stated[2:]]) == 0
    for seed in SEEDS:
        done = run_node(script, ["--json", "--seed", seed])
        assert done.returncode == 0, done.stderr
        document = json.loads(done.stdout)
        if path.suffix == ".wppl":
            assert document["value"] == json.loads(stated[0]), (seed, document["output"])
        else:
            (posterior,) = document["posteriors"]
            mean = np.average(posterior["samples"], weights=np.exp(posterior["log_weights"]))
            assert mean == pytest.approx(float(stated[0]), abs=float(stated[1])), seed
