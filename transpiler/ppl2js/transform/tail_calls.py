"""Keep cycles of tail calls in direct style from filling the stack.

    let rec ping = lam (n). pong (n)
    =>   let rec ping = lam (n). let depth = @tailDepth (ping) in
                 if @mayHop (pong, depth) then pong (n) else @tailCall (pong, depth, n)

Callers need not know: `machine/tail-calls.js` starts a trampoline of its own when a chain grows long.
A function that only calls itself is left alone, since the back end makes it a loop.
"""

from collections import defaultdict

from ppl2js.analysis.facts import Facts
from ppl2js.analysis.flow import Outside
from ppl2js.base.graphs import components
from ppl2js.ir import terms as t
from ppl2js.ir.walk import all_blocks, bind, ending_in, tail_statements
from ppl2js.transform.machine import machine

_Node = t.Lambda | Outside


def bound_tail_calls(program: t.Program, facts: Facts) -> None:
    direct = {
        function: var
        for var, function in facts.sites.functions.items()
        if function not in facts.suspension and function not in facts.sites.entries
    }
    successors: dict[_Node, list[_Node]] = {Outside.UNKNOWN: [f for f in direct if f in facts.flows.escaped]}
    calls: dict[t.Lambda, list[tuple[t.Block, t.Let, list[_Node]]]] = defaultdict(list)
    for function, var in direct.items():
        successors[function] = []
        for block, last in tail_statements(function.body):
            if isinstance(last.value, t.Call):
                callees = facts.flows.callees[last.var]
                targets: list[_Node] = [*callees.functions, *[Outside.UNKNOWN] * callees.unknown]
                calls[function].append((block, last, targets))
                if not is_loop(function, var, last.value):
                    successors[function] += targets

    cyclic: set[t.Lambda] = set()
    for members in components(successors):
        if len(members) == 1 and members[0] not in successors[members[0]]:
            continue
        cycle = set(members)
        for member in members:
            if isinstance(member, t.Lambda):
                cyclic.add(member)
                depth = t.Var("depth")
                for block, last, targets in calls[member]:
                    if not cycle.isdisjoint(targets):
                        _guard(block, last, depth)
                member.body.statements.insert(0, t.Let(depth, machine("tailDepth", direct[member])))
    let_functions_name_themselves(program.body, cyclic)


def is_loop(function: t.Lambda, name: t.Var, call: t.Call) -> bool:
    """Whether a tail call in a function can jump back to its start."""
    return call.callee is name and not (call.spread or function.rest or function.receiver)


def let_functions_name_themselves(root: t.Block, functions: set[t.Lambda]) -> None:
    for block in all_blocks(root) if functions else ():
        block.statements = [
            t.LetRec([(s.var, s.value)])
            if isinstance(s, t.Let) and isinstance(s.value, t.Lambda) and s.value in functions
            else s
            for s in block.statements
        ]


def _guard(block: t.Block, last: t.Let, depth: t.Var) -> None:
    call = last.value
    assert isinstance(call, t.Call)
    bounced = t.Call(t.Foreign("tailCall"), [call.callee, depth, *call.args], call.spread, span=call.span)
    block.statements.pop()
    test = bind(block.statements, machine("mayHop", call.callee, depth))
    block.statements.append(t.Let(last.var, t.If(test, ending_in([], call), ending_in([], bounced))))
