"""Show what chains print while they run.

The first chain's text is shown as it comes. Another's is dropped for as long as it says the same, and from
its first line that differs, each is shown after the chain's number:

    loaded 20 rows
    accepted 0.31
    chain 2: accepted 0.28
"""

import threading
from contextlib import nullcontext
from typing import TextIO

from ppl2js.display.progress import Bar


class Echo:
    def __init__(self, stream: TextIO, chains: int, bar: Bar | None) -> None:
        self._stream = stream
        self._bar = bar if stream.isatty() else None
        self._lock = threading.Lock()
        self._first = bytearray()
        """The first chain's text, kept while any other agrees with it."""
        self._agreed = dict.fromkeys(range(1, chains), 0)
        """For each chain that has not differed yet, how many bytes of that it has repeated."""
        self._held = {chain: bytearray() for chain in range(1, chains)}
        """A line that is unfinished, or lines that the first chain may yet print."""
        self.last_byte = b""

    def take(self, chain: int, chunk: bytes) -> None:
        with self._lock:
            if chain > 0:
                self._held[chain] += chunk
            else:
                self._write(chunk)
                if self._agreed:
                    self._first += chunk
            for other in [chain] if chain > 0 else list(self._agreed):
                self._release(other)

    def finish(self) -> None:
        """Show whatever is still held: no more will come."""
        with self._lock:
            for chain, held in self._held.items():
                if held != self._first[self._agreed.get(chain, len(self._first)) :]:
                    self._write_lines(chain, len(held))

    def _release(self, chain: int) -> None:
        held = self._held[chain]
        if chain in self._agreed:
            start = self._agreed[chain]
            first = self._first[start : start + len(held)]
            same = _common_length(held, first)
            repeated = held.rfind(b"\n", 0, same) + 1
            del held[:repeated]
            self._agreed[chain] += repeated
            if same == len(first):
                return
            del self._agreed[chain]
        self._write_lines(chain, held.rfind(b"\n") + 1)

    def _write_lines(self, chain: int, length: int) -> None:
        """Show that many of the bytes that are held."""
        held = self._held[chain]
        if length > 0:
            lines = bytes(held[:length]).removesuffix(b"\n").split(b"\n")
            del held[:length]
            start = b"" if self.last_byte in (b"", b"\n") else b"\n"
            self._write(start + b"".join(b"chain %d: %b\n" % (chain + 1, line) for line in lines))

    def _write(self, content: bytes) -> None:
        if not content:
            return
        self.last_byte = content[-1:]
        with self._bar.making_way(ends_line=self.last_byte == b"\n") if self._bar else nullcontext():
            self._stream.buffer.write(content)
            self._stream.buffer.flush()


def _common_length(held: bytearray, first: bytearray) -> int:
    """`first` is no longer than `held`."""
    if held.startswith(first):
        return len(first)
    return next(index for index, (a, b) in enumerate(zip(held, first, strict=False)) if a != b)
