"""What may each operation inside a model do, besides computing its value, drawing and weighing?

The program's own functions need no verdict, since each operation in them gets one. Where a call's target
cannot be named, the verdict is left to the moment of the call.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

from ppl2js.analysis.facts import Facts
from ppl2js.analysis.flow import Outside, Slot
from ppl2js.analysis.sites import Site
from ppl2js.base.graphs import reachable
from ppl2js.ir import terms as t
from ppl2js.ir.primitives import Conduct, Form

_EQUALITIES = frozenset({"===", "!==", "==", "!="})
_MAKES_NO_FUNCTION = (t.Lambda, t.Record, t.Array, t.Json)


@dataclass(slots=True)
class Verdict:
    conduct: Conduct
    """What it does whenever it runs."""
    doubtful: bool = False
    """Unless the callee turns out to be the program's own."""
    callbacks: list[t.Expr] = field(default_factory=list)
    """The operands that it may call, and that may be native functions."""
    compared: list[t.Expr] = field(default_factory=list)
    """If these hold objects, it tells equal ones apart."""
    assumed: t.Invoke | None = None
    """A call that was judged by its method's name alone, which any object may give to any function."""
    lent: list[t.Lambda] = field(default_factory=list)
    """The program's functions that it is given. It may have an effect before and after each call of one."""


def find_conduct(program: t.Program, facts: Facts) -> Iterator[tuple[Site, Verdict]]:
    """For each primitive and each call that may be native, inside a model."""
    judge = _Judge(program, facts)
    for site in facts.sites.all:
        if facts.sites.strategies_at(site) and (verdict := judge.site(site)):
            verdict.lent = judge.lent(site.expr, verdict)
            yield site, verdict


class _Judge:
    def __init__(self, program: t.Program, facts: Facts) -> None:
        self.program = program
        self.flows = facts.flows
        self.values: dict[t.Expr, t.Expr] = {site.label: site.expr for site in facts.sites.all}
        self.values.update(facts.sites.functions.items())
        made: list[Slot] = [site.label for site in facts.sites.all if isinstance(site.expr, t.Dist)]
        self.distributions = reachable(made, self.flows.edges)

    def site(self, site: Site) -> Verdict | None:
        match site.expr:
            case t.Prim(op, args) if op.form is Form.OPERATOR and op.name in _EQUALITIES:
                tells_apart = not self.program.immutable and all(map(self.may_be_object, args))
                return Verdict(Conduct.COMPARES, compared=args) if tells_apart else None
            case t.Prim(op):
                return Verdict(op.conduct)
            case t.Call(callee, args, spread) if self.flows.callees[site.label].open:
                return self.call(self.named(self.path(callee)), args, spread)
            case t.Invoke(target, key, args, spread, native):
                label = key.value if isinstance(key, t.Const) else None
                if owner := self.path(target):
                    return self.call(self.named(f"{owner}.{label}"), args, spread)
                conduct = None if self.is_package(target) else self.program.natives.get(f".{label}")
                if conduct is Conduct.CHANGES and not native:
                    return Verdict(conduct, doubtful=True)
                verdict = self.call(conduct, [target, *args] if conduct is Conduct.COMPARES else args, spread)
                verdict.assumed = site.expr
                return verdict
        return None

    def call(self, conduct: Conduct | None, args: list[t.Expr], spread: bool) -> Verdict:
        if conduct is None or (spread and conduct & (Conduct.CALLS | Conduct.COMPARES)):
            return Verdict(Conduct.UNKNOWN, doubtful=True)
        if Conduct.COMPARES in conduct and len(args) == 1:
            conduct &= ~Conduct.CALLS  # `_.uniqBy(xs)` compares the items themselves
        verdict = Verdict(conduct)
        for arg in args if Conduct.CALLS in conduct else ():
            passed = self.named(self.path(arg))
            if passed is not None and not passed & (Conduct.CALLS | Conduct.COMPARES):
                verdict.conduct |= passed
            elif self.may_be_native(arg):
                verdict.callbacks.append(arg)
        if Conduct.COMPARES | Conduct.WALKS in conduct:
            verdict.compared = args
        elif Conduct.COMPARES in conduct and all(map(self.may_be_object, args[:2])):
            verdict.compared = args[:2]
        return verdict

    def lent(self, expr: t.Expr, verdict: Verdict) -> list[t.Lambda]:
        if not isinstance(expr, t.Call | t.Invoke):
            return []
        is_package = self.is_package(expr.callee if isinstance(expr, t.Call) else expr.target)
        if not (is_package or (Conduct.CHANGES in verdict.conduct and not verdict.doubtful)):
            return []
        held = (value for arg in expr.args for value in self.flows.values.get(arg, ()))
        return [value for value in held if isinstance(value, t.Lambda)]

    def named(self, path: str | None) -> Conduct | None:
        natives = self.program.natives
        return natives.get(path, natives.get(f"{path.rpartition('.')[0]}.*")) if path else None

    def path(self, atom: t.Expr) -> str | None:
        """The dotted name of a built-in value."""
        match self.values.get(atom, atom):
            case t.Foreign(path):
                return path
            case t.Get(target, label) if owner := self.path(target):
                return f"{owner}.{label}"
        return None

    def is_package(self, atom: t.Expr) -> bool:
        match self.values.get(atom):
            case t.Get(target):
                return self.is_package(target)
            case t.Prim(op):
                return op.conduct is Conduct.UNKNOWN
        return False

    def may_be_object(self, atom: t.Expr) -> bool:
        return isinstance(atom, t.Foreign) or bool(self.flows.values.get(atom)) or atom in self.distributions

    def may_be_native(self, atom: t.Expr) -> bool:
        if isinstance(self.values.get(atom), _MAKES_NO_FUNCTION):
            return False
        held = self.flows.values.get(atom, ())
        return isinstance(atom, t.Foreign) or any(isinstance(value, Outside) for value in held)
