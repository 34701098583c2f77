"""Read a CSV file's cells as numbers, booleans or strings. What is ambiguous is refused."""

import json
import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from typing import Any

from ppl2js.base.errors import DataError
from ppl2js.base.source import Source, Span
from ppl2js.data.inputs import Kind, Need, Warn
from ppl2js.data.labels import Quoting, judge
from ppl2js.data.layout import BOOLEANS, NO_VALUE, ZERO_OR_NO_VALUE, Layout, find_layout
from ppl2js.data.numbers import Mark, are_plain_floats, is_number, parse_number
from ppl2js.data.table import ROW_NAMES, Column, Table
from ppl2js.data.tagged import MISSING

_NO_TEXT = ("", "NA")
"""Among labels, `null` or `?` may be one more."""
_FLAGS = {**dict.fromkeys(("1", "t", "yes", "y"), True), **dict.fromkeys(("0", "f", "no", "n"), False)}
"""Booleans only where the program's type says so."""
_NEGATIVE_IN_ACCOUNTS = re.compile(r"\([\d.,]+[.,]\d+\)|[\d.,]+[.,]\d+-")
_WITH_UNIT = re.compile(r"[-+]?\d[\d.,]* ?([^\d\s.,:/-]\D{0,9})")
_NOUNS = {"Int": "whole numbers", "Float": "numbers", "Bool": "booleans"}
_ROWS_TO_SAMPLE = 200


def read_table(source: Source, *, as_rows: bool) -> Table:
    file = _File(find_layout(source, any_heading=as_rows), is_named=as_rows)
    headings = file.layout.header.cells
    columns = [_FileColumn(file, index, heading) for index, heading in enumerate(headings) if heading]
    row_names = None if headings[0] else _FileColumn(file, 0, ROW_NAMES)
    return Table(source.name, columns, len(file.layout.rows), row_names, as_rows=True)


class _File:
    """What the whole file shows of how it was written, for a column that leaves a doubt."""

    def __init__(self, layout: Layout, *, is_named: bool) -> None:
        self.layout, self.is_named = layout, is_named

    @cached_property
    def decimal_marks(self) -> set[Mark | None]:
        shown: set[Mark | None] = set()
        for index in range(len(self.layout.header.cells)):
            cells = {cell for cell in set(self.layout.column(index)) if cell.lower() not in NO_VALUE}
            if all(map(is_number, cells)):
                shown |= _witnesses(cells).keys() - {None}
        return shown

    def quoting(self, index: int) -> Quoting:
        seen = self._quotes_seen
        if seen[index] != {True}:
            return "bare"
        return "singled out" if any(False in each for each in seen) else "like the rest"

    @cached_property
    def _quotes_seen(self) -> list[set[bool]]:
        """For each column, whether those of its first cells that were free to have quotes do."""
        layout = self.layout
        seen: list[set[bool]] = [set() for _ in layout.header.cells]
        for row in layout.rows[:_ROWS_TO_SAMPLE]:
            for each, cell, is_quoted in zip(seen, row.cells, layout.quotes(row), strict=False):
                is_missing = cell.lower() in NO_VALUE and not (cell and is_quoted)
                if not is_missing and layout.separator not in cell:
                    each.add(is_quoted)
        return seen


class _FileColumn(Column):
    def __init__(self, file: _File, index: int, heading: str) -> None:
        super().__init__(heading, file.layout.source.name)
        self._file, self._layout, self._index = file, file.layout, index

    def texts(self) -> list[str]:
        return self._layout.column(self._index)

    def span(self, row: int | None) -> Span:
        layout = self._layout
        return layout.span(layout.header if row is None else layout.rows[row], self._index)

    def describe_gap(self, row: int) -> str:
        return f"this row has no value for `{self.heading}`"

    def values(self, need: Need, warn: Warn) -> list[Any]:
        cells = self.texts()
        self._warn_of_rows(warn, has_empty_cells="" in cells)
        # A cell that the program tests for stays as it is written, or the test could never hold.
        expected = need.use.texts.intersection(cells) if need.use.texts else frozenset()
        if values := {cell for cell in expected if is_number(cell) or cell.lower() in BOOLEANS}:
            if not need.use.as_number:
                return self._strings(cells, need, warn)
            expected, need = expected - values, need._replace(unplaced=need.unplaced | values)
        gap = None if need.use.tests_for_null else MISSING
        if need.kind in (None, "Float") and not (expected or need.unplaced) and are_plain_floats(cells):
            return [gap if cell in _NO_TEXT else float(cell) for cell in cells]

        counts = Counter(cells)
        absent = [cell for cell in counts if len(cell) < 5 and cell.lower() in NO_VALUE]
        present = counts.copy()
        for cell in absent:
            del present[cell]
        kind = need.kind or self._natural_kind(present, warn)
        if kind == "String":
            return self._strings(cells, need, warn)
        for cell in expected:
            del present[cell]
        meanings: dict[str, Any]
        if kind == "Bool":
            meanings = {cell: BOOLEANS.get(cell.lower()) for cell in present}
            if need.kind:
                meanings |= {cell: _FLAGS[cell.lower()] for cell in present if cell.lower() in _FLAGS}
            self._refuse_misfits(meanings, need, kind)
        else:
            meanings = self._numbers(present, need, warn)
        meanings |= dict.fromkeys(absent, gap) | {cell: cell for cell in expected}
        self._warn_of_lost_texts(meanings, need, warn)
        return list(map(meanings.__getitem__, cells))

    def _warn_of_lost_texts(self, meanings: Mapping[str, Any], need: Need, warn: Warn) -> None:
        """The program has a cell as a string, but may mean it for something else."""
        texts = need.unplaced
        if not need.words.isdisjoint(meanings) and self._file.quoting(self._index) == "singled out":
            texts |= need.words
        for cell in sorted(texts):
            if cell and not isinstance(meanings.get(cell, cell), str):
                value = "undefined" if meanings[cell] is MISSING else json.dumps(meanings[cell])
                warn(
                    f"{self._span_of(cell)}: `{self.heading}` has {value} here, "
                    f'which does not equal the program\'s "{cell}"'
                )
                return

    def _span_of(self, cell: str) -> Span:
        return self.span(self.texts().index(cell))

    def _warn_of_rows(self, warn: Warn, *, has_empty_cells: bool) -> None:
        layout = self._layout
        if layout.gap:
            warn(f"{layout.span(layout.gap)}: blank rows are skipped; write NA for a missing value")
        if has_empty_cells:
            last = layout.rows[-1]
            short = next((row for row in layout.rows if row.width <= self._index), None)
            if short:
                warn(f"{layout.span(short)}: this row ends early, so its last cells count as empty")
            elif len(last.cells) == 1 < len(layout.header.cells) and " " in last.cells[0]:
                warn(f"{layout.span(last)}: this looks like a note, but is read as a row with empty cells")

    def _natural_kind(self, present: Mapping[str, int], warn: Warn) -> Kind:
        """Numbers or booleans if at least half of the values are, in which case all must be."""
        telling = {cell: count for cell, count in present.items() if cell.lower() not in ZERO_OR_NO_VALUE}
        if not telling:
            return "String" if present or self._file.quoting(self._index) == "singled out" else "Float"
        numbers = [cell for cell in telling if is_number(cell) or _NEGATIVE_IN_ACCOUNTS.fullmatch(cell)]
        booleans = (
            [cell for cell in telling if cell.lower() in BOOLEANS] if len(numbers) < len(telling) else []
        )
        kinds: dict[Kind, list[str]] = {"Float": numbers, "Bool": booleans}
        for kind, fitting in kinds.items():
            if len(fitting) == len(present):
                return kind
            if 2 * sum(map(telling.__getitem__, fitting)) >= sum(telling.values()):
                if self._file.quoting(self._index) != "singled out":
                    return kind
                # R makes text of a whole column of numbers for one slip.
                other = min(present.keys() - fitting)
                warn(f"{self._span_of(other)}: `{self.heading}` is text, because of cells such as `{other}`")
                return "String"
        first = next(iter(telling))
        if (unit := _unit(first)) and len(telling) > 1 and all(_unit(cell) == unit for cell in telling):
            warn(f"{self._span_of(first)}: `{self.heading}` is text, because each cell ends in `{unit}`")
        return "String"

    def _strings(self, cells: list[str], need: Need, warn: Warn) -> list[Any]:
        gaps = [cell for cell in _NO_TEXT if cell not in need.labels]
        if need.use.tests_for_null and "null" not in need.labels:
            gaps.append("null")
        rows = [row for row, cell in enumerate(cells) if cell in gaps]
        layout = self._layout
        if rows and '"NA"' in layout.source.text:
            # R writes NA for what is missing, and "NA" for Namibia.
            bare = [
                row for row in rows if not (cells[row] and layout.is_quoted(layout.rows[row], self._index))
            ]
            if any(map(cells.__getitem__, bare)) or self._file.quoting(self._index) == "singled out":
                rows = bare
        if rows and need.missing == "refused":
            cell = f"`{cells[rows[0]]}`" if cells[rows[0]] else "an empty cell"
            warn(
                f"{self.span(rows[0])}: {cell} is read as text, "
                f"because the model does not take an `Option` for `{self.heading}`"
            )
            return cells
        values: list[Any] = cells
        for row in rows:
            values[row] = None if need.use.tests_for_null else MISSING
        return values

    def _numbers(self, present: Collection[str], need: Need, warn: Warn) -> dict[str, Any]:
        mark = self._decimal_mark(present)
        numbers: dict[str, Any] = {cell: parse_number(cell, mark) for cell in present}
        self._refuse_misfits(numbers, need, "Float")
        if mark == self._layout.separator == "," and "." in self._file.decimal_marks:
            for cell in [cell for cell in present if "," in cell][:1]:
                warn(
                    f"{self._span_of(cell)}: `{cell}` is read as {numbers[cell]}, "
                    "though other columns have decimal points"
                )
        # A column that is a name of its own has always been numbers here, and programs rely on that.
        keeps_zeros = self._file.is_named and not (need.kind or need.use.as_number)
        verdict = judge(numbers, need, lambda: self._file.quoting(self._index), keeps_zeros=keeps_zeros)
        if verdict.are_labels if need.kind else not verdict.is_sure:
            if need.kind:
                advice = f"so if `{self.heading}` holds labels, let the model take a `String`"
            elif verdict.are_labels:
                advice = f"so `{self.heading}` is read as labels"
            else:
                advice = f"and `{self.heading}` is read as numbers; if it holds labels, quote them alone"
            warn(f"{self._span_of(verdict.cell)}: {verdict.loss}, {advice}")
        if verdict.are_labels and not need.kind:
            return {cell: cell for cell in present}
        if need.kind == "Int":
            skips_nan = need.missing == "None"
            self._refuse_misfits(
                {cell: x if x % 1 == 0 or (skips_nan and x != x) else None for cell, x in numbers.items()},
                need,
                "Int",
            )
        if float in set(map(type, numbers.values())):
            return dict(zip(numbers, map(float, numbers.values()), strict=True))
        return numbers

    def _refuse_misfits(self, meanings: Mapping[str, Any], need: Need, kind: Kind) -> None:
        if None not in meanings.values():
            return
        cell = next(cell for cell, meaning in meanings.items() if meaning is None)
        what = f"the column `{self.heading}` holds {_NOUNS[kind]}"
        hint = "correct the cell, write NA if it has no value, or quote this column alone if it holds labels"
        if need.kind:
            what = f"the program needs {_NOUNS[kind]} for `{self.heading}`"
            hint = "correct the cell, or delete the row if it is a note"
        if cell.lower() in ZERO_OR_NO_VALUE:
            hint = "write 0 if that is what it means, or NA if it has no value"
        raise DataError(f"{what}, but this cell is `{cell}`", self._span_of(cell), hint)

    def _decimal_mark(self, present: Collection[str]) -> Mark:
        """The one that fits the column's numbers. If both do, the file's other numbers decide."""
        layout = self._layout
        witnesses = _witnesses(present)
        if "." in witnesses and "," in witnesses:
            line, _ = self._span_of(witnesses["."]).position
            raise DataError(
                f"`{witnesses[',']}` has a decimal comma, but `{witnesses['.']}` on line {line} "
                "has a decimal point",
                self._span_of(witnesses[","]),
                "use one decimal mark throughout",
            )
        if "," in witnesses:
            return ","
        if "." in witnesses or None not in witnesses:
            return "."
        cell = witnesses[None]
        shown = self._file.decimal_marks
        if shown == {","}:
            return ","
        # R's `write.csv2` quotes its headings and no number, and it never groups digits.
        is_from_r = layout.separator == ";" and all(layout.quotes(layout.header))
        if is_from_r and not shown and "," in cell and self._file.quoting(self._index) == "bare":
            return ","
        # Only files with semicolons are likely to mean a thousand by `1.000`.
        if shown == {"."} or ("," not in cell and layout.separator != ";"):
            return "."
        low, high = sorted(parse_number(cell, mark) or 0 for mark in (".", ","))
        raise DataError(
            f"`{cell}` could mean {low} or {high}",
            self._span_of(cell),
            "save the file without thousands separators, or with another number of decimals",
        )


def _witnesses(cells: Iterable[str]) -> dict[Mark | None, str]:
    """A cell that only each decimal mark fits, and under `None` one that they read differently."""
    witnesses: dict[Mark | None, str] = {}
    for cell in cells:
        if "," not in cell and ("." in witnesses or "." not in cell):
            continue
        fits_point, fits_comma = (parse_number(cell, mark) is not None for mark in (".", ","))
        if fits_point != fits_comma:
            witnesses.setdefault("." if fits_point else ",", cell)
        elif fits_point and (None not in witnesses or "," not in witnesses[None]):
            witnesses[None] = cell if "," in cell else witnesses.get(None, cell)
    return witnesses


def _unit(cell: str) -> str | None:
    found = _WITH_UNIT.fullmatch(cell)
    return found[1] if found else None
