"""Everything that a user can choose about one compilation."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

CpsMode = Literal["partial", "full", "none"]
Target = Literal["node", "browser", "webppl"]
Resampling = Literal["manual", "align", "likelihood"]


@dataclass(frozen=True, kw_only=True)
class Options:
    method: str | None = None
    """CorePPL: the method of a whole-program model and of `Default`. WebPPL: of an `Infer` naming none."""
    cps: CpsMode = "partial"
    target: Target = "node"
    data: Mapping[str, Any] = field(default_factory=dict)
    """What `ppl2js.data.as_data` gives, or any JSON values. They become names in the program."""
    seed: int | None = None
    max_tries: int | None = None
    """How often MCMC may fail to start, or the alive filter to find one particle, before giving up."""
    reuse: bool = True
    """Whether inference may skip work that it has done before. The results are the same either way."""
    optimise: bool = True
    """Off only to test the optimising passes against their absence."""

    # The flags of `cppl`.
    samples: int = 5000
    resample: Resampling = "manual"
    resample_frac: float = 0.7
    subsample: bool = False
    subsample_size: int = 1
    align: bool = False
    early_stop: bool = True
    global_prob: float = 0.1
    pmcmc_particles: int = 2
    drift: bool = False
    drift_scale: float = 1.0
    print_samples: bool = True
    print_accept_rate: bool = False
    test: bool = False
    prune: bool = False
    dynamic_delay: bool = False
    static_delay: bool = False
    """Accepted for `cppl`'s sake. Its rewrite changes no posterior, and is not made."""

    # The flags of `webppl`.
    require: tuple[str, ...] = ()
    stands_in: Literal["webppl", "compiled"] | None = None
    """Set by `ppl2js webppl`: the output acts as that command, or as the file that its `--compile` writes."""


COREPPL_FLAGS = {
    "samples": "-p",
    "resample": "--resample",
    "resample_frac": "--resample-frac",
    "subsample": "--subsample",
    "subsample_size": "--subsample-size",
    "align": "--align",
    "early_stop": "--no-early-stop",
    "global_prob": "--mcmc-lw-gprob",
    "pmcmc_particles": "--pmcmcParticles",
    "drift": "--kernel",
    "drift_scale": "--drift",
    "print_samples": "--no-print-samples",
    "print_accept_rate": "--print-accept-rate",
    "test": "--test",
    "prune": "--prune",
    "dynamic_delay": "--dynamic-delay",
    "static_delay": "--static-delay",
}
"""The fields of `Options` that only CorePPL heeds, each with its flag."""
