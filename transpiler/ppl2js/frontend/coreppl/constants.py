"""Read a large constant straight to JSON, so that no later stage meets its elements one by one.

    [(1, 2.5), (2, 0.5), ... ]   =>   the value [[1, 2.5], [2, 0.5], ...] and the outline [(1, 2.5)]

Whatever is small, not constant or not well formed is left to the parser, which also reports the errors.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable
from copy import copy
from operator import itemgetter
from typing import Any

from ppl2js.base.errors import CompileError
from ppl2js.base.limits import MAX_NESTING
from ppl2js.base.source import Source, Span
from ppl2js.frontend.coreppl import lexer
from ppl2js.frontend.coreppl import syntax as s

LARGE = 2000
"""The length in characters from which a constant takes the shortcut."""
_MANY = 50
"""The number of elements after which a sequence is worth a regular expression of its own."""
NEGATIONS = ("negi", "negf")

_INT = r"-?[0-9]{1,15}(?![0-9])"
_TOKEN = re.compile(
    rf"""{lexer.BLANK}(?:(?P<float>{lexer.FLOAT})|(?P<int>{_INT})|(?P<word>[A-Za-z_][A-Za-z0-9_]*)
    |(?P<string>{lexer.STRING})|(?P<char>{lexer.CHAR})|(?P<mark>.|\Z))""",
    re.VERBOSE | re.DOTALL,
)
_NUMBERS: dict[type, str] = {int: _INT, float: lexer.FLOAT}


class _Rows:
    """Reads at one stroke a run of elements that are numbers, or tuples or records of numbers."""

    def __init__(self, labels: list[str] | None, kinds: list[type]) -> None:
        self._labels, self._kinds = labels, kinds
        self._is_tuple = not labels or labels[0] == "0"
        cells = [f"({_NUMBERS[kind]})" for kind in kinds]
        if labels and not self._is_tuple:
            cells = [rf"{label}\s*+=\s*+{cell}" for label, cell in zip(labels, cells, strict=True)]
        row = r"\s*+,\s*+".join(cells)
        if labels:
            row = rf"\(\s*+{row}\s*+\)" if self._is_tuple else rf"\{{\s*+{row}\s*+\}}"
        self._row = re.compile(rf"\s*+,\s*+{row}(?=\s*+[,\]])")

    @staticmethod
    def like(outline: s.Expr) -> _Rows | None:
        fields = outline.fields if isinstance(outline, s.Record) else None
        cells = list(fields.values()) if fields else [outline]
        kinds: list[type] = [type(cell.value if isinstance(cell, s.Literal) else cell) for cell in cells]
        return _Rows(list(fields) if fields else None, kinds) if set(kinds) <= _NUMBERS.keys() else None

    def read(self, text: str, offset: int, out: list[Any]) -> int:
        """Adds the rows that follow the element which ends at `offset`, and gives the end of the last."""
        rows = []
        while row := self._row.match(text, offset):
            rows.append(row.groups())
            offset = row.end()
        columns = [map(kind, map(itemgetter(i), rows)) for i, kind in enumerate(self._kinds)]
        if not self._labels:
            out += columns[0]
        elif self._is_tuple:
            out += map(list, zip(*columns, strict=True))
        else:
            out += (dict(zip(self._labels, cells, strict=True)) for cells in zip(*columns, strict=True))
        return offset


class _NotConstant(Exception):
    pass


class ConstantReader:
    """Each reading method gives a value and an outline. Values of one shape share one outline."""

    def __init__(self, source: Source, parse: Callable[[Span], s.Expr]) -> None:
        self._source = source
        self._parse = parse
        self._large: dict[int, tuple[Any, s.Expr, int]] = {}
        self._outlines: dict[Hashable, s.Expr] = {}
        self._rows: dict[s.Expr, _Rows | None] = {}
        self._names: set[str] = set()
        self._kind = self._text = ""
        self._start = self._end = self._previous_end = self._seen = 0

    def at(self, start: int, depth: int) -> s.Data | None:
        """The large constant that opens at `start`, inside `depth` brackets. No text is read twice."""
        if len(self._source.text) - start < LARGE:
            return None
        if start >= self._seen:
            self._end = start
            self._large, self._outlines, self._names = {}, {}, set()
            try:
                self._advance()
                self._atom(depth)
            except (_NotConstant, CompileError):
                pass
            self._seen = self._start
        if start not in self._large:
            return None
        value, outline, end = self._large[start]
        span = Span(self._source, start, end)
        return s.Data(span, value, outline, frozenset(self._names), lambda: self._parse(span))

    def _advance(self) -> None:
        match = _TOKEN.match(self._source.text, self._end)
        assert match
        self._kind = kind = match.lastgroup or ""
        self._text = match[kind]
        self._previous_end = self._end
        self._start, self._end = match.span(kind)

    def _take(self, mark: str) -> bool:
        if self._text != mark:
            return False
        self._advance()
        return True

    def _span(self, start: int) -> Span:
        return Span(self._source, start, self._previous_end)

    def _value(self, depth: int) -> tuple[Any, s.Expr]:
        name, start = self._text, self._start
        if self._kind != "word" or name in ("true", "false"):
            return self._atom(depth)
        if not name[0].isupper() and name not in NEGATIONS:
            raise _NotConstant
        self._advance()
        if name in NEGATIONS and self._kind != ("int" if name == "negi" else "float"):
            raise _NotConstant
        self._names.add(name)
        value, outline = self._atom(depth)
        if name in NEGATIONS:
            return -value, outline
        if (name, outline) not in self._outlines:
            span = self._span(start)
            self._outlines[name, outline] = s.Apply(span, s.Name(span, name, capital=True), [outline])
        return {name: value}, self._outlines[name, outline]

    def _atom(self, depth: int) -> tuple[Any, s.Expr]:
        kind, text, start = self._kind, self._text, self._start
        value: Any
        if kind == "float":
            value = float(text)
        elif kind == "int":
            value = int(text)
        elif kind == "string" or kind == "char":
            value = lexer.unescape(Span(self._source, start, self._end))
        elif text == "true" or text == "false":
            value = text == "true"
        elif text in ("[", "(", "{") and depth < MAX_NESTING:
            read = self._sequence if text == "[" else self._tuple if text == "(" else self._record
            value, outline = read(start, depth + 1)
            if self._previous_end - start >= LARGE:
                self._large[start] = value, outline, self._previous_end
            return value, outline
        else:
            raise _NotConstant
        self._advance()
        if kind not in self._outlines:
            self._outlines[kind] = s.Literal(self._span(start), s.Char(value) if kind == "char" else value)
        return value, self._outlines[kind]

    def _sequence(self, start: int, depth: int) -> tuple[Any, s.Expr]:
        values: list[Any] = []
        shapes: dict[s.Expr, Span] = {}
        self._advance()
        while self._text != "]":
            if values and not self._take(","):
                raise _NotConstant
            first = self._start
            value, outline = self._value(depth)
            values.append(value)
            if outline not in shapes:
                shapes[outline] = self._span(first)
            if len(values) >= _MANY:
                if outline not in self._rows:
                    self._rows[outline] = _Rows.like(outline)
                if rows := self._rows[outline]:
                    self._end = rows.read(self._source.text, self._previous_end, values)
                    self._advance()
        self._advance()
        key = ("[", *shapes)
        if key not in self._outlines:
            # A clash between two elements is reported where the later shape first occurs.
            items = [copy(outline) for outline in shapes]
            for item, span in zip(items, shapes.values(), strict=True):
                item.span = span
            self._outlines[key] = s.Items(self._span(start), items)
        return values, self._outlines[key]

    def _tuple(self, start: int, depth: int) -> tuple[Any, s.Expr]:
        self._advance()
        parts = [] if self._text == ")" else [self._value(depth)]
        while self._take(","):
            parts.append(self._value(depth))
        if not self._take(")"):
            raise _NotConstant
        if len(parts) == 1:
            return parts[0]
        outlines = {str(index): part[1] for index, part in enumerate(parts)}
        return [part[0] for part in parts], self._record_outline(start, outlines)

    def _record(self, start: int, depth: int) -> tuple[Any, s.Expr]:
        values: dict[str, Any] = {}
        outlines: dict[str, s.Expr] = {}
        self._advance()
        while not self._take("}"):
            if values and not self._take(","):
                raise _NotConstant
            label = self._text
            if self._kind != "word" or label[0].isupper() or label in values or label in lexer.KEYWORDS:
                raise _NotConstant
            self._advance()
            if not self._take("="):
                raise _NotConstant
            values[label], outlines[label] = self._value(depth)
        return values, self._record_outline(start, outlines)

    def _record_outline(self, start: int, fields: dict[str, s.Expr]) -> s.Expr:
        key = ("{", *fields.items())
        if key not in self._outlines:
            self._outlines[key] = s.Record(self._span(start), None, fields)
        return self._outlines[key]
