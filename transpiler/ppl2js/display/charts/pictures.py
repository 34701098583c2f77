"""Choose the picture for a chart, and lay it out. `docs/reports.md` has the choices as a table."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from ppl2js.display import canvas
from ppl2js.display.charts import marks
from ppl2js.display.charts.variables import Variable, is_crowded, name_ticks
from ppl2js.running.document import Chart, Table
from ppl2js.samples.pooling import Floats

_WIDTH, _HEIGHT = 4.75, 2.9
"""Inches. Two charts of this width stand side by side on the page."""
_MOST_BARS = 30
_MOST_GROUPED = 5
_MOST_CELLS_A_SIDE = 40
_MOST_PANELS = 12
_MOST_BINS = 500
_BINS = 30
_LONGEST_NAME_OF_A_BAR = 90
_GROUP_WIDTH = 0.8


def draw(chart: Chart) -> tuple[bytes, list[str]]:
    """The picture as SVG, and notes on what it leaves out."""
    with canvas.drawing(_WIDTH, _HEIGHT) as figure:
        notes = Picture(chart, figure).draw()
        return canvas.svg(figure), notes


class Picture:
    def __init__(self, chart: Chart, figure: Any) -> None:
        self._chart, self._options, self._figure = chart, chart.options, figure
        self._notes: list[str] = []

    def draw(self) -> list[str]:
        kind, tables = self._chart.kind, self._chart.tables
        variables = self._variables(tables[0])
        if kind in ("hist", "density", "marginals") or (kind == "auto" and len(variables) == 1):
            self._marginals()
        elif kind == "auto":
            self._automatic(variables)
        elif kind == "parCoords":
            self._parallel(variables)
        elif kind == "heatMap":
            self._heat(variables[0], variables[1])
        elif kind == "bar":
            self._given_bars(*variables)
        else:
            self._points(*variables)
        if self._chart.fields > (recorded := sum(len(table.columns) for table in tables)):
            self._notes.append(f"The first {recorded} of {self._chart.fields:,} fields.")
        return self._notes

    def _variables(self, table: Table) -> list[Variable]:
        count = len(table.columns[0].values)
        weights = np.full(count, 1 / count) if table.weights is None else np.array(table.weights)
        return [Variable(column, weights) for column in table.columns]

    def _heed(self, *variables: Variable) -> None:
        for variable, axis in zip(variables, "xy", strict=False):
            variable.heed(self._options, axis)

    # Layout.

    def _panels(self, count: int, *, shared: bool = False) -> list[Any]:
        across = 2 if count == 4 else min(count, 3 if count <= _MOST_PANELS else 4)
        down = math.ceil(count / across)
        if count > 1:
            self._figure.set_size_inches(2 * _WIDTH, _HEIGHT if down == 1 else 2.3 * down)
        panels: list[Any] = []
        for index in range(count):
            first = panels[0] if shared and panels else None
            panels.append(self._figure.add_subplot(down, across, index + 1, sharex=first, sharey=first))
        return panels

    def _facets(self, by: Variable | None) -> Iterator[tuple[Any, Any]]:
        """A panel for each value, with the rows that it shows."""
        if by is None:
            yield self._panels(1)[0], True
            return
        for code, axes in enumerate(self._panels(len(by.levels), shared=True)):
            axes.set_title(
                f"{canvas.short(by.name, 12)} = {canvas.short(by.levels[code], 14)}", size=9, weight="normal"
            )
            yield axes, by.codes == code

    def _groups(self, by: Variable | None, rows: int) -> list[tuple[Any, str]]:
        """The rows of each value, with its colour."""
        if by is None:
            return [(np.ones(rows, dtype=bool), canvas.FILL)]
        colours = canvas.COLOURS
        return [(by.codes == code, colours[code % len(colours)]) for code in range(len(by.levels))]

    def _legend(self, by: Variable | None, handles: list[Any]) -> None:
        if by is not None and len(handles) > len(canvas.COLOURS):
            self._notes.append(f"The {len(handles):,} values of {by.name} share their colours.")
        elif by is not None:
            title = canvas.short(by.name)
            if max(map(len, [title, *by.levels])) > 14:
                self._figure.set_figwidth(max(self._figure.get_figwidth(), 1.4 * _WIDTH))
            canvas.legend(self._figure, handles, by.levels, title=title, loc="outside right upper")

    def _named_bars(
        self, axes: Any, labels: list[str], series: list[tuple[Any, Any, str]], titles: tuple[str, str]
    ) -> list[Any]:
        """Each series has places, heights and a colour. Bars lie down if their names need the room."""
        is_long = len(labels) <= _MOST_BARS + 1 and is_crowded(labels) and max(map(len, labels)) > 3
        lying = bool(self._options.get("horizontal")) or is_long
        width = _GROUP_WIDTH / len(series)
        handles = [
            marks.bars(
                axes, places + (index + 0.5) * width - _GROUP_WIDTH / 2, tops, width, colour, lying=lying
            )
            for index, (places, tops, colour) in enumerate(series)
        ]
        if lying and max(map(len, labels)) > canvas.LONGEST_LABEL and axes.get_gridspec().ncols == 1:
            self._figure.set_figwidth(2 * _WIDTH)
            name_ticks(axes, "y", labels, _LONGEST_NAME_OF_A_BAR)
        else:
            name_ticks(axes, "y" if lying else "x", labels)
        axes.set(xlabel=titles[lying], ylabel=titles[not lying])
        if lying:
            axes.set_ylim(len(labels) - 0.4, -0.6)
            rows = axes.get_gridspec().nrows
            needed = rows * (0.9 + min(len(labels), _MOST_BARS) * max(0.17, 0.08 * min(len(series), 5)))
            self._figure.set_figheight(max(self._figure.get_figheight(), needed))
        else:
            axes.set_xlim(-0.6, len(labels) - 0.4)
        return handles

    # Distributions.

    def _marginals(self) -> None:
        tables = self._chart.tables
        for axes, table in zip(self._panels(len(tables)), tables, strict=True):
            [x] = self._variables(table)
            if len(tables) == 1:
                self._heed(x)
            is_few = len(x.distinct) <= _MOST_BARS and "numBins" not in self._options
            wants_curve = self._chart.kind == "density" and len(x.distinct) > 1
            if not x.is_number or (is_few and not wants_curve):
                self._outcomes(axes, x, table.rows)
                continue
            if wants_curve or not (self._chart.kind == "hist" or x.is_whole or "numBins" in self._options):
                marks.curve(axes, x, x.weights, canvas.FILL)
                axes.set_ylabel(self._height_title("density"))
            else:
                marks.histogram(axes, x, min(math.ceil(self._options.get("numBins", _BINS)), _MOST_BINS))
                axes.set_ylabel(self._height_title("probability"))
            x.label(axes, "x")
            self._notes += x.out_of_view()

    def _height_title(self, default: str) -> str:
        return canvas.short(self._options.get("yLabel", default), 60)

    def _outcomes(self, axes: Any, x: Variable, total: int) -> None:
        """A bar for each value. Numbers keep their distances, if that leaves the bars wide enough to see."""
        masses = x.masses(x.weights)
        if x.is_number and len(masses) > 2 and np.isfinite(x.places).all():
            places = np.unique(x.places)
            if len(places) == len(masses) and np.ptp(places) <= 100 * (gap := np.diff(places).min()):
                # A wide bar would seem to stand for a range of values.
                width = _GROUP_WIDTH * min(gap, max(np.ptp(places) / 10, 1 if x.is_whole else 0))
                marks.bars(axes, places, masses, width, canvas.FILL)
                x.label(axes, "x")
                axes.set_ylabel(self._height_title("probability"))
                return
        self._likeliest(axes, x.levels, masses, total, x.name)

    def _likeliest(self, axes: Any, labels: list[str], masses: Floats, total: int, title: str) -> None:
        if total > _MOST_BARS:
            kept = np.argsort(-masses, kind="stable")[:_MOST_BARS]
            labels, masses = [labels[index] for index in kept], masses[kept]
            rest = f"{max(0, 1 - masses.sum()):.3g}"
            self._notes.append(
                f"The likeliest {len(kept)} of {total:,} values. The rest have probability {rest}."
            )
        series = [(np.arange(len(labels)), masses, canvas.FILL)]
        self._named_bars(axes, labels, series, (title, self._height_title("probability")))

    def _automatic(self, variables: list[Variable]) -> None:
        reals = [each for each in variables if not each.is_discrete]
        others = sorted((each for each in variables if each.is_discrete), key=lambda each: len(each.distinct))
        if not reals:
            return self._frequencies(others)
        # Numbers with too many values for a colour each go along an axis.
        many = [each for each in others if len(each.distinct) > len(canvas.COLOURS)]
        reals += (each for each in many if each.is_number)
        if len(reals) > 2 or len(others) > 2 or not all(each.is_number for each in many):
            return self._parallel(variables)
        colour, panel, *_ = (*(each for each in others if each not in many), None, None)
        if len(reals) == 1:
            self._curves(reals[0], colour, panel)
        elif self._options.get("summarize") and panel is None:
            self._heat(reals[0], reals[1], colour)
        else:
            self._points(reals[0], reals[1], colour, panel)

    def _frequencies(self, variables: list[Variable]) -> None:
        """Of discrete fields, those with the fewest values first."""
        [table] = self._chart.tables
        self._note_thinning(variables[0])
        *panels, colour, x = variables
        panel = panels[0] if panels else None
        if (
            len(panels) > 1
            or len(x.distinct) > _MOST_CELLS_A_SIDE
            or (panel and len(panel.distinct) > _MOST_PANELS)
        ):
            rows = zip(*([each.levels[code] for code in each.codes] for each in variables), strict=True)
            title = canvas.short(", ".join(each.name for each in variables), 60)
            labels = [", ".join(row) for row in rows]
            return self._likeliest(self._panels(1)[0], labels, x.weights, table.rows, title)
        if len(colour.distinct) > _MOST_GROUPED:
            first, second = sorted((x, colour), key=lambda each: table.columns.index(each.column))
            return self._heat(first, second, panel)
        self._heed(x)
        for axes, rows in self._facets(panel):
            series = [
                (np.arange(len(x.levels)), x.masses(x.weights * rows * chosen), shade)
                for chosen, shade in self._groups(colour, len(x.codes))
            ]
            handles = self._named_bars(axes, x.levels, series, (x.name, self._height_title("probability")))
        self._legend(colour, handles)

    def _curves(self, x: Variable, colour: Variable | None, panel: Variable | None) -> None:
        """The area under each curve is its group's probability."""
        self._heed(x)
        for axes, rows in self._facets(panel):
            groups = self._groups(colour, len(x.codes))
            handles = [marks.curve(axes, x, x.weights * rows * chosen, shade) for chosen, shade in groups]
            x.label(axes, "x")
            axes.set_ylabel(self._height_title("density"))
        self._legend(colour, handles)
        self._notes += x.out_of_view()

    def _heat(self, x: Variable, y: Variable, panel: Variable | None = None) -> None:
        self._heed(x, y)
        meshes = []
        for axes, rows in self._facets(panel):
            meshes.append(marks.heat(axes, x, y, x.weights * rows))
            for each, direction in ((x, "x"), (y, "y")):
                (each.label_levels if each.is_discrete else each.label)(axes, direction)
        highest = max(mesh.get_array().max() for mesh in meshes) or 1
        for mesh in meshes:
            mesh.set_clim(0, highest)
        title = "probability" if x.is_discrete and y.is_discrete else "density"
        self._figure.colorbar(meshes[0], ax=self._figure.axes, label=title).outline.set_visible(False)
        self._notes += (note for each in (x, y) if not each.is_discrete for note in each.out_of_view())

    def _parallel(self, variables: list[Variable]) -> None:
        few = (
            each for each in variables if each.is_discrete and 1 < len(each.distinct) <= len(canvas.COLOURS)
        )
        by = next(few, None)
        colours = np.array(canvas.COLOURS)[by.codes] if by else np.full(len(variables[0].codes), canvas.FILL)
        if len(variables) > 5:
            self._figure.set_figwidth(2 * _WIDTH)
        marks.threads(self._panels(1)[0], variables, colours)

    # Points that the program gave.

    def _points(
        self, x: Variable, y: Variable, colour: Variable | None = None, panel: Variable | None = None
    ) -> None:
        self._heed(x, y)
        is_line = self._chart.kind == "line"
        if is_line and not x.is_number:
            x.keep_order()
        thickness = min(self._options.get("strokeWidth", 2 if len(x.codes) < 500 else 1), 40)
        for axes, rows in self._facets(panel):
            handles = [
                marks.line(axes, x, y, chosen, shade, thickness)
                if is_line
                else marks.dots(axes, x, y, rows & chosen, shade)
                for chosen, shade in self._groups(colour, len(x.codes))
            ]
            x.label(axes, "x")
            y.label(axes, "y")
        self._legend(colour, handles)
        self._note_thinning(x)
        self._note_gaps(x, y)

    def _given_bars(self, x: Variable, y: Variable, colour: Variable | None = None) -> None:
        self._heed(x, y)
        [axes] = self._panels(1)
        groups = self._groups(colour, len(x.codes))
        if self._options.get("xType") == "quantitative" and x.is_number:
            gaps = np.diff(np.unique(x.places[np.isfinite(x.places)]))
            width = _GROUP_WIDTH * (gaps.min() if len(gaps) else 1) / len(groups)
            lying = bool(self._options.get("horizontal"))
            shifts = width * (np.arange(len(groups)) - (len(groups) - 1) / 2)
            handles = [
                marks.bars(axes, x.places[chosen] + shift, y.places[chosen], width, shade, lying=lying)
                for shift, (chosen, shade) in zip(shifts, groups, strict=True)
            ]
            x.label(axes, "y" if lying else "x")
            y.label(axes, "x" if lying else "y")
            self._note_gaps(x, y)
        else:
            places, labels = _slots(x, colour)
            series = [(places[chosen], y.places[chosen], shade) for chosen, shade in groups]
            handles = self._named_bars(axes, labels, series, (x.name, canvas.in_units(y.name, y.unit)))
            if y.bounds:
                (axes.set_xlim if axes.yaxis_inverted() else axes.set_ylim)(y.bounds)
            self._note_gaps(y)
        self._legend(colour, handles)
        if (total := self._chart.tables[0].rows) > len(x.codes):
            self._notes.append(f"{len(x.codes):,} of {total:,} bars.")

    def _note_thinning(self, x: Variable) -> None:
        if (total := self._chart.tables[0].rows) > len(x.codes):
            self._notes.append(f"{len(x.codes):,} points stand for {total:,}.")

    def _note_gaps(self, *variables: Variable) -> None:
        if count := int((~np.isfinite([each.places for each in variables])).any(axis=0).sum()):
            self._notes.append(f"Missing or infinite, and so left out: {count:,} of the points.")


def _slots(x: Variable, colour: Variable | None) -> tuple[Floats, list[str]]:
    """Each row's place, and each place's name, in the program's order. No bar hides another."""
    seen: Counter[tuple[int, int]] = Counter()
    slots: dict[tuple[int, int], int] = {}
    places = []
    for row, code in enumerate(x.codes.tolist()):
        pair = code, int(colour.codes[row]) if colour else 0
        seen[pair] += 1
        places.append(slots.setdefault((code, seen[pair]), len(slots)))
    return np.array(places, dtype=float), [x.levels[code] for code, _ in slots]
