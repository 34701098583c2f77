"""Give variables JavaScript names: the user's own wherever they are legal and free."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ppl2js.ir import terms as t

_ILLEGAL = re.compile(r"[^A-Za-z0-9_$]")
_RESERVED = """
    arguments await break case catch class const continue debugger default delete do else enum eval export
    extends false finally for function if implements import in instanceof interface let new null package
    private protected public return static super switch this throw true try typeof var void while with yield
    undefined NaN Infinity JSON __proto__ runtime program
"""


class Names:
    """The names of the top level, or of one top-level function with all that is nested in it."""

    def __init__(self, outer: Names | None = None, reserved: Iterable[str] = ()) -> None:
        self._outer = outer
        self._given: dict[t.Var, str] = {}
        self._taken = set() if outer else {*_RESERVED.split(), *reserved}
        self._suffixes: dict[str, int] = {}

    def of(self, var: t.Var) -> str:
        name = self._given.get(var) or (self._outer and self._outer._given.get(var))
        if not name:
            name = self._given[var] = self.fresh(var.name)
        return name

    def fresh(self, wanted: str) -> str:
        stem = _ILLEGAL.sub("_", wanted) or "t"
        name = stem = f"_{stem}" if stem[0].isdigit() else stem
        while name in self._taken or (self._outer and name in self._outer._taken):
            suffix = self._suffixes[stem] = self._suffixes.get(stem, self._first_suffix(stem)) + 1
            name = f"{stem}${suffix}"
        self._taken.add(name)
        return name

    def _first_suffix(self, stem: str) -> int:
        return self._outer._suffixes.get(stem, 0) if self._outer else 0
