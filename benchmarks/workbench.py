"""The programs under test, and a scratch folder in which to build and time them."""

import json
import os
import platform
import subprocess
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from benchmarks.measure import Arguments, Command, Timing, interleave
from benchmarks.models import EXAMPLES, ROOT, WEBPPL, Data, branches, load_data
from ppl2js.running.node import node_executable

SEED = "1"
C_COMPILER = os.environ.get("CC", "cc")
C_FLAGS = ("-O3", "-march=native")

# A child's peak memory is at least its parent's, so the compiler stays out of this process.
PPL2JS = (sys.executable, "-m", "ppl2js")


class BuildError(Exception):
    """Something to be timed could not be built."""


def output_of(arguments: Arguments) -> str:
    try:
        done = subprocess.run(arguments, capture_output=True, text=True, check=False)
    except OSError as error:
        raise BuildError(f"cannot run {arguments[0]}: {error.strerror}") from None
    if done.returncode != 0:
        raise BuildError(f"{' '.join(map(str, arguments))}\n{done.stderr}")
    return done.stdout


@dataclass
class Workbench:
    folder: Path
    real_data: Path | None = None
    quick: bool = False
    repeats: int | None = None
    """Run everything exactly this often, whatever it costs."""
    time_limit: float = 20.0
    pair: tuple[Path, Path] | None = None
    posteriors: Path | None = None
    numpyro_python: str = sys.executable

    def size(self, full: int, quick: int) -> int:
        return quick if self.quick else full

    def time(self, commands: Mapping[str, Command], rounds: int = 5) -> dict[str, Timing]:
        rounds = self.repeats or (1 if self.quick else rounds)
        return interleave(commands, rounds, self.folder, heed_budgets=self.repeats is None)

    def write(self, name: str, text: str) -> Path:
        path = self.folder / name
        path.write_text(text, encoding="utf-8")
        return path

    def data(self, model: str) -> Data:
        return load_data(model, self.real_data)

    def data_file(self, model: str) -> Path:
        return self.write(f"{model}.json", json.dumps(self.data(model)))

    def compile(self, source: Path, *flags: str | Path) -> Path:
        """The output for `source` and `flags`, which is made only once."""
        words = "_".join(flag.name if isinstance(flag, Path) else flag for flag in (source, *flags))
        output = self.folder / (words if "webppl" in flags else f"{words}.js")
        if not output.exists():
            output_of([*PPL2JS, source, *flags, "-o", output])
        return output

    def compile_example(self, model: str, *flags: str) -> Path:
        data = self.data_file(model)
        return self.compile(EXAMPLES / f"{model}.ppl", "--data", data, "--no-print-samples", *flags)

    def node(self, script: Path, *arguments: str | int) -> Arguments:
        return [node_executable(), script, *map(str, arguments), "--seed", SEED]

    def webppl(self, source: Path, *arguments: str | Path) -> Arguments:
        return [node_executable(), WEBPPL / "webppl", source, *arguments, "--random-seed", SEED]

    def c_filter(self, particles: int, seed: str = SEED) -> Arguments:
        program = self.folder / "crbd"
        if not program.exists():
            output_of([C_COMPILER, *C_FLAGS, ROOT / "benchmarks" / "crbd.c", "-lm", "-o", program])
        data = self.data("crbd")
        rows = (f"{start} {end} {int(is_leaf)}\n" for start, end, is_leaf in branches(data["tree"]))
        return [program, self.write("branches.txt", f"{data['rho']}\n{''.join(rows)}"), str(particles), seed]

    def conditions(self) -> dict[str, str]:
        """What a reader needs to know about a measurement."""
        webppl = json.loads((WEBPPL / "package.json").read_text(encoding="utf-8"))
        return {
            "date": date.today().isoformat(),
            "machine": f"{_processor()}, {os.cpu_count()} cores, {platform.system()}",
            "node": output_of([node_executable(), "--version"]).strip().lstrip("v"),
            "webppl": webppl["version"],
            "python": platform.python_version(),
            "data": "real" if self.real_data else "synthetic",
            "mode": "quick" if self.quick else "full",
        }


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    for line in info.read_text(encoding="utf-8").splitlines() if info.exists() else ():
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
