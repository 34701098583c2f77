"""Tell a file that WebPPL compiles from one that uses the syntax which ppl2js adds.

The author of the first kind may rely on WebPPL's scopes and order of evaluation. The author of the second has
never seen those, so there both are JavaScript's.
"""

import re

from ppl2js.frontend.webppl import syntax
from ppl2js.frontend.webppl.parse import Node
from ppl2js.frontend.webppl.usage import descendants

_ADDED_NODES = """
    ArrowFunctionExpression AssignmentPattern ChainExpression FunctionDeclaration NewExpression RestElement
    SequenceExpression SpreadElement TemplateLiteral ThisExpression ThrowStatement UpdateExpression
"""
_ADDED = frozenset({*_ADDED_NODES.split(), "**", "**=", "??", "??=", "&&=", "||="})
_CALLEES = ("Identifier", "MemberExpression", "CallExpression", "ConditionalExpression", "FunctionExpression")
_COMMENTS = re.compile(r"//.*|/\*[\s\S]*?\*/")


def first_addition(statements: list[Node]) -> Node:
    """The first piece of syntax that WebPPL refuses, if there is one."""
    added = (node for node, _ in descendants(statements) if _is_added(node))
    return min(added, key=lambda node: node.span.start, default=None)


def _is_added(node: Node) -> bool:
    match node.type:
        case "VariableDeclarator":
            if node.init is None or node.init.name == "globalStore":
                return True
            # WebPPL can take apart only what a continuation receives.
            return node.id.type != "Identifier" and not syntax.ends_stretch(node.init)
        case "CallExpression":
            return node.callee.type not in _CALLEES or _ends_in_comma(node.arguments, node.span.end)
        case "FunctionExpression":
            return _ends_in_comma(node.params, node.body.span.start)
    return node.type in _ADDED or node.operator in _ADDED


def _ends_in_comma(items: list[Node], end: int) -> bool:
    if not items:
        return False
    source, _, start = items[-1].span
    return "," in _COMMENTS.sub("", source.text[start:end])
