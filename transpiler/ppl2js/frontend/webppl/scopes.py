"""Find the variable that each name means, and turn each function's statements into `steps`.

Scopes are JavaScript's: `var` belongs to the function, `let` and `const` to the block. This walk sees all
the code, used or not, so it is also where syntax that WebPPL lacks is refused.

It adds to the tree: `binding` or else `scope` on a name, `breaks` on one that is read before its
definition, `function` on a function literal and `adds_numbers` on a `+`.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

from ppl2js.base.errors import CompileError
from ppl2js.frontend.webppl import syntax
from ppl2js.frontend.webppl.ordering import Item, exits, mark_cells, needed_for_last, order, returns
from ppl2js.frontend.webppl.parse import Node, make_node
from ppl2js.frontend.webppl.steps import (
    Binding,
    Branch,
    Define,
    Evaluate,
    Function,
    Return,
    Scope,
    Step,
    Usage,
)

_OPERANDS = {
    "ChainExpression": ("expression",),
    "Data": (),
    "NewExpression": ("callee", "arguments"),
    "SequenceExpression": ("expressions",),
    "SpreadElement": ("argument",),
    "TemplateLiteral": ("expressions",),
    "ThrowStatement": ("argument",),
    "UnaryExpression": ("argument",),
}
# Library functions that never change an options object.
_READERS = frozenset({"Infer", "Enumerate", "MCMC", "SMC", "Rejection", "extend", "display", "print"})


@dataclass
class Facts:
    """What holds of a program as a whole."""

    method_labels: set[str] = field(default_factory=set)
    """The keys under which an object literal may hold a function."""
    fields_read: set[str] = field(default_factory=set)
    """The fields that are read and not called, and every string, since one may name a field."""


def resolve(statements: list[Node], facts: Facts, *, only_result: bool = False) -> Function:
    """The top level as a function. With `only_result`, it ends once its last statement can be evaluated.

    A statement of type `File` is a block with `var`s of its own.
    """
    top = Function(is_top_level=True)
    resolver = _Resolver(Scope(None, top), facts, only_result)
    resolver.hoist(statements)
    top.steps = resolver.block(statements, tail=True)
    mark_cells(top.steps)
    return top


class _Resolver:
    def __init__(self, scope: Scope, facts: Facts, only_result: bool) -> None:
        self.scope = scope
        self.facts = facts
        self.only_result = only_result
        self.clock = 0

    # Declarations

    def declare(self, name: str, *, defined: bool = True) -> Binding:
        if name not in self.scope.names:
            self.scope.names[name] = Binding(name, self.scope)
        binding = self.scope.names[name]
        binding.definitions += defined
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

    def parameter(self, name: str) -> Binding:
        binding = self.declare(name)
        binding.defined = True
        return binding

    def lookup(self, name: str, scope: Scope | None) -> Binding | None:
        while scope is not None:
            if name in scope.names:
                return scope.names[name]
            function = scope.function
            outermost = scope.parent is None or scope.parent.function is not function
            if (
                name in ("this", "arguments")
                and outermost
                and not (function.is_arrow or function.is_top_level)
            ):
                binding = scope.names[name] = Binding(name, scope, definitions=1, defined=True)
                setattr(function, name, binding)
                return binding
            scope = scope.parent
        return None

    def use(self, node: Node, scope: Scope | None, *, exposed: bool = True) -> None:
        binding = node.binding = self.lookup(node.name, scope)
        if binding is None:
            node.scope = self.scope
            return
        self.clock += 1
        binding.first_use = binding.first_use or self.clock
        binding.last_use = self.clock
        binding.exposed |= exposed
        owner = binding.scope.function
        owner.usage.mentions[binding] = None
        if owner is not self.scope.function:
            owner.usage.captures[binding] = None
        if not binding.defined:
            if owner is self.scope.function:
                node.breaks = owner.breaks
            if binding.outer is None:
                binding.outer = make_node("Identifier", name=node.name, span=node.span)
                inner, self.scope = self.scope, binding.scope
                self.use(binding.outer, binding.scope.parent)
                self.scope = inner

    def pattern(self, node: Node) -> None:
        match node.type:
            case "Identifier":
                binding = node.binding = self.lookup(node.name, self.scope)
                assert binding is not None
                self.scope.function.usage.defines[binding] = None
                if not binding.defined:
                    binding.defined = True
                    binding.breaks_before_definition = self.scope.function.breaks
            case "AssignmentPattern":
                self.expression(node.right)
                self.pattern(node.left)
            case "RestElement":
                self.pattern(node.argument)
            case "Property":
                if node.computed:
                    self.expression(node.key)
                self.facts.fields_read.add(syntax.property_label(node) or "")
                self.pattern(node.value)
            case _:
                for part in filter(None, node.elements or node.properties or ()):
                    self.pattern(part)

    # Statements

    def item(self, read: Callable[[Usage], list[Step]]) -> Item:
        function = self.scope.function
        enclosing, usage = function.usage, Usage()
        function.usage = usage
        steps = read(usage)
        function.usage = enclosing
        enclosing.include(usage)
        return Item(steps, usage)

    def definition(self, target: Node, value: Node) -> Item:
        def read(usage: Usage) -> list[Step]:
            self.expression(value)
            self.pattern(target)
            return [Define(target, value, usage)]

        item = self.item(read)
        if target.binding and target.binding.definitions == 1:
            target.binding.initializer = value
            item.function = target.binding if value.type in syntax.FUNCTIONS else None
        return item

    def block(
        self, statements: list[Node], *, tail: bool, prologue: list[tuple[Node, Node]] | None = None
    ) -> list[Step]:
        """In `tail` position, the last statement's value is the function's."""
        for statement in statements:
            if statement.type == "VariableDeclaration" and statement.kind != "var":
                self.declare_all(statement)
        items = [self.definition(target, value) for target, value in prologue or ()]
        items += [self.definition(node.id, node) for node in statements if node.type == "FunctionDeclaration"]
        others = [node for node in statements if node.type != "FunctionDeclaration"]
        for statement in others:
            if statement.type == "VariableDeclaration":
                items += [self.definition(node.id, node.init) for node in statement.declarations if node.init]
            else:
                items.append(self.statement(statement, tail and statement is others[-1]))
        if self.only_result and tail and self.scope.function.is_top_level:
            items = needed_for_last(items) if others[-1].type != "File" else items
        return order(items, self.scope)

    def nested(self, node: Node, tail: bool) -> list[Step]:
        if node is None:
            return []
        enclosing, self.scope = self.scope, Scope(self.scope, self.scope.function)
        if node.type == "File":
            self.hoist(node.body)
        steps = self.block(node.body if node.type in ("BlockStatement", "File") else [node], tail=tail)
        self.scope = enclosing
        return steps

    def statement(self, node: Node, tail: bool) -> Item:
        def read(usage: Usage) -> list[Step]:
            match node.type:
                case "ExpressionStatement":
                    self.expression(node.expression)
                    return [(Return if tail else Evaluate)(node.expression, usage)]
                case "ReturnStatement":
                    self.expression(node.argument)
                    return [Return(node.argument, usage)]
                case "ThrowStatement":
                    self.expression(node)
                    return [Evaluate(node, usage)]
                case "BlockStatement" | "File":
                    return self.nested(node, tail)
                case "IfStatement":
                    return [self.branch(node, tail, usage)]
                case "EmptyStatement" | "DebuggerStatement":
                    return []
            raise syntax.refusal(node)

        return self.item(read)

    def branch(self, node: Node, tail: bool, usage: Usage) -> Branch:
        self.expression(node.test)
        of_test = Usage(captures=dict(usage.captures))
        start = self.clock + 1
        then, otherwise = self.nested(node.consequent, tail), self.nested(node.alternate, tail)
        self.scope.function.breaks += 1
        leaves = returns(then) or returns(otherwise)
        ways_on = exits(then) + exits(otherwise)
        return Branch(
            node.test,
            then,
            otherwise,
            of_test,
            list(usage.defines),
            range(start, self.clock + 1),
            leaves,
            ways_on,
        )

    # Expressions

    def function(self, node: Node) -> None:
        if node.generator or node.isAsync:
            raise CompileError("WebPPL has no generators or `async` functions", syntax.first_line(node))
        function = node.function = Function(is_arrow=node.type == "ArrowFunctionExpression")
        enclosing, self.scope = self.scope, Scope(self.scope, function)
        if node.type == "FunctionExpression" and node.id:
            function.own_name = self.parameter(node.id.name)
            self.scope = Scope(self.scope, function)
        prologue = []
        for position, param in enumerate(node.params):
            target = param.argument if param.type == "RestElement" else param
            if target.type == "Identifier" and target.name not in self.scope.names:
                binding = self.parameter(target.name)
            else:
                binding = self.parameter(f"argument {position}")
                prologue.append((target, make_node("Identifier", name=binding.name)))
                for name in syntax.declared_names(target):
                    self.declare(name)
            if param.type == "RestElement":
                function.rest = binding
            else:
                function.params.append(binding)
        is_block = node.body.type == "BlockStatement"
        body = node.body.body if is_block else [make_node("ReturnStatement", argument=node.body)]
        self.hoist(body)
        function.steps = self.block(body, tail=True, prologue=prologue)
        mark_cells(function.steps)
        self.scope = enclosing

    def expression(self, node: Node, *, exposed: bool = True) -> None:
        if node is None:
            return
        match node.type:
            case "Identifier":
                self.use(node, self.scope, exposed=exposed)
            case "Literal":
                if isinstance(node.value, str):
                    self.facts.fields_read.add(node.value)
            case "MemberExpression":
                self.facts.fields_read.add(syntax.member_label(node) or "")
                self.member(node)
            case "CallExpression":
                self.call(node)
            case "BinaryExpression":
                self.expression(node.left)
                self.expression(node.right)
                node.adds_numbers = syntax.is_number(node.left) and syntax.is_number(node.right)
            case "ConditionalExpression" | "LogicalExpression":
                for operand in (node.test, node.consequent, node.alternate, node.left, node.right):
                    self.expression(operand)
                self.scope.function.breaks += 1
            case "FunctionExpression" | "ArrowFunctionExpression" | "FunctionDeclaration":
                self.function(node)
            case "ArrayExpression":
                for element in node.elements:
                    if element is None:
                        hint = "remove the extra comma, or write `undefined`"
                        raise CompileError("this array has an empty position", syntax.first_line(node), hint)
                    self.expression(element)
            case "ObjectExpression":
                for entry in node.properties:
                    self.entry(entry)
            case "ThisExpression":
                node.name = "this"
                self.use(node, self.scope)
            case "AssignmentExpression" | "UpdateExpression":
                self.assignment(node)
            case kind if kind in _OPERANDS:
                for name in _OPERANDS[kind]:
                    operands = getattr(node, name)
                    for operand in operands if isinstance(operands, list) else [operands]:
                        self.expression(operand)
            case _:
                raise syntax.refusal(node)

    def member(self, node: Node) -> None:
        self.expression(node.object, exposed=False)
        if node.computed:
            self.expression(node.property)
        elif node.property.type != "Identifier":
            raise syntax.refusal(node.property)

    def call(self, node: Node) -> None:
        is_method = node.callee.type == "MemberExpression"
        (self.member if is_method else self.expression)(node.callee)
        only_reads = node.callee.name in _READERS and node.callee.binding is None
        for argument in node.arguments:
            self.expression(argument, exposed=not only_reads)
        self.scope.function.breaks += not is_method

    def entry(self, node: Node) -> None:
        if node.type != "Property":
            self.expression(node)
            return
        if node.kind != "init":
            raise CompileError("WebPPL has no getters or setters", syntax.first_line(node), "use a function")
        if node.computed:
            self.expression(node.key)
        self.expression(node.value)
        if syntax.may_be_function(node.value):
            self.facts.method_labels.add(syntax.property_label(node) or "")

    def assignment(self, node: Node) -> None:
        target = node.left or node.argument
        store = target.object if target.type == "MemberExpression" else None
        if store is None or store.name != "globalStore" or self.lookup("globalStore", self.scope):
            raise syntax.assignment_refusal(node, target)
        self.member(target)
        self.expression(node.right)
        if node.right and syntax.may_be_function(node.right):
            self.facts.method_labels.add(syntax.member_label(target) or "")
