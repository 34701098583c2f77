"""A progress bar for a terminal or a notebook, which appears only once a run has lasted a moment."""

import contextvars
import os
import shutil
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any, TextIO

_QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.1
_WIDTH = 30
_CLEAR_LINE = "\r\x1b[K"


def terminal_bar(stream: TextIO) -> AbstractContextManager["Bar | None"]:
    """Gives the bar, or `None` if nobody is watching."""
    is_watched = stream.isatty() and os.environ.get("TERM") != "dumb"
    return _kept_drawn(Bar(stream)) if is_watched else nullcontext()


def notebook_bar() -> AbstractContextManager["Bar | None"]:
    """Gives the bar, or `None` outside a notebook."""
    get_shell = getattr(sys.modules.get("IPython"), "get_ipython", None)
    shell = get_shell() if get_shell else None
    return _kept_drawn(_NotebookBar(shell)) if hasattr(shell, "kernel") else nullcontext()


@contextmanager
def _kept_drawn(bar: "Bar") -> Iterator["Bar"]:
    # A kernel finds the cell that is running in the context.
    thread = threading.Thread(target=contextvars.copy_context().run, args=[bar.keep_drawn], daemon=True)
    thread.start()
    try:
        yield bar
    finally:
        bar.erase()
        thread.join()


class Bar:
    """It is erased once the fraction is 1, or on the way out."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._fraction = 0.0
        self._start = time.monotonic()
        self._lock = threading.Lock()
        self._finished = threading.Event()
        self._is_drawn = False
        self._line_is_taken = False

    def advance(self, fraction: float) -> None:
        self._fraction = fraction
        if fraction >= 1:
            self.erase()

    @contextmanager
    def making_way(self, *, ends_line: bool) -> Iterator[None]:
        """Lets other text be written to the terminal. The bar stays away until that has ended its line."""
        with self._lock:
            self._clear()
            self._line_is_taken = not ends_line
            yield

    def keep_drawn(self) -> None:
        pause = _QUIET_SECONDS
        while not self._finished.wait(pause):
            pause = _REDRAW_SECONDS
            with self._lock:
                if not (self._finished.is_set() or self._line_is_taken):
                    self._write(self._line())
                    self._is_drawn = True

    def erase(self) -> None:
        with self._lock:
            self._finished.set()
            self._clear()

    def _clear(self) -> None:
        if self._is_drawn:
            self._write("")
            self._is_drawn = False

    def _line(self) -> str:
        elapsed, fraction = time.monotonic() - self._start, self._fraction
        if fraction <= 0:
            return f"running  {_duration(elapsed)}"
        full, empty = "█░" if (self._stream.encoding or "").lower().startswith("utf") else "#."
        filled = round(fraction * _WIDTH)
        left = f", about {_duration(elapsed / fraction - elapsed)} left" if fraction > 0.05 else ""
        return (
            f"{full * filled}{empty * (_WIDTH - filled)} {int(100 * fraction):2}%  {_duration(elapsed)}{left}"
        )

    def _write(self, line: str) -> None:
        self._stream.write(_CLEAR_LINE + line[: shutil.get_terminal_size().columns - 1])
        self._stream.flush()


class _NotebookBar(Bar):
    """One output of the cell, which is replaced in place, and in the end by nothing."""

    def __init__(self, shell: Any) -> None:
        super().__init__(sys.stdout)
        self._publish = shell.display_pub.publish
        self._name = {"display_id": os.urandom(8).hex()}

    def _write(self, line: str) -> None:
        amount = f' value="{self._fraction:.3f}"' if self._fraction > 0 else ""
        markup = f"<progress{amount}></progress> {line.lstrip('█░#. ')}" if line else ""
        self._publish({"text/plain": line, "text/html": markup}, transient=self._name, update=self._is_drawn)


def _duration(seconds: float) -> str:
    minutes, seconds = divmod(round(seconds), 60)
    return f"{minutes}:{seconds:02}"
