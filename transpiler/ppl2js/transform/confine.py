"""Tell a draw the bounds that a later condition puts on it, so that NUTS can move it without meeting them.

    let x = draw Gaussian (0., 1.) in let c = x > a in weight (if c then 0. else -inf)
    =>   let x = draw Gaussian (0., 1.), {above = a} in ...

The condition stays, so nothing changes for another method. It must be in the draw's own block, where every
execution that makes the draw comes to it, and a bound must be known when the draw is made.
"""

import math
from collections import defaultdict
from collections.abc import Iterator

from ppl2js.ir import terms as t
from ppl2js.ir.primitives import Form
from ppl2js.ir.walk import all_blocks, bind, bindings, definitions

_IS_GREATER = {">": True, ">=": True, "<": False, "<=": False}

_Values = dict[t.Expr, t.Expr]
_Order = tuple[t.Expr, t.Expr]
"""The first is at least the second."""


def confine(program: t.Program) -> None:
    if program.gradients is t.Gradients.NONE:
        return
    values: _Values = dict(bindings(program.body))
    for block in all_blocks(program.body):
        orders = [order for statement in block.statements for order in _demanded(statement, values)]
        if orders:
            _confine_block(block, orders)


def _confine_block(block: t.Block, orders: list[_Order]) -> None:
    bounds: dict[t.Expr, list[tuple[str, t.Expr]]] = defaultdict(list)
    for greater, lesser in orders:
        bounds[greater].append(("above", lesser))
        bounds[lesser].append(("below", greater))
    # The variables of this block that are not in scope yet, or only inside a branch.
    pending: set[t.Expr] = {var for var, _ in bindings(block, into_functions=False)}
    statements: list[t.Statement] = []
    for statement in block.statements:
        if isinstance(statement, t.Let) and isinstance(draw := statement.value, t.Draw):
            known = {side: bound for side, bound in bounds[statement.var] if bound not in pending}
            may_be_real = not isinstance(draw.dist, t.Dist) or draw.dist.family.numeric
            if known and may_be_real and draw.options is None:
                draw.options = bind(statements, t.Record(None, list(known.items())), hint="bounds")
        statements.append(statement)
        pending.difference_update(var for var, _ in definitions(statement))
    block.statements = statements


def _demanded(statement: t.Statement, values: _Values) -> Iterator[_Order]:
    """What holds unless the statement makes the weight zero."""
    expr = statement.value if isinstance(statement, t.Let) else None
    if isinstance(expr, t.Weight) and isinstance(amount := values.get(expr.amount), t.If):
        for branch, truth in ((amount.then, False), (amount.otherwise, True)):
            if _is_impossible(branch.result, values):
                yield from _implied(amount.test, truth, values)
    elif isinstance(expr, t.If):
        for branch, truth in ((expr.then, False), (expr.otherwise, True)):
            steps = (each.value for each in branch.statements if isinstance(each, t.Let))
            if any(isinstance(each, t.Weight) and _is_impossible(each.amount, values) for each in steps):
                yield from _implied(expr.test, truth, values)


def _implied(test: t.Expr, truth: bool, values: _Values) -> Iterator[_Order]:
    pending = [(test, truth)]
    while pending:
        test, truth = pending.pop()
        match values.get(test):
            case t.Prim(op, [left, right]) if op.form is Form.OPERATOR and op.name in _IS_GREATER:
                left, right = _resolved(left, values), _resolved(right, values)
                yield (left, right) if _IS_GREATER[op.name] == truth else (right, left)
            case t.Prim(op, [negated]) if op.form is Form.OPERATOR and op.name == "!":
                pending.append((negated, not truth))
            case t.If(first, then, otherwise):
                # A conjunction that holds, or a disjunction that fails.
                taken, other = (then, otherwise) if truth else (otherwise, then)
                short = _resolved(other.result, values)
                if other.result is first or (isinstance(short, t.Const) and short.value is (not truth)):
                    pending += ((first, truth), (taken.result, truth))


def _resolved(atom: t.Expr, values: _Values) -> t.Expr:
    while isinstance(value := values.get(atom), t.Var | t.Const):
        atom = value
    return atom


def _is_impossible(amount: t.Expr, values: _Values) -> bool:
    constant = _resolved(amount, values)
    return isinstance(constant, t.Const) and constant.value == -math.inf
