"""Which work inside a model is worth remembering, and what does it depend on?

This only picks candidates. Whether one had an effect, and whether remembering it pays, shows when it runs.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

from ppl2js.analysis.alignment import find_random
from ppl2js.analysis.conduct import Verdict, find_conduct
from ppl2js.analysis.facts import Facts
from ppl2js.analysis.inputs import Inputs
from ppl2js.analysis.sites import Function, Site
from ppl2js.base.graphs import components, reachable
from ppl2js.ir import terms as t
from ppl2js.ir.primitives import Conduct
from ppl2js.ir.walk import operands, tail_statements

_EFFECTS = Conduct.PRINTS | Conduct.CHANGES


class Work(Enum):
    INFERENCE = "its result"
    WALK = "this work on data"
    """A native function that goes through a collection."""
    LOOP = "the result of this loop"
    """A call of the program's own code, whose arguments depend on no draw."""


class Candidate(NamedTuple):
    work: Work
    inputs: list[t.Var]


@dataclass(slots=True)
class Reuse:
    inputs: Inputs
    verdicts: dict[t.Var, Verdict]
    candidates: dict[t.Var, Candidate] = field(default_factory=dict)
    loops: set[t.Lambda] = field(default_factory=set)
    """The recursive functions that the candidates run, whose turns measure their cost."""


def find_reuse(program: t.Program, facts: Facts) -> Reuse:
    found = Reuse(Inputs(program), {site.label: verdict for site, verdict in find_conduct(program, facts)})
    inside = [site for site in facts.sites.all if facts.sites.strategies_at(site)]
    filed = _filed_by_the_program(inside, facts)
    for site in inside:
        verdict = found.verdicts.get(site.label)
        if site.label in filed:
            continue
        if isinstance(site.expr, t.Infer) and any(each.may_be_exact for each in site.expr.strategies):
            found.candidates.update(_candidates([site], Work.INFERENCE, facts, found))
        elif verdict and Conduct.WALKS in verdict.conduct and not verdict.conduct & _EFFECTS:
            found.candidates.update(_candidates([site], Work.WALK, facts, found))
    _find_loops(inside, facts, found)
    return found


def _filed_by_the_program(inside: list[Site], facts: Facts) -> set[t.Expr]:
    """The results of functions that are only called through `cache`. A second table cost a quarter more."""
    filed = {
        site.expr.args[-1] for site in inside if isinstance(site.expr, t.Prim) and site.expr.op.remembers
    }
    direct = {callee for site in inside if site.label not in filed for callee in _callees(site, facts)}
    through = {callee for site in inside if site.label in filed for callee in _callees(site, facts)}
    return filed | {last.var for function in through - direct for _, last in tail_statements(function.body)}


def _candidates(sites: list[Site], work: Work, facts: Facts, found: Reuse) -> dict[t.Var, Candidate]:
    return {
        site.label: Candidate(work, inputs)
        for site in sites
        if site.label not in facts.suspension and (inputs := found.inputs.of(operands(site.expr))) is not None
    }


def _find_loops(inside: list[Site], facts: Facts, found: Reuse) -> None:
    calls: dict[Function, list[t.Lambda]] = defaultdict(list)
    callers: dict[Function, list[Function]] = defaultdict(list)
    active: list[Function] = []
    for site in inside:
        verdict = found.verdicts.get(site.label)
        if isinstance(site.expr, t.Draw | t.Weight | t.Resample) or (verdict and verdict.conduct & _EFFECTS):
            active.append(site.function)
        for callee in _callees(site, facts):
            calls[site.function].append(callee)
            callers[callee].append(site.function)
    cycles = [each for each in components(calls) if len(each) > 1 or each[0] in calls[each[0]]]
    cycle_of = {function: number for number, each in enumerate(cycles) for function in each}
    wanted = reachable(cycle_of, callers) - reachable(active, callers)
    possible = [
        site
        for site in inside
        if isinstance(site.expr, t.Call)
        and site.expr.callee in facts.sites.functions
        and (callee := _callees(site, facts)[0]) in wanted
        and (callee not in cycle_of or cycle_of[callee] != cycle_of.get(site.function))
    ]
    chosen = _candidates(possible, Work.LOOP, facts, found)
    inputs = {var for candidate in chosen.values() for var in candidate.inputs}
    random = find_random(facts.sites, facts.flows, inputs) if inputs else set()
    chosen = {label: candidate for label, candidate in chosen.items() if random.isdisjoint(candidate.inputs)}
    # What runs only under a chosen call needs no table of its own.
    others: dict[Function, list[Function]] = defaultdict(list)
    for site in inside:
        others[site.function] += () if site.label in chosen else _callees(site, facts)
    outer = reachable([*facts.sites.entries, *facts.flows.escaped], others)
    kept = [site for site in possible if site.label in chosen and site.function in outer]
    found.candidates.update((site.label, chosen[site.label]) for site in kept)
    run = reachable((callee for site in kept for callee in _callees(site, facts)), calls)
    found.loops = {function for function in cycle_of if function and function in run}


def _callees(site: Site, facts: Facts) -> list[t.Lambda]:
    callees = facts.flows.callees.get(site.label)
    return callees.functions if callees else []
