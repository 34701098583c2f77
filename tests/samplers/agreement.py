"""Does a sampler find the known posterior of a generated model?

Independent runs give a standard error for each estimate. A sampler that is not yet precise and close gets
new runs with more effort, which shrinks the bias of a chain's start or of a ratio, and sharpens any other. It
fails if it is still imprecise or off with the greatest effort.
"""

import math
from random import Random

import numpy as np

from ppl2js.ir.strategy import Checkpoints
from tests.samplers import answers, grid
from tests.samplers.models import Reach
from tests.samplers.running import SAMPLERS, Program, by_strategy, plan, run
from tests.semantics.same_draws import Disagreement

REPLICATES = 10
EFFORTS = (1, 2, 5, 15, 45)
ANNEALING_EFFORTS = (*EFFORTS, 200, 800)
"""A narrow drift kernel, which suits the tight data, takes thousands of steps to cross the prior."""
SUSPECT = 3.5
"""Standard errors, beyond which more effort is called for."""
WRONG = 6
"""A right sampler's t is beyond this once in 5,000 times, and four earlier rounds must have failed too."""
LARGEST_ERROR = 0.06
"""Of a chance. Runs that each stay where they started have about 0.15."""
LARGEST_ERROR_OF_Z = 0.1
"""Relative to Z."""
BURN = 0.25

# For each method, the option that effort multiplies comes first.
COUNTS = {
    "is-lw": {"particles": 300},
    "rejection": {"samples": 40},
    "forward": {"samples": 100},
    "mcmc-naive": {"iterations": 400},
    "mcmc-trace": {"iterations": 800},
    "AIS": {"steps": 500, "samples": 1},
    "mcmc-lightweight": {"iterations": 3500},
    **{name: {"samples": 175, "lag": 19, "burn": 0} for name in ("MCMC", "incrementalMH", "alignedMCMC")},
    **{name: {"particles": 300} for name in ("smc-bpf", "smc-apf", "alignedSMC", "aliveSMC", "asyncPF")},
    "SMC": {"particles": 150},
    **{name: {"iterations": 20, "particles": 25} for name in ("pmcmc-pimh", "PIMH")},
    "PMCMC": {"sweeps": 25, "particles": 20},
}
_CHAINS = ("mcmc-lightweight", "MCMC", "incrementalMH", "alignedMCMC")


def reach_of(language, sampler):
    (strategy,), _ = plan(language, sampler)
    if strategy.checkpoints:
        return Reach.ALIGNED_FILTER if strategy.checkpoints == Checkpoints.ALIGNED else Reach.FILTER
    return Reach.CHAIN if sampler.method in _CHAINS else Reach.PRIOR


def check_agreement(model, samplers=None):
    language, programs = model.language, {}
    for strategies, group in by_strategy(language, samplers or SAMPLERS[language]).items():
        builds = {}
        for sampler in group:
            if sampler.method == "AIS" and model.leaves:
                continue
            reach = reach_of(language, sampler)
            if reach not in programs:
                programs[reach] = Program(language, model.text(reach))
            if reach not in builds:
                builds[reach] = programs[reach].build(strategies)
            efforts = ANNEALING_EFFORTS if sampler.method == "AIS" else EFFORTS
            check_sampler(model, reach, sampler, builds[reach], efforts)


def check_sampler(model, reach, sampler, build, efforts):
    answer = answers.solve(model, reach, weighed=sampler.method != "forward")
    events, chances = ([], []) if sampler.method == "AIS" else _events(answer, Random(model.seed))
    names = [f"P(result[{position}] > {threshold:.4f})" for position, threshold in events]
    counts = COUNTS[sampler.method]
    scaled = next(iter(counts))
    for effort in efforts:
        options = plan(model.language, sampler)[1] | counts | {scaled: effort * counts[scaled]}
        runs = [{"options": options, "seed": model.seed + effort * REPLICATES + i} for i in range(REPLICATES)]
        results = run(model.language, build, runs, "tails", events=events, burn=BURN)
        found = np.array([result["chances"] for result in results], dtype=float)
        estimates = [(*each, LARGEST_ERROR) for each in zip(names, found.T, chances, strict=True)]
        if events:
            # A fault that pushes every latent a little the same way shows here first.
            estimates.append(("the mean of the chances", found.mean(axis=1), np.mean(chances), LARGEST_ERROR))
        if sampler.estimates_z or sampler.method == "AIS":
            log_zs = np.array([result["logZ"] for result in results], dtype=float)
            estimates.append(("Z over the true Z", np.exp(log_zs - answer.log_z), 1, LARGEST_ERROR_OF_Z))
        complaint = _complaint(estimates, WRONG if effort == efforts[-1] else SUSPECT)
        if complaint is None:
            return effort
    raise Disagreement(sampler.text, f"{reach.name}, {options}: {complaint}")


def _events(answer, random):
    """For each number that is in doubt, a threshold somewhere in the middle of its law."""
    events, chances = [], []
    for position, marginal in enumerate(answer.marginals):
        above = marginal.sum() - np.cumsum(marginal)[:-1]
        (cells,) = np.nonzero((above > 0.08) & (above < 0.92))
        if len(cells):
            cell = cells[np.argmin(abs(above[cells] - random.uniform(0.3, 0.7)))]
            events.append((position, float(grid.EDGES[cell])))
            chances.append(above[cell])
    return events, chances


def _complaint(estimates, standard_errors):
    for name, values, truth, largest_error in estimates:
        mean, error = values.mean(), values.std(ddof=1) / math.sqrt(len(values))
        if not error <= largest_error:
            return f"{name}: the runs are far apart, at {mean:.4f} ± {error:.4f} for {truth:.4f}"
        if not abs(mean - truth) <= standard_errors * error:
            return f"{name}: got {mean:.4f} ± {error:.4f}, expected {truth:.4f}"
    return None
