"""Lower calls, and choose for each method call whether it may be the program's own and so suspend."""

from itertools import groupby

from ppl2js.base.source import Span
from ppl2js.frontend.webppl import inference, operations, probability, syntax, vocabulary
from ppl2js.frontend.webppl.context import Context, after, bind, block
from ppl2js.frontend.webppl.evaluation import lower_evaluation
from ppl2js.frontend.webppl.names import free_name, is_provided, lower_callee
from ppl2js.frontend.webppl.parse import Node
from ppl2js.ir.primitives import Primitive, math_function
from ppl2js.ir.terms import Array, Call, Const, Expr, Foreign, Gradients, If, Invoke, Prim, Statement

_ARRAY_METHODS = {
    **{(name, 1): f"${name}" for name in ("map", "filter", "forEach", "flatMap", "some", "every")},
    **{(name, 1): f"${name}" for name in ("find", "findIndex", "findLast", "findLastIndex")},
    **{(name, 1): f"${name}" for name in ("reduce", "reduceRight", "sort", "toSorted")},
    **{(name, 2): f"${name}From" for name in ("reduce", "reduceRight")},
}
"""By name and number of arguments, the library function that lets the callback suspend."""

# The program can put its own functions in these.
_ASSIGNERS: dict[str | None, tuple[str, ...]] = {
    "_": ("assign", "assignIn", "defaults", "extend"),
    "Object": ("assign",),
}
_OPEN_OBJECTS = frozenset({"globalStore", "dp"})
# These would take a tracked number for an object.
_COMPARE_VALUES = frozenset({"includes", "indexOf", "is", "join", "lastIndexOf"})
_MATH_EXTRAS = {"random": operations.RANDOM, "sigmoid": operations.SIGMOID}


def lower_call(cx: Context, node: Node) -> Expr:
    if node.callee.type == "MemberExpression":
        return _method_call(cx, node)
    name = free_name(cx, node.callee)
    if name and not _spreads(node.arguments) and (special := _built_in_call(cx, name, node)):
        return special
    callee = lower_callee(cx, node.callee) if name else cx.expression(node.callee)
    return Call(callee, *_arguments(cx, node.arguments), span=node.span)


def lower_items(cx: Context, items: list[Node], span: Span | None) -> Expr:
    """A new array of these items, any of which may be spread."""
    if not _spreads(items):
        return Array([cx.expression(item) for item in items], span=span)
    parts: list[Expr] = []
    for spread, run in groupby(items, lambda item: _spreads([item])):
        if spread:
            parts += [
                Prim(operations.TO_ARRAY, [cx.expression(item.argument)], span=item.span) for item in run
            ]
        else:
            parts.append(Array([cx.expression(item) for item in run]))
    return Prim(operations.JOIN_ARRAYS, parts, span=span)


def lower_key(cx: Context, member: Node) -> Expr:
    label = syntax.member_label(member)
    return cx.expression(member.property) if label is None else Const(label)


def _spreads(items: list[Node]) -> bool:
    return any(item.type == "SpreadElement" for item in items)


def _arguments(cx: Context, items: list[Node]) -> tuple[list[Expr], bool]:
    if not _spreads(items):
        return [cx.expression(item) for item in items], False
    if _spreads(items[:-1]):
        return [lower_items(cx, items, None)], True
    operands = [*map(cx.expression, items[:-1]), cx.expression(items[-1].argument)]
    if not cx.in_library:
        operands[-1] = Prim(operations.TO_ARRAY, [operands[-1]], span=items[-1].span)
    return operands, True


def _built_in_call(cx: Context, name: str, node: Node) -> Expr | None:
    if op := operations.FUNCTIONS.get(name) or (operations.INTRINSICS.get(name) if cx.in_library else None):
        return Prim(op, [cx.expression(argument) for argument in node.arguments], span=node.span)
    if name == "webpplEval" and (evaluation := lower_evaluation(cx, node)):
        return evaluation
    if refusal := vocabulary.refusal(name, cx.unit.options):
        message, hint = refusal
        return cx.failure(message, node.callee.span, hint)
    return probability.lower_call(cx, name, node) or inference.lower_call(cx, name, node)


def _method_call(cx: Context, node: Node) -> Expr:
    member, arguments, span = node.callee, node.arguments, node.span
    owner, label = free_name(cx, member.object), syntax.member_label(member)
    if owner == "dp" and label == "cache":
        return Call(cx.library("cache"), *_arguments(cx, arguments), span=span)
    if owner == "globalStore" or vocabulary.refusal(owner, cx.unit.options) or _is_top(owner, label):
        return Call(cx.expression(member), *_arguments(cx, arguments), span=span)
    _note_dropped_arguments(cx, node)
    is_foreign = _is_foreign(cx, member.object)
    if label and not _spreads(arguments):
        if owner == "Math" and (op := _math(label)):
            return Prim(op, [cx.expression(argument) for argument in arguments], span=span)
        if label in _ASSIGNERS.get(owner, ()) and arguments and _is_empty_object(arguments[0]):
            # Filling a new object is no effect, also in a program that changes others in place.
            operands = [cx.expression(each) for each in (member, *arguments[1:])]
            return Prim(operations.ASSIGN_AFRESH, operands, span=span)
        if label == "score" and (score := probability.lower_score(cx, member.object, node)):
            return score
        if not cx.in_library and not _is_lodash(cx, member.object) and (call := _array_call(cx, label, node)):
            return call
        if not is_foreign and (call := _indirect_call(cx, label, node)):
            return call
    own_labels = cx.unit.facts.method_labels
    native = is_foreign or cx.in_library or (label in vocabulary.NATIVE_METHODS and label not in own_labels)
    target, key = cx.expression(member.object), lower_key(cx, member)
    if native and label == "concat" and not is_foreign and len(arguments) == 1 and not _spreads(arguments):
        return Prim(operations.CONCAT, [target, cx.expression(arguments[0])], span=span)
    operands, spreads = _arguments(cx, arguments)
    if native and label in _COMPARE_VALUES and cx.unit.usage.gradients is not Gradients.NONE:
        target = target if isinstance(target, Foreign) else Prim(operations.PLAIN_ELEMENTS, [target])
        operands = [Prim(operations.PLAIN_ELEMENTS, [each]) for each in operands]
    return Invoke(target, key, operands, spreads, native=native, span=span)


def _note_dropped_arguments(cx: Context, node: Node) -> None:
    applies = syntax.member_label(node.callee) == "apply"
    function = node.callee.object if applies else node.callee
    if cx.in_library or function.type != "MemberExpression" or free_name(cx, function.object) != "Math":
        return
    if (label := syntax.member_label(function)) in ("max", "min") and (applies or len(node.arguments) > 2):
        message = f"WebPPL's `Math.{label}` ignores all but its first two arguments; ppl2js uses them all"
        cx.unit.facts.defects.append((node.span, message))


def _is_empty_object(node: Node) -> bool:
    return node.type == "ObjectExpression" and not node.properties


def _is_top(owner: str | None, label: str | None) -> bool:
    return owner in ("_top", "global") and label in vocabulary.RUNTIME_VALUES


def _math(name: str) -> Primitive | None:
    if name in vocabulary.MATH_FUNCTIONS:
        return math_function(name)
    return _MATH_EXTRAS.get(name)


def _is_foreign(cx: Context, node: Node) -> bool:
    """Whether the node is a JavaScript global, a package or a part of one."""
    while node.type == "MemberExpression":
        node = node.object
    if node.type != "Identifier" or node.binding or node.name in _OPEN_OBJECTS:
        return False
    return is_provided(cx, node) or node.name not in vocabulary.library_texts()


def _is_lodash(cx: Context, node: Node) -> bool:
    """Whether the node is `_`, or a chain that starts with `_.chain(xs)`."""
    if free_name(cx, node) == "_":
        return True
    while node.type == "CallExpression" and node.callee.type == "MemberExpression":
        if syntax.member_label(node.callee) in ("chain", "value"):
            return syntax.member_label(node.callee) == "chain" and free_name(cx, node.callee.object) == "_"
        node = node.callee.object
    return False


def _array_call(cx: Context, label: str, node: Node) -> Expr | None:
    """`xs.map(f)` is the library's loop if `xs` is an array, and else whatever method `xs` has."""
    function = _ARRAY_METHODS.get((label, len(node.arguments)))
    if function is None or not syntax.may_be_function(node.arguments[0]):
        return None
    receiver, span = node.callee.object, node.span
    statements: list[Statement] = []
    target, *operands = (bind(statements, cx.expression(each)) for each in (receiver, *node.arguments))
    loop = Call(cx.library(function), [target, *operands], span=span)
    if receiver.type in ("ArrayExpression", "Data"):
        return after(statements, loop)
    native = label not in cx.unit.facts.method_labels
    method = Invoke(target, Const(label), [*operands], native=native, span=span)
    is_array = Prim(operations.IS_DENSE_ARRAY, [target])
    return after(statements, If(is_array, block(loop), block(method), span=span))


def _indirect_call(cx: Context, label: str, node: Node) -> Expr | None:
    """`f.call(...)`, `f.apply(...)` and `f.bind(...)` as plain calls, where `this` cannot matter."""
    if label not in ("call", "apply", "bind") or label in cx.unit.facts.method_labels or not node.arguments:
        return None
    callee, (receiver, *arguments) = node.callee.object, node.arguments
    literal = callee.binding.initializer if callee.binding else callee
    is_nothing = receiver.raw == "null" or free_name(cx, receiver) == "undefined"
    if not is_nothing and not (literal and literal.function and literal.function.this is None):
        return None
    statements: list[Statement] = []
    function = bind(statements, cx.expression(callee))
    bind(statements, cx.expression(receiver))
    operands = [cx.expression(argument) for argument in arguments]
    if label == "call":
        return after(statements, Call(function, operands, span=node.span))
    operands = [function, Array(operands)] if label == "bind" else [function, *operands]
    return after(statements, Call(cx.library(f"${label}"), operands, span=node.span))
