"""Find the table in a CSV file: its separator, its header, and the rows under it."""

import csv
import re
from functools import cache
from typing import NamedTuple

from ppl2js.base.errors import DataError
from ppl2js.base.limits import MAX_DATA_BYTES
from ppl2js.base.source import Source, Span
from ppl2js.data.numbers import is_number

# Where two fit equally well the earlier wins: a comma may also be a decimal mark.
_SEPARATORS = "\t;|,"
_NO_SEPARATOR = "\x1f"
_DECLARED_SEPARATOR = re.compile(r'\A"?sep=(.)"?[,;]*$', re.IGNORECASE | re.MULTILINE)
_PADDING = " \t\u00a0\u200b\ufeff\x1a"
_LINE = re.compile(r".*\n|.+")
_FENCE = re.compile(r"```\w*")
_TOTAL = re.compile(r"(grand |sub)?totals?:?|sum:?|summe:?|gesamt:?", re.IGNORECASE)
_ROWS_TO_SNIFF = 200
_GOOD_FIT = 2.0
"""A header of names, with four rows in five as wide as it."""
NO_VALUE = frozenset({"", "na", "n/a", "#n/a", "<na>", "null", "?", "."})
ZERO_OR_NO_VALUE = frozenset({"none", "-"})
# Spreadsheets translate their booleans.
BOOLEANS = {
    **dict.fromkeys(("true", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar", "sant"), True),
    **dict.fromkeys(("false", "falsch", "faux", "falso", "onwaar", "falskt"), False),
}


class Row(NamedTuple):
    line: int
    cells: list[str]
    """Trimmed, and without empty cells at the end."""
    width: int
    """How many cells it has, with those."""


class Layout(NamedTuple):
    source: Source
    separator: str
    header: Row
    rows: list[Row]
    gap: Row | None = None
    """The first blank row among them that could be meant as a row of missing values."""

    def column(self, index: int) -> list[str]:
        return [cells[index] if index < len(cells) else "" for _, cells, _ in self.rows]

    def span(self, row: Row, column: int | None = None) -> Span:
        """Where a cell is, or else its row."""
        start = self.source.line_start(row.line)
        if column is None:
            return Span(self.source, start, start + len(self.source.line(row.line)))
        cells = self._cells(row)
        last = cells[-1].end()
        return Span(self.source, *(cells[column].span(1) if column < len(cells) else (last, last)))

    def quotes(self, row: Row) -> list[bool]:
        """Whether each cell is in quotation marks."""
        return [cell[1].startswith('"') for cell in self._cells(row)]

    def is_quoted(self, row: Row, column: int) -> bool:
        return any(self.quotes(row)[column : column + 1])

    def _cells(self, row: Row) -> list[re.Match[str]]:
        cells = []
        for cell in _cell_pattern(self.separator).finditer(
            self.source.text, self.source.line_start(row.line)
        ):
            cells.append(cell)
            if not cell[2]:
                break
        return cells


@cache
def _cell_pattern(separator: str) -> re.Pattern[str]:
    mark = re.escape(separator)
    return re.compile(rf' *("(?:[^"]|"")*+"|[^{mark}\n]*)(?: *({mark}))?')


@cache
def _padded_cell_pattern(separator: str) -> re.Pattern[str]:
    """A quoted cell, and after it any spaces before the next, which `csv` would refuse."""
    mark = re.escape(separator)
    return re.compile(rf'(?<![^{mark}\n])( *"(?:[^"]|"")*+")(?: +(?={mark}|$))?', re.MULTILINE)


def find_layout(source: Source, *, any_heading: bool) -> Layout:
    """Without `any_heading`, the headings are to be names in a program."""
    declared = _DECLARED_SEPARATOR.match(source.text)
    separator = declared[1] if declared and declared[1] != '"' else _sniff(source)
    rows, blanks = _rows(source, separator)
    if declared:
        del rows[:1]
    if not rows:
        raise DataError(f"`{source.name}` has no header and no values")
    layout = _split(source, separator, rows)
    if any_heading:
        layout = _without_title(layout, rows)
    if not _can_be_header(layout):
        raise DataError(
            "the table has no header: its first row holds values",
            layout.span(layout.header),
            "add a first line with each column's name, as the program spells it",
        )
    layout = _with_blanks(layout, blanks)
    if not layout.rows:
        raise DataError("the table has a header but no rows", layout.span(layout.header))
    _check_rows(layout)
    return layout


def _can_be_header(layout: Layout) -> bool:
    """Years can be headings too, as their quotation marks or a column of row names show."""
    header, first = layout.header, layout.rows[:1]
    if not all(_is_value(cell) for cell in header.cells if cell):
        return True
    # A number that holds the separator has to be quoted, so its marks show nothing.
    is_text = layout.separator not in header.cells[-1] and layout.is_quoted(header, len(header.cells) - 1)
    return any(
        (row.cells[0] and not header.cells[0])
        or (is_text and not layout.is_quoted(row, len(header.cells) - 1))
        for row in first
    )


def _without_title(layout: Layout, rows: list[Row]) -> Layout:
    """In one column of text nothing tells a title from a heading, unless a blank line follows it."""
    if len(layout.header.cells) > 1 or any(map(_has_value, layout.rows[:1])):
        return layout
    at = len(rows) - len(layout.rows) - 1
    while at and rows[at - 1].line + 1 == rows[at].line and not _is_comment(rows[at - 1]):
        at -= 1
    return layout._replace(header=rows[at], rows=rows[at + 1 :])


def _with_blanks(layout: Layout, blanks: list[Row]) -> Layout:
    """Drop comments and blank rows. But `""` is how pandas writes a missing value in a single column."""
    header, rows = layout.header, layout.rows
    blanks = [row for row in blanks if row.line > header.line]
    if len(header.cells) > 1:
        rows = [row for row in rows if row.width > 1 or not _is_comment(row)]
    elif header.width == 1 and (empty := [row for row in blanks if layout.is_quoted(row, 0)]):
        rows = sorted([*rows, *(row._replace(cells=[""]) for row in empty)])
        blanks = [row for row in blanks if not layout.is_quoted(row, 0)]
    inner = (row for row in blanks if rows and row.line < rows[-1].line)
    gap = next((row for row in inner if max(row.width, 1) == header.width), None)
    return layout._replace(rows=rows, gap=gap)


def _check_rows(layout: Layout) -> None:
    """Refuse what would spoil every column."""
    header = layout.header
    for row in layout.rows:
        if len(row.cells) > len(header.cells) and row.width > header.width:
            raise DataError(
                f"this row has {len(row.cells)} cells, but the header on line {header.line} "
                f"has {len(header.cells)}",
                layout.span(row, len(header.cells)),
                "name every column, and put quotation marks round a cell that contains the separator",
            )
        if row.cells == header.cells and len(row.cells) > 1:
            raise DataError("the header is repeated here", layout.span(row), "delete this row")
    last = layout.rows[-1]
    if _TOTAL.fullmatch(last.cells[0]) and layout.column(0).count(last.cells[0]) == 1:
        raise DataError(
            "the last row looks like a total, not an observation",
            layout.span(last, 0),
            "delete the row, or give it another label if it is data",
        )


def _rows(source: Source, separator: str, limit: int | None = None) -> tuple[list[Row], list[Row]]:
    """The rows that have cells, and those that are blank."""
    text = source.text
    if '" ' in text:
        text = _padded_cell_pattern(separator).sub(r"\1", text)
    lines = map(re.Match.group, _LINE.finditer(text))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    rows: list[Row] = []
    blanks: list[Row] = []
    line = 1
    usual_limit = csv.field_size_limit(MAX_DATA_BYTES)
    try:
        for raw in reader:
            cells = [cell.strip(_PADDING) for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            (rows if cells else blanks).append(Row(line, cells, len(raw)))
            if len(rows) == limit:
                break
            line = reader.line_num + 1
    except csv.Error:
        start = source.line_start(line)
        raise DataError(
            "the quotation marks in this row do not pair up",
            Span(source, start, start + len(source.line(line))),
            'close each quoted cell, and write a quotation mark inside one as ""',
        ) from None
    finally:
        csv.field_size_limit(usual_limit)
    for end in (0, -1):
        if rows and rows[end].width == 1 and _FENCE.fullmatch(rows[end].cells[0]):
            del rows[end]
    return rows, blanks


def _sniff(source: Source) -> str:
    """The separator under which the most rows are as wide as a header of names."""
    best, best_fit = None, 0.0
    for separator in _SEPARATORS + ("" if source.name.lower().endswith(".csv") else " "):
        if separator not in source.text or (separator == " " and best_fit > 0.1):
            continue
        try:
            rows, _ = _rows(source, separator, _ROWS_TO_SNIFF)
        except DataError:
            continue
        if not rows:
            return separator
        layout = _split(source, separator, rows)
        header, body = layout.header.cells, layout.rows
        if separator == "," and (_is_one_column_with_commas(rows) or (len(header) == 1 and not body)):
            continue
        if separator == " " and not _is_spaced(layout):
            continue
        if len(header) == 1:
            # Nothing but padding, which spreadsheets add as far as the widest row ever used.
            fit = 0.1 if separator != "," or all(len(row.cells) == 1 for row in body) else 0.0
        else:
            full = sum(len(row.cells) <= len(header) <= row.width for row in body)
            fit = 0.2 + full / max(1, len(body))
            fit += not any(map(is_number, header))
        if best and best_fit > _GOOD_FIT and _holds_header(best, layout):
            continue
        if fit > best_fit or (best and fit > _GOOD_FIT and _holds_header(layout, best)):
            best, best_fit = layout, fit
    return best.separator if best else _NO_SEPARATOR


def _holds_header(layout: Layout, rival: Layout) -> bool:
    """Whether the rival's titles and header are only this table's first rows, split within their text."""
    rows = [row for row in layout.rows if row.line <= rival.header.line]
    return bool(rows) and all(len(row.cells) <= len(layout.header.cells) <= row.width for row in rows)


def _is_spaced(layout: Layout) -> bool:
    """Spaces also part words and thousands, so every row must bear them out as separators."""
    width = len(layout.header.cells)
    return (
        width > 1
        and all(len(row.cells) == width for row in layout.rows)
        and not _has_value(layout.header)
        and any(_has_value(row) and not is_number(" ".join(row.cells)) for row in layout.rows)
    )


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


def _split(source: Source, separator: str, rows: list[Row]) -> Layout:
    at = 0
    while at + 1 < len(rows) and _is_comment(rows[at]) and not _has_value(rows[at + 1]):
        at += 1
    layout = Layout(source, separator, rows[at], rows[at + 1 :])
    if _lacks_heading_for_row_names(layout):
        line, cells, width = layout.header
        return layout._replace(header=Row(line, ["", *cells], width + 1))
    at = _header_index(rows)
    return Layout(source, separator, rows[at], rows[at + 1 :])


def _lacks_heading_for_row_names(layout: Layout) -> bool:
    """R's `write.table` starts each row with its name, and leaves that column out of the header."""
    header, rows = layout.header, layout.rows
    return (
        bool(rows)
        and all(row.width == header.width + 1 for row in rows)
        and any(len(row.cells) == row.width for row in rows)
        and _has_value(rows[0])
        and len({row.cells[0] for row in rows}) == len(rows)
        and (layout.separator == "\t" or (layout.is_quoted(header, 0) and layout.is_quoted(rows[0], 0)))
    )


def _header_index(rows: list[Row]) -> int:
    """Skip titles: lines of text above the table that fill fewer cells than the rows do."""
    widths = sorted(len(row.cells) for row in rows[:_ROWS_TO_SNIFF])
    width = widths[len(widths) // 2] if len(widths) > 4 else widths[-1]
    at = 0
    while at + 1 < len(rows) and _is_title(rows[at], rows[at + 1 : at + 3], width):
        at += 1
    return at


def _is_title(row: Row, later: list[Row], width: int) -> bool:
    filled, following = [cell for cell in row.cells if cell], later[0]
    if filled[0].startswith("#") and not _has_value(following):
        return True
    if _is_value(filled[0]):
        return False
    is_as_wide = len(filled) > 1 and len(row.cells) >= width and row.width == following.width
    if is_as_wide and following.line == row.line + 1 and not _heads_values(following, later[-1]):
        return False  # The rows only seem narrower, because their last cells are empty.
    if width > 1:
        if len(filled) == 1 and len(row.cells) < width:
            return True
        return len(row.cells) != width and not _has_value(following)
    # In a single column only the next line tells a title from a name: it is a name if a value follows.
    is_name = not _has_value(following) and following.cells[0].lower() not in NO_VALUE | ZERO_OR_NO_VALUE
    return is_name and (not row.cells[0].isidentifier() or following.line > row.line + 1)


def _heads_values(row: Row, below: Row) -> bool:
    pairs = zip(row.cells, below.cells, strict=False)
    return any(_is_value(cell) for name, cell in pairs if name.lower() not in NO_VALUE | ZERO_OR_NO_VALUE)


def _is_comment(row: Row) -> bool:
    return len(row.cells) == 1 and row.cells[0].startswith("#")


def _has_value(row: Row) -> bool:
    return any(map(_is_value, row.cells))


def _is_value(cell: str) -> bool:
    return is_number(cell) or cell.lower() in BOOLEANS
