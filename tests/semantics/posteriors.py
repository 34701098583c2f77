"""Do whole posteriors agree: the interpreter's, compiled enumeration's, WebPPL's and each sampler's?"""

import math
import re
import statistics
from collections.abc import Iterator
from typing import Any, NamedTuple

from ppl2js import pipeline
from ppl2js.backend.emit import emit
from ppl2js.backend.printer import print_program
from ppl2js.base.options import Options
from ppl2js.compiler import Language
from tests.semantics.interpreter import Execution, Interpreter, Run, every_execution, marginal
from tests.semantics.programs import Case
from tests.semantics.same_draws import Disagreement, lower
from tests.semantics.servers import RUNTIME, WEBPPL
from tests.semantics.values import Discard

MOST_EXECUTIONS = 200
FUEL = 15_000
ENUMERATE = "{method: 'enumerate'}"

REPLICATES = 24
STANDARD_ERRORS = 6
"""Student's t with 23 degrees of freedom is further than this from 0 four times in a million."""
LARGEST_ERROR = 0.04
"""Chains that never move would otherwise pass, by the size of their own standard error."""
COMMON = 0.03
"""Estimates for rarer outcomes are too far from normal."""


class Sampler(NamedTuple):
    method: str
    """Its name in `ppl2js.ir.methods`."""
    text: str
    estimates_z: bool = False
    pauses: bool = True
    """Whether it needs CPS."""


def _coreppl(method: str, constructor: str, fields: str, **more: bool) -> Sampler:
    return Sampler(method, f"({constructor} {{{fields}}})", **more)


def _webppl(method: str, fields: str, **more: bool) -> Sampler:
    return Sampler(method, f"{{method: '{method}', {fields}}}", **more)


SAMPLERS: dict[Language, list[Sampler]] = {
    "coreppl": [
        _coreppl("is-lw", "Importance", "particles = 600", estimates_z=True, pauses=False),
        *(
            sampler
            for at in ('resample = "manual"', 'resample = "align"', 'resample = "likelihood"')
            for sampler in (
                _coreppl("smc-bpf", "BPF", f"particles = 600, {at}", estimates_z=True),
                _coreppl("smc-apf", "APF", f"particles = 600, {at}", estimates_z=True),
                _coreppl("pmcmc-pimh", "PIMH", f"particles = 3, iterations = 400, {at}"),
            )
        ),
        _coreppl("mcmc-lightweight", "LightweightMCMC", "iterations = 2000", pauses=False),
        _coreppl("mcmc-lightweight", "LightweightMCMC", "iterations = 2000, aligned = true", pauses=False),
        _coreppl("mcmc-naive", "NaiveMCMC", "iterations = 1000", pauses=False),
        _coreppl("mcmc-trace", "TraceMCMC", "iterations = 2000", pauses=False),
    ],
    "webppl": [
        _webppl("rejection", "samples: 200", pauses=False),
        _webppl("rejection", "samples: 200, incremental: true", pauses=False),
        _webppl("forward", "samples: 600", pauses=False),
        _webppl("MCMC", "samples: 2000, burn: 100", pauses=False),
        _webppl("incrementalMH", "samples: 1000, lag: 1, burn: 100", pauses=False),
        _webppl("alignedMCMC", "samples: 2000, burn: 100", pauses=False),
        _webppl("AIS", "steps: 100, samples: 10", pauses=False),
        _webppl("SMC", "particles: 600", estimates_z=True),
        _webppl("SMC", "particles: 200, rejuvSteps: 2", estimates_z=True),
        _webppl("alignedSMC", "particles: 600", estimates_z=True),
        _webppl("aliveSMC", "particles: 600", estimates_z=True),
        _webppl("asyncPF", "particles: 600", estimates_z=True),
        _webppl("PIMH", "particles: 3, iterations: 400"),
        _webppl("PMCMC", "particles: 3, sweeps: 300"),
    ],
}


class Exact:
    """What the interpreter finds by running every execution."""

    def __init__(self, case: Case) -> None:
        executions = Interpreter(_few_executions, FUEL).run(lower(case))
        self.log_z = marginal(executions).log_z
        self.posterior = _masses(executions)
        self.has_conditions = any(execution.draws_alive is not None for execution in executions)
        weighed = [(math.exp(each.trace.log_density), each.log_weight) for each in executions]
        self.prior_log_weight = sum(mass * log_weight for mass, log_weight in weighed)
        for execution in executions:
            execution.log_weight, execution.draws_alive = 0, None
        self.prior = _masses(executions)

    def is_informative(self) -> bool:
        """Would a sampler that mishandled the weights be caught, and a right one finish soon?"""
        distance = sum(abs(mass - self.posterior.get(key, 0)) for key, mass in self.prior.items()) / 2
        return distance > 0.08 and len(self.posterior) > 2 and self.log_z > -4


def _few_executions(run: Run) -> Iterator[Execution]:
    for number, execution in enumerate(every_execution(run)):
        if max(number, math.prod(execution.trace.sizes)) > MOST_EXECUTIONS:
            raise Discard("it has too many executions")
        yield execution


def _masses(executions: list[Execution]) -> dict[str, float]:
    table = marginal(executions)
    keys = (",".join(str(int(number)) for number in outcome) for outcome in table.values)
    return dict(zip(keys, table.masses, strict=True))


def infer(case: Case, method: str, seeds: range, options: Options) -> list[dict[str, Any]]:
    code = print_program(emit(pipeline.run(lower(case, method), options))).text
    return RUNTIME.ask(kind="infer", language=case.language, code=code, seeds=list(seeds))


def check_enumeration(case: Case, methods: tuple[str, ...] = (ENUMERATE,), *, peer: bool = True) -> None:
    truth = Exact(case)
    exact = truth.posterior
    results = {method: infer(case, method, range(1), Options())[0] for method in methods}
    if peer:
        (results["WebPPL"],) = WEBPPL.ask(code=case.text.replace("METHOD", ENUMERATE))
    for name, result in results.items():
        found = {key: mass for key, mass in result["masses"].items() if mass}
        if found.keys() != exact.keys() or not all(math.isclose(found[key], exact[key]) for key in exact):
            raise Disagreement(name, f"got {found}, but the interpreter has {exact}")
        if result.get("logZ") is not None and not math.isclose(result["logZ"], truth.log_z, abs_tol=1e-9):
            raise Disagreement(name, f"log Z is {result['logZ']}, but the interpreter has {truth.log_z}")


def check_sampler(case: Case, exact: Exact, sampler: Sampler, options: Options) -> None:
    """Independent runs give the standard error, whatever the correlation within each."""
    if sampler.method == "AIS" and exact.has_conditions:
        return
    results = infer(case, sampler.text, range(case.seed, case.seed + REPLICATES), options)
    if sampler.method == "AIS":
        # The bound's gap is about the range of the expected log weight over the number of steps, or less.
        gap = 0.1 * (exact.log_z - exact.prior_log_weight)
        _check_mean([result["logZ"] for result in results], exact.log_z, sampler, "log Z", slack=gap)
        return
    wanted = exact.prior if sampler.method == "forward" else exact.posterior
    for result in results:
        if impossible := {key for key, mass in result["masses"].items() if mass} - wanted.keys():
            raise Disagreement(sampler.text, f"impossible outcomes: {impossible}")
    samples = max(map(int, re.findall(r"\d+", sampler.text)))
    for key, mass in wanted.items():
        if mass > COMMON:
            # A ratio estimate and a chain's start are both biased, by some multiple of 1/n.
            _check_mean([result["masses"].get(key, 0) for result in results], mass, sampler, key, 2 / samples)
    if sampler.estimates_z:
        _check_mean([math.exp(result["logZ"] - exact.log_z) for result in results], 1, sampler, "Z")


def _check_mean(estimates: list[float], truth: float, sampler: Sampler, what: str, slack: float = 0) -> None:
    mean, error = statistics.fmean(estimates), statistics.stdev(estimates) / math.sqrt(len(estimates))
    if what != "log Z" and error > LARGEST_ERROR:
        raise Disagreement(sampler.text, f"{what}: the runs are far apart, at {mean:.4f} ± {error:.4f}")
    if abs(mean - truth) > STANDARD_ERRORS * error + slack + 1e-9:
        raise Disagreement(sampler.text, f"{what}: got {mean:.4f} ± {error:.4f}, expected {truth:.4f}")
