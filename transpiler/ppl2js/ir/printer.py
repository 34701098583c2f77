"""The core language as text, for `--dump`."""

import json
from collections import Counter
from collections.abc import Iterable, Mapping

from ppl2js.ir import terms as t
from ppl2js.ir.primitives import Form

_JSON_WIDTH = 60


def show(program: t.Program, notes: Mapping[t.Var, str] | None = None) -> str:
    """`notes` are printed as comments beside the bindings that they are about."""
    return "\n".join(_Printer(notes or {}).lines(program.body, "")) + "\n"


class _Printer:
    def __init__(self, notes: Mapping[t.Var, str]) -> None:
        self.notes = notes
        self.names: dict[t.Var, str] = {}
        self.taken: Counter[str] = Counter()

    def name(self, var: t.Var) -> str:
        if var not in self.names:
            self.taken[var.name] += 1
            count = self.taken[var.name]
            self.names[var] = var.name if var.name and count == 1 else f"{var.name}%{count}"
        return self.names[var]

    def lines(self, block: t.Block, indent: str) -> list[str]:
        lines = []
        for statement in block.statements:
            if isinstance(statement, t.Let):
                lines.append(self.binding("let", statement.var, statement.value, indent))
            else:
                for index, (var, function) in enumerate(statement.functions):
                    lines.append(self.binding("and" if index else "let rec", var, function, indent))
        return [*lines, indent + self.expr(block.result, indent)]

    def binding(self, keyword: str, var: t.Var, value: t.Expr, indent: str) -> str:
        head, newline, rest = f"{indent}{keyword} {self.name(var)} = {self.expr(value, indent)}".partition(
            "\n"
        )
        note = f"  -- {self.notes[var]}" if var in self.notes else ""
        return head + note + newline + rest

    def block(self, block: t.Block, indent: str) -> str:
        return "\n".join(["{", *self.lines(block, indent + "  "), indent + "}"])

    def expr(self, expr: t.Expr, indent: str) -> str:
        def sub(operand: t.Expr) -> str:
            return self.expr(operand, indent)

        def listed(operands: Iterable[t.Expr | None], spread: bool = False) -> str:
            return ", ".join(sub(operand) for operand in operands if operand) + ("..." if spread else "")

        match expr:
            case t.Var():
                return self.name(expr)
            case t.Const(value):
                return "null" if isinstance(value, t.Null) else "()" if value is None else json.dumps(value)
            case t.Foreign(path):
                return f"@{path}"
            case t.Lambda(params, body, rest, receiver):
                this = f"{sub(receiver)}." if receiver else ""
                head = f"{'cps ' if expr.cps else ''}lam {this}({listed([*params, rest], bool(rest))})"
                return f"{head} {self.block(body, indent)}"
            case t.Call(callee, args, spread):
                return f"{sub(callee)}({listed(args, spread)})"
            case t.Invoke(target, key, args, spread):
                return f"{sub(target)}[{sub(key)}]({listed(args, spread)})"
            case t.If(test, then, otherwise):
                return f"if {sub(test)} {self.block(then, indent)} else {self.block(otherwise, indent)}"
            case t.Block():
                return self.block(expr, indent)
            case t.Prim(op, [left, right]) if op.form is Form.OPERATOR:
                return f"({sub(left)} {op.name} {sub(right)})"
            case t.Prim(op, args):
                return f"@{op.name}({listed(args)})"
            case t.Record(base, fields):
                inside = ", ".join(f"{label} = {sub(value)}" for label, value in fields)
                return f"{{{sub(base)} with {inside}}}" if base else f"{{{inside}}}"
            case t.Array(items):
                return f"[{listed(items)}]"
            case t.Json(value):
                text = json.dumps(value)
                return f"json {text[:_JSON_WIDTH]}{'…' if len(text) > _JSON_WIDTH else ''}"
            case t.Get(target, label):
                return f"{sub(target)}.{label}"
            case t.Index(target, key):
                return f"{sub(target)}[{sub(key)}]"
            case t.Dist(family, args):
                return f"{family.name}({listed(args)})"
            case t.Draw(dist, options, _, address):
                return f"draw {listed([dist, options])}" + (f" at {sub(address)}" if address else "")
            case t.Score(dist, value):
                return f"score {listed([dist, value])}"
            case t.Weight(amount):
                return f"weight {sub(amount)}"
            case t.Resample():
                return "resample"
            case t.Infer(runner, options, model, strategies, entries):
                names = ", ".join(strategy.name for strategy in strategies)
                return f"@{runner}<{names}>({listed([options, model, *entries])})"
            case t.Continuation(param, body, interned):
                return f"{'interned ' * interned}continuation ({sub(param)}) {self.block(body, indent)}"
            case t.Leave(test, body):
                return f"if {sub(test)} leave {self.block(body, indent)}"
