"""Time whole processes, taking turns, so that a change in the machine's speed hits every side alike."""

import os
import re
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median

Arguments = Sequence[str | Path]

# `ru_maxrss` is in bytes on macOS, and in kibibytes elsewhere.
_RSS_UNIT = 1 if sys.platform == "darwin" else 1024


@dataclass(frozen=True)
class Command:
    steps: Sequence[Arguments]
    """Processes to run one after another. Their times add up."""
    budget: float = 5.0
    """The seconds that repeats may take in all. The first run always happens."""
    limit: float = 600.0
    """The seconds after which a process is killed."""


@dataclass
class Timing:
    cpu: list[float] = field(default_factory=list)
    """User plus system seconds of all threads, one entry a run."""
    wall: list[float] = field(default_factory=list)
    peak_mb: list[float] = field(default_factory=list)
    output: str = ""
    """The start of the last line printed: log Z, for a filter."""
    problem: str | None = None
    """Why there is no figure."""
    failed: bool = False
    """The problem is an error, not a time limit."""

    @property
    def seconds(self) -> float | None:
        """The median CPU time."""
        return median(self.cpu) if self.cpu and not self.problem else None


def interleave(
    commands: Mapping[str, Command], rounds: int, folder: Path, *, heed_budgets: bool = True
) -> dict[str, Timing]:
    """Run each command once a round in `folder`, until it has failed or its budget would be overdrawn."""
    timings = {label: Timing() for label in commands}
    for number in range(rounds):
        # Alternate the order, so that no command always follows the same one.
        for label in reversed(list(commands)) if number % 2 else commands:
            command, timing = commands[label], timings[label]
            spent = heed_budgets and timing.wall and sum(timing.wall) + timing.wall[-1] > command.budget
            if not spent and not timing.problem:
                _run(command, timing, folder)
    return timings


def _run(command: Command, timing: Timing, folder: Path) -> None:
    cpu = wall = peak = 0.0
    for step in command.steps:
        with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
            start = time.perf_counter()
            process = subprocess.Popen(step, cwd=folder, stdin=subprocess.DEVNULL, stdout=out, stderr=err)
            alarm = threading.Timer(command.limit, os.kill, (process.pid, signal.SIGKILL))
            alarm.start()
            try:
                # Wait without reaping, so that the alarm can never signal a recycled process id.
                os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)
                elapsed = time.perf_counter() - start
            except BaseException:
                process.kill()
                raise
            finally:
                alarm.cancel()
                alarm.join()
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
            if elapsed >= command.limit:
                timing.problem = f"over {command.limit:g} s"
                return
            out.seek(0)
            err.seek(0)
            printed = out.read().decode(errors="replace").strip()
            if process.returncode != 0:
                timing.problem = _reason(err.read().decode(errors="replace") + printed, process.returncode)
                timing.failed = True
                return
        cpu += usage.ru_utime + usage.ru_stime
        wall += elapsed
        peak = max(peak, usage.ru_maxrss * _RSS_UNIT / 1e6)
        timing.output = printed.rpartition("\n")[2][:80]
    timing.cpu.append(round(cpu, 4))
    timing.wall.append(round(wall, 4))
    timing.peak_mb.append(round(peak, 1))


def _reason(text: str, status: int) -> str:
    found = re.search(r"^\w*error: (.*)$", re.sub(r"\x1b\[\d+m", "", text), re.IGNORECASE | re.MULTILINE)
    return found[1][:120] if found else f"exit status {status}"
