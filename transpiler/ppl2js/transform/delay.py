"""Keep a delayed value symbolic while it is a conjugate parameter, and draw it where its value is needed.

    let p = @delayed (x) in weight (score (Bernoulli (p), y)); log (p)
    =>   let d = @conditional ("Bernoulli", x) in <draw @blockerOfLaw (d)>; weight (@observeDelayed (d, y));
         <draw @blockerOfValue (x)>; log (@resolved (x))

    where <draw b> is   if b then @settle (b, draw @marginalOf (b))

A symbolic value travels through variables, calls and affine arithmetic. It is drawn before it enters a
record, a collection or a table, or leaves the model. Whether a variable really holds one shows at run time.
"""

from collections import defaultdict
from itertools import count

from ppl2js.analysis.flow import Flows, analyse_flow
from ppl2js.analysis.sites import Sites, find_sites
from ppl2js.base.graphs import reachable
from ppl2js.base.source import Span
from ppl2js.ir import terms as t
from ppl2js.ir.identity import numbered
from ppl2js.ir.latents import DELAYED, MAY_DELAY, NEW_DELAYED
from ppl2js.ir.primitives import NOT_EQUAL, Effect, Flow, Primitive, Rule, contained
from ppl2js.ir.walk import all_blocks, bind, bindings, ending_in, only_users, operands, rebuild

_CONJUGATE = {
    "Bernoulli": 0,
    "Binomial": 1,
    "Exponential": 0,
    "Gaussian": 0,
    "Poisson": 0,
    "SeqCategorical": 0,
}
"""Which parameter may stay symbolic. The runtime's `conjugates.js` has the same families."""
_FIRST_SITE = 2**32
"""The draws made here are numbered apart from those that `identify` has seen."""

_IS_SYMBOLIC = Primitive("isSymbolic", flow=Flow.SIZE)
_OBSERVE, _LEARN = map(contained, ("observeDelayed", "learn"))
_LEAVE_TABLE, _RESUME_TABLE = map(contained, ("leaveTable", "resumeTable"))
_CONDITIONAL = Primitive("conditional", effect=Effect.CHECKED)


def _call(name: str, *args: t.Expr, span: Span | None) -> t.Prim:
    """These use the store, and yet are random only if an operand is: a plain one involves no variable."""
    return t.Prim(contained(name, Flow.SIZE), list(args), span=span)


def delay_draws(program: t.Program) -> None:
    if not any(isinstance(value, t.Prim) and value.op is DELAYED for _, value in bindings(program.body)):
        return
    flows = analyse_flow(program)
    sites = find_sites(program, flows)
    rewriter = _Rewriter(flows, _find_symbolic(sites, flows), only_users(program.body))
    leaving = {function.body: function for function in (*sites.entries, *flows.escaped)}
    for block in list(all_blocks(program.body)):
        out: list[t.Statement] = []
        for statement in block.statements:
            if isinstance(statement, t.Let):
                statement.value = rewriter.value(statement.var, statement.value, out)
            out.append(statement)
        if block in leaving:
            block.result = rewriter.needed(block.result, block.result.span or leaving[block].span, out)
        block.statements = out
    for var in rewriter.symbolic:
        var.is_float = False


def _find_symbolic(sites: Sites, flows: Flows) -> set[t.Var]:
    leads_to: dict[t.Var, list[t.Var]] = defaultdict(list)
    for slot, targets in flows.edges.items():
        if isinstance(slot, t.Var):
            leads_to[slot] += (target for target in targets if isinstance(target, t.Var))
    sources = []
    for label, expr, _, _ in sites.all:
        passed: list[t.Expr | None] = []
        if isinstance(expr, t.Prim) and expr.op is DELAYED:
            sources.append(label)
        elif isinstance(expr, t.Prim) and expr.op.rule is Rule.OPERATOR:
            passed += expr.args
        elif isinstance(expr, t.Dist):
            passed.append(_parameter(expr))
        for atom in passed:
            if isinstance(atom, t.Var):
                leads_to[atom].append(label)
    return reachable(sources, leads_to)


def _parameter(dist: t.Dist) -> t.Expr | None:
    return dist.args[_CONJUGATE[dist.family.name]] if dist.family.name in _CONJUGATE else None


class _Rewriter:
    def __init__(self, flows: Flows, symbolic: set[t.Var], only_user: dict[t.Expr, t.Expr]) -> None:
        self.flows = flows
        self.symbolic = symbolic
        self.only_user = only_user
        self.numbers = count(_FIRST_SITE)

    def draw(self, blocker: t.Prim, out: list[t.Statement]) -> None:
        span = blocker.span
        variable = bind(out, blocker, hint="blocker")
        then: list[t.Statement] = []
        marginal = bind(then, _call("marginalOf", variable, span=span), hint="marginal")
        # The value may be needed for a table over a pruned variable, and a draw may pause.
        unfinished = bind(then, t.Prim(_LEAVE_TABLE, []), hint="unfinished")
        drawn = bind(then, t.Draw(marginal, span=span, identity=numbered(next(self.numbers))), hint="drawn")
        bind(then, t.Prim(_RESUME_TABLE, [unfinished]))
        settled = ending_in(then, _call("settle", variable, drawn, span=span))
        bind(out, t.If(variable, settled, t.Block([], t.Const(None)), span=span))

    def needed(self, atom: t.Expr, span: Span | None, out: list[t.Statement]) -> t.Expr:
        if atom not in self.symbolic:
            return atom
        then: list[t.Statement] = []
        self.draw(_call("blockerOfValue", atom, span=span), then)
        test = bind(out, t.Prim(_IS_SYMBOLIC, [atom]))
        drawn = ending_in(then, _call("resolved", atom, span=span))
        return bind(out, t.If(test, drawn, t.Block([], atom), span=span), hint="value")

    def value(self, label: t.Var, expr: t.Expr, out: list[t.Statement]) -> t.Expr:
        span, is_observed = expr.span, isinstance(self.only_user.get(label), t.Weight)
        match expr:
            case t.Prim(op, [handle]) if op is DELAYED:
                return handle
            case _ if self.symbolic.isdisjoint(operands(expr)):
                return expr
            case t.Var() | t.If():
                return expr
            case t.Call() if not self.flows.callees[label].open:
                return expr
            case t.Prim(op, [dist]) if op is MAY_DELAY:
                self.draw(_call("blockerOfLaw", dist, span=span), out)
                return expr
            case t.Prim(op) if op is NEW_DELAYED:
                return expr
            case t.Prim(op) if op.rule is Rule.OPERATOR:
                return self.arithmetic(expr, out)
            case t.Dist() if self.may_wait(expr):
                return self.conditional(expr, out)
            case t.Score(dist, value) if self.may_wait(dist) and is_observed:
                value = self.needed(value, span, out)
                return t.Prim(_OBSERVE, [self.law(dist, span, out), value], span=span)
            case t.Draw(dist) if self.may_wait(dist):
                law = self.law(dist, span, out)
                expr.dist = bind(out, _call("predictiveOf", law, span=span), hint="predictive")
                drawn = bind(out, expr, label.name, hint="drawn")
                bind(out, t.Prim(_LEARN, [law, drawn], span=span))
                return drawn
        return rebuild(expr, lambda atom: self.needed(atom, span, out))

    def may_wait(self, dist: t.Expr) -> bool:
        return (_parameter(dist) if isinstance(dist, t.Dist) else dist) in self.symbolic

    def conditional(self, dist: t.Dist, out: list[t.Statement]) -> t.Expr:
        at = _CONJUGATE[dist.family.name]
        others = [self.needed(arg, dist.span, out) for i, arg in enumerate(dist.args) if i != at]
        return t.Prim(_CONDITIONAL, [t.Const(dist.family.name), dist.args[at], *others], span=dist.span)

    def law(self, dist: t.Expr, span: Span | None, out: list[t.Statement]) -> t.Expr:
        """A distribution whose parameter is now either conjugate or drawn."""
        if isinstance(dist, t.Dist):
            dist = bind(out, self.conditional(dist, out), hint="dist")
        self.draw(_call("blockerOfLaw", dist, span=span), out)
        return dist

    def arithmetic(self, prim: t.Prim, out: list[t.Statement]) -> t.Expr:
        span = prim.span
        args = [t.Const(prim.op.name), *prim.args]
        if len(prim.args) == 1:
            args = [t.Const("*"), t.Const(-1), *prim.args]
        elif self.symbolic.issuperset(prim.args):
            self.draw(_call("blockerOfPair", *args, span=span), out)
        term = bind(out, _call("affine", *args, span=span), hint="term")
        otherwise: list[t.Statement] = []
        plain = rebuild(prim, lambda atom: self.needed(atom, span, otherwise))
        is_affine = bind(out, t.Prim(NOT_EQUAL, [term, t.Const(None)]))
        return t.If(is_affine, t.Block([], term), ending_in(otherwise, plain), span=span)
