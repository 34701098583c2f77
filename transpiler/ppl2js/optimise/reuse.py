"""Remember nested inference and work on data, under the values that they depend on.

    let d = infer (lam (). … depth … word …)
    =>   let attempt = @lookUp (site, [depth, word]) in
         let d = if @isFound (attempt) then @found (attempt) else @keep (attempt, infer (lam (). …))

`analysis/reuse.py` picks the places. The runtime's `reuse/table.js` decides what is kept, and for how long.
"""

from ppl2js.analysis.facts import Facts
from ppl2js.analysis.reuse import Reuse, Work
from ppl2js.ir import terms as t
from ppl2js.ir.walk import all_blocks, bind, ending_in
from ppl2js.transform.machine import machine


def reuse(program: t.Program, facts: Facts, found: Reuse) -> None:
    tables: list[t.Statement] = []
    for block in list(all_blocks(program.body)) if found.candidates else ():
        out: list[t.Statement] = []
        for statement in block.statements:
            if isinstance(statement, t.Let) and (candidate := found.candidates.get(statement.var)):
                kind = t.Const(candidate.work is Work.INFERENCE), t.Const(program.immutable)
                site = bind(tables, machine("newSite", *kind), hint="site")
                attempt = bind(
                    out, machine("lookUp", site, bind(out, t.Array([*candidate.inputs]))), "attempt"
                )
                test = bind(out, machine("isFound", attempt))
                compute = _computation(statement, attempt, candidate.work, facts)
                statement.value = t.If(test, ending_in([], machine("found", attempt)), compute)
            out.append(statement)
        block.statements = out
    program.body.statements[:0] = tables
    for function in found.loops:
        function.body.statements.insert(0, t.Let(t.Var(), machine("noteTurn")))


def _computation(statement: t.Let, attempt: t.Var, work: Work, facts: Facts) -> t.Block:
    out: list[t.Statement] = []
    value = statement.value
    result = bind(out, value)
    if statement.var in facts.flows.callees:
        facts.flows.callees[result] = facts.flows.callees.pop(statement.var)
    if work is Work.WALK and isinstance(value, t.Call | t.Invoke) and value.args:
        bind(out, machine("noteWalk", value.args[0], result))
    return ending_in(out, machine("keep", attempt, result))
