"""The results file. Each section keeps its own conditions, so sections can be measured at different times."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from benchmarks.measure import Timing

_HEADER = {"format": "ppl2js-benchmarks", "version": 1}


@dataclass
class Section:
    conditions: dict[str, str] = field(default_factory=dict)
    timings: dict[str, Timing] = field(default_factory=dict)

    def __getitem__(self, label: str) -> Timing:
        return self.timings.get(label) or Timing(problem="not run")

    def parts(self, position: int, under: str = "") -> list[str]:
        """The distinct parts at one position of the labels that start with `under`, less start-up."""
        labels = (label.split("/") for label in self.timings if label.startswith(under))
        return list(dict.fromkeys(parts[position] for parts in labels if parts[0] != "start-up"))

    def net(self, label: str, engine: str) -> float | None:
        """The median CPU time less the start-up of `engine`, if anything is left."""
        return difference(self[label].seconds, self[f"start-up/{engine}"].seconds)


Results = dict[str, Section]


def difference(whole: float | None, part: float | None) -> float | None:
    return whole - part if whole and part and whole > part else None


def ratio(top: float | None, bottom: float | None) -> float | None:
    return top / bottom if top and bottom else None


def load(path: Path) -> Results:
    if not path.exists():
        return {}
    document = json.loads(path.read_text(encoding="utf-8"))
    return {
        name: Section(section["conditions"], {k: Timing(**v) for k, v in section["timings"].items()})
        for name, section in document["sections"].items()
    }


def save(results: Results, path: Path) -> None:
    document = {**_HEADER, "sections": {name: asdict(section) for name, section in results.items()}}
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(document, indent=1) + "\n", encoding="utf-8")
