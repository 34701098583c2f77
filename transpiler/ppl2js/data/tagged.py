"""JSON that keeps what JSON lacks, as the runtime's `host/tagged-json.js` reads and writes it.

Infinities, NaN, `undefined` and functions are written `{"$": "Infinity"}` and so on, and a real key that
starts with `$` gains another.
"""

import json
import math
from typing import Any

_TAGGED = {
    "Infinity": math.inf,
    "-Infinity": -math.inf,
    "NaN": math.nan,
    "undefined": None,
    "function": "<function>",
}


def to_text(value: Any) -> str:
    """Strict JSON for a value that may hold infinities and NaN."""
    return json.dumps(_tag(value), separators=(",", ":"), allow_nan=False)


def untag(record: dict[str, Any]) -> Any:
    """What one parsed JSON object stands for."""
    if len(record) == 1 and isinstance(tag := record.get("$"), str) and tag in _TAGGED:
        return _TAGGED[tag]
    if any(key.startswith("$$") for key in record):
        return {key[1:] if key.startswith("$$") else key: item for key, item in record.items()}
    return record


def _tag(value: Any) -> Any:
    if isinstance(value, float):
        if math.isfinite(value):
            return value
        return {"$": "NaN" if math.isnan(value) else "Infinity" if value > 0 else "-Infinity"}
    if isinstance(value, list):
        return [_tag(item) for item in value]
    if isinstance(value, dict):
        return {"$" + key if key.startswith("$") else key: _tag(item) for key, item in value.items()}
    return value
