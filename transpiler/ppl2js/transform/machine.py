"""The exports of the runtime's `machine/` folder that the later passes call."""

from ppl2js.base.source import Span
from ppl2js.ir import terms as t
from ppl2js.ir.primitives import Effect, Flow, Primitive


def machine(name: str, *args: t.Expr, span: Span | None = None) -> t.Prim:
    return t.Prim(Primitive(name, effect=Effect.STATEFUL, flow=Flow.FOREIGN), list(args), span=span)
