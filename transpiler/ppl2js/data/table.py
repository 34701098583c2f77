"""Turn a CSV file's columns into lists of numbers, booleans or strings. What is ambiguous is refused."""

import re
from typing import Any

from ppl2js.base.errors import DataError
from ppl2js.base.source import Source
from ppl2js.data.layout import BOOLEANS, MISSING, Layout, Row, find_layout
from ppl2js.data.numbers import Mark, is_number, parse_number

_TOTAL = re.compile(r"(grand |sub)?totals?:?|sum:?|summe:?|gesamt:?", re.IGNORECASE)


def read_table(source: Source) -> dict[str, Any]:
    layout = find_layout(source)
    names = _names(layout)
    _check_rows(layout)
    columns = {
        index: [row.cells[index] if index < len(row.cells) else "" for row in layout.rows] for index in names
    }
    kinds = {index: _kind(layout, index, cells) for index, cells in columns.items()}
    mark = _decimal_mark(layout, {index: columns[index] for index in names if kinds[index] is float})
    table: dict[str, Any] = {}
    for index, name in names.items():
        cells = columns[index]
        if kinds[index] is float:
            numbers: list[Any] = [parse_number(cell, mark) for cell in cells]
            table[name] = list(map(float, numbers)) if float in map(type, numbers) else numbers
        else:
            table[name] = [BOOLEANS[cell.lower()] for cell in cells] if kinds[index] is bool else cells
    return table


def _names(layout: Layout) -> dict[int, str]:
    """Each column's name, by position. A first column without one holds row labels, as R and pandas write."""
    names: dict[int, str] = {}
    for index, name in enumerate(layout.header.cells):
        if name in names.values():
            raise DataError(
                f"two columns are named `{name}`", layout.span(layout.header, index), "rename one of them"
            )
        if name:
            names[index] = name
    return names


def _check_rows(layout: Layout) -> None:
    header = layout.header.cells
    unnamed = [index for index, name in enumerate(header) if index and not name]
    for row in layout.rows:
        if len(row.cells) > len(header):
            raise DataError(
                f"this row has {len(row.cells)} cells, but the header on line {layout.header.line} "
                f"has {len(header)}",
                layout.span(row, len(header)),
                "name every column, and put quotation marks round a cell that contains the separator",
            )
        for index in unnamed:
            if index < len(row.cells) and row.cells[index]:
                raise DataError(f"column {index + 1} has values but no name", layout.span(row, index))
        if row.cells == header and len(header) > 1:
            raise DataError("the header is repeated here", layout.span(row), "delete this row")
    last = layout.rows[-1]
    if _TOTAL.fullmatch(last.cells[0]) and all(row.cells[0] != last.cells[0] for row in layout.rows[:-1]):
        raise DataError(
            "the last row looks like a total, not an observation",
            layout.span(last, 0),
            "delete the row, or give it another label if it is data",
        )


def _kind(layout: Layout, index: int, cells: list[str]) -> type:
    """`float` or `bool` if at least half of a column's values are, in which case all must be; else `str`."""
    present = [cell for cell in cells if cell.lower() not in MISSING]
    for kind, noun, fits in (
        (float, "numbers", is_number),
        (bool, "booleans", lambda cell: cell.lower() in BOOLEANS),
    ):
        fitting = sum(map(fits, present))
        if fitting == len(cells):
            return kind
        if 2 * fitting >= len(present) and (fitting or any(cells)):
            row, cell = next(pair for pair in zip(layout.rows, cells, strict=True) if not fits(pair[1]))
            name = layout.header.cells[index]
            if cell.lower() in MISSING:
                raise DataError(
                    f"this row has no value for `{name}`",
                    layout.span(row, index),
                    "delete the row, or fill in a value that the model tests for, such as -1 or NaN",
                )
            raise DataError(
                f"the column `{name}` holds {noun}, but this cell is `{cell}`",
                layout.span(row, index),
                "correct the cell, or delete the row if it is a note",
            )
    return str


def _decimal_mark(layout: Layout, columns: dict[int, list[str]]) -> Mark:
    """The one decimal mark that fits every number in the file."""
    witnesses: dict[Mark | None, tuple[Row, int]] = {}
    for index, cells in columns.items():
        for row, cell in zip(layout.rows, cells, strict=True):
            if "," not in cell and ("." in witnesses or "." not in cell):
                continue
            fits_point, fits_comma = (parse_number(cell, mark) is not None for mark in (".", ","))
            if not (fits_point and fits_comma):
                witnesses.setdefault("." if fits_point else ",", (row, index))
            elif "," in cell or layout.separator == ";":
                # Only files with semicolons are likely to mean a thousand by `1.000`.
                witnesses.setdefault(None, (row, index))
    if "." in witnesses and "," in witnesses:
        (row, index), (other, other_index) = witnesses[","], witnesses["."]
        raise DataError(
            f"`{row.cells[index]}` has a decimal comma, but `{other.cells[other_index]}` "
            f"on line {other.line} has a decimal point",
            layout.span(row, index),
            "use one decimal mark throughout",
        )
    if "," in witnesses:
        return ","
    if None in witnesses and "." not in witnesses:
        row, index = witnesses[None]
        cell = row.cells[index]
        low, high = sorted(parse_number(cell, mark) or 0 for mark in (".", ","))
        raise DataError(
            f"`{cell}` could mean {low} or {high}",
            layout.span(row, index),
            "save the file without thousands separators, or with another number of decimals",
        )
    return "."
