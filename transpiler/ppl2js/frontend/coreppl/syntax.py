"""The tree of a CorePPL program. The checker fills in the fields that have defaults."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from ppl2js.base.source import Span

if TYPE_CHECKING:
    from ppl2js.frontend.coreppl.builtins import Builtin
    from ppl2js.frontend.coreppl.types import Constructor, Type, Variable

Setting = bool | int | float | str


class Method(NamedTuple):
    """One use of a method's constructor."""

    constructor: str
    span: Span | None
    static: dict[str, Setting]
    dynamic: tuple[str, ...]
    """The other fields of its record."""


class Char(NamedTuple):
    text: str


@dataclass(eq=False, repr=False, slots=True)
class Node:
    span: Span


@dataclass(eq=False, repr=False, slots=True)
class Binder(Node):
    """The place where a variable is introduced."""

    name: str
    type: Type | None = None
    quantified: tuple[Variable, ...] = ()
    value: Expr | None = None
    """What a `let` binds it to."""


# Types


@dataclass(eq=False, repr=False, slots=True)
class NamedType(Node):
    """A function's type has the name `->`, and a sequence's `[]`."""

    name: str
    args: list[Annotation]


@dataclass(eq=False, repr=False, slots=True)
class VariableType(Node):
    name: str


@dataclass(eq=False, repr=False, slots=True)
class RecordType(Node):
    fields: dict[str, Annotation]


@dataclass(eq=False, repr=False, slots=True)
class UniversalType(Node):
    name: str
    body: Annotation


# Patterns. A `Binder` matches anything, and a `Literal` its own value.


@dataclass(eq=False, repr=False, slots=True)
class ConstructorPattern(Node):
    name: str
    payload: Pattern
    tag: str = ""


@dataclass(eq=False, repr=False, slots=True)
class RecordPattern(Node):
    fields: dict[str, Pattern]


@dataclass(eq=False, repr=False, slots=True)
class SequencePattern(Node):
    """`prefix ++ middle ++ suffix`, or without a `middle` exactly `prefix`."""

    prefix: list[Pattern]
    middle: Binder | None
    suffix: list[Pattern]


@dataclass(eq=False, repr=False, slots=True)
class Not(Node):
    pattern: Pattern


@dataclass(eq=False, repr=False, slots=True)
class Both(Node):
    left: Pattern
    right: Pattern


@dataclass(eq=False, repr=False, slots=True)
class Either(Node):
    left: Pattern
    right: Pattern


# Expressions


@dataclass(eq=False, repr=False, slots=True)
class Literal(Node):
    value: bool | int | float | str | Char


@dataclass(eq=False, repr=False, slots=True)
class Name(Node):
    name: str
    capital: bool = False
    target: Binder | Builtin | Constructor | None = None
    type: Type | None = None


@dataclass(eq=False, repr=False, slots=True)
class Function(Node):
    param: Binder
    annotation: Annotation | None
    body: Expr


@dataclass(eq=False, repr=False, slots=True)
class Apply(Node):
    function: Expr
    args: list[Expr]
    method: Method | None = None
    """Set if this is an inference method on its record."""


@dataclass(eq=False, repr=False, slots=True)
class Record(Node):
    """A tuple has the labels `0`, `1` and so on."""

    base: Expr | None
    fields: dict[str, Expr]


@dataclass(eq=False, repr=False, slots=True)
class Project(Node):
    target: Expr
    label: str


@dataclass(eq=False, repr=False, slots=True)
class Items(Node):
    items: list[Expr]


@dataclass(eq=False, repr=False, slots=True)
class Data(Node):
    """A large constant, as JSON."""

    value: Any
    outline: Expr
    """An expression of the same type: the constant, less the elements that repeat an earlier shape."""
    names: frozenset[str]
    """The constructors and negations that it was read with."""
    reparse: Callable[[], Expr]
    """Gives the whole tree, for when one of `names` means something else."""
    type: Type | None = None
    expansion: Expr | None = None


@dataclass(eq=False, repr=False, slots=True)
class If(Node):
    test: Expr
    then: Expr
    otherwise: Expr


@dataclass(eq=False, repr=False, slots=True)
class Match(Node):
    subject: Expr
    cases: list[tuple[Pattern, Expr]]
    otherwise: Expr | None


@dataclass(eq=False, repr=False, slots=True)
class Block(Node):
    statements: deque[Statement]
    result: Expr


# Statements. An expression among them is evaluated and dropped.


@dataclass(eq=False, repr=False, slots=True)
class Let(Node):
    binder: Binder
    annotation: Annotation | None
    value: Expr


@dataclass(eq=False, repr=False, slots=True)
class Recursive(Node):
    bindings: list[Let]


@dataclass(eq=False, repr=False, slots=True)
class Destructure(Node):
    """`match subject with pattern in`."""

    subject: Expr
    pattern: Pattern


@dataclass(eq=False, repr=False, slots=True)
class TypeDeclaration(Node):
    name: str
    parameters: list[str]
    alias: Annotation | None


@dataclass(eq=False, repr=False, slots=True)
class ConDeclaration(Node):
    name: str
    annotation: Annotation


@dataclass(eq=False, repr=False, slots=True)
class Utest(Node):
    left: Expr
    right: Expr
    using: Expr | None
    report: Expr | None
    types: tuple[Type, Type] | None = None
    """Set if the test is to run."""


class File(NamedTuple):
    includes: list[tuple[str, Span]]
    declarations: list[Statement]
    main: Block | None


Annotation: TypeAlias = NamedType | VariableType | RecordType | UniversalType
Pattern: TypeAlias = (
    Binder | Literal | ConstructorPattern | RecordPattern | SequencePattern | Not | Both | Either
)
Expr: TypeAlias = Literal | Name | Function | Apply | Record | Project | Items | Data | If | Match | Block
Statement: TypeAlias = Let | Recursive | Destructure | TypeDeclaration | ConDeclaration | Utest | Expr


def binders(pattern: Pattern) -> list[Binder]:
    """The variables that a pattern binds. Those of `p | q` are represented by `p`'s."""
    match pattern:
        case Binder():
            return [] if pattern.name == "_" else [pattern]
        case ConstructorPattern():
            return binders(pattern.payload)
        case RecordPattern():
            parts = list(pattern.fields.values())
        case SequencePattern():
            parts = [*pattern.prefix, *([pattern.middle] if pattern.middle else []), *pattern.suffix]
        case Both():
            parts = [pattern.left, pattern.right]
        case Either():
            return binders(pattern.left)
        case _:
            return []
    return [binder for part in parts for binder in binders(part)]


def is_value(expr: Expr) -> bool:
    """Whether evaluating it does nothing else, such as making a reference."""
    match expr:
        case Record():
            return all(map(is_value, [*expr.fields.values(), *([expr.base] if expr.base else [])]))
        case Items():
            return all(map(is_value, expr.items))
        case Project():
            return is_value(expr.target)
        case Apply(function=Name(capital=True)):
            return all(map(is_value, expr.args))
    return isinstance(expr, Literal | Name | Function | Data)
