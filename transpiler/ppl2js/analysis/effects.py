"""Which statically known functions can do something, judged from their text and before any flow analysis."""

from collections import defaultdict
from collections.abc import Callable

from ppl2js.base.graphs import reachable
from ppl2js.ir import terms as t
from ppl2js.ir.primitives import Effect
from ppl2js.ir.walk import bindings


def probabilistic(known: dict[t.Var, t.Lambda]) -> set[t.Var]:
    """The functions whose code depends on the inference method: they may draw, weigh or resample."""
    return _callers_of(known, _is_probabilistic)


def impure(known: dict[t.Var, t.Lambda]) -> set[t.Var]:
    """The functions whose calls cannot be moved."""
    return _callers_of(known, has_effect)


def has_effect(expr: t.Expr) -> bool:
    """Whether an operation other than a plain call does more than compute a value from its operands."""
    if isinstance(expr, t.Prim):
        return expr.op.effect is Effect.STATEFUL
    return isinstance(expr, t.Draw | t.Weight | t.Resample | t.Infer | t.Invoke)


def _is_probabilistic(expr: t.Expr) -> bool:
    return isinstance(expr, t.Draw | t.Weight | t.Resample) or (
        isinstance(expr, t.Invoke) and not expr.native
    )


def _callers_of(known: dict[t.Var, t.Lambda], counts: Callable[[t.Expr], bool]) -> set[t.Var]:
    """The functions that may reach an operation that counts. A call of an unknown function always does."""
    callers: dict[t.Var, list[t.Var]] = defaultdict(list)
    direct = set()
    for var, function in known.items():
        for _, value in bindings(function.body, into_functions=False):
            if isinstance(value, t.Call) and isinstance(value.callee, t.Var) and value.callee in known:
                callers[value.callee].append(var)
            elif isinstance(value, t.Call) or counts(value):
                direct.add(var)
    return reachable(direct, callers)
