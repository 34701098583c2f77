"""Find the table in a CSV file: its separator, its header, and the rows under it."""

import csv
import io
import re
from typing import NamedTuple

from ppl2js.base.errors import DataError
from ppl2js.base.source import Source, Span
from ppl2js.data.numbers import is_number

# Where two fit equally well the earlier wins: a comma may also be a decimal mark.
_SEPARATORS = "\t;|,"
_NO_SEPARATOR = "\x1f"
_DECLARED_SEPARATOR = re.compile(r'\A"?sep=(.)"?[,;]*$', re.IGNORECASE | re.MULTILINE)
_PADDING = " \t\u00a0\u200b\ufeff\x1a"
_ROWS_TO_SNIFF = 200
MISSING = frozenset({"", "na", "n/a", "#n/a", "null", "none", "-", "?", "."})
# Spreadsheets translate their booleans.
BOOLEANS = {
    **dict.fromkeys(("true", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar", "sant"), True),
    **dict.fromkeys(("false", "falsch", "faux", "falso", "onwaar", "falskt"), False),
}


class Row(NamedTuple):
    line: int
    cells: list[str]
    """Trimmed, and without empty cells at the end."""


class Layout(NamedTuple):
    source: Source
    separator: str | None
    header: Row
    rows: list[Row]

    def span(self, row: Row, column: int | None = None) -> Span:
        """Where a cell is, or else its row."""
        start = _line_start(self.source, row.line)
        text = self.source.line(row.line)
        if column is not None and column < len(row.cells) and row.cells[column]:
            end = 0
            for cell in row.cells[: column + 1]:
                if (found := text.find(cell, end)) < 0:
                    break
                end = found + len(cell)
            else:
                return Span(self.source, start + found, start + end)
        return Span(self.source, start, start + len(text))


def find_layout(source: Source) -> Layout:
    declared = _DECLARED_SEPARATOR.match(source.text)
    separator = declared[1] if declared and declared[1] != '"' else _sniff(source)
    rows = [row for row in _rows(source, separator) if not (declared and row.line == 1)]
    if not rows:
        raise DataError(f"`{source.name}` has no header and no values")
    at = _header_index(rows)
    layout = Layout(source, None if separator == _NO_SEPARATOR else separator, rows[at], rows[at + 1 :])
    if all(_is_value(cell) for cell in layout.header.cells if cell):
        raise DataError(
            "the table has no header: its first row holds values",
            layout.span(layout.header),
            "add a first line with each column's name, as the program spells it",
        )
    if not layout.rows:
        raise DataError("the table has a header but no rows", layout.span(layout.header))
    return layout


def _line_start(source: Source, line: int) -> int:
    offset = 0
    for _ in range(line - 1):
        offset = source.text.index("\n", offset) + 1
    return offset


def _rows(source: Source, separator: str, limit: int | None = None) -> list[Row]:
    """The rows that are not blank."""
    text = re.sub(r'(?<=")[ ]+(?=[,;\t|]|$)', "", source.text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    rows: list[Row] = []
    line = 1
    try:
        for raw in reader:
            cells = [cell.strip(_PADDING) for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows.append(Row(line, cells))
            if len(rows) == limit:
                break
            line = reader.line_num + 1
    except csv.Error:
        start = _line_start(source, line)
        raise DataError(
            "the quotation marks in this row do not pair up",
            Span(source, start, start + len(source.line(line))),
            'close each quoted cell, and write a quotation mark inside one as ""',
        ) from None
    return rows


def _sniff(source: Source) -> str:
    """The separator under which the most rows are as wide as a header of names."""
    best, best_fit = _NO_SEPARATOR, 0.0
    for separator in _SEPARATORS:
        if separator not in source.text:
            continue
        try:
            rows = _rows(source, separator, _ROWS_TO_SNIFF)
        except DataError:
            continue
        if not rows:
            return separator
        at = _header_index(rows)
        header, body = rows[at].cells, rows[at + 1 :]
        if separator == "," and (_is_one_column_with_commas(rows) or (len(header) == 1 and not body)):
            continue
        if len(header) == 1:
            # Nothing but padding, which spreadsheets add as far as the widest row ever used.
            fit = 0.1 if separator != "," or all(len(row.cells) == 1 for row in body) else 0.0
        else:
            fit = 0.2 + sum(len(row.cells) == len(header) for row in body) / max(1, len(body))
            fit += not any(map(is_number, header))
        if fit > best_fit:
            best, best_fit = separator, fit
    return best


def _is_one_column_with_commas(rows: list[Row]) -> bool:
    """Whether this is one name above numbers such as `0,5`, which no separator tells apart from two cells."""
    first = next((index for index, row in enumerate(rows) if is_number(row.cells[0])), 0)
    numbers = rows[first:]
    return (
        first > 0
        and len(rows[first - 1].cells) == 1
        and any(len(row.cells) > 1 for row in numbers)
        and all(len(row.cells) == 1 or is_number(",".join(row.cells)) for row in numbers)
    )


def _header_index(rows: list[Row]) -> int:
    """Skip titles: lines of text above the table that fill fewer cells than the rows do."""
    widths = sorted(len(row.cells) for row in rows[:_ROWS_TO_SNIFF])
    width = widths[len(widths) // 2] if len(widths) > 4 else widths[-1]
    at = 0
    while at + 1 < len(rows) and _is_title(rows[at], rows[at + 1 :], width):
        at += 1
    return at


def _is_title(row: Row, later: list[Row], width: int) -> bool:
    filled = [cell for cell in row.cells if cell]
    if filled[0].startswith("#") and not _has_value(later[0]):
        return True
    if _is_value(filled[0]):
        return False
    following = later[0]
    if width > 1:
        if len(filled) == 1 and len(row.cells) < width:
            return True
        return len(row.cells) != width and not _has_value(following)
    # In a single column only the next line tells a title from a name: it is a name if a value follows.
    is_name = not _has_value(following) and following.cells[0].lower() not in MISSING
    return is_name and (not row.cells[0].isidentifier() or following.line > row.line + 1)


def _has_value(row: Row) -> bool:
    return any(map(_is_value, row.cells))


def _is_value(cell: str) -> bool:
    return is_number(cell) or cell.lower() in BOOLEANS
