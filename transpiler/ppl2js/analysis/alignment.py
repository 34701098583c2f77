"""Which expressions run in the same order in every execution? (Lundén et al., ESOP 2023.)

An expression is *unaligned* if it can run under a branch on a random value, or in a function that is
chosen at random or called from an unaligned place. Both "is random" and "is unaligned" are facts that
imply others, so the analysis is a search of one graph.

A slot is random if the *choice* of its value may differ between executions. A list of fixed length is
not, even if its elements are.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from ppl2js.analysis.flow import ESCAPED, Flows, Outside, Part, Slot
from ppl2js.analysis.sites import Function, Site, Sites
from ppl2js.analysis.spreading import Spreading
from ppl2js.ir import terms as t
from ppl2js.ir.primitives import Effect, Flow
from ppl2js.ir.walk import operands, parameters


@dataclass(frozen=True, slots=True)
class _Under:
    """What runs in this function, or in this `If`'s branches, is unaligned."""

    place: t.Var | Function


def find_unaligned(sites: Sites, flows: Flows) -> set[t.Var]:
    """The labels of the unaligned expressions."""
    graph = _Graph(sites, flows)
    facts = graph.true_facts()
    return {site.label for site in sites.all if _Under(site.parent) in facts}


def find_random(sites: Sites, flows: Flows, variables: Collection[t.Var]) -> set[t.Var]:
    """Those of the variables whose value, or any part of it, may differ between executions."""
    graph = _Graph(sites, flows)
    asked = {var: graph.holds(var) for var in variables}
    facts = graph.true_facts()
    return {var for var, fact in asked.items() if fact in facts}


class _Graph(Spreading):
    """The property is "is random"."""

    def __init__(self, sites: Sites, flows: Flows) -> None:
        super().__init__(flows)
        # Native code may call an escaped function at any time, with anything.
        for function in flows.escaped:
            self.implies[None] += (_Under(function), *parameters(function))
        # A reference that has escaped may be written through an alias that the analysis does not know.
        for value in flows.values.get(ESCAPED, ()):
            if isinstance(value, t.Prim) and value.op.effect is Effect.STATEFUL:
                self.implies[None].append((value, Part.ANY))
        for site in sites.all:
            self.add(site, in_model=bool(sites.strategies_at(site)))

    def add(self, site: Site, in_model: bool) -> None:
        label, expr, here = site.label, site.expr, _Under(site.parent)
        match expr:
            case t.If(test):
                # A branch on a random value gives a random result, and what runs under it is unaligned.
                self.implies[test] += (label, _Under(label))
                self.implies[here].append(_Under(label))
            case t.Draw(t.Dist(family, args)) if family.vector and in_model:
                # A drawn vector has random elements, and the length of a parameter.
                self.implies[None].append((expr, Part.ANY))
                self.depends(label, args)
            case t.Draw() | t.Infer() if in_model:
                self.implies[None].append(label)
            case t.Call() | t.Invoke():
                self.call(site, in_model)
            case t.Prim():
                self.primitive(site, expr, in_model)
            case t.Get() | t.Index():
                # What is read from a random place is random.
                self.depends(label, list(operands(expr)))
                self.reads_outside(label, operands(expr)[0])
            case t.Record(base) if base:
                self.depends(label, [base])
            case t.Dist() | t.Score():
                self.depends_deeply(label, list(operands(expr)))

    def call(self, site: Site, in_model: bool) -> None:
        label, callees = site.label, self.flows.callees[site.label]
        atoms = list(operands(site.expr))
        # A method is chosen by its object, by its name, and by what the object holds under that name.
        chosen_by: Sequence[Slot] = (
            [*atoms[:2], (site.expr, Part.ANY)] if isinstance(site.expr, t.Invoke) else atoms[:1]
        )
        self.depends(label, chosen_by)
        for function in callees.functions:
            # A function is unaligned if it is called from an unaligned place, or chosen at random.
            for cause in (_Under(site.parent), *chosen_by):
                self.implies[cause].append(_Under(function))
            if isinstance(site.expr, t.Call | t.Invoke) and site.expr.spread:
                self.implies[atoms[-1]] += parameters(function)
            if function.rest:
                # How many arguments there are depends on which call it is.
                self.implies[_Under(function)].append(function.rest)
        if callees.open:
            self.depends_deeply(label, atoms)
            if in_model and (callees.unknown or not self.flows.escaped.isdisjoint(self.held(atoms))):
                self.implies[None].append(label)

    def primitive(self, site: Site, prim: t.Prim, in_model: bool) -> None:
        label, args = site.label, prim.args
        match prim.op.flow:
            case Flow.SIZE:
                self.depends(label, args)
            case Flow.ELEMENT:
                self.depends(label, args)
                self.reads_outside(label, args[0])
            case Flow.COLLECTION:
                self.depends(label, [arg for index, arg in enumerate(args) if index not in prim.op.items])
            case Flow.STORE:
                # A write that may or may not happen leaves a random value behind.
                for value in self.flows.values.get(args[0], ()):
                    if not isinstance(value, Outside):
                        for cause in (_Under(site.parent), args[0]):
                            self.implies[cause].append((value, Part.ANY))
            case _ if prim.op.effect is Effect.STATEFUL and in_model:
                self.implies[None].append(label)
            case _:
                self.depends_deeply(label, args)

    def reads_outside(self, label: t.Var, source: t.Expr) -> None:
        if Outside.UNKNOWN in self.flows.values.get(source, ()):
            self.depends_deeply(label, [source])

    def held(self, atoms: list[t.Expr]) -> list[t.Expr | Outside]:
        return [value for atom in atoms for value in self.flows.values.get(atom, ())]

    def depends(self, label: t.Var, slots: Sequence[Slot]) -> None:
        for slot in slots:
            self.implies[slot].append(label)
