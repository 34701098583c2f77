"""Whether a part moved enough, along MCMC chains, for its ESS and R-hat to mean anything.

Both figures are estimated from a part's changes. Given one change, at the first step, they call the chain
perfect. A rare event that comes and goes all along the chain is another matter, and they are right about it.
"""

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
    for row in values:
        moves = np.flatnonzero(row[1:] != row[:-1])
        changes += len(moves)
        active += int(np.count_nonzero(np.bincount(moves * _STRETCHES // length)))
        longest = max(longest, int(np.diff(moves, prepend=-1, append=length - 1).max()))
    # A bound on the chance of such a gap among changes that came at an even rate.
    chance = (active + 1) * (1 - longest / steps.size) ** active
    froze = longest > STUCK_FRACTION * length and chance < _NO_COINCIDENCE
    return Stillness(changes, longest) if froze or active <= _FEW_STRETCHES else None
