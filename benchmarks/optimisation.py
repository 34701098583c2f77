"""`optimize` beside WebPPL's, on the programs in `variational/`."""

import re
from collections.abc import Iterator
from pathlib import Path

from benchmarks.workbench import Workbench

NETWORK = "network"
"""The others are scalar models."""
SOURCES = sorted((Path(__file__).parent / "variational").glob("*.wppl"))


def sized_sources(bench: Workbench) -> Iterator[Path]:
    """Each scalar model also gets four times its steps, so that V8's warm-up counts for less."""
    for source in SOURCES:
        text = source.read_text(encoding="utf-8")
        yield bench.write(source.name, _scaled(text, 0.01 if bench.quick else 1))
        if not bench.quick and source.stem != NETWORK:
            yield bench.write(f"{source.stem}-longer.wppl", _scaled(text, 4))


def _scaled(text: str, factor: float) -> str:
    return re.sub(r"(?<=steps: )\d+", lambda steps: str(round(int(steps[0]) * factor)), text)
