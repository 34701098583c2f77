"""Read a constant array or object literal straight into Python values.

This takes JSON and what people write in its place: bare keys, single quotes, comments, trailing commas,
`NaN` and `Infinity`. At anything else it gives up, and leaves the literal to the parser.
"""

import json
import math
import re
from typing import Any

_GAP = r"(?:\s++|//[^\n\u2028\u2029]*+|/\*[\s\S]*?\*/)*+"
_NUMBER = r"[-+]?(?:(?:0|[1-9][0-9]*+)(?:\.[0-9]*+)?|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"
_STRING = r""""(?:[^"\\\n]++|\\.)*+"|'(?:[^'\\\n]++|\\.)*+'"""
_KEY = re.compile(rf"{_GAP}({_STRING}|[A-Za-z_$][A-Za-z0-9_$]*+|0|[1-9][0-9]{{0,14}}){_GAP}:")
_VALUE = re.compile(rf"{_GAP}(?:([\[{{])|({_NUMBER})|({_STRING})|(true|false|null|NaN|-?Infinity))")
_AFTER = re.compile(rf"{_GAP}(,?){_GAP}([\]}}]?)")
_NUMBERS = re.compile(rf"\s*+{_NUMBER}(?:\s*+,\s*+{_NUMBER})*+")
_WORDS = {
    "true": True,
    "false": False,
    "null": None,
    "NaN": math.nan,
    "Infinity": math.inf,
    "-Infinity": -math.inf,
}
_EXACT = 2**53


def number(value: float) -> int | float:
    """A JavaScript number, as an `int` where that loses nothing."""
    whole = value.is_integer() and abs(value) < _EXACT and (value != 0 or math.copysign(1, value) > 0)
    return int(value) if whole else value


def string(text: str) -> str:
    """With each surrogate pair as one character, so that strings are equal just when JavaScript's are."""
    return text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "surrogatepass")


class _NotConstant(Exception):
    pass


class LiteralReader:
    def __init__(self, text: str) -> None:
        self._text = text
        # Remembering each bracket that failed keeps nested attempts linear.
        self._failed: set[int] = set()

    def read(self, start: int) -> tuple[Any, int] | None:
        """The literal whose bracket is at `start` and the offset after it, if it is constant."""
        if start in self._failed:
            return None
        try:
            return self._collection(start)
        except _NotConstant:
            return None

    def _collection(self, start: int) -> tuple[Any, int]:
        try:
            return self._array(start + 1) if self._text[start] == "[" else self._object(start + 1)
        except _NotConstant:
            self._failed.add(start)
            raise

    def _array(self, at: int) -> tuple[list[Any], int]:
        items: list[Any] = []
        if run := _NUMBERS.match(self._text, at):
            items, at = [number(float(item)) for item in run[0].split(",")], run.end()
        closed, at = self._separator(at, "]", bool(items))
        while not closed:
            item, at = self._value(at)
            items.append(item)
            closed, at = self._separator(at, "]", True)
        return items, at

    def _object(self, at: int) -> tuple[dict[str, Any], int]:
        fields: dict[str, Any] = {}
        closed, at = self._separator(at, "}", False)
        while not closed:
            key = self._expect(_KEY, at)
            fields[_string(key[1]) if key[1][0] in "\"'" else key[1]], at = self._value(key.end())
            closed, at = self._separator(at, "}", True)
        return fields, at

    def _separator(self, at: int, bracket: str, after_item: bool) -> tuple[bool, int]:
        match = self._expect(_AFTER, at)
        comma, closer = match.groups()
        if closer not in ("", bracket) or (comma and not after_item) or (after_item and not comma + closer):
            raise _NotConstant
        return bool(closer), match.end()

    def _value(self, at: int) -> tuple[Any, int]:
        match = self._expect(_VALUE, at)
        bracket, digits, quoted, word = match.groups()
        if bracket:
            return self._collection(match.end() - 1)
        return number(float(digits)) if digits else _string(quoted) if quoted else _WORDS[word], match.end()

    def _expect(self, pattern: re.Pattern[str], at: int) -> re.Match[str]:
        match = pattern.match(self._text, at)
        if match is None:
            raise _NotConstant
        return match


def _string(quoted: str) -> str:
    inner = quoted[1:-1]
    if "\\" not in inner:
        return inner
    as_json = re.sub(r'\\.|"', lambda match: {"\\'": "'", '"': '\\"'}.get(match[0], match[0]), inner)
    try:
        text: str = json.loads(f'"{as_json}"', strict=False)
    except ValueError:
        raise _NotConstant from None
    return string(text)
