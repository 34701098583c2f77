"""0-CFA: which functions, records and collections can each variable hold?

These are the standard constraints of the paper's Algorithm 1, solved as in its Algorithm 3. An abstract
value is the node that creates it. A *slot* holds a set of them: a variable, or a part of a record or
collection. Numbers and other atoms have no abstract value.

What is handed to native code *escapes*: it may be kept, changed or called there, and it comes back as
the one value `UNKNOWN`.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import TypeAlias

from ppl2js.ir import terms as t
from ppl2js.ir.primitives import Flow, Form
from ppl2js.ir.walk import bindings, operands, parameters


class Outside(Enum):
    NATIVE = auto()  # one of JavaScript's own functions or objects
    UNKNOWN = auto()  # that, or anything that has escaped


class Part(Enum):
    ANY = auto()  # all of a record's fields, or a collection's elements
    WRITTEN = auto()  # what native code may have put into a record


Value: TypeAlias = t.Expr | Outside
Slot: TypeAlias = t.Expr | tuple[t.Expr, str | Part] | Outside
ESCAPED: Slot = Outside.UNKNOWN


@dataclass(slots=True)
class Callees:
    functions: list[t.Lambda] = field(default_factory=list)
    open: bool = False
    """The call may also reach a function that is not the program's, or not known."""
    unknown: bool = False
    """It may reach any function that has escaped."""


@dataclass(slots=True)
class Flows:
    values: dict[Slot, set[Value]] = field(default_factory=lambda: defaultdict(set))
    edges: dict[Slot, set[Slot]] = field(default_factory=lambda: defaultdict(set))
    """All that a slot holds, the slots at the end of its edges hold too."""
    callees: dict[t.Var, Callees] = field(default_factory=dict)
    """For the label of each call."""
    escaped: set[t.Lambda] = field(default_factory=set)


def analyse_flow(program: t.Program) -> Flows:
    solver = _Solver(program.immutable)
    for var, expr in bindings(program.body):
        solver.constrain(var, expr)
    solver.solve()
    return solver.flows


def parts_of(value: Value) -> list[Slot]:
    """The slots that hold a value's fields or elements."""
    if isinstance(value, Outside | t.Lambda):
        return []
    return list(operands(value)) if isinstance(value, t.Record) else [(value, Part.ANY)]


class _Solver:
    def __init__(self, immutable: bool) -> None:
        self.immutable = immutable
        self.flows = Flows()
        self.watchers: dict[Slot, list[Callable[[Value], None]]] = defaultdict(list)
        self.work: list[tuple[Slot, Value]] = []
        self.fields: set[Slot] = set()
        self.each(ESCAPED, self.escape)

    # The solver

    def add(self, slot: Slot, value: Value) -> None:
        self.work.append((slot, value))

    def subset(self, source: Slot, target: Slot) -> None:
        if isinstance(source, t.Foreign):
            self.add(target, Outside.NATIVE)
        elif not isinstance(source, t.Const) and target not in self.flows.edges[source]:
            self.flows.edges[source].add(target)
            self.work += ((target, value) for value in self.flows.values.get(source, ()))

    def each(self, slot: Slot, watcher: Callable[[Value], None]) -> None:
        """Calls `watcher` once for every value that the slot ever holds."""
        if isinstance(slot, t.Foreign):
            watcher(Outside.NATIVE)
            return
        self.watchers[slot].append(watcher)
        for value in self.flows.values.get(slot, ()):
            watcher(value)

    def solve(self) -> None:
        while self.work:
            slot, value = self.work.pop()
            held = self.flows.values[slot]
            if value not in held:
                held.add(value)
                self.work += ((target, value) for target in self.flows.edges.get(slot, ()))
                for watcher in tuple(self.watchers.get(slot, ())):
                    watcher(value)

    # The constraints

    def constrain(self, label: t.Var, expr: t.Expr) -> None:
        match expr:
            case t.Prim():
                self.primitive(label, expr)
            case t.Call(callee, args, spread):
                self.call(label, callee, args, spread)
            case t.Var() | t.Foreign():
                self.subset(expr, label)
            case t.Lambda():
                self.add(label, expr)
                if expr.receiver:
                    self.add(expr.receiver, Outside.UNKNOWN)
                if expr.rest:
                    # The variable stands for the array that it names.
                    self.add(expr.rest, expr.rest)
            case t.If(_, then, otherwise):
                self.subset(then.result, label)
                self.subset(otherwise.result, label)
            case t.Get(target, name):
                self.read(target, name, label)
            case t.Index(target):
                self.read(target, Part.ANY, label)
            case t.Record():
                self.add(label, expr)
            case t.Array(items):
                self.add(label, expr)
                for item in items:
                    self.subset(item, (expr, Part.ANY))
            case t.Json() if not self.immutable:
                self.add(label, Outside.UNKNOWN)
            case t.Invoke():
                self.invoke(label, expr)
            case t.Draw(dist, options):
                if not isinstance(dist, t.Dist):
                    self.add(label, Outside.UNKNOWN)
                elif dist.family.vector:
                    self.add(label, expr)
                if options:
                    self.subset(options, ESCAPED)
            case t.Infer(_, options, _, _, entries):
                # A posterior is a native object, and holds what the model returns.
                self.native([options], label)
                for entry in entries:
                    self.each(entry, self.escape_result)

    def primitive(self, label: t.Var, prim: t.Prim) -> None:
        args = prim.args
        match prim.op.flow:
            case Flow.ELEMENT:
                self.elements(args[0], label)
            case Flow.COLLECTION:
                self.add(label, prim)
                for index, arg in enumerate(args):
                    include = self.subset if index in prim.op.items else self.elements
                    include(arg, (prim, Part.ANY))
            case Flow.STORE:
                self.each(args[0], lambda value: self.subset(args[-1], self.part(value, Part.ANY) or ESCAPED))
            case Flow.FOREIGN:
                self.native(args, label)
            case _ if not (self.immutable or prim.op.numeric or prim.op.form is Form.OPERATOR):
                # A fresh array or object may be given functions later.
                self.add(label, Outside.UNKNOWN)

    def call(self, label: t.Var, callee: Slot, args: Sequence[t.Expr], spread: bool) -> None:
        callees = self.flows.callees.setdefault(label, Callees())

        def apply(value: Value) -> None:
            if isinstance(value, t.Lambda):
                callees.functions.append(value)
                self.bind(value, args, spread)
                self.subset(value.body.result, label)
            elif isinstance(value, Outside):
                callees.open = True
                callees.unknown |= value is Outside.UNKNOWN
                self.native(args, label)

        self.each(callee, apply)

    def bind(self, function: t.Lambda, args: Sequence[t.Expr], spread: bool) -> None:
        fixed = args[:-1] if spread else args
        rest: list[Slot] = [(function.rest, Part.ANY)] if function.rest else []
        for index, arg in enumerate(fixed):
            for param in function.params[index : index + 1] or rest:
                self.subset(arg, param)
        if spread:
            for param in (*function.params[len(fixed) :], *rest):
                self.elements(args[-1], param)

    def invoke(self, label: t.Var, expr: t.Invoke) -> None:
        # Strings and numbers have methods but no abstract values, so any invocation may be native.
        self.flows.callees[label] = Callees(open=True)
        self.native(expr.args, label)
        if expr.native:
            self.subset(expr.target, ESCAPED)
            return
        method: Slot = (expr, Part.ANY)
        name = (
            expr.key.value if isinstance(expr.key, t.Const) and isinstance(expr.key.value, str) else Part.ANY
        )
        self.read(expr.target, name, method)
        self.call(label, method, expr.args, expr.spread)

        def expose_receiver(value: Value) -> None:
            if not isinstance(value, t.Lambda) or value.receiver:
                self.subset(expr.target, ESCAPED)

        self.each(method, expose_receiver)

    def native(self, args: Iterable[t.Expr], label: t.Var) -> None:
        self.add(label, Outside.UNKNOWN)
        for arg in args:
            self.subset(arg, ESCAPED)

    def elements(self, source: Slot, target: Slot) -> None:
        self.each(source, lambda value: self.take(value, Part.ANY, target))

    def read(self, source: Slot, name: str | Part, target: Slot) -> None:
        def read_from(value: Value) -> None:
            if name == "length" and not isinstance(value, t.Record | Outside):
                return
            self.take(value, name, target)
            if not (self.immutable or isinstance(value, t.Record | Outside)) and isinstance(name, str):
                # Arrays and functions have JavaScript's methods.
                self.add(target, Outside.NATIVE)

        self.each(source, read_from)

    def take(self, value: Value, name: str | Part, target: Slot) -> None:
        if part := self.part(value, name):
            self.subset(part, target)
        else:
            self.add(target, Outside.UNKNOWN)

    def part(self, value: Value, name: str | Part) -> Slot | None:
        """The slot for a field or the elements of a value, unless the value is opaque."""
        if isinstance(value, Outside | t.Lambda):
            return None
        if not isinstance(value, t.Record):
            return (value, Part.ANY)
        slot = (value, name)
        if slot not in self.fields:
            self.fields.add(slot)
            own = [atom for label, atom in value.fields if name in (label, Part.ANY)]
            for atom in own:
                self.subset(atom, slot)
            self.subset((value, Part.WRITTEN), slot)
            if value.base and (name is Part.ANY or not own):
                self.read(value.base, name, slot)
            elif not own and not self.immutable:
                # Objects inherit JavaScript's methods.
                self.add(slot, Outside.NATIVE)
        return slot

    def escape(self, value: Value) -> None:
        if isinstance(value, t.Lambda):
            self.flows.escaped.add(value)
            self.escape_result(value)
            for param in parameters(value):
                self.add(param, Outside.UNKNOWN)
        elif not isinstance(value, Outside):
            self.take(value, Part.ANY, ESCAPED)
            if not isinstance(value, t.Record):
                self.add((value, Part.ANY), Outside.UNKNOWN)
            elif not self.immutable:
                self.add((value, Part.WRITTEN), Outside.UNKNOWN)

    def escape_result(self, function: Value) -> None:
        assert isinstance(function, t.Lambda)
        self.subset(function.body.result, ESCAPED)
