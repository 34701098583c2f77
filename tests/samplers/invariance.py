"""Is a sampler's output for one seed the same with and without the optimising passes?"""

import math

from tests.samplers.models import Reach
from tests.samplers.running import SAMPLERS, Program, by_strategy, plan, run, screen
from tests.semantics.same_draws import Disagreement
from tests.semantics.servers import RunFailure

PATIENCE = 30
"""How often a search for a living execution may fail."""
COUNTS = {"particles": 6, "samples": 4, "iterations": 4, "sweeps": 3, "steps": 20, "burn": 0}
STEPS = 60


def check_case(case):
    screen(case)
    try:
        check_invariance(case.language, case.text, case.seed)
    except RunFailure:
        # Through the store a program can call itself for ever, and maybe only on a rare path.
        screen(case, 300)
        raise


def check_model(model):
    """Mostly with loose data, under which more proposals are accepted and so seen."""
    reach = (Reach.PRIOR, Reach.PRIOR, Reach.FILTER, Reach.CHAIN)[model.seed % 4]
    check_invariance(model.language, model.text(reach), model.seed)


def check_invariance(language, text, seed):
    program = Program(language, text)
    for strategies, samplers in by_strategy(language, SAMPLERS[language]).items():
        runs = [{"options": _tiny(language, sampler), "seed": seed} for sampler in samplers]
        optimised, plain = (
            run(language, program.build(strategies, optimise=optimise), runs, "whole", patience=PATIENCE)
            for optimise in (True, False)
        )
        for sampler, found, wanted in zip(samplers, optimised, plain, strict=True):
            if not _same(found, wanted):
                raise Disagreement(sampler.text, f"optimised: {found}\nnot optimised: {wanted}")


def _tiny(language, sampler):
    options = plan(language, sampler)[1]
    counts = {name: count for name, count in COUNTS.items() if name in options or name == "particles"}
    if sampler.method.startswith("mcmc") or sampler.method in ("MCMC", "incrementalMH", "alignedMCMC"):
        counts["iterations" if language == "coreppl" else "samples"] = STEPS
    return options | counts


def _same(left, right):
    if left == right:
        return True
    match left, right:
        case {"samples": _}, {"samples": _}:
            return _same(list(left.values()), list(right.values()))
        case list(), list():
            return len(left) == len(right) and all(map(_same, left, right))
        case int() | float() | str(), int() | float() | str():
            return math.isclose(float(left), float(right), rel_tol=1e-9, abs_tol=1e-12)
    return False
