"""The part of JavaScript that the compiler emits, as a tree."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from ppl2js.base.source import Span


@dataclass(eq=False, slots=True)
class Located:
    span: Span | None = field(default=None, kw_only=True)


@dataclass(eq=False, slots=True)
class Name(Located):
    """An identifier, or a keyword that is a value."""

    text: str


@dataclass(eq=False, slots=True)
class Literal(Located):
    value: bool | int | float | str


@dataclass(eq=False, slots=True)
class Member(Located):
    target: Expr
    key: Expr


@dataclass(eq=False, slots=True)
class Call(Located):
    callee: Expr
    args: list[Expr]
    new: bool = False


@dataclass(eq=False, slots=True)
class Spread(Located):
    operand: Expr


@dataclass(eq=False, slots=True)
class Unary(Located):
    operator: str
    operand: Expr


@dataclass(eq=False, slots=True)
class Binary(Located):
    operator: str
    left: Expr
    right: Expr


@dataclass(eq=False, slots=True)
class Conditional(Located):
    test: Expr
    then: Expr
    otherwise: Expr


@dataclass(eq=False, slots=True)
class ArrayLiteral(Located):
    items: list[Expr]


@dataclass(eq=False, slots=True)
class ObjectLiteral(Located):
    fields: list[tuple[str, Expr]]
    base: Expr | None = None


@dataclass(eq=False, slots=True)
class Function(Located):
    """A declaration if it is a statement."""

    name: str
    params: list[str]
    rest: str | None
    body: list[Statement]


@dataclass(eq=False, slots=True)
class Declare:
    """`const`, or `let` if there is no value yet."""

    name: str
    value: Expr | None


@dataclass(eq=False, slots=True)
class Destructure:
    """`const { label: name } = value`."""

    fields: list[tuple[str, str]]
    value: Expr


@dataclass(eq=False, slots=True)
class Assign:
    target: Expr
    value: Expr


@dataclass(eq=False, slots=True)
class Evaluate:
    value: Expr


@dataclass(eq=False, slots=True)
class Return:
    value: Expr


@dataclass(eq=False, slots=True)
class If:
    test: Expr
    then: list[Statement]
    otherwise: list[Statement]


@dataclass(eq=False, slots=True)
class Loop:
    body: list[Statement]


@dataclass(eq=False, slots=True)
class Continue:
    pass


Expr: TypeAlias = (
    Name
    | Literal
    | Member
    | Call
    | Spread
    | Unary
    | Binary
    | Conditional
    | ArrayLiteral
    | ObjectLiteral
    | Function
)
Statement: TypeAlias = Function | Declare | Destructure | Assign | Evaluate | Return | If | Loop | Continue

UNDEFINED = Name("undefined")


def names_in(expr: Expr) -> set[str]:
    """The identifiers that evaluating an expression reads."""
    parts: Sequence[Expr | None] = ()
    match expr:
        case Name(text):
            return {text}
        case Member(first, second) | Binary(_, first, second):
            parts = (first, second)
        case Call(callee, args):
            parts = (callee, *args)
        case Spread(operand) | Unary(_, operand):
            parts = (operand,)
        case Conditional(test, then, otherwise):
            parts = (test, then, otherwise)
        case ArrayLiteral(items):
            parts = items
        case ObjectLiteral(fields, base):
            parts = (base, *(value for _, value in fields))
    return {name for part in parts if part for name in names_in(part)}
