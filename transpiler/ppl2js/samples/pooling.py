"""Join the chains of one inference problem into one weighted sample, and trim MCMC chains."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ppl2js.base.errors import DataError, Ppl2jsError
from ppl2js.data.deep_json import same
from ppl2js.running.document import Draws

Floats = NDArray[np.float64]

# Forward sampling reports an estimate of Z, but its samples ignore the weights that give it.
_IGNORING_WEIGHTS = frozenset({"forward"})
_WITHOUT_RESAMPLING = frozenset({"is-lw", "rejection", "forward"})
# Independent chains may be equal by chance if they change less often than this.
_TELLING_CHANGES = 10


def log_sum_exp(values: Floats) -> float:
    top = float(values.max(initial=-math.inf))
    return top if top == -math.inf else top + math.log(np.exp(values - top).sum())


class Pool:
    """Chains laid end to end, with log weights whose exponentials sum to 1.

    A chain that estimates Z counts in proportion to its estimate, which makes the pool one larger importance
    sample: it converges as chains are added, however small each is. Other chains count equally.
    """

    def __init__(self, chains: Sequence[Draws]) -> None:
        if len({(chain.method, chain.kind) for chain in chains}) > 1:
            methods = " and ".join(sorted({chain.method for chain in chains}))
            raise DataError(
                f"chains of different methods ({methods}) cannot be pooled", hint="name one method"
            )
        self.chains = chains
        self.method, self.kind = chains[0].method, chains[0].kind
        self.values: list[Any] = [value for chain in chains for value in chain.samples]
        self.slices = [
            slice(*ends) for ends in pairwise(accumulate((len(chain.samples) for chain in chains), initial=0))
        ]
        self.is_resampled = self.kind == "weighted" and self.method not in _WITHOUT_RESAMPLING
        self.log_zs: Floats | None = None
        if self.kind != "chain" and all(chain.log_z is not None for chain in chains):
            self.log_zs = np.array([chain.log_z for chain in chains], dtype=float)
        shares = np.zeros(len(chains))
        if self.log_zs is not None and self.kind == "weighted" and self.method not in _IGNORING_WEIGHTS:
            shares = self.log_zs
        scaled = (_normalised(np.array(c.log_weights)) + s for c, s in zip(chains, shares, strict=True))
        self.log_weights = _normalised(np.concatenate(list(scaled)))
        self.weights: Floats = np.exp(self.log_weights)
        self.log_weights.flags.writeable = self.weights.flags.writeable = False

    @property
    def is_empty(self) -> bool:
        return not self.weights.any()

    @cached_property
    def originals(self) -> list[int]:
        """The positions of the chains that are no copy of an earlier one."""
        kept: list[int] = []
        for index, chain in enumerate(self.chains):
            if not (any(same(chain, self.chains[earlier]) for earlier in kept) and _is_varied(chain)):
                kept.append(index)
        return kept

    @property
    def log_z(self) -> float | None:
        """The log of the chains' mean Z. Z is unbiased; the mean of log Z is not."""
        return None if self.log_zs is None else log_sum_exp(self.log_zs) - math.log(len(self.log_zs))

    @property
    def log_z_sd(self) -> float | None:
        if self.log_zs is None or len(self.log_zs) < 2:
            return None
        if not np.isfinite(self.log_zs).all():
            return math.inf
        return math.hypot(*(self.log_zs - self.log_zs.mean())) / math.sqrt(len(self.log_zs) - 1)

    @property
    def acceptance_rate(self) -> float | None:
        rates = [chain.acceptance_rate for chain in self.chains if chain.acceptance_rate is not None]
        return sum(rates) / len(rates) if rates else None

    @cached_property
    def sample_stats(self) -> dict[str, NDArray[Any]]:
        """Those that every chain has, laid end to end as the samples are."""
        tables = [chain.sample_stats or {} for chain in self.chains]
        shared = [name for name in tables[0] if all(name in table for table in tables)]
        return {name: np.concatenate([table[name] for table in tables]) for name in shared}


def trim(chain: Draws, burn: int, thin: int) -> Draws:
    """An MCMC chain without its first `burn` iterations, and with every `thin`th of the rest."""
    if chain.kind != "chain":
        return chain
    size = chain.per_step
    steps = len(chain.samples) // size
    if burn >= steps > 0:
        raise Ppl2jsError(f"a burn-in of {burn:,} leaves nothing of a chain of {steps:,} iterations")
    kept = [step * size + index for step in range(burn, steps, thin) for index in range(size)]
    log_weights = _normalised(np.array(chain.log_weights)[kept])
    samples = [chain.samples[index] for index in kept]
    stats = {name: [column[index] for index in kept] for name, column in (chain.sample_stats or {}).items()}
    return replace(chain, samples=samples, log_weights=log_weights.tolist(), sample_stats=stats or None)


def _is_varied(chain: Draws) -> bool:
    weighted = zip(chain.samples, chain.log_weights, strict=True)
    return sum(not same(before, after) for before, after in pairwise(weighted)) >= _TELLING_CHANGES


def _normalised(log_weights: Floats) -> Floats:
    total = log_sum_exp(log_weights)
    return log_weights if total == -math.inf else log_weights - total
