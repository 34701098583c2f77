"""Tell labels that are made of digits from numbers, where reading them as numbers would lose something.

    007, 7        1.1, 1.2, 1.10        90071992547409921, 90071992547409922

A column stays numbers if that loses nothing, unless the file or the program shows that it holds labels.
"""

import re
from collections.abc import Callable, Collection, Mapping
from decimal import Decimal
from typing import Literal, NamedTuple

from ppl2js.data.inputs import Need

Quoting = Literal["bare", "singled out", "like the rest"]
"""R quotes a column of text and no other, which proves it text. Other programs quote every cell."""

_DOTTED = re.compile(r"[0-9]+(?:\.[0-9]+)?")
_PADDED = re.compile(r"^0[0-9]+$", re.MULTILINE)
_LONG = re.compile(r"^[0-9]{16,}$", re.MULTILINE)
_LIKE_A_CODE = re.compile(r"0[0-9]|.*[0-9]e[0-9]", re.IGNORECASE)


class Verdict(NamedTuple):
    are_labels: bool
    cell: str = ""
    loss: str = ""
    """What reading `cell` as a number does to it."""
    is_sure: bool = True


def judge(
    numbers: Mapping[str, float], need: Need, quoting: Callable[[], Quoting], *, keeps_zeros: bool
) -> Verdict:
    """`numbers` has a column's distinct cells. With `keeps_zeros`, `007` alone makes them labels."""
    lines = "\n".join(numbers)
    clash = _clash(numbers)
    long = next((cell for cell in _LONG.findall(lines) if loses_digits(int(cell))), None)
    padded = max(_PADDED.findall(lines), key=len, default=None)
    if clash:
        cell, loss = clash[1], f"`{clash[0]}` and `{clash[1]}` are the same number"
    elif long:
        cell, loss = long, f"`{long}` has more digits than a number holds"
    elif padded:
        cell, loss = padded, f"`{padded}` is the number {int(padded)}"
    else:
        return Verdict(False)

    expected = need.labels.union(filter(_PADDED.fullmatch, need.words))
    if quoting() == "singled out" or any(_is_respelt(each, numbers) for each in expected):
        return Verdict(True, cell, loss)
    is_quoted = quoting() != "bare"
    if not (clash or long):
        # Months, days and hours are written with two digits.
        return Verdict(False) if len(cell) < 3 else Verdict(is_quoted or keeps_zeros, cell, loss, is_quoted)
    if all(map(str.isdigit, numbers)) or _is_numbering(numbers):
        return Verdict(True, cell, loss, is_quoted)
    is_plain = not clash or _is_harmless(clash, numbers)
    return Verdict(False) if is_plain else Verdict(False, cell, loss, is_sure=False)


def loses_digits(whole: int) -> bool:
    """Whether a float cannot give this number back, as it can one that was a float to begin with."""
    if abs(whole) >= 10**308:
        return True
    return float(whole) != whole and Decimal(repr(float(whole))) != whole


def _is_respelt(cell: str, numbers: Mapping[str, float]) -> bool:
    return cell in numbers and str(numbers[cell]) != cell


def _clash(numbers: Mapping[str, float]) -> tuple[str, str] | None:
    """Two spellings of one number, and for preference not harmless ones."""
    floats = list(map(float, numbers.values()))
    if len(set(floats)) == len(floats):
        return None
    first: dict[float, str] = {}
    pairs = [
        (first[number], cell)
        for number, cell in zip(floats, numbers, strict=True)
        if first.setdefault(number, cell) != cell and any(map(str.isdigit, cell))
    ]
    return min(pairs, key=lambda pair: _is_harmless(pair, numbers), default=None)


def _is_harmless(clash: tuple[str, str], numbers: Mapping[str, float]) -> bool:
    """`2` beside `2.0` is how people type measurements."""
    number = numbers[clash[0]]
    return number % 1 == 0 and abs(number) < 2**53 and not any(map(_LIKE_A_CODE.match, clash))


def _is_numbering(cells: Collection[str]) -> bool:
    """Whether these count as sections and versions do: `1.1`, `1.2`, `1.10`, with no `1.37` before `1.36`."""
    if not all(map(_DOTTED.fullmatch, cells)):
        return False
    parts = [cell.partition(".") for cell in cells]
    minors = {minor for _, _, minor in parts if minor}
    return (
        any(f"{major}.1" in cells for major, _, minor in parts if minor == "10" and major != "0")
        and all(len(minor) == 1 or minor == "10" or str(int(minor) - 1) in minors for minor in minors)
        and not any(minor.startswith("0") for minor in minors - {"0"})
    )
