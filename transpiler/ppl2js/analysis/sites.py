"""Where each labelled expression stands, and which inference strategies can run it."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from ppl2js.analysis.flow import Flows
from ppl2js.base.graphs import reachable
from ppl2js.ir import terms as t
from ppl2js.ir.strategy import Strategy
from ppl2js.ir.walk import definitions

Function: TypeAlias = t.Lambda | None
"""`None` is the program's top level."""


class Site(NamedTuple):
    label: t.Var
    expr: t.Expr
    parent: t.Var | Function
    """The label of the `If` in whose branch it stands, or else its function."""
    function: Function


@dataclass(slots=True)
class Sites:
    all: list[Site]
    """In the order of the text, less the functions' own bindings."""
    functions: dict[t.Var, t.Lambda]
    entries: dict[t.Lambda, Strategy]
    strategies: dict[Function, set[Strategy | None]]
    """`None` among a function's strategies means outside every model."""

    def strategies_at(self, site: Site) -> list[Strategy]:
        return [strategy for strategy in self.strategies[site.function] if strategy]


def find_sites(program: t.Program, flows: Flows) -> Sites:
    sites = Sites([], {}, {}, defaultdict(set))
    _collect(program.body, None, None, sites)
    calls: dict[Function, list[Function]] = defaultdict(list)
    for site in sites.all:
        if callees := flows.callees.get(site.label):
            calls[site.function] += callees.functions
        elif isinstance(site.expr, t.Infer):
            for entry, strategy in zip(site.expr.entries, site.expr.strategies, strict=True):
                assert isinstance(entry, t.Var)
                sites.entries[sites.functions[entry]] = strategy
    # Native code may call an escaped function under any strategy.
    roots: dict[Strategy | None, list[Function]] = {None: [None, *flows.escaped]}
    for function, strategy in sites.entries.items():
        roots.setdefault(strategy, [*flows.escaped]).append(function)
    for running, starts in roots.items():
        for reached in reachable(starts, calls):
            sites.strategies[reached].add(running)
    return sites


def _collect(block: t.Block, parent: t.Var | Function, function: Function, sites: Sites) -> None:
    for statement in block.statements:
        for label, expr in definitions(statement):
            if isinstance(expr, t.Lambda):
                sites.functions[label] = expr
                _collect(expr.body, expr, expr, sites)
                continue
            sites.all.append(Site(label, expr, parent, function))
            if isinstance(expr, t.If):
                _collect(expr.then, label, function, sites)
                _collect(expr.otherwise, label, function, sites)
