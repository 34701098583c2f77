"""Pass over `lang … end`, `external x : T` and `use L in`, which the grammar lacks, in an included file."""

import re
from typing import NamedTuple

from ppl2js.base.errors import CompileError
from ppl2js.base.source import Span
from ppl2js.frontend.coreppl.lexer import BLANK, CHAR, STRING, Lexer, Token

REASONS = {
    "lang": "language fragments (`lang`) are not supported",
    "use": "language fragments (`use`) are not supported",
    "external": "`external` is not supported",
}
_DECLARATIONS = frozenset({"let", "recursive", "type", "con", "utest", "external", "lang", "mexpr", ""})
# The lexer would stop at the operators of a fragment's heading.
_WORD = re.compile(rf"{BLANK}(?:{STRING}|{CHAR}|(/-|\w+|\Z)|.)", re.DOTALL)


class Skipped(NamedTuple):
    span: Span
    """Of its first word."""
    reason: str
    name: str | None
    """What an `external` declares."""


def skip(opening: Token, lexer: Lexer) -> Skipped:
    """Moves the lexer past the construct, whose first word it has just given."""
    name = None
    if opening.value == "lang":
        depth = 1
        while depth:
            word = _next_word(lexer)
            if not word:
                raise CompileError("this `lang` has no `end`", opening.span)
            depth += (word == "switch") - (word == "end")
    else:
        first = _next_word(lexer)
        name = first if opening.value == "external" else None
        while (word := _next_word(lexer)) != "in":
            if word in _DECLARATIONS:
                lexer.offset -= len(word)
                break
    return Skipped(opening.span, REASONS[opening.value], name)


def _next_word(lexer: Lexer) -> str:
    """Empty at the end of the file."""
    while True:
        match = _WORD.match(lexer.source.text, lexer.offset, lexer.end)
        assert match
        lexer.offset = match.end()
        if match[1] == "/-":
            lexer.skip_comment(Span(lexer.source, *match.span(1)))
        elif match[1] is not None:
            return match[1]
