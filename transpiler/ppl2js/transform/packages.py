"""Let the program and JavaScript in WebPPL's calling convention, `(store, k, address, ...)`, call each other.

    let f = lam (x). … in unknown (f)
    =>   let f = lam (x). … in let f' = lam (...args). @callFromEither (f, this, args) in
         @markExposed (f', f); (@callable (unknown)) (f')

Only the runtime can tell which convention a function or a call is in. So a function that may meet JavaScript
gets a wrapper that stands for it as a value, and a call of a value asks what to call. Calls of known
functions stay as they are, and so does every program that loads no package.
"""

from ppl2js.analysis.facts import Facts
from ppl2js.ir import terms as t
from ppl2js.ir.walk import all_blocks, bind, definitions, ending_in, rebuild
from ppl2js.transform.machine import machine


def meet_packages(program: t.Program, facts: Facts) -> None:
    if program.packages is t.Packages.NONE:
        return
    flows, known = facts.flows, facts.sites.functions
    exposed = flows.escaped.union(*(each.functions for each in flows.callees.values() if each.open))
    wrappers: dict[t.Expr, t.Var] = {
        var: t.Var(var.name, span=var.span) for var, function in known.items() if function in exposed
    }

    def as_value(atom: t.Expr) -> t.Expr:
        return wrappers.get(atom, atom)

    def convert(statement: t.Let, out: list[t.Statement]) -> None:
        old, callees = statement.value, flows.callees.get(statement.var)
        new = statement.value = rebuild(old, as_value)
        if isinstance(old, t.Call) and isinstance(new, t.Call) and isinstance(old.callee, t.Var) and callees:
            if old.callee in known:
                new.callee = old.callee
            elif callees.open or not exposed.isdisjoint(callees.functions):
                new.callee = bind(
                    out, machine("callable", old.callee, t.Const(old.callee.name), span=old.span)
                )
        elif isinstance(new, t.Draw) and new.options:
            new.options = bind(out, machine("callableOptions", new.options, span=old.span))
        elif isinstance(new, t.Invoke) and not new.native:
            new.target = bind(out, machine("receiverFor", new.target, new.key, span=old.span))

    for block in list(all_blocks(program.body)):
        out: list[t.Statement] = []
        for statement in block.statements:
            if isinstance(statement, t.Let):
                convert(statement, out)
            out += _with_wrappers(statement, wrappers)
        block.statements, block.result = out, as_value(block.result)


def _with_wrappers(statement: t.Statement, wrappers: dict[t.Expr, t.Var]) -> list[t.Statement]:
    pairs = [(wrappers[var], var) for var, _ in definitions(statement) if var in wrappers]
    made = [(outer, _wrapper(inner)) for outer, inner in pairs]
    marks = [t.Let(t.Var(), machine("markExposed", outer, inner)) for outer, inner in pairs]
    if isinstance(statement, t.LetRec):
        return [t.LetRec([*statement.functions, *made]), *marks]
    return [statement, *(t.Let(outer, function) for outer, function in made), *marks]


def _wrapper(inner: t.Var) -> t.Lambda:
    args, receiver = t.Var("args"), t.Var()
    return t.Lambda([], ending_in([], machine("callFromEither", inner, receiver, args)), args, receiver)
