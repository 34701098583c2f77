"""Draw a posterior with Matplotlib: each part's distribution and, for MCMC, its trace."""

import io
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ppl2js.base import extras, files
from ppl2js.base.errors import Ppl2jsError
from ppl2js.samples import diagnostics, statistics
from ppl2js.samples.parts import Part, label
from ppl2js.samples.pooling import Pool

_MOST_PARTS = 12
_MOST_OUTCOMES = 12
_MOST_TRACE_POINTS = 2000
_WINDOWS_IN_A_TRACE = 20
_LONGEST_LABEL = 28
_INK, _GREY, _FILL, _PALE = "#1f2933", "#6b7580", "#4c8bc4", "#b9d3ea"
# Okabe and Ito's colours, which colour-blind readers can tell apart.
_CHAIN_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9")
_STYLE = {
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": _GREY,
    "axes.labelcolor": _GREY,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.titleweight": "bold",
    "font.size": 9,
    "text.color": _INK,
    "text.parse_math": False,
    "xtick.color": _GREY,
    "ytick.color": _GREY,
    "xtick.labelcolor": _INK,
    "ytick.labelcolor": _INK,
}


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
    """A figure. One that is saved stays out of pyplot, so it needs no display and is not kept alive."""
    if len(parts) > _MOST_PARTS:
        title += f" · the first {_MOST_PARTS} of {len(parts):,} parts"
        parts = parts[:_MOST_PARTS]
    traced = pool.kind == "chain"
    columns = 2 if traced else 2 if len(parts) == 4 else min(3, len(parts))
    rows = len(parts) if traced else math.ceil(len(parts) / columns)
    size = (10 if traced else max(7, 4 * columns), 0.5 + rows * (3.3 if rows == 1 else 2.3))
    with extras.required("matplotlib", "plotting").rc_context(_STYLE):
        if path is None:
            figure = extras.required("matplotlib.pyplot", "plotting").figure(
                figsize=size, layout="constrained"
            )
        else:
            figure = extras.required("matplotlib.figure", "plotting").Figure(size, layout="constrained")
        figure.get_layout_engine().set(w_pad=0.12, h_pad=0.1)
        figure.suptitle(title, x=0.012, ha="left", color=_GREY, fontsize=10)
        grid = figure.add_gridspec(rows, columns, width_ratios=[2, 3] if traced else None)
        for index, part in enumerate(parts):
            axes = figure.add_subplot(grid[2 * index if traced else index])
            axes.set_title(part.name)
            (_bars if part.is_tabular(pool.kind == "exact") else _histogram)(axes, pool, part)
            if traced:
                _trace(figure.add_subplot(grid[2 * index + 1]), pool, part, legend=index == 0)
        if path is not None:
            image = io.BytesIO()
            figure.savefig(image, format=image_format(path), dpi=150)
            files.write_atomically(path, image.getvalue())
    return figure


def _histogram(axes: Any, pool: Pool, part: Part) -> None:
    bins = int(np.clip(1.3 * statistics.size_after_resampling(part, pool.weights) ** (1 / 3), 20, 50))
    found = statistics.histogram(part, pool.weights, 50 if part.values.dtype.kind == "i" else bins)
    if found is None:
        axes.text(0.5, 0.5, "no finite values", ha="center", transform=axes.transAxes)
        return
    masses, edges = found
    low, high = statistics.quantile(part.values, pool.weights, [0.05, 0.95])
    middles, widths = (edges[:-1] + edges[1:]) / 2, np.diff(edges)
    colours = [_FILL if low <= middle <= high else _PALE for middle in middles]
    axes.bar(middles, masses / widths, widths, color=colours, edgecolor="white", linewidth=0.4)
    mean = statistics.mean(part.values, pool.weights)
    if edges[0] <= mean <= edges[-1]:
        axes.axvline(mean, color=_INK, linewidth=1)
    axes.set_ylabel("probability" if part.values.dtype.kind == "i" else "density")
    axes.set_xlabel(f"mean {mean:.4g} · 90% between {low:.4g} and {high:.4g}")


def _bars(axes: Any, pool: Pool, part: Part) -> None:
    outcomes = statistics.probabilities(part, pool.weights)
    labels = [_short(value) for value, _ in outcomes[:_MOST_OUTCOMES]]
    heights = [probability for _, probability in outcomes[:_MOST_OUTCOMES]]
    if rest := outcomes[_MOST_OUTCOMES:]:
        labels.append(f"({len(rest):,} more)")
        heights.append(sum(probability for _, probability in rest))
    places = range(len(labels))
    if part.is_numeric:
        bars = axes.bar(places, heights, 0.7, color=_FILL, tick_label=labels)
        axes.set_ylabel("probability")
    else:
        bars = axes.barh(places, heights, 0.7, color=_FILL, tick_label=labels)
        axes.invert_yaxis()
        axes.set_xlabel("probability")
    axes.bar_label(bars, fmt="%.2f" if part.is_numeric else "%.3f", padding=2, fontsize=8, color=_GREY)
    axes.margins(**{"y" if part.is_numeric else "x": 0.12})


def _trace(axes: Any, pool: Pool, part: Part, legend: bool) -> None:
    steps = diagnostics.chain_indices(pool)
    iterations = np.arange(0, steps.shape[1], math.ceil(steps.shape[1] / _MOST_TRACE_POINTS))
    if not part.is_numeric:
        # A line between categories would be a solid block, so this follows how often the commonest occurs.
        distinct, codes = part.outcomes
        commonest = np.bincount(codes).argmax()
        axes.set_ylabel(f"recent share of {_short(distinct[commonest])}")
        axes.set_ylim(-0.03, 1.03)
    for number, indices in enumerate(steps):
        heights = part.values[indices] if part.is_numeric else _recent_share(codes[indices] == commonest)
        colour = _CHAIN_COLOURS[number % len(_CHAIN_COLOURS)]
        axes.plot(
            iterations, heights[iterations], color=colour, lw=0.7, alpha=0.7, label=f"chain {number + 1}"
        )
    axes.set_xlabel("iteration")
    axes.margins(x=0)
    if legend and 1 < len(steps) <= len(_CHAIN_COLOURS):
        key = axes.legend(
            loc="lower right", bbox_to_anchor=(1, 1), ncols=len(steps), frameon=False, borderpad=0
        )
        for line in key.get_lines():
            line.set(linewidth=2, alpha=1)


def _recent_share(hits: Any) -> Any:
    ends = np.arange(1, len(hits) + 1)
    starts = np.maximum(0, ends - math.ceil(len(hits) / _WINDOWS_IN_A_TRACE))
    totals = np.concatenate([[0], np.cumsum(hits)])
    return (totals[ends] - totals[starts]) / (ends - starts)


def _short(value: Any) -> str:
    text = label(value)
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"
