"""Turn Python, NumPy, pandas and DendroPy objects into data, without importing those libraries."""

import warnings
from collections.abc import Mapping, Sequence
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from ppl2js.base.errors import DataError
from ppl2js.data.inputs import Need, Warn
from ppl2js.data.labels import loses_digits
from ppl2js.data.table import ROW_NAMES, Column, Table
from ppl2js.data.tagged import MISSING

_SCALARS = {bool, int, float, str, type(None)}
_MISSING_TYPES = ("NAType", "NaTType", "MaskedConstant")


def as_value(value: Any, name: str) -> Any:
    """What a name in `data` stands for."""
    if _is_dendropy(value):
        from ppl2js.data.phylogenetics import from_dendropy

        return from_dendropy(value, name)
    if table := as_table(value, name):
        return table
    if _is_column(value):
        column = _FrameColumn(value, name, "data")
        column.is_implied = False
        return column
    try:
        return _Converter(name).convert(value)
    except RecursionError:
        raise DataError(f"`{name}` is nested too deeply to read") from None


def as_table(value: Any, origin: str) -> Table | None:
    """For a data frame or a NumPy record array."""
    names = getattr(value, "columns", None)
    if names is None and getattr(value, "ndim", 0) > 0:
        names = getattr(getattr(value, "dtype", None), "names", None)
    if names is None or isinstance(value, Mapping) or _is_column(value):
        return None
    by_place = hasattr(value, "iloc")
    items = [value.iloc[:, place] if by_place else value[name] for place, name in enumerate(names)]
    columns = [_FrameColumn(each, str(name), origin) for name, each in zip(names, items, strict=True)]
    index = _FrameColumn(value.index, str(value.index.name or ROW_NAMES), origin) if by_place else None
    return Table(origin, columns, len(items[0]) if items else 0, index, as_rows=False)


def _is_dendropy(value: Any) -> bool:
    return any(each.__module__.startswith("dendropy.") for each in type(value).__mro__)


def _is_column(value: Any) -> bool:
    """Whether this is a sequence that has missing values of its own. A NaN in a plain array is a number."""
    is_masked = type(value).__name__ == "MaskedArray" and not value.dtype.names
    return (is_masked or hasattr(type(value), "isna")) and getattr(value, "ndim", 0) == 1


class _FrameColumn(Column):
    def __init__(self, items: Any, heading: str, origin: str) -> None:
        super().__init__(heading, origin)
        self._items = items

    def values(self, need: Need, warn: Warn) -> list[Any]:
        # A program whose types say nothing of the numbers does not compute with them.
        keeps_nan = need.tests_for_nan or (need.missing == "refused" and need.kind is None)
        values = _Converter(self.heading).items(self._items, keeps_nan=keeps_nan)
        if not isinstance(values, list):
            raise DataError(f"the column `{self.heading}` is not a sequence")
        if need.use.tests_for_null:
            values = [None if value is MISSING else value for value in values]
        wholes = [value for value in values if type(value) is int]
        are_labels = need.kind == "String"
        if need.kind is None and max(map(abs, wholes), default=0) > 2**53:
            long = next(filter(loses_digits, wholes), None)
            if are_labels := long is not None:
                warn(f"{long} has more digits than a number holds, so `{self.heading}` is read as labels")
        return [str(value) if type(value) is int else value for value in values] if are_labels else values

    def texts(self) -> list[str]:
        return list(map(str, self._items))


class _Converter:
    """Call it through `on_deep_stack`."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._path: list[str | int] = []
        self._enclosing: set[int] = set()

    def convert(self, value: Any) -> Any:
        if type(value) in _SCALARS:
            return value
        if type(value).__name__ in _MISSING_TYPES:
            return MISSING
        if id(value) in self._enclosing:
            raise DataError(f"`{self._where()}` contains itself")
        self._enclosing.add(id(value))
        converted = self.items(value, keeps_nan=True) if _is_column(value) else self._compound(value)
        self._enclosing.remove(id(value))
        return converted

    def items(self, column: Any, *, keeps_nan: bool) -> Any:
        """pandas marks what is missing with NaN or `None`, and a masked array gives `None`."""
        values = self._compound(column)
        if not _is_column(column):
            return values
        nan_is_missing = hasattr(column, "isna") and not keeps_nan
        return [MISSING if item is None or (nan_is_missing and item != item) else item for item in values]

    def _compound(self, value: Any) -> Any:
        if isinstance(value, Mapping):
            for key in value:
                if not isinstance(key, str):
                    raise DataError(f"the keys of `{self._where()}` must be strings, but one is {key!r}")
            return {str(key): self._part(str(key), item) for key, item in value.items()}
        if _is_dendropy(value):
            return as_value(value, self._where()).read(Need(), warnings.warn)
        if table := as_table(value, self._name):
            return table.read(Need(words=frozenset(table.columns), tests_for_nan=True), warnings.warn)
        kind = getattr(getattr(value, "dtype", None), "kind", None)
        if kind in ("M", "m") or hasattr(value, "isoformat"):
            raise DataError(
                f"`{self._where()}` holds dates or times",
                hint="convert them to numbers, such as days elapsed",
            )
        if type(value).__name__ == "MaskedArray" and value.ndim > 1:
            return [self._part(index, item) for index, item in enumerate(value)]
        if hasattr(value, "tolist") and type(plain := value.tolist()) is not type(value):
            return self.convert(plain)
        if isinstance(value, str):
            return str.__str__(value)
        if isinstance(value, Integral):
            return int(value)
        if isinstance(value, Real | Decimal):
            return float(value)
        if isinstance(value, Sequence) and not isinstance(value, bytes | bytearray):
            if set(map(type, value)) <= _SCALARS:
                return list(value)
            return [self._part(index, item) for index, item in enumerate(value)]
        raise DataError(
            f"`{self._where()}` is of type `{type(value).__name__}`, which a program cannot take as data",
            hint="use numbers, booleans, strings, lists, dicts and arrays",
        )

    def _part(self, step: str | int, value: Any) -> Any:
        self._path.append(step)
        converted = self.convert(value)
        self._path.pop()
        return converted

    def _where(self) -> str:
        return self._name + "".join(f"[{at}]" if isinstance(at, int) else f".{at}" for at in self._path)
