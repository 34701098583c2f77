"""Lower distributions, `sample`, `factor`, `observe` and `condition`.

    gaussian({sigma: f(), mu: g()})   =>   let s = f() in let m = g() in Draw(Dist(Gaussian, m, s))

Where the parameters are written out, no object is made for them, and the passes can then do without the
distribution too. A call in any other shape goes to the library function of the same name.
"""

import math
from collections.abc import Callable

from ppl2js.base.errors import did_you_mean
from ppl2js.frontend.webppl import operations, syntax
from ppl2js.frontend.webppl.context import Context, after, bind, block
from ppl2js.frontend.webppl.names import free_name
from ppl2js.frontend.webppl.parse import Node, make_node
from ppl2js.frontend.webppl.vocabulary import CONSTRUCTORS, FAMILIES, SAMPLER_NAMES, SAMPLERS
from ppl2js.ir.primitives import EQUAL, Effect, Flow, Primitive
from ppl2js.ir.terms import (
    Block,
    Call,
    Const,
    Dist,
    Draw,
    Expr,
    Family,
    If,
    Let,
    Prim,
    Score,
    Statement,
    Var,
    Weight,
)

_SAMPLE_OPTIONS = ("guide", "driftKernel", "noAutoGuide", "reparam")
_STRICT = ("Bernoulli", "Binomial", "Categorical", "Delta", "Discrete", "RandomInteger")
"""To these, `"1"` is not 1."""
_POSITION = Family("Position", scalar=False)


def lower_call(cx: Context, name: str, node: Node) -> Expr | None:
    arguments, span = node.arguments, node.span
    statements: list[Statement] = []
    match name, arguments:
        case "sample", [dist, *options] if len(options) <= 1:
            make = _distribution(cx, dist, statements)
            extra = _sample_options(cx, options[0]) if options else None
            return after(statements, Draw(make(), extra, span=span))
        case "factor", [amount]:
            value = cx.expression(amount)
            checked = (
                value if syntax.is_number(amount) else Prim(operations.CHECKED_WEIGHT, [value], span=span)
            )
            return Weight(checked, span=span)
        case "condition", [test]:
            return Weight(If(cx.expression(test), block(Const(0)), block(Const(-math.inf))), span=span)
        case "observe", [dist, value, *options] if len(options) <= 1:
            return _observe(cx, node, dist, value, options)
        case "flip", []:
            return Draw(Dist(FAMILIES["Bernoulli"][0], [Const(0.5)], span=span), span=span)
        case "flip", [p] if syntax.is_primitive(p):
            return Draw(Dist(FAMILIES["Bernoulli"][0], [cx.expression(p)], span=span), span=span)
        case "$position", [_, _] if cx.in_library:
            return Draw(Dist(_POSITION, [*map(cx.expression, arguments)]))
        case "param", _ if len(arguments) <= 1:
            given = [*map(cx.expression, arguments)]
            if cx.unit.options.target == "webppl":
                return Prim(operations.HOSTED_PARAM, [Const(str(span)), *given], span=span)
            cx.unit.names_parameters = True
            return Prim(operations.PARAM, given, span=span)
        case _ if name in CONSTRUCTORS:
            make = _distribution(cx, node, statements)
            return after(statements, make())
        case _ if name in SAMPLER_NAMES:
            return _sampler(cx, SAMPLER_NAMES[name], node)
    return None


def lower_score(cx: Context, dist: Node, call: Node) -> Expr | None:
    """`Gaussian({...}).score(x)`, or `d.score(x)` where `x` may have to be made a number."""
    if len(call.arguments) != 1:
        return None
    (scored,), span = call.arguments, call.span
    is_known = _constructor(cx, dist) is not None
    if not is_known and (scored.is_converted or syntax.is_number(scored)):
        return None
    statements: list[Statement] = []
    make = _distribution(cx, dist, statements)
    value = _converted(cx, dist, make, scored, bind(statements, cx.expression(scored)))
    if is_known:
        return after(statements, Score(make(), value, span=span))
    # It may be any object's method, so it remains a call.
    receiver = make_node("Lowered", var=make(), span=dist.span)
    operand = make_node("Lowered", var=bind(statements, value), is_converted=True, span=scored.span)
    callee = make_node("MemberExpression", **{**vars(call.callee), "object": receiver})
    again = make_node("CallExpression", callee=callee, arguments=[operand], span=span)
    return after(statements, cx.expression(again))


def _converted(cx: Context, dist: Node, make: Callable[[], Expr], node: Node, value: Var) -> Expr:
    """The value as a number, if the distribution is one that takes numeric text under WebPPL."""
    name = _constructor(cx, (dist.binding and dist.binding.initializer) or dist)
    if syntax.is_number(node) or name in _STRICT:
        return value
    number = Prim(operations.AS_NUMBER, [value], span=node.span)
    if name in FAMILIES:
        return number
    return If(Prim(operations.NEEDS_NUMBER, [make(), value]), block(number), block(value))


def _constructor(cx: Context, node: Node) -> str | None:
    if node.type != "CallExpression" or any(each.type == "SpreadElement" for each in node.arguments):
        return None
    name = free_name(cx, node.callee)
    return name if name in CONSTRUCTORS else None


def _distribution(cx: Context, node: Node, statements: list[Statement]) -> Callable[[], Expr]:
    """Evaluates what the distribution needs, and gives a way to name it any number of times."""
    name = _constructor(cx, node)
    value: Expr
    if name is None:
        value = cx.expression(node)
    elif len(node.arguments) > 1:
        fields = ", ".join(f"{each}: ..." for each in SAMPLERS.get(name, ()))
        value = cx.failure(f"`{name}` takes one object", node.span, f"write `{name}({{{fields}}})`")
    elif node.arguments and (parameters := _named_parameters(cx, name, node.arguments[0], statements)):
        return lambda: Dist(FAMILIES[name][0], [*parameters], span=node.span)
    else:
        op = Primitive(f"make{name}", effect=Effect.CHECKED, flow=Flow.FOREIGN)
        value = Prim(op, [cx.expression(each) for each in node.arguments], span=node.span)
    var = bind(statements, value)
    return lambda: var


def _named_parameters(cx: Context, name: str, node: Node, statements: list[Statement]) -> list[Var] | None:
    fields = syntax.literal_fields(node)
    if name not in FAMILIES or fields is None or set(fields) != set(FAMILIES[name][1]):
        return None
    values = {label: bind(statements, cx.expression(value)) for label, value in fields.items()}
    return [values[label] for label in FAMILIES[name][1]]


def _sampler(cx: Context, name: str, node: Node) -> Expr | None:
    arguments, span, order = node.arguments, node.span, SAMPLERS[name]
    fields = syntax.literal_fields(arguments[0]) if len(arguments) == 1 else None
    statements: list[Statement] = []
    if fields is None and len(arguments) == len(order) and (len(order) > 1 or syntax.is_number(arguments[0])):
        fields = dict(zip(order, arguments, strict=True))
    if fields is None or name not in (*FAMILIES, "Categorical"):
        return None
    if set(fields) != set(order):
        # The constructor knows which parameters are optional, and what to say about the rest.
        op = Primitive(f"make{name}", effect=Effect.CHECKED, flow=Flow.FOREIGN)
        return Draw(Prim(op, [cx.expression(arguments[0])], span=span), span=span)
    values = {label: bind(statements, cx.expression(value)) for label, value in fields.items()}
    if name == "Categorical":
        return after(statements, Call(cx.library("$pick"), [values["ps"], values["vs"]], span=span))
    family, parameters = FAMILIES[name]
    return after(statements, Draw(Dist(family, [values[each] for each in parameters], span=span), span=span))


def _sample_options(cx: Context, node: Node) -> Expr:
    for label in syntax.literal_fields(node) or ():
        if label not in _SAMPLE_OPTIONS:
            hint = did_you_mean(label, _SAMPLE_OPTIONS) or "its options are `guide` and `driftKernel`"
            return cx.failure(f"`sample` has no option `{label}`", syntax.first_line(node), hint)
    return cx.expression(node)


def _observe(cx: Context, node: Node, dist: Node, observed: Node, options: list[Node]) -> Expr:
    """An undefined observation is drawn instead."""
    span = node.span
    statements: list[Statement] = []
    make = _distribution(cx, dist, statements)
    if _constructor(cx, (dist.binding and dist.binding.initializer) or dist) is None:
        statements.append(Let(Var(), Prim(operations.CHECK_OBSERVABLE, [make()], span=dist.span)))
    value = bind(statements, cx.expression(observed))
    extra = [bind(statements, _sample_options(cx, each)) for each in options]
    scored = _converted(cx, dist, make, observed, value)
    weigh = Let(Var(), Weight(Score(make(), scored, span=span), span=span))
    outcome: Expr = Block([weigh], value)
    if syntax.may_be_function(observed):
        draw = Draw(make(), extra[0] if extra else None, span=span)
        outcome = If(Prim(EQUAL, [value, Const(None)]), block(draw), block(outcome), span=span)
    if cx.unit.usage.dreams:
        fantasy = Prim(operations.FANTASISE, [make()], span=span)
        outcome = If(Prim(operations.IS_DREAMING, []), block(fantasy), block(outcome), span=span)
    return after(statements, outcome)
