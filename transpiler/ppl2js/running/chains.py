"""Run chains side by side, here or on an executor. A chain's result depends on its seed alone."""

import hashlib
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, as_completed
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from queue import SimpleQueue
from typing import Any

from ppl2js.base.errors import Ppl2jsError, RunError
from ppl2js.running.document import Run, read_runs
from ppl2js.running.process import Connection, Job, Outcome, run_job, stop_batch

SEED_LIMIT = 2**53
_CONNECT_SECONDS = 10
_STDERR_LINES_IN_MESSAGE = 10


def chain_seeds(seed: int, chains: int) -> list[int]:
    """A seed for each chain. The first is `seed`, so one chain gives what `node model.js --seed` gives.

    The rest are hashed: with `seed + 1`, runs with neighbouring seeds would share most of their chains.
    """
    digests = (hashlib.sha256(f"ppl2js {seed} {chain}".encode()).digest() for chain in range(1, chains))
    return [seed, *(int.from_bytes(digest[:8]) % SEED_LIMIT for digest in digests)]


class _Waiters(Executor):
    """Threads that each wait for a Node process. Unlike `ThreadPoolExecutor`'s, they let Python exit."""

    def __init__(self, at_once: int) -> None:
        self._at_once = at_once
        self._queue: SimpleQueue[tuple[Future[Any], Callable[[], Any]] | None] = SimpleQueue()
        self._threads: list[threading.Thread] = []

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = Future()
        self._queue.put((future, partial(fn, *args, **kwargs)))
        if len(self._threads) < self._at_once:
            thread = threading.Thread(target=self._serve, daemon=True)
            thread.start()
            self._threads.append(thread)
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        for _ in self._threads:
            self._queue.put(None)
        for thread in self._threads:
            thread.join()

    def _serve(self) -> None:
        for future, work in iter(self._queue.get, None):
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(work())
                except BaseException as failure:
                    future.set_exception(failure)


def run_chains(
    jobs: Sequence[Job],
    connections: Sequence[Connection],
    executor: Executor | None,
    progress: Callable[[float], None] | None,
) -> tuple[list[Run], str]:
    """The jobs' runs, in order, and what is kept of their stderr. A failure or an interrupt stops all.

    No function can follow a chain to an executor, so there its connection hears from it when it has ended.
    """
    done = [0.0] * len(jobs)

    def report(chain: int, fraction: float) -> None:
        done[chain] = fraction
        if progress:
            progress(sum(done) / len(done))

    def report_running(chain: int, fraction: float) -> None:
        # A program may infer again after its first inference ends, so only its exit counts as done.
        report(chain, min(fraction, 0.99))

    pool = executor or _Waiters(_cores())
    futures: dict[Future[Outcome], int] = {}
    runs: dict[int, Run] = {}
    notes = [""] * len(jobs)
    try:
        for chain, job in enumerate(jobs):
            if executor is not None:
                given = connections[chain].input
                connection = Connection(given if isinstance(given, str) else tuple(given))
            else:
                listener = partial(report_running, chain) if progress else None
                connection = replace(connections[chain], progress=listener)
            futures[pool.submit(run_job, job, connection)] = chain
        for future in as_completed(futures):
            chain = futures[future]
            runs[chain], notes[chain] = _conclude(future.result(), connections[chain])
            report(chain, 1.0)
    except BaseException:
        stop_batch(jobs[0].batch)
        for future in futures:
            future.cancel()
        raise
    finally:
        if executor is None:
            pool.shutdown()
    return [runs[chain] for chain in range(len(jobs))], "".join(notes)


@contextmanager
def dask_executor(address: str, batch: str) -> Iterator[Executor]:
    """An executor on the cluster with this scheduler. A failure stops the batch on its workers."""
    try:
        from distributed import Client
    except ImportError:
        raise Ppl2jsError("a cluster needs Dask", hint="run `pip install distributed`") from None
    connect: Any = Client  # Dask's client is not typed.
    try:
        client = connect(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise RunError(
            f"no Dask scheduler answers at `{address}`",
            hint="give the address that `dask scheduler` prints, which looks like tcp://HOST:8786",
        ) from None
    with client:
        try:
            yield client.get_executor(pure=False)
        except BaseException:
            client.run(stop_batch, batch, on_error="ignore")
            raise


def _conclude(outcome: Outcome, connection: Connection) -> tuple[Run, str]:
    """A chain's run, and what is kept of its stderr. Raises the error of one that failed."""
    output, errors = (
        _hand_over(outcome.output, connection.output),
        _hand_over(outcome.errors, connection.errors),
    )
    status, document = outcome.status, outcome.document
    try:
        if not (document.rstrip().endswith("}") and (status == 0 or (status == 1 and '"error"' in document))):
            raise _crash(status, outcome.errors.decode(errors="replace"))
        [run] = read_runs(document, "the program's result")
    except RunError as error:
        error.output = output
        raise
    return replace(run, output=output), errors


def _hand_over(content: bytes, take: Callable[[bytes], None] | None) -> str:
    """What is kept of a stream: all of it, unless somebody takes it."""
    if take is None:
        return content.decode(errors="replace")
    take(content)
    return ""


def _crash(status: int, stderr: str) -> RunError:
    if status == -9 or "out of memory" in stderr:
        cause = "was killed, perhaps for lack of memory" if status == -9 else "ran out of memory"
        return RunError(f"the program {cause}", hint="ask for fewer samples, or run fewer chains at once")
    if status < 0:
        return RunError(f"the program was stopped by signal {-status}")
    said = "\n".join(stderr.splitlines()[-_STDERR_LINES_IN_MESSAGE:]).strip().removeprefix("error: ")
    return RunError(said or f"the program exited with status {status}")


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
