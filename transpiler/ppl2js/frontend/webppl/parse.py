"""WebPPL text to esprima's tree, in which every node has a `span`.

Large constant literals become one `Data` node, because esprima reads only some 130 kB a second.
"""

import re
from typing import Any, TypeAlias

from esprima.error_handler import Error
from esprima.nodes import Node as EsprimaNode
from esprima.parser import Parser

from ppl2js.base.errors import CompileError
from ppl2js.base.limits import MAX_NESTING
from ppl2js.base.source import Source, Span
from ppl2js.frontend.webppl.literals import LiteralReader, string

Node: TypeAlias = Any
"""A node of esprima's tree. An attribute that it lacks reads as `None`."""

# A shorter literal stays a tree, so that the passes can see its fields.
_DATA_LENGTH = 600

_BRACKETS = re.compile(r"""//.*|/\*[\s\S]*?(?:\*/|\Z)|"(?:[^"\\\n]|\\.)*+"?|'(?:[^'\\\n]|\\.)*+'?|[][(){}]""")


def parse(source: Source, *, spans: bool = True) -> list[Node]:
    """The statements of a file."""
    _check_nesting(source)
    try:
        statements: list[Node] = _Parser(source, spans).parseScript().body
    except Error as error:
        raise _syntax_error(source, error) from None
    return statements


def make_node(kind: str, **fields: Any) -> Node:
    """A node that no text stands for."""
    node = EsprimaNode()
    node.__dict__.update(fields, type=kind)
    return node


class _Parser(Parser):  # type: ignore[misc]
    def __init__(self, source: Source, spans: bool) -> None:
        self._source = source if spans else None
        self._literals = LiteralReader(source.text)
        super().__init__(re.sub(r"\A#!", "//", source.text))
        # esprima would judge a pattern by Python's rules, which are not JavaScript's.
        self.scanner.testRegExp = lambda _pattern, _flags: None

    def parseTemplateHead(self) -> Node:
        # esprima asserts this, though a stray `}` gets here.
        if not self.lookahead.head:
            self.throwUnexpectedToken(self.lookahead, "Unexpected token }")
        return super().parseTemplateHead()

    def finalize(self, marker: Any, node: Node) -> Node:
        node.span = self._source and Span(self._source, marker.index, self.lastMarker.index)
        if node.type == "Literal" and isinstance(node.value, str):
            node.value = string(node.value)
        elif node.type == "TemplateElement" and node.value.cooked:
            node.value.cooked = string(node.value.cooked)
        return node

    def parseArrayInitializer(self) -> Node:
        return self._data() or super().parseArrayInitializer()

    def parseObjectInitializer(self) -> Node:
        return self._data() or super().parseObjectInitializer()

    def _data(self) -> Node:
        start = self.lookahead.start
        found = self._literals.read(start)
        if found is None or found[1] - start < _DATA_LENGTH:
            return None
        marker = self.createNode()
        if self.lookahead.value == "{":
            self.scanner.curlyStack.pop()
        value, self.scanner.index = found
        self.nextToken()
        self.context.isAssignmentTarget = self.context.isBindingElement = False
        return self.finalize(marker, make_node("Data", value=value))


def _check_nesting(source: Source) -> None:
    if sum(map(source.text.count, "([{")) <= MAX_NESTING:
        return
    depth = 0
    for match in _BRACKETS.finditer(source.text):
        if match[0] in "([{":
            depth += 1
            if depth > MAX_NESTING:
                message = f"brackets are nested more than {MAX_NESTING} deep"
                raise CompileError(message, Span(source, *match.span()), "name some of the inner parts")
        elif match[0] in ")]}":
            depth = max(0, depth - 1)


def _syntax_error(source: Source, error: Any) -> CompileError:
    message = re.sub(r"^Line \d+: ", "", str(error.message))
    start = min(error.index or 0, len(source.text.rstrip()))
    hint = None
    if message == "Unexpected end of input":
        message, hint = "the program ends too early", "a bracket is probably left open"
    elif message == "Illegal return statement":
        message, hint = "`return` is outside every function", "a program's value is its last expression"
        start = source.text.rfind("return", 0, start + len("return"))
    elif message == "Unexpected token ILLEGAL":
        message, hint = "this cannot be read", "look for an unclosed string or comment, or a stray character"
    else:
        message = re.sub(r"^Unexpected token (.+)", r"unexpected `\1`", message)
        message = message[:1].lower() + message[1:].removesuffix(".")
    return CompileError(message, Span(source, start, start + 1), hint)
