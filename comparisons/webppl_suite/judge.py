"""Compare a result document with an expectation, by the rules of WebPPL's test runner."""

import json
import math
from typing import Any

from comparisons.webppl_suite.cases import Expectation

_TAGGED = {"Infinity": math.inf, "-Infinity": -math.inf, "NaN": math.nan, "undefined": None}


def complaint(document: dict[str, Any], expectation: Expectation) -> str | None:
    """What is wrong, or None."""
    kind, expected, settings = expectation.kind, expectation.value, expectation.settings
    value = _untag(document.get("value"))
    if kind in ("distribution", "draws"):
        draws = document["posteriors"][-1]["samples"] if document["posteriors"] else None
        if kind == "draws" and isinstance(value, list):
            draws = value
        return None if draws else f"expected {kind}, got {_brief(value)}"
    actual = value if kind == "result" else value.get(kind)
    if kind == "hist":
        actual = {key: outcome["prob"] for key, outcome in actual.items()}
    if _agrees(kind, actual, expected, settings):
        return None
    tolerance = "" if kind in ("result", "store") or settings.get("exact") else f" within {settings['tol']}"
    return f"{kind}: expected {_brief(expected)}{tolerance}, got {_brief(actual)}"


def _agrees(kind: str, actual: Any, expected: Any, settings: dict[str, Any]) -> bool:
    if kind in ("result", "store") or settings.get("exact"):
        return _equal(actual, expected)
    tolerance = settings["tol"]
    if kind == "hist":
        if settings.get("exactSupport") and actual.keys() != expected.keys():
            return False
        return all(_close(actual.get(key, 0), prob, tolerance) for key, prob in expected.items())
    if kind == "MAP":
        return _equal(actual["val"], expected["val"]) and _close(
            actual["score"], expected["score"], tolerance
        )
    return _close(actual, expected, tolerance)


def _close(actual: Any, expected: float, tolerance: float) -> bool:
    return isinstance(actual, int | float) and (actual == expected or abs(actual - expected) <= tolerance)


def _equal(actual: Any, expected: Any) -> bool:
    """Deep equality, in which `true` is not 1."""
    if isinstance(actual, list) and isinstance(expected, list):
        return len(actual) == len(expected) and all(map(_equal, actual, expected))
    if isinstance(actual, dict) and isinstance(expected, dict):
        return actual.keys() == expected.keys() and all(_equal(actual[key], expected[key]) for key in actual)
    return isinstance(actual, bool) == isinstance(expected, bool) and bool(actual == expected)


def _untag(value: Any) -> Any:
    if isinstance(value, list):
        return [_untag(item) for item in value]
    if isinstance(value, dict):
        if value.keys() == {"$"}:
            return _TAGGED.get(value["$"], value)
        return {key.removeprefix("$"): _untag(item) for key, item in value.items()}
    return value


def _brief(value: Any) -> str:
    text = json.dumps(value)
    return text if len(text) <= 400 else f"{text[:400]}..."
