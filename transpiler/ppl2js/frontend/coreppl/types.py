"""Types and their unification.

Generalisation goes by levels: a variable's level is the depth of the outermost `let` that can see it.
A variable may also demand fields, which is how `r.age` is typed before `r` is known.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias


@dataclass(eq=False, repr=False, slots=True)
class Head:
    """A built-in or declared type, before its arguments. Constructors may be added at any time."""

    name: str
    arity: int = 0
    constructors: dict[str, Constructor] = field(default_factory=dict)
    """By tag."""
    declared: bool = False


@dataclass(eq=False, repr=False, slots=True)
class Variable:
    level: int
    fields: dict[str, Type] | None = None
    rigid: str | None = None
    """The name that `all` gave it. It then equals nothing but itself."""
    link: Type | None = None


@dataclass(eq=False, repr=False, slots=True)
class Applied:
    head: Head
    args: tuple[Type, ...] = ()


@dataclass(eq=False, repr=False, slots=True)
class Record:
    fields: dict[str, Type]


@dataclass(eq=False, repr=False, slots=True)
class Constructor:
    tag: str
    """Its name, made unique within its type."""
    quantified: tuple[Variable, ...]
    payload: Type
    result: Applied

    @property
    def is_regular(self) -> bool:
        """Whether the arguments of its type, whatever they are, decide the type of its payload."""
        args = set(self.result.args)
        return len(args) == len(self.result.args) and args == set(self.quantified)


Type: TypeAlias = Variable | Applied | Record

INT, FLOAT, BOOL, CHAR, METHOD = (Applied(Head(name)) for name in ("Int", "Float", "Bool", "Char", "Method"))
ARROW, SEQUENCE, DIST, REF = Head("->", 2), Head("[]", 1), Head("Dist", 1), Head("Ref", 1)
TENSOR, DELAY, PRUNE_INT = Head("Tensor", 1), Head("Delay", 1), Applied(Head("PruneInt"))
STRING = Applied(SEQUENCE, (CHAR,))
UNIT = Record({})

_SHOWN_PARTS = 60


class Mismatch(Exception):
    """Two types differ. The argument, if any, is a hint."""


def arrow(param: Type, result: Type) -> Applied:
    return Applied(ARROW, (param, result))


def sequence(item: Type) -> Applied:
    return Applied(SEQUENCE, (item,))


def resolve(type: Type) -> Type:
    end = type
    while isinstance(end, Variable) and end.link:
        end = end.link
    while isinstance(type, Variable) and type.link:
        following, type.link = type.link, end
        type = following
    return end


def arguments(type: Type, head: Head) -> tuple[Type, ...] | None:
    """The arguments of `type`, if it is known to be an application of `head`."""
    type = resolve(type)
    return type.args if isinstance(type, Applied) and type.head is head else None


def is_a(type: Type, scalar: Applied) -> bool:
    return arguments(type, scalar.head) is not None


def is_string(type: Type) -> bool:
    args = arguments(type, SEQUENCE)
    return args is not None and is_a(args[0], CHAR)


def is_tuple(labels: Iterable[str]) -> bool:
    labels = set(labels)
    return labels == set(map(str, range(len(labels))))


def in_order(labels: Iterable[str]) -> list[str]:
    """The one order in which a record's fields are stored and shown."""
    return sorted(labels, key=lambda label: (len(label) if label.isdigit() else 1 << 30, label))


def variables(type: Type) -> list[Variable]:
    found, seen, pending = [], set(), [type]
    while pending:
        part = resolve(pending.pop())
        if part in seen:
            continue
        seen.add(part)
        if isinstance(part, Applied):
            pending += part.args
            continue
        if isinstance(part, Variable):
            found.append(part)
        if part.fields:
            pending += part.fields.values()
    return found


def unify(expected: Type, actual: Type) -> None:
    expected, actual = resolve(expected), resolve(actual)
    if expected is actual:
        return
    if isinstance(actual, Variable) and not actual.rigid:
        _bind(actual, expected)
    elif isinstance(expected, Variable) and not expected.rigid:
        _bind(expected, actual)
    elif isinstance(expected, Applied) and isinstance(actual, Applied) and expected.head is actual.head:
        for pair in zip(expected.args, actual.args, strict=True):
            unify(*pair)
    elif isinstance(expected, Record) and isinstance(actual, Record):
        for label in in_order(expected.fields.keys() ^ actual.fields.keys()):
            raise Mismatch(None if label.isdigit() else f"only one of the two has the field `{label}`")
        for label, part in expected.fields.items():
            unify(part, actual.fields[label])
    else:
        raise Mismatch(None)


def _bind(variable: Variable, type: Type) -> None:
    _adopt(variable, type)
    if variable.fields:
        if isinstance(type, Applied) or (isinstance(type, Variable) and type.rigid):
            raise Mismatch(None)
        if isinstance(type, Variable):
            for part in variable.fields.values():
                _adopt(type, part)
            type.fields = variable.fields | (type.fields or {})
        assert type.fields is not None
        for label, part in variable.fields.items():
            if label not in type.fields:
                raise Mismatch(f"only one of the two has the field `{label}`")
            unify(part, type.fields[label])
    variable.link = type


def _adopt(owner: Variable, type: Type) -> None:
    """Makes `type` fit to be part of `owner`: visible as far out, and free of `owner` itself."""
    for variable in variables(type):
        if variable is owner:
            raise Mismatch("the type would have to contain itself; declare it with `type` and `con`")
        if variable.level > owner.level:
            if variable.rigid:
                raise Mismatch(f"`{variable.rigid}` stands for every type, so nothing outside may fix it")
            variable.level = owner.level


def substitute(type: Type, mapping: Mapping[Variable, Type]) -> Type:
    copies: dict[Type, Type] = dict(mapping.items())

    def copy(part: Type) -> Type:
        part = resolve(part)
        if part not in copies:
            if isinstance(part, Record):
                copies[part] = Record({label: copy(inner) for label, inner in part.fields.items()})
            elif isinstance(part, Applied) and part.args:
                copies[part] = Applied(part.head, tuple(map(copy, part.args)))
            else:
                return part
        return copies[part]

    return copy(type)


def instantiate(type: Type, quantified: tuple[Variable, ...], level: int) -> Type:
    if not quantified:
        return type
    fresh = {variable: Variable(level) for variable in quantified}
    for variable, copy in fresh.items():
        if variable.fields:
            copy.fields = {label: substitute(part, fresh) for label, part in variable.fields.items()}
    return substitute(type, fresh)


class Printer:
    """Shows the types of one message, so that they agree on the names of their variables."""

    def __init__(self) -> None:
        self._names: dict[Variable, str] = {}
        self._budget = 0

    def show(self, type: Type) -> str:
        self._budget = _SHOWN_PARTS
        return self._show(type, 0)

    def noun(self, type: Type) -> str:
        """The type as it reads in a sentence: "an Int", "a sequence `[Float]`"."""
        type, text = resolve(type), self.show(type)
        if isinstance(type, Applied):
            if text.isidentifier():
                return f"{'an' if text[0] in 'AEIOU' else 'a'} {text}"
            kinds = {ARROW: "a function", SEQUENCE: "a sequence", DIST: "a distribution", REF: "a reference"}
            return f"{kinds.get(type.head, 'a value of type')} `{text}`"
        if type.fields:
            return f"a {'tuple' if all(map(str.isdigit, type.fields)) else 'record'} `{text}`"
        return "`()`" if isinstance(type, Record) else f"a value of type `{text}`"

    def _show(self, type: Type, binding: int) -> str:
        """`binding` is 1 to the left of an arrow, and 2 as the argument of a named type."""
        type = resolve(type)
        self._budget -= 1
        if self._budget < 0:
            return "..."
        if isinstance(type, Applied):
            if type.head is SEQUENCE:
                return "String" if is_string(type) else f"[{self._show(type.args[0], 0)}]"
            if type.head is ARROW:
                text = f"{self._show(type.args[0], 1)} -> {self._show(type.args[1], 0)}"
                return f"({text})" if binding else text
            text = " ".join([type.head.name, *(self._show(arg, 2) for arg in type.args)])
            return f"({text})" if binding == 2 and type.args else text
        if isinstance(type, Variable) and not type.fields:
            return type.rigid or self._names.setdefault(type, f"_{chr(ord('a') + len(self._names) % 26)}")
        fields = type.fields or {}
        parts = {label: self._show(fields[label], 0) for label in in_order(fields)[:_SHOWN_PARTS]}
        more = ", ..." if isinstance(type, Variable) else ""
        if is_tuple(parts):
            return f"({', '.join(parts.values())}{more or (',' if len(parts) == 1 else '')})"
        return f"{{{', '.join(f'{label}: {part}' for label, part in parts.items())}{more}}}"
