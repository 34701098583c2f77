"""A table from a file or a data frame, of which only the columns that the program reads must be sound."""

from abc import abstractmethod
from collections.abc import Iterable, Set
from typing import Any

from ppl2js.base.errors import DataError, did_you_mean
from ppl2js.base.source import Span
from ppl2js.data.inputs import Deferred, Headings, Need, Use, Warn
from ppl2js.data.tagged import MISSING, Rows

ROW_NAMES = "rowname"
"""The field for a frame's index, or for a first column that has no heading."""

_HEADINGS_TO_LIST = 12


class Column(Deferred):
    is_implied = True

    def __init__(self, heading: str, origin: str) -> None:
        self.heading = heading
        self.origin = origin
        """What messages call its table."""
        self.twin: Column | None = None
        """Another column of its table that has the same heading."""
        self.replaces: str | None = None
        """The origin of an earlier column whose name it has taken."""

    @abstractmethod
    def values(self, need: Need, warn: Warn) -> list[Any]:
        """A value for each row, or `MISSING`."""

    @abstractmethod
    def texts(self) -> list[str]:
        """The cells as they are written."""

    def span(self, row: int | None) -> Span | None:
        """Where a row's cell is, or else the heading."""
        return None

    def describe_gap(self, row: int) -> str:
        return f"`{self.heading}[{row}]` has a missing value"

    def read(self, need: Need, warn: Warn) -> list[Any]:
        if self.twin:
            raise DataError(
                f"two columns are named `{self.heading}`", self.twin.span(None), "rename one of them"
            )
        if self.replaces:
            warn(f"the column `{self.heading}` of `{self.origin}` replaces that of `{self.replaces}`")
        values = self.values(need, warn)
        if need.missing == "None":
            return [MISSING if value != value else value for value in values]
        if need.missing == "refused" and MISSING in values:
            row = values.index(MISSING)
            hint = "fill it in, drop the row, or let the model match each value with `Some x` or `None ()`"
            raise DataError(self.describe_gap(row), self.span(row), hint)
        return values


class Table(Deferred):
    def __init__(
        self, origin: str, columns: Iterable[Column], length: int, row_names: Column | None, *, as_rows: bool
    ) -> None:
        """`as_rows` holds where the program does not show whether it wants rows or columns."""
        self._origin, self._length, self._row_names, self._as_rows = origin, length, row_names, as_rows
        self.columns: dict[str, Column] = {}
        for column in columns:
            if (first := self.columns.setdefault(column.heading, column)) is not column:
                first.twin = column

    def read(self, need: Need, warn: Warn) -> Rows | dict[str, list[Any]]:
        as_rows = self._as_rows if need.as_rows is None else need.as_rows
        if need.fields is None:
            rows = self._all(need._replace(as_rows=as_rows), warn)
        else:
            columns = self._require(need.fields.keys())
            values = {name: columns[name].read(each, warn) for name, each in need.fields.items()}
            rows = Rows(values, self._length)
        return rows if as_rows else rows.columns

    def _find(self, names: Iterable[str]) -> dict[str, Column]:
        index = self._row_names
        columns = {ROW_NAMES: index, index.heading: index, **self.columns} if index else self.columns
        return {name: columns[key] for name, key in Headings(columns).keys_for(names).items()}

    def _require(self, names: Set[str]) -> dict[str, Column]:
        columns = self._find(names)
        for name in sorted(names - columns.keys()):
            listed = ", ".join(f"`{heading}`" for heading in list(self.columns)[:_HEADINGS_TO_LIST])
            raise DataError(
                f"the program reads the column `{name}`, but `{self._origin}` has none",
                hint=did_you_mean(name, self.columns) or f"it has {listed}",
            )
        return columns

    def _all(self, need: Need, warn: Warn) -> Rows:
        """A faulty column that the program does not name stays text, with a warning if it may be reached.

        The name of one may also be meant for something else, so then only reading it from a row is an error.
        """
        self._require(need.required)
        found = self._find(sorted(need.words))
        named = set(found.values())
        surely_read = set(self._find(need.surely_read).values()) if need.as_rows else named
        uses: dict[Column, Use] = {}
        for name, column in self._find(need.uses).items():
            uses[column] = need.uses[name].join(uses.get(column, Use()))
        doubt: Warn = warn if need.computes_names or not named else lambda _: None
        columns = self.columns | found
        values: dict[Column, list[Any]] = {}
        faults: dict[Column, str] = {}
        for name, column in columns.items():
            if column in values:
                if need.lists_names:
                    warn(f"each row of `{self._origin}` has `{column.heading}` twice, once as `{name}`")
                continue
            own_need = need._replace(use=uses.get(column, Use()))
            try:
                values[column] = column.read(own_need, warn if column in named else doubt)
            except DataError as error:
                if column in surely_read:
                    raise
                place = f"{error.file}:{error.line}:{error.column}: " if error.file else ""
                if column in named:
                    values[column] = []
                    faults[column] = f"{place}{error.message}" + (f"; {error.hint}" if error.hint else "")
                else:
                    doubt(f"{place}{error.message}, so `{column.heading}` stays text")
                    values[column] = list(column.texts())
        return Rows(
            {name: values[column] for name, column in columns.items()},
            self._length,
            {name: faults[column] for name, column in columns.items() if column in faults},
        )
