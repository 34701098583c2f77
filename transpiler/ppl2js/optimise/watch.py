"""Make a model report its effects and show what its closures hold, so that inference can skip work.

    let g = lam (y). x + y in print (x); f (g)
    =>   let g = lam (y). x + y in @markClosure (g, [1, x]); @noteOutput (); print (x); @noteCall (f); f (g)

Without this pass no work is skipped. A program in which none could be is left alone.
"""

from collections import Counter
from collections.abc import Iterator

from ppl2js.analysis.conduct import Verdict
from ppl2js.analysis.facts import Facts
from ppl2js.analysis.reuse import Reuse
from ppl2js.ir import terms as t
from ppl2js.ir.primitives import Conduct
from ppl2js.ir.walk import all_blocks, bind, called, definitions
from ppl2js.transform.machine import machine

_NOTES = {Conduct.CHANGES: "noteChange", Conduct.PRINTS: "noteOutput", Conduct.UNKNOWN: "noteForeign"}


def watch(program: t.Program, facts: Facts, found: Reuse) -> None:
    if not (found.candidates or any(strategy.draws for strategy in facts.sites.entries.values())):
        return
    program.settings = {**program.settings, "watched": True}
    marked = _closures_to_mark(program, facts, found)
    for block in list(all_blocks(program.body)):
        out: list[t.Statement] = []
        for statement in block.statements:
            verdict = found.verdicts.get(statement.var) if isinstance(statement, t.Let) else None
            if isinstance(statement, t.Let) and verdict:
                _report(statement.value, verdict, out)
            out.append(statement)
            if verdict and verdict.lent:
                bind(out, machine("noteForeign"))
            for var, _ in definitions(statement):
                if var in marked:
                    contents = marked[var]
                    shown = t.Const(t.Null.NULL) if contents is None else bind(out, t.Array(contents))
                    bind(out, machine("markClosure", var, shown))
        block.statements = out
    lent = {function for verdict in found.verdicts.values() for function in verdict.lent}
    for function in facts.sites.functions.values():
        if function in lent:
            function.body.statements.insert(0, t.Let(t.Var(), machine("noteForeign")))


def _report(expr: t.Expr, verdict: Verdict, out: list[t.Statement]) -> None:
    if verdict.doubtful:
        assert isinstance(expr, t.Call | t.Invoke)
        callee = (
            expr.callee
            if isinstance(expr, t.Call)
            else bind(out, t.Index(expr.target, expr.key, span=expr.span))
        )
        bind(out, machine("noteMethod" if verdict.conduct is Conduct.CHANGES else "noteCall", callee))
        return
    if note := next((name for conduct, name in _NOTES.items() if conduct in verdict.conduct), None):
        bind(out, machine(note))
    elif call := verdict.assumed:
        bind(out, machine("noteReceiver", call.target, call.key))
    for callback in verdict.callbacks:
        bind(out, machine("noteCall", callback))
    if Conduct.COMPARES | Conduct.CALLS in verdict.conduct:
        bind(out, machine("noteKeys", *verdict.compared))
    elif verdict.compared:
        bind(
            out,
            machine("noteMembers" if Conduct.WALKS in verdict.conduct else "noteCompared", *verdict.compared),
        )


def _closures_to_mark(program: t.Program, facts: Facts, found: Reuse) -> dict[t.Var, list[t.Expr] | None]:
    """Each with its contents, if a model makes it. An unmarked function counts as native, which is safe."""
    inputs, sites = found.inputs, facts.sites
    handed_over = Counter(atom for atom in _handed_over(facts, found) if isinstance(atom, t.Var))
    kept = inputs.use_counts - called(program.body) - handed_over
    is_asked = any(
        each.doubtful or each.callbacks or (each.assumed and not each.assumed.native)
        for each in found.verdicts.values()
    )
    matches = any(Conduct.MATCHES in verdict.conduct for verdict in found.verdicts.values())
    in_models = {
        var
        for function, running in sites.strategies.items()
        if function and any(running)
        for block in all_blocks(function.body, into_functions=False)
        for statement in block.statements
        for var, _ in definitions(statement)
    }
    marked: dict[t.Var, list[t.Expr] | None] = {}
    for var, function in sites.functions.items():
        if kept[var] and var in in_models:
            captured = None if matches and function in facts.flows.escaped else inputs.of([var])
            marked[var] = None if captured is None else [t.Const(len(marked)), *captured]
        elif kept[var] and is_asked:
            marked[var] = None
    return marked


def _handed_over(facts: Facts, found: Reuse) -> Iterator[t.Expr]:
    """The uses of functions that end with the operation, and so need no mark."""
    for label, expr, _, _ in facts.sites.all:
        verdict = found.verdicts.get(label)
        match expr:
            case t.Infer(entries=entries):
                yield from entries
            case t.Draw(options=t.Var() as options) if isinstance(
                record := found.inputs.literals.get(options), t.Record
            ):
                yield from (value for _, value in record.fields)
            case t.Call(args=args) | t.Invoke(args=args, native=True) if (
                verdict and Conduct.CALLS in verdict.conduct
            ):
                yield from args
