"""Find a word for each temporary, in case it has to be written down: what it holds, or else where it goes.

let a = tree.left in let b = x * 2. in walk (a, b)   =>   a: left, b: the name of walk's second parameter
"""

import re
from collections.abc import Iterator

from ppl2js.ir import terms as t
from ppl2js.ir.walk import bindings, functions

_OPERATIONS = {
    "+": "sum",
    "-": "difference",
    "*": "product",
    "/": "quotient",
    "%": "remainder",
    "**": "power",
}
_KINDS: dict[type, str] = {
    t.Array: "items",
    t.Call: "result",
    t.Draw: "drawn",
    t.If: "chosen",
    t.Index: "item",
    t.Infer: "posterior",
    t.Json: "data",
    t.Record: "record",
    t.Score: "score",
}


def describe(program: t.Program) -> None:
    known = functions(program.body)
    values = dict(bindings(program.body))
    goes_to: dict[t.Expr, str] = {}
    for var, value in values.items():
        for operand, word in _destinations(var, value, known):
            if word and isinstance(operand, t.Var):
                goes_to.setdefault(operand, word)
    for var, value in values.items():
        if not (var.name or var.hint) and not isinstance(value, t.Lambda):
            var.hint = _content(value) or goes_to.get(var) or _kind(value)


def _content(value: t.Expr) -> str | None:
    match value:
        case t.Get(_, label) if label.isidentifier():
            return label
        case t.Draw(t.Dist(family)):
            return f"drawn{family.name}"
    return None


def _destinations(var: t.Var, value: t.Expr, known: dict[t.Var, t.Lambda]) -> Iterator[tuple[t.Expr, str]]:
    match value:
        case t.Call(t.Var() as callee, args) if callee in known:
            yield from zip(args, (param.name for param in known[callee].params), strict=False)
        case t.Record(_, fields):
            yield from ((field, label) for label, field in fields if label.isidentifier())
        case t.If(test, then, otherwise):
            yield from ((test, "test"), (then.result, var.name), (otherwise.result, var.name))
        case t.Score(_, observed):
            yield observed, "observed"
        case t.Weight(amount):
            yield amount, "logWeight"
        case t.Infer(_, options):
            yield options, "options"


def _kind(value: t.Expr) -> str:
    match value:
        case t.Prim(op) if op.name[0].isalpha():
            stem = re.sub(r"^(Math\.|Array\.|DUAL\.|seq(?=[A-Z].))|Of$", "", op.name) or "items"
            return stem[0].lower() + stem[1:]
        case t.Prim(op):
            return _OPERATIONS.get(op.name, "number" if op.numeric else "holds")
        case t.Call(t.Var(name)) | t.Invoke(_, t.Const(str(name))) if name.isidentifier():
            return f"{name}Result"
        case t.Dist(family):
            return family.name[0].lower() + family.name[1:]
    return _KINDS.get(type(value), "value")
