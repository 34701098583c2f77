"""Run one chain in one Node process. This is all that a cluster's worker does, so it needs no NumPy."""

import os
import subprocess
import tempfile
import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ppl2js.base.errors import RunError
from ppl2js.running.node import node_executable

_STDERR_LINES_IN_MESSAGE = 10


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
class Outcome:
    document: str
    stderr: str
    """What the program wrote there, less the progress lines."""


_lock = threading.Lock()
_running: dict[subprocess.Popen[bytes], str] = {}
_stopped_batches: set[str] = set()


def run_job(job: Job, progress: Callable[[float], None] | None = None) -> Outcome:
    """Run a job to its end. A failure in the program comes back in the document."""
    with tempfile.TemporaryDirectory(prefix="ppl2js-") as name:
        folder = Path(name)
        (folder / "model.js").write_text(job.javascript, encoding="utf-8")
        command = [str(node_executable()), str(folder / "model.js"), "--json", "--seed", str(job.seed)]
        if job.data is not None:
            (folder / "data.json").write_text(job.data, encoding="utf-8")
            command += ["--data", str(folder / "data.json")]
        status, stderr = _execute([*command, *job.args], job.batch, folder / "result.json", progress)
        document = (folder / "result.json").read_text(encoding="utf-8", errors="replace")
    if status != 0 and not (status == 1 and '"error"' in document and document.rstrip().endswith("}")):
        raise _crash(status, stderr)
    return Outcome(document, "".join(stderr))


def stop_batch(batch: str) -> None:
    """Kill this process's children of that batch, and start no more."""
    with _lock:
        _stopped_batches.add(batch)
        for child, owner in _running.items():
            if owner == batch:
                child.kill()


def _execute(
    command: list[str], batch: str, result: Path, progress: Callable[[float], None] | None
) -> tuple[int, list[str]]:
    environment = {**os.environ, "PPL2JS_PROGRESS": "1" if progress else ""}
    with _lock, result.open("wb") as stdout:
        if batch in _stopped_batches:
            raise RunError("the run was stopped")
        try:
            child = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=stdout, stderr=subprocess.PIPE, env=environment
            )
        except OSError as error:
            raise RunError(f"cannot start `{command[0]}`: {error.strerror}") from None
        _running[child] = batch
    lines: list[str] = []
    with child:
        try:
            for raw in child.stderr or ():
                line = raw.decode(errors="replace")
                if progress and (fraction := _progress_in(line)) is not None:
                    progress(fraction)
                else:
                    lines.append(line)
            return child.wait(), lines
        finally:
            child.kill()
            with _lock:
                del _running[child]


def _progress_in(line: str) -> float | None:
    word, _, fraction = line.partition(" ")
    try:
        return float(fraction) if word == "progress" else None
    except ValueError:
        return None


def _crash(status: int, stderr: list[str]) -> RunError:
    if status == -9 or any("out of memory" in line for line in stderr):
        cause = "was killed, perhaps for lack of memory" if status == -9 else "ran out of memory"
        return RunError(f"the program {cause}", hint="ask for fewer samples, or run fewer chains at once")
    if status < 0:
        return RunError(f"the program was stopped by signal {-status}")
    said = "".join(stderr[-_STDERR_LINES_IN_MESSAGE:]).strip().removeprefix("error: ")
    return RunError(said or f"the program exited with status {status}")
