"""Inline functions, fold constants and drop unused code, in one walk.

    let twice = lam f. lam x. f (f x) in twice (lam y. addf y 1.) 2.   =>   4.

`specialise`, `align` and `simplify` use this walk, and differ in what they inline. A recursion never is.
An inlined site keeps its address: its identity is extended by that of the call.

A function's body is not visited until the block that defines it is finished and still refers to it.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from enum import IntEnum, auto
from itertools import islice

from ppl2js.base.source import Span
from ppl2js.ir import terms as t
from ppl2js.ir.identity import JUMP, Identity
from ppl2js.ir.primitives import Effect
from ppl2js.ir.renaming import Renaming
from ppl2js.ir.walk import bind, bindings, called, operands, rebuild, uses
from ppl2js.transform.fold import fold, truth

# Sizes count bindings. Depths count copies inside copies, and stop self-application from unrolling.
SMALL = 10
SMALL_DEPTH = 4
LIBRARY_DEPTH = 24
NAMED_ONCE = 60
"""A larger function keeps its name and place even if it is called once."""
WRITTEN_OUT = 5000
"""How much `Inlines.EVERYTHING` may copy before it falls back on the rules for small functions."""


class Inlines(IntEnum):
    """Each includes those before it."""

    LIBRARY = auto()  # and the compiler's own small functions
    CHEAP = auto()  # what is small, or called once
    EVERYTHING = auto()  # and each call of a recursion gets a copy of it


def inline(program: t.Program, inlines: Inlines) -> None:
    _Inliner(program, inlines).run()


@dataclass(slots=True)
class _Scope(Renaming):
    """One visit to a function's body."""

    copies: int = 0
    """How many of the enclosing functions may be visited more than once."""
    depth: int = 0
    span: Span | None = None
    """For library code, the user's call."""
    call: Identity = JUMP
    """The inlined calls that lead here from the start of the function that is being written."""


@dataclass(slots=True)
class _Closure:
    """A function of the input that has not been visited yet."""

    original: t.Var
    function: t.Lambda
    scope: _Scope
    recursive: bool
    group: t.LetRec | None = None
    """Its definition, if it is recursive and its callers may take copies of that."""


class _Inliner:
    def __init__(self, program: t.Program, inlines: Inlines) -> None:
        self.program = program
        self.inlines = inlines
        self.use_counts = Counter(uses(program.body))
        self.call_counts = called(program.body)
        self.known: dict[t.Expr, t.Expr] = {}
        self.closures: dict[t.Expr, _Closure] = {}
        self.needed: set[t.Expr] = set()
        self.allowance = WRITTEN_OUT if inlines is Inlines.EVERYTHING else 0

    def run(self) -> None:
        self.program.body = self.block(self.program.body, _Scope())

    def block(self, block: t.Block, scope: _Scope) -> t.Block:
        statements: list[t.Statement] = []
        result = self.splice(block, scope, statements)
        self.needed.add(result)
        kept = [finished for s in reversed(statements) if (finished := self.finish(s))]
        return t.Block(kept[::-1], result)

    def splice(self, block: t.Block, scope: _Scope, out: list[t.Statement]) -> t.Expr:
        """Appends a block's statements to `out`, and returns its result."""
        for statement in block.statements:
            if isinstance(statement, t.LetRec):
                shared = self.allowance > 0 and _only_calls_itself(statement)
                out.append(self.defer_group(statement, scope, shared=shared))
            elif isinstance(statement.value, t.Lambda):
                out.append(t.Let(self.defer(statement.var, statement.value, scope, False), statement.value))
            else:
                self.let(statement.var, self.value(statement.value, scope, out), scope, out)
        return scope.atom(block.result)

    def defer(self, var: t.Var, function: t.Lambda, scope: _Scope, recursive: bool) -> t.Var:
        copy = scope.fresh(var)
        self.closures[copy] = _Closure(var, function, scope, recursive)
        self.known[copy] = function
        return copy

    def defer_group(self, group: t.LetRec, scope: _Scope, *, shared: bool) -> t.LetRec:
        members = [(self.defer(var, function, scope, True), function) for var, function in group.functions]
        for var, _ in members if shared else ():
            self.closures[var].group = group
        return t.LetRec(members)

    def let(self, var: t.Var, value: t.Expr, scope: _Scope, out: list[t.Statement]) -> None:
        if isinstance(value, t.Atom):
            if isinstance(value, t.Var) and not value.name and var.span:
                value.name = var.name
            scope.atoms[var] = value
        else:
            copy = scope.fresh(var)
            self.known[copy] = value
            out.append(t.Let(copy, value))

    def value(self, expr: t.Expr, scope: _Scope, out: list[t.Statement]) -> t.Expr:
        if isinstance(expr, t.Atom):
            return scope.atom(expr)
        if isinstance(expr, t.If):
            test = scope.atom(expr.test)
            if (taken := truth(test, self.known)) is not None:
                return self.splice(expr.then if taken else expr.otherwise, scope, out)
            then, otherwise = self.block(expr.then, scope), self.block(expr.otherwise, scope)
            return t.If(test, then, otherwise, span=expr.span or scope.span)
        value = rebuild(expr, scope.atom)
        value.span = value.span or scope.span
        if scope.call is not JUMP and (value.identity or isinstance(value, t.Call)):
            value.identity = (value.identity or JUMP).through(scope.call)
        if isinstance(value, t.Call) and not value.spread and (closure := self.closures.get(value.callee)):
            assert isinstance(expr, t.Call)
            if inner := self.scope_for_inlining(closure, expr.callee, scope, value.span):
                inner.call = value.identity or JUMP
                return self.inline(closure.function, value.args, inner, out)
            if closure.group and self.can_afford([each for _, each in closure.group.functions], scope):
                home = closure.scope
                inner = _Scope(home, home.copies + 1, scope.depth + 1, home.span)
                out.append(self.defer_group(closure.group, inner, shared=False))
                value.callee = inner.atom(closure.original)
        return fold(value, self.known, self.program.immutable)

    def scope_for_inlining(
        self, closure: _Closure, callee: t.Expr, caller: _Scope, span: Span | None
    ) -> _Scope | None:
        function, home = closure.function, closure.scope
        if closure.recursive or function.receiver:
            return None
        only_use = callee is closure.original and caller.copies == home.copies
        if only_use and self.is_called_once(closure):
            return _Scope(home, home.copies, caller.depth, home.span or span)
        deepest = LIBRARY_DEPTH if function.library else SMALL_DEPTH
        if (self.may_be_copied(closure) and caller.depth < deepest) or self.can_afford([function], caller):
            return _Scope(home, home.copies + 1, caller.depth + 1, home.span or span)
        return None

    def can_afford(self, functions: list[t.Lambda], caller: _Scope) -> bool:
        """Takes their size from the allowance, if any is left."""
        if self.allowance <= 0 or caller.depth >= LIBRARY_DEPTH:
            return False
        self.allowance -= sum(1 for function in functions for _ in bindings(function.body)) + 1
        return True

    def is_called_once(self, closure: _Closure) -> bool:
        var = closure.original
        if (
            self.inlines < Inlines.CHEAP
            or closure.function.library
            or not self.use_counts[var] == self.call_counts[var] == 1
        ):
            return False
        return not var.name or _has_at_most(closure.function, NAMED_ONCE)

    def may_be_copied(self, closure: _Closure) -> bool:
        function = closure.function
        if closure.recursive:
            return False
        # A function with no span is the compiler's own: a curried wrapper, or part of the library.
        return function.library or (
            (self.inlines >= Inlines.CHEAP or not function.span) and _has_at_most(function, SMALL)
        )

    def inline(self, function: t.Lambda, args: list[t.Expr], scope: _Scope, out: list[t.Statement]) -> t.Expr:
        for index, param in enumerate(function.params):
            self.let(param, args[index] if index < len(args) else t.Const(None), scope, out)
        if function.rest:
            scope.atoms[function.rest] = bind(out, t.Array(args[len(function.params) :]))
        return self.splice(function.body, scope, out)

    def finish(self, statement: t.Statement) -> t.Statement | None:
        """Visits a deferred function or drops unused code, now that all later uses are known."""
        if isinstance(statement, t.LetRec):
            if not any(var in self.needed for var, _ in statement.functions):
                return None
            return t.LetRec([(var, self.function(self.closures[var])) for var, _ in statement.functions])
        if statement.var not in self.needed and is_pure(statement.value):
            return None
        if isinstance(statement.value, t.Lambda):
            statement.value = self.function(self.closures[statement.var])
        self.needed.update(operands(statement.value))
        return statement

    def function(self, closure: _Closure) -> t.Lambda:
        function, home = closure.function, closure.scope
        scope = _Scope(home, home.copies + self.may_be_copied(closure), home.depth, home.span)
        return scope.function(function, lambda body: self.block(body, scope))


def _only_calls_itself(group: t.LetRec) -> bool:
    """A recursion that uses itself as a value must stay one function, for `===` and the keys of `mem`."""
    members = {var for var, _ in group.functions}
    bodies = (function.body for _, function in group.functions)
    return all(members.isdisjoint(Counter(uses(body)) - called(body)) for body in bodies)


def _has_at_most(function: t.Lambda, size: int) -> bool:
    return len(function.body.statements) <= size and not any(islice(bindings(function.body), size, size + 1))


def is_pure(expr: t.Expr) -> bool:
    match expr:
        case t.Prim(op):
            return op.effect is Effect.PURE
        case t.If(_, then, otherwise):
            return not then.statements and not otherwise.statements
    return isinstance(expr, t.Lambda | t.Record | t.Array | t.Json | t.Dist)
