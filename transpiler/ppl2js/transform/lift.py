"""Move functions and continuations to the top level, so that running a model makes no closures.

    let f = lam (x). let g = lam (y). x + y in let c = continuation (z). g (z) in h (c)
    =>   let g = lam (x, y). x + y in let f_after_h = lam this.(z). g (this.x, z) in
         let f = lam (x). h ({resume = f_after_h, x})

A function that is only ever called takes its captures as parameters. A continuation becomes a *frame*: an
immutable record of its captures and its code. V8 compiles a top-level function for its one instance,
with the runtime's buffers as constants, which it cannot do for a closure.

Functions that are used as values, or capture very much, stay closures.
"""

from collections import Counter

from ppl2js.analysis.captures import find_captures
from ppl2js.base.graphs import components
from ppl2js.ir import terms as t
from ppl2js.ir.renaming import Renaming, distinct_labels
from ppl2js.ir.walk import bind, called, definitions, rebuild, uses
from ppl2js.transform.frames import interned

MAX_EXTRA_PARAMETERS = 48


def lift(program: t.Program) -> None:
    lifter = _Lifter(program)
    body = lifter.block(program.body, Renaming(), "main")
    lifted = [t.LetRec([(var, function)]) for var, function in lifter.lifted]
    # Lifted functions see each other, as they see all of the outermost block.
    program.body = t.Block([*lifted, *lifter.sites, *body.statements], body.result)


class _Lifter:
    def __init__(self, program: t.Program) -> None:
        self.captures = find_captures(program)
        self.extra: dict[t.Expr, list[t.Var]] = {}
        """The parameters that each lifted function gains."""
        self.lifted: list[tuple[t.Var, t.Lambda]] = []
        self.sites: list[t.Statement] = []
        """What the interned frames need at the top level."""
        outermost = {var for statement in program.body.statements for var, _ in definitions(statement)}
        self.use_counts = use_counts = Counter(uses(program.body))
        call_counts = called(program.body)
        candidates = {
            var: captures
            for var, (code, captures) in self.captures.items()
            if isinstance(code, t.Lambda) and use_counts[var] == call_counts[var] and var not in outermost
        }
        for group in components(candidates):
            inside = set(group)
            needed = self.expand([v for member in group for v in candidates[member] if v not in inside])
            if len(needed) <= MAX_EXTRA_PARAMETERS:
                self.extra.update(dict.fromkeys(group, needed))

    def expand(self, captures: list[t.Var]) -> list[t.Var]:
        """To call a lifted function takes its captures, not the function."""
        return list(dict.fromkeys(var for capture in captures for var in self.extra.get(capture, [capture])))

    def block(self, block: t.Block, scope: Renaming, owner: str) -> t.Block:
        out: list[t.Statement] = []
        for statement in block.statements:
            if isinstance(statement, t.Let) and not isinstance(statement.value, t.Lambda):
                value = self.value(statement, scope, owner, out)
                out.append(t.Let(statement.var, value))
                continue
            closures = []
            for var, function in definitions(statement):
                assert isinstance(function, t.Lambda)
                if var in self.extra:
                    self.lift_function(var, function, var.name or owner)
                else:
                    function.body = self.block(function.body, scope, var.name or owner)
                    var.name = var.name or "callback"
                    closures.append((var, function))
            if closures:
                out.append(t.LetRec(closures) if isinstance(statement, t.LetRec) else statement)
        return t.Block(out, scope.atom(block.result))

    def value(self, statement: t.Let, scope: Renaming, owner: str, out: list[t.Statement]) -> t.Expr:
        match expr := statement.value:
            case t.If(test, then, otherwise):
                then, otherwise = self.block(then, scope, owner), self.block(otherwise, scope, owner)
                return t.If(scope.atom(test), then, otherwise, span=expr.span)
            case t.Call(callee, args) if callee in self.extra:
                return t.Call(callee, [scope.atom(a) for a in (*self.extra[callee], *args)], span=expr.span)
            case t.Continuation():
                frame = self.frame(statement.var, expr, scope, owner)
                return interned(frame, out, self.sites) if expr.interned else frame
        return rebuild(expr, scope.atom)

    def lift_function(self, var: t.Var, function: t.Lambda, owner: str) -> None:
        var.name = var.name or f"{owner}_{var.hint or 'part'}"
        scope = Renaming()
        function.params = [*(scope.fresh(capture) for capture in self.extra[var]), *function.params]
        self.lifted.append((var, function))
        function.body = self.block(function.body, scope, owner)

    def frame(self, name: t.Var, continuation: t.Continuation, scope: Renaming, owner: str) -> t.Record:
        saved = self.expand(self.captures[name][1])
        code, receiver, inner = t.Var(f"{owner}_{name.hint}"), t.Var(hint="frame"), Renaming()
        name.hint = "next"
        params = [continuation.param] if self.use_counts[continuation.param] else []
        function = t.Lambda(params, continuation.body, receiver=receiver, cps=True)
        function.span = continuation.span
        self.lifted.append((code, function))
        labels = distinct_labels(saved)
        loads: list[t.Statement] = []
        for label, var in zip(labels, saved, strict=True):
            inner.atoms[var] = bind(loads, t.Get(receiver, label), label)
        function.body = self.block(continuation.body, inner, owner)
        function.body.statements[:0] = loads
        return t.Record(None, [("resume", code), *zip(labels, map(scope.atom, saved), strict=True)])
