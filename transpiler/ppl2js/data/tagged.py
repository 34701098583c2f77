"""JSON that keeps what JSON lacks, as the runtime's `host/tagged-json.js` reads and writes it.

Infinities, NaN, `undefined` and functions are written `{"$": "Infinity"}` and so on, and a real key that
starts with `$` gains another. A table's rows travel by column, so that each heading is written once.
Nothing here recurses, so a value may have any depth.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from ppl2js.base.errors import DataError
from ppl2js.data import deep_json

_TAGGED = {
    "Infinity": math.inf,
    "-Infinity": -math.inf,
    "NaN": math.nan,
    "undefined": None,
    "function": "<function>",
}
_UNDEFINED = {"$": "undefined"}
_STRICT: dict[str, Any] = {"separators": (",", ":"), "allow_nan": False}


class Missing(Enum):
    MISSING = "missing"


MISSING = Missing.MISSING
"""An empty cell: `undefined` in WebPPL, and `None` in CorePPL."""


@dataclass
class Rows:
    """A sequence of `length` records, with a field for each column."""

    columns: dict[str, list[Any]]
    length: int
    faults: dict[str, str] = field(default_factory=dict)
    """For a column that has no values, the error that a program gets by reading it."""


def from_text(text: str) -> Any:
    """The value that `to_text` or the runtime wrote. Raises `ValueError`."""
    return deep_json.loads(text, (lambda pairs: untag(dict(pairs))) if '"$' in text else None)


def to_text(value: Any) -> str:
    """Strict JSON for a value that may hold infinities, NaN, `MISSING` and `Rows`."""
    with suppress(TypeError, ValueError):
        if '"$' not in (text := deep_json.dumps(value, **_STRICT)):
            return text
    return deep_json.dumps(_tag(value), **_STRICT)


def untag(record: dict[str, Any]) -> Any:
    """What one parsed JSON object stands for."""
    if len(record) == 1 and isinstance(tag := record.get("$"), str) and tag in _TAGGED:
        return _TAGGED[tag]
    if any(key.startswith("$$") for key in record):
        return {key[1:] if key.startswith("$$") else key: item for key, item in record.items()}
    return record


def _tag(value: Any) -> Any:
    """A copy, made from the top down: `pending` has the copies whose items are still the originals."""
    root = [value]
    pending: list[Any] = [root]
    while pending:
        holder = pending.pop()
        for key, item in holder.items() if isinstance(holder, dict) else enumerate(holder):
            if isinstance(item, float):
                if not math.isfinite(item):
                    holder[key] = {"$": deep_json.dumps(item)}
            elif item is None or isinstance(item, str | int):
                pass
            elif item is MISSING:
                holder[key] = _UNDEFINED
            elif isinstance(item, list | tuple | Mapping):
                holder[key] = _escaped(item) if isinstance(item, Mapping) else list(item)
                pending.append(holder[key])
            elif isinstance(item, Rows):
                holder[key] = {"$": "rows", "length": item.length, "columns": item.columns}
                if item.faults:
                    holder[key]["faults"] = item.faults
                pending.append(holder[key])
            else:
                raise DataError(f"a value of type `{type(item).__name__}` cannot be data")
    return root[0]


def _escaped(record: Mapping[Any, Any]) -> dict[Any, Any]:
    return {f"${key}" if str(key)[:1] == "$" else key: item for key, item in record.items()}
