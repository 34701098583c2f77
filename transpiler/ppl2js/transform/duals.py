"""Let the arithmetic that can depend on the argument of a `diff` carry its derivative forward.

    let x = @perturb (tag, a, 1.) in let y = x * x in let big = y > 1. in …
    =>   let x = @perturb (tag, a, 1.) in let y = @DUAL.mul (x, x) in let big = @bare (y) > 1. in …

Whether a variable really holds a dual number shows at run time. The parts of one may be dual again, or
tracked: `differentiate` comes next, and to it `DUAL.mul` is a function that records its own derivative.
"""

from ppl2js.analysis.flow import analyse_flow
from ppl2js.analysis.sites import find_sites
from ppl2js.analysis.tracking import find_dual
from ppl2js.ir import terms as t
from ppl2js.ir.primitives import Effect, Primitive, Rule
from ppl2js.ir.walk import all_blocks, bind, operands

_BARE = Primitive("bare", rule=Rule.FLAT)
_REFUSE = Primitive("refuseDual", effect=Effect.CHECKED, rule=Rule.FLAT)
_OPERATORS = {("+", 2): "add", ("-", 2): "sub", ("-", 1): "neg", ("*", 2): "mul", ("/", 2): "div"}


def carry_duals(program: t.Program) -> None:
    if not program.has_duals:
        return
    flows = analyse_flow(program)
    sites = find_sites(program, flows)
    dual = find_dual(sites, flows)
    for function in sites.functions.values():
        for param in function.params:
            param.is_float = param.is_float and param not in dual
    for block in all_blocks(program.body):
        out: list[t.Statement] = []
        for statement in block.statements:
            if isinstance(statement, t.Let) and not dual.isdisjoint(operands(statement.value)):
                _rewrite(statement.value, dual, out)
            out.append(statement)
        block.statements = out


def _rewrite(expr: t.Expr, dual: set[t.Expr], out: list[t.Statement]) -> None:
    match expr:
        case t.Prim(op, args) if op.rule is Rule.FLAT:
            expr.args = [bind(out, t.Prim(_BARE, [a]), hint="value") if a in dual else a for a in args]
        case t.Prim(op, args) if op.rule is Rule.OPERATOR or isinstance(op.rule, str):
            name = _OPERATORS.get((op.name, len(args)), op.rule)
            expr.op = Primitive(f"DUAL.{name}", effect=op.effect)
        case t.Dist(_, given) | t.Draw(t.Dist(_, given)):
            _refuse(given, expr, dual, out)
        case t.Score(dist, value):
            _refuse([*(dist.args if isinstance(dist, t.Dist) else ()), value], expr, dual, out)


def _refuse(atoms: list[t.Expr], user: t.Expr, dual: set[t.Expr], out: list[t.Statement]) -> None:
    """A distribution might take a dual number for a value outside its support, and not fail."""
    for atom in filter(dual.__contains__, atoms):
        bind(out, t.Prim(_REFUSE, [atom], span=user.span))
