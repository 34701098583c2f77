"""Let a list that is only summed or counted stand for that number, so that more states merge.

    let rec loop = lam (i, done). … @append (done, f ()) … in @sumOf (loop (0, ()))
    =>   let rec loop = lam (i, done). … @appendTerm (done, f ()) … in @sumOf (loop (0, ()))

The list is still built and summed, since the order of the terms decides how the sum rounds.
"""

from collections import Counter
from dataclasses import replace

from ppl2js.ir import terms as t
from ppl2js.ir.primitives import APPEND, BUILT, Conduct
from ppl2js.ir.walk import bindings, functions, tail_statements, uses

APPEND_TERM = replace(APPEND, resumable="linkTerm")
APPEND_COUNTED = replace(APPEND, resumable="linkCounted")


def mark_totals(program: t.Program) -> None:
    values = dict(bindings(program.body))
    summed = Counter(arg for value in values.values() for arg in _summed(value, program))
    totalled = summed + Counter(
        value.target for value in values.values() if isinstance(value, t.Get) and value.label == "length"
    )
    if not totalled:
        return
    use_counts, known = Counter(uses(program.body)), functions(program.body)
    for var, call in values.items():
        if not (isinstance(call, t.Call) and 0 < totalled[var] == use_counts[var]):
            continue
        if not (isinstance(call.callee, t.Var) and (loop := known.get(call.callee))):
            continue
        endings = [last.value for _, last in tail_statements(loop.body)]
        turns = sum(isinstance(each, t.Call) and each.callee is call.callee for each in endings)
        own = [value for _, value in bindings(loop.body, into_functions=False)]
        built = [value for value in own if isinstance(value, t.Prim) and value.op is BUILT]
        if use_counts[call.callee] == turns + 1 and len(built) == 1 and built[0] in endings:
            for value in own:
                if isinstance(value, t.Prim) and value.op is APPEND:
                    value.op = APPEND_TERM if summed[var] else APPEND_COUNTED


def _summed(value: t.Expr, program: t.Program) -> list[t.Expr]:
    match value:
        case t.Prim(op, [items]) if op.totals:
            return [items]
        case t.Invoke(t.Foreign(owner), t.Const(label), [items], False):
            return [items] * (Conduct.TOTALS in program.natives.get(f"{owner}.{label}", Conduct.PURE))
        case t.Call(t.Foreign(path), [items], False):
            return [items] * (Conduct.TOTALS in program.natives.get(path, Conduct.PURE))
    return []
