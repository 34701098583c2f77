"""Which place of the program, as its author wrote it, a call, a draw or a weight stands for.

All that a sampler can tell about a site is here, and every copy of the site carries it along. So no pass can
change which draws are the same draw, or where a filter pauses.
"""

from __future__ import annotations

from hashlib import blake2b
from typing import NamedTuple

_WORD = 2**32


class Identity(NamedTuple):
    """The site's address is `scale * a + offset` modulo 2³², where `a` is that of its function's call.

    Such maps compose. So a site that is inlined gets, in one step, the address that it had through the call.
    """

    scale: int = 1
    offset: int = 0
    aligned: bool = False

    def through(self, call: Identity) -> Identity:
        """The same site, seen from the function that makes the call."""
        scale, offset = self.scale * call.scale, self.scale * call.offset + self.offset
        return Identity(scale % _WORD, offset % _WORD, self.aligned)


JUMP = Identity()
"""Of a call that the author did not write: its callee goes on under the caller's address."""


def numbered(number: int) -> Identity:
    bits = int.from_bytes(blake2b(number.to_bytes(8), digest_size=8).digest())
    # With these low bits a recursion through one site meets all 2³² addresses before it repeats one.
    return Identity(bits % _WORD & ~7 | 5, bits // _WORD | 1)
