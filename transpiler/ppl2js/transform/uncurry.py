"""Turn saturated calls of curried functions into one call.

    let add = lam x. lam y. addf x y in add 1. 2.   =>   let add = lam (x, y). addf x y in add (1., 2.)

A function that is ever passed on unapplied keeps a curried wrapper, and a partial application becomes
a function of the missing arguments. The next pass drops whichever of these are unused.

Recursive groups are split into the smallest ones, so that wrappers and helpers can be inlined.
"""

from dataclasses import dataclass, replace

from ppl2js.base.graphs import components
from ppl2js.base.source import Span
from ppl2js.ir import terms as t
from ppl2js.ir.walk import definitions, ending_in, final, uses


@dataclass(frozen=True, slots=True)
class _Partial:
    worker: t.Var
    arity: int
    given: tuple[t.Expr, ...] = ()


def uncurry(program: t.Program) -> None:
    _Uncurrier().block(program.body)


class _Uncurrier:
    def __init__(self) -> None:
        self.partials: dict[t.Expr, _Partial] = {}

    def block(self, block: t.Block) -> None:
        statements: list[t.Statement] = []
        for statement in block.statements:
            if isinstance(statement, t.LetRec):
                statements += _smallest_groups(self.define(statement))
            elif isinstance(statement.value, t.Lambda):
                statements += (t.Let(var, function) for var, function in self.define(statement))
            else:
                self.rewrite(statement)
                statements.append(statement)
        block.statements = statements

    def define(self, statement: t.Statement) -> list[tuple[t.Var, t.Lambda]]:
        """The statement's functions, each curried one as a worker and a wrapper."""
        defined: list[tuple[t.Var, t.Lambda]] = []
        written = [(var, value) for var, value in definitions(statement) if isinstance(value, t.Lambda)]
        for var, function in written:
            if not _merge_parameters(function):
                defined.append((var, function))
                continue
            partial = self.partials[var] = _Partial(t.Var(var.name, span=var.span), len(function.params))
            wrapper = _curried(partial, None)
            wrapper.library = function.library
            defined += [(partial.worker, function), (var, wrapper)]
        for _, function in written:
            self.block(function.body)
        return defined

    def rewrite(self, statement: t.Let) -> None:
        match statement.value:
            case t.If(_, then, otherwise):
                self.block(then)
                self.block(otherwise)
            case t.Var() as alias if alias in self.partials:
                self.partials[statement.var] = self.partials[alias]
            case t.Call(callee, [arg], False) as call if callee in self.partials:
                known = self.partials[callee]
                partial = _Partial(known.worker, known.arity, (*known.given, arg))
                if len(partial.given) == partial.arity:
                    statement.value = replace(call, callee=partial.worker, args=list(partial.given))
                else:
                    self.partials[statement.var] = partial
                    statement.value = _curried(partial, call.span)


def _merge_parameters(function: t.Lambda) -> bool:
    """Takes over the parameters of the functions that this one returns at once. Were there any?"""
    merged = False
    while function.curried and len(function.body.statements) == 1:
        last = final(function.body)
        if not (last and isinstance(last.value, t.Lambda) and last.value.curried):
            break
        function.params += last.value.params
        function.body = last.value.body
        merged = True
    function.curried = False
    return merged


def _curried(partial: _Partial, span: Span | None) -> t.Lambda:
    missing = [t.Var() for _ in range(partial.arity - len(partial.given))]
    value: t.Expr = t.Call(partial.worker, [*partial.given, *missing], span=span)
    for param in reversed(missing[1:]):
        value = t.Lambda([param], ending_in([], value))
    return t.Lambda([missing[0]], ending_in([], value))


def _smallest_groups(group: list[tuple[t.Var, t.Lambda]]) -> list[t.Statement]:
    functions = dict(group)
    used = {var: [use for use in uses(function.body) if use in functions] for var, function in group}
    return [
        t.LetRec([(var, functions[var]) for var in members])
        if len(members) > 1 or members[0] in used[members[0]]
        else t.Let(members[0], functions[members[0]])
        for members in components(used)
    ]
