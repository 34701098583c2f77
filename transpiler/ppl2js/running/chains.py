"""Run chains side by side, here or on an executor. A chain's result depends on its seed alone."""

import hashlib
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from functools import partial
from typing import Any

from ppl2js.base.errors import Ppl2jsError, RunError
from ppl2js.running.document import Run, read_runs
from ppl2js.running.process import Job, Outcome, run_job, stop_batch

SEED_LIMIT = 2**53
_CONNECT_SECONDS = 10


def chain_seeds(seed: int, chains: int) -> list[int]:
    """A seed for each chain. The first is `seed`, so one chain gives what `node model.js --seed` gives.

    The rest are hashed: with `seed + 1`, runs with neighbouring seeds would share most of their chains.
    """
    digests = (hashlib.sha256(f"ppl2js {seed} {chain}".encode()).digest() for chain in range(1, chains))
    return [seed, *(int.from_bytes(digest[:8]) % SEED_LIMIT for digest in digests)]


def run_chains(
    jobs: Sequence[Job], executor: Executor | None, progress: Callable[[float], None] | None
) -> tuple[list[Run], str]:
    """The jobs' runs, in order, and what else they wrote to stderr. A failure or an interrupt stops all."""
    done = [0.0] * len(jobs)

    def report(chain: int, fraction: float) -> None:
        done[chain] = fraction
        if progress:
            progress(sum(done) / len(done))

    def report_running(chain: int, fraction: float) -> None:
        # A program may infer again after its first inference ends, so only its exit counts as done.
        report(chain, min(fraction, 0.99))

    # Each thread only waits for its Node process.
    pool = executor or ThreadPoolExecutor(min(len(jobs), _cores()))
    futures: dict[Future[Outcome], int] = {}
    runs: dict[int, Run] = {}
    try:
        for chain, job in enumerate(jobs):
            listener = partial(report_running, chain) if progress and executor is None else None
            futures[pool.submit(run_job, job, listener)] = chain
        for future in as_completed(futures):
            [runs[futures[future]]] = read_runs(future.result().document, "what the program printed")
            report(futures[future], 1.0)
    except BaseException:
        stop_batch(jobs[0].batch)
        for future in futures:
            future.cancel()
        raise
    finally:
        if executor is None:
            pool.shutdown()
    notes = "".join(
        _without_warnings(future.result().stderr, runs[chain]) for future, chain in futures.items()
    )
    return [runs[chain] for chain in range(len(jobs))], notes


@contextmanager
def dask_executor(address: str, batch: str) -> Iterator[Executor]:
    """An executor on the cluster with this scheduler. A failure stops the batch on its workers."""
    try:
        from distributed import Client
    except ImportError:
        raise Ppl2jsError("a cluster needs Dask", hint="run `pip install 'ppl2js[dask]'`") from None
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


def _without_warnings(stderr: str, run: Run) -> str:
    for warning in run.warnings:
        stderr = stderr.replace(f"warning: {warning}\n", "")
    return stderr


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
