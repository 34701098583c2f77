"""Name every intermediate value, so that each expression is labelled by a variable of its own.

    weight (log (f x))   =>   let a = f x in let b = log a in let c = weight b in c

Nested blocks are flattened. A distribution that is drawn from or scored on the spot stays there.
"""

from ppl2js.ir import terms as t
from ppl2js.ir.walk import bind, rebuild


def to_anf(program: t.Program) -> None:
    program.body = _block(program.body)


def _block(block: t.Block) -> t.Block:
    statements: list[t.Statement] = []
    return t.Block(statements, _atom(block, statements))


def _atom(expr: t.Expr, out: list[t.Statement]) -> t.Expr:
    value = _value(expr, out)
    return value if isinstance(value, t.Atom) else bind(out, value)


def _value(expr: t.Expr, out: list[t.Statement]) -> t.Expr:
    """An expression whose operands are atoms. What computes them is appended to `out`."""
    if isinstance(expr, t.Atom):
        return expr
    if isinstance(expr, t.Block):
        for statement in expr.statements:
            if isinstance(statement, t.Let):
                statement.value = _value(statement.value, out)
            else:
                for _, function in statement.functions:
                    function.body = _block(function.body)
            out.append(statement)
        return _value(expr.result, out)
    if isinstance(expr, t.Lambda):
        expr.body = _block(expr.body)
        return expr
    if isinstance(expr, t.If):
        return t.If(_atom(expr.test, out), _block(expr.then), _block(expr.otherwise), span=expr.span)
    return rebuild(expr, lambda operand: _atom(operand, out))
