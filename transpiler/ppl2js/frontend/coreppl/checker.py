"""Resolve names and infer types, in the manner of Hindley and Milner.

An expected type is carried into functions, blocks and branches, so that an error points at the part that
is wrong. Library definitions are checked when they are first named, and collected in dependency order.
"""

from __future__ import annotations

import re
from collections.abc import Container, Mapping
from functools import cache
from typing import Any, cast

from ppl2js.base.errors import CompileError
from ppl2js.data.inputs import Headings
from ppl2js.frontend.coreppl import calculus, callbacks, library, mismatches, problems
from ppl2js.frontend.coreppl import syntax as s
from ppl2js.frontend.coreppl import types as t
from ppl2js.frontend.coreppl.builtins import BUILTINS, Builtin
from ppl2js.frontend.coreppl.constants import NEGATIONS
from ppl2js.frontend.coreppl.lexer import RESERVED, quoted_name
from ppl2js.frontend.coreppl.mismatches import require
from ppl2js.frontend.coreppl.parser import parse_type
from ppl2js.frontend.coreppl.pattern_types import LITERAL_TYPES, bind_pattern, field_type
from ppl2js.frontend.coreppl.scope import Scope

_ANNOTATED = "the annotation says"


@cache
def _signature(text: str) -> tuple[tuple[t.Variable, ...], t.Type]:
    scope = Scope(lambda _keyword, _name: None)
    quantified = tuple(map(scope.rigid, dict.fromkeys(re.findall(r"\b[a-z]\b", text))))
    return quantified, scope.read(parse_type(text))


class Checker:
    def __init__(self, data: Mapping[str, Any], *, tests: bool, has_references: bool) -> None:
        self.library: list[s.Let] = []
        self.data: dict[str, s.Binder] = {}
        """The data that the program uses, by key."""
        self.methods: list[s.Method] = []
        self.builtins: dict[str, s.Name] = {}
        """The first use of each built-in."""
        self.derivatives: list[s.Name] = []
        """Every use of `diff`."""
        self._data_keys = {quoted_name(key): key for key in data}
        self._headings = Headings(data)
        self._callee: s.Expr | None = None
        self._tests = tests
        self._has_references = has_references
        self._loaded: dict[tuple[str, str], Any] = {}
        self._in_library = False
        self._scope = Scope(self._from_library)

    # Names

    def _from_library(self, keyword: str, name: str) -> Any:
        if name.startswith("_") and not self._in_library:
            return None
        if keyword == "let" and name in self._data_keys and not self._in_library:
            return None
        return self._declared(keyword, name)

    def _declared(self, keyword: str, name: str) -> Any:
        if (keyword, name) not in self._loaded:
            outer = self._scope, self._in_library
            self._scope, self._in_library = Scope(self._from_library), True
            for declaration in library.declarations(keyword, name):
                self._load(declaration)
            self._scope, self._in_library = outer
        return self._loaded.setdefault((keyword, name), None)

    def _private(self, name: str) -> s.Binder:
        outer, self._in_library = self._in_library, True
        binder: s.Binder = self._from_library("let", name)
        self._in_library = outer
        return binder

    def _is_library(self, expr: s.Expr, name: str) -> bool:
        """For a name that has been resolved."""
        return isinstance(expr, s.Name) and expr.target is self._loaded.get(("let", name), False)

    def _load(self, declaration: s.Statement) -> None:
        match declaration:
            case s.Let():
                self._let(declaration)
                self.library.append(declaration)
                self._loaded["let", declaration.binder.name] = declaration.binder
            case s.TypeDeclaration():
                self._loaded["type", declaration.name] = self._scope.declare_type(declaration)
            case s.ConDeclaration():
                self._loaded["con", declaration.name] = self._scope.declare_constructor(declaration)

    def _find(self, name: s.Name) -> s.Binder | Builtin | t.Constructor | None:
        text, scope = name.name, self._scope
        found = scope.constructors.find(text) if name.capital else scope.values.find(text)
        if found:
            return found
        if self._in_library:
            return BUILTINS.get(text)
        builtin = None if text.startswith("_") else BUILTINS.get(text)
        key = self._data_keys.get(text)
        if key is None and not builtin and self._headings.key_for(text):
            key = text
        if key is None or (name.capital and builtin):
            return builtin
        # Data cannot be called, so a column named `length` or `log` leaves that function in reach.
        is_called = name is self._callee and not text.startswith("_")
        if function := is_called and (self._declared("let", text) or builtin):
            return cast(s.Binder | Builtin, function)
        return self.data.setdefault(key, s.Binder(name.span, text, t.Variable(0)))

    def _name(self, name: s.Name) -> t.Type:
        name.target = target = name.target or self._find(name)
        type: t.Type | None
        if isinstance(target, s.Binder):
            quantified, type = target.quantified, target.type
        elif isinstance(target, t.Constructor):
            quantified, type = target.quantified, t.arrow(target.payload, target.result)
        elif target:
            self.builtins.setdefault(target.name, name)
            quantified, type = _signature(target.signature)
        elif name.name in problems.CONSTRUCTORS:
            raise CompileError(f"{name.name} takes one record", name.span, f"write `({name.name} {{}})`")
        else:
            known = [*self._scope.values.entries, *self._scope.constructors.entries, *self._data_keys]
            raise mismatches.unknown_name(name.name, name.span, known, capital=name.capital)
        assert type
        if self._is_library(name, "diff"):
            self.derivatives.append(name)
        name.type = t.instantiate(type, quantified, self._scope.level)
        return name.type

    # Expressions

    def infer(self, expr: s.Expr) -> t.Type:
        match expr:
            case s.Name():
                return self._name(expr)
            case s.Literal():
                return LITERAL_TYPES[type(expr.value)]
            case s.Apply():
                return self._apply(expr)
            case s.Project():
                return field_type(self.infer(expr.target), expr.label, expr)
            case s.Record(base=None):
                return t.Record({label: self.infer(part) for label, part in expr.fields.items()})
            case s.Record() if expr.base:
                record = self.infer(expr.base)
                for label, part in expr.fields.items():
                    self._check(part, field_type(record, label, part), f"the field `{label}` holds")
                return record
            case s.Items():
                item = self.infer(expr.items[0]) if expr.items else self._scope.fresh()
                for other in expr.items[1:]:
                    self._check(other, item, "the elements before are each")
                return t.sequence(item)
            case s.Data():
                return self._data(expr)
            case s.Function():
                with self._scope.nested():
                    param = self._scope.read(expr.annotation) if expr.annotation else self._scope.fresh()
                    self._scope.bind(expr.param, param)
                    return t.arrow(param, self.infer(expr.body))
        result = self._scope.fresh()
        self._check(expr, result, "expected")
        return result

    def _check(self, expr: s.Expr, expected: t.Type, role: str) -> None:
        scope = self._scope
        match expr:
            case s.Block():
                with scope.nested():
                    for statement in expr.statements:
                        self._statement(statement)
                    self._check(expr.result, expected, role)
            case s.If():
                self._check(expr.test, t.BOOL, "`if` tests")
                later = self._branch_role(expected, role)
                self._check(expr.then, expected, role)
                self._check(expr.otherwise, expected, later)
            case s.Match():
                subject = self.infer(expr.subject)
                later = self._branch_role(expected, role)
                for pattern, body in expr.cases:
                    with scope.nested():
                        bind_pattern(scope, pattern, subject)
                        self._check(body, expected, role)
                    role = later
                if expr.otherwise:
                    self._check(expr.otherwise, expected, later)
            case s.Function() if parts := t.arguments(expected, t.ARROW):
                if expr.annotation:
                    written = scope.read(expr.annotation)
                    require("the function is given", parts[0], written, expr.annotation)
                with scope.nested():
                    scope.bind(expr.param, parts[0])
                    self._check(expr.body, parts[1], "the function must return")
            case _:
                require(role, expected, self.infer(expr), expr)

    def _branch_role(self, expected: t.Type, role: str) -> str:
        return "the branch before gives" if isinstance(t.resolve(expected), t.Variable) else role

    def _apply(self, call: s.Apply) -> t.Type:
        callee = call.function
        name = callee.name if isinstance(callee, s.Name) else None
        if isinstance(callee, s.Name) and callee.capital and len(call.args) == 1:
            if self._names(callee, calculus.SOLVERS) or isinstance(callee.target, s.Binder):
                return self._solver(callee, call.args[0])
            if self._names(callee, problems.CONSTRUCTORS):
                return self._method(callee.name, call)
        self._callee = callee
        type = self.infer(callee)
        if name == "observe" and len(call.args) == 2:
            return self._observe(*call.args)
        match call.args[0]:
            case s.Apply(function=s.Name(capital=True) as solver) if self._is_library(callee, "solveode"):
                solver.target = self._private(calculus.solver_for(solver))
        for taken, arg in enumerate(call.args):
            if name == "infer" and not taken:
                type = self._inference(arg)
                continue
            parts = t.arguments(type, t.ARROW)
            if not parts:
                parts = self._scope.fresh(), self._scope.fresh()
                try:
                    t.unify(type, t.arrow(*parts))
                except t.Mismatch:
                    raise mismatches.not_a_function(call, taken, type) from None
            self._check(arg, parts[0], f"`{name}` expects" if name else "the function expects")
            type = parts[1]
        return type

    def _names(self, name: s.Name, constructors: Container[str]) -> bool:
        """Whatever the program itself defines comes first."""
        return name.name in constructors and not self._scope.constructors.find(name.name)

    def _solver(self, name: s.Name, record: s.Expr) -> t.Type:
        name.target = self._private(calculus.solver_for(name))
        wanted, solver = t.arguments(self._name(name), t.ARROW) or ()
        assert isinstance(wanted, t.Record)
        fields = calculus.complete(name.name, record, wanted.fields, self._private("_solverDefaults"))
        for label, part in fields.items():
            self._check(part, wanted.fields[label], f"`{label}` must be")
        return solver

    def _inference(self, method: s.Expr) -> t.Type:
        """The type of `infer method`."""
        actual = self.infer(method)
        suited = t.arguments(actual, callbacks.METHOD_FOR)
        if not suited:
            require("`infer` expects", t.METHOD, actual, method)
        (result,) = suited or (self._scope.fresh(),)
        return t.arrow(t.arrow(t.UNIT, result), t.Applied(t.DIST, (result,)))

    def _observe(self, value: s.Expr, dist: s.Expr) -> t.Type:
        actual, drawn = self.infer(value), self._scope.fresh()
        self._check(dist, t.Applied(t.DIST, (drawn,)), "after the value, `observe` expects")
        family = dist.function if isinstance(dist, s.Apply) else None
        name = family.name if isinstance(family, s.Name) and family.capital else "the distribution"
        require(f"{name} draws", drawn, actual, value, "the observed value")
        if t.arguments(drawn, t.ARROW):
            raise CompileError("a function has no density, so it cannot be observed", value.span)
        return t.UNIT

    def _method(self, constructor: str, call: s.Apply) -> t.Type:
        record = call.args[0]
        written = record.fields if isinstance(record, s.Record) else {}
        for label, part in written.items():
            problems.check_label(constructor, label, part.span)
        self._scope.level += 1
        type, sample = t.resolve(self.infer(record)), self._scope.fresh()
        self._scope.level -= 1
        if not isinstance(type, t.Record):
            example = "".join(f"{label} = n" for label in problems.CONSTRUCTORS[constructor][1][:1])
            hint = f"write the record here: `{constructor} {{{example}}}`"
            raise CompileError(f"{constructor} takes a record whose fields are known", record.span, hint)
        wanted = problems.FIELD_TYPES | callbacks.field_types(type.fields, sample, record.span)
        for label, actual in type.fields.items():
            problems.check_label(constructor, label, record.span)
            require(f"`{label}` must be", wanted[label], actual, written.get(label, record))
        call.method = problems.read_method(constructor, record, list(type.fields), call.span)
        self.methods.append(call.method)
        return callbacks.method_type(sample, self._scope.level)

    def _data(self, data: s.Data) -> t.Type:
        def is_plain(name: str) -> bool:
            target = self._find(s.Name(data.span, name, capital=name not in NEGATIONS))
            if isinstance(target, t.Constructor):
                return target.tag == name and target.is_regular
            return name in NEGATIONS and isinstance(target, Builtin)

        if not all(map(is_plain, sorted(data.names))):
            data.expansion = data.reparse()
        data.type = self.infer(data.expansion or data.outline)
        return data.type

    # Statements

    def _statement(self, statement: s.Statement) -> None:
        match statement:
            case s.Let():
                self._let(statement)
            case s.Recursive():
                self._recursive(statement.bindings)
            case s.Destructure():
                bind_pattern(self._scope, statement.pattern, self.infer(statement.subject))
            case s.TypeDeclaration():
                self._scope.declare_type(statement)
            case s.ConDeclaration():
                self._scope.declare_constructor(statement)
            case s.Utest():
                if self._tests:
                    self._utest(statement)
            case _:
                self._discard(statement)

    def _discard(self, expr: s.Expr) -> None:
        self.infer(expr)
        callee, given = (expr.function, len(expr.args)) if isinstance(expr, s.Apply) else (expr, 0)
        # Dropping a partial application of one of these would silently drop evidence.
        if isinstance(callee, s.Name) and callee.name in RESERVED and given < BUILTINS[callee.name].arity:
            signature = BUILTINS[callee.name].signature
            raise CompileError(f"`{callee.name}` lacks an argument", expr.span, f"its type is `{signature}`")

    def _let(self, let: s.Let) -> None:
        scope = self._scope
        scope.level += 1
        if let.annotation:
            with scope.nested():
                _, type = scope.scheme(let.annotation)
                self._check(let.value, type, _ANNOTATED)
        else:
            type = self.infer(let.value)
        scope.level -= 1
        scope.bind(let.binder, type)
        let.binder.value = let.value
        self._generalise(let, type)

    def _recursive(self, bindings: list[s.Let]) -> None:
        scope = self._scope
        scope.level += 1
        types: dict[str, t.Type] = {}
        for let in bindings:
            if not isinstance(let.value, s.Function):
                raise CompileError(
                    "`recursive` can only bind functions", let.value.span, "start it with `lam`"
                )
            if let.binder.name in types:
                raise CompileError(f"`{let.binder.name}` is bound twice in one `recursive`", let.binder.span)
            with scope.nested():
                let.binder.quantified, type = scope.scheme(let.annotation) if let.annotation else ((), None)
            types[let.binder.name] = type or self._outline(let.value)
            scope.bind(let.binder, types[let.binder.name])
        for let in bindings:
            with scope.nested():
                for variable in let.binder.quantified:
                    scope.type_variables.add(variable.rigid or "", variable)
                self._check(let.value, types[let.binder.name], _ANNOTATED)
        scope.level -= 1
        for let in bindings:
            self._generalise(let, types[let.binder.name])

    def _outline(self, expr: s.Expr) -> t.Type:
        """The arrows that a function's `lam`s promise, so that a wrong recursive call is itself blamed."""
        fresh = self._scope.fresh()
        return t.arrow(fresh, self._outline(expr.body)) if isinstance(expr, s.Function) else fresh

    def _generalise(self, let: s.Let, type: t.Type) -> None:
        level = self._scope.level
        free = tuple(variable for variable in t.variables(type) if variable.level > level)
        # A reference must hold one type, and a call may hide one. Without `ref`, no call does.
        if not free or not self._has_references or s.is_value(let.value):
            let.binder.quantified = free
            return
        for variable in free:
            if variable.rigid:
                raise CompileError(
                    f"`{let.binder.name}` cannot be polymorphic, because computing it might make a reference",
                    let.binder.span,
                    "make it a function, starting with `lam`",
                )
            variable.level = level

    def _utest(self, test: s.Utest) -> None:
        test.types = left, right = self.infer(test.left), self.infer(test.right)
        if test.using:
            self._check(test.using, t.arrow(left, t.arrow(right, t.BOOL)), "`using` expects")
        else:
            require("the left side is", left, right, test.right)
        if test.report:
            self._check(test.report, t.arrow(left, t.arrow(right, t.STRING)), "a test's `else` expects")
