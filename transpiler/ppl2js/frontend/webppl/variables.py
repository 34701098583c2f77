"""Find the variable that each name means, as WebPPL does.

    var n = 1; var f = function() { return n; };        var n1 = 1; var f = function() { return n1; };
    flip(); var n = 2; [f(), n]                    =>   flip(); var n2 = 2; [f(), n2]

WebPPL starts a new JavaScript function after each call and each branch. Here those are *stretches*. A
declaration makes a variable for its own stretch and those that follow, up to the end of its arm of an `if`.
Where that rule finds nothing, WebPPL fails, and the name means what it does in JavaScript. So does a
name that is declared without a value, which WebPPL refuses.

It adds to the tree: `binding` and `scope` on a name, `is_hoisted` on one that is read before any definition,
`function` on a function literal, and `scope` on whatever has one.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from enum import Enum, auto

from ppl2js.base.source import Span
from ppl2js.frontend.webppl import syntax, vocabulary
from ppl2js.frontend.webppl.parse import Node, make_node
from ppl2js.frontend.webppl.steps import Binding, Function, Scope


class _Role(Enum):
    CALLEE = auto()
    ARGUMENT = auto()
    OWNER = auto()  # the `a` of `a.b`
    OTHER = auto()


@dataclass(eq=False, slots=True)
class _Arm:
    end: float = math.inf


@dataclass(eq=False, slots=True)
class _Version:
    """The declarations of one JavaScript variable in one stretch."""

    stretch: int
    arm: _Arm
    since: int
    """How many uses had been read by the first of them."""
    binding: Binding
    targets: list[Node]

    def reaches(self, stretch: int) -> bool:
        return self.stretch <= stretch < self.arm.end


@dataclass(eq=False, slots=True)
class _Use:
    node: Node
    role: _Role
    stretch: int
    number: int
    as_in_javascript: frozenset[Function | Binding]
    """The variables to which stretches do not apply here, or the functions that have them."""


_Pending = list[tuple[Node, _Role]]
"""Names and function literals. They belong to the stretch of the call or statement that uses them."""


def find_variables(program: Node, packages: Collection[str]) -> list[tuple[Span | None, str]]:
    """Resolves a `Program`, given the packages' variables. Gives the places where WebPPL has a defect."""
    finder = _Finder(Scope(None, Function(is_top_level=True)), packages)
    program.scope = finder.scope
    finder.hoist(program.body)
    finder.block(program.body)
    finder.finish()
    return finder.defects


class _Finder:
    def __init__(self, scope: Scope, packages: Collection[str]) -> None:
        self.scope = scope
        self.packages = packages
        self.clock = self.stretch = 0
        self.arm = _Arm()
        self.as_in_javascript: frozenset[Function | Binding] = frozenset()
        self.versions: dict[Binding, list[_Version]] = defaultdict(list)
        self.bare: set[Binding] = set()
        self.uses: list[_Use] = []
        self.inlined: dict[tuple[Function, str], _Version] = {}
        """WebPPL adds the parameters of a literal that is called on the spot to the caller's stretch."""
        self.defects: list[tuple[Span | None, str]] = []

    def next_stretch(self) -> None:
        self.clock = self.stretch = self.clock + 1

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
        variable = target.binding = next(_visible(target.name, self.scope))
        versions = self.versions[variable]
        if not versions or versions[-1].stretch != self.stretch:
            versions.append(_Version(self.stretch, self.arm, len(self.uses), variable, []))
        versions[-1].targets.append(target)

    def parameter(self, name: str) -> Node:
        self.declare(name)
        target = make_node("Identifier", name=name)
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
                    enclosing, self.arm = self.arm, _Arm()
                    self.next_stretch()
                    self.nested(arm, True)
                    self.arm.end, self.arm = self.clock + 1, enclosing
                self.next_stretch()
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
        self.scope = Scope(enclosing, function)
        self.next_stretch()
        own_names = [node.id.name] if node.type == "FunctionExpression" and node.id else []
        if target and (variable := next(_visible(target.name, enclosing))).definitions > 1:
            own_names.append(target.name)
        elif target:
            self.as_in_javascript |= {variable}
        elif node.type == "FunctionDeclaration":
            # It is hoisted, and so has no place among the stretches.
            self.as_in_javascript |= {enclosing.function}
        if own_names:
            function.own_name = self.parameter(own_names[0]).binding
            self.scope.names.update(dict.fromkeys(own_names, function.own_name))
        node.scope = self.scope = Scope(self.scope, function)
        node.parameters, node.prologue = [], []
        for position, param in enumerate(node.params):
            pattern = param.argument if param.type == "RestElement" else param
            if pattern.type == "Identifier" and pattern.name not in self.scope.names:
                node.parameters.append(self.parameter(pattern.name))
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

    def evaluate(self, node: Node) -> None:
        pending: _Pending = []
        self.expression(node, _Role.OTHER, pending)
        self.settle(pending)

    def settle(self, pending: _Pending) -> None:
        for node, role in pending:
            if node.type in syntax.FUNCTIONS:
                self.function(node)
            else:
                node.scope = self.scope
                self.uses.append(_Use(node, role, self.stretch, len(self.uses), self.as_in_javascript))

    def expression(self, node: Node, role: _Role, pending: _Pending) -> None:
        match node and node.type:
            case "Identifier" | "FunctionExpression" | "ArrowFunctionExpression":
                pending.append((node, role))
            case "ThisExpression":
                node.name = "this"
                pending.append((node, role))
            case "MemberExpression":
                self.expression(node.object, _Role.OTHER if node.computed else _Role.OWNER, pending)
                self.expression(node.property if node.computed else None, _Role.OTHER, pending)
            case "Property":
                self.expression(node.key if node.computed else None, _Role.OTHER, pending)
                self.expression(node.value, _Role.OTHER, pending)
            case "CallExpression":
                self.call(node, pending)
            case "ConditionalExpression" | "LogicalExpression":
                for operand in syntax.operands(node):
                    self.evaluate(operand)
                self.next_stretch()
            case str():
                for operand in syntax.operands(node):
                    self.expression(operand, _Role.OTHER, pending)

    def call(self, node: Node, pending: _Pending) -> None:
        callee = node.callee
        is_native = syntax.is_native_callee(callee)
        own: _Pending = pending if is_native else []
        self.expression(callee, _Role.CALLEE, own)
        for argument in node.arguments:
            self.expression(argument, _Role.ARGUMENT, own)
        if is_native:
            return
        self.settle(own)
        stretch = self.stretch
        self.next_stretch()
        for param in callee.params if callee.type == "FunctionExpression" else ():
            if param.type == "Identifier":
                inlined = _Version(stretch, self.arm, len(self.uses), callee.scope.names[param.name], [param])
                self.inlined[self.scope.function, param.name] = inlined

    # Resolving

    def finish(self) -> None:
        for variable in self.bare:
            self.versions[variable].clear()
        for variable, versions in self.versions.items():
            for version in versions if len(versions) > 1 and variable.definitions > 1 else ():
                version.binding = Binding(variable.name, variable.scope, definitions=len(version.targets))
                for target in version.targets:
                    target.binding = version.binding
        for use in self.uses:
            use.node.binding = self.meaning(use)
            if use.node.binding and self.inlined:
                self.check_inlining(use, use.node.binding)

    def meaning(self, use: _Use) -> Binding | None:
        node = use.node
        variables = list(_visible(node.name, node.scope))
        for variable in variables:
            function, versions = variable.scope.function, self.versions[variable]
            if not versions or function in use.as_in_javascript or variable in use.as_in_javascript:
                return self.whole(variable)
            reaching = [version for version in versions if version.reaches(use.stretch)]
            if not reaching:
                continue
            binding, previous = reaching[-1].binding, reaching[-2].binding if reaching[1:] else None
            if reaching[-1].since <= use.number:
                return binding
            if function is not node.scope.function:
                return self.ahead(use, binding, previous)
            if versions[0].since <= use.number:
                message = f"WebPPL loses the value of `{node.name}` here, because it is declared again"
                self.defects.append((node.span, f"{message}; ppl2js keeps it"))
                return previous or self.whole(variable)
            if not function.is_top_level:
                return binding
        return self.extended_meaning(use, variables)

    def extended_meaning(self, use: _Use, variables: list[Binding]) -> Binding | None:
        """For a name that no stretch has. `None` is whatever it means outside the program."""
        for variable in variables:
            if self.versions[variable][0].since <= use.number:
                return None if self.is_built_in(use, _Role.CALLEE) else self.whole(variable)
            if variable.scope.function is use.node.scope.function:
                use.node.is_hoisted = True
            elif not self.is_built_in(use, _Role.CALLEE, _Role.ARGUMENT):
                return self.ahead(use, self.whole(variable), None)
        return None

    def is_built_in(self, use: _Use, *roles_of_functions: _Role) -> bool:
        """Whether WebPPL finds one of its own definitions for the name, and one that suits this use."""
        name = use.node.name
        if name in self.packages or name in vocabulary.NAMESPACES:
            return use.role is _Role.OWNER
        return use.role in roles_of_functions and name in vocabulary.webppl_functions()

    def whole(self, variable: Binding) -> Binding:
        """JavaScript's variable, which every declaration of the name changes."""
        for version in self.versions[variable]:
            if version.binding is not variable:
                version.binding.whole = variable
        return variable

    def ahead(self, use: _Use, binding: Binding, previous: Binding | None) -> Binding:
        """A closure that is made before the definition may also be called before it."""
        if binding.outer is None:
            outer = binding.outer = make_node("Identifier", name=binding.name, span=use.node.span)
            outer.scope, outer.is_hoisted = binding.scope, True
            enclosing = next(_visible(binding.name, binding.scope.parent), None)
            versions = self.versions[enclosing] if enclosing else []
            reaching = [version.binding for version in versions if version.reaches(use.stretch)]
            outer.binding = previous or (reaching[-1] if reaching else enclosing and self.whole(enclosing))
        return binding

    def check_inlining(self, use: _Use, binding: Binding) -> None:
        function, name = use.node.scope.function, use.node.name
        inlined = self.inlined.get((function, name))
        if inlined is None or inlined.since > use.number or not inlined.reaches(use.stretch):
            return
        versions = self.versions[next(_visible(name, use.node.scope))]
        if not any(each.since >= inlined.since and each.binding is binding for each in versions):
            message = f"WebPPL may let this parameter overwrite the `{name}` outside its function"
            self.defects.append((inlined.targets[0].span, f"{message}; ppl2js does not"))


def _visible(name: str, scope: Scope | None) -> Iterator[Binding]:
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
