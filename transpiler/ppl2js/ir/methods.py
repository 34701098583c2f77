"""The inference methods, and where each one suspends.

The runtime's `coreppl/infer.js` and `webppl/infer.js` look a model up by its strategy's name.
"""

from collections.abc import Collection
from dataclasses import replace

from ppl2js.base.options import Resampling
from ppl2js.ir.strategy import Checkpoints, Draws, Strategy

FORWARD = Strategy("forward")
WEIGHTING = Strategy("weighting", halts=True)
TRACE = Strategy("trace", halts=True, traced=True)
ENUMERATION = Strategy("enumeration", Draws.ALL, halts=True, traced=True, may_be_exact=True)
LIGHTWEIGHT = Strategy("lightweight", Draws.ALL, halts=True, traced=True, addresses=True, replays=True)
ALIGNED_MCMC = Strategy("alignedMcmc", Draws.ALIGNED, traced=True, addresses=True, replays=True)
FILTERS: dict[Resampling, Strategy] = {
    "manual": Strategy("manualFilter", checkpoints=Checkpoints.MANUAL),
    "align": Strategy("alignedFilter", checkpoints=Checkpoints.ALIGNED),
    "likelihood": Strategy("likelihoodFilter", checkpoints=Checkpoints.EVERY),
}
# WebPPL programs rely on a failed `condition` to guard the next line, under every method.
GUARDED_FILTER = replace(FILTERS["likelihood"], name="guardedFilter", halts=True)
GUARDED_ALIGNED_FILTER = replace(FILTERS["align"], name="guardedAlignedFilter", halts=True)
GUARDED_ALIGNED_MCMC = replace(ALIGNED_MCMC, name="guardedAlignedMcmc", halts=True)
GENERAL = replace(LIGHTWEIGHT, name="general", checkpoints=Checkpoints.EVERY, may_be_exact=True)
"""Serves every method that ignores alignment."""
UNIVERSAL = replace(GENERAL, checkpoints=Checkpoints.EVERY | Checkpoints.ALIGNED)
"""The same code, with its draws and weights also marked as aligned or not. Serves every method."""
GRADIENT = Strategy("gradient", traced=True, addresses=True, differentiates=True)
"""It runs whole executions, in direct style."""
GRADIENT_FILTER = replace(GRADIENT, name="gradientFilter", checkpoints=Checkpoints.EVERY, halts=True)
"""It can stop where a particle of `GENERAL` has paused."""

COREPPL_METHODS: dict[str, Strategy] = {
    "is-lw": WEIGHTING,
    "smc-bpf": FILTERS["manual"],
    "smc-apf": FILTERS["manual"],
    "pmcmc-pimh": FILTERS["manual"],
    "mcmc-lightweight": LIGHTWEIGHT,
    "mcmc-naive": WEIGHTING,
    "mcmc-trace": TRACE,
    "enumerate": ENUMERATION,
    "nuts": GRADIENT,
}

WEBPPL_METHODS: dict[str, Strategy] = {
    "defaultInfer": GENERAL,
    "enumerate": ENUMERATION,
    "rejection": WEIGHTING,
    "forward": FORWARD,
    "MCMC": LIGHTWEIGHT,
    "incrementalMH": LIGHTWEIGHT,
    "AIS": LIGHTWEIGHT,
    "NUTS": LIGHTWEIGHT,
    "optimize": GRADIENT,
    "SMC": GUARDED_FILTER,
    "PMCMC": GUARDED_FILTER,
    "asyncPF": GUARDED_FILTER,
    "aliveSMC": GUARDED_FILTER,
    "PIMH": GUARDED_FILTER,
    "alignedSMC": GUARDED_ALIGNED_FILTER,
    "alignedMCMC": GUARDED_ALIGNED_MCMC,
}

HAMILTONIAN = frozenset({"NUTS", "HMC", "HMConly"})

# These options make a method look at draws that it would otherwise leave fused.
_TRACING_OPTIONS = frozenset({"rejuvSteps", "onlyMAP", "callbacks", "saveTraces", "guide"})


def coreppl_strategy(method: str, resample: Resampling, align: bool) -> Strategy:
    """The strategy for one of `COREPPL_METHODS`."""
    strategy = COREPPL_METHODS[method]
    if strategy.checkpoints:
        return FILTERS[resample]
    return ALIGNED_MCMC if align and strategy is LIGHTWEIGHT else strategy


def with_traces(strategy: Strategy) -> tuple[Strategy, ...]:
    """NUTS keeps its state as a trace of a plain copy of the model."""
    return (strategy, LIGHTWEIGHT) if strategy.differentiates else (strategy,)


def hamiltonian_strategies(
    method: str | None, option_names: Collection[str] | None, named: Collection[str]
) -> tuple[Strategy, ...]:
    """What to add to `webppl_strategies`, in a program that has `named` some of `HAMILTONIAN`."""

    def may_use_hmc(owner: str, option: str) -> bool:
        is_possible = method in (None, owner) and (option_names is None or option in option_names)
        return is_possible and any(name != "NUTS" for name in named)

    whole = method == "NUTS" or (method is None and "NUTS" in named) or may_use_hmc("MCMC", "kernel")
    return (GRADIENT,) * whole + (GRADIENT_FILTER,) * may_use_hmc("SMC", "rejuvKernel")


def webppl_strategies(
    method: str | None, option_names: Collection[str] | None, *, needs_scores: bool = False
) -> tuple[Strategy, ...]:
    """The variants to compile for one `Infer`. Pass `None` for what is only known at run time.

    `needs_scores` says that the program may read the scores in a marginal's `samples`.
    """
    if method is None:
        return (UNIVERSAL,) if needs_scores else (WEIGHTING, GUARDED_FILTER, UNIVERSAL)
    strategy = WEBPPL_METHODS[method]
    if method not in ("forward", "SMC"):
        return (strategy,)
    traced = TRACE if method == "forward" else GENERAL
    if needs_scores or not _TRACING_OPTIONS.isdisjoint(option_names or ()):
        return (traced,)
    return (strategy,) if option_names is not None else (strategy, traced)


def hosted_strategy(method: str | None) -> Strategy:
    """The strategy for a model that WebPPL's own `Infer` will run, by that method or else by any."""
    fused = method in ("SMC", "PMCMC", "asyncPF", "rejection", "forward")
    return GUARDED_FILTER if fused else GENERAL
