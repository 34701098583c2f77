"""What a program's text shows of how it reads a table, since it has no types to tell.

    map(function(t) { observe(d, t.rt) }, trials)      `trials` is wanted as rows, and `rt` must be sound

It takes the nodes once their names are resolved, and before `operands` has rearranged any.
"""

from collections.abc import Iterator

from ppl2js.data.inputs import Need, Use
from ppl2js.data.numbers import is_number
from ppl2js.frontend.webppl import syntax
from ppl2js.frontend.webppl.parse import Node

Nodes = list[tuple[Node, Node]]
"""Each with its parent."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_WALKS_LIST = _words("map map2 mapIndexed filter reduce any all find groupBy minWith maxWith")
"""Library functions that take a function first and a list last."""
_OF_LISTS = _words(
    """length map filter slice concat forEach find flatMap at reject groupBy countBy sortBy orderBy uniqBy
    keyBy partition sumBy meanBy maxBy minBy take head first last chunk"""
)
"""The fields of an array, and lodash's functions of one."""
_LISTS_NAMES = _words("keys values entries toPairs mapObject mapValues forOwn omit")
_EQUALITIES = _words("== != === !==")
_MODULES = _words("T Math JSON ad dists util viz nn console")
_OF_DATA = _OF_LISTS | _words(
    """charAt endsWith every findIndex flat includes indexOf join lastIndexOf match reduce replace reverse
    some sort split startsWith substring toFixed toLowerCase toString toUpperCase trim"""
)
_OF_NUMBERS = _words("- * / % ** < <= > >=")


def need_of(nodes: Nodes) -> Need:
    """What holds for all of a program's tables. Its `uses` has the free names too, as `[name]`."""
    words: set[str] = set()
    labels: set[str] = set()
    others: set[str | None] = set()
    computes_names = compares_with_itself = False
    for node, parent in nodes:
        text = syntax.string_value(node)
        label = syntax.member_label(node) if node.type == "MemberExpression" else None
        if parent.callee is node or node.type == "Identifier":
            others.add(label or node.name)
        elif word := label or text:
            words.add(word)
        elif node.type == "ObjectPattern" or (node.type == "ObjectExpression" and _calls_lodash(parent)):
            words.update(filter(None, map(syntax.property_label, node.properties)))
        is_listed = text and parent.type in ("ArrayExpression", "Property")
        if text is not None and (is_listed or parent.operator in _EQUALITIES):
            labels.add(text)
        if node.type == "Property" and (key := syntax.string_value(node.key)):
            labels.add(key)
        if node.type == "MemberExpression" and label is None and not syntax.is_number(node.property):
            computes_names = True
        if node.operator in _EQUALITIES and node.left.name and node.left.name == node.right.name:
            compares_with_itself = True
    lists_names = not others.isdisjoint(_LISTS_NAMES)
    uses: dict[str, Use] = {}
    for column, use in _cell_uses(nodes):
        uses[column] = use.join(uses.get(column, Use()))
    return Need(
        unplaced=uses.pop("", Use()).texts,
        uses=uses,
        tests_for_nan=compares_with_itself or not {"isNaN", "isFinite"}.isdisjoint(others | words),
        labels=frozenset(labels),
        # lodash would take a record that gained a `length` for an array.
        words=frozenset(words - {"length"} if lists_names else words),
        computes_names=computes_names or lists_names,
        lists_names=lists_names,
    )


def _cell_uses(nodes: Nodes) -> Iterator[tuple[str, Use]]:
    for node, parent in nodes:
        if node.operator in _EQUALITIES:
            for side, other in ((node.left, node.right), (node.right, node.left)):
                yield _column_of(side), _comparison(other, is_strict=len(node.operator) == 3)
        elif node.type == "ObjectExpression" and _calls_lodash(parent):
            for label, value in (syntax.literal_fields(node) or {}).items():
                yield label, _comparison(value, is_strict=True)
        elif node.type == "MemberExpression":
            is_observed = parent.callee and parent.callee.name == "observe"
            if parent.operator in _OF_NUMBERS or is_observed:
                yield _column_of(node), Use(as_number=True)


def _comparison(value: Node, *, is_strict: bool) -> Use:
    text = syntax.string_value(value)
    if text is not None:
        return Use(frozenset([text] if is_strict or not is_number(text) else []))
    is_null = value.type == "Literal" and value.value is None
    return Use(tests_for_null=is_strict and is_null, as_number=syntax.is_number(value))


def _column_of(cell: Node) -> str:
    """`id` for `t.id` or `table.id[i]`, `[id]` for a free `id[i]`, and otherwise nothing."""
    if cell.type != "MemberExpression" or cell.object.name == "argv":
        return ""
    if label := syntax.member_label(cell):
        return label
    if cell.object.type == "Identifier":
        return "" if cell.object.binding else f"[{cell.object.name}]"
    return (cell.object.type == "MemberExpression" and syntax.member_label(cell.object)) or ""


def observed_fields(nodes: Nodes) -> list[Node]:
    """The `x.label` of each `observe(d, x.label)`, unless the program makes such a field itself."""
    made = {"length", *(syntax.property_label(node) for node, _ in nodes)}
    return [
        node
        for node, parent in nodes
        if node.type == "MemberExpression" and parent.type == "CallExpression"
        if parent.callee.name == "observe" and node in parent.arguments[1:2] and node.object.binding
        if syntax.member_label(node) not in made
    ]


def modules(nodes: Nodes) -> list[Node]:
    """The `T` of each `T.add(a, b)`: data has no such method."""
    return [
        node.object
        for node, parent in nodes
        if parent.callee is node and node.type == "MemberExpression" and node.object.name in _MODULES
        if syntax.member_label(node) not in _OF_DATA
    ]


def is_function(node: Node, parent: Node) -> bool:
    """Whether it is called, or handed to a function of the library that calls it."""
    if parent.type != "CallExpression":
        return False
    return parent.callee is node or (parent.callee.name in _WALKS_LIST and parent.arguments[0] is node)


class Uses:
    """Of each variable, by its binding, and of each free name."""

    def __init__(self, nodes: Nodes) -> None:
        self._uses: dict[object, Nodes] = {}
        for node, parent in nodes:
            if node.type == "CallExpression" and node.callee.name == "mapData" and node.arguments:
                node, parent = (syntax.literal_fields(node.arguments[0]) or {}).get("data"), node
            if node and node.type == "Identifier":
                self._uses.setdefault(node.binding or node.name, []).append((node, parent))

    def wants_rows(self, name: str) -> bool | None:
        """Whether a value is used only as a list, or only as a record."""
        verdicts = {_is_used_as_list(node, parent) for node, parent in self._follow([name])} - {None}
        return verdicts.pop() if len(verdicts) == 1 else None

    def row_fields(self, name: str) -> list[Node]:
        """Each `t.label` whose `t` is a parameter that is given the items of this list."""
        rows = [self._item_parameter(node, parent) for node, parent in self._follow([name])]
        uses = self._follow([row.binding for row in rows if row])
        return [
            parent for node, parent in uses if parent.object is node and parent.type == "MemberExpression"
        ]

    def _follow(self, holders: list[object]) -> Iterator[tuple[Node, Node]]:
        """Their uses, and those of the variables and parameters that are given their values."""
        for holder in holders:
            for node, parent in self._uses.get(holder, ()):
                yield node, parent
                receiver = parent.id if parent.init is node else None
                if parent.type == "CallExpression" and node in parent.arguments:
                    receiver = self._parameter(parent.callee, parent.arguments.index(node))
                if receiver and receiver.binding not in holders:
                    holders.append(receiver.binding)

    def _item_parameter(self, node: Node, call: Node) -> Node:
        if call.type != "CallExpression" or not _is_used_as_list(node, call):
            return None
        if call.callee.name == "mapData":
            return self._parameter(call.arguments[-1], 0)
        is_second = call.callee.name in ("map2", "mapIndexed")
        return self._parameter(call.arguments[0], int(is_second)) if call.callee.name else None

    def _parameter(self, function: Node, position: int) -> Node:
        """Of a function that is written in place, or named."""
        for use, definition in self._uses.get(function.binding, ()):
            if definition.id is use:
                function = definition.init or definition
        parameters = function.parameters or []
        return parameters[position] if position < len(parameters) else None


def _is_used_as_list(node: Node, parent: Node) -> bool | None:
    """False if it is used as a record."""
    if parent.type == "MemberExpression" and parent.object is node:
        label = syntax.member_label(parent)
        return (syntax.is_number(parent.property) or None) if label is None else label in _OF_LISTS
    if parent.type != "CallExpression" or (callee := parent.callee) is node:
        return None
    if _calls_lodash(parent):
        return (syntax.member_label(callee) in _OF_LISTS and parent.arguments[0] is node) or None
    return callee.name == "mapData" or (callee.name in _WALKS_LIST and parent.arguments[-1] is node) or None


def _calls_lodash(node: Node) -> bool:
    callee = node.callee
    return bool(callee and callee.type == "MemberExpression" and callee.object.name == "_")
