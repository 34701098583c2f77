"""The results as charts."""

from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from benchmarks.measure import Timing
from benchmarks.models import TITLES
from benchmarks.results import Results, Section
from benchmarks.tables import GAIN_SYSTEMS, TIMES, gain_times, number
from benchmarks.targets import speedups

# Told apart by lightness as well as hue, for readers who see colours differently.
OURS, FULL, NONE, THEIRS, INK = "#1f63b5", "#8fbbe8", "#8d97a3", "#e08a2e", "#30363d"

_STYLE: dict[Any, Any] = {
    "font.size": 10,
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": "#c3c9d0",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "xtick.color": INK,
    "ytick.color": INK,
    "grid.color": "#e8ebee",
    "legend.frameon": False,
}


def _figure(title: str, subtitle: str, height: float, width: float = 8.0) -> Figure:
    figure = Figure(figsize=(width, height), layout="constrained")
    figure.suptitle("\n\n", fontsize=13)  # Reserves the room for the two lines below.
    figure.text(0.012, 1 - 0.12 / height, title, fontsize=13, fontweight="bold", va="top")
    figure.text(0.012, 1 - 0.38 / height, subtitle, fontsize=9.5, color="#5b6570", va="top")
    return figure


def _bars(axes: Axes, rows: list[tuple[str, float | None, str]], unit: str) -> None:
    """A horizontal bar for each (name, value, colour), first on top, with its value at its end."""
    names, values, colours = zip(*rows, strict=True)
    bars = axes.barh(range(len(rows)), [value or 0 for value in values], 0.68, color=colours)
    axes.bar_label(bars, [number(value, unit) for value in values], padding=4)
    axes.set_yticks(range(len(rows)), names)
    axes.tick_params(axis="y", length=0)
    axes.set_ylim(len(rows) - 0.4, -0.6)
    axes.margins(x=0.13)
    axes.grid(axis="x")


def _programs(section: Section) -> Figure:
    found = sorted(speedups(section).items(), key=lambda item: -(item[1] or 0))
    subtitle = "The same file and the same Node. CPU time, with start-up taken off both sides."
    figure = _figure("Typical WebPPL programs: ppl2js against WebPPL", subtitle, 1.7 + 0.3 * len(found))
    axes = figure.subplots()
    rows = [(name, speedup, FULL) for name, speedup in found]
    if all(speedup for _, speedup in found):
        rows.insert(0, ("geometric mean", geometric_mean(speedup or 1 for _, speedup in found), OURS))
    _bars(axes, rows, TIMES)
    axes.set_xlabel("times faster than WebPPL")
    return figure


def _gains(section: Section) -> Figure:
    [count] = section.parts(0)
    subtitle = f"crbd.wppl under SMC with {int(count):,} particles, less start-up. Shorter is better."
    figure = _figure("Where the speed comes from", subtitle, 3.3)
    colours = (THEIRS, FULL, OURS, FULL, OURS)
    titles = (title.replace(", in", ",\nin") for title, _ in GAIN_SYSTEMS.values())
    axes = figure.subplots()
    _bars(axes, list(zip(titles, gain_times(section).values(), colours, strict=True)), " s")
    axes.set_xlabel("CPU seconds")
    return figure


def _native(section: Section) -> Figure:
    [count] = section.parts(2, "limit/")
    subtitle = f"CRBD's bootstrap filter with {int(count):,} particles, whole process. Shorter is better."
    figure = _figure("How far from tuned C", subtitle, 2.4)
    systems = (("C", "c", NONE), ("ppl2js", "partial", OURS), ("ppl2js --cps full", "full", FULL))
    axes = figure.subplots()
    _bars(axes, [(name, section[f"limit/BPF/{count}/{key}"].seconds, c) for name, key, c in systems], " s")
    axes.set_xlabel("CPU seconds")
    return figure


def _whisker(timing: Timing) -> list[list[float]]:
    middle = timing.seconds or 0
    return [[middle - min(timing.cpu)], [max(timing.cpu) - middle]]


def _grid(section: Section) -> Figure:
    models, methods, count = section.parts(0), section.parts(1), max(section.parts(2), key=int)
    subtitle = f"CPU seconds for {int(count):,} samples, whole process: the median, and the range of runs."
    figure = _figure("Selective against full CPS", subtitle, 3.8 if len(models) == 1 else 5.8)
    colours = {"partial": OURS, "full": FULL, "none": NONE}
    columns = min(2, len(models))
    for index, model in enumerate(models):
        axes = figure.add_subplot(-(-len(models) // columns), columns, index + 1)
        for place, method in enumerate(methods):
            modes = [mode for mode in colours if f"{model}/{method}/{count}/{mode}" in section.timings]
            for offset, mode in enumerate(modes):
                timing = section[f"{model}/{method}/{count}/{mode}"]
                x = place + (offset - (len(modes) - 1) / 2) * 0.27
                if timing.seconds:
                    whisker = {"ecolor": INK, "elinewidth": 0.8}
                    axes.bar(
                        x, timing.seconds, 0.25, color=colours[mode], yerr=_whisker(timing), error_kw=whisker
                    )
                else:
                    words = " failed" if timing.failed else f" {timing.problem}"
                    axes.text(x, 0, words, rotation=90, ha="center", va="bottom", fontsize=8)
        axes.set_title(TITLES[model])
        axes.set_xticks(range(len(methods)), methods)
        axes.set_xlim(-0.6, len(methods) - 0.5)
        axes.tick_params(axis="x", length=0)
        axes.grid(axis="y")
    handles = [Patch(color=colour, label=f"--cps {mode}") for mode, colour in colours.items()]
    figure.legend(handles=handles, loc="outside lower center", ncols=3)
    return figure


def _particles(section: Section) -> Figure:
    figure = _figure("Growth with the number of particles", "CRBD's bootstrap filter, whole process.", 3.4)
    runs = {int(count): section[f"{count}/ppl2js"] for count in section.parts(0)}
    runs = {count: timing for count, timing in runs.items() if timing.seconds}
    panels = {
        "CPU seconds": [timing.seconds or 0 for timing in runs.values()],
        "Peak memory, MB": [max(timing.peak_mb) for timing in runs.values()],
    }
    for axes, (title, values) in zip(figure.subplots(1, 2), panels.items(), strict=True):
        axes.loglog(list(runs), values, "o-", color=OURS)
        for point in zip(runs, values, strict=True):
            axes.annotate(number(point[1]), point, (-3, 7), textcoords="offset points", ha="center")
        axes.set_title(title)
        axes.minorticks_off()
        axes.set_xticks(list(runs), [f"{count:,}" for count in runs])
        axes.set_yticks([])
        axes.set_xlabel("particles (both axes logarithmic)")
        axes.margins(0.12, 0.18)
    return figure


_CHARTS: dict[str, Callable[[Section], Figure]] = {
    "programs": _programs,
    "gains": _gains,
    "native": _native,
    "grid": _grid,
    "particles": _particles,
}


def draw(results: Results, folder: Path) -> dict[str, Path]:
    """Write a chart for each section that has one."""
    paths = {name: folder / f"{name}.png" for name in _CHARTS if name in results}
    with mpl.rc_context(_STYLE):
        for name, path in paths.items():
            _CHARTS[name](results[name]).savefig(path, dpi=130, metadata={"Software": None})
    return paths
