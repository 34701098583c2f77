"""Selective continuation-passing style (the paper's Algorithm 2).

    let f = lam (x). let y = g (x) in h (y)
    =>   let f = lam (k, x). let c = continuation (y). let z = h (y) in k.resume (z) in g (c, x)

where `g` may suspend and `h` cannot. What is not marked stays as it is.

A weight that can only end the execution needs no continuation: the function leaves, and that returns to
the engine. The top level is never in CPS; it runs a CPS function to its end. A model's entry always is.

Draws, weights and resampling points become calls of the engine here, or stay fused.
"""

from typing import NamedTuple, TypeAlias

from ppl2js.analysis.facts import Facts
from ppl2js.ir import terms as t
from ppl2js.ir.strategy import Strategy
from ppl2js.ir.walk import bind, definitions, ending_in, final
from ppl2js.transform.machine import machine

UNIT = t.Const(None)


class _Join(NamedTuple):
    """The rest of a function after an `If`, as a local function: a branch that does not suspend calls it."""

    function: t.Var


_Rest: TypeAlias = t.Var | _Join


def to_cps(program: t.Program, facts: Facts) -> None:
    program.body = _Converter(facts).direct(program.body)


class _Converter:
    def __init__(self, facts: Facts) -> None:
        self.sites = facts.sites
        self.suspension = facts.suspension
        self.draws = {site.label: site for site in facts.sites.all if isinstance(site.expr, t.Draw)}
        self.workers: dict[t.Expr, t.Var] = {
            var: t.Var(var.name or "callback", span=var.span)
            for var, function in facts.sites.functions.items()
            if function in facts.suspension.wrapped
        }

    # Direct style

    def direct(self, block: t.Block, in_cps: bool = False) -> t.Block:
        out: list[t.Statement] = []
        for statement in block.statements:
            self.statement(statement, out, in_cps)
        return t.Block(out, block.result)

    def statement(self, statement: t.Statement, out: list[t.Statement], in_cps: bool) -> None:
        """Converts a statement that captures no continuation."""
        if isinstance(statement, t.LetRec) or isinstance(statement.value, t.Lambda):
            self.functions(statement, out)
            return
        label = statement.var
        expr: t.Expr = statement.value
        match expr:
            case t.If(test, then, otherwise):
                expr = t.If(test, self.direct(then, in_cps), self.direct(otherwise, in_cps), span=expr.span)
            case t.Call() if label in self.suspension and label not in self.suspension.checked:
                expr = t.Call(t.Foreign("callToEnd"), [expr.callee, *expr.args], expr.spread, span=expr.span)
            case t.Draw():
                expr = self.direct_draw(label, expr, out)
            case t.Weight() if in_cps and label in self.suspension:
                expr = _weigh(expr, out)
            case t.Weight(amount):
                expr = machine("addWeight", amount, span=expr.span)
            case t.Resample():
                expr = UNIT
        out.append(t.Let(label, expr))

    def direct_draw(self, label: t.Var, draw: t.Draw, out: list[t.Statement]) -> t.Expr:
        traced = any(strategy.traced for strategy in self.strategies_of_draw(label, draw, out))
        if traced or draw.options or not isinstance(draw.dist, t.Dist):
            return machine("draw", *_draw_operands(draw, out), span=draw.span)
        return draw

    def strategies_of_draw(self, label: t.Var, draw: t.Draw, out: list[t.Statement]) -> list[Strategy]:
        site = self.draws[label]
        if not draw.anywhere and None in self.sites.strategies[site.function]:
            bind(out, machine("requireModel", span=draw.span))
        return self.sites.strategies_at(site)

    def functions(self, statement: t.Statement, out: list[t.Statement]) -> None:
        group: list[tuple[t.Var, t.Lambda]] = []
        marks: list[t.Statement] = []
        for var, function in definitions(statement):
            assert isinstance(function, t.Lambda)
            if function in self.suspension or function in self.sites.entries:
                k = t.Var("k")
                function.params = [k, *function.params]
                function.body = self.convert(function.body, k)
                function.cps = True
            else:
                function.body = self.direct(function.body)
            if worker := self.workers.get(var):
                group += [(worker, function), (var, _wrapper(worker))]
                bind(marks, machine("markSuspending", var, worker))
            else:
                group.append((var, function))
        out += [t.LetRec(group)] if isinstance(statement, t.LetRec) else [t.Let(v, f) for v, f in group]
        out += marks

    # Continuation-passing style

    def convert(self, block: t.Block, rest: _Rest) -> t.Block:
        """A block that gives its result to `rest`. Each pause moves what follows it into a new block."""
        last = final(block)
        converted = current = t.Block([], UNIT)
        for statement in block.statements:
            is_last = statement is last
            if not (isinstance(statement, t.Let) and self.pauses(statement, is_last)):
                self.statement(statement, current.statements, in_cps=True)
                continue
            if isinstance(statement.value, t.Weight):
                bind(current.statements, _weigh(statement.value, current.statements))
            if is_last:
                current.result = self.pause(statement, rest, current.statements)
                return converted
            following = t.Block([], UNIT)
            after = _rest_from(statement, following, current.statements)
            current.result = self.pause(statement, after, current.statements)
            current = following
        current.result = bind(current.statements, _give(block.result, rest))
        return converted

    def pauses(self, statement: t.Let, is_last: bool = False) -> bool:
        """Whether a statement needs the rest of the execution as a value."""
        if statement.var not in self.suspension:
            return False
        match statement.value:
            case t.Weight():
                return statement.var in self.suspension.checkpoints
            case t.If(_, then, otherwise) if not is_last:
                return any(
                    isinstance(inner, t.Let) and self.pauses(inner)
                    for inner in (*then.statements, *otherwise.statements)
                )
        return True

    def pause(self, statement: t.Let, rest: _Rest, out: list[t.Statement]) -> t.Var:
        label, expr, span = statement.var, statement.value, statement.value.span
        if isinstance(expr, t.If):
            return bind(
                out, t.If(expr.test, self.convert(expr.then, rest), self.convert(expr.otherwise, rest))
            )
        k = _as_value(rest, out)
        match expr:
            case t.Weight() | t.Resample():
                expr = machine("checkpoint", k, t.Const(int(self.suspension.checkpoints[label])))
            case t.Draw():
                self.strategies_of_draw(label, expr, out)
                expr = machine("suspendDraw", k, *_draw_operands(expr, out))
            case t.Invoke(target, key, args, spread):
                expr = t.Call(t.Foreign("invokeChecked"), [k, target, key, *args], spread)
            case t.Call(callee, args, spread) if (
                label in self.suspension.checked and callee not in self.workers
            ):
                expr = t.Call(t.Foreign("callChecked"), [k, callee, *args], spread)
            case t.Call(callee, args, spread):
                expr = t.Call(self.workers.get(callee, callee), [k, *args], spread)
        expr.span = span
        return bind(out, expr)


def _weigh(weight: t.Weight, out: list[t.Statement]) -> t.Leave:
    return t.Leave(bind(out, machine("weigh", weight.amount, span=weight.span)), t.Block([], UNIT))


def _rest_from(statement: t.Let, following: t.Block, out: list[t.Statement]) -> _Rest:
    hint = f"after_{_subject(statement)}"
    if isinstance(statement.value, t.If):
        return _Join(bind(out, t.Lambda([statement.var], following, cps=True), hint=hint))
    return bind(out, t.Continuation(statement.var, following, span=statement.value.span), hint=hint)


def _subject(statement: t.Let) -> str:
    """What a continuation is named after."""
    if statement.var.name:
        return statement.var.name
    match statement.value:
        case t.Call(t.Var(name)) | t.Invoke(_, t.Const(str(name))) if name:
            return name
    return type(statement.value).__name__.lower()


def _give(value: t.Expr, rest: _Rest) -> t.Expr:
    if isinstance(rest, _Join):
        return t.Call(rest.function, [value])
    return t.Invoke(rest, t.Const("resume"), [value])


def _as_value(rest: _Rest, out: list[t.Statement]) -> t.Var:
    if isinstance(rest, t.Var):
        return rest
    value = t.Var("value")
    return bind(out, t.Continuation(value, ending_in([], _give(value, rest))), hint="after_branch")


def _draw_operands(draw: t.Draw, out: list[t.Statement]) -> list[t.Expr]:
    dist = bind(out, draw.dist, hint="prior") if isinstance(draw.dist, t.Dist) else draw.dist
    address = draw.address or t.Const(0)
    return [dist, address, draw.options] if draw.options else [dist, address]


def _wrapper(worker: t.Var) -> t.Lambda:
    """The function as native code sees it."""
    args, receiver = t.Var("args"), t.Var()
    return t.Lambda([], ending_in([], machine("callFromNative", worker, receiver, args)), args, receiver)
