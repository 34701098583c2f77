"""Name each draw, so that MCMC can find the same one in another execution.

    let f = lam (). let x = draw d in g x
    =>   let f = lam (). let a = @currentAddress () in
                 let x = draw d at @drawAddress (a, 2) in @enterAddress (a, 4); g x

An address is a hash of the path of calls (Wingate et al., 2011), passed in a register. Aligned MCMC
needs no path, so there a draw's address is its site's number. An odd address marks an aligned draw.
"""

from collections import defaultdict

from ppl2js.analysis.facts import Facts
from ppl2js.analysis.flow import Outside
from ppl2js.analysis.sites import Site
from ppl2js.analysis.suspension import Mark
from ppl2js.base.graphs import reachable
from ppl2js.ir import terms as t
from ppl2js.ir.primitives import Flow
from ppl2js.ir.strategy import Draws
from ppl2js.ir.walk import all_blocks, bind
from ppl2js.transform.machine import machine


def assign_addresses(program: t.Program, facts: Facts) -> None:
    sites = facts.sites
    if not any(strategy.addresses or strategy.draws is Draws.ALIGNED for strategy in sites.entries.values()):
        return
    drawing = _may_draw(facts)
    bases: dict[t.Lambda, t.Var] = {}
    preludes: dict[t.Var, list[t.Statement]] = defaultdict(list)
    for number, site in enumerate((site for site in sites.all if site.label in drawing), start=1):
        strategies = sites.strategies_at(site)
        name = t.Const(2 * number + (site.label not in facts.unaligned))
        if site.function and any(strategy.addresses for strategy in strategies):
            base = bases.setdefault(site.function, t.Var("address"))
            if isinstance(site.expr, t.Draw):
                site.expr.address = bind(preludes[site.label], machine("drawAddress", base, name))
            else:
                bind(preludes[site.label], machine("enterAddress", base, name))
        elif isinstance(site.expr, t.Draw) and any(
            strategy.draws is Draws.ALIGNED for strategy in strategies
        ):
            site.expr.address = name
    for block in all_blocks(program.body):
        block.statements = [
            each
            for statement in block.statements
            for each in (
                *(preludes.get(statement.var, ()) if isinstance(statement, t.Let) else ()),
                statement,
            )
        ]
    for function, base in bases.items():
        function.body.statements.insert(0, t.Let(base, machine("currentAddress")))


def _may_draw(facts: Facts) -> set[Mark]:
    """The draws, and the calls and functions that may lead to one."""
    leads_to: dict[Mark, list[Mark]] = defaultdict(list)
    for site in facts.sites.all:
        if site.function:
            leads_to[site.label].append(site.function)
        if callees := facts.flows.callees.get(site.label):
            for function in callees.functions:
                leads_to[function].append(site.label)
        if _runs_native_code(site, facts):
            leads_to[Outside.UNKNOWN].append(site.label)
    for function in facts.flows.escaped:
        leads_to[function].append(Outside.UNKNOWN)
    return reachable((site.label for site in facts.sites.all if isinstance(site.expr, t.Draw)), leads_to)


def _runs_native_code(site: Site, facts: Facts) -> bool:
    if isinstance(site.expr, t.Prim):
        return site.expr.op.flow is Flow.FOREIGN
    callees = facts.flows.callees.get(site.label)
    return callees is not None and callees.open
