"""Lower expressions. Calls are in `calls`."""

import math

from ppl2js.base.errors import CompileError
from ppl2js.base.source import Span
from ppl2js.frontend.webppl import calls, names, operations, syntax, vocabulary
from ppl2js.frontend.webppl.context import Context, after, bind, block
from ppl2js.frontend.webppl.literals import number
from ppl2js.frontend.webppl.parse import Node, make_node
from ppl2js.frontend.webppl.statements import lower_function
from ppl2js.ir.primitives import ADD
from ppl2js.ir.terms import (
    Const,
    Expr,
    Foreign,
    Get,
    Gradients,
    If,
    Index,
    Invoke,
    Json,
    Let,
    Null,
    Prim,
    Record,
    Statement,
    Var,
)

_LOGICAL = ("&&", "||", "??")
_GLOBAL_OBJECT = ("_top", "global")
_READS_OWN_FIELDS = ("keys", "values", "entries", "getOwnPropertyNames", "hasOwn")


def lower_expression(cx: Context, node: Node) -> Expr:
    span = node.span
    match node.type:
        case "Identifier" | "ThisExpression":
            return names.lower_name(cx, node)
        case "Literal":
            return _literal(node)
        case "CallExpression":
            return _own_fields_call(cx, node) or calls.lower_call(cx, node)
        case "MemberExpression":
            return _member(cx, node)
        case "BinaryExpression":
            op = ADD if node.operator == "+" and node.adds_numbers else operations.BINARY[node.operator]
            return Prim(op, [cx.expression(node.left), cx.expression(node.right)], span=span)
        case "LogicalExpression":
            return _logical(cx, node.operator, cx.expression(node.left), node.right, span)
        case "ConditionalExpression":
            return If(cx.expression(node.test), cx.arm(node.consequent), cx.arm(node.alternate), span=span)
        case "UnaryExpression":
            return _unary(cx, node)
        case "FunctionExpression" | "ArrowFunctionExpression" | "FunctionDeclaration":
            return lower_function(cx, node)
        case "ArrayExpression":
            return calls.lower_items(cx, node.elements, span)
        case "ObjectExpression":
            return _object(cx, node)
        case "Data":
            return Json(node.value, span=span)
        case "TemplateLiteral":
            return _template(cx, node)
        case "SequenceExpression":
            *effects, result = map(cx.expression, node.expressions)
            return after([Let(Var(), effect) for effect in effects], result)
        case "AssignmentExpression" | "UpdateExpression":
            return _assignment(cx, node)
        case "NewExpression":
            operands = [cx.expression(node.callee), calls.lower_items(cx, node.arguments, span)]
            return Prim(operations.CONSTRUCT, operands, span=span)
        case "ThrowStatement":
            return Prim(operations.THROW, [cx.expression(node.argument)], span=span)
        case "ChainExpression":
            return _chain(cx, node.expression)
        case "Ordered":
            statements: list[Statement] = []
            for part, place in node.first:
                place.var = bind(statements, cx.expression(part))
            return after(statements, cx.expression(node.expression))
        case "Lowered":
            var: Var = node.var
            return var
    raise syntax.refusal(node)


def _literal(node: Node) -> Expr:
    if node.regex:
        return Prim(operations.REGEXP, [Const(node.regex.pattern), Const(node.regex.flags)], span=node.span)
    if type(node.value) not in (int, float):
        return Const(Null.NULL if node.value is None else node.value, span=node.span)
    if node.raw.endswith("n"):
        raise CompileError("WebPPL has no BigInt literals", node.span, "leave out the `n`")
    try:
        return Const(number(float(node.value)), span=node.span)
    except OverflowError:
        return Const(math.inf, span=node.span)


def _own_fields_call(cx: Context, node: Node) -> Expr | None:
    """`Object.keys(x)` and the like, which must find WebPPL's fields in a distribution."""
    callee, arguments = node.callee, node.arguments
    if callee.type != "MemberExpression" or (label := syntax.member_label(callee)) not in _READS_OWN_FIELDS:
        return None
    holder = callee.object
    is_qualified = holder.type == "MemberExpression" and names.free_name(cx, holder.object) in _GLOBAL_OBJECT
    owner = syntax.member_label(holder) if is_qualified else names.free_name(cx, holder)
    if owner != "Object" or not arguments or any(each.type == "SpreadElement" for each in arguments):
        return None
    first, *others = map(cx.expression, arguments)
    operands = [Prim(operations.OWN_FIELDS, [first]), *others]
    return Invoke(cx.expression(holder), Const(label), operands, False, native=True, span=node.span)


def _member(cx: Context, node: Node) -> Expr:
    owner, label, span = names.free_name(cx, node.object), syntax.member_label(node), node.span
    if owner == "Math" and label in vocabulary.MATH_FUNCTIONS | vocabulary.MATH_CONSTANTS:
        if cx.unit.usage.gradients is not Gradients.NONE:
            return Foreign(f"extendedMath.{label}", span=span)
        return Foreign(f"Math.{label}", is_global=True, span=span)
    if owner in _GLOBAL_OBJECT and label in (*vocabulary.RUNTIME_VALUES, "argv"):
        return names.built_in(cx, label, node) or Const(None)
    if refusal := vocabulary.refusal(owner, cx.unit.options):
        message, hint = refusal
        return cx.failure(message, span, hint)
    target = Prim(operations.READ_GLOBALS, []) if owner == "globalStore" else cx.expression(node.object)
    if label is not None:
        return Get(target, label, span=span)
    key = cx.expression(node.property)
    if owner != "globalStore":
        return Index(target, key, span=span)
    # The key comes first, since computing it may move on to another copy of the store.
    statements: list[Statement] = []
    return after(statements, Index(target, bind(statements, key), span=span))


def _logical(cx: Context, operator: str, left: Expr, right: Node, span: Span | None) -> Expr:
    statements: list[Statement] = []
    first = bind(statements, left)
    if operator == "||":
        return after(statements, If(first, block(first), cx.arm(right), span=span))
    test = first if operator == "&&" else _is_nullish(first)
    return after(statements, If(test, cx.arm(right), block(first), span=span))


def _is_nullish(value: Var) -> Expr:
    return Prim(operations.BINARY["=="], [value, Const(Null.NULL)])


def _unary(cx: Context, node: Node) -> Expr:
    operand, span = node.argument, node.span
    if node.operator == "delete":
        if operand.type != "MemberExpression":
            raise CompileError("only a field can be deleted", span)
        operands = [cx.expression(operand.object), calls.lower_key(cx, operand)]
        return Prim(operations.DELETE_FIELD, operands, span=span)
    if node.operator == "typeof" and operand.type == "Identifier":
        value = names.meaning(cx, operand) or names.global_or_undefined(operand.name)
    else:
        value = cx.expression(operand)
    if node.operator == "void":
        return after([Let(Var(), value)], Const(None))
    match node.operator, value:
        case "-", Const(value=int() | float() as constant):
            return Const(number(-float(constant)), span=span)
    return Prim(operations.UNARY[node.operator], [value], span=span)


def _object(cx: Context, node: Node) -> Expr:
    base: Expr | None = None
    fields: list[tuple[str, Expr]] = []
    for entry in node.properties:
        if (label := syntax.property_label(entry) or _numeric_label(entry)) is not None:
            fields.append((label, cx.expression(entry.value)))
            continue
        so_far = Record(base, fields) if fields or base is None else base
        if entry.type == "SpreadElement":
            base = Prim(operations.MERGE, [so_far, cx.expression(entry.argument)], span=entry.span)
        else:
            operands = [so_far, cx.expression(entry.key), cx.expression(entry.value)]
            base = Prim(operations.WITH_FIELD, operands, span=entry.span)
        fields = []
    return Record(base, fields, span=node.span) if fields or base is None else base


def _numeric_label(entry: Node) -> str | None:
    digits = entry.key.raw if entry.key else None
    is_plain = digits and digits.isdecimal() and len(digits) < 16 and digits == str(entry.key.value)
    return digits if is_plain else None


def _template(cx: Context, node: Node) -> Expr:
    text: Expr = Const(node.quasis[0].value.cooked)
    for part, quasi in zip(node.expressions, node.quasis[1:], strict=True):
        shown = Prim(operations.TO_STRING, [cx.expression(part)], span=part.span)
        text = Prim(operations.BINARY["+"], [text, shown])
        if quasi.value.cooked:
            text = Prim(operations.BINARY["+"], [text, Const(quasi.value.cooked)])
    return text


def _assignment(cx: Context, node: Node) -> Expr:
    """To a field of `globalStore`: `scopes` has refused every other."""
    target, span = node.left or node.argument, node.span
    statements: list[Statement] = []
    label = syntax.member_label(target)
    key = bind(statements, calls.lower_key(cx, target))

    def current() -> Expr:
        store = Prim(operations.READ_GLOBALS, [])
        return Index(store, key, span=span) if label is None else Get(store, label, span=span)

    if node.type == "UpdateExpression":
        old = bind(statements, Prim(operations.UNARY["+"], [current()]))
        new = bind(statements, Prim(ADD, [old, Const(1 if node.operator == "++" else -1)]))
    elif node.operator == "=":
        new = bind(statements, cx.expression(node.right))
    elif node.operator[:-1] in _LOGICAL:
        new = bind(statements, _logical(cx, node.operator[:-1], current(), node.right, span))
    else:
        op = operations.BINARY[node.operator[:-1]]
        new = bind(statements, Prim(op, [current(), cx.expression(node.right)], span=span))
    statements.append(Let(Var(), Prim(operations.SET_GLOBAL, [key, new], span=span)))
    return after(statements, old if node.type == "UpdateExpression" and not node.prefix else new)


def _chain(cx: Context, whole: Node) -> Expr:
    """`a?.b.c` is `a == null ? undefined : a.b.c`. Takes the links from the left, rewriting each in place."""
    link, node = None, whole
    while node.type in ("MemberExpression", "CallExpression"):
        link = node if node.optional else link
        node = node.object or node.callee
    if link is None:
        return cx.expression(whole)
    link.optional = False
    statements: list[Statement] = []

    def evaluated(operand: Node) -> Node:
        return make_node("Lowered", var=bind(statements, cx.expression(operand)), span=operand.span)

    if link.type == "MemberExpression":
        tested = link.object = evaluated(link.object)
    elif link.callee.type == "MemberExpression":
        # The call keeps its receiver.
        link.callee.object = evaluated(link.callee.object)
        if link.callee.computed:
            link.callee.property = evaluated(link.callee.property)
        tested = evaluated(link.callee)
    else:
        tested = link.callee = evaluated(link.callee)
    with cx.aside():
        present = block(_chain(cx, whole))
    return after(statements, If(_is_nullish(tested.var), block(Const(None)), present, span=whole.span))
