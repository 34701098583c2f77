"""Run the compiler's recursive passes where Python's recursion limit is not the limit."""

import gc
import sys
import threading
from collections.abc import Callable
from typing import TypeVar

from ppl2js.base.errors import CompileError

T = TypeVar("T")

_LARGEST_STACK = 2**30
"""Address space only: a page costs memory once it is used."""
_SMALLEST_STACK = 2**23
_BYTES_PER_FRAME = 1024
"""Calls between Python functions take no machine stack; one through a generator or a built-in does."""

_THREAD_NAME = "ppl2js-compiler"
# The recursion limit and the collector belong to the whole process.
_one_at_a_time = threading.Lock()


def on_deep_stack(work: Callable[[], T]) -> T:
    """The result of `work()`, computed on a thread with a huge stack."""
    if threading.current_thread().name == _THREAD_NAME:
        return work()
    results: list[T] = []
    failures: list[BaseException] = []

    def attempt(stack_bytes: int) -> None:
        limit, collecting = sys.getrecursionlimit(), gc.isenabled()
        sys.setrecursionlimit(max(limit, stack_bytes // _BYTES_PER_FRAME))
        # Passes make many objects and few cycles, so collecting only walks the program again and again.
        gc.disable()
        try:
            results.append(work())
        except RecursionError:
            hint = "name its inner parts, or move large values to a file given with `--data`"
            failures.append(CompileError("the program is nested too deeply", hint=hint))
        except MemoryError:
            failures.append(CompileError("there is not enough memory to compile this program"))
        except BaseException as failure:
            failures.append(failure)
        finally:
            sys.setrecursionlimit(limit)
            if collecting:
                gc.enable()

    with _one_at_a_time:
        _start(attempt).join()
    if failures:
        raise failures.pop()
    return results.pop()


def _start(attempt: Callable[[int], None]) -> threading.Thread:
    """Start a thread with the largest stack that the system allows."""
    usual = threading.stack_size()
    size = _stack_budget()
    try:
        while size >= _SMALLEST_STACK:
            thread = threading.Thread(target=attempt, args=(size,), name=_THREAD_NAME, daemon=True)
            try:
                threading.stack_size(size)
                thread.start()
            except (RuntimeError, ValueError):
                size //= 2
            else:
                return thread
    finally:
        threading.stack_size(usual)
    raise CompileError("there is not enough memory to start the compiler")


def _stack_budget() -> int:
    """A stack counts in full against a cap on memory, so under one it leaves most to the heap."""
    size = _LARGEST_STACK
    if sys.platform != "win32":
        import resource

        for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA):
            cap = resource.getrlimit(kind)[0]
            while cap != resource.RLIM_INFINITY and size > max(cap // 8, _SMALLEST_STACK):
                size //= 2
    return size
