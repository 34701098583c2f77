"""Run one chain in one Node process. This is all that a cluster's worker does, so it needs no NumPy.

The result and the progress come back in files (`host/report-folder.js`), so the standard streams are the
program's alone.
"""

import os
import subprocess
import tempfile
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from ppl2js.base.errors import RunError
from ppl2js.running.node import node_executable
from ppl2js.running.standard_input import Input

_CHUNK_BYTES = 2**16
_POLL_SECONDS = 0.1


@dataclass(frozen=True)
class Job:
    """Everything that one chain needs, by value, so that it can travel to another machine."""

    batch: str
    """Names the chains that are stopped together."""
    javascript: str
    args: tuple[str, ...]
    seed: int
    data: str | None


@dataclass(frozen=True)
class Connection:
    """What a chain reads, and who hears from it while it runs. The functions are called from any thread."""

    input: Input = "empty"
    output: Callable[[bytes], None] | None = None
    errors: Callable[[bytes], None] | None = None
    progress: Callable[[float], None] | None = None


@dataclass(frozen=True)
class Outcome:
    status: int
    document: str
    """Its `output` is empty. After a crash, so is the whole."""
    output: bytes
    errors: bytes
    """What the program wrote to each stream, unless its connection took that."""


_lock = threading.Lock()
_running: dict[subprocess.Popen[bytes], str] = {}
_stopped_batches: set[str] = set()


def run_job(job: Job, connection: Connection) -> Outcome:
    """Run a job to its end. A failure in the program comes back in the document."""
    with tempfile.TemporaryDirectory(prefix="ppl2js-") as name:
        folder = Path(name).absolute()
        (folder / "model.js").write_text(job.javascript, encoding="utf-8")
        command = [str(node_executable()), str(folder / "model.js"), "--json", "--seed", str(job.seed)]
        if job.data is not None:
            (folder / "data.json").write_text(job.data, encoding="utf-8")
            command += ["--data", str(folder / "data.json")]
        child = _start([*command, *job.args], job.batch, folder, connection)
        try:
            output, errors = _attend(child, job.batch, folder, connection)
        finally:
            child.kill()
            child.wait()
            with _lock:
                del _running[child]
        result = folder / "result.json"
        document = result.read_text(encoding="utf-8", errors="replace") if result.exists() else ""
    return Outcome(child.returncode, document, output, errors)


def stop_batch(batch: str) -> None:
    """Kill this process's children of that batch, and start no more."""
    with _lock:
        _stopped_batches.add(batch)
        for child, owner in _running.items():
            if owner == batch:
                child.kill()


def _start(command: list[str], batch: str, folder: Path, connection: Connection) -> subprocess.Popen[bytes]:
    environment = {
        **os.environ,
        "PPL2JS_REPORT_FOLDER": str(folder),
        "PPL2JS_OWNER": str(os.getpid()),
        "PPL2JS_PROGRESS": "1" if connection.progress else "",
    }
    pipe = subprocess.PIPE
    stdin: int | None = pipe
    if isinstance(connection.input, str):
        stdin = None if connection.input == "inherited" else subprocess.DEVNULL
    if connection.input == "withheld":
        (folder / "input-withheld").touch()
    with _lock:
        if batch in _stopped_batches:
            raise RunError("the run was stopped")
        try:
            child = subprocess.Popen(
                command, stdin=stdin, stdout=pipe, stderr=pipe, env=environment, bufsize=0
            )
        except OSError as error:
            raise RunError(f"cannot start `{command[0]}`: {error.strerror}") from None
        _running[child] = batch
    return child


def _attend(
    child: subprocess.Popen[bytes], batch: str, folder: Path, connection: Connection
) -> tuple[bytes, bytes]:
    """Serve a child until it ends, and give what is kept of its two streams.

    Each pipe has a thread, since Windows cannot wait on several at once.
    """
    output, errors = bytearray(), bytearray()
    failures: list[Exception] = []

    def read(pipe: IO[bytes], take: Callable[[bytes], None]) -> None:
        try:
            with pipe:
                while chunk := pipe.read(_CHUNK_BYTES):
                    take(chunk)
        except Exception as failure:
            failures.append(failure)
            child.kill()

    readers = [
        _in_thread(read, child.stdout, connection.output or output.extend),
        _in_thread(read, child.stderr, connection.errors or errors.extend),
    ]
    if child.stdin:
        _in_thread(_feed, child.stdin, connection.input)
    for reader in readers:
        while reader.is_alive():
            # The program's own children may hold a pipe open after it has been killed.
            abandoned = batch in _stopped_batches
            reader.join(_POLL_SECONDS)
            if abandoned:
                break
            if connection.progress and (fraction := _progress_in(folder)) is not None:
                connection.progress(fraction)
    child.wait()
    if failures:
        raise failures[0]
    return bytes(output), bytes(errors)


def _in_thread(work: Callable[..., None], *args: object) -> threading.Thread:
    thread = threading.Thread(target=work, args=args, daemon=True)
    thread.start()
    return thread


def _feed(pipe: IO[bytes], chunks: Iterable[bytes]) -> None:
    # A program need not read all of its input.
    with suppress(OSError), pipe:
        for chunk in chunks:
            rest = memoryview(chunk)
            while rest:
                rest = rest[pipe.write(rest) :]


def _progress_in(folder: Path) -> float | None:
    try:
        return float((folder / "progress").read_bytes())
    except (OSError, ValueError):
        return None
