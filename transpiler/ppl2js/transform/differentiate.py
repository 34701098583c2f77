"""Record derivatives on a tape, for the arithmetic that can depend on a continuous draw or a parameter.

    let m = b * x in let s = score (Gaussian (m, 1.), y) in weight s
    =>   let b' = @plain (b) in let m = b' * x in let s = score (Gaussian (m, 1.), y) in
         @seed (b, @chained (@slopesGaussian.1 (y, m, 1.), x)); weight s

An expression is computed on plain numbers, and only its slopes in its tracked variables are recorded. So a
whole straight-line expression is one node, and one that ends in a weight is none. Whether a variable really
holds a tracked number shows at run time, so the same code also serves without a tape.
"""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ppl2js.analysis.flow import analyse_flow
from ppl2js.analysis.sites import Function, find_sites
from ppl2js.analysis.tracking import Tracking, find_tracked
from ppl2js.ir import terms as t
from ppl2js.ir.primitives import ADD, DIVIDE, MULTIPLY, NEGATE, Flow, Form, Primitive, Rule, contained
from ppl2js.ir.walk import all_blocks, bind, ending_in, operands, rebuild

_PLAIN = Primitive("plain", flow=Flow.SIZE)
_EDGE, _NODE, _SEED = (contained(name, Flow.SIZE) for name in ("edge", "node", "seed"))
_SCORE_OF, _DISTRIBUTION_OF = (contained(name, Flow.FOREIGN) for name in ("scoreOf", "distributionOf"))
_IS_DISTRIBUTION = Primitive("isDistribution", flow=Flow.SIZE)
_CHAINED = Primitive("chained", numeric=True)
"""A product in which 0 outweighs an infinity."""
_ONE, _MINUS_ONE = t.Const(1), t.Const(-1)
_OF_TWO = frozenset({"atan2", "hypot", "max", "min", "mod", "pow"})
_NEUTRAL: dict[Rule | str | None, float] = {"hypot": 0, "max": -math.inf, "min": math.inf}
"""The functions of any number of operands, each with the operand that changes nothing."""
_BOX_FIELDS = frozenset({"constructor", "epoch", "id", "value"})
"""A tracked number has these, and must seem to have only a number's."""
MOST_TERMS = 8
"""An expression with more variables is cut, or passing their slopes along would cost more than a node."""


class _Linear(NamedTuple):
    """A plain value, and its slope in each variable that may be tracked."""

    value: t.Expr
    slopes: dict[t.Expr, t.Expr]


@dataclass(slots=True)
class _Output:
    plains: dict[t.Expr, t.Expr] = field(default_factory=dict)
    open: dict[t.Expr, _Linear] = field(default_factory=dict)
    """The expressions that have no node, until some use needs one."""
    nodes: dict[t.Expr, t.Var] = field(default_factory=dict)
    statements: list[t.Statement] = field(default_factory=list)

    def branch(self) -> "_Output":
        return _Output(dict(self.plains), dict(self.open), dict(self.nodes))

    def bind(self, op: Primitive, *args: t.Expr, hint: str = "slope") -> t.Var:
        return bind(self.statements, t.Prim(op, list(args)), hint=hint)

    def chained(self, outer: t.Expr, inner: t.Expr) -> t.Expr:
        if outer is _ONE or inner is _ONE:
            return inner if outer is _ONE else outer
        return self.bind(MULTIPLY if outer is _MINUS_ONE or inner is _MINUS_ONE else _CHAINED, outer, inner)

    def record(self, var: t.Var, linear: _Linear) -> None:
        for operand, slope in linear.slopes.items():
            self.bind(_EDGE, operand, slope)
        self.statements.append(t.Let(var, t.Prim(_NODE, [linear.value], span=var.span)))

    def boxed(self, atom: t.Expr) -> t.Expr:
        if isinstance(atom, t.Var) and atom in self.open and atom not in self.nodes:
            self.nodes[atom] = t.Var(atom.name, span=atom.span, hint=atom.hint or "tracked")
            self.record(self.nodes[atom], self.open[atom])
        return self.nodes.get(atom, atom)


def differentiate(program: t.Program) -> None:
    if program.gradients is t.Gradients.NONE:
        return
    flows = analyse_flow(program)
    sites = find_sites(program, flows)
    tracking = find_tracked(program, sites, flows)
    owners: dict[t.Expr, Function] = {site.label: site.function for site in sites.all}
    captured = {
        var for site in sites.all for var in operands(site.expr) if owners.get(var) is not site.function
    }
    captured.update(
        block.result
        for function in sites.functions.values()
        for block in all_blocks(function.body, into_functions=False)
        if owners.get(block.result) is not function
    )
    rewriter = _Rewriter(tracking, captured)
    for function in tracking.functions:
        rewriter.block(function.body if function else program.body, _Output())
        for param in function.params if function else ():
            param.is_float = param.is_float and not tracking.is_tracked(param)


class _Rewriter:
    def __init__(self, tracking: Tracking, captured: set[t.Expr]) -> None:
        self.tracking = tracking
        self.captured = captured

    def block(self, block: t.Block, out: _Output) -> None:
        for statement in block.statements:
            if not isinstance(statement, t.Let):
                out.statements.append(statement)
                continue
            var, expr = statement.var, statement.value
            if not (_is_arithmetic(expr) and any(map(self.tracking.is_tracked, operands(expr)))):
                statement.value = self.other(expr, out)
                out.statements.append(statement)
                continue
            linear = self.arithmetic(var, expr, out)
            out.plains[var] = linear.value
            if var in self.captured or len(linear.slopes) >= MOST_TERMS:
                out.record(var, linear)
            else:
                out.open[var] = linear
        block.result = out.boxed(block.result)
        block.statements = out.statements

    def plain(self, atom: t.Expr, out: _Output) -> t.Expr:
        if not self.tracking.is_tracked(atom):
            return atom
        if atom not in out.plains:
            name = atom.name if isinstance(atom, t.Var) else ""
            out.plains[atom] = out.bind(_PLAIN, atom, hint=f"{name}Value" if name else "value")
        return out.plains[atom]

    def linear(self, atom: t.Expr, out: _Output) -> _Linear:
        if atom in out.open:
            return out.open[atom]
        return _Linear(self.plain(atom, out), {atom: _ONE} if self.tracking.is_tracked(atom) else {})

    def arithmetic(self, var: t.Var, expr: t.Expr, out: _Output) -> _Linear:
        inputs = [self.linear(atom, out) for atom in operands(expr)]
        if isinstance(expr, t.Prim) and expr.op.rule in _NEUTRAL:
            if len(inputs) == 1:
                inputs.append(_Linear(t.Const(_NEUTRAL[expr.op.rule]), {}))
                expr = replace(expr, args=expr.args * 2)
            while len(inputs) > 2:
                inputs[:2] = [self.operation(var, replace(expr, args=expr.args[:2]), inputs[:2], out)]
            expr = replace(expr, args=expr.args[:2])
        return self.operation(var, expr, inputs, out)

    def operation(self, var: t.Var, expr: t.Expr, inputs: list[_Linear], out: _Output) -> _Linear:
        values = [each.value for each in inputs]
        in_order = iter(values)
        result = bind(out.statements, rebuild(expr, lambda _: next(in_order)), hint=var.name or var.hint)
        slopes: dict[t.Expr, t.Expr] = {}
        for position, each in enumerate(inputs):
            outer = _slope(expr, position, result, values, out) if each.slopes else None
            for operand, inner in each.slopes.items() if outer else ():
                assert outer
                slope = out.chained(outer, inner)
                slopes[operand] = out.bind(ADD, slopes[operand], slope) if operand in slopes else slope
        return _Linear(result, slopes)

    def other(self, expr: t.Expr, out: _Output) -> t.Expr:
        match expr:
            case t.Weight(amount):
                linear = self.linear(amount, out)
                for operand, slope in linear.slopes.items():
                    bind(out.statements, t.Prim(_SEED, [operand, slope], span=expr.span))
                expr.amount = linear.value
            case t.If(test, then, otherwise):
                expr.test = self.plain(test, out)
                self.block(then, out.branch())
                self.block(otherwise, out.branch())
            case t.Prim(op) if op.rule is Rule.FLAT:
                return rebuild(expr, lambda atom: self.plain(atom, out))
            case t.Get(target, label) if label in _BOX_FIELDS:
                expr.target = self.plain(target, out)
            case t.Index(target, key):
                expr.target, expr.key = out.boxed(target), self.plain(key, out)
            case _:
                return self.with_boxes(expr, out)
        return expr

    def with_boxes(self, original: t.Expr, out: _Output) -> t.Expr:
        """An operation that takes tracked numbers as they are."""
        is_given_any = any(map(self.tracking.holds_tracked, operands(original)))
        expr = rebuild(original, out.boxed)
        match expr:
            case t.Dist() if is_given_any:
                return _distribution(expr)
            case t.Draw(t.Dist(family) as dist) if family.numeric or is_given_any:
                # The engine may give a tracked number, so the draw must not pass for a fused one.
                expr.dist = bind(out.statements, _distribution(dist) if is_given_any else dist, hint="prior")
            case t.Score(dist, value) if is_given_any:
                if isinstance(dist, t.Dist):
                    dist = bind(out.statements, _distribution(dist), hint="dist")
                return t.Prim(_SCORE_OF, [dist, value], span=expr.span)
            case t.Invoke(target, t.Const("score"), [value], False, native) if is_given_any:
                score = t.Prim(_SCORE_OF, [target, value], span=expr.span)
                if native:
                    return score
                test = out.bind(_IS_DISTRIBUTION, target)
                return t.If(test, ending_in([], score), ending_in([], expr), span=expr.span)
        return expr


def _is_arithmetic(expr: t.Expr) -> bool:
    match expr:
        case t.Prim(op, args):
            least = 2 if op.rule in _OF_TWO and op.rule not in _NEUTRAL else 1
            return op.rule not in (None, Rule.FLAT) and len(args) >= least
        case t.Score(t.Dist(family)):
            return family.scalar
    return False


def _distribution(dist: t.Dist) -> t.Expr:
    return t.Prim(_DISTRIBUTION_OF, [t.Foreign(dist.family.name), *dist.args], span=dist.span)


def _slope(expr: t.Expr, position: int, result: t.Var, values: list[t.Expr], out: _Output) -> t.Expr | None:
    """Of the expression in one operand. None if it ignores that one."""
    if isinstance(expr, t.Score):
        assert isinstance(expr.dist, t.Dist)
        slope = Primitive(f"slopes{expr.dist.family.name}.{(position + 1) % len(values)}", numeric=True)
        return out.bind(slope, values[-1], *values[:-1])
    assert isinstance(expr, t.Prim)
    match expr.op.name if expr.op.form is Form.OPERATOR else expr.op.rule, len(values), position:
        case ("+" | Rule.SAME, _, _) | ("-", 2, 0):
            return _ONE
        case "-", _, _:
            return _MINUS_ONE
        case "*", _, _:
            return values[1 - position]
        case "/", _, 0:
            return out.bind(DIVIDE, _ONE, values[1])
        case "/", _, _:
            return out.bind(NEGATE, out.bind(DIVIDE, result, values[1]))
    if position > 0 and expr.op.rule not in _OF_TWO:
        return None
    return out.bind(Primitive(f"SLOPES.{expr.op.rule}.{position}", numeric=True), result, *values)
