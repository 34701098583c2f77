"""Give each inference strategy its own copy of the code that it runs (the paper's section 6.2).

    let m = lam (). … in infer<mcmc> m; infer<filter> m
    =>   let m1 = lam (). … in let m2 = lam (). … in
         infer<mcmc> (lam (). m1 ()); infer<filter> (lam (). m2 ())

Copies stand where the original stood, and call copies. Functions that cannot draw or weigh are shared,
except with a strategy that differentiates.
A function that is used as a value keeps one identity: the flow analysis finds which strategies reach
it, and it suspends wherever any of them does. Once `simplify` has turned some such uses into calls, a
second run of this pass copies those functions too.
"""

from collections import Counter
from dataclasses import dataclass, field, replace

from ppl2js.analysis.effects import probabilistic
from ppl2js.ir import terms as t
from ppl2js.ir.renaming import Renaming
from ppl2js.ir.strategy import Strategy
from ppl2js.ir.walk import bind, definitions, ending_in, functions, rebuild, uses


def extract(program: t.Program) -> None:
    program.body = _Extractor(program).block(program.body, _Scope())


@dataclass(slots=True)
class _Scope(Renaming):
    strategy: Strategy | None = None


@dataclass(slots=True)
class _Original:
    var: t.Var
    function: t.Lambda
    home: _Scope
    copies: dict[Strategy | None, t.Var] = field(default_factory=dict)
    unmade: list[Strategy | None] = field(default_factory=list)

    def copy_for(self, strategy: Strategy | None) -> t.Var:
        if strategy not in self.copies:
            self.copies[strategy] = t.Var(self.var.name, span=self.var.span)
            self.unmade.append(strategy)
        return self.copies[strategy]


class _Extractor:
    def __init__(self, program: t.Program) -> None:
        self.dependent = probabilistic(functions(program.body))
        self.use_counts = Counter(uses(program.body))
        self.originals: dict[t.Expr, _Original] = {}

    def block(self, block: t.Block, scope: _Scope) -> t.Block:
        # Functions are copied last and in reverse, once every request for a copy is in.
        forward: list[t.Statement | tuple[bool, list[_Original]]] = []
        for statement in block.statements:
            if isinstance(statement, t.Let) and not isinstance(statement.value, t.Lambda):
                before: list[t.Statement] = []
                value = self.value(statement.value, scope, before)
                forward += [*before, t.Let(scope.fresh(statement.var), value)]
            else:
                group = [self.declare(var, value, scope) for var, value in definitions(statement)]
                forward.append((isinstance(statement, t.LetRec), group))
        result = self.atom(block.result, scope)
        backward: list[t.Statement] = []
        for item in reversed(forward):
            backward += self.copies(*item) if isinstance(item, tuple) else [item]
        return t.Block(backward[::-1], result)

    def declare(self, var: t.Var, function: t.Expr, scope: _Scope) -> _Original:
        assert isinstance(function, t.Lambda)
        original = self.originals[scope.fresh(var)] = _Original(var, function, scope)
        return original

    def copies(self, recursive: bool, group: list[_Original]) -> list[t.Statement]:
        made: list[tuple[t.Var, t.Lambda]] = []
        while waiting := [original for original in group if original.unmade]:
            for original in waiting:
                strategy = original.unmade.pop()
                made.append((original.copies[strategy], self.function(original, strategy)))
        return [t.LetRec(made)] if recursive and made else [t.Let(var, function) for var, function in made]

    def function(self, original: _Original, strategy: Strategy | None) -> t.Lambda:
        scope = _Scope(original.home, strategy)
        return scope.function(original.function, lambda body: self.block(body, scope))

    def atom(self, atom: t.Expr, scope: _Scope) -> t.Expr:
        atom = scope.atom(atom)
        original = self.originals.get(atom)
        return original.copy_for(original.home.strategy) if original else atom

    def callee(self, atom: t.Expr, scope: _Scope, strategy: Strategy | None) -> t.Expr:
        original = self.originals.get(scope.atom(atom))
        depends = atom in self.dependent or (strategy is not None and strategy.differentiates)
        return original.copy_for(strategy) if original and depends else self.atom(atom, scope)

    def value(self, expr: t.Expr, scope: _Scope, before: list[t.Statement]) -> t.Expr:
        match expr:
            case t.If(test, then, otherwise):
                test = self.atom(test, scope)
                return t.If(test, self.block(then, scope), self.block(otherwise, scope), span=expr.span)
            case t.Call(callee, args):
                callee = self.callee(callee, scope, scope.strategy)
                return replace(expr, callee=callee, args=[self.atom(arg, scope) for arg in args])
            case t.Infer(_, options, model, strategies, earlier):
                models = [model] * len(strategies) if model else earlier
                entries: list[t.Expr] = [
                    bind(before, self.entry(expr, each, scope, strategy), _name_of(each))
                    for each, strategy in zip(models, strategies, strict=True)
                ]
                return replace(expr, options=self.atom(options, scope), model=None, entries=entries)
        return rebuild(expr, lambda atom: self.atom(atom, scope))

    def entry(self, problem: t.Infer, model: t.Expr, scope: _Scope, strategy: Strategy) -> t.Lambda:
        original = self.originals.get(scope.atom(model))
        if original and self.use_counts[original.var] == 1:
            return self.function(original, strategy)
        return t.Lambda([], ending_in([], t.Call(self.callee(model, scope, strategy), [], span=problem.span)))


def _name_of(model: t.Expr) -> str:
    return (model.name if isinstance(model, t.Var) else "") or "model"
