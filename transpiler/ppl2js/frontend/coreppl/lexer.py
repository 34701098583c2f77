"""Split CorePPL text into the terminals of `grammar.lark`."""

import re
from typing import Any, NamedTuple

from ppl2js.base.errors import CompileError
from ppl2js.base.limits import MAX_NESTING
from ppl2js.base.source import Source, Span
from ppl2js.frontend.coreppl.syntax import Char
from ppl2js.frontend.coreppl.tables import END

MAX_INT = 2**53

KEYWORDS = frozenset(
    {"all", "case", "con", "else", "end", "false", "if", "in", "include", "lam", "let", "match", "mexpr"}
    | {"never", "recursive", "switch", "then", "true", "type", "using", "utest", "with"}
)
RESERVED = frozenset({"assume", "observe", "weight", "resample", "infer"})
"""Keywords that the grammar treats as names, since they may label a field."""

BLANK = r"(?:\s+|--[^\n]*)*+"
FLOAT = r"-?[0-9]+(?:\.[0-9]*(?:[eE][+-]?[0-9]+)?|[eE][+-]?[0-9]+)"
STRING = r'"(?:[^"\\]+|\\.)*+"'
CHAR = r"'(?:[^'\\\n]|\\.)'"

_TOKEN = re.compile(
    rf"""{BLANK}(?:(?P<NAME>[a-z_][A-Za-z0-9_]*)|(?P<mark>->|\+\+|[.,;:=!&|])|(?P<open>[(\[{{])
    |(?P<close>[)\]}}])|(?P<FLOAT>{FLOAT})|(?P<INT>-?[0-9]+)|(?P<CONSTRUCTOR>[A-Z][A-Za-z0-9_]*)
    |(?P<STRING>{STRING})|(?P<CHAR>{CHAR})|(?P<quoted>\#(?:var|con|type|label){STRING})
    |(?P<comment>/-)|(?P<end>\Z)|(?P<other>.))""",
    re.VERBOSE | re.DOTALL,
)
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r", "\\": "\\", '"': '"', "'": "'", " ": " "}
_OPERATORS = {"+": "add", "-": "sub", "*": "mul", "/": "div", "<": "lt", ">": "gt"}


class Token(NamedTuple):
    kind: str
    value: Any
    span: Span


def quoted_name(name: str) -> str:
    """The variable that `#var"name"` stands for, which is never a keyword."""
    return f"#{name}" if name in RESERVED else name


def unescape(span: Span) -> str:
    """The text between the quotes at the ends of `span`."""

    def replace(match: re.Match[str]) -> str:
        if match[1] not in _ESCAPES:
            at = Span(span.source, span.start + 1 + match.start(), span.start + 1 + match.end())
            raise CompileError("unknown escape", at, "the escapes are \\n, \\t, \\r, \\\\, \\\" and \\'")
        return _ESCAPES[match[1]]

    return re.sub(r"(?s)\\(.)", replace, span.source.text[span.start + 1 : span.end - 1])


class Lexer:
    def __init__(self, region: Span) -> None:
        self.source: Source = region.source
        self.offset = region.start
        self.end = region.end
        self.open_brackets: list[Span] = []

    def next(self) -> Token:
        while True:
            match = _TOKEN.match(self.source.text, self.offset, self.end)
            assert match
            kind = match.lastgroup
            assert kind
            text = match[kind]
            self.offset = match.end()
            span = Span(self.source, match.start(kind), self.offset)
            if kind == "NAME":
                return Token(text if text in KEYWORDS else kind, text, span)
            if kind == "mark" or kind == "close":
                return Token(text, text, span)
            if kind == "open":
                self.open_brackets.append(span)
                if len(self.open_brackets) > MAX_NESTING:
                    raise CompileError(f"brackets are nested more than {MAX_NESTING:,} deep", span)
                return Token(text, text, span)
            if kind != "comment":
                return self._rarer(kind, text, span)
            self.skip_comment(span)

    def _rarer(self, kind: str, text: str, span: Span) -> Token:
        match kind:
            case "CONSTRUCTOR":
                return Token(kind, text, span)
            case "FLOAT":
                return Token(kind, float(text), span)
            case "INT":
                digits = text.lstrip("-0") or "0"
                if len(digits) > len(str(MAX_INT)) or int(digits) > MAX_INT:
                    raise CompileError("this Int is too large", span, "an Int is exact up to 2^53")
                return Token(kind, -int(digits) if text[0] == "-" else int(digits), span)
            case "STRING":
                return Token(kind, unescape(span), span)
            case "CHAR":
                return Token(kind, Char(unescape(span)), span)
            case "quoted":
                name = unescape(span._replace(start=span.start + text.index('"')))
                if text.startswith(("#con", "#type")):
                    return Token("CONSTRUCTOR", name, span)
                return Token("NAME", quoted_name(name) if text.startswith("#var") else name, span)
            case "end":
                return Token(END, "", span)
        raise self._stray(text, span)

    def skip_comment(self, opening: Span) -> None:
        depth = 1
        for mark in re.compile("/-|-/").finditer(self.source.text, self.offset, self.end):
            depth += 1 if mark[0] == "/-" else -1
            if not depth:
                self.offset = mark.end()
                return
        raise CompileError("this comment is never closed", opening, "end it with `-/`")

    def _stray(self, character: str, span: Span) -> CompileError:
        if character == '"':
            return CompileError("this string is never closed", span)
        hint = None
        if character == "'":
            hint = "a Char is one character between single quotes; a String takes double quotes"
        elif character == "#" or self.source.text.startswith(("//", "/*"), span.start):
            if self.source.text.startswith("#frozen", span.start):
                return CompileError("`#frozen` (first-class polymorphism) is not supported", span)
            hint = "a comment starts with `--`"
        elif character in _OPERATORS:
            name = _OPERATORS[character]
            hint = f"CorePPL has no infix operators: write `{name}f a b`, or `{name}i a b` for Int"
        shown = f"`{character}`" if character.isprintable() else f"U+{ord(character):04X}"
        return CompileError(f"unexpected character {shown}", span, hint)
