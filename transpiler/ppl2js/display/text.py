"""Lay a summary out for a terminal."""

import math

from ppl2js.data import deep_json
from ppl2js.display import figures
from ppl2js.samples import statistics
from ppl2js.samples.parts import Part
from ppl2js.samples.pooling import Pool
from ppl2js.samples.rows import Row

_RISING = " ▁▂▃▄▅▆▇█"
_WIDENING = " ▏▎▍▌▋▊▉█"
ASCII = str.maketrans(_RISING[1:] + _WIDENING[1:-1] + "·≤…─┬", "__..::##" + "||||###" + "-<~-+")
"""For a terminal that cannot show the block characters."""

_BOLD, _DIM, _CYAN = "1", "2", "36"
_MOST_TALL_HISTOGRAMS = 2
_HISTOGRAM_HEIGHT = 6
_HISTOGRAM_WIDTH = 60
_SPARKLINE_WIDTH = 24
_BAR_WIDTH = 30


def render(title: str, pool: Pool, rows: figures.Rows, total: int, width: int, colour: bool) -> str:
    """The page for `rows`, which are the first of `total` parts."""
    page = _Page(pool, width, colour)
    numeric, tabular = figures.divide(pool, rows)
    tabulated = {part for part, _ in tabular}
    few = len(numeric) <= _MOST_TALL_HISTOGRAMS
    tall = [part for part, row in numeric if few and part not in tabulated and row.sd != 0]
    blocks = [
        [page.paint(title, _BOLD), *(f"{name}  {value}" for name, value in figures.facts(pool))],
        page.lines(numeric, sparklines=not few),
        *(page.histogram(part, named=len(rows) > 1) for part in tall),
        *(page.table(part, row) for part, row in tabular),
        [f"… and {total - len(rows):,} more parts, which --only NAME shows"] if total > len(rows) else [],
        [page.paint(note, _DIM) for note in figures.notes(pool, rows)],
    ]
    return "\n\n".join("\n".join(line.rstrip() for line in block) for block in blocks if block)


def value_text(result: object) -> str:
    """A program's final value, if that is no posterior."""
    return (
        ""
        if result is None
        else result
        if isinstance(result, str)
        else deep_json.dumps(result, ensure_ascii=False)
    )


class _Page:
    def __init__(self, pool: Pool, width: int, colour: bool) -> None:
        self.pool, self.width, self.colour = pool, max(width, 40), colour

    def paint(self, text: str, style: str) -> str:
        return f"\x1b[{style}m{text}\x1b[0m" if self.colour and text.strip() else text

    def lines(self, rows: figures.Rows, sparklines: bool) -> list[str]:
        if not rows:
            return []
        cells = figures.cells(self.pool, rows)
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = [
            "  ".join([name.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]) for name, *rest in cells
        ]
        room = min(_SPARKLINE_WIDTH, self.width - len(lines[0]) - 3)
        if sparklines and room >= 8:
            for index, (part, _) in enumerate(rows, 1):
                found = statistics.histogram(part, self.pool.weights, room)
                if found is not None and found[0].any():
                    lines[index] += "  " + self.paint(_columns(found[0].tolist(), 1)[0], _CYAN)
        return [self.paint(lines[0], _DIM), *lines[1:]]

    def histogram(self, part: Part, named: bool) -> list[str]:
        room = min(_HISTOGRAM_WIDTH, self.width - 4)
        found = statistics.histogram(part, self.pool.weights, room // 2)
        if found is None or not found[0].any():
            return []
        masses, edges = found
        repeat = room // len(masses)
        lines = _columns([mass for mass in masses.tolist() for _ in range(repeat)], _HISTOGRAM_HEIGHT)
        axis = _axis(float(edges[0]), float(edges[-1]), repeat * len(masses))
        return [
            *([self.paint(part.name, _BOLD)] if named else []),
            *("  " + self.paint(line.rstrip(), _CYAN) for line in lines),
            *("  " + self.paint(line, _DIM) for line in axis),
        ]

    def table(self, part: Part, row: Row) -> list[str]:
        shown = figures.outcomes(row.probabilities or [])
        width = min(max(len(text) for text, _ in shown), self.width - 25)
        room = min(_BAR_WIDTH, self.width - width - 14)
        top = max(probability for _, probability in shown)
        quality = figures.quality_in_words(self.pool, part, row)
        lines = [f"{self.paint(part.name, _BOLD)}  {self.paint(quality, _DIM)}"]
        for text, probability in shown:
            text = text if len(text) <= width else text[: width - 1] + "…"
            text = text.rjust(width) if part.is_numeric else text.ljust(width)
            figure = figures.probability(probability)
            lines.append(f"  {text}  {figure:>6}  {self.paint(_bar(probability / top * room), _CYAN)}")
        return lines


def _columns(masses: list[float], height: int) -> list[str]:
    """Upright bars, top line first. A bar that is not empty always shows."""
    top = max(masses)
    eighths = [max(round(mass / top * height * 8), mass > 0) for mass in masses]
    return [
        "".join(_RISING[min(8, max(0, level - 8 * line))] for level in eighths)
        for line in reversed(range(height))
    ]


def _bar(length: float) -> str:
    whole, eighths = divmod(round(length * 8), 8)
    return (_WIDENING[-1] * whole + _WIDENING[eighths]).rstrip()


def _axis(low: float, high: float, width: int) -> list[str]:
    """A rule with ticks at round numbers, and their labels."""
    rough = (high - low) / 6
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    rule, labels = ["─"] * width, ""
    for multiple in range(math.ceil(low / step), math.floor(high / step) + 1):
        column = min(width - 1, int((multiple * step - low) / (high - low) * width))
        text = f"{multiple * step:.10g}"
        start = max(0, column - len(text) // 2)
        if not labels or start > len(labels):
            rule[column] = "┬"
            labels = labels.ljust(start) + text
    return ["".join(rule), labels]
