"""Whether a part moved enough, along MCMC chains, for its ESS and R-hat to mean anything.

Both figures are estimated from a part's changes. Given one change, at the first step, they call the chain
perfect. A rare event that comes and goes all along the chain is another matter, and they are right about it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ppl2js.samples.parts import Part

STUCK_FRACTION = 0.25
_STRETCHES = 100
"""Each chain is cut into this many, so that a burst of changes counts once."""
_FEW_STRETCHES = 10
_NO_COINCIDENCE = 1e-4


class Stillness(NamedTuple):
    changes: int
    longest_stay: int


def stillness(part: Part, steps: NDArray[np.intp]) -> Stillness | None:
    """`None` if the part moved freely, or has one value throughout. `steps` has a row for each chain."""
    values = (part.outcomes[1] if part.values.dtype == object else part.values)[steps]
    if (values == values[0, 0]).all():
        return None
    length = steps.shape[1]
    active = longest = changes = 0
    chances = []
    for row in values:
        moves = np.flatnonzero(row[1:] != row[:-1])
        stretches = int(np.count_nonzero(np.bincount(moves * _STRETCHES // length)))
        stay = int(np.diff(moves, prepend=-1, append=length - 1).max())
        changes, active, longest = changes + len(moves), active + stretches, max(longest, stay)
        if stretches:
            visits = (stretches + 1) // 2  # a visit may begin in one stretch and end in the next
            chances.append(_log_chance_of_gap(visits, min(stay / length, 1 - stretches / _STRETCHES)))
    # One chain may stand out among the rest, or all of them may have frozen alike.
    chance = min(_log_chance_of_gap(active, longest / steps.size), _combined(chances))
    froze = longest > STUCK_FRACTION * length and chance < math.log(_NO_COINCIDENCE)
    return Stillness(changes, longest) if froze or active <= _FEW_STRETCHES else None


def _log_chance_of_gap(changes: int, share: float) -> float:
    """A bound on the chance that changes at an even rate leave such a share of the time empty."""
    return min(0.0, math.log(changes + 1) + changes * math.log1p(-share))


def _combined(log_chances: list[float]) -> float:
    """Fisher's method: the log of the chance that as many independent tests give so small a product."""
    surprise = -sum(log_chances)
    if surprise == 0:
        return 0.0
    terms = [count * math.log(surprise) - math.lgamma(count + 1) for count in range(len(log_chances))]
    return float(np.logaddexp.reduce(terms)) - surprise
