"""How this process's standard input reaches the chains of a run."""

import os
import re
import stat
import threading
from collections.abc import Iterable, Iterator
from itertools import count
from typing import Literal

Input = Literal["empty", "inherited", "withheld"] | Iterable[bytes]
"""A chain that tries to read `withheld` input fails, where it would otherwise go on without its data."""

_CHUNK_BYTES = 2**16
_MENTION = re.compile(r"stdin|/dev/fd/0|\bread(File)?(Sync)?\s*\(\s*0\b")


def input_for(chains: int, texts: Iterable[str], *, remote: bool) -> Input:
    """`texts` are the program and its arguments.

    To copy the input is to take it, perhaps from a shell's loop, and a cluster has to wait for its end. So
    that is done only for a program that speaks of it.
    """
    if not remote and (chains == 1 or os.isatty(0)):
        return "inherited"
    if any(map(_MENTION.search, texts)):
        return _SharedInput()
    return "empty" if _is_null_device() else "withheld"


def _is_null_device() -> bool:
    try:
        return stat.S_ISCHR(os.fstat(0).st_mode) and not os.isatty(0)
    except OSError:
        return True


class _SharedInput:
    """Every iteration starts at the beginning. Input is read only when one of them needs more."""

    def __init__(self) -> None:
        self._chunks: list[bytes] = []
        self._reading = threading.Lock()

    def __iter__(self) -> Iterator[bytes]:
        for index in count():
            # An iteration that waits for more input must not hold up those behind it.
            while index == len(self._chunks):
                with self._reading:
                    if index == len(self._chunks):
                        self._chunks.append(_read())
            if not self._chunks[index]:
                return
            yield self._chunks[index]


def _read() -> bytes:
    try:
        return os.read(0, _CHUNK_BYTES)
    except OSError:
        return b""
