"""Name each draw, so that MCMC can find the same one in another execution.

    let f = lam (). let x = draw¹ d in g² x
    =>   let f = lam (). let a = @currentAddress () in
                 let x = draw d at @addressOf (a, ¹) in @enterAddress (a, ²); g x

An address is a hash of the path of calls (Wingate et al., 2011), passed in a register. The path is made of
the sites' identities, so it is the one that the author wrote. An odd address marks an aligned draw.

Parameters are named by their path too. A program that has any keeps the register everywhere, and sets it
before each draw, for the draw's guide.
"""

from collections import defaultdict

from ppl2js.analysis.facts import Facts
from ppl2js.analysis.flow import Outside
from ppl2js.analysis.sites import Function, Site
from ppl2js.analysis.suspension import Mark
from ppl2js.base.graphs import reachable
from ppl2js.ir import terms as t
from ppl2js.ir.identity import JUMP, Identity
from ppl2js.ir.primitives import TURN, Flow
from ppl2js.ir.walk import all_blocks, bind, operands
from ppl2js.transform.machine import machine


def assign_addresses(program: t.Program, facts: Facts) -> None:
    sites = facts.sites
    addressed: set[Function] = {
        f for f, running in sites.strategies.items() if f and any(s and s.addresses for s in running)
    }
    if program.has_parameters:
        addressed = set(sites.strategies)
    drawing = _may_draw(facts, program.has_parameters) if addressed else set()
    turns = {site.function: operands(site.expr)[0] for site in sites.all if _is_turn(site.expr)}
    names = {function: var for var, function in sites.functions.items()}
    bases: dict[t.Lambda, t.Var] = {}
    preludes: dict[t.Var, list[t.Statement]] = defaultdict(list)
    for label, expr, _, function in sites.all:
        if not (function in addressed and label in drawing):
            continue
        before, identity = preludes[label], expr.identity or JUMP
        base: t.Expr = bases.setdefault(function, t.Var("address")) if function else t.Const(0)
        if function and function in turns and isinstance(expr, t.Call) and expr.callee is names[function]:
            identity = JUMP
        elif function in turns:
            base = bind(before, machine("addressOfTurn", base, turns[function]), hint="turn")
        if isinstance(expr, t.Draw):
            with_lowest_bit = Identity(2, identity.aligned).through(identity)
            expr.address = bind(before, _extension("addressOf", base, with_lowest_bit), hint="here")
        if program.has_parameters or not isinstance(expr, t.Draw):
            bind(before, _extension("enterAddress", base, identity))
    for block in all_blocks(program.body) if preludes or turns else ():
        statements: list[t.Statement] = []
        for statement in block.statements:
            if isinstance(statement, t.Let):
                statements += preludes.get(statement.var, ())
            if not (isinstance(statement, t.Let) and _is_turn(statement.value)):
                statements.append(statement)
        block.statements = statements
    for function, base in bases.items():
        function.body.statements.insert(0, t.Let(base, machine("currentAddress")))
        # Native code sets no address for its next callback. In CPS, `callFromNative` does the same as this.
        if function in facts.flows.escaped and function not in facts.suspension:
            bind(function.body.statements, machine("leaveAddress", base))


def _is_turn(expr: t.Expr) -> bool:
    return isinstance(expr, t.Prim) and expr.op is TURN


def _extension(name: str, base: t.Expr, identity: Identity) -> t.Prim:
    signed = ((word + 2**31) % 2**32 - 2**31 for word in (identity.scale, identity.offset))
    return machine(name, base, *map(t.Const, signed))


def _may_draw(facts: Facts, has_parameters: bool) -> set[Mark]:
    """The draws and parameters, and the calls and functions that may lead to one."""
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
    named = (site.label for site in facts.sites.all if _is_named(site.expr, has_parameters))
    return reachable(named, leads_to)


def _is_named(expr: t.Expr, has_parameters: bool) -> bool:
    if isinstance(expr, t.Prim):
        return expr.op.addressed
    return isinstance(expr, t.Draw) or (has_parameters and isinstance(expr, t.Infer))


def _runs_native_code(site: Site, facts: Facts) -> bool:
    if isinstance(site.expr, t.Prim):
        return site.expr.op.flow is Flow.FOREIGN
    callees = facts.flows.callees.get(site.label)
    return callees is not None and callees.open
