"""What a program printed and charted, in order, as HTML. A chart's picture takes the place of its text."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from xml.etree.ElementTree import Element

from ppl2js.display import figures, markup
from ppl2js.display.charts.variables import number_text
from ppl2js.display.markup import Content, tag
from ppl2js.display.text import value_text
from ppl2js.running.document import Chart, Run

_MOST_CHARTS = 150
_MOST_CHARACTERS = 500_000
_PICTURED = {"auto", "bar", "density", "heatMap", "hist", "line", "marginals", "parCoords", "scatter"}


def transcripts(runs: Sequence[Run]) -> list[Element]:
    """The first chain's, and folded away, that of each chain that says something else."""
    found: list[Element] = []
    seen: list[object] = []
    room = _MOST_CHARTS
    for number, run in enumerate(runs, 1):
        if (said := (run.output, value_text(run.value))) not in seen:
            seen.append(said)
            blocks = list(_blocks(run, room))
            room = max(0, room - len(run.charts))
            found += blocks if number == 1 else [tag("details", tag("summary", f"Chain {number}"), *blocks)]
    return found


def _blocks(run: Run, room: int) -> Iterator[Element]:
    drawable = [chart for chart in run.charts if _is_drawable(chart)]
    pieces = (
        piece
        for piece in interleave(run.output, drawable[:room])
        if isinstance(piece, Chart) or piece.strip()
    )
    for are_charts, group in groupby(pieces, key=lambda piece: isinstance(piece, Chart)):
        shown = [_figure(piece) if isinstance(piece, Chart) else _printed(piece) for piece in group]
        yield from [tag("div.charts", *shown)] if are_charts else shown
    if text := value_text(run.value):
        yield _printed(text)
    if len(drawable) > room:
        yield tag("p.note", f"A page draws {_MOST_CHARTS} charts. The rest are shown as text.")


def interleave(output: str, charts: Sequence[Chart]) -> Iterator[str | Chart]:
    """The output, with each chart in place of its lines."""
    starts = [0, *(end.end() for end in re.finditer("\n", output))] if charts else []
    done = 0
    for chart in charts:
        # The runtime does not count what a program writes straight to its descriptor.
        earliest = max(done, starts[min(chart.lines_before, len(starts) - 1)] + chart.characters_before)
        opening = re.sub("[\ud800-\udfff]", "\ufffd", chart.opening)
        start = end = output.find(opening, earliest)
        if start < 0:
            start = end = earliest
        else:
            for _ in range(chart.lines):
                end = output.find("\n", end) + 1 or len(output)
        yield output[done:start]
        yield chart
        done = end
    yield output[done:]


def _is_drawable(chart: Chart) -> bool:
    """Any other keeps its text: one without data, of a later version's kind, or with bars of no height."""
    masses = [
        table.columns[0].values and (table.weights is None or any(table.weights)) for table in chart.tables
    ]
    if not (masses and all(masses)):
        return False
    if chart.kind == "bar":
        return chart.tables[0].columns[1].type != "category"
    return chart.kind in _PICTURED or chart.kind == "table"


def _printed(text: str) -> Element:
    if (excess := len(text) - _MOST_CHARACTERS) > 0:
        half = _MOST_CHARACTERS // 2
        text = f"{text[:half]}\n… {excess:,} characters are left out …\n{text[-half:]}"
    return tag("pre.printed", text.strip("\n"))


def _figure(chart: Chart) -> Element:
    title = chart.options.get("title")
    if chart.kind == "table":
        body, notes = _table(chart)
    else:
        from ppl2js.display.charts.pictures import draw

        picture, notes = draw(chart)
        names = ", ".join(column.name for table in chart.tables for column in table.columns)
        body = markup.image(picture, title or f"viz.{chart.kind} of {names}")
    caption = tag("figcaption", title) if title else None
    return tag("figure", caption, body, *(tag("p.note", note) for note in notes), data_kind=chart.kind)


def _table(chart: Chart) -> tuple[Element, list[str]]:
    [table, *_] = chart.tables
    head = [column.name for column in table.columns]
    numeric = [column.type != "category" for column in table.columns]
    columns: list[list[Content]] = [
        [
            number_text(value, 15 if table.weights is None else 6) if is_number else value
            for value in column.values
        ]
        for column, is_number in zip(table.columns, numeric, strict=True)
    ]
    notes = [f"The first {len(head)} of {chart.fields:,} columns."] if chart.fields > len(head) else []
    rest = table.rows - len(columns[0])
    order = list(range(len(columns[0])))
    if (weights := table.weights) is None:
        notes += [f"… and {rest:,} more rows."] if rest else []
    else:
        is_log, highest = chart.options.get("log"), max(weights)
        head += ["log probability" if is_log else "probability", ""]
        logs = (f"{math.log(each):.4f}" if each > 0 else "-Infinity" for each in weights)
        columns.append(list(logs if is_log else map(figures.probability, weights)))
        columns.append([markup.bar(each / highest) for each in weights])
        if numeric == [True]:
            order.sort(key=table.columns[0].values.__getitem__)
        numeric += [True, False]
        others = figures.probability(max(0.0, 1 - sum(weights)))
        notes += [f"… and {rest:,} more, with probability {others} in all."] if rest else []
    return markup.table(head, ([column[row] for column in columns] for row in order), numeric), notes
