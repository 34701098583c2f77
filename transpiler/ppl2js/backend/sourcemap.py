"""Source maps, version 3, by which a compiled program reports errors in the user's terms.

A map holds only the source lines that it points into, so it can give excerpts without carrying the whole
file. The extension `x_widths` gives the width of each segment's span, for underlining.
"""

from collections.abc import Iterable
from functools import cache
from typing import Any

from ppl2js.base.source import Source, Span

_BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
_CONTEXT = 101
"""An excerpt never shows more characters than this from the start of its span."""


def source_map(text: str, mappings: Iterable[tuple[int, int, Span]], first_line: int = 0) -> dict[str, Any]:
    """The map for `text`, which starts on line `first_line` of its file. Positions count from 0."""
    generated = None if text.isascii() else text.split("\n")
    indices: dict[Source, int] = {}
    needed: list[dict[int, int]] = []
    """For each source, how much of each mapped line to keep."""
    lines: list[list[str]] = []
    widths: list[str] = []
    last_column = last_index = last_source_line = last_source_column = 0
    for line, column, span in sorted(mappings, key=lambda mapping: mapping[:2]):
        if generated and not generated[line].isascii():
            column = len(generated[line][:column].encode("utf-16-le", "surrogatepass")) // 2
        while len(lines) <= first_line + line:
            lines.append([])
            last_column = 0
        index = indices.setdefault(span.source, len(indices))
        if index == len(needed):
            needed.append({})
        source_line, source_column = span.position
        needed[index][source_line] = max(needed[index].get(source_line, 0), source_column + _CONTEXT)
        lines[-1].append(
            _vlq(column - last_column)
            + _vlq(index - last_index)
            + _vlq(source_line - 1 - last_source_line)
            + _vlq(source_column - 1 - last_source_column)
        )
        widths.append(_vlq(min(span.end - span.start, _CONTEXT)))
        last_column, last_index = column, index
        last_source_line, last_source_column = source_line - 1, source_column - 1
    return {
        "version": 3,
        "sources": [source.name for source in indices],
        "sourcesContent": [_mapped_lines(source, needed[index]) for source, index in indices.items()],
        "names": [],
        "mappings": ";".join(map(",".join, lines)),
        "x_widths": "".join(widths),
    }


def _mapped_lines(source: Source, lengths: dict[int, int]) -> str:
    numbers = range(1, max(lengths) + 1)
    return "\n".join(source.line(n)[: lengths[n]] if n in lengths else "" for n in numbers)


@cache
def _vlq(number: int) -> str:
    rest = -2 * number + 1 if number < 0 else 2 * number
    digits = ""
    while rest >= 32:
        digits += _BASE64[32 | rest & 31]
        rest >>= 5
    return digits + _BASE64[rest]
