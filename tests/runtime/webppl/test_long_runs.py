"""What a long run prints as it goes, and that it keeps no more than it must."""

import re
import subprocess

import pytest

from ppl2js.running.node import node_executable
from tests.support import compile_text, run_json, run_source

# It prints how many bytes of heap each of the later steps has left behind.
STREAMING = """
var square = mem(function(x) { return x * x; });
var model = function() {
  var x = gaussian(0, 1);
  factor(-square(x) - square(x + 1));
  return {x};
};
globalStore.taken = 0;
var measure = function() {
  globalStore.taken += 1;
  if (globalStore.taken % 100000 === 0) {
    global.gc();
    globalStore.heaps = snoc(globalStore.heaps || [], process.memoryUsage().heapUsed);
  }
};
Infer({method: METHOD, samples: 300000, onlyMAP: true, callbacks: [{sample: measure}]}, model);
(globalStore.heaps[2] - globalStore.heaps[0]) / 200000
"""


@pytest.mark.parametrize("method", ["MCMC", "forward"])
def test_a_streamed_run_keeps_nothing_of_its_steps(method, tmp_path):
    script = tmp_path / "model.js"
    script.write_text(compile_text(STREAMING.replace("METHOD", repr(method)), "wppl"), encoding="utf-8")
    done = subprocess.run([node_executable(), "--expose-gc", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    # Keeping as much as one number would take eight.
    assert float(done.stdout) < 4


def test_verbose_mcmc_overwrites_one_line_of_standard_output():
    text = "Infer({method: 'MCMC', samples: 20, burn: 5, lag: 1, verbose: true}, flip); 'end'"
    lines = run_source(text, "wppl").stdout.split(
        "\n"
    )  # Reading text turns each carriage return into a newline.
    assert re.fullmatch(r"Iteration: 0 \| Acceptance ratio: [01]\.0000", lines[1])
    assert re.fullmatch(r"Iteration: 44 \| Acceptance ratio: [01]\.\d{4}", lines[-3])
    assert run_json(text, "wppl")["output"] == lines[-3] + "\n"


def test_verbose_incremental_mh_prints_a_line_for_each_step():
    text = "Infer({method: 'incrementalMH', samples: 3, burn: 1, verbose: true}, flip); 'end'"
    stages = ["burnin 0 / 1", "burnin 1 / 1", "iteration 1 / 3", "iteration 2 / 3"]
    assert run_source(text, "wppl").stdout.splitlines()[:-1] == [f"IncrementalMH {stage}" for stage in stages]
