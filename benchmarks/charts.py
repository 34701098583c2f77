"""The results as charts."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from benchmarks.measure import Timing
from benchmarks.models import TITLES
from benchmarks.results import Results, Section
from benchmarks.steps import POINTS, microseconds
from benchmarks.tables import GAIN_SYSTEMS, TIMES, gain_times, number
from benchmarks.targets import mean_speedup, speedups

# Told apart by lightness as well as hue, for readers who see colours differently.
OURS, FULL, NONE, THEIRS, INK = "#1f63b5", "#8fbbe8", "#8d97a3", "#e08a2e", "#30363d"

_SAME_FILE = "The same file and the same Node. CPU time, with start-up taken off both sides."
_FASTER = "times as fast as WebPPL"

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
    axes.margins(x=0.2)
    axes.grid(axis="x")


def _sorted_speedups(section: Section) -> list[tuple[str, float | None]]:
    return sorted(speedups(section).items(), key=lambda item: -(item[1] or 0))


def _mean_and_each(axes: Axes, section: Section) -> None:
    rows = [(name.removesuffix("-longer"), speedup, FULL) for name, speedup in _sorted_speedups(section)]
    _bars(axes, [("geometric mean", mean_speedup(section), OURS), *rows], TIMES)
    axes.set_xlabel(_FASTER)


def _research(section: Section) -> Figure:
    figure = _figure("Programs shaped like research", _SAME_FILE, 2.9)
    _mean_and_each(figure.subplots(), section)
    return figure


def _programs(short: Section, longer: Section) -> Figure:
    figure = _figure("Textbook programs", _SAME_FILE, 1.9 + 0.28 * len(short.parts(0)))
    panels = {"A few seconds of WebPPL": short, "Four to five times the work": longer}
    for axes, (title, section) in zip(figure.subplots(1, 2), panels.items(), strict=True):
        _mean_and_each(axes, section)
        axes.set_title(title)
        axes.set_xscale("log")
        axes.set_xlim(1, 4 * axes.dataLim.x1)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.set_xlabel(f"{_FASTER} (logarithmic)")
    return figure


def _kernels(hmc: Section, optimize: Section) -> Figure:
    figure = _figure("WebPPL's own gradient methods", _SAME_FILE, 3.8)
    panels = {"HMC": hmc, "optimize": optimize}
    for axes, (title, section) in zip(figure.subplots(1, 2), panels.items(), strict=True):
        _bars(axes, [(name, speedup, OURS) for name, speedup in _sorted_speedups(section)], TIMES)
        axes.set_title(title)
        axes.set_xlabel(_FASTER)
    return figure


def _versus(axes: Axes, rival: str, rows: dict[str, list[float | None]], unit: str) -> None:
    """Our bar and the rival's for each row, on a logarithmic scale."""
    for side, (system, colour) in enumerate((("ppl2js", OURS), (rival, THEIRS))):
        values = [pair[side] for pair in rows.values()]
        places = [row + 0.38 * (side - 0.5) for row in range(len(rows))]
        bars = axes.barh(places, [value or math.nan for value in values], 0.36, color=colour, label=system)
        axes.bar_label(bars, [number(value) for value in values], padding=3, fontsize=9)
    known = [value for pair in rows.values() for value in pair if value] or [1]
    axes.set_xscale("log")
    axes.set_xlim(min(known) / 3, max(known) * (max(known) / min(known) * 3) ** 0.25)
    axes.set_xticks([])
    axes.minorticks_off()
    axes.set_yticks(range(len(rows)), list(rows))
    axes.tick_params(axis="y", length=0)
    axes.set_ylim(len(rows) - 0.4, -0.6)
    axes.set_xlabel(f"{unit} (logarithmic)")


def _key(figure: Figure) -> Figure:
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def _steps(section: Section) -> Figure:
    figure = _figure("One step of MH", "incrementalMH on both systems. Shorter is better.", 3.4)
    for axes, points in zip(figure.subplots(1, len(POINTS)), POINTS, strict=True):
        rows = {
            shape: [microseconds(section, shape, points, system) for system in ("ppl2js", "webppl")]
            for shape in section.parts(0)
        }
        _versus(axes, "WebPPL", rows, "microseconds")
        axes.set_title(f"{points:,} data points")
    return _key(figure)


def _nuts(section: Section) -> Figure:
    subtitle = "1,000 steps of warm-up and 1,000 draws, with both compilers counted. Shorter is better."
    figure = _figure("NUTS against NumPyro's", subtitle, 4.2)

    def timings(task: str) -> dict[str, list[Timing]]:
        return {
            name: [section[f"{name}/{task}/{by}"] for by in ("ppl2js", "numpyro")]
            for name in section.parts(0)
        }

    draws = {name: [timing.seconds for timing in pair] for name, pair in timings("draws").items()}
    gradients = {
        name: [timing.seconds and float(timing.output) for timing in pair]
        for name, pair in timings("gradient").items()
    }
    panels = (("From source to draws", draws, "CPU seconds"), ("One gradient", gradients, "microseconds"))
    for axes, (title, rows, unit) in zip(figure.subplots(1, 2), panels, strict=True):
        _versus(axes, "NumPyro", rows, unit)
        axes.set_title(title)
    return _key(figure)


def _latency(section: Section) -> Figure:
    figure = _figure("Starting up, and compiling", "Whole processes. Shorter is better.", 3.6)
    runs = (
        ("WebPPL: an empty program", "start-up/webppl", THEIRS),
        ("WebPPL: ten lines", "short/webppl", THEIRS),
        ("Run an empty program", "start-up/ppl2js", OURS),
        ("Compile and run ten lines of CorePPL", "short/ppl", OURS),
        ("Compile and run ten lines of WebPPL", "short/wppl", OURS),
        ("Compile 2,000 lines of CorePPL", "long/ppl", OURS),
        ("Compile 2,000 lines of WebPPL", "long/wppl", OURS),
    )
    axes = figure.subplots()
    _bars(axes, [(name, section[label].seconds, colour) for name, label, colour in runs], " s")
    axes.set_xlabel("CPU seconds")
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


def _filter(headline: Section, native: Section) -> Figure:
    [fewer], [many] = headline.parts(0), native.parts(2, "limit/")
    figure = _figure("A particle filter on a real tree", "CRBD, whole process. Shorter is better.", 2.5)
    panels = {
        fewer: [
            ("ppl2js", headline[f"{fewer}/ppl2js"], OURS),
            ("WebPPL", headline[f"{fewer}/webppl"], THEIRS),
        ],
        many: [
            ("ppl2js", native[f"limit/BPF/{many}/partial"], OURS),
            ("C", native[f"limit/BPF/{many}/c"], NONE),
        ],
    }
    for axes, (count, rows) in zip(figure.subplots(1, 2), panels.items(), strict=True):
        _bars(axes, [(name, timing.seconds, colour) for name, timing, colour in rows], " s")
        axes.set_title(f"{int(count):,} particles")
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


_CHARTS: dict[str, tuple[Callable[..., Figure], list[str]]] = {
    "research": (_research, ["research"]),
    "programs": (_programs, ["programs", "longer"]),
    "steps": (_steps, ["steps"]),
    "filter": (_filter, ["headline", "native"]),
    "particles": (_particles, ["particles"]),
    "nuts": (_nuts, ["nuts"]),
    "kernels": (_kernels, ["hmc", "optimize"]),
    "latency": (_latency, ["latency"]),
    "gains": (_gains, ["gains"]),
    "grid": (_grid, ["grid"]),
}
"""Each chart, with the sections that it shows."""


def draw(results: Results, folder: Path) -> dict[str, Path]:
    """Write each chart whose sections have been measured."""
    paths = {}
    with mpl.rc_context(_STYLE):
        for name, (chart, sections) in _CHARTS.items():
            if all(section in results and results[section].parts(0) for section in sections):
                paths[name] = folder / f"{name}.png"
                figure = chart(*(results[section] for section in sections))
                figure.savefig(paths[name], dpi=130, metadata={"Software": None})
    return paths
