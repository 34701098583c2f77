"""`optimize` beside WebPPL's, on the programs in `variational/`."""

import re
from collections.abc import Iterator
from pathlib import Path

from benchmarks.workbench import Workbench

NETWORK = "network"
"""The others are scalar models."""
SOURCES = sorted((Path(__file__).parent / "variational").glob("*.wppl"))


def sized_sources(bench: Workbench) -> Iterator[Path]:
    for source in SOURCES:
        text = source.read_text(encoding="utf-8")
        yield bench.write(source.name, re.sub(r"steps: \d+", "steps: 200", text) if bench.quick else text)
