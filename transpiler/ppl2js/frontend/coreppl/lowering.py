"""Translate a checked tree into the core language.

    lam x. observe x (Bernoulli p); f x 1   =>   lam x. weight(score(Bernoulli(p), x)); f(x)(1)

A record is an object with its fields in one order, a variant is `{tag, value}`, and `()` is `undefined`.
A built-in with all its arguments becomes its term, and otherwise a function that awaits the rest.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable

from ppl2js.base.errors import CompileError
from ppl2js.base.source import Span
from ppl2js.frontend.coreppl import builtins, problems
from ppl2js.frontend.coreppl import syntax as s
from ppl2js.frontend.coreppl import types as t
from ppl2js.frontend.coreppl.builtins import Build, Builtin
from ppl2js.frontend.coreppl.patterns import Matcher, Subject, record
from ppl2js.frontend.coreppl.shapes import describe, field_key
from ppl2js.frontend.coreppl.switches import Switches
from ppl2js.ir import primitives as p
from ppl2js.ir import terms as ir
from ppl2js.ir.methods import with_traces

_READ_CONSTANT = p.Primitive("readConstant")
_SAME = p.contained("sameStructure")
_TEST_PASSED = p.Primitive("testPassed", effect=p.Effect.STATEFUL)
_TEST_FAILED = p.Primitive("testFailed", effect=p.Effect.STATEFUL)
_SHOW_SIDES = p.Primitive("showSides", effect=p.Effect.STATEFUL)


def _block(expr: ir.Expr) -> ir.Block:
    return expr if isinstance(expr, ir.Block) else ir.Block([], expr, span=expr.span)


def _after(statements: list[ir.Statement], result: ir.Expr) -> ir.Expr:
    if not statements:
        return result
    rest = _block(result)
    return ir.Block(statements + rest.statements, rest.result, span=result.span)


def _named(expr: ir.Expr, out: list[ir.Statement]) -> ir.Var:
    if isinstance(expr, ir.Var):
        return expr
    out.append(ir.Let(var := ir.Var(), expr))
    return var


def _locate(expr: ir.Expr, span: Span | None) -> ir.Expr:
    """Gives a position to the terms that a built-in has just made."""
    if span and not expr.span and not isinstance(expr, ir.Var):
        expr.span = span
        if isinstance(expr, ir.Weight):
            _locate(expr.amount, span)
    return expr


def _is_observation(expr: s.Expr) -> bool:
    return isinstance(expr, s.Apply) and isinstance(expr.function, s.Name) and expr.function.name == "observe"


class Lowering:
    def __init__(
        self,
        methods: list[s.Method],
        plan: Callable[[s.Method], problems.Problem],
        paths: bool,
        switches: Switches,
    ) -> None:
        """`paths` says that the program uses `Wiener`, which no `observe` may be given."""
        self.variables: dict[s.Binder, ir.Var] = {}
        self.constants: list[ir.Statement] = []
        """Large literals, to be built once, before the program."""
        self._methods = methods
        self._plan = plan
        self._paths = paths
        self._switches = switches
        self._in_library = False

    def _span(self, node: s.Node) -> Span | None:
        return None if self._in_library else node.span

    def declare(self, binder: s.Binder) -> ir.Var:
        var = self.variables[binder] = ir.Var(
            "" if binder.name == "_" else binder.name,
            span=self._span(binder),
            is_float=binder.type is not None and t.resolve(binder.type) is t.FLOAT,
        )
        return var

    def library(self, definitions: Iterable[s.Let]) -> list[ir.Statement]:
        self._in_library = True
        statements: list[ir.Statement] = []
        for let in definitions:
            value = self.expr(let.value)
            if isinstance(value, ir.Lambda):
                value.library = True
            statements.append(ir.Let(self.declare(let.binder), value))
        self._in_library = False
        return statements

    def expr(self, expr: s.Expr) -> ir.Expr:
        span = self._span(expr)
        match expr:
            case s.Name(target=s.Binder() as binder):
                return self.variables[binder]
            case s.Name():
                return self._built_in(expr, [], span)
            case s.Literal(value=str(text)):
                return ir.Prim(builtins.TEXT, [ir.Const(text)], span=span)
            case s.Literal(value=value):
                return ir.Const(value.text if isinstance(value, s.Char) else value, span=span)
            case s.Apply():
                return self._apply(expr, span)
            case s.Function():
                param = self.declare(expr.param)
                return ir.Lambda([param], _block(self.expr(expr.body)), curried=True, span=span)
            case s.Block():
                out: list[ir.Statement] = []
                for statement in expr.statements:
                    self._statement(statement, out)
                return _after(out, self.expr(expr.result))
            case s.If():
                test = self.expr(expr.test)
                return ir.If(test, _block(self.expr(expr.then)), _block(self.expr(expr.otherwise)), span=span)
            case s.Match():
                return self._match(expr, span)
            case s.Project():
                return ir.Get(self.expr(expr.target), field_key(expr.label), span=span)
            case s.Record():
                return self._record(expr, span)
            case s.Items():
                return ir.Prim(builtins.SEQUENCE, [ir.Array(list(map(self.expr, expr.items)))], span=span)
            case s.Data():
                if expr.expansion:
                    return self.expr(expr.expansion)
                assert expr.type
                constant = ir.Prim(_READ_CONSTANT, [ir.Json(expr.value), describe(expr.type)], span=span)
                return _named(constant, self.constants)

    def _record(self, expr: s.Record, span: Span | None) -> ir.Expr:
        if expr.base or (expr.fields and list(expr.fields) == t.in_order(expr.fields)):
            base = self.expr(expr.base) if expr.base else None
            fields = [(field_key(label), self.expr(part)) for label, part in expr.fields.items()]
            return ir.Record(base, fields, span=span)
        out: list[ir.Statement] = []
        return _after(out, record(self._fields(expr, out), span))

    def _fields(self, expr: s.Record, out: list[ir.Statement]) -> dict[str, ir.Var]:
        return {label: _named(self.expr(part), out) for label, part in expr.fields.items()}

    # Calls

    def _apply(self, call: s.Apply, span: Span | None) -> ir.Expr:
        if call.method:
            return self._method(call.method, call.args[0], span)
        if isinstance(call.function, s.Name) and not isinstance(call.function.target, s.Binder):
            return self._built_in(call.function, call.args, span)
        return self._calls(self.expr(call.function), list(map(self.expr, call.args)), span)

    def _calls(self, callee: ir.Expr, args: list[ir.Expr], span: Span | None) -> ir.Expr:
        for arg in args:
            callee = ir.Call(callee, [arg], span=span)
        return callee

    def _built_in(self, name: s.Name, args: list[s.Expr], span: Span | None) -> ir.Expr:
        arity, build = self._builder(name, args, span)
        operands = list(map(self.expr, args))
        if len(args) >= arity:
            return self._calls(_locate(build(operands[:arity]), span), operands[arity:], span)
        out: list[ir.Statement] = []
        given = [_named(operand, out) for operand in operands]
        params = [ir.Var() for _ in range(arity - len(args))]
        result = _locate(build([*given, *params]), span)
        for param in reversed(params):
            result = ir.Lambda([param], _block(result), curried=True, span=span)
        return _after(out, result)

    def _builder(self, name: s.Name, args: list[s.Expr], span: Span | None) -> tuple[int, Build]:
        target = name.target
        if isinstance(target, t.Constructor):
            return 1, lambda operands: ir.Record(
                None, [("tag", ir.Const(target.tag)), ("value", operands[0])]
            )
        assert isinstance(target, Builtin)
        if target.name == "infer":
            return 2, lambda operands: self._infer(args[0] if args else None, operands, span)
        if target.name == "observe":
            return 2, lambda operands: self._observe(target, operands, span)
        if target.name == "logObserve" and self._paths:
            return 2, lambda operands: self._log_observe(target, operands, span)
        if target.name == "get" and name.type:
            # V8 keeps an array of numbers unboxed only while no one function reads it and other kinds.
            for scalar, op in ((t.INT, builtins.GET_INT), (t.FLOAT, builtins.GET_FLOAT)):
                items = t.arguments((t.arguments(name.type, t.ARROW) or (t.UNIT,))[0], t.SEQUENCE)
                if items and t.is_a(items[0], scalar):
                    return 2, builtins.saturate(op)
        if target.name == "cancel" and not (args and _is_observation(args[0])):
            hint = "write `cancel (observe v d)`"
            raise CompileError("`cancel` takes an `observe` that is written out", name.span, hint)
        return target.arity, self._switches.builder(target.name, span) or target.build

    def _observe(self, observe: Builtin, operands: list[ir.Expr], span: Span | None) -> ir.Expr:
        out: list[ir.Statement] = []
        value, dist = operands
        if not isinstance(value, ir.Const):
            value = _named(value, out)
        if self._paths and not isinstance(dist, ir.Dist):
            dist = _named(dist, out)
            _named(ir.Prim(builtins.OBSERVABLE, [dist], span=span), out)
        return _after(out, _locate(observe.build([value, dist]), span))

    def _log_observe(self, score: Builtin, operands: list[ir.Expr], span: Span | None) -> ir.Expr:
        out: list[ir.Statement] = []
        dist = _named(operands[0], out)
        _named(ir.Prim(builtins.OBSERVABLE, [dist], span=span), out)
        return _after(out, _locate(score.build([dist, operands[1]]), span))

    def _method(self, method: s.Method, argument: s.Expr, span: Span | None) -> ir.Expr:
        problem = self._plan(method)
        out: list[ir.Statement] = []
        given = self._subject(argument, out)
        fields: list[tuple[str, ir.Expr]] = [
            (key, ir.Const(value)) for key, value in problem.settings.items()
        ]
        for key, label in problem.fields.items():
            fields.append((key, given[label] if isinstance(given, dict) else ir.Get(given, label, span=span)))
        return _after(out, ir.Record(None, fields, span=span))

    def _infer(self, argument: s.Expr | None, operands: list[ir.Expr], span: Span | None) -> ir.Expr:
        """A method that is only known at run time may be any that the program mentions."""
        known = problems.known_value(argument) if argument else None
        methods = [known.method] if isinstance(known, s.Apply) and known.method else self._methods
        if not methods:
            raise CompileError("this `infer` is never given a method", span, "write one, as in `(BPF {})`")
        wanted = (each for method in methods for each in with_traces(self._plan(method).strategy))
        strategies = tuple(dict.fromkeys(wanted))
        return ir.Infer("inferProblem", operands[0], operands[1], strategies, span=span)

    # Patterns and statements

    def _subject(self, expr: s.Expr, out: list[ir.Statement]) -> Subject:
        if isinstance(expr, s.Record) and not expr.base:
            return self._fields(expr, out)
        return _named(self.expr(expr), out)

    def _match(self, expr: s.Match, span: Span | None) -> ir.Expr:
        out: list[ir.Statement] = []
        subject = self._subject(expr.subject, out)
        matcher = Matcher(self.variables, span)
        branches = []
        for pattern, body in expr.cases:
            bindings: list[ir.Statement] = []
            matcher.bind(pattern, subject, bindings)
            branches.append((matcher.test(pattern, subject), _after(bindings, self.expr(body))))
        result = self.expr(expr.otherwise) if expr.otherwise else ir.Prim(builtins.NO_MATCH, [], span=span)
        for test, then in reversed(branches):
            result = ir.If(test, _block(then), _block(result), span=span) if test else then
        return _after(out, result)

    def _statement(self, statement: s.Statement, out: list[ir.Statement]) -> None:
        span = self._span(statement)
        match statement:
            case s.Let():
                value = self.expr(statement.value)
                out.append(ir.Let(self.declare(statement.binder), value))
            case s.Recursive():
                functions = []
                names = [self.declare(let.binder) for let in statement.bindings]
                for var, let in zip(names, statement.bindings, strict=True):
                    function = self.expr(let.value)
                    assert isinstance(function, ir.Lambda)
                    functions.append((var, function))
                out.append(ir.LetRec(functions))
            case s.Destructure():
                subject = self._subject(statement.subject, out)
                matcher = Matcher(self.variables, span)
                test = matcher.test(statement.pattern, subject)
                if test:
                    failure = ir.Prim(builtins.NO_MATCH, [], span=span)
                    _named(ir.If(test, _block(ir.Const(None)), _block(failure), span=span), out)
                matcher.bind(statement.pattern, subject, out)
            case s.Utest():
                self._utest(statement, out)
            case s.TypeDeclaration() | s.ConDeclaration():
                pass
            case _:
                _named(self.expr(statement), out)

    def _utest(self, test: s.Utest, out: list[ir.Statement]) -> None:
        if not test.types:
            return
        span = test.span
        left, right = (_named(self.expr(side), out) for side in (test.left, test.right))
        holds: ir.Expr = ir.Prim(_SAME, [left, right], span=span)
        if test.using:
            holds = self._calls(self.expr(test.using), [left, right], span)
        report: ir.Expr = ir.Prim(_SHOW_SIDES, [left, right, *map(describe, test.types)], span=span)
        if test.report:
            report = self._calls(self.expr(test.report), [left, right], span)
        passed = ir.Prim(_TEST_PASSED, [ir.Const(str(span))], span=span)
        _named(
            ir.If(holds, _block(passed), _block(ir.Prim(_TEST_FAILED, [report], span=span)), span=span), out
        )
