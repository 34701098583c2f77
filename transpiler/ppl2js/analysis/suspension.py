"""Which expressions may suspend, and so which functions need CPS? (The paper's Algorithm 1.)

The sources depend on the strategies that reach a site. Every other rule says that one mark implies
another, so the least solution is a search from the sources, and the path found explains each mark.
"""

from __future__ import annotations

from collections import defaultdict, deque
from dataclasses import dataclass, field
from typing import TypeAlias

from ppl2js.analysis.flow import Flows, Outside
from ppl2js.analysis.sites import Site, Sites
from ppl2js.base.graphs import reachable
from ppl2js.base.options import CpsMode
from ppl2js.ir import terms as t
from ppl2js.ir.strategy import Checkpoints, Draws

Mark: TypeAlias = t.Var | t.Lambda | Outside
"""A label, a function, or `Outside.UNKNOWN` for "some escaped function"."""


@dataclass(slots=True)
class Suspension:
    causes: dict[Mark, Mark | None] = field(default_factory=dict)
    """All that may suspend, each with the mark that implied it. A source has none."""
    checkpoints: dict[t.Var, Checkpoints] = field(default_factory=dict)
    """The weights and resampling points at which a filter may pause, and which kinds of filter do."""
    checked: set[t.Var] = field(default_factory=set)
    """The suspending calls that look at run time whether their callee is in CPS."""
    wrapped: set[t.Lambda] = field(default_factory=set)
    """The CPS functions that carry the mark for those calls, and that native code can call too."""

    def __contains__(self, mark: Mark) -> bool:
        return mark in self.causes


def analyse_suspension(sites: Sites, flows: Flows, mode: CpsMode, packages: t.Packages) -> Suspension:
    found = Suspension()
    if mode == "none":
        return found
    sources: list[Mark] = [site.label for site in sites.all if _is_source(site, sites, found)]
    if packages is t.Packages.CAPTURING:
        # Any unknown function may be a header's, which keeps its continuation.
        sources.append(Outside.UNKNOWN)
    if mode == "full":
        sources += sites.functions.values()
    found.causes = _search(sources, _implications(sites, flows))
    _choose_conventions(found, flows)
    return found


def _is_source(site: Site, sites: Sites, found: Suspension) -> bool:
    match site.expr:
        case t.Draw():
            needed = Draws.ALIGNED if site.expr.aligned else Draws.ALL
            return any(strategy.draws >= needed for strategy in sites.strategies_at(site))
        case t.Weight():
            kinds = Checkpoints.EVERY | Checkpoints.ALIGNED if site.expr.aligned else Checkpoints.EVERY
        case t.Resample():
            kinds = Checkpoints.MANUAL
        case _:
            return False
    strategies = sites.strategies_at(site)
    if any(strategy.checkpoints & kinds for strategy in strategies):
        found.checkpoints[site.label] = kinds
        return True
    return isinstance(site.expr, t.Weight) and any(strategy.halts for strategy in strategies)


def _implications(sites: Sites, flows: Flows) -> dict[Mark, list[Mark]]:
    implies: dict[Mark, list[Mark]] = defaultdict(list)
    for site in sites.all:
        if site.parent is not None:
            # An `If` or a function suspends if anything directly inside it does.
            implies[site.label].append(site.parent)
        if not (callees := flows.callees.get(site.label)):
            continue
        for function in callees.functions:
            # A call suspends if any of its callees does.
            implies[function].append(site.label)
            if not callees.open:
                # All callees of a suspending call take a continuation, since it passes one.
                implies[site.label].append(function)
        if callees.unknown:
            # A call of an unknown function suspends if any escaped function does.
            implies[Outside.UNKNOWN].append(site.label)
    for function in flows.escaped:
        implies[function].append(Outside.UNKNOWN)
    return implies


def _search(sources: list[Mark], implies: dict[Mark, list[Mark]]) -> dict[Mark, Mark | None]:
    causes: dict[Mark, Mark | None] = dict.fromkeys(sources)
    work = deque(sources)
    while work:
        cause = work.popleft()
        for mark in implies.get(cause, ()):
            if mark not in causes:
                causes[mark] = cause
                work.append(mark)
    return causes


def _choose_conventions(found: Suspension, flows: Flows) -> None:
    """A checked call needs its CPS callees wrapped, and a wrapped callee needs its calls checked."""
    needs: dict[Mark, list[Mark]] = defaultdict(list)
    starts: list[Mark] = [function for function in flows.escaped if function in found]
    for label, callees in flows.callees.items():
        if label in found:
            if callees.open:
                starts.append(label)
            for function in callees.functions:
                if function in found:
                    needs[label].append(function)
                    needs[function].append(label)
    for mark in reachable(starts, needs):
        if isinstance(mark, t.Lambda):
            found.wrapped.add(mark)
        elif isinstance(mark, t.Var):
            found.checked.add(mark)
