"""Compile `webpplEval` of a literal text along with the program, since the output holds no compiler.

    webpplEval('var x = flip(); !x')   =>   (lam (). let x = flip () in !x) ()

As in WebPPL, the text sees the library but not the program's variables.
"""

from ppl2js.base.errors import CompileError
from ppl2js.base.source import Source
from ppl2js.frontend.webppl import syntax
from ppl2js.frontend.webppl.context import Context
from ppl2js.frontend.webppl.operands import put_calls_first
from ppl2js.frontend.webppl.parse import Node, parse
from ppl2js.frontend.webppl.scopes import resolve
from ppl2js.frontend.webppl.statements import lower_body
from ppl2js.frontend.webppl.usage import descendants
from ppl2js.ir.terms import Call, Expr, Lambda


def evaluated_statements(statements: list[Node]) -> list[Node]:
    """Those of all the texts, for a survey of what the program may do."""
    found: list[Node] = []
    for node, _ in descendants(statements):
        if node.type == "CallExpression" and node.callee.name == "webpplEval" and (text := _text(node)):
            try:
                inner = parse(text)
            except CompileError:
                continue
            found += [*inner, *evaluated_statements(inner)]
    return found


def lower_evaluation(cx: Context, node: Node) -> Expr | None:
    if (text := _text(node)) is None:
        return None
    try:
        statements = parse(text)
        nodes = list(descendants(statements))
        top = resolve(statements, cx.unit.facts)
        put_calls_first(nodes, (), cx.unit.usage.changes_values)
        body = lower_body(cx.for_program(top), [])
    except CompileError as error:
        return cx.failure(f"in the text of `webpplEval`: {error.message}", node.span, error.hint)
    return Call(Lambda([], body), [], span=node.span)


def _text(call: Node) -> Source | None:
    text = syntax.string_value(call.arguments[0]) if call.arguments else None
    return None if text is None else Source("webpplEval", text)
