"""The state of lowering one program, or one library definition."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from ppl2js.base.errors import CompileError
from ppl2js.base.options import Options
from ppl2js.base.source import Span
from ppl2js.frontend.webppl.operations import FAIL
from ppl2js.frontend.webppl.parse import Node
from ppl2js.frontend.webppl.scopes import Facts
from ppl2js.frontend.webppl.steps import Binding, Function
from ppl2js.frontend.webppl.usage import Usage
from ppl2js.ir.terms import Block, Const, Expr, Let, Packages, Prim, Statement, Var


@dataclass
class Unit:
    """What a program and the library definitions that it uses have in common."""

    options: Options
    library: Callable[[Unit, str], Var | None]
    """The variable for a library definition, which its first use adds to `prelude`."""
    facts: Facts = field(default_factory=Facts)
    usage: Usage = field(default_factory=Usage)
    prelude: list[Statement] = field(default_factory=list)
    definitions: dict[str, Var] = field(default_factory=dict)
    provided: dict[str, Var] = field(default_factory=dict)
    """The names that data and packages give the program."""
    provided_and_used: set[str] = field(default_factory=set)
    packages: Packages = Packages.NONE
    uses_lodash: bool = False
    names_parameters: bool = False
    suggestions: dict[str, str | None] = field(default_factory=dict)


class Context:
    def __init__(
        self, unit: Unit, top: Function, lower: Callable[[Context, Node], Expr], *, in_library: bool = False
    ) -> None:
        self.unit = unit
        self.function = top
        self.in_library = in_library
        self.values: dict[Binding, Var] = {}
        """Each variable's value at the point being lowered."""
        self.cells: dict[Binding, Var] = {}
        self.lowered_definitions: Counter[Binding] = Counter()
        self._lower = lower
        self._undo: list[tuple[dict[Binding, Var], Binding, Var | None]] = []
        self._always_reached = not in_library

    def for_program(self, top: Function) -> Context:
        """For a program inside this one, which sees none of its variables."""
        return Context(self.unit, top, self._lower)

    def expression(self, node: Node) -> Expr:
        return Const(None) if node is None else self._lower(self, node)

    def arm(self, node: Node) -> Block:
        """An expression that may not be evaluated."""
        with self.aside():
            return block(self.expression(node))

    def assign(self, table: dict[Binding, Var], binding: Binding, var: Var) -> None:
        self._undo.append((table, binding, table.get(binding)))
        table[binding] = var

    @contextmanager
    def aside(self, function: Function | None = None) -> Iterator[None]:
        """Lowers a branch or a function's body, whose definitions do not outlast it."""
        mark, enclosing, always_reached = len(self._undo), self.function, self._always_reached
        self.function, self._always_reached = function or enclosing, False
        yield
        self.function, self._always_reached = enclosing, always_reached
        while len(self._undo) > mark:
            table, binding, before = self._undo.pop()
            if before is None:
                del table[binding]
            else:
                table[binding] = before

    def failure(self, message: str, span: Span | None, hint: str | None = None) -> Expr:
        """WebPPL runs a program whose mistakes are never reached, so only a certain one stops compilation."""
        if self._always_reached:
            raise CompileError(message, span, hint)
        return Prim(FAIL, [Const(message), Const(hint)], span=span)

    def library(self, name: str) -> Var:
        var = self.unit.library(self.unit, name)
        assert var is not None, name
        return var


def block(result: Expr) -> Block:
    return result if isinstance(result, Block) else Block([], result)


def bind(statements: list[Statement], value: Expr, name: str = "") -> Var:
    """Evaluates `value` now, so that it can be used later or more than once."""
    if isinstance(value, Var):
        return value
    var = Var(name)
    statements.append(Let(var, value))
    return var


def after(statements: list[Statement], result: Expr) -> Expr:
    return Block(statements, result) if statements else result
