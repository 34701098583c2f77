"""Evaluate operands in WebPPL's order, where a program can tell it from JavaScript's.

    globalStore.n + f()   =>   let t = f() in globalStore.n + t

Within one expression, or the arguments of one call by name, WebPPL first makes the calls by name and takes
the branches. What is left follows: reading fields, calling methods, assigning and computing.

Such an expression becomes an `Ordered` node. Its `first` pairs each part that goes first with the `Lowered`
node that has taken its place in `expression`.
"""

from collections.abc import Collection, Iterator

from ppl2js.frontend.webppl import syntax
from ppl2js.frontend.webppl.parse import Node, make_node

_CHANGING = ("globalStore", "console", "process", "Date")
_UNREPEATABLE = ("pop", "push", "shift", "unshift", "splice", "random")


def put_calls_first(nodes: list[tuple[Node, Node]], modules: Collection[str], changes_values: bool) -> None:
    """Of resolved nodes, each with its parent and after it."""
    orderer = _Orderer(nodes, {*_CHANGING, *modules}, changes_values)
    wholes = [node for node, parent in nodes if _is_whole(node, parent)]
    for node in reversed(wholes):
        orderer.reorder(node)


def repeated_effects(nodes: list[tuple[Node, Node]]) -> Iterator[Node]:
    """What WebPPL may do twice: it evaluates `a || b` as `a ? a : b`, less the calls by name."""
    for left in (node.left for node, _ in nodes if node.type == "LogicalExpression"):
        for part in () if _goes_first(left) else (*_in_order(left), left):
            is_method = part.type == "CallExpression" and not _goes_first(part)
            if part.type == "AssignmentExpression" or (
                is_method and syntax.member_label(part.callee) in _UNREPEATABLE
            ):
                yield part


def _is_whole(node: Node, parent: Node) -> bool:
    if node.type == "CallExpression" and syntax.ends_stretch(node):
        return True
    return bool(_parts(node)) and not _parts(parent)


def _parts(node: Node) -> list[Node]:
    """The operands that WebPPL orders together."""
    match node.type:
        case "CallExpression":
            return [node.callee, *node.arguments]
        case "MemberExpression":
            return [node.object, node.property] if node.computed else [node.object]
        case "Property":
            return [node.key, node.value] if node.computed else [node.value]
        case "AssignmentExpression" if node.operator == "=":
            return [*_parts(node.left), node.right]
    return [] if syntax.ends_stretch(node) else list(syntax.operands(node))


def _in_order(whole: Node) -> Iterator[Node]:
    """Its operands and theirs as JavaScript finishes them, but not the insides of those that go first."""
    pending = [(part, False) for part in reversed(_parts(whole))]
    while pending:
        node, is_done = pending.pop()
        if is_done or _goes_first(node):
            yield node
        else:
            pending += [(node, True), *((part, False) for part in reversed(_parts(node)))]


def _goes_first(node: Node) -> bool:
    return node.type == "Ordered" or syntax.ends_stretch(node)


def _is_function(node: Node) -> bool:
    return ((node.binding and node.binding.initializer) or node).type in syntax.FUNCTIONS


def _replace(node: Node, kind: str, **fields: object) -> Node:
    """Turns the node into another, since steps and variables refer to it. Gives what it was."""
    old = make_node(node.type, **vars(node))
    node.__dict__ = {"type": kind, "span": node.span, **fields}
    return old


class _Orderer:
    def __init__(self, nodes: list[tuple[Node, Node]], changing: set[str], changes_values: bool) -> None:
        self.changing = changing
        self.changes_values = changes_values
        self.methods = {
            syntax.property_label(node)
            for node, _ in nodes
            if node.type == "Property" and _is_function(node.value)
        }

    def reorder(self, whole: Node) -> None:
        parts = list(_in_order(whole))
        positions = [position for position, part in enumerate(parts) if _goes_first(part)]
        passed = (part for part in parts[: max(positions, default=0)] if not _goes_first(part))
        if not any(map(self.depends_on_order, passed)) or any(map(self.calls_back, [*parts, whole])):
            return
        first = [(_replace(parts[position], "Lowered"), parts[position]) for position in positions]
        whole.expression = _replace(whole, "Ordered", first=first)

    def depends_on_order(self, node: Node) -> bool:
        if node.type not in ("MemberExpression", "CallExpression"):
            return node.type == "AssignmentExpression" or (
                self.changes_values and node.operator in ("in", "delete")
            )
        while node.type in ("MemberExpression", "CallExpression"):
            node = node.object or node.callee
        name = None if node.binding else node.name
        return name in self.changing or (self.changes_values and name != "Math")

    def calls_back(self, node: Node) -> bool:
        """Whether a method runs the program's code. WebPPL fails there, so the order is JavaScript's."""
        if node.type != "CallExpression" or syntax.ends_stretch(node):
            return False
        owner = node.callee.object
        is_free = owner.type == "Identifier" and not owner.binding
        is_own = owner.name == "globalStore" if is_free else syntax.member_label(node.callee) in self.methods
        return is_own or any(map(_is_function, node.arguments))
