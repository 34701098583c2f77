"""Lay a summary out for a terminal."""

import math
from collections.abc import Sequence

from ppl2js.base import extras
from ppl2js.samples import statistics
from ppl2js.samples.parts import Part, label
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
_MOST_TABLES = 8
_MOST_OUTCOMES = 12
_BAR_WIDTH = 30


def render(
    title: str, pool: Pool, rows: Sequence[tuple[Part, Row]], total: int, width: int, colour: bool
) -> str:
    """The page for `rows`, which are the first of `total` parts."""
    page = _Page(pool, width, colour)
    tabular = [(part, row) for part, row in rows if part.is_tabular(pool.kind == "exact")]
    if len(tabular) > _MOST_TABLES:
        tabular = [(part, row) for part, row in tabular if part.values.dtype == object]
    tabular = [
        (part, row) for part, row in tabular if len(rows) == 1 or not (part.is_numeric and row.sd == 0)
    ]
    tabulated = {part for part, _ in tabular}
    numeric = [(part, row) for part, row in rows if part.is_numeric or part not in tabulated]
    few = len(numeric) <= _MOST_TALL_HISTOGRAMS
    tall = [part for part, row in numeric if few and part not in tabulated and row.sd != 0]
    blocks = [
        [page.paint(title, _BOLD), *_facts(pool)],
        page.figures(numeric, sparklines=not few),
        *(page.histogram(part, named=len(rows) > 1) for part in tall),
        *(page.table(part, row) for part, row in tabular),
        [f"… and {total - len(rows):,} more parts, which --only NAME shows"] if total > len(rows) else [],
        [page.paint(note, _DIM) for note in _notes(pool, [row for _, row in rows])],
    ]
    return "\n\n".join("\n".join(line.rstrip() for line in block) for block in blocks if block)


def _facts(pool: Pool) -> list[str]:
    facts = []
    if (log_z := pool.log_z) is not None:
        spread = pool.log_z_sd if pool.kind != "exact" and math.isfinite(log_z) else None
        across = f"  (sd {spread:.2g} across {len(pool.chains)} chains)" if spread is not None else ""
        facts.append(f"log Z  {log_z:.{6 if pool.kind == 'exact' else 3}f}{across}")
    if (rate := pool.acceptance_rate) is not None:
        facts.append(f"acceptance rate  {rate:.1%}")
    stats = pool.sample_stats
    if not pool.is_empty and {"diverging", "tree_depth"} <= stats.keys():
        depths = stats["tree_depth"]
        facts.append(f"divergences  {stats['diverging'].sum():,}")
        facts.append(f"tree depth  {depths.mean():.1f} on average, {depths.max()} at most")
    return facts


def _notes(pool: Pool, rows: Sequence[Row]) -> list[str]:
    if pool.is_empty:
        return ["No execution was possible, so there is nothing to summarise."]
    if pool.is_resampled:
        return ["ESS is an upper bound: resampled particles share ancestors."]
    notes = []
    if pool.kind == "chain" and any(len(row.probabilities or ()) == 1 for row in rows):
        notes.append("A part that never changed is either certain, or one that the chain cannot move.")
    if pool.kind == "chain" and extras.optional("arviz") is None:
        notes.append("For ESS and R-hat, install ArviZ: pip install 'ppl2js[arviz]'")
    return notes


class _Page:
    def __init__(self, pool: Pool, width: int, colour: bool) -> None:
        self.pool, self.width, self.colour = pool, max(width, 40), colour

    def paint(self, text: str, style: str) -> str:
        return f"\x1b[{style}m{text}\x1b[0m" if self.colour and text.strip() else text

    def figures(self, rows: Sequence[tuple[Part, Row]], sparklines: bool) -> list[str]:
        if not rows:
            return []
        cells = [["", "mean", "sd", "5%", "50%", "95%", "ESS", "R-hat"]]
        for part, row in rows:
            spread = [_figure(value, row) for value in (row.mean, row.sd)]
            whole = part.values.dtype.kind == "i"
            quantiles = [_figure(value, row, whole) for value in (row.q5, row.median, row.q95)]
            cells.append([part.name, *spread, *quantiles, *self._quality(row)])
        kept = [index for index in range(len(cells[0])) if any(line[index] for line in cells[1:])]
        widths = [max(len(line[index]) for line in cells) for index in range(len(cells[0]))]
        lines = [
            "  ".join(
                line[index].rjust(widths[index]) if index else line[0].ljust(widths[0]) for index in kept
            )
            for line in cells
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
        outcomes = row.probabilities or []
        shown = [(label(value), probability) for value, probability in outcomes[:_MOST_OUTCOMES]]
        if rest := outcomes[_MOST_OUTCOMES:]:
            shown.append((f"({len(rest):,} more)", sum(probability for _, probability in rest)))
        width = min(max(len(text) for text, _ in shown), self.width - 25)
        room = min(_BAR_WIDTH, self.width - width - 14)
        top = max(probability for _, probability in shown)
        ess, r_hat = self._quality(row) if not part.is_numeric else ("", "")
        quality = "  ".join(f"{name} {value}" for name, value in (("ESS", ess), ("R-hat", r_hat)) if value)
        lines = [f"{self.paint(part.name, _BOLD)}  {self.paint(quality, _DIM)}"]
        for text, probability in shown:
            text = text if len(text) <= width else text[: width - 1] + "…"
            text = text.rjust(width) if part.is_numeric else text.ljust(width)
            figure = f"{probability:.4f}" if probability >= 5e-5 else f"{probability:.0e}"
            lines.append(f"  {text}  {figure:>6}  {self.paint(_bar(probability / top * room), _CYAN)}")
        return lines

    def _quality(self, row: Row) -> tuple[str, str]:
        bound = "≤" if self.pool.is_resampled else ""
        return (
            "" if row.ess is None else f"{bound}{row.ess:,.0f}",
            "" if row.r_hat is None else f"{row.r_hat:.2f}",
        )


def _figure(value: float | None, row: Row, whole: bool = False) -> str:
    """A figure to the decimal place of its row's third digit of spread."""
    if value is None:
        return ""
    if not math.isfinite(value) or abs(value) >= 1e9:
        return f"{value:.3g}"
    if whole:
        return f"{value:.0f}"
    spreads = (row.sd or 0, (row.q95 or 0) - (row.q5 or 0))
    scale = min((spread for spread in spreads if 1e-12 * abs(value) < spread < math.inf), default=None)
    if scale is None:
        return f"{value:.4g}" if abs(value) > 1e-12 * abs(row.mean or 0) else "0"
    decimals = max(0, 2 - math.floor(math.log10(scale)))
    return f"{value:.2e}" if decimals > 6 and abs(value) < 1e-3 else f"{value:z.{decimals}f}"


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
