"""Give variables JavaScript names: the user's own wherever they are legal and free."""

from __future__ import annotations

import re
from collections.abc import Iterable
from copy import copy

from ppl2js.ir import terms as t

_ILLEGAL = re.compile(r"[^A-Za-z0-9_$]")
_RESERVED = """
    arguments await break case catch class const continue debugger default delete do else enum eval export
    extends false finally for function if implements import in instanceof interface let new null package
    private protected public return static super switch this throw true try typeof var void while with yield
    undefined NaN Infinity JSON __proto__ runtime program
""".split()  # noqa: SIM905


class Names:
    """The names of the top level, or of one top-level function with all that is nested in it."""

    def __init__(self, reserved: Iterable[str]) -> None:
        self._reserved = frozenset((*_RESERVED, *reserved))
        self._given: dict[t.Var, str] = {}
        self._taken: set[str] = set()
        self._suffixes: dict[str, int] = {}

    def inside(self, used: Iterable[t.Var]) -> Names:
        """For a function that uses these variables. It may shadow any other."""
        inner = copy(self)
        inner._given = {var: self._given[var] for var in used if var in self._given}
        inner._taken = set(inner._given.values())
        inner._suffixes = {}
        return inner

    def of(self, var: t.Var) -> str:
        if var not in self._given:
            self._given[var] = self.fresh(var.name or var.hint)
        return self._given[var]

    def fresh(self, wanted: str) -> str:
        stem = _ILLEGAL.sub("_", wanted) or "value"
        name = stem = f"_{stem}" if stem[0].isdigit() else stem
        while name in self._taken or name in self._reserved:
            self._suffixes[stem] = self._suffixes.get(stem, 0) + 1
            name = f"{stem}${self._suffixes[stem]}"
        self._taken.add(name)
        return name
