"""Find definitions in `stdlib/`, so that a program pays only for those that it uses.

There, each declaration starts a line, and its further lines are indented. Their order does not matter.
A type's constructors count among its lines, so that they are loaded together. A name that starts with `_`
is private to the library.
"""

import re
from functools import cache
from pathlib import Path

from ppl2js.base.source import Source, Span
from ppl2js.frontend.coreppl import syntax as s
from ppl2js.frontend.coreppl.parser import parse_file

_DECLARATION = re.compile(r"^(let|type) (\w+).*(?:\n .*)*", re.MULTILINE)


@cache
def _index() -> dict[tuple[str, str], Span]:
    index = {}
    for path in Path(__file__).with_name("stdlib").glob("*.mc"):
        source = Source(f"stdlib::{path.name}", path.read_text(encoding="utf-8"))
        for match in _DECLARATION.finditer(source.text):
            index[match[1], match[2]] = Span(source, *match.span())
            if match[1] == "type":
                for name in re.findall(r"\bcon (\w+)", match[0]):
                    index["con", name] = Span(source, *match.span())
    return index


def declarations(keyword: str, name: str) -> list[s.Statement]:
    """A fresh tree of the library's `let`, `type` or `con` of that name, with whatever belongs with it."""
    region = _index().get((keyword, name))
    return parse_file(region).declarations if region else []


def public_names(keyword: str) -> list[str]:
    return [name for kind, name in _index() if kind == keyword and not name.startswith("_")]
