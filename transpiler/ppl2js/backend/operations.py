"""The JavaScript for each operation of the core language, given that for its operands."""

import json
from collections.abc import Sequence
from typing import Any

from ppl2js.backend import tree as js
from ppl2js.ir import terms as t
from ppl2js.ir.primitives import Form
from ppl2js.ir.walk import operands

_OPPOSITES = {"===": "!==", "!==": "===", "==": "!=", "!=": "=="}
_LONG_JSON = 400
"""V8 reads a longer constant faster as JSON than as code."""


def outside_name(expr: t.Expr, in_cps: bool) -> tuple[str, bool] | None:
    """The dotted name outside the program that an expression uses, and whether the runtime exports it."""
    match expr:
        case t.Prim(op):
            name = (in_cps and op.resumable) or op.name
            return (name, op.form is Form.RUNTIME) if op.form in (Form.RUNTIME, Form.GLOBAL) else None
        case t.Foreign(path, is_global):
            return path, not is_global
        case t.Draw(t.Dist(family)):
            return f"draw{family.name}", True
        case t.Score(t.Dist(family)):
            return f"score{family.name}", True
        case t.Dist(family):
            return family.name, True
        case t.Infer(runner):
            return runner, True
    return None


def dotted(path: str) -> js.Expr:
    first, *labels = path.split(".")
    expr: js.Expr = js.Name(first)
    for label in labels:
        expr = js.Member(expr, js.Literal(int(label) if label.isdigit() else label))
    return expr


def constant(value: Any) -> js.Expr:
    """A `Const`'s value."""
    if value is None:
        return js.UNDEFINED
    return js.Name("null") if isinstance(value, t.Null) else js.Literal(value)


def operation(expr: t.Expr, args: list[js.Expr], in_cps: bool) -> js.Expr:
    """`args` stand for the expression's operands, in order."""
    span = expr.span
    if outside := outside_name(expr, in_cps):
        return _outside_call(expr, dotted(outside[0]), args)
    match expr:
        case t.Prim(op) if op.form is Form.ASSIGNMENT:
            return js.Binary("=", js.Member(args[0], args[1]), args[2])
        case t.Prim(op) if op.name == "!":
            return negation(args[0])
        case t.Prim(op) if len(args) == 1:
            return js.Unary(op.name, args[0])
        case t.Prim(op):
            return js.Binary(op.name, args[0], args[1], span=span)
        case t.Call(_, _, spread):
            callee = args[0]
            if isinstance(callee, js.Member) and not isinstance(expr.callee, t.Foreign):
                # A plain call has no receiver, but `o.f()` would pass one.
                callee = js.Binary("??", callee, js.UNDEFINED)
            return js.Call(callee, _spread_last(args[1:], spread), span=span)
        case t.Get(_, label):
            return js.Member(args[0], js.Literal(label), span=span)
        case t.Index():
            return js.Member(args[0], args[1], span=span)
        case t.Invoke(_, _, _, spread):
            return js.Call(js.Member(args[0], args[1], span=span), _spread_last(args[2:], spread), span=span)
        case t.Record(base, fields):
            values = args[1:] if base else args
            named = [(label, value) for (label, _), value in zip(fields, values, strict=True)]
            return js.ObjectLiteral(named, args[0] if base else None)
        case t.Array():
            return js.ArrayLiteral(args)
        case t.Json(value):
            return _json(value)
        case t.Score():
            return js.Call(js.Member(args[0], js.Literal("score"), span=span), args[1:], span=span)
    raise AssertionError(f"no earlier pass removed {expr!r:.200}")


def _outside_call(expr: t.Expr, callee: js.Expr, args: list[js.Expr]) -> js.Expr:
    match expr:
        case t.Draw(dist):
            return js.Call(callee, args, span=dist.span or expr.span)
        case t.Score(dist):
            return js.Call(callee, [args[-1], *args[:-1]], span=dist.span or expr.span)
        case t.Infer(_, _, _, strategies):
            entries = [(strategy.name, entry) for strategy, entry in zip(strategies, args[1:], strict=True)]
            return js.Call(callee, [args[0], js.ObjectLiteral(entries)], span=expr.span)
    return js.Call(callee, args, new=isinstance(expr, t.Dist), span=expr.span)


def ordered_operands(expr: t.Expr) -> Sequence[t.Expr]:
    """The operands that the JavaScript is sure to evaluate, and in their order."""
    match expr:
        case t.Prim(op, args) if op.name in ("&&", "||", "??"):
            return args[:1]
        case t.Score(t.Dist(_, args)):
            return args
    return operands(expr)


def negation(test: js.Expr) -> js.Expr:
    if isinstance(test, js.Binary) and test.operator in _OPPOSITES:
        return js.Binary(_OPPOSITES[test.operator], test.left, test.right)
    return js.Unary("!", test)


def _spread_last(args: Sequence[js.Expr], spread: bool) -> list[js.Expr]:
    return [*args[:-1], js.Spread(args[-1])] if spread else list(args)


def _json(value: Any) -> js.Expr:
    try:
        text = json.dumps(value, allow_nan=False, separators=(",", ":"))
    except ValueError:
        text = ""
    return (
        js.Call(dotted("JSON.parse"), [js.Literal(text)]) if len(text) > _LONG_JSON else _json_literal(value)
    )


def _json_literal(value: Any) -> js.Expr:
    if isinstance(value, list | tuple):
        return js.ArrayLiteral([_json_literal(item) for item in value])
    if isinstance(value, dict):
        return js.ObjectLiteral([(key, _json_literal(item)) for key, item in value.items()])
    return js.Name("null") if value is None else js.Literal(value)
