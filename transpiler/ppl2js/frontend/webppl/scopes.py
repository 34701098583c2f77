"""Turn each function's statements into `steps`, once `variables` has found what the names mean.

This walk sees all the code, used or not, so it is also where syntax that WebPPL lacks is refused.

It adds to the tree: `is_early` on a name that is read before its definition, and `adds_numbers` on a `+`.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field

from ppl2js.base.errors import CompileError
from ppl2js.base.source import Span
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
from ppl2js.frontend.webppl.variables import find_variables

# Library functions that never change an options object.
_READERS = frozenset({"Infer", "Enumerate", "MCMC", "SMC", "Rejection", "extend", "display", "print"})


@dataclass
class Facts:
    """What holds of a program as a whole."""

    method_labels: set[str] = field(default_factory=set)
    """The keys under which an object literal may hold a function."""
    defects: list[tuple[Span | None, str]] = field(default_factory=list)
    """Where WebPPL's answer would be plainly wrong, and so is not given."""
    additions: list[Span] = field(default_factory=list)
    """The first syntax that WebPPL lacks, in each file that has some."""


def resolve(
    statements: list[Node],
    facts: Facts,
    packages: Collection[str] = (),
    data: Collection[str] = (),
    *,
    only_result: bool = False,
) -> Function:
    """The top level as a function. With `only_result`, it ends once its last statement can be evaluated."""
    program = make_node("Program", body=statements)
    facts.defects += find_variables(program, packages, data, facts.additions)
    top: Function = program.scope.function
    resolver = _Resolver(program.scope, facts, only_result)
    top.steps = resolver.block(statements, tail=True)
    mark_cells(top.steps)
    return top


class _Resolver:
    def __init__(self, scope: Scope, facts: Facts, only_result: bool) -> None:
        self.scope = scope
        self.facts = facts
        self.only_result = only_result
        self.clock = 0

    # Variables

    def parameter(self, binding: Binding) -> Binding:
        for each in filter(None, (binding, binding.whole)):
            each.defined = True
        self.leak(binding)
        return binding

    def leak(self, binding: Binding) -> None:
        for leaked in binding.leaks:
            leaked.defined = True
            leaked.scope.function.usage.captures[leaked] = None

    def use(self, node: Node, *, exposed: bool = True) -> None:
        binding = node.binding
        if binding is None:
            return
        self.clock += 1
        binding.first_use = binding.first_use or self.clock
        binding.last_use = self.clock
        binding.exposed |= exposed
        owner = binding.scope.function
        owner.usage.mentions[binding] = None
        if owner is not self.scope.function or binding.is_leak:
            owner.usage.captures[binding] = None
        if not binding.defined:
            node.is_early = owner is self.scope.function
            if binding.outer and not node.is_early:
                inner, self.scope = self.scope, binding.scope
                self.use(binding.outer)
                self.scope = inner

    def pattern(self, node: Node) -> None:
        match node.type:
            case "Identifier":
                for binding in filter(None, (node.binding, node.binding.whole)):
                    self.scope.function.usage.defines[binding] = None
                    binding.defined = True
                self.leak(node.binding)
            case "AssignmentPattern":
                self.expression(node.right)
                self.pattern(node.left)
            case "RestElement":
                self.pattern(node.argument)
            case "Property":
                if node.computed:
                    self.expression(node.key)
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
            if value.type in syntax.FUNCTIONS and not (target.binding.whole or target.binding.leaks):
                item.function = target.binding
        return item

    def block(
        self, statements: list[Node], *, tail: bool, prologue: list[tuple[Node, Node]] | None = None
    ) -> list[Step]:
        """In `tail` position, the last statement's value is the function's."""
        items = [self.definition(target, value) for target, value in prologue or ()]
        items += [self.definition(node.id, node) for node in statements if node.type == "FunctionDeclaration"]
        others = [node for node in statements if node.type != "FunctionDeclaration"]
        for statement in others:
            if statement.type == "VariableDeclaration":
                items += [self.definition(node.id, node.init) for node in statement.declarations if node.init]
            else:
                items.append(self.statement(statement, tail and statement is others[-1]))
        if self.only_result and tail and self.scope.parent is None:
            items = needed_for_last(items)
        return order(items, self.scope)

    def nested(self, node: Node, tail: bool) -> list[Step]:
        if node is None:
            return []
        enclosing, self.scope = self.scope, node.scope
        steps = self.block(node.body if node.type == "BlockStatement" else [node], tail=tail)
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
                case "BlockStatement":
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
        function = node.function
        enclosing, self.scope = self.scope, node.scope
        if function.own_name:
            self.parameter(function.own_name)
        function.params = [self.parameter(target.binding) for target in node.parameters]
        if node.params and node.params[-1].type == "RestElement":
            function.rest = function.params.pop()
        function.steps = self.block(node.statements, tail=True, prologue=node.prologue)
        mark_cells(function.steps)
        self.scope = enclosing

    def expression(self, node: Node, *, exposed: bool = True) -> None:
        if node is None:
            return
        match node.type:
            case "Identifier" | "ThisExpression":
                self.use(node, exposed=exposed)
            case "Literal":
                pass
            case "MemberExpression":
                self.member(node)
            case "CallExpression":
                self.call(node)
            case "BinaryExpression":
                self.expression(node.left)
                self.expression(node.right)
                node.adds_numbers = syntax.is_number(node.left) and syntax.is_number(node.right)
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
            case "AssignmentExpression" | "UpdateExpression":
                self.assignment(node)
            case kind if kind in syntax.OPERANDS:
                for operand in syntax.operands(node):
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
        if store is None or store.name != "globalStore" or store.binding:
            raise syntax.assignment_refusal(node, target)
        self.member(target)
        self.expression(node.right)
        if node.right and syntax.may_be_function(node.right):
            self.facts.method_labels.add(syntax.member_label(target) or "")
