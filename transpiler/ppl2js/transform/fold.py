"""Compute at compile time what an operation gives on known operands. `inlining` calls this.

    2. * 3.   =>   6.          let d = Gaussian (m, s) in draw d   =>   draw (Gaussian (m, s))

Library functions such as `Math.log` are left alone: Python's may round differently from Node's.
"""

import math
import operator
from collections.abc import Callable, Mapping

from ppl2js.ir import terms as t
from ppl2js.ir.primitives import Form

_ARITHMETIC: dict[str, Callable[[float, float], float | bool]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_OBJECTS = (t.Lambda, t.Record, t.Array, t.Dist)

Known = Mapping[t.Expr, t.Expr]
"""The expression that each variable in scope is bound to."""


def fold(expr: t.Expr, known: Known, immutable: bool) -> t.Expr:
    """An atom or a cheaper expression with the same value, or else `expr`."""
    match expr:
        case t.Prim(op, args) if op.form is Form.OPERATOR:
            value = _operate(op.name, args, known)
            return expr if value is None else t.Const(value)
        case t.Get(target, label) if immutable and isinstance(record := known.get(target), t.Record):
            return next((value for name, value in reversed(record.fields) if name == label), expr)
        case t.Draw(dist) | t.Score(dist) if fused := _fusible(dist, known):
            expr.dist = fused
        case t.Invoke(target, t.Const("score"), [observed], False) if fused := _fusible(target, known):
            return t.Score(fused, observed, span=expr.span)
    return expr


def truth(atom: t.Expr, known: Known) -> bool | None:
    """JavaScript's truthiness of an atom, if it is known."""
    if isinstance(atom, t.Const):
        value = atom.value
        return (
            bool(value) and value is not t.Null.NULL and not (isinstance(value, float) and math.isnan(value))
        )
    return True if isinstance(known.get(atom), _OBJECTS) else None


def _fusible(atom: t.Expr, known: Known) -> t.Dist | None:
    # A distribution over a vector may have prepared a table, and its vector may have changed since.
    dist = known.get(atom)
    if isinstance(dist, t.Dist) and dist.family.scalar:
        return t.Dist(dist.family, list(dist.args), span=dist.span)
    return None


def _number(atom: t.Expr) -> float | None:
    if isinstance(atom, t.Const) and isinstance(atom.value, int | float) and not isinstance(atom.value, bool):
        return float(atom.value)
    return None


def _operate(symbol: str, args: list[t.Expr], known: Known) -> float | bool | None:
    if len(args) == 1:
        if symbol == "!" and (test := truth(args[0], known)) is not None:
            return not test
        return -number if symbol == "-" and (number := _number(args[0])) is not None else None
    if symbol in ("===", "!=="):
        same = _identical(args[0], args[1], known)
        return None if same is None else same == (symbol == "===")
    left, right = _number(args[0]), _number(args[1])
    if left is None or right is None or symbol not in _ARITHMETIC or (symbol == "/" and right == 0):
        return None
    return _ARITHMETIC[symbol](left, right)


def _identical(left: t.Expr, right: t.Expr, known: Known) -> bool | None:
    if not isinstance(right, t.Const):
        return None
    if isinstance(left, t.Const):
        if (a := _number(left)) is not None and (b := _number(right)) is not None:
            return a == b
        return type(left.value) is type(right.value) and left.value == right.value
    value = known.get(left)
    is_number = isinstance(value, t.Prim) and value.op.numeric
    return False if isinstance(value, _OBJECTS) or (is_number and _number(right) is None) else None
