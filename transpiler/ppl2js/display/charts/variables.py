"""A recorded column as one dimension of a picture: its places along an axis, its range and its bins."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ppl2js.display import canvas
from ppl2js.running.document import Column
from ppl2js.samples import statistics
from ppl2js.samples.pooling import Floats

_MOST_GRID_VALUES = 12
_MOST_TICKS = 31
_LONGEST_TITLE = 60
_TAIL = 0.001
_HEAVY_TAIL = 0.025
_WORTH_A_NOTE = 0.005


def number_text(number: float, digits: int = 6) -> str:
    if not math.isfinite(number):
        return "NaN" if math.isnan(number) else "Infinity" if number > 0 else "-Infinity"
    return f"{number:z.0f}" if number == int(number) and abs(number) < 2**53 else f"{number:.{digits}g}"


class Variable:
    def __init__(self, column: Column, weights: Floats) -> None:
        """`weights` are the probabilities of the rows."""
        self.column, self.weights = column, weights
        self.name = canvas.short(column.name, _LONGEST_TITLE)
        self.is_number = column.type != "category"
        self.values = np.array(column.values, dtype=float if self.is_number else object)
        distinct, codes = np.unique(self.values, return_inverse=True)
        self.distinct: list[Any] = distinct.tolist()
        self.codes: NDArray[np.intp] = codes
        self.unit = canvas.unit_of(self.values[weights > 0]) if self.is_number else 1.0
        self.places: Floats = self.values / self.unit if self.is_number else codes.astype(float)
        self.bounds: tuple[float, float] | None = None
        self._bandwidth: float | None = None

    def heed(self, options: Mapping[str, Any], axis: str) -> None:
        """Takes the title, bounds and bandwidth that the program chose for an axis."""
        self.name = canvas.short(options.get(f"{axis}Label", self.name), _LONGEST_TITLE)
        if self.is_number and (bounds := options.get(f"{axis}Bounds")):
            self.bounds = bounds[0] / self.unit, bounds[1] / self.unit
        if bandwidth := options.get(f"bandwidth{axis.upper()}"):
            self._bandwidth = bandwidth / self.unit

    @property
    def is_discrete(self) -> bool:
        """A few numbers that recur are the points of a grid, and no sample of a continuum."""
        count = len(self.distinct)
        return self.column.type != "number" or (count <= _MOST_GRID_VALUES and 2 * count <= len(self.codes))

    @property
    def is_whole(self) -> bool:
        return self.is_number and all(abs(each) < 2**50 and each == int(each) for each in self.distinct)

    @cached_property
    def levels(self) -> list[str]:
        """The distinct values, with digits enough to tell them apart."""
        if not self.is_number:
            return self.distinct
        for digits in (4, 8, 17):
            texts = [number_text(each, digits) for each in self.distinct]
            if len(set(texts)) == len(texts):
                break
        return texts

    def keep_order(self) -> None:
        """Puts categories in the order in which they first appear."""
        self.distinct = list(dict.fromkeys(self.column.values))
        positions = {value: position for position, value in enumerate(self.distinct)}
        self.codes = np.array([positions[value] for value in self.column.values])
        self.places = self.codes.astype(float)

    def masses(self, weights: Floats) -> Floats:
        return np.bincount(self.codes, weights, len(self.distinct)).astype(float)

    @cached_property
    def extent(self) -> tuple[float, float]:
        """The range to bin. Far tails are left out, or they would squeeze the rest into one bin."""
        if self.bounds:
            return self.bounds
        least, low, first, third, high, most = self._quantiles(
            [_TAIL, _HEAVY_TAIL, 0.25, 0.75, 1 - _HEAVY_TAIL, 1 - _TAIL]
        )
        if third > first:
            least = max(least, min(low, first - 8 * (third - first)))
            most = min(most, max(high, third + 8 * (third - first)))
        margin = 0.0 if most - least > 1e-12 * abs(most) else abs(most) / 2 or 0.5
        return least - margin, most + margin

    def edges(self, count: int) -> Floats:
        """Bins of whole numbers each hold equally many of them, so there may be fewer than `count`."""
        low, high = self.extent
        if not self.is_whole:
            return np.linspace(low, high, count + 1)
        low, high = math.floor(low), math.ceil(high)
        step = math.ceil((high - low + 1) / count)
        return low - 0.5 + step * np.arange(math.ceil((high - low + 1) / step) + 1, dtype=float)

    def bandwidth(self, weights: Floats, dimensions: int = 1) -> float:
        """Silverman's rule, held down so that modes which lie far apart are not smeared together."""
        low, high = self.extent
        if self._bandwidth:
            return min(self._bandwidth, high - low)
        shown = np.isfinite(self.places) & (weights > 0)
        if not shown.any():
            return 0.0
        places, shares = self.places[shown], weights[shown] / weights[shown].sum()
        first, third = statistics.quantile(places, shares, [0.25, 0.75])
        spread = min(statistics.sd(places, shares), (third - first) / 1.34 or math.inf)
        return float(
            min(0.9 * spread * statistics.kish_size(shares) ** (-1 / (4 + dimensions)), (high - low) / 20)
        )

    def out_of_view(self) -> list[str]:
        """A note, if the extent leaves out a share that matters."""
        low, high = self.extent
        share = self.weights[~((self.places >= low) & (self.places <= high))].sum()
        note = f"The range of {self.name} leaves out {share:.1%} of the probability."
        return [note] if share > _WORTH_A_NOTE else []

    def label(self, axes: Any, direction: str) -> None:
        """Sets up the axis for `places`."""
        axis = getattr(axes, f"{direction}axis")
        if not self.is_number:
            return self.label_levels(axes, direction)
        axis.set_label_text(canvas.in_units(self.name, self.unit))
        if self.is_whole:
            axis.get_major_locator().set_params(integer=True, min_n_ticks=1)
        if self.bounds:
            axes.set(**{f"{direction}lim": self.bounds})

    def label_levels(self, axes: Any, direction: str) -> None:
        """Sets up the axis for `codes`."""
        getattr(axes, f"{direction}axis").set_label_text(self.name)
        name_ticks(axes, direction, self.levels)

    def _quantiles(self, levels: list[float]) -> list[float]:
        shown = np.isfinite(self.places) & (self.weights > 0)
        if not shown.any():
            return [0.0] * len(levels)
        return list(map(float, statistics.quantile(self.places[shown], self.weights[shown], levels)))


def is_crowded(labels: Sequence[str]) -> bool:
    """Whether they would run together along the foot of a chart."""
    return len(labels) * (max(map(len, labels), default=0) + 1) > 50


def name_ticks(axes: Any, direction: str, labels: Sequence[str], longest: int = canvas.LONGEST_LABEL) -> None:
    """Names the places 0, 1, 2 and so on, or as many of them as fit."""
    places = range(0, len(labels), math.ceil(len(labels) / _MOST_TICKS))
    texts = [canvas.short(labels[place], longest) for place in places]
    slanted = direction == "x" and is_crowded(texts)
    style = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"} if slanted else {}
    getattr(axes, f"{direction}axis").set_ticks(places, texts, **style)
