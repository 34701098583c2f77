"""Give each call and draw of the program as written an identity of its own, before any pass copies one.

    let x = draw d in f (x)   =>   let x = draw¹ d in f² (x)

A front end marks the calls that only join its branches as jumps, and those are left so.
"""

from ppl2js.ir import terms as t
from ppl2js.ir.identity import numbered
from ppl2js.ir.primitives import Flow
from ppl2js.ir.walk import bindings


def identify(program: t.Program) -> None:
    values = (value for _, value in bindings(program.body) if value.identity is None)
    sites = (value for value in values if _has_address(value, program))
    for number, site in enumerate(sites):
        site.identity = numbered(number)


def _has_address(expr: t.Expr, program: t.Program) -> bool:
    if isinstance(expr, t.Prim):
        return expr.op.flow is Flow.FOREIGN or expr.op.addressed
    if isinstance(expr, t.Infer):
        return program.has_parameters
    return isinstance(expr, t.Call | t.Invoke | t.Draw)
