"""Print a JavaScript tree, noting where in the user's source each piece came from."""

import json
import math
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from ppl2js.backend import tree as js
from ppl2js.base.source import Span

T = TypeVar("T")

_IDENTIFIER = re.compile(r"[A-Za-z_$][A-Za-z0-9_$]*")
_MAX_INDENT = 40
_LINE_WIDTH = 110

_LEVELS = ("=", "?", "??", "||", "&&", "|", "^", "&", "== != === !==", "< > <= >= in instanceof", "<< >> >>>")
_PRECEDENCE = {
    operator: level
    for level, operators in enumerate((*_LEVELS, "+ -", "* / %", "**"), start=1)
    for operator in operators.split()
}
_UNARY = _PRECEDENCE["**"] + 1
_POSTFIX = _UNARY + 1


class Printed(NamedTuple):
    text: str
    mappings: list[tuple[int, int, Span]]
    """Lines and columns of `text`, from 0 and in order."""


def print_program(program: js.Function) -> Printed:
    printer = _Printer()
    printer.statement(program)
    return Printed("".join(printer.pieces), printer.mappings)


def string_literal(text: str) -> str:
    """ASCII alone, and safe inside an HTML script element."""
    return json.dumps(text).replace("</", "<\\/").replace("<!", "<\\u0021")


def _literal(value: bool | int | float | str) -> str:
    if isinstance(value, str):
        return string_literal(value)
    if isinstance(value, float) and math.isfinite(value):
        return repr(value).removesuffix(".0")
    return json.dumps(value)


def _precedence(expr: js.Expr) -> int:
    match expr:
        case js.Binary(operator):
            return _PRECEDENCE[operator]
        case js.Conditional():
            return _PRECEDENCE["?"]
        case js.Unary() | js.Function() | js.ObjectLiteral():
            return _UNARY
        case js.Literal(value) if not isinstance(value, str):
            return _UNARY
    return _POSTFIX


class _Printer:
    def __init__(self) -> None:
        self.pieces: list[str] = []
        self.mappings: list[tuple[int, int, Span]] = []
        self.line = self.column = self.depth = 0

    def write(self, text: str, span: Span | None = None) -> None:
        if span:
            self.mappings.append((self.line, self.column, span))
        self.pieces.append(text)
        self.column += len(text)

    def newline(self) -> None:
        self.column = min(2 * self.depth, _MAX_INDENT)
        self.pieces.append("\n" + " " * self.column)
        self.line += 1

    def listed(self, items: Sequence[T], write_item: Callable[[T], None]) -> None:
        for index, item in enumerate(items):
            if index and self.column > _LINE_WIDTH:
                self.write(",")
                self.newline()
                self.write("  ")
            elif index:
                self.write(", ")
            write_item(item)

    def block(self, statements: list[js.Statement], spaced: bool = False) -> None:
        self.write("{")
        self.depth += 1
        for index, statement in enumerate(statements):
            if spaced and index and js.Function in (type(statement), type(statements[index - 1])):
                self.pieces.append("\n")
                self.line += 1
            self.newline()
            self.statement(statement)
        self.depth -= 1
        self.newline()
        self.write("}")

    def statement(self, statement: js.Statement) -> None:
        match statement:
            case js.Declare(name, None):
                self.write(f"let {name};")
            case js.Declare(name, value) if value:
                self.simple(f"const {name} = ", value)
            case js.Return(js.Name("undefined")):
                self.write("return;")
            case js.Return(value):
                self.simple("return ", value)
            case js.Evaluate(value):
                self.expr(value, _POSTFIX if _starts_with_brace(value) else 0)
                self.write(";")
            case js.If():
                self.branch(statement)
            case js.Function():
                self.function(statement)
            case js.Assign(target, value):
                self.expr(target)
                self.simple(" = ", value)
            case js.Destructure(fields, value):
                self.write("const { ")
                self.listed(fields, lambda field: self.field((field[0], js.Name(field[1]))))
                self.simple(" } = ", value)
            case js.Loop(body):
                self.write("for (;;) ")
                self.block(body)
            case js.Continue():
                self.write("continue;")

    def simple(self, opening: str, value: js.Expr) -> None:
        self.write(opening)
        self.expr(value)
        self.write(";")

    def branch(self, statement: js.If) -> None:
        self.write("if (")
        self.expr(statement.test)
        self.write(") ")
        match statement:
            case js.If(_, [js.Return() | js.Continue() as only], []):
                self.statement(only)
            case js.If(_, then, otherwise):
                self.block(then)
                if len(otherwise) == 1 and isinstance(otherwise[0], js.If):
                    self.write(" else ")
                    self.branch(otherwise[0])
                elif otherwise:
                    self.write(" else ")
                    self.block(otherwise)

    def function(self, function: js.Function) -> None:
        params = [*function.params, *([f"...{function.rest}"] if function.rest else [])]
        self.write(f"function {function.name}({', '.join(params)}) ", function.span)
        self.block(function.body, spaced=self.depth == 0)

    def field(self, field: tuple[str, js.Expr]) -> None:
        label, value = field
        if label == "__proto__":
            # Written plainly, it would set the object's prototype.
            self.write(f"[{string_literal(label)}]: ")
        elif not (isinstance(value, js.Name) and value.text == label and label not in ("this", "null")):
            self.write(f"{label if _IDENTIFIER.fullmatch(label) else string_literal(label)}: ")
        self.expr(value)

    def expr(self, expr: js.Expr, context: int = 0) -> None:
        if isinstance(expr, js.Name):
            self.write(expr.text, expr.span)
        elif context and _precedence(expr) < context:
            self.write("(")
            self.compound(expr)
            self.write(")")
        else:
            self.compound(expr)

    def compound(self, expr: js.Expr) -> None:
        # V8 blames a call on its callee's name or its parenthesis, and a property on its dot or its name.
        match expr:
            case js.Literal(value):
                self.write(_literal(value))
            case js.Call(callee, args, new):
                self.write("new " if new else "", expr.span)
                self.expr(callee, _POSTFIX)
                self.write("(", expr.span)
                self.listed(args, self.expr)
                self.write(")")
            case js.Binary(operator, left, right):
                level = _PRECEDENCE[operator]
                strict = operator in ("**", "??")
                self.expr(left, _POSTFIX if strict else level)
                self.write(f" {operator} ", expr.span)
                self.expr(right, _POSTFIX if strict else level + 1)
            case js.Member(target, js.Literal(str(label))) if _IDENTIFIER.fullmatch(label):
                self.expr(target, _POSTFIX)
                self.write(f".{label}", expr.span)
            case js.Member(target, key):
                self.expr(target, _POSTFIX)
                self.write("[", expr.span)
                self.expr(key)
                self.write("]")
            case js.Unary(operator, operand):
                self.write(f"{operator} " if operator.isalpha() else operator)
                self.expr(operand, _UNARY if operator == "!" else _POSTFIX)
            case js.Conditional(test, then, otherwise):
                self.expr(test, _PRECEDENCE["?"] + 1)
                self.write(" ? ")
                self.expr(then)
                self.write(" : ")
                self.expr(otherwise)
            case js.Spread(operand):
                self.write("...")
                self.expr(operand)
            case js.ArrayLiteral(items):
                self.write("[")
                self.listed(items, self.expr)
                self.write("]")
            case js.ObjectLiteral([], None):
                self.write("{}")
            case js.ObjectLiteral(fields, base):
                self.write("{ ")
                if base:
                    self.compound(js.Spread(base))
                    self.write(", " if fields else "")
                self.listed(fields, self.field)
                self.write(" }")
            case js.Function():
                self.function(expr)


def _starts_with_brace(expr: js.Expr) -> bool:
    """Whether an expression would be misread at the start of a statement."""
    match expr:
        case js.Binary(_, first) | js.Conditional(first):
            return _starts_with_brace(first)
    return isinstance(expr, js.ObjectLiteral | js.Function)
