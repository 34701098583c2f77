"""Numbers as spreadsheets write them: either decimal mark, grouped digits, percentages, currencies."""

import math
import re
from typing import Literal

Mark = Literal[".", ","]

_NON_FINITE = {"nan": math.nan, "inf": math.inf, "infinity": math.inf}
_CURRENCY = re.compile(r"^([-+]?)[$€£¥₹]\s?|\s?[$€£¥₹]$")
_PLAIN = re.compile(r"-?[0-9]{1,30}(\.[0-9]+)?")
_WHOLE = r"-?(?:0|[1-9][0-9]{0,14})"
_SHOWS_POINT = re.compile(r"\.(?![0-9]{3}\n)([0-9]+)\n")
_WORDS = re.compile(r"[a-df-z]", re.IGNORECASE)
_SPACE_LIKE = re.compile(r"[ '\u00a0\u202f\u2009\u2019]")


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"[0-9]{{1,308}}|[1-9][0-9]{{0,2}}(?:[{group}_][0-9]{{3}}){{1,100}}"
    return re.compile(rf"[-+]?(?:(?:{whole})(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:e[-+]?[0-9]{{1,4}})?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def parse_number(text: str, mark: Mark) -> int | float | None:
    """The number that `text` spells with this decimal mark, or `None` if it spells none."""
    if mark == "." and (simple := _PLAIN.fullmatch(text)):
        return float(text) if simple[1] else int(text)
    pattern = _PATTERNS[mark]
    percent = False
    if "_" in text:
        return None
    if not pattern.fullmatch(text):
        text = text.lower().replace("\u2212", "-")
        if text.startswith("(") and text.endswith(")") and _CURRENCY.search(text[1:-1]):
            text = "-" + text[1:-1]  # How accounts show a negative amount.
        if (special := _NON_FINITE.get(text[1:] if text[:1] in ("+", "-") else text)) is not None:
            return -special if text.startswith("-") else special
        percent = text.endswith("%")
        text = _SPACE_LIKE.sub("_", _CURRENCY.sub(r"\1", text.removesuffix("%").rstrip()))
        if not pattern.fullmatch(text):
            return None
    plain = text.replace("_", "").replace("," if mark == "." else ".", "").replace(",", ".")
    if percent:
        mantissa, _, exponent = plain.partition("e")
        return float(f"{mantissa}e{int(exponent or 0) - 2}")
    return float(plain) if "." in plain or "e" in plain else int(plain)


def is_number(text: str) -> bool:
    """Whether `text` spells a number with either decimal mark."""
    if _PLAIN.fullmatch(text):
        return True
    if _WORDS.search(text) and text.lstrip("+-\u2212").lower() not in _NON_FINITE:
        return False
    return parse_number(text, ".") is not None or parse_number(text, ",") is not None


def are_plain_floats(cells: list[str]) -> bool:
    """Whether a column is as programs write floats, with an empty cell or `NA` for a missing one.

    They all have the same decimals or the fewest, so no two spell one number, and one shows that the point
    does not mark thousands. Such a column is most of a large file, and needs none of the slower checks.
    """
    text = "\n".join([*cells, ""])
    shown = _SHOWS_POINT.search(text)
    if not shown or text.count("\n") > len(cells):
        return False
    fractions = rf"\.[0-9]{{{len(shown[1])}}}", r"(?:\.[0-9]*[1-9]|\.0)?(?:e-[0-9]{2})?"
    return any(re.fullmatch(rf"(?:(?:{_WHOLE}{each}|NA|)\n)*+", text) for each in fractions)
