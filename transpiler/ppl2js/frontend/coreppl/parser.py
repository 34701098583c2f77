"""Run the LALR tables over the tokens and build the tree. Nesting costs no Python stack."""

from __future__ import annotations

import re
from collections import deque
from functools import cache
from typing import Any, TypeVar

from ppl2js.base.errors import CompileError, did_you_mean
from ppl2js.base.source import Source, Span
from ppl2js.frontend.coreppl import syntax as s
from ppl2js.frontend.coreppl.constants import ConstantReader
from ppl2js.frontend.coreppl.lexer import KEYWORDS, RESERVED, Lexer, Token
from ppl2js.frontend.coreppl.skipping import REASONS, Skipped, skip
from ppl2js.frontend.coreppl.tables import END, tables

T = TypeVar("T")

_USE = re.compile(r"use\s+[A-Z]\w*\s+in\b")
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


def parse_file(region: Span, skipped: list[Skipped] | None = None) -> s.File:
    """Given a list, it notes there the constructs that it would otherwise refuse."""
    file: s.File = _parse(region, "file", ConstantReader(region.source, _parse_expression), skipped)
    return file


def parse_type(text: str) -> s.Annotation:
    annotation: s.Annotation = _parse(Span(Source("", text), 0, len(text)), "type", None)
    return annotation


def _parse_expression(region: Span) -> s.Expr:
    expression: s.Expr = _parse(region, "file", None).main.result
    return expression


@cache
def _reductions() -> list[tuple[str, int, Any]]:
    builder = Builder()
    return [(symbol, size, name and getattr(builder, name)) for symbol, size, name in tables().rules]


def _parse(
    region: Span, symbol: str, constants: ConstantReader | None, skipped: list[Skipped] | None = None
) -> Any:
    actions, reductions = tables().actions, _reductions()
    first, accepting = tables().starts[symbol]
    lexer = Lexer(region)
    states = [first]
    values: list[Any] = []
    previous = None
    while True:
        token = lexer.next()
        kind = token.kind
        if kind == "NAME" and token.value in REASONS and _opens_construct(token, previous):
            if skipped is None:
                raise CompileError(REASONS[token.value], token.span)
            skipped.append(skip(token, lexer))
            continue
        if (kind == "[" or kind == "{") and constants and "DATA" in actions[states[-1]]:
            data = constants.at(token.span.start, len(lexer.open_brackets) - 1)
            if data:
                lexer.open_brackets.pop()
                lexer.offset = data.span.end
                token = Token(kind := "DATA", data, data.span)
        while True:
            action = actions[states[-1]].get(kind)
            if action is None:
                if kind == END and states[-1] == accepting:
                    return values[-1]
                raise _unexpected(token, previous, states, values)
            if action >= 0:
                break
            symbol, size, build = reductions[~action]
            if build:
                cut = len(values) - size
                values[cut:] = [build(*values[cut:])]
            del states[len(states) - size :]
            states.append(actions[states[-1]][symbol])
        if kind in (")", "]", "}"):
            lexer.open_brackets.pop()
        states.append(action)
        values.append(token)
        previous = token


def _opens_construct(token: Token, previous: Token | None) -> bool:
    """These words may label a field, but in any other place they open a construct that is refused."""
    is_quoted = token.span.end - token.span.start > len(token.value)
    follows = previous and previous.kind in ("{", ",", ".")
    return not is_quoted and not (follows and not _USE.match(token.span.source.text, token.span.start))


def _accepts(states: list[int], kind: str) -> bool:
    actions, rules, starts = tables()
    stack = states.copy()
    while (action := actions[stack[-1]].get(kind)) is not None and action < 0:
        symbol, size, _ = rules[~action]
        del stack[len(stack) - size :]
        stack.append(actions[stack[-1]][symbol])
    return action is not None or (kind == END and stack[-1] == starts["file"][1])


def _unexpected(token: Token, previous: Token | None, states: list[int], values: list[Any]) -> CompileError:
    at, text = token.span, token.span.source.text
    found = f"`{text[at.start : min(at.end, at.start + 30)].splitlines()[0]}`" if token.kind != END else ""
    if token.kind == END:
        found, at = "the end of the file", previous.span if previous else at
    wanted = [
        f"`{kind}`"
        for kind in ("in", "then", "else", "with", "case", "end", "=", ":", ",", ")", "]", "}")
        if _accepts(states, kind)
    ]
    if not wanted and _accepts(states, END):
        hint = _syntax_hint(token, wanted, states, values)
        if token.kind == "in" or token.kind == ";":
            hint = "top-level declarations take no `in`; the program's expression follows `mexpr`"
        return CompileError(f"unexpected {found}", at, hint)
    if not wanted or (_accepts(states, "lam") and token.kind != END):
        kinds = {"never": "an expression", "!": "a pattern", "all": "a type", "NAME": "a name"}
        kinds |= {"CONSTRUCTOR": "a capitalised name", "STRING": "a file name in quotes"}
        kinds |= {".": "`.`", "let": "`let`", "[": "`[`"}
        wanted = [next((name for kind, name in kinds.items() if _accepts(states, kind)), "something else")]
    choices = " or ".join(filter(None, [", ".join(wanted[:-1]), wanted[-1]]))
    hint = _syntax_hint(token, wanted, states, values)
    return CompileError(f"expected {choices}, but found {found}", at, hint)


def _syntax_hint(token: Token, wanted: list[str], states: list[int], values: list[Any]) -> str | None:
    if token.kind in KEYWORDS and wanted == ["a name"]:
        return f'`{token.kind}` is a keyword; as a name, write `#var"{token.kind}"`'
    if token.kind == "CONSTRUCTOR" and wanted == ["a name"]:
        return "variables and labels start with a lower-case letter"
    if token.kind == "." and token.span.source.text[token.span.end : token.span.end + 1].isdigit():
        return "a Float needs a digit before its point"
    if token.kind in ("lam", "if", "match", "switch") and _accepts(states, "never"):
        return f"as an argument, `{token.kind}` needs parentheses around it"
    if token.kind == "NAME" and "`=`" in wanted:
        return "a function is written `let f = lam x. ...`"
    for opening in reversed(values):
        if isinstance(opening, Token) and f"`{_CLOSERS.get(opening.kind)}`" in wanted:
            return f"the `{opening.kind}` on line {opening.span.position[0]} is still open"
    for word in values[-1].args if values and isinstance(values[-1], s.Apply) else []:
        if isinstance(word, s.Name) and len(word.name) > 2:
            hint = did_you_mean(word.name, [kind.strip("`") for kind in wanted])
            if hint:
                return f"`{word.name}` on line {word.span.position[0]} is no keyword: {hint}"
    if wanted == ["`else`"]:
        return "`else` is mandatory; write `else ()` to do nothing"
    return None


def _cover(first: Token | s.Node, last: Token | s.Node) -> Span:
    return Span(first.span.source, first.span.start, last.span.end)


def _binder(name: Token) -> s.Binder:
    if name.value in RESERVED:
        raise CompileError(f"`{name.value}` is a keyword, and cannot name a variable", name.span)
    return s.Binder(name.span, name.value)


def _labelled(fields: list[tuple[Token, T]]) -> dict[str, T]:
    result: dict[str, T] = {}
    for label, value in fields:
        name = label.value.removeprefix("#") if label.value[1:] in RESERVED else label.value
        if name in result:
            raise CompileError(f"the field `{name}` appears twice", label.span)
        result[name] = value
    return result


def _numbered(parts: tuple[Any, ...]) -> dict[str, Any]:
    """The fields of `( )`, `( x , )` or `( x , xs )`."""
    items = [parts[1], *(parts[3] if len(parts) == 5 else [])] if len(parts) > 2 else []
    return {str(index): item for index, item in enumerate(items)}


def _prepend(statement: s.Statement, rest: s.Expr) -> s.Block:
    block = rest if isinstance(rest, s.Block) else s.Block(rest.span, deque(), rest)
    block.statements.appendleft(statement)
    block.span = _cover(statement, block)
    return block


def _patterns(brackets: s.Literal | s.SequencePattern) -> list[s.Pattern]:
    if isinstance(brackets, s.SequencePattern):
        return brackets.prefix
    return [s.Literal(brackets.span, s.Char(character)) for character in str(brackets.value)]


class Builder:
    """One method for each name in the grammar. It receives the alternative's symbols in order."""

    def nothing(self) -> list[Any]:
        return []

    def absent(self) -> None:
        return None

    def first(self, item: T) -> list[T]:
        return [item]

    def second(self, _: Token, item: T) -> T:
        return item

    def next(self, items: list[T], *rest: T) -> list[T]:
        items.append(rest[-1])
        return items

    def group(self, opening: Token, inner: s.Node, closing: Token) -> s.Node:
        inner.span = _cover(opening, closing)
        return inner

    def field(self, label: Token, _: Token, value: T) -> tuple[Token, T]:
        return label, value

    # Files and declarations

    def file(self, includes: list[tuple[str, Span]], *parts: Any) -> s.File:
        declarations = parts[0] if parts and isinstance(parts[0], list) else []
        if not parts or parts[-1] is declarations:
            return s.File(includes, declarations, None)
        # What concerns the model as a whole is reported at `mexpr`.
        opening = parts[-2] if len(parts) > 1 else parts[-1]
        return s.File(includes, declarations, s.Block(opening.span, deque(), parts[-1]))

    def include(self, includes: list[tuple[str, Span]], _: Token, path: Token) -> list[tuple[str, Span]]:
        return self.next(includes, (path.value, path.span))

    def binding(self, let: Token, name: Token, type: s.Annotation | None, _: Token, value: s.Expr) -> s.Let:
        return s.Let(_cover(let, value), _binder(name), type, value)

    def recursive(self, keyword: Token, bindings: list[s.Let], end: Token) -> s.Recursive:
        return s.Recursive(_cover(keyword, end), bindings)

    def type_declaration(self, _: Token, name: Token, parameters: list[Token], *alias: Any) -> s.Statement:
        names = [parameter.value for parameter in parameters]
        return s.TypeDeclaration(name.span, name.value, names, alias[1] if alias else None)

    def con_declaration(self, _: Token, name: Token, _colon: Token, type: s.Annotation) -> s.Statement:
        return s.ConDeclaration(name.span, name.value, type)

    def utest(self, keyword: Token, left: s.Expr, _: Token, right: s.Expr, *options: Any) -> s.Utest:
        return s.Utest(_cover(keyword, right), left, right, options[0], options[1])

    # Expressions

    def local(self, statement: s.Statement, _: Token, rest: s.Expr) -> s.Block:
        return _prepend(statement, rest)

    sequence = local

    def local_recursive(self, keyword: Token, bindings: list[s.Let], end: Token, rest: s.Expr) -> s.Block:
        return _prepend(self.recursive(keyword, bindings, end), rest)

    def local_match(self, *parts: Any) -> s.Block:
        keyword, subject, _, pattern, _, rest = parts
        return _prepend(s.Destructure(_cover(keyword, pattern), subject, pattern), rest)

    def match(self, *parts: Any) -> s.Match:
        keyword, subject, _, pattern, _, then, _, otherwise = parts
        return s.Match(_cover(keyword, otherwise), subject, [(pattern, then)], otherwise)

    def switch(self, keyword: Token, subject: s.Expr, cases: list[Any], end: Token) -> s.Match:
        return s.Match(_cover(keyword, end), subject, cases, None)

    def case(self, _: Token, pattern: s.Pattern, _then: Token, body: s.Expr) -> tuple[s.Pattern, s.Expr]:
        return pattern, body

    def conditional(self, *parts: Any) -> s.If:
        keyword, test, _, then, _, otherwise = parts
        return s.If(_cover(keyword, otherwise), test, then, otherwise)

    def function(self, keyword: Token, *parts: Any) -> s.Function:
        param = _binder(parts[0]) if len(parts) == 4 else s.Binder(keyword.span, "_")
        return s.Function(_cover(keyword, parts[-1]), param, parts[-3], parts[-1])

    def apply(self, function: s.Expr, args: list[s.Expr]) -> s.Apply:
        span = _cover(function, args[-1])
        if isinstance(function, s.Apply):
            return s.Apply(span, function.function, function.args + args)
        return s.Apply(span, function, args)

    def literal(self, token: Token) -> s.Literal:
        return s.Literal(token.span, token.kind == "true" if token.kind in KEYWORDS else token.value)

    def data(self, token: Token) -> Any:
        return token.value

    def name(self, token: Token) -> s.Name:
        return s.Name(token.span, token.value)

    def never(self, token: Token) -> s.Name:
        return s.Name(token.span, "never")

    def constructor(self, token: Token) -> s.Name:
        return s.Name(token.span, token.value, capital=True)

    def project(self, target: s.Expr, point: Token, label: Token) -> s.Project:
        if label.kind == "INT" and target.span.end < point.span.start and point.span.end == label.span.start:
            written = label.span.source.text[label.span.start : label.span.end]
            raise CompileError("a Float needs a digit before its point", point.span, f"write `0.{written}`")
        return s.Project(_cover(target, label), target, str(label.value))

    def project_twice(self, target: s.Expr, _: Token, labels: Token) -> s.Project:
        outer, _point, inner = labels.span.source.text[labels.span.start : labels.span.end].partition(".")
        if not (outer.isdigit() and inner.isdigit()):
            raise CompileError("expected a label after `.`", labels.span)
        span = _cover(target, labels)
        return s.Project(span, s.Project(span, target, outer), inner)

    def tuple_literal(self, *parts: Any) -> s.Record:
        return s.Record(_cover(parts[0], parts[-1]), None, _numbered(parts))

    def items(self, *parts: Any) -> s.Items:
        return s.Items(_cover(parts[0], parts[-1]), parts[1] if len(parts) == 3 else [])

    def record(self, opening: Token, fields: list[Any], closing: Token) -> s.Record:
        return s.Record(_cover(opening, closing), None, _labelled(fields))

    def update(self, opening: Token, base: s.Expr, _: Token, fields: list[Any], closing: Token) -> s.Record:
        return s.Record(_cover(opening, closing), base, _labelled(fields))

    # Patterns

    def either(self, left: s.Pattern, _: Token, right: s.Pattern) -> s.Pattern:
        return s.Either(_cover(left, right), left, right)

    def both(self, left: s.Pattern, _: Token, right: s.Pattern) -> s.Pattern:
        return s.Both(_cover(left, right), left, right)

    def negated(self, mark: Token, pattern: s.Pattern) -> s.Pattern:
        return s.Not(_cover(mark, pattern), pattern)

    def constructor_pattern(self, name: Token, payload: s.Pattern) -> s.Pattern:
        return s.ConstructorPattern(_cover(name, payload), name.value, payload)

    def prefix_pattern(self, prefix: Any, _: Token, rest: Token) -> s.Pattern:
        return s.SequencePattern(_cover(prefix, rest), _patterns(prefix), _binder(rest), [])

    def suffix_pattern(self, rest: Token, _: Token, suffix: Any) -> s.Pattern:
        return s.SequencePattern(_cover(rest, suffix), [], _binder(rest), _patterns(suffix))

    def edges_pattern(self, prefix: Any, _: Token, rest: Token, _again: Token, suffix: Any) -> s.Pattern:
        return s.SequencePattern(_cover(prefix, suffix), _patterns(prefix), _binder(rest), _patterns(suffix))

    def items_pattern(self, *parts: Any) -> s.Pattern:
        return s.SequencePattern(_cover(parts[0], parts[-1]), parts[1] if len(parts) == 3 else [], None, [])

    string_pattern = literal

    def name_pattern(self, name: Token) -> s.Pattern:
        return _binder(name)

    def literal_pattern(self, token: Token) -> s.Pattern:
        if token.kind == "FLOAT":
            raise CompileError("a Float cannot be a pattern", token.span, "compare with `eqf`")
        return self.literal(token)

    def tuple_pattern(self, *parts: Any) -> s.Pattern:
        return s.RecordPattern(_cover(parts[0], parts[-1]), _numbered(parts))

    def record_pattern(self, opening: Token, fields: list[Any], closing: Token) -> s.Pattern:
        return s.RecordPattern(_cover(opening, closing), _labelled(fields))

    # Types

    def arrow_type(self, param: s.Annotation, _: Token, result: s.Annotation) -> s.Annotation:
        return s.NamedType(_cover(param, result), "->", [param, result])

    def universal_type(self, keyword: Token, name: Token, _: Token, body: s.Annotation) -> s.Annotation:
        return s.UniversalType(_cover(keyword, body), name.value, body)

    def named_type(self, name: Token, args: list[s.Annotation] | None = None) -> s.Annotation:
        return s.NamedType(_cover(name, args[-1]) if args else name.span, name.value, args or [])

    def variable_type(self, name: Token) -> s.Annotation:
        return s.VariableType(name.span, name.value)

    def sequence_type(self, opening: Token, item: s.Annotation, closing: Token) -> s.Annotation:
        return s.NamedType(_cover(opening, closing), "[]", [item])

    def tuple_type(self, *parts: Any) -> s.Annotation:
        return s.RecordType(_cover(parts[0], parts[-1]), _numbered(parts))

    def record_type(self, opening: Token, fields: list[Any], closing: Token) -> s.Annotation:
        return s.RecordType(_cover(opening, closing), _labelled(fields))
