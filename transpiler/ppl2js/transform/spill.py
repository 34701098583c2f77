"""Keep long-lived variables of a very long block in one persistent table, not in every continuation.

    let x1 = draw d in … let x999 = draw d in x1
    =>   let x1 = draw d in let s1 = @spill ((), 0, x1) in … let x = @unspill (s999, 0) in x

A continuation copies the variables that it needs, so n draws that are all used at the end would cost
n² to compile and to run. Blocks with few suspension points, which is nearly all, are left alone.
"""

from ppl2js.analysis.facts import Facts
from ppl2js.ir import terms as t
from ppl2js.ir.walk import all_blocks, bind, definitions, map_operands, uses
from ppl2js.transform.machine import machine

MANY_SUSPENSIONS = 64
LONG_LIFE = 16
"""A variable is spilled if it outlives more suspension points than this."""


def spill(program: t.Program, facts: Facts) -> None:
    for function in facts.sites.functions.values():
        if function in facts.suspension:
            for block in list(all_blocks(function.body, into_functions=False)):
                if len(block.statements) > MANY_SUSPENSIONS:
                    _spill_block(block, facts, forgets="watched" in program.settings)


def _spill_block(block: t.Block, facts: Facts, *, forgets: bool) -> None:
    # The result is read like one more statement. Each step knows how many suspensions precede it.
    steps = [t.Block([statement], t.Const(None)) for statement in block.statements]
    steps.append(t.Block([], block.result))
    clocks = [0]
    for statement in block.statements:
        clocks.append(clocks[-1] + (isinstance(statement, t.Let) and statement.var in facts.suspension))
    if clocks[-1] <= MANY_SUSPENSIONS:
        return
    born = {
        var: clock for s, clock in zip(block.statements, clocks[1:], strict=True) for var, _ in definitions(s)
    }
    old = [
        list(dict.fromkeys(var for var in uses(step) if clock - born.get(var, clock) > LONG_LIFE))
        for step, clock in zip(steps, clocks, strict=True)
    ]
    slots = {var: slot for slot, var in enumerate(dict.fromkeys(var for needed in old for var in needed))}
    last_use = {var: step for step, needed in zip(steps, old, strict=True) for var in needed}

    statements: list[t.Statement] = []
    table: t.Expr = t.Const(None)
    for step, needed in zip(steps, old, strict=True):
        if needed:
            _substitute(
                step, {v: bind(statements, machine("unspill", table, t.Const(slots[v]))) for v in needed}
            )
        # A dead variable would keep equal states apart.
        for var in needed if forgets and step.statements else ():
            if last_use[var] is step:
                table = bind(statements, machine("spill", table, t.Const(slots[var]), t.Const(None)))
        for statement in step.statements:
            statements.append(statement)
            for var, _ in definitions(statement):
                if var in slots:
                    table = bind(statements, machine("spill", table, t.Const(slots[var]), var))
    block.statements, block.result = statements, steps[-1].result


def _substitute(step: t.Block, copies: dict[t.Expr, t.Var]) -> None:
    map_operands(step, lambda atom: copies.get(atom, atom))
