"""How far a posterior can be trusted: effective sample sizes, R-hat, and warnings in plain words."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ppl2js.base import extras
from ppl2js.data.deep_json import same
from ppl2js.samples import statistics
from ppl2js.samples.movement import STUCK_FRACTION, Stillness, stillness
from ppl2js.samples.parts import Part
from ppl2js.samples.pooling import Pool

FEW_EFFECTIVE_SAMPLES = 100
COLLAPSED_FRACTION = 0.1
WIDE_LOG_Z_SD = 1.0
LOW_ACCEPTANCE_RATE = 0.01
HIGH_R_HAT = 1.05
_FEWEST_ITERATIONS = 8
_OUTCOMES_DIAGNOSED = 4


class InferenceWarning(UserWarning):
    """The program ran, but its result may be far from the true posterior."""


class Quality(NamedTuple):
    ess: float | None = None
    r_hat: float | None = None


def quality(pool: Pool, part: Part) -> Quality:
    """`None` stands for what does not apply, or needs ArviZ when it is not installed."""
    if pool.kind == "exact":
        return Quality()
    if len(pool.originals) < len(pool.chains):
        values = np.concatenate([part.values[pool.slices[index]] for index in pool.originals])
        return quality(Pool([pool.chains[index] for index in pool.originals]), Part(part.name, values))
    if pool.kind == "weighted":
        return Quality(_weighted_size(pool, part))
    arviz = extras.optional("arviz")
    steps = chain_indices(pool)
    if arviz is None or steps.shape[1] < _FEWEST_ITERATIONS:
        return Quality()
    if part.is_numeric:
        series = [part.values[steps].astype(float)]
    else:
        # Categories have no order, so each of the commonest is diagnosed as a yes-or-no series.
        codes = part.outcomes[1][steps]
        commonest = np.argsort(-np.bincount(codes.ravel()), kind="stable")[:_OUTCOMES_DIAGNOSED]
        series = [(codes == code).astype(float) for code in commonest]
    found = [_of_series(arviz, one) for one in series if one.min() < one.max()]
    if not found:
        return Quality()
    ess, r_hat = min(ess for ess, _ in found), max(r_hat for _, r_hat in found)
    if still := stillness(part, steps):
        # For all that the chains show, the part needs its longest stay to give one independent sample.
        return Quality(min(ess, steps.size / still.longest_stay), r_hat if r_hat > HIGH_R_HAT else None)
    return Quality(ess, r_hat)


def chain_indices(pool: Pool) -> NDArray[np.intp]:
    """The index of each MCMC chain's sample at each iteration; of PIMH's, one drawn by weight."""
    generator = np.random.default_rng(0)
    steps = min(len(chain.samples) // chain.per_step for chain in pool.chains)
    rows = []
    for chain, extent in zip(pool.chains, pool.slices, strict=True):
        indices = extent.start + np.arange(steps) * chain.per_step
        if chain.per_step > 1:
            log_weights = pool.log_weights[extent][: steps * chain.per_step].reshape(steps, chain.per_step)
            indices += (log_weights + generator.gumbel(size=log_weights.shape)).argmax(axis=1)
        rows.append(indices)
    return np.array(rows)


def sample_warnings(pool: Pool, parts: Sequence[Part]) -> Iterator[str]:
    """The warnings that need no ArviZ."""
    if pool.is_empty:
        return
    if pool.kind != "exact" and (copies := len(pool.chains) - len(pool.originals)):
        subject = "the chains" if len(pool.originals) == 1 else f"{copies + 1} or more of the chains"
        yield (
            f"{subject} are identical, so their agreement shows nothing; "
            "if the program calls `util.seedRNG`, remove that and give the run a seed"
        )
    if pool.kind == "weighted":
        yield from _weight_warnings(pool, parts)
    elif pool.kind == "chain":
        yield from list(_stuck_warnings(pool, parts)) or _stillness_warnings(pool, parts)
    elif not all(same(chain, pool.chains[0]) for chain in pool.chains):
        yield "the program is random outside its enumeration, so the chains differ; this is their average"


def mixing_warnings(pool: Pool, qualities: dict[Part, Quality]) -> Iterator[str]:
    """The warnings that ArviZ's figures give."""
    if pool.kind != "chain":
        return
    r_hats = {part.name: r_hat for part, (_, r_hat) in qualities.items() if r_hat and r_hat > HIGH_R_HAT}
    if r_hats:
        name = max(r_hats, key=r_hats.__getitem__)
        subject = "the chains disagree" if len(pool.chains) > 1 else "the start and end of the chain disagree"
        yield (
            f"{subject} about `{name}`{_and_others(len(r_hats))} "
            f"(R-hat {r_hats[name]:.3g}, where 1 is ideal); run longer, with a burn-in"
        )
    slow = {part: ess for part, (ess, _) in qualities.items() if ess and ess < FEW_EFFECTIVE_SAMPLES}
    reported = _still_parts(pool, [*slow])
    sizes = {part.name: ess for part, ess in slow.items() if part.name not in reported}
    if sizes:
        name = min(sizes, key=sizes.__getitem__)
        yield (
            f"`{name}`{_and_others(len(sizes))} mixed slowly: {len(pool.values):,} samples are worth about "
            f"{sizes[name]:.0f} independent ones; run longer"
        )


def _and_others(count: int) -> str:
    return f" and {count - 1} more" if count > 1 else ""


def _of_series(arviz: Any, series: NDArray[np.float64]) -> tuple[float, float]:
    half = series.shape[1] // 2
    chains = series if len(series) > 1 else series[0, : 2 * half].reshape(2, half)
    with np.errstate(all="ignore"):
        r_hat = float(arviz.rhat(chains))
        if math.isnan(r_hat):  # Two equally common values have no spread around their median to compare.
            r_hat = float(arviz.rhat(chains, method="z_scale"))
        ess = float(arviz.ess(series))
    return ess, math.inf if r_hat > 1e6 else r_hat


def _weighted_size(pool: Pool, part: Part) -> float:
    if pool.is_resampled and part.is_continuous:
        return statistics.size_after_resampling(part, pool.weights)
    return statistics.kish_size(pool.weights)


def _weight_warnings(pool: Pool, parts: Sequence[Part]) -> Iterator[str]:
    size, count = min(_weighted_size(pool, part) for part in parts), len(pool.values)
    if size < FEW_EFFECTIVE_SAMPLES and size < COLLAPSED_FRACTION * count:
        remedy = "use more particles, or MCMC" if pool.is_resampled else "use more samples, SMC or MCMC"
        yield f"the weights collapsed: {count:,} samples are worth about {size:.0f}; {remedy}"
    elif size < FEW_EFFECTIVE_SAMPLES / 10 and pool.log_zs is not None:
        yield f"this result rests on about {size:.0f} {'sample' if size < 1.5 else 'samples'}; use more"
    if pool.log_zs is None:
        return
    if dead := int(np.isinf(pool.log_zs).sum()):
        yield f"{dead} of {len(pool.chains)} chains found no possible execution; use more samples"
    elif (spread := pool.log_z_sd or 0) > WIDE_LOG_Z_SD:
        yield (
            f"the chains disagree about log Z (sd {spread:.1f}), so the highest outweighs the rest and "
            "log Z is probably too low; use more samples in each chain"
        )


def _stuck_warnings(pool: Pool, parts: Sequence[Part]) -> Iterator[str]:
    continuous = [part for part in parts if part.is_continuous]
    for number, (chain, steps) in enumerate(zip(pool.chains, chain_indices(pool), strict=True), 1):
        if len(steps) < 4 * _FEWEST_ITERATIONS:
            continue
        subject = f"chain {number}" if len(pool.chains) > 1 else "the chain"
        rate = chain.acceptance_rate
        if rate is not None and rate < LOW_ACCEPTANCE_RATE:
            yield (
                f"{subject} is stuck: it accepted only {rate:.2%} of its proposals; "
                "run longer, use drift proposals, or try SMC"
            )
        elif continuous:
            stay, name = max((_longest_stay(part, steps), part.name) for part in continuous)
            if stay > STUCK_FRACTION * len(steps):
                yield (
                    f"{subject} is stuck: `{name}` kept one value for {stay:,} of {len(steps):,} iterations; "
                    "run longer, use drift proposals, or try SMC"
                )


def _still_parts(pool: Pool, parts: Sequence[Part]) -> dict[str, Stillness]:
    steps = chain_indices(pool)
    if steps.shape[1] < 4 * _FEWEST_ITERATIONS:
        return {}
    return {part.name: still for part in parts if (still := stillness(part, steps))}


def _stillness_warnings(pool: Pool, parts: Sequence[Part]) -> Iterator[str]:
    """One for all the parts, since a large model has many that are nearly certain."""
    if not (found := _still_parts(pool, parts)):
        return
    name = min(found, key=lambda each: (found[each].changes, -found[each].longest_stay))
    subject, (changes, stay) = f"`{name}`{_and_others(len(found))} hardly moved", found[name]
    if changes == 0:
        yield f"{subject}: each chain kept the value that it began with, and they differ; try another method"
        return
    yield (
        f"{subject}: it changed {'once' if changes == 1 else f'{changes:,} times'}, and kept one value for "
        f"{stay:,} iterations; either that value is nearly certain or the chain cannot leave it, "
        "so compare several longer chains, or another method"
    )


def _longest_stay(part: Part, steps: NDArray[np.intp]) -> int:
    values = part.values[steps]
    moves = np.flatnonzero((values[1:] != values[:-1]) | part.is_atom[steps[1:]])
    return int(np.diff([-1, *moves, len(values) - 1]).max())
