"""Compute what depends on a pruned variable for each of its states, and sum over them where it is observed.

    let row = f (@entryOf (x)) in weight (score (Categorical (row), k))
    =>   let rec fill = lam (). let full = @fillTable (f (@entryOf (x))) in if full then full else fill () in
         @beginTable (); let rows = fill () in weight (@observeRows (rows, k, 1))

Only code without effects may run more than once, so each largest such expression gets a table. Which variable
that is over, if any, shows at run time. A table stays in the variable that names it, and every use reads one
entry. Anywhere but in the filling of another table, that is an error.

So a table cannot cross a call that has effects, and 0-CFA gives a helper those of all its callbacks. Where
one would have to, the program's calls are first written out.

A delayed value counts as plain here. It is drawn at most once, however often the code that needs it runs.
"""

from collections import defaultdict

from ppl2js.analysis.flow import Flows, analyse_flow
from ppl2js.analysis.sites import Function, Sites, find_sites
from ppl2js.base.graphs import reachable
from ppl2js.base.source import Span
from ppl2js.ir import terms as t
from ppl2js.ir.latents import ACTIONS, CANCELLABLE, ENTRY
from ppl2js.ir.primitives import NEGATE, TURN, Conduct, Flow, contained
from ppl2js.ir.walk import bind, bindings, blocks, ending_in, only_users, operands, rebuild
from ppl2js.transform.extract import extract
from ppl2js.transform.inlining import Inlines, inline

_BEGIN = contained("beginTable")
_FILL = contained("fillTable", Flow.COLLECTION, items=(0,))
_WEIGH, _OBSERVE, _OBSERVE_ROWS = map(contained, ("weighPruned", "observePruned", "observeRows"))

_Place = t.Var | Function
"""A labelled expression, or the body of a function."""


def tabulate(program: t.Program) -> None:
    if not any(_is_entry(value) for _, value in bindings(program.body)):
        return
    acting, dependent, crosses = _analyse(program)
    if crosses:
        inline(program, Inlines.EVERYTHING)
        extract(program)
        acting, dependent, _ = _analyse(program)
    _Rewriter(acting, dependent, only_users(program.body)).block(program.body, None, may_act=True)


def _analyse(program: t.Program) -> tuple[set[_Place], set[_Place], bool]:
    """The places with effects, the dependent ones, and whether a table would cross a call with effects."""
    flows = analyse_flow(program)
    sites = find_sites(program, flows)
    runs_in = _runs_in(sites, flows)
    acting = reachable((site.label for site in sites.all if _acts(site.label, site.expr, flows)), runs_in)
    dependent = _find_dependent(sites, runs_in, acting)
    crossing: list[object] = []
    for label, expr, _, _ in sites.all:
        if label in acting and isinstance(expr, t.Call):
            crossing += expr.args
            crossing += (function.body.result for function in flows.callees[label].functions)
    return acting, dependent, not dependent.isdisjoint(crossing)


def _is_entry(expr: t.Expr) -> bool:
    return isinstance(expr, t.Prim) and expr.op is ENTRY


def _acts(label: t.Var, expr: t.Expr, flows: Flows) -> bool:
    """Whether it matters how often it runs. It does not for a failure, or for reading a reference."""
    if isinstance(expr, t.Prim):
        op = expr.op
        return op in ACTIONS or op.flow is Flow.STORE or op.conduct is not Conduct.PURE
    if isinstance(expr, t.Call):
        return flows.callees[label].open
    return isinstance(expr, t.Draw | t.Weight | t.Resample | t.Infer | t.Invoke)


def _runs_in(sites: Sites, flows: Flows) -> dict[_Place, list[_Place]]:
    edges: dict[_Place, list[_Place]] = defaultdict(list)
    for site in sites.all:
        edges[site.label].append(site.parent)
        for function in flows.callees[site.label].functions if site.label in flows.callees else ():
            edges[function].append(site.label)
    return edges


def _find_dependent(sites: Sites, runs_in: dict[_Place, list[_Place]], acting: set[_Place]) -> set[_Place]:
    """The places without effects that may read a pruned variable or a table."""
    edges = defaultdict(list, {place: list(outer) for place, outer in runs_in.items()})
    for label, expr, _, _ in sites.all:
        for atom in (*operands(expr), *(branch.result for branch in blocks(expr))):
            if isinstance(atom, t.Var):
                edges[atom].append(label)
    for function in sites.functions.values():
        if isinstance(function.body.result, t.Var):
            edges[function.body.result].append(function)
    quiet = {place: [each for each in later if each not in acting] for place, later in edges.items()}
    return reachable((site.label for site in sites.all if _is_entry(site.expr)), quiet)


def _must_stay(expr: t.Expr) -> bool:
    """A library loop's builder and turn belong in the loop's own function."""
    inside = (value for branch in blocks(expr) for _, value in bindings(branch, into_functions=False))
    return any(isinstance(e, t.Prim) and (e.op.resumable or e.op is TURN) for e in (expr, *inside))


class _Rewriter:
    def __init__(self, acting: set[_Place], dependent: set[_Place], only_user: dict[t.Expr, t.Expr]) -> None:
        self.acting = acting
        self.dependent = dependent
        self.only_user = only_user
        self.tables: dict[t.Expr, t.Expr] = {}
        """For a variable of the program, the table or the pruned variable that has taken its place."""

    def block(self, block: t.Block, span: Span | None, *, may_act: bool) -> None:
        out: list[t.Statement] = []
        observed: dict[t.Expr, t.Expr] = {}
        for statement in block.statements:
            if isinstance(statement, t.LetRec):
                for _, function in statement.functions:
                    self.reading(function, out, may_act=may_act)
                out.append(statement)
                continue
            var, expr = statement.var, statement.value
            if isinstance(expr, t.Weight) and expr.amount in observed:
                expr.amount = self.observation(expr.amount, observed, out)
            elif isinstance(expr, t.Weight) and expr.amount in self.tables:
                expr.amount = bind(out, t.Prim(_WEIGH, [self.tables[expr.amount]], span=expr.span))
            elif not may_act or var not in self.dependent or _must_stay(expr):
                statement.value = self.reading(expr, out, may_act=may_act)
            elif self.is_observed(var, expr, observed):
                observed[var] = expr
                continue
            else:
                self.tables[var] = self.table(var, expr, out)
                continue
            out.append(statement)
        block.result = self.entry(block.result, block.result.span or span, out)
        block.statements = out

    def entry(self, atom: t.Expr, span: Span | None, out: list[t.Statement]) -> t.Expr:
        if not (isinstance(atom, t.Var) and atom in self.tables):
            return atom
        return bind(out, t.Prim(ENTRY, [self.tables[atom]], span=span), hint=atom.name or "entry")

    def reading(self, expr: t.Expr, out: list[t.Statement], *, may_act: bool) -> t.Expr:
        """The expression, run once, with entries in place of tables."""
        for inner in blocks(expr):
            self.block(
                inner, expr.span, may_act=expr in self.acting if isinstance(expr, t.Lambda) else may_act
            )
        span = expr.span
        return rebuild(expr, lambda atom: self.entry(atom, span or atom.span, out))

    def table(self, var: t.Var, expr: t.Expr, out: list[t.Statement]) -> t.Expr:
        if expr in self.tables:
            return self.tables[expr]
        if _is_entry(expr) and operands(expr)[0] not in self.tables:
            return operands(expr)[0]
        span = expr.span
        fill = t.Var(hint="fill")
        body: list[t.Statement] = []
        value = bind(body, self.reading(expr, body, may_act=False), hint=var.name)
        full = bind(body, t.Prim(_FILL, [value], span=span), hint="full")
        again = t.If(full, t.Block([], full), ending_in([], t.Call(fill, [], span=span)))
        out.append(t.LetRec([(fill, t.Lambda([], ending_in(body, again)))]))
        bind(out, t.Prim(_BEGIN, [], span=span))
        return bind(out, t.Call(fill, [], span=span), hint=f"{var.name}Table" if var.name else "table")

    def is_observed(self, var: t.Var, expr: t.Expr, observed: dict[t.Expr, t.Expr]) -> bool:
        """Whether it is a step from a score to the weight of an `observe` or a `cancel`."""
        if isinstance(expr, t.Score):
            user = self.only_user.get(var)
            return isinstance(user, t.Weight) or (isinstance(user, t.Prim) and user.op is CANCELLABLE)
        return isinstance(expr, t.Prim) and expr.op in (CANCELLABLE, NEGATE) and expr.args[0] in observed

    def observation(self, amount: t.Expr, observed: dict[t.Expr, t.Expr], out: list[t.Statement]) -> t.Var:
        score, sign = observed[amount], 1
        while isinstance(score, t.Prim):
            score, sign = observed[score.args[0]], -1
        assert isinstance(score, t.Score)
        op, dist = _OBSERVE, score.dist
        if isinstance(dist, t.Dist) and dist.family.name == "SeqCategorical":
            op, dist = _OBSERVE_ROWS, dist.args[0]
        elif isinstance(dist, t.Dist):
            dist = self.table(t.Var("dist"), dist, out)
        args = [self.tables.get(atom, atom) for atom in (dist, score.value)]
        return bind(out, t.Prim(op, [*args, t.Const(sign)], span=score.span))
