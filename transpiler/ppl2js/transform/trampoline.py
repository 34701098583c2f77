"""Make CPS functions bounce off the trampoline when the stack has grown, and not at every call.

    let f = lam (k, x). …   =>   let rec f = lam (k, x). if @stackIsDeep () leave @bounce (f, (), k, x); …

A call in CPS never returns, so the calls since the last bounce are the depth of the stack.
"""

from ppl2js.ir import terms as t
from ppl2js.ir.walk import bind, ending_in, functions
from ppl2js.transform.machine import machine
from ppl2js.transform.tail_calls import let_functions_name_themselves


def add_bounces(program: t.Program) -> None:
    bouncing = {function: var for var, function in functions(program.body).items() if function.cps}
    for function, var in bouncing.items():
        args: list[t.Expr] = [var, function.receiver or t.Const(None), *function.params]
        args += [function.rest] if function.rest else []
        bounce = t.Call(t.Foreign("bounce"), args, spread=bool(function.rest), span=function.span)
        check: list[t.Statement] = []
        bind(check, t.Leave(bind(check, machine("stackIsDeep")), ending_in([], bounce)))
        function.body.statements[:0] = check
    let_functions_name_themselves(program.body, set(bouncing))
