"""Turn a pattern into a test, and into the bindings to make once the test has passed.

    match s with [Some x] ++ rest   =>   if length s >= 1 && get(s, 0).tag == "Some"
                                         then let x = get(s, 0).value; let rest = trim(s, 1, 0)

A tuple or record that is written as the subject is never built, unless a pattern names it whole.
"""

from __future__ import annotations

from typing import TypeAlias

from ppl2js.base.source import Span
from ppl2js.frontend.coreppl import builtins
from ppl2js.frontend.coreppl import syntax as s
from ppl2js.frontend.coreppl import types as t
from ppl2js.frontend.coreppl.shapes import field_key
from ppl2js.ir import primitives as p
from ppl2js.ir import terms as ir

Subject: TypeAlias = "ir.Expr | dict[str, ir.Var]"
"""An expression without effects, to be used at most once unless it is a `Var`; or the fields of a record."""


def record(fields: dict[str, ir.Var], span: Span | None) -> ir.Expr:
    if not fields:
        return ir.Const(None)
    return ir.Record(None, [(field_key(label), fields[label]) for label in t.in_order(fields)], span=span)


def _within(statements: list[ir.Statement], result: ir.Expr) -> ir.Expr:
    return ir.Block(statements, result) if statements else result


class Matcher:
    """Lowers the patterns of one `match`, whose position every term takes."""

    def __init__(self, variables: dict[s.Binder, ir.Var], span: Span | None) -> None:
        self._variables = variables
        self._span = span

    def _prim(self, op: p.Primitive, *args: ir.Expr) -> ir.Expr:
        return ir.Prim(op, list(args), span=self._span)

    def _whole(self, subject: Subject) -> ir.Expr:
        return record(subject, self._span) if isinstance(subject, dict) else subject

    def _variable(self, subject: Subject, out: list[ir.Statement]) -> ir.Var:
        if isinstance(subject, ir.Var):
            return subject
        out.append(ir.Let(var := ir.Var(), self._whole(subject)))
        return var

    def _shared(self, subject: Subject, out: list[ir.Statement]) -> Subject:
        return subject if isinstance(subject, dict) else self._variable(subject, out)

    def _parts(
        self, pattern: s.RecordPattern | s.SequencePattern, subject: Subject, out: list[ir.Statement]
    ) -> list[tuple[s.Pattern, ir.Expr]]:
        if isinstance(pattern, s.RecordPattern) and isinstance(subject, dict):
            return [(part, subject[label]) for label, part in pattern.fields.items()]
        whole = self._variable(subject, out)
        if isinstance(pattern, s.RecordPattern):
            fields = pattern.fields.items()
            return [(part, ir.Get(whole, field_key(label), span=self._span)) for label, part in fields]
        parts = [
            (part, self._prim(builtins.GET, whole, ir.Const(i))) for i, part in enumerate(pattern.prefix)
        ]
        if pattern.middle:
            edges = ir.Const(len(pattern.prefix)), ir.Const(len(pattern.suffix))
            parts.append((pattern.middle, self._prim(builtins.TRIM, whole, *edges)))
        for i, part in enumerate(pattern.suffix):
            length = self._prim(builtins.LENGTH, whole)
            index = self._prim(p.SUBTRACT, length, ir.Const(len(pattern.suffix) - i))
            parts.append((part, self._prim(builtins.GET, whole, index)))
        return parts

    def _all(self, tests: list[ir.Expr | None]) -> ir.Expr | None:
        result = None
        for test in reversed(tests):
            if test and result:
                result = ir.If(test, ir.Block([], result), ir.Block([], ir.Const(False)), span=self._span)
            else:
                result = test or result
        return result

    def test(self, pattern: s.Pattern, subject: Subject) -> ir.Expr | None:
        """`None` if the pattern matches every value."""
        out: list[ir.Statement] = []
        tests: list[ir.Expr | None] = []
        match pattern:
            case s.Literal(value=str(text)):
                return self._prim(builtins.IS_TEXT, self._whole(subject), ir.Const(text))
            case s.Literal(value=bool(truth)):
                return self._whole(subject) if truth else self._prim(p.NOT, self._whole(subject))
            case s.Literal(value=value):
                constant = ir.Const(value.text if isinstance(value, s.Char) else value)
                return self._prim(p.EQUAL, self._whole(subject), constant)
            case s.ConstructorPattern():
                whole = self._variable(subject, out)
                tests.append(
                    self._prim(p.EQUAL, ir.Get(whole, "tag", span=self._span), ir.Const(pattern.tag))
                )
                tests.append(self.test(pattern.payload, ir.Get(whole, "value", span=self._span)))
            case s.RecordPattern():
                tests += [self.test(*part) for part in self._parts(pattern, subject, out)]
            case s.SequencePattern():
                whole = self._variable(subject, out)
                size = ir.Const(len(pattern.prefix) + len(pattern.suffix))
                compare = builtins.AT_LEAST if pattern.middle else p.EQUAL
                tests.append(self._prim(compare, self._prim(builtins.LENGTH, whole), size))
                tests += [self.test(*part) for part in self._parts(pattern, whole, out)]
            case s.Not():
                return self._prim(p.NOT, self.test(pattern.pattern, subject) or ir.Const(True))
            case s.Both():
                subject = self._shared(subject, out)
                tests += [self.test(pattern.left, subject), self.test(pattern.right, subject)]
            case s.Either():
                subject = self._shared(subject, out)
                left, right = self.test(pattern.left, subject), self.test(pattern.right, subject)
                if left and right:
                    tests.append(
                        ir.If(left, ir.Block([], ir.Const(True)), ir.Block([], right), span=self._span)
                    )
        test = self._all(tests)
        return _within(out, test) if test else None

    def bind(self, pattern: s.Pattern, subject: Subject, out: list[ir.Statement]) -> None:
        if not s.binders(pattern):
            return
        match pattern:
            case s.Binder():
                self._variables[pattern] = var = ir.Var(pattern.name, span=self._span and pattern.span)
                out.append(ir.Let(var, self._whole(subject)))
            case s.ConstructorPattern():
                self.bind(pattern.payload, ir.Get(self._whole(subject), "value", span=self._span), out)
            case s.RecordPattern() | s.SequencePattern():
                for part, value in self._parts(pattern, subject, out):
                    self.bind(part, value, out)
            case s.Both():
                subject = self._shared(subject, out)
                self.bind(pattern.left, subject, out)
                self.bind(pattern.right, subject, out)
            case s.Either():
                subject = self._shared(subject, out)
                test = self.test(pattern.left, subject) or ir.Const(True)
                left, right = (self._gather(side, subject) for side in (pattern.left, pattern.right))
                chosen = self._variable(ir.If(test, left, right, span=self._span), out)
                for binder in s.binders(pattern):
                    self.bind(binder, ir.Get(chosen, field_key(binder.name), span=self._span), out)

    def _gather(self, pattern: s.Pattern, subject: Subject) -> ir.Block:
        """The variables of one side of `|`, as a record."""
        out: list[ir.Statement] = []
        self.bind(pattern, subject, out)
        fields = {binder.name: self._variables[binder] for binder in s.binders(pattern)}
        return ir.Block(out, record(fields, self._span))
