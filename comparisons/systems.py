"""Run a program over many seeds on the real WebPPL and on ppl2js, and compare."""

import json
import re
import subprocess
import tempfile
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np

import ppl2js
from benchmarks.models import WEBPPL
from comparisons.agreement import Check, Run, compare_exactly, compare_statistically, disagreements
from ppl2js.running.document import read_runs
from ppl2js.running.node import node_executable

FEWEST_SEEDS = 8
"""Only a deterministic program is run less often."""


class ComparisonError(Exception):
    """There is nothing to compare."""


def _failure(message: str) -> Run:
    return Run([], np.zeros(0), error=message)


def on_webppl(source: str, seeds: Sequence[int]) -> list[Run]:
    """One run a seed, or just two if the program turns out to be deterministic."""
    if len(seeds) < FEWEST_SEEDS:
        raise ComparisonError(f"a comparison needs at least {FEWEST_SEEDS} seeds")
    with tempfile.TemporaryDirectory() as folder:
        program, output = Path(folder, "model.wppl"), Path(folder, "runs.jsonl")
        program.write_text(source, encoding="utf-8")
        runner = Path(__file__).with_name("many-seeds.cjs")
        command = [str(word) for word in (node_executable(), runner, WEBPPL, program, output, *seeds)]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
        if done.returncode != 0:
            reason = re.search(r"^\w*Error\b.*", done.stderr, re.MULTILINE)
            raise ComparisonError(f"WebPPL cannot run it: {reason[0] if reason else done.stderr.strip()}")
        records = map(json.loads, output.read_text(encoding="utf-8").split("\n")[:-1])
    return [
        _failure(run["error"])
        if "error" in run
        else Run(run["values"], np.array(run["weights"], dtype=float), run.get("log_z"))
        for run in records
    ]


def on_ppl2js(model: ppl2js.Model, seeds: Sequence[int]) -> list[Run]:
    """One run a seed."""
    return [_run_once(model, seed) for seed in seeds]


def _run_once(model: ppl2js.Model, seed: int) -> Run:
    try:
        with warnings.catch_warnings(action="ignore", category=ppl2js.InferenceWarning):
            result = model.run(seed=seed)
    except ppl2js.RunError as error:
        return _failure(error.message)
    if result.value is not None or not result.posteriors:
        return Run([result.value], np.ones(1))
    # `result.samples` is stacked into arrays, whereas WebPPL's values arrive as plain JSON.
    values = read_runs(result.to_json(), "the result")[0].posteriors[-1].samples
    return Run(values, result.weights, result.log_z) if values else _failure("no execution was possible")


def compare(model: ppl2js.Model, theirs: Sequence[Run]) -> list[Check]:
    """Run `model` as often as WebPPL ran, with seeds from 1, and compare the two."""
    ours = on_ppl2js(model, range(1, len(theirs) + 1))
    for system, runs in (("WebPPL", theirs), ("ppl2js", ours)):
        errors = [run.error for run in runs if run.error]
        if 2 * len(errors) > len(runs):
            raise ComparisonError(f"{system} failed in {len(errors)} of {len(runs)} runs: {errors[0]}")
    if all(run.values in ([], [None]) for run in theirs):
        raise ComparisonError("the program ends in no value; end it with a marginal, or with numbers")
    if len(theirs) < FEWEST_SEEDS:
        return max((compare_exactly(run, theirs[0]) for run in ours), key=lambda c: len(disagreements(c)))
    return compare_statistically(ours, theirs)
