"""Copy the short end of a block into both branches of an `If` that may draw.

    let x = if c then draw d else y in loop (x)   =>   if c then let x = draw d in loop (x) else loop (y)

In CPS that end would become a function of its own, which both branches call. With a copy, the branch that
does not suspend carries straight on. So a loop around `observe`, which draws if it is given no value,
stays a loop.
"""

from ppl2js.ir import terms as t
from ppl2js.ir.renaming import Renaming
from ppl2js.ir.walk import all_blocks, blocks, rebuild

SHORT = 6
"""The most statements to copy."""


def split_joins(program: t.Program) -> None:
    for block in all_blocks(program.body):
        tail: list[t.Let] = []
        for statement in reversed(block.statements[-SHORT - 1 :]):
            if not isinstance(statement, t.Let):
                break
            if not blocks(statement.value):
                tail.insert(0, statement)
                continue
            if tail and isinstance(statement.value, t.If) and _one_branch_draws(statement.value):
                for branch in blocks(statement.value):
                    _extend(branch, statement.var, tail, block.result)
                del block.statements[-len(tail) :]
                block.result = statement.var = t.Var()
            break


def _one_branch_draws(choice: t.If) -> bool:
    then, otherwise = (
        any(isinstance(s, t.Let) and isinstance(s.value, t.Draw) for s in branch.statements)
        for branch in blocks(choice)
    )
    return then != otherwise


def _extend(branch: t.Block, joined: t.Var, tail: list[t.Let], result: t.Expr) -> None:
    renaming = Renaming(atoms={joined: branch.result})
    for statement in tail:
        value = rebuild(statement.value, renaming.atom)
        branch.statements.append(t.Let(renaming.fresh(statement.var), value))
    branch.result = renaming.atom(result)
