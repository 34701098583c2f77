"""What an inference method needs from the code of a model. `ppl2js.ir.methods` has one row per method."""

from dataclasses import dataclass
from enum import IntEnum, IntFlag


class Draws(IntEnum):
    """The draws at which a method suspends."""

    NONE = 0
    ALIGNED = 1
    ALL = 2


class Checkpoints(IntFlag):
    """The places at which a method resamples. The runtime's `machine/engine.js` has the same numbers."""

    NONE = 0
    MANUAL = 1
    ALIGNED = 2
    EVERY = 4


@dataclass(frozen=True, slots=True)
class Strategy:
    name: str
    """The key under which the runtime finds the model compiled this way."""
    draws: Draws = Draws.NONE
    checkpoints: Checkpoints = Checkpoints.NONE
    halts: bool = False
    """A weight of zero ends the execution on the spot, which makes every weight a suspension point."""
    traced: bool = False
    """The method sees every draw, so none is fused with its distribution."""
    addresses: bool = False
    """Draws are named by their call path."""
    replays: bool = False
    """Under `--cps none`, the method reaches a draw again by rerunning the model."""
    may_be_exact: bool = False
    differentiates: bool = False
    """The method may give a continuous draw a tracked number."""

    @property
    def heeds_alignment(self) -> bool:
        return self.draws is Draws.ALIGNED or Checkpoints.ALIGNED in self.checkpoints

    @property
    def needs_cps(self) -> bool:
        return bool(self.checkpoints) or (bool(self.draws) and not self.replays)
