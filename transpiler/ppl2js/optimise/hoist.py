"""Move work that is the same in every execution out of the model.

    infer (lam (). let n = countLeaves tree in weight (f n))
    =>   let n = countLeaves tree in let w = f n in infer (lam (). weight w)

Only what every execution computes is moved, along with the functions that need nothing from it.
Constant data in any function moves to the top of the program. All this needs immutable data.
"""

from ppl2js.analysis.effects import has_effect, impure
from ppl2js.ir import terms as t
from ppl2js.ir.primitives import Effect, Flow
from ppl2js.ir.walk import all_blocks, bindings, definitions, functions, operands, parameters, uses


def hoist(program: t.Program) -> None:
    if not program.immutable:
        return
    known = functions(program.body)
    movable = known.keys() - impure(known)
    entries = {e for _, value in bindings(program.body) if isinstance(value, t.Infer) for e in value.entries}
    for block in reversed(list(all_blocks(program.body))):
        statements: list[t.Statement] = []
        for statement in block.statements:
            if isinstance(statement, t.Let) and statement.var in entries:
                statements += _take_invariants(known[statement.var], movable)
            statements.append(statement)
        block.statements = statements
    program.body.statements[:0] = _take_constants(program.body)


def _take_invariants(model: t.Lambda, movable: set[t.Var]) -> list[t.Statement]:
    varying = set(parameters(model))
    kept: list[t.Statement] = []
    taken: list[t.Statement] = []
    for statement in model.body.statements:
        alone = t.Block([statement], t.Const(None))
        if varying.isdisjoint(uses(alone)) and all(
            value.callee in movable if isinstance(value, t.Call) else not has_effect(value)
            for _, value in bindings(alone, into_functions=False)
        ):
            taken.append(statement)
        else:
            kept.append(statement)
            varying.update(var for var, _ in definitions(statement))
    model.body.statements = kept
    return taken


def _take_constants(body: t.Block) -> list[t.Statement]:
    taken: list[t.Statement] = []
    constants: set[t.Expr] = set()
    for block in all_blocks(body):
        kept: list[t.Statement] = []
        for statement in block.statements:
            if (
                isinstance(statement, t.Let)
                and _is_data(statement.value)
                and all(isinstance(o, t.Const) or o in constants for o in operands(statement.value))
            ):
                constants.add(statement.var)
                taken.append(statement)
            else:
                kept.append(statement)
        block.statements = kept
    return taken


def _is_data(expr: t.Expr) -> bool:
    if isinstance(expr, t.Prim):
        return expr.op.effect is Effect.PURE and expr.op.flow is Flow.COLLECTION and not expr.op.resumable
    return isinstance(expr, t.Record | t.Array | t.Json)
