"""What a program needs of its data, and the data read to suit."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from itertools import permutations
from typing import Any, Literal, NamedTuple

from ppl2js.base.errors import DataError, did_you_mean
from ppl2js.data.tagged import Rows

Warn = Callable[[str], None]
Kind = Literal["Int", "Float", "Bool", "String"]


class Use(NamedTuple):
    """What a program that has no types plainly does with the cells of one column."""

    texts: frozenset[str] = frozenset()
    """The strings that it compares them with, which no number or boolean would equal."""
    tests_for_null: bool = False
    as_number: bool = False

    def join(self, other: "Use") -> "Use":
        return Use(
            self.texts | other.texts,
            self.tests_for_null or other.tests_for_null,
            self.as_number or other.as_number,
        )


class Need(NamedTuple):
    """How a program uses one name: CorePPL's types tell, and in WebPPL its text gives clues."""

    kind: Kind | None = None
    """What the cells of a column must be. Without it, they decide."""
    missing: Literal["undefined", "None", "refused"] = "undefined"
    """What becomes of an empty cell."""
    tests_for_nan: bool = False
    labels: frozenset[str] = frozenset()
    """The strings that the program may compare a cell with."""
    unplaced: frozenset[str] = frozenset()
    """Those that it does compare with something, though its text does not show with which column."""
    use: Use = Use()

    # Of a table that has one name.
    as_rows: bool | None = None
    """Whether it must be a sequence of records, or a record of sequences."""
    fields: "Mapping[str, Need] | None" = None
    """The only columns that the program can read, if that is known."""
    words: frozenset[str] = frozenset()
    """If not, all that may be the name of a field in the program."""
    surely_read: frozenset[str] = frozenset()
    """Those that it plainly takes from this table's rows."""
    required: frozenset[str] = frozenset()
    """Those that the table which this one replaces had."""
    uses: Mapping[str, Use] = {}
    """By the name of the field."""
    computes_names: bool = False
    """Whether it may also reach a field without naming it."""
    lists_names: bool = False
    """Whether it may go through all the fields of a record."""


class Deferred(ABC):
    """A value that is read only if the program uses it, so that its faults block nothing else."""

    is_implied = False
    """Whether its name came with a file or a frame, and not from the user."""
    is_ambient = False
    """Whether it is only within reach, as a notebook's variable is, so the program may define its name."""

    @abstractmethod
    def read(self, need: Need, warn: Warn) -> Any:
        """A value that `tagged` can write. Raises `DataError`."""


class Inputs:
    """The data of one compilation or one run. Make it through `on_deep_stack`."""

    def __init__(self, data: Mapping[str, Any], needs: Mapping[str, Need]) -> None:
        """`needs` has each name that the program reads, as the program spells it."""
        self.needs = needs
        self.warnings: dict[str, list[str]] = {}
        keys = Headings(data).keys_for(needs)
        self.values: dict[str, Any] = dict.fromkeys(data)
        """A run may replace any of these. One that the program does not read is `None`."""
        for name, key in keys.items():
            if key not in needs:
                self.values.pop(key, None)
            self.values[name] = self._read(name, data[key])
        self._implied = {name for name, key in keys.items() if is_implied(data[key])}
        self._warn_of_joins()

    def _read(self, name: str, value: Any) -> Any:
        if not isinstance(value, Deferred):
            return value
        messages: list[str] = []
        value = value.read(self.needs[name], messages.append)
        if messages:
            self.warnings[name] = list(dict.fromkeys(messages))
        return value

    def _warn_of_joins(self) -> None:
        """`7` in one table does not find `"7"` in another, where a label such as `pilot` made it text."""
        tables = [(name, value) for name, value in self.values.items() if isinstance(value, Rows)]
        for (name, rows), (other, others) in permutations(tables, 2):
            for field in sorted(self.needs[name].words & rows.columns.keys() & others.columns.keys()):
                numbers = {cell for cell in rows.columns[field] if type(cell) is int}
                texts = {cell for cell in others.columns[field] if type(cell) is str and cell.isdecimal()}
                if any(len(text) < 100 and int(text) in numbers for text in texts):
                    self.warnings.setdefault(name, []).append(
                        f"`{field}` holds numbers in `{name}` but strings in `{other}`, "
                        "so `===` and lodash match none of them"
                    )

    def replacements(self, data: Mapping[str, Any]) -> "Inputs":
        """New values for a run. A misspelt name is refused, or the run would use the old value."""
        keys = Headings(data).keys_for(self.needs)
        kept = self.needs.keys() - keys.keys()
        for name, value in data.items():
            if name in self.values or name in keys.values():
                continue
            # A table may have further columns, unless one could be meant for a name that it lacks.
            if not (keys and is_implied(value)) or kept & self._implied or did_you_mean(name, kept):
                raise DataError(
                    f"the model was compiled without data named `{name}`",
                    hint=did_you_mean(name, self.values) or "give `compile` a value for it first",
                )
        needs = {name: self._need_again(name) for name in keys}
        given = Inputs({key: data[key] for key in keys.values()}, needs)
        for name, need in needs.items():
            if isinstance(self.values[name], Rows) and (fields := _fields_of(given.values[name])):
                for field in sorted(need.required - fields):
                    raise DataError(
                        f"the program reads the field `{field}`, but no record of `{name}` has it"
                    )
        return given

    def _need_again(self, name: str) -> Need:
        """A table keeps its form, and must have again each column of it that the program names."""
        need, old = self.needs[name], self.values[name]
        if need.as_rows is None and isinstance(old, Rows | list | dict):
            need = need._replace(as_rows=not isinstance(old, dict))
        fields = _fields_of(old) - old.faults.keys() if isinstance(old, Rows) else _fields_of(old)
        return need._replace(required=need.words & fields if fields else need.surely_read)


def _fields_of(table: object) -> set[str]:
    if isinstance(table, list):
        return {field for row in table if isinstance(row, dict) for field in row}
    return set(table.columns if isinstance(table, Rows) else table if isinstance(table, dict) else ())


def is_ambient(value: object) -> bool:
    return isinstance(value, Deferred) and value.is_ambient


def is_implied(value: object) -> bool:
    return isinstance(value, Deferred) and value.is_implied


class Headings:
    """Finds a column whose heading is not spelt as a name: `reactionTime` finds `Reaction time`."""

    def __init__(self, data: Mapping[str, Any]) -> None:
        self._data = data
        self._alike: dict[str, list[str]] = {}
        for key, value in data.items():
            if is_implied(value) and _skeleton(key):
                self._alike.setdefault(_skeleton(key), []).append(key)

    def key_for(self, name: str) -> str | None:
        """The name itself if the data has it, or else the only heading that is like it."""
        if name in self._data:
            return name
        alike = self._alike.get(_skeleton(name), []) if self._alike else []
        return alike[0] if len(alike) == 1 else None

    def keys_for(self, names: Iterable[str]) -> dict[str, str]:
        return {name: key for name in names if (key := self.key_for(name)) is not None}


def _skeleton(name: str) -> str:
    """Without case, and without the marks between words. One between digits stays: `q1.1` is not `q11`."""
    return re.sub(r"(?<=\d)([\s_.-])+(?=\d)|[\s_.-]+", lambda gap: "_" if gap[1] else "", name).casefold()
