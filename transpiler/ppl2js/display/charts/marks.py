"""The shapes that charts are made of. Those that may be grouped give their handle for a legend."""

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike
from scipy.ndimage import gaussian_filter

from ppl2js.display import canvas
from ppl2js.display.charts.variables import Variable, name_ticks
from ppl2js.samples import statistics
from ppl2js.samples.pooling import Floats

_CURVE_POINTS = 400
_HEAT_CELLS = 100
_MOST_LINES = 400
_MOST_VECTOR_MARKS = 300
_MOST_LEVELS_ON_AN_AXIS = 8


def bars(
    axes: Any, middles: ArrayLike, heights: ArrayLike, width: float, colour: str, *, lying: bool = False
) -> Any:
    """One collection, since a patch for each of thousands of bars takes seconds."""
    places, tops = np.asarray(middles, dtype=float), np.asarray(heights, dtype=float)
    shown = np.isfinite(places) & np.isfinite(tops)
    across = places[shown, None] + width * np.array([-0.5, -0.5, 0.5, 0.5])
    along = tops[shown, None] * np.array([0, 1, 1, 0])
    corners: Any = np.stack((along, across) if lying else (across, along), axis=-1)
    shapes = PolyCollection(
        corners, facecolors=colour, linewidths=0, rasterized=len(tops) > _MOST_VECTOR_MARKS
    )
    (shapes.sticky_edges.x if lying else shapes.sticky_edges.y).append(0)
    axes.add_collection(shapes)
    axes.autoscale_view()
    return shapes


def histogram(axes: Any, x: Variable, count: int) -> None:
    edges = x.edges(count)
    finite = np.isfinite(x.places)
    masses = np.histogram(x.places[finite], edges, weights=x.weights[finite])[0]
    bars(axes, (edges[:-1] + edges[1:]) / 2, masses, 0.94 * (edges[1] - edges[0]), canvas.FILL)


def curve(axes: Any, x: Variable, weights: Floats, colour: str) -> Any:
    """A kernel density, reflected at the ends of its range so that it does not sag at a hard limit."""
    edges = x.edges(_CURVE_POINTS)
    step, finite = edges[1] - edges[0], np.isfinite(x.places)
    masses = np.histogram(x.places[finite], edges, weights=weights[finite])[0]
    heights = gaussian_filter(masses, x.bandwidth(weights) / step, mode="reflect") / step
    middles = (edges[:-1] + edges[1:]) / 2
    axes.fill_between(middles, heights, color=colour, alpha=0.22, linewidth=0).sticky_edges.y.append(0)
    axes.margins(x=0)
    return axes.plot(middles, heights, color=colour, linewidth=1.6)[0]


def dots(axes: Any, x: Variable, y: Variable, chosen: Any, colour: str) -> Any:
    """A dot's area is in proportion to its weight."""
    crowd = statistics.kish_size(x.weights / x.weights.sum())
    typical = (x.weights**2).sum() / x.weights.sum()
    area = np.interp(np.log10(crowd), [1, 3.5], [36, 6])
    axes.scatter(
        x.places[chosen],
        y.places[chosen],
        s=area * x.weights[chosen] / typical,
        color=colour,
        alpha=np.interp(np.log10(crowd), [1.5, 3.5], [0.9, 0.35]),
        linewidths=0,
        rasterized=len(x.places) > _MOST_VECTOR_MARKS,
    )
    return Line2D([], [], color=colour, marker="o", linestyle="")


def line(axes: Any, x: Variable, y: Variable, chosen: Any, colour: str, pixels: float) -> Any:
    rows = np.flatnonzero(chosen)
    rows = rows[np.argsort(x.places[rows], kind="stable")]
    marker = "o" if len(rows) <= 20 else ""
    return axes.plot(x.places[rows], y.places[rows], color=colour, lw=0.75 * pixels, marker=marker, ms=3.5)[0]


def heat(axes: Any, x: Variable, y: Variable, weights: Floats) -> Any:
    """Each discrete value has a cell, and along a continuous axis the cells are smoothed into a density."""
    places, edges, widths = [], [], []
    for each in (x, y):
        places.append(each.codes if each.is_discrete else each.places)
        edges.append(np.arange(len(each.distinct) + 1) - 0.5 if each.is_discrete else each.edges(_HEAT_CELLS))
        widths.append(0 if each.is_discrete else each.bandwidth(weights, 2))
    steps = np.array([each[1] - each[0] for each in edges])
    finite = np.isfinite(places).all(axis=0)
    masses = np.histogram2d(places[0][finite], places[1][finite], edges, weights=weights[finite])[0]
    cells = gaussian_filter(masses, np.array(widths) / steps, mode="reflect") / steps.prod()
    return axes.pcolormesh(*edges, cells.T, cmap="Blues", vmin=0, rasterized=True)


def threads(axes: Any, variables: list[Variable], colours: Any) -> None:
    """Parallel coordinates. The lines are drawn from the rows in proportion to their weights."""
    weights = variables[0].weights
    picks = statistics.resample(weights, _MOST_LINES, np.random.default_rng(0))
    rows, counts = np.unique(picks, return_counts=True)
    heights = [_upright(axes, place, each)[rows] for place, each in enumerate(variables)]
    paths: Any = np.stack(np.broadcast_arrays(np.arange(len(variables)), np.transpose(heights)), axis=-1)
    opacity = np.clip(counts * min(0.12, 0.8 / counts.max()), 0.03, 1)
    axes.add_collection(LineCollection(paths, colors=colours[rows], alpha=opacity, lw=0.9, rasterized=True))
    name_ticks(axes, "x", [each.name for each in variables])
    axes.set(xlim=(-0.25, len(variables) - 0.75), ylim=(-0.1, 1.1), yticks=[])
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0)


def _upright(axes: Any, place: int, variable: Variable) -> Floats:
    """Draws one axis of parallel coordinates, and gives each row's height on it."""
    finite = variable.places[np.isfinite(variable.places) & (variable.weights > 0)]
    low, high = (finite.min(), finite.max()) if len(finite) else (0.0, 0.0)
    heights = (variable.places - low) / (high - low) if high > low else np.full(len(variable.places), 0.5)
    axes.plot([place, place], [0, 1], color=canvas.INK, linewidth=0.8)
    if variable.is_number:
        for height, end, side in ((-0.02, low, "top"), (1.02, high, "bottom")):
            axes.text(place, height, f"{end * variable.unit:.3g}", ha="center", va=side, fontsize=7.5)
    elif len(variable.levels) <= _MOST_LEVELS_ON_AN_AXIS:
        backing = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1}
        for code, height in dict(zip(variable.codes, heights, strict=True)).items():
            text = canvas.short(variable.levels[code], 14)
            axes.text(place, height, text, ha="center", va="center", fontsize=7.5, bbox=backing)
    return heights
