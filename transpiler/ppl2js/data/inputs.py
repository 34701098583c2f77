"""What a program needs of its data, and the data read to suit."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, NamedTuple

from ppl2js.base.errors import DataError, did_you_mean

Warn = Callable[[str], None]
Kind = Literal["Int", "Float", "Bool", "String"]


class Need(NamedTuple):
    """How a program uses one name: CorePPL's types tell, and in WebPPL its text gives clues."""

    kind: Kind | None = None
    """What the cells of a column must be. Without it, they decide."""
    missing: Literal["undefined", "None", "refused"] = "undefined"
    """What becomes of an empty cell."""
    tests_for_nan: bool = False
    labels: frozenset[str] = frozenset()
    """The strings that the program may compare a cell with."""

    # Of a table that has one name.
    as_rows: bool | None = None
    """Whether it must be a sequence of records, or a record of sequences."""
    fields: "Mapping[str, Need] | None" = None
    """The only columns that the program can read, if that is known."""
    words: frozenset[str] = frozenset()
    """If not, all that may be the name of a field in the program."""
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

    def _read(self, name: str, value: Any) -> Any:
        if not isinstance(value, Deferred):
            return value
        messages: list[str] = []
        value = value.read(self.needs[name], messages.append)
        if messages:
            self.warnings[name] = list(dict.fromkeys(messages))
        return value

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
        return Inputs({key: data[key] for key in keys.values()}, {name: self.needs[name] for name in keys})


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
