"""Make pruning and delayed sampling real, where a method's field or a flag switches them on.

    prune (Categorical ps)   =>   @newPruned (ps)
    delay d                  =>   if @mayDelay (d) then @newDelayed (d) else draw d

If the program's methods differ, the innermost `infer` decides as the program runs.
"""

from collections.abc import Collection, Mapping
from functools import partial
from typing import NamedTuple

from ppl2js.base.errors import CompileError
from ppl2js.base.options import Options
from ppl2js.base.source import Span
from ppl2js.frontend.coreppl import syntax as s
from ppl2js.frontend.coreppl import types as t
from ppl2js.frontend.coreppl.builtins import Build
from ppl2js.frontend.coreppl.phylogenetics import IN_RUNTIME
from ppl2js.ir import latents
from ppl2js.ir import primitives as p
from ppl2js.ir import terms as ir

_IS_SWITCHED_ON = p.contained("isSwitchedOn")


class _Switch(NamedTuple):
    field: str
    """Of a method's record."""
    option: str
    maker: str
    reader: str
    head: t.Head


_PRUNE = _Switch("prune", "prune", "prune", "pruned", t.PRUNE_INT.head)
_DELAY = _Switch("dynamicDelay", "dynamic_delay", "delay", "delayed", t.DELAY)


def _is_on(switch: _Switch, method: s.Method, options: Options) -> bool:
    return bool(method.static.get(switch.field, getattr(options, switch.option)))


def switch_settings(method: s.Method, options: Options) -> dict[str, s.Setting]:
    return {switch.field: True for switch in (_PRUNE, _DELAY) if _is_on(switch, method, options)}


class Switches:
    """Where pruning and delayed sampling are real, in a program with these methods and built-ins."""

    def __init__(self, methods: Collection[s.Method], options: Options, used: Mapping[str, s.Name]) -> None:
        self._used = used
        self._everywhere: dict[_Switch, bool] = {}
        """For each that is real somewhere."""
        for switch in (_PRUNE, _DELAY):
            verdicts = [_is_on(switch, method, options) for method in methods]
            if switch.maker in used and any(verdicts):
                self._everywhere[switch] = all(verdicts)

    @property
    def needs_runtime(self) -> bool:
        return bool(self._everywhere) or not self._used.keys().isdisjoint(IN_RUNTIME)

    def refuse_gradients(self) -> None:
        for switch in self._everywhere:
            raise CompileError(
                f"NUTS has no gradient of `{switch.maker}`, which this program has switched on",
                self._used[switch.maker].span,
                f"choose another method, or leave `{switch.maker}` an ordinary draw",
            )

    def check_result(self, type: t.Type, span: Span) -> None:
        for switch, everywhere in self._everywhere.items():
            if everywhere and _holds(type, switch.head, set()):
                hint = "return `delayed x`" if switch is _DELAY else "leave it out, or draw it with `assume`"
                message = f"the result holds a variable from `{switch.maker}`, which has no value to report"
                raise CompileError(message, span, hint)

    def builder(self, name: str, span: Span | None) -> Build | None:
        """For a built-in that is real, what stands in for its row in `phylogenetics.TERMS`."""
        for switch in self._everywhere:
            if name == switch.reader:
                return lambda args: ir.Prim(latents.ENTRY if name == "pruned" else latents.DELAYED, args)
            if name == switch.maker:
                return partial(self._make, switch, span)
        return None

    def _make(self, switch: _Switch, span: Span | None, args: list[ir.Expr]) -> ir.Expr:
        (given,), everywhere = args, self._everywhere[switch]
        if switch is _PRUNE and everywhere:
            if isinstance(given, ir.Dist) and given.family.name == "SeqCategorical":
                args = given.args
            return ir.Prim(latents.NEW_PRUNED, args)
        dist = ir.Var()

        def or_drawn(test: ir.Expr, made: ir.Expr) -> ir.Expr:
            drawn = ir.Draw(dist, anywhere=False, span=span)
            return ir.If(test, ir.Block([], made), ir.Block([], drawn), span=span)

        def of_dist(op: p.Primitive) -> ir.Expr:
            return ir.Prim(op, [dist], span=span)

        made = of_dist(latents.NEW_PRUNED)
        if switch is _DELAY:
            made = or_drawn(of_dist(latents.MAY_DELAY), of_dist(latents.NEW_DELAYED))
        if not everywhere:
            made = or_drawn(ir.Prim(_IS_SWITCHED_ON, [ir.Const(switch.field)]), made)
        return ir.Block([ir.Let(dist, given)], made)


def _holds(type: t.Type, head: t.Head, seen: set[t.Head]) -> bool:
    type = t.resolve(type)
    if not isinstance(type, t.Applied):
        return any(_holds(part, head, seen) for part in (type.fields or {}).values())
    if type.head in (head, t.ARROW):
        return type.head is head
    payloads = [] if type.head in seen else [each.payload for each in type.head.constructors.values()]
    seen.add(type.head)
    return any(_holds(part, head, seen) for part in (*type.args, *payloads))
