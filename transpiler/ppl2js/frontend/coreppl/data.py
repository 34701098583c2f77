"""Read data as the types that the program uses it at, and check it against them.

Where the program leaves a type open, the data settles it. `coreppl/data.js` makes the same checks on the
data that a run is given.
"""

import json
import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ppl2js.base.errors import DataError, did_you_mean
from ppl2js.data.inputs import Inputs, Kind, Need
from ppl2js.data.tagged import MISSING, Missing, Rows
from ppl2js.frontend.coreppl import syntax as s
from ppl2js.frontend.coreppl import types as t
from ppl2js.frontend.coreppl.lexer import MAX_INT

_KINDS: dict[t.Head, Kind] = {
    t.INT.head: "Int",
    t.FLOAT.head: "Float",
    t.BOOL.head: "Bool",
    t.CHAR.head: "String",
}
_STEPS_TO_SHOW = 12


class _Misfit(Exception):
    def __init__(self, value: Any, type: t.Type, hint: str | None = None) -> None:
        self.value, self.type, self.hint = value, type, hint
        self.path: list[str] = []


def read_inputs(used: Mapping[str, s.Binder], data: Mapping[str, Any], *, tests_for_nan: bool) -> Inputs:
    base = Need(missing="refused", tests_for_nan=tests_for_nan)
    inputs = Inputs(data, {key: _need(binder.type, base) for key, binder in used.items() if binder.type})
    fitter = _Fitter()
    for key, binder in used.items():
        assert binder.type
        try:
            fitter.fit(inputs.values[key], binder.type)
        except _Misfit as misfit:
            steps = misfit.path[:_STEPS_TO_SHOW]
            place = key + "…" * (len(steps) < len(misfit.path)) + "".join(reversed(steps))
            wanted = t.Printer().noun(misfit.type)
            message = f"the program needs {wanted} for `{place}`, but the data has {_brief(misfit.value)}"
            raise DataError(message, binder.span, misfit.hint) from None
        except RecursionError:
            raise DataError(f"the data's `{key}` is nested too deeply to check", binder.span) from None
    for variable, type in fitter.numbers.items():
        variable.link = type
    return inputs


def _need(type: t.Type, base: Need) -> Need:
    """For a name that may stand for a column, for a table's rows, or for a record of its columns."""
    items = t.arguments(type, t.SEQUENCE)
    record = t.resolve(items[0] if items else type)
    if isinstance(record, t.Applied) or not record.fields:
        return _cell_need(items[0], base)._replace(as_rows=True) if items else base
    part = _cell_need if items else _need
    fields = {label: part(field, base) for label, field in record.fields.items()}
    return base._replace(as_rows=bool(items), fields=fields)


def _cell_need(type: t.Type, base: Need) -> Need:
    if held := _held_by_option(type):
        type, base = held, base._replace(missing="None", tests_for_nan=False)
    type = t.resolve(type)
    if t.is_string(type):
        return base._replace(kind="String")
    return base._replace(kind=_KINDS.get(type.head)) if isinstance(type, t.Applied) else base


def _held_by_option(type: t.Type) -> t.Type | None:
    """The `a` of `Option a`, whether that is the library's type or the program's own."""
    type = t.resolve(type)
    if not isinstance(type, t.Applied) or type.head.constructors.keys() != {"Some", "None"}:
        return None
    some, nothing = type.head.constructors["Some"], t.resolve(type.head.constructors["None"].payload)
    is_unit = isinstance(nothing, t.Record) and not nothing.fields
    return _payload(some, type) if some.is_regular and is_unit else None


def _payload(constructor: t.Constructor, type: t.Applied) -> t.Type:
    mapping = {v: type.args[constructor.result.args.index(v)] for v in constructor.quantified}
    return t.substitute(constructor.payload, mapping) if mapping else constructor.payload


def _brief(value: Any) -> str:
    if value is MISSING:
        return "a missing value"
    if isinstance(value, Rows):
        return "a table"
    if isinstance(value, list | tuple):
        return f"an array of {len(value)}"
    if isinstance(value, dict):
        return "an object"
    text = json.dumps(value, ensure_ascii=False, default=repr)
    return text if len(text) <= 40 else f"{text[:37]}..."


def _file_hint(value: Any) -> str | None:
    if isinstance(value, str) and os.path.isfile(value):
        return "a string stays a string: give a file as a `pathlib.Path`, or with `--data NAME=FILE`"
    return None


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
        if variable in self.numbers or value is MISSING:
            raise _Misfit(value, self.numbers.get(variable, variable))
        if isinstance(value, dict):
            variable.link = t.Record({label: t.Variable(0) for label in value})
        elif isinstance(value, list | tuple | Rows):
            variable.link = t.sequence(t.Variable(0))
        else:
            variable.link = t.UNIT if value is None else t.BOOL if isinstance(value, bool) else t.STRING
        self.fit(value, variable)

    def _applied(self, value: Any, type: t.Applied) -> None:
        if type.head in _SCALARS:
            if not _SCALARS[type.head](value):
                is_flag = type.head is t.BOOL.head and value in (0, 1)
                raise _Misfit(value, type, "write `true` or `false`" if is_flag else None)
        elif type.head is t.SEQUENCE and isinstance(value, Rows):
            self._rows(value, type)
        elif type.head is t.SEQUENCE:
            if not isinstance(value, list | tuple | str):
                raise _Misfit(value, type)
            if isinstance(value, str):
                try:
                    t.unify(t.STRING, type)
                except t.Mismatch:
                    raise _Misfit(value, type, _file_hint(value)) from None
                return
            self._items(value, type.args[0])
        elif type.head.declared:
            self._variant(value, type)
        elif type.head is t.TENSOR:
            raise _Misfit(value, type, "take the entries as a sequence, and give them to `matrixCreate`")
        else:
            raise _Misfit(value, type, "data cannot hold functions, distributions or references")

    def _items(self, values: Sequence[Any], item: t.Type, field: str | None = None) -> None:
        """With `field`, they are that field of each of a sequence's records."""
        held = _held_by_option(item)
        is_float = t.is_a(held or item, t.FLOAT)
        if is_float and set(map(type, values)) <= ({int, float, Missing} if held else {int, float}):
            return
        for index, value in enumerate(values):
            try:
                self.fit(value, item)
            except _Misfit as misfit:
                misfit.path.append(f"[{index}]" if field is None else f"[{index}].{field}")
                raise

    def _rows(self, rows: Rows, type: t.Applied) -> None:
        record = t.resolve(type.args[0])
        if isinstance(record, t.Variable) and not record.fields and record not in self.numbers:
            record.link = t.Record({heading: t.Variable(0) for heading in rows.columns})
            record = record.link
        if isinstance(record, t.Applied) or not record.fields:
            hint = "a table that is given a name is a sequence of records; without one, each column is a name"
            raise _Misfit(rows, type, hint)
        for label, part in record.fields.items():
            if label not in rows.columns:
                raise _Misfit(rows, type, f"it has no column `{label}`")
            self._items(rows.columns[label], part, label)

    def _variant(self, value: Any, type: t.Applied) -> None:
        constructors = type.head.constructors
        tag = next(iter(value)) if isinstance(value, dict) and len(value) == 1 else None
        if tag is None or tag not in constructors:
            if held := _held_by_option(type):
                if value is not None and value is not MISSING:
                    self.fit(value, held)
                return
            forms = " or ".join(f'{{"{name}": ...}}' for name in constructors)
            hint = did_you_mean(tag, constructors) if tag else _file_hint(value)
            raise _Misfit(value, type, hint or f"write {forms}")
        constructor = constructors[tag]
        if not constructor.is_regular:
            raise _Misfit(value, type, f"the type of what `{tag}` holds is not fixed by this one")
        self._part(value[tag], _payload(constructor, type), tag)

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
