"""The core language.

Front ends may nest expressions freely. Operands are evaluated left to right, in the order of the
fields. After `transform.anf`, every operand is an atom and every other expression is bound by a `Let`.

A `Var` object is its own identity: it is bound exactly once, and every use is that same object. Only
atoms may appear twice in a tree. Blocks are flat lists, so that a long program is not a deep one.
Library code has no spans; a copy takes the span of the call that it was made for.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, TypeAlias

from ppl2js.base.source import Span
from ppl2js.data.inputs import Inputs
from ppl2js.ir.identity import Identity
from ppl2js.ir.primitives import Conduct, Primitive
from ppl2js.ir.strategy import Strategy


class Null(Enum):
    NULL = "null"


@dataclass(eq=False, slots=True)
class Node:
    span: Span | None = field(default=None, kw_only=True, repr=False)
    identity: Identity | None = field(default=None, kw_only=True, repr=False)
    """Set by `transform.identify` and `transform.align`. A call that a later pass makes up is a jump."""

    @property
    def aligned(self) -> bool:
        return self.identity is not None and self.identity.aligned


# Atoms


@dataclass(eq=False, slots=True)
class Var(Node):
    """`name` is any text; the back end makes it legal and unique. An empty name is a temporary."""

    name: str = ""
    is_float: bool = field(default=False, kw_only=True)
    """Its type says so. Without a type, it may still be one."""
    hint: str = field(default="", kw_only=True)
    """What to call a temporary. Unlike a name, it does not ask for a declaration."""


@dataclass(eq=False, slots=True)
class Const(Node):
    """`None` is JavaScript's `undefined`, which also serves as unit."""

    value: bool | int | float | str | Null | None


@dataclass(eq=False, slots=True)
class Foreign(Node):
    """A JavaScript value: a dotted name that starts with a runtime export or, if `is_global`, a global."""

    path: str
    is_global: bool = False


# Functions and control


@dataclass(eq=False, slots=True)
class Lambda(Node):
    """Missing arguments are `undefined`. Extra ones are dropped, or form the array `rest`."""

    params: list[Var]
    body: Block
    rest: Var | None = None
    receiver: Var | None = None
    """Bound to the object on which the function was invoked: JavaScript's `this`."""
    library: bool = False
    """A top-level function of a standard library. Unless it is recursive, each call gets its own copy."""
    curried: bool = False
    """Takes one argument of several, so `transform.uncurry` may merge it with a `Lambda` that is its body."""
    cps: bool = False
    """Set by `transform.cps`: it never returns to its caller, but to the trampoline."""


@dataclass(eq=False, slots=True)
class Call(Node):
    callee: Expr
    args: list[Expr]
    spread: bool = False
    """The last operand is an array of further arguments."""


@dataclass(eq=False, slots=True)
class Invoke(Node):
    """`target[key](args)`."""

    target: Expr
    key: Expr
    args: list[Expr]
    spread: bool = False
    native: bool = False
    """The method is expected to be JavaScript's, so the call never suspends. If it turns out to be the
    program's own, it runs as a callback from native code does."""


@dataclass(eq=False, slots=True)
class If(Node):
    """The test is JavaScript's truthiness."""

    test: Expr
    then: Block
    otherwise: Block


@dataclass(eq=False, slots=True)
class Let:
    var: Var
    value: Expr


@dataclass(eq=False, slots=True)
class LetRec:
    """Functions that may refer to each other."""

    functions: list[tuple[Var, Lambda]]


@dataclass(eq=False, slots=True)
class Block(Node):
    statements: list[Statement]
    result: Expr


# Data


@dataclass(eq=False, slots=True)
class Prim(Node):
    op: Primitive
    args: list[Expr]


@dataclass(eq=False, slots=True)
class Record(Node):
    """A JavaScript object: the own fields of `base`, if given, and then these. Any text is a label."""

    base: Expr | None
    fields: list[tuple[str, Expr]]


@dataclass(eq=False, slots=True)
class Array(Node):
    items: list[Expr]


@dataclass(eq=False, slots=True)
class Json(Node):
    """A fresh copy of a JSON value, whose floats may be infinite or NaN. No pass looks inside."""

    value: Any


@dataclass(eq=False, slots=True)
class Get(Node):
    target: Expr
    label: str


@dataclass(eq=False, slots=True)
class Index(Node):
    """`target[key]`."""

    target: Expr
    key: Expr


# Probability


@dataclass(frozen=True, slots=True)
class Family:
    """A kind of distribution. For `Gamma`, the runtime exports the class `Gamma(...parameters)` and the
    functions `drawGamma(...parameters)` and `scoreGamma(value, ...parameters)`, which make no object."""

    name: str
    scalar: bool = True
    """Its parameters are numbers, and not collections of them."""
    vector: bool = False
    """Its values are collections of numbers."""
    numeric: bool = False
    """Its values are floating-point numbers."""


@dataclass(eq=False, slots=True)
class Dist(Node):
    """A distribution of a known family. Even in ANF, it may be the `dist` of a `Draw` or a `Score`."""

    family: Family
    args: list[Expr]


@dataclass(eq=False, slots=True)
class Draw(Node):
    dist: Expr
    options: Expr | None = None
    """A record that may hold the functions `driftKernel` and `guide`, or what `transform.confine` adds."""
    anywhere: bool = True
    """Whether it may run outside every model."""
    address: Expr | None = None
    """Set by `transform.addresses`."""


@dataclass(eq=False, slots=True)
class Score(Node):
    """The log density of `value`."""

    dist: Expr
    value: Expr


@dataclass(eq=False, slots=True)
class Weight(Node):
    """Adds a number to the execution's log weight. Gives `undefined`."""

    amount: Expr


@dataclass(eq=False, slots=True)
class Resample(Node):
    """A manual checkpoint for the particle filters. Gives `undefined`."""


@dataclass(eq=False, slots=True)
class Infer(Node):
    """Calls the runtime export `runner(options, {strategy name: entry})`, which runs its own trampoline.

    Front ends give the `model`, a function that is called with no arguments. `transform.extract`
    replaces it with `entries`: for each strategy, a function compiled for that strategy alone.
    """

    runner: str
    options: Expr
    model: Expr | None
    strategies: tuple[Strategy, ...]
    entries: list[Expr] = field(default_factory=list)


# Continuation-passing style. Only `transform.cps` and the passes after it make these.


@dataclass(eq=False, slots=True)
class Continuation(Node):
    """The rest of an execution, awaiting the value of `param`. It may be resumed many times."""

    param: Var
    body: Block
    interned: bool = False
    """Set by `optimise.intern`: its frame may be the very one that an earlier execution made here."""


@dataclass(eq=False, slots=True)
class Leave(Node):
    """If `test` holds, returns the value of `body` from the enclosing function at once."""

    test: Expr
    body: Block


Atom: TypeAlias = Var | Const | Foreign
Statement: TypeAlias = Let | LetRec
Expr: TypeAlias = (
    Atom
    | Lambda
    | Call
    | Invoke
    | If
    | Block
    | Prim
    | Record
    | Array
    | Json
    | Get
    | Index
    | Dist
    | Draw
    | Score
    | Weight
    | Resample
    | Infer
    | Continuation
    | Leave
)


class Packages(Enum):
    """What the JavaScript that a program loads may do."""

    NONE = "none"
    CALLING = "calling"  # call and be called in WebPPL's convention
    CAPTURING = "capturing"  # also keep a continuation, and resume it at will


class Gradients(Enum):
    """Where a number may be one that is being differentiated."""

    NONE = "none"
    IN_MODELS = "in models"  # under the strategies that differentiate
    EVERYWHERE = "everywhere"


@dataclass(eq=False, slots=True)
class Program:
    """The body runs for its effects: a front end ends it with the call that reports the result."""

    body: Block
    bundles: tuple[str, ...]
    """The runtime bundles to include. The first has the exports that the program names."""
    immutable: bool
    """No record or array changes once made, so they can be shared and their fields read early."""
    settings: dict[str, Any] = field(default_factory=dict)
    """JSON that the runtime finds in `session.settings`."""
    inputs: Inputs = field(default_factory=lambda: Inputs({}, {}))
    """What it finds in `session.data`."""
    packages: Packages = Packages.NONE
    gradients: Gradients = Gradients.NONE
    has_duals: bool = False
    """It takes derivatives itself, by `PERTURB`."""
    has_parameters: bool = False
    """They are named by their call path, which every strategy must therefore keep."""
    natives: Mapping[str, Conduct] = field(default_factory=dict)
    """By a `Foreign`'s path, by `PATH.*` for all its fields, or by `.NAME` for a method of any object."""
