"""Which variables can hold a number that is being differentiated?

A *tracked* number starts at a continuous draw or a parameter, in code that a gradient method runs, and a
*dual* one at the argument of a `diff`. Both spread by flow and by arithmetic, but not by control: a branch on
one has the derivative zero.

A miss would be an error and never a wrong gradient, since plain arithmetic cannot read such a number.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass

from ppl2js.analysis.flow import ESCAPED, Flows, Outside, Part, Slot, parts_of
from ppl2js.analysis.sites import Function, Site, Sites
from ppl2js.analysis.spreading import Holds, Spreading
from ppl2js.base.graphs import reachable
from ppl2js.ir import terms as t
from ppl2js.ir.primitives import PERTURB, Conduct, Effect, Flow, Rule
from ppl2js.ir.walk import operands, parameters


@dataclass(slots=True)
class Tracking:
    functions: set[Function]
    """Those that run while a gradient is being recorded."""
    facts: set[Hashable]

    def is_tracked(self, atom: t.Expr) -> bool:
        return atom in self.facts

    def holds_tracked(self, atom: t.Expr) -> bool:
        """Only for the operands of distributions and scores."""
        return Holds(atom) in self.facts


def find_tracked(program: t.Program, sites: Sites, flows: Flows) -> Tracking:
    everywhere = program.gradients is t.Gradients.EVERYWHERE
    changers = {name.rpartition(".")[2] for name, does in program.natives.items() if Conduct.CHANGES in does}
    functions = {None, *sites.functions.values()} if everywhere else _recording(sites, flows)
    graph = _Graph(flows, everywhere)
    for site in sites.all:
        if site.function in functions:
            graph.add(site)
            match site.expr:
                case t.Invoke(_, t.Const(name)) as call if name in changers:
                    graph.stores(call)
    return Tracking(functions, graph.true_facts())


def find_dual(sites: Sites, flows: Flows) -> set[t.Expr]:
    """The variables that can hold a dual number, and the operands that can have one among their parts."""
    graph = _DualGraph(flows)
    for site in sites.all:
        graph.add(site)
    found = (fact.slot if isinstance(fact, Holds) else fact for fact in graph.true_facts())
    return {slot for slot in found if isinstance(slot, t.Var)}


def _recording(sites: Sites, flows: Flows) -> set[Function]:
    runs: dict[Function, list[Function]] = defaultdict(list)
    for site in sites.all:
        if callees := flows.callees.get(site.label):
            runs[site.function] += callees.functions
        elif isinstance(site.expr, t.Infer):
            runs[site.function] += (sites.functions[e] for e in site.expr.entries if isinstance(e, t.Var))
    entries: list[Function] = [entry for entry, strategy in sites.entries.items() if strategy.differentiates]
    return reachable([*entries, *flows.escaped], runs)


class _Graph(Spreading):
    """The property is "is tracked", or for a value that the analysis cannot see into, "holds"."""

    def __init__(self, flows: Flows, everywhere: bool) -> None:
        super().__init__(flows)
        self.everywhere = everywhere
        # Native code may call an escaped function with anything.
        for function in flows.escaped:
            self.arises(parameters(function))

    def arises(self, slots: Iterable[Slot]) -> None:
        """These get their values from an engine or from native code."""
        self.implies[None] += slots

    def add(self, site: Site) -> None:
        label, expr = site.label, site.expr
        atoms = list(operands(expr))
        match expr:
            case t.Draw(t.Dist(family)) if not (family.numeric or family.vector):
                for atom in atoms:
                    self.holds(atom)
            case t.Draw() | t.Infer():
                self.arises((label, *parts_of(expr)))
                self.depends_deeply(label, atoms)
            case t.Get(_, "length"):
                pass
            case t.Get() | t.Index() | t.Record():
                source = expr.base if isinstance(expr, t.Record) else atoms[0]
                self.reads(label, source)
            case t.Dist() | t.Score():
                self.depends_deeply(label, atoms)
            case t.Call() | t.Invoke() if (callees := self.flows.callees[label]).open:
                self.depends_deeply(label, atoms)
                calls_back = any(
                    isinstance(v, t.Lambda) for atom in atoms for v in self.flows.values.get(atom, ())
                )
                if callees.unknown or calls_back or self.everywhere:
                    self.arises([label])
            case t.Prim(op) if op.rule is not Rule.FLAT and op.flow is not Flow.SIZE:
                self.primitive(label, expr)

    def stores(self, call: t.Invoke) -> None:
        """`xs.push(x)` and `_.assign(record, other)` put the other operands, or their parts, in the first."""
        atoms = [*([] if isinstance(call.target, t.Foreign) else [call.target]), *call.args]
        for changed in atoms[:1]:
            places: list[Slot] = [changed]
            for value in self.flows.values.get(changed, ()):
                if not isinstance(value, Outside):
                    places.append((value, Part.WRITTEN if isinstance(value, t.Record) else Part.ANY))
            for given in atoms[1:]:
                self.implies[self.holds(given)] += places

    def primitive(self, label: t.Var, prim: t.Prim) -> None:
        match prim.op.flow:
            case Flow.ELEMENT:
                self.reads(label, prim.args[0])
            case Flow.COLLECTION:
                for atom in (arg for index, arg in enumerate(prim.args) if index not in prim.op.items):
                    self.reads(label, atom)
            case Flow.FOREIGN if prim.op.effect is Effect.STATEFUL:
                self.arises([label])
            case Flow.SCALAR | Flow.FOREIGN:
                self.depends_deeply(label, prim.args)

    def reads(self, label: t.Var, source: t.Expr | None) -> None:
        """Flow covers what is read from a value that the analysis can see into."""
        if source is not None:
            self.implies[source].append(label)
            if Outside.UNKNOWN in self.flows.values.get(source, ()):
                self.depends_deeply(label, [source])


class _DualGraph(_Graph):
    """The property is "is dual"."""

    def __init__(self, flows: Flows) -> None:
        super().__init__(flows, everywhere=False)
        # Once one has escaped, it may come back as any unknown value.
        for slot, targets in list(flows.edges.items()):
            if ESCAPED in targets:
                self.implies[self.holds(slot)].append(ESCAPED)
        self.implies[ESCAPED] += (slot for slot, held in flows.values.items() if Outside.UNKNOWN in held)

    def arises(self, slots: Iterable[Slot]) -> None:
        """Neither makes a dual number."""

    def add(self, site: Site) -> None:
        super().add(site)
        if isinstance(site.expr, t.Prim) and site.expr.op is PERTURB:
            self.implies[None].append(site.label)
        if isinstance(site.expr, t.Prim | t.Draw):
            for atom in operands(site.expr):
                self.holds(atom)
