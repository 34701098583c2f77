"""Check data against the types that the program uses it at.

Where the program leaves a type open, the data settles it. `coreppl/data.js` makes the same checks on the
data that a run is given.
"""

import json
from collections.abc import Callable, Mapping
from typing import Any

from ppl2js.base.errors import DataError, did_you_mean
from ppl2js.frontend.coreppl import syntax as s
from ppl2js.frontend.coreppl import types as t
from ppl2js.frontend.coreppl.lexer import MAX_INT


class _Misfit(Exception):
    def __init__(self, value: Any, type: t.Type, hint: str | None = None) -> None:
        self.value, self.type, self.hint = value, type, hint
        self.path: list[str] = []


def check_data(used: Mapping[str, s.Binder], data: Mapping[str, Any]) -> None:
    fitter = _Fitter()
    for key, binder in used.items():
        assert binder.type
        try:
            fitter.fit(data[key], binder.type)
        except _Misfit as misfit:
            place = key + "".join(reversed(misfit.path))
            wanted = t.Printer().noun(misfit.type)
            message = f"the program needs {wanted} for `{place}`, but the data has {_brief(misfit.value)}"
            raise DataError(message, binder.span, misfit.hint) from None
    for variable, type in fitter.numbers.items():
        variable.link = type


def _brief(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"an array of {len(value)}"
    if isinstance(value, dict):
        return "an object"
    text = json.dumps(value, ensure_ascii=False, default=repr)
    return text if len(text) <= 40 else f"{text[:37]}..."


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _is_int(value: Any) -> bool:
    return _is_number(value) and abs(value) <= MAX_INT and value == int(value)


_SCALARS: dict[t.Head, Callable[[Any], bool]] = {
    t.INT.head: _is_int,
    t.FLOAT.head: _is_number,
    t.BOOL.head: lambda value: isinstance(value, bool),
    t.CHAR.head: lambda value: isinstance(value, str) and len(value) == 1,
}


class _Fitter:
    def __init__(self) -> None:
        self.numbers: dict[t.Variable, t.Type] = {}
        """Open types that have met only numbers: Int until one is not whole."""

    def fit(self, value: Any, type: t.Type) -> None:
        type = t.resolve(type)
        if isinstance(type, t.Applied):
            self._applied(value, type)
        elif isinstance(type, t.Record) or type.fields:
            self._record(value, type)
        else:
            self._settle(value, type)

    def _part(self, value: Any, type: t.Type, step: int | str) -> None:
        try:
            self.fit(value, type)
        except _Misfit as misfit:
            misfit.path.append(f"[{step}]" if isinstance(step, int) else f".{step}")
            raise

    def _settle(self, value: Any, variable: t.Variable) -> None:
        if _is_number(value):
            whole = isinstance(value, int) and _is_int(value) and self.numbers.get(variable) is not t.FLOAT
            self.numbers[variable] = t.INT if whole else t.FLOAT
            return
        if variable in self.numbers:
            raise _Misfit(value, self.numbers[variable])
        if isinstance(value, dict):
            variable.link = t.Record({label: t.Variable(0) for label in value})
        elif isinstance(value, list | tuple):
            variable.link = t.sequence(t.Variable(0))
        else:
            variable.link = t.UNIT if value is None else t.BOOL if isinstance(value, bool) else t.STRING
        self.fit(value, variable)

    def _applied(self, value: Any, type: t.Applied) -> None:
        if type.head in _SCALARS:
            if not _SCALARS[type.head](value):
                is_flag = type.head is t.BOOL.head and value in (0, 1)
                raise _Misfit(value, type, "write `true` or `false`" if is_flag else None)
        elif type.head is t.SEQUENCE:
            if not isinstance(value, list | tuple | str):
                raise _Misfit(value, type)
            if isinstance(value, str):
                try:
                    t.unify(t.STRING, type)
                except t.Mismatch:
                    raise _Misfit(value, type) from None
                return
            for index, item in enumerate(value):
                self._part(item, type.args[0], index)
        elif type.head.declared:
            self._variant(value, type)
        else:
            raise _Misfit(value, type, "data cannot hold functions, distributions or references")

    def _variant(self, value: Any, type: t.Applied) -> None:
        constructors = type.head.constructors
        tag = next(iter(value)) if isinstance(value, dict) and len(value) == 1 else None
        if tag is None or tag not in constructors:
            forms = " or ".join(f'{{"{name}": ...}}' for name in constructors)
            raise _Misfit(value, type, (tag and did_you_mean(tag, constructors)) or f"write {forms}")
        constructor = constructors[tag]
        if not constructor.is_regular:
            raise _Misfit(value, type, f"the type of what `{tag}` holds is not fixed by this one")
        mapping = {v: type.args[constructor.result.args.index(v)] for v in constructor.quantified}
        self._part(
            value[tag], t.substitute(constructor.payload, mapping) if mapping else constructor.payload, tag
        )

    def _record(self, value: Any, type: t.Record | t.Variable) -> None:
        fields = type.fields or {}
        if value is None and not fields:
            return
        if isinstance(value, list | tuple) and all(map(str.isdecimal, fields)):
            exact = isinstance(type, t.Record) and t.is_tuple(fields)
            if any(int(label) >= len(value) for label in fields) or (exact and len(value) != len(fields)):
                raise _Misfit(value, type)
            for label, part in fields.items():
                self._part(value[int(label)], part, int(label))
            return
        if not isinstance(value, dict):
            raise _Misfit(value, type)
        for label, part in fields.items():
            if label not in value:
                raise _Misfit(value, type, f"it has no key `{label}`")
            self._part(value[label], part, label)
