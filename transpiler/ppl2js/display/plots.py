"""Draw a posterior with Matplotlib: each part's distribution and, for MCMC, its trace."""

import io
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ppl2js.base import extras, files
from ppl2js.base.errors import Ppl2jsError
from ppl2js.display import canvas, figures
from ppl2js.display.canvas import COLOURS, FILL, GREY, INK, PALE, short
from ppl2js.samples import diagnostics, statistics
from ppl2js.samples.parts import Part, label
from ppl2js.samples.pooling import Pool

_MOST_PARTS = 12
_MOST_CHAINS_NAMED = 6
_MOST_TRACE_POINTS = 2000
_WINDOWS_IN_A_TRACE = 20
_WORTH_A_NOTE = 0.01


def image_format(path: Path) -> str:
    """The format that a file's name asks for. Lets a caller fail before a long run instead of after it."""
    formats = extras.required(
        "matplotlib.backend_bases", "plotting"
    ).FigureCanvasBase.get_supported_filetypes()
    suffix = path.suffix.lower().removeprefix(".")
    if suffix not in formats:
        raise Ppl2jsError(f"cannot tell what kind of image `{path}` is", hint="end it in .png, .svg or .pdf")
    return suffix


def plot(title: str, pool: Pool, parts: Sequence[Part], path: Path | None) -> Any:
    """A figure: saved, or else opened in pyplot."""
    with _drawn(title, pool, parts, in_pyplot=path is None) as figure:
        if path is not None:
            image = io.BytesIO()
            figure.savefig(image, format=image_format(path), dpi=canvas.DOTS_PER_INCH)
            files.write_atomically(path, image.getvalue())
    return figure


def svg(pool: Pool, parts: Sequence[Part]) -> bytes:
    with _drawn("", pool, parts, in_pyplot=False) as figure:
        return canvas.svg(figure)


@contextmanager
def _drawn(title: str, pool: Pool, parts: Sequence[Part], *, in_pyplot: bool) -> Iterator[Any]:
    if len(parts) > _MOST_PARTS:
        title = " · ".join(filter(None, [title, f"the first {_MOST_PARTS} of {len(parts):,} parts"]))
        parts = parts[:_MOST_PARTS]
    traced = pool.kind == "chain"
    columns = 2 if traced else 2 if len(parts) == 4 else min(3, len(parts))
    rows = len(parts) if traced else math.ceil(len(parts) / columns)
    size = (10 if traced else max(7, 4 * columns), (0.5 if title else 0) + rows * (3.3 if rows == 1 else 2.3))
    with canvas.drawing(*size, in_pyplot=in_pyplot) as figure:
        if title:
            figure.suptitle(title, x=0.012, ha="left", color=GREY, fontsize=10)
        grid = figure.add_gridspec(rows, columns, width_ratios=[2, 3] if traced else None)
        for index, part in enumerate(parts):
            axes = figure.add_subplot(grid[2 * index if traced else index])
            unit = canvas.unit_of(part.values[pool.weights > 0]) if part.values.dtype.kind == "f" else 1.0
            if part.is_tabular(pool.kind == "exact"):
                axes.set_title(short(part.name, 40))
                _bars(axes, pool, part)
            else:
                axes.set_title(canvas.in_units(short(part.name, 40), unit))
                _histogram(axes, pool, _divided(part, unit))
            if traced:
                trace = figure.add_subplot(grid[2 * index + 1], ylabel=canvas.in_units("", unit))
                _trace(trace, pool, _divided(part, unit), legend=index == 0)
        yield figure


def _divided(part: Part, unit: float) -> Part:
    return part if unit == 1 else Part(part.name, part.values / unit)


def _histogram(axes: Any, pool: Pool, part: Part) -> None:
    bins = int(np.clip(1.3 * statistics.size_after_resampling(part, pool.weights) ** (1 / 3), 20, 50))
    found = statistics.histogram(part, pool.weights, 50 if part.values.dtype.kind == "i" else bins)
    if found is None:
        axes.text(0.5, 0.5, "no finite values", ha="center", transform=axes.transAxes)
        return
    masses, edges = found
    low, high = statistics.quantile(part.values, pool.weights, [0.05, 0.95]).tolist()
    middles, widths = (edges[:-1] + edges[1:]) / 2, np.diff(edges)
    colours = [FILL if low <= middle <= high else PALE for middle in middles]
    axes.bar(middles, masses / widths, widths, color=colours, edgecolor="white", linewidth=0.4)
    mean = float(statistics.mean(part.values, pool.weights))
    if edges[0] <= mean <= edges[-1]:
        axes.axvline(mean, color=INK, linewidth=1)
    is_whole = part.values.dtype.kind == "i"
    ends = [f"{end:.0f}" if is_whole else figures.figure(end, high - low) for end in (low, high)]
    hidden = f"\n{1 - masses.sum():.0%} lies outside this range" if masses.sum() < 1 - _WORTH_A_NOTE else ""
    axes.set_ylabel("probability" if is_whole else "density")
    axes.set_xlabel(f"mean {figures.figure(mean, high - low)} · 90% between {ends[0]} and {ends[1]}{hidden}")


def _bars(axes: Any, pool: Pool, part: Part) -> None:
    outcomes = figures.outcomes(statistics.probabilities(part, pool.weights))
    labels, heights = [short(text) for text, _ in outcomes], [share for _, share in outcomes]
    places = range(len(labels))
    if part.is_numeric:
        bars = axes.bar(places, heights, 0.7, color=FILL, tick_label=labels)
        axes.set_ylabel("probability")
    else:
        bars = axes.barh(places, heights, 0.7, color=FILL, tick_label=labels)
        axes.invert_yaxis()
        axes.set_xlabel("probability")
    axes.bar_label(bars, fmt="%.2f" if part.is_numeric else "%.3f", padding=2, fontsize=8, color=GREY)
    axes.margins(**{"y" if part.is_numeric else "x": 0.12})


def _trace(axes: Any, pool: Pool, part: Part, legend: bool) -> None:
    steps = diagnostics.chain_indices(pool)
    iterations = np.arange(0, steps.shape[1], math.ceil(steps.shape[1] / _MOST_TRACE_POINTS))
    if not part.is_numeric:
        # A line between categories would be a solid block, so this follows how often the commonest occurs.
        distinct, codes = part.outcomes
        commonest = np.bincount(codes).argmax()
        axes.set_ylabel(f"recent share of {short(label(distinct[commonest]))}")
        axes.set_ylim(-0.03, 1.03)
    for number, indices in enumerate(steps):
        heights = part.values[indices] if part.is_numeric else _recent_share(codes[indices] == commonest)
        colour = COLOURS[number % len(COLOURS)]
        axes.plot(
            iterations, heights[iterations], color=colour, lw=0.7, alpha=0.7, label=f"chain {number + 1}"
        )
    axes.set_xlabel("iteration")
    axes.margins(x=0)
    if legend and 1 < len(steps) <= _MOST_CHAINS_NAMED:
        key = axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=len(steps), borderpad=0)
        for line in key.get_lines():
            line.set(linewidth=2, alpha=1)


def _recent_share(hits: Any) -> Any:
    ends = np.arange(1, len(hits) + 1)
    starts = np.maximum(0, ends - math.ceil(len(hits) / _WINDOWS_IN_A_TRACE))
    totals = np.concatenate([[0], np.cumsum(hits)])
    return (totals[ends] - totals[starts]) / (ends - starts)
