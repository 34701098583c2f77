"""Turn the files of the WebPPL package into programs to run."""

import json
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from ppl2js.running.node import node_executable

PACKAGE = Path(__file__).resolve().parents[2] / "js_runtime" / "node_modules" / "webppl"

Group = Literal["inference", "deterministic", "examples"]

_DEFAULT_TOLERANCE = 1e-4

# What the program reports for each kind of expectation, given the marginal `suiteResult`.
_MEASUREMENTS = {
    "hist": "suiteResult.getDist()",
    "mean": "expectation(suiteResult)",
    "std": "suiteDeviation(suiteResult, expectation(suiteResult))",
    "logZ": "suiteResult.normalizationConstant",
    "MAP": "suiteResult.MAP()",
    "store": "globalStore",
}
_DEVIATION = """
var suiteDeviation = function(dist, mean) {
  return Math.sqrt(expectation(dist, function(x) { return (x - mean) * (x - mean); }));
};
"""


@dataclass(frozen=True)
class Expectation:
    kind: str
    """A key of WebPPL's files of expected results, or `result` for a program's value."""
    value: Any
    settings: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Case:
    group: Group
    name: str
    source: str
    expectations: tuple[Expectation, ...]


def collect() -> list[Case]:
    return [*_inference(), *_deterministic(), *_examples()]


def _load(folder: str, name: str) -> tuple[str, Any]:
    data = PACKAGE / "tests" / "test-data" / folder
    source = (data / "models" / f"{name}.wppl").read_text(encoding="utf-8")
    return source, json.loads((data / "expected" / f"{name}.json").read_text(encoding="utf-8"))


def _inference() -> Iterator[Case]:
    reader = Path(__file__).with_name("read-table.cjs")
    command = [node_executable(), reader, PACKAGE / "tests" / "test-inference.js"]
    for suite in json.loads(subprocess.run(command, capture_output=True, check=True).stdout):
        for model, entry in suite["models"].items():
            name = f"{suite['name']}.{model}"
            own = entry if isinstance(entry, dict) else {}
            options = own.get("args", suite["settings"]["args"]) | {
                "method": suite.get("method", suite["name"])
            }
            source, expected = _load("stochastic", model)
            expectations = []
            for kind, value in expected.items():
                settings = {"tol": _DEFAULT_TOLERANCE} | suite["settings"].get(kind, {}) | own.get(kind, {})
                if kind not in ("logZ", "MAP") or settings.get("check"):
                    expectations.append(Expectation(kind, value, settings))
            fields = ", ".join(f"{each.kind}: {_MEASUREMENTS[each.kind]}" for each in expectations)
            call = f"var suiteResult = Infer({json.dumps(options)}, model);"
            yield Case(
                "inference", name, f"{source}\n{_DEVIATION}{call}\n({{{fields}}});\n", tuple(expectations)
            )


def _deterministic() -> Iterator[Case]:
    for path in sorted((PACKAGE / "tests" / "test-data" / "deterministic" / "models").glob("*.wppl")):
        name = path.stem
        source, expected = _load("deterministic", name)
        yield Case("deterministic", name, source, (Expectation("result", expected.get("result")),))


def _examples() -> Iterator[Case]:
    """Those that WebPPL's tests name must end in a distribution; the others may end in an array of draws."""
    tested = (PACKAGE / "tests" / "test-examples.js").read_text(encoding="utf-8")
    for path in sorted((PACKAGE / "examples").glob("*.wppl")):
        kind = "distribution" if f"'{path.stem}'" in tested else "draws"
        yield Case("examples", path.stem, path.read_text(encoding="utf-8"), (Expectation(kind, None),))
