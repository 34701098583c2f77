"""Walk a program in WebPPL's order, and note the stretch of each declaration and each use of a name.

    var a = 1; f(a); var b = a; if (b) { var c = 2; } b
    ---------------  ---------------     ----------   -

WebPPL starts a new JavaScript function after each call by name and each branch. Here those are *stretches*,
numbered in the order of the text.

It adds to the tree: `function`, `parameters`, `prologue`, `statements` and `stretch` on a function literal,
`scope` on each name and on whatever opens one, and `breaks` on each name.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from enum import Enum, auto

from ppl2js.base.source import Span
from ppl2js.frontend.webppl import syntax
from ppl2js.frontend.webppl.parse import Node, make_node
from ppl2js.frontend.webppl.steps import Binding, Function, Scope


class Role(Enum):
    CALLEE = auto()
    ARGUMENT = auto()
    OWNER = auto()  # the `a` of `a.b`
    OTHER = auto()


@dataclass(eq=False, slots=True)
class Arm:
    end: float = math.inf


@dataclass(eq=False, slots=True)
class Version:
    """The declarations of one JavaScript variable in one stretch."""

    stretch: int
    arm: Arm
    since: int
    """How many uses had been read by the first of them."""
    binding: Binding
    targets: list[Node]
    breaks: int = 0

    def reaches(self, stretch: int) -> bool:
        return self.stretch <= stretch < self.arm.end


@dataclass(eq=False, slots=True)
class Leak:
    """WebPPL inlines a literal that is called on the spot, so its first stretch is part of the caller's."""

    source: Version
    place: Version
    """Its binding belongs to the caller."""


@dataclass(eq=False, slots=True)
class Use:
    node: Node
    role: Role
    stretch: int
    number: int
    as_in_javascript: frozenset[Function | Binding]
    """The variables to which stretches do not apply here, or the functions that have them."""


_Pending = list[tuple[Node, Role]]
"""Names and function literals. They belong to the stretch of the call or statement that uses them."""


class Walk:
    def __init__(self, program: Node, additions: list[Span]) -> None:
        self.additions = additions
        self.scope = program.scope = Scope(None, Function(is_top_level=True))
        self.bodies = {self.scope.function: self.scope}
        self.clock = self.stretch = 0
        self.breaks = 0
        """How many calls by name and branches have ended so far in this function's text."""
        self.arm = Arm()
        self.as_in_javascript: frozenset[Function | Binding] = frozenset()
        self.versions: dict[Binding, list[Version]] = defaultdict(list)
        self.bare: set[Binding] = set()
        self.uses: list[Use] = []
        self.leaks: dict[Function, dict[str, list[Leak]]] = defaultdict(lambda: defaultdict(list))
        self.hoist(program.body)
        self.block(program.body)

    def addition(self, node: Node) -> Span | None:
        """The syntax that keeps WebPPL from compiling the node's file."""
        return next((each for each in self.additions if node.span and each.source is node.span.source), None)

    def next_stretch(self) -> None:
        self.clock = self.stretch = self.clock + 1

    def end_stretch(self) -> None:
        self.breaks += 1
        self.next_stretch()

    @contextmanager
    def aside(self) -> Iterator[None]:
        enclosing, self.arm = self.arm, Arm()
        self.next_stretch()
        yield
        self.arm.end, self.arm = self.clock + 1, enclosing

    # JavaScript's variables

    def declare(self, name: str, *, defined: bool = True) -> Binding:
        if name not in self.scope.names:
            self.scope.names[name] = Binding(name, self.scope)
        binding = self.scope.names[name]
        binding.definitions += defined
        if not defined:
            self.bare.add(binding)
        return binding

    def declare_all(self, declaration: Node) -> None:
        for declarator in declaration.declarations:
            for name in syntax.declared_names(declarator.id):
                self.declare(name, defined=declarator.init is not None)

    def hoist(self, statements: list[Node]) -> None:
        for statement in filter(None, statements):
            match statement.type:
                case "VariableDeclaration" if statement.kind == "var":
                    self.declare_all(statement)
                case "FunctionDeclaration":
                    self.declare(statement.id.name)
                case "BlockStatement":
                    self.hoist(statement.body)
                case "IfStatement":
                    self.hoist([statement.consequent, statement.alternate])

    def define(self, target: Node) -> None:
        variable = target.binding = next(visible(target.name, self.scope))
        versions = self.versions[variable]
        if not versions or versions[-1].stretch != self.stretch:
            versions.append(Version(self.stretch, self.arm, len(self.uses), variable, [], self.breaks))
        versions[-1].targets.append(target)

    def parameter(self, name: str, span: Span | None = None) -> Node:
        self.declare(name)
        target = make_node("Identifier", name=name, span=span)
        self.define(target)
        return target

    # The walk

    def block(self, statements: list[Node], *, starts_arm: bool = False) -> None:
        for statement in statements:
            if statement.type == "VariableDeclaration" and statement.kind != "var":
                self.declare_all(statement)
        for statement in statements:
            if statement.type == "FunctionDeclaration":
                self.define(statement.id)
        for position, statement in enumerate(statements):
            self.statement(statement, starts_arm and position == 0)

    def statement(self, node: Node, starts_arm: bool) -> None:
        """The first value of an arm is the argument of the function that holds the rest of it."""
        match node.type:
            case "VariableDeclaration":
                for position, declarator in enumerate(each for each in node.declarations if each.init):
                    if declarator.init.type in syntax.FUNCTIONS and declarator.id.type == "Identifier":
                        self.function(declarator.init, declarator.id)
                    else:
                        self.evaluate(declarator.init)
                    if starts_arm and position == 0:
                        self.next_stretch()
                    self.pattern(declarator.id)
                return
            case "FunctionDeclaration":
                self.function(node)
            case "BlockStatement":
                self.nested(node, starts_arm)
                return
            case "IfStatement":
                self.evaluate(node.test)
                for arm in filter(None, (node.consequent, node.alternate)):
                    with self.aside():
                        self.nested(arm, True)
                self.end_stretch()
            case "ExpressionStatement" | "ReturnStatement" | "ThrowStatement":
                self.evaluate(node.expression or node.argument)
        if starts_arm:
            self.next_stretch()

    def nested(self, node: Node, starts_arm: bool) -> None:
        enclosing = self.scope
        node.scope = self.scope = Scope(enclosing, enclosing.function)
        self.block(node.body if node.type == "BlockStatement" else [node], starts_arm=starts_arm)
        self.scope = enclosing

    def pattern(self, node: Node) -> None:
        if node.type == "Identifier":
            self.define(node)
            return
        self.evaluate(node.key if node.computed else node.right)
        for part in node.elements or node.properties or [node.left, node.argument, node.value]:
            if part:
                self.pattern(part)

    def function(self, node: Node, target: Node = None) -> None:
        """In `var f = function() { ... }`, `f` always means the literal itself."""
        function = node.function = Function(is_arrow=node.type == "ArrowFunctionExpression")
        enclosing, stretch, as_in_javascript = self.scope, self.stretch, self.as_in_javascript
        breaks, self.breaks = self.breaks, 0
        self.scope = Scope(enclosing, function)
        self.next_stretch()
        node.stretch = self.stretch
        own_names = [node.id.name] if node.type == "FunctionExpression" and node.id else []
        variable = target and next(visible(target.name, enclosing))
        if target and variable.definitions > 1 and not self.addition(node):
            own_names.append(target.name)
        elif target:
            self.as_in_javascript |= {variable}
        elif node.type == "FunctionDeclaration":
            # It is hoisted, and so has no place among the stretches.
            self.as_in_javascript |= {enclosing.function}
        if own_names:
            function.own_name = self.parameter(own_names[0]).binding
            self.scope.names.update(dict.fromkeys(own_names, function.own_name))
        node.scope = self.scope = self.bodies[function] = Scope(self.scope, function)
        node.parameters, node.prologue = [], []
        for position, param in enumerate(node.params):
            pattern = param.argument if param.type == "RestElement" else param
            if pattern.type == "Identifier" and pattern.name not in self.scope.names:
                node.parameters.append(self.parameter(pattern.name, pattern.span))
                continue
            node.parameters.append(given := self.parameter(f"argument {position}"))
            node.prologue.append((pattern, given))
            for name in syntax.declared_names(pattern):
                self.declare(name)
        is_block = node.body.type == "BlockStatement"
        node.statements = node.body.body if is_block else [make_node("ReturnStatement", argument=node.body)]
        self.hoist(node.statements)
        for pattern, _ in node.prologue:
            self.pattern(pattern)
        self.block(node.statements)
        self.scope, self.stretch, self.as_in_javascript = enclosing, stretch, as_in_javascript
        self.breaks = breaks

    def evaluate(self, node: Node) -> None:
        pending: _Pending = []
        self.expression(node, Role.OTHER, pending)
        self.settle(pending)

    def settle(self, pending: _Pending) -> None:
        for node, role in pending:
            if node.type in syntax.FUNCTIONS:
                self.function(node)
            else:
                node.scope = self.scope
                self.uses.append(Use(node, role, self.stretch, len(self.uses), self.as_in_javascript))

    def expression(self, node: Node, role: Role, pending: _Pending) -> None:
        match node and node.type:
            case "Identifier" | "FunctionExpression" | "ArrowFunctionExpression":
                node.breaks = self.breaks
                pending.append((node, role))
            case "ThisExpression":
                node.name = "this"
                pending.append((node, role))
            case "MemberExpression":
                self.expression(node.object, Role.OTHER if node.computed else Role.OWNER, pending)
                self.expression(node.property if node.computed else None, Role.OTHER, pending)
            case "Property":
                self.expression(node.key if node.computed else None, Role.OTHER, pending)
                self.expression(node.value, Role.OTHER, pending)
            case "CallExpression":
                self.call(node, pending)
            case "ConditionalExpression" | "LogicalExpression":
                test, *arms = syntax.operands(node)
                self.evaluate(test)
                for arm in arms:
                    with self.aside():
                        self.evaluate(arm)
                self.end_stretch()
            case str():
                for operand in syntax.operands(node):
                    self.expression(operand, Role.OTHER, pending)

    def call(self, node: Node, pending: _Pending) -> None:
        callee = node.callee
        is_native = syntax.is_native_callee(callee)
        own: _Pending = pending if is_native else []
        self.expression(callee, Role.CALLEE, own)
        for argument in node.arguments:
            self.expression(argument, Role.ARGUMENT, own)
        if is_native:
            return
        self.settle(own)
        if callee.type == "FunctionExpression":
            self.inline(callee)
        self.end_stretch()

    def inline(self, literal: Node) -> None:
        own = (version for variable in literal.scope.names.values() for version in self.versions[variable])
        inner = (leak for leaks in self.leaks[literal.function].values() for leak in leaks)
        sources = [version for version in own if version.stretch == literal.stretch]
        sources += [leak.source for leak in inner if leak.place.stretch == literal.stretch]
        caller = self.bodies[self.scope.function]
        for source in sources:
            binding = Binding(source.binding.name, caller, definitions=1, needs_cell=True, is_leak=True)
            place = Version(self.stretch, self.arm, len(self.uses), binding, [])
            self.leaks[self.scope.function][binding.name].append(Leak(source, place))


def visible(name: str, scope: Scope | None) -> Iterator[Binding]:
    """JavaScript's variables of that name, from the inside out."""
    while scope is not None:
        function = scope.function
        outermost = scope.parent is None or scope.parent.function is not function
        if name in ("this", "arguments") and outermost and not (function.is_arrow or function.is_top_level):
            if name not in scope.names:
                scope.names[name] = Binding(name, scope, definitions=1, defined=True)
                setattr(function, name, scope.names[name])
            yield scope.names[name]
            return
        if name in scope.names:
            yield scope.names[name]
        scope = scope.parent
