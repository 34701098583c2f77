"""Turn Python, NumPy and pandas values into JSON values, without importing either library."""

import os
from collections.abc import Mapping, Sequence
from decimal import Decimal
from numbers import Integral, Real
from pathlib import Path
from typing import Any, Protocol

from ppl2js.base.errors import DataError
from ppl2js.data.reading import read_data


class _Frame(Protocol):
    """A pandas `DataFrame`, or anything else that has named columns."""

    @property
    def columns(self) -> Any: ...
    def __getitem__(self, name: Any, /) -> Any: ...


DataLike = Mapping[str, Any] | _Frame | str | os.PathLike[str]


def as_data(data: DataLike | None) -> dict[str, Any]:
    """Names and JSON values from a mapping, a data frame, a NumPy record array or a file's path."""
    if data is None:
        return {}
    if isinstance(data, str | os.PathLike):
        return read_data(Path(data))
    named = data if isinstance(data, Mapping) else _columns(data, "data")
    if named is None:
        raise DataError(
            f"data must give each value a name, but this is of type `{type(data).__name__}`",
            hint='pass a dict, as in data={"ys": values}, a data frame or a file name',
        )
    try:
        return {_key(name, "data"): _to_json(value, name) for name, value in named.items()}
    except RecursionError:
        raise DataError("the data is nested too deeply, or contains itself") from None


def _columns(value: Any, where: str) -> dict[Any, Any] | None:
    names = getattr(value, "columns", None)
    if names is None and getattr(value, "ndim", 0) > 0:
        names = getattr(getattr(value, "dtype", None), "names", None)
    if names is None:
        return None
    if len(set(names)) < len(names):
        raise DataError(f"`{where}` has two columns of the same name")
    return {name: value[name] for name in names}


def _key(key: object, where: str) -> str:
    if not isinstance(key, str):
        raise DataError(f"the keys of `{where}` must be strings, but one is {key!r}")
    return str(key)


def _to_json(value: Any, where: str) -> Any:
    if value is None or type(value) in (bool, int, float, str):
        return value
    if isinstance(value, Mapping):
        return {_key(key, where): _to_json(item, f"{where}.{key}") for key, item in value.items()}
    if (columns := _columns(value, where)) is not None:
        return _to_json(columns, where)
    kind = getattr(getattr(value, "dtype", None), "kind", None)
    if kind in ("M", "m") or hasattr(value, "isoformat"):
        raise DataError(
            f"`{where}` holds dates or times", hint="convert them to numbers, such as days elapsed"
        )
    if type(value).__name__ in ("NAType", "MaskedConstant") or _has_masked_items(value):
        raise DataError(
            f"`{where}` has a missing value", hint="drop it, or fill in one that the model tests for"
        )
    if hasattr(value, "tolist") and type(plain := value.tolist()) is not type(value):
        return _to_json(plain, where)
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real | Decimal):
        return float(value)
    if isinstance(value, Sequence) and not isinstance(value, bytes | bytearray):
        if set(map(type, value)) <= {bool, int, float, str}:
            return list(value)
        return [_to_json(item, f"{where}[{index}]") for index, item in enumerate(value)]
    raise DataError(
        f"`{where}` is of type `{type(value).__name__}`, which a program cannot take as data",
        hint="use numbers, booleans, strings, lists, dicts and arrays",
    )


def _has_masked_items(value: Any) -> bool:
    return type(value).__name__ == "MaskedArray" and bool(value.mask.any())
