"""Lower `Infer` and its relatives, finding out as much as possible about the method.

    Infer({method: 'SMC', particles: n, model})   =>   Infer({method: 'SMC', particles: n}, model, [filter])

The model is kept out of the options, which go to JavaScript. The less is known about the method, the more
variants of the model are compiled.
"""

from dataclasses import replace

from ppl2js.base.errors import did_you_mean
from ppl2js.base.source import Span
from ppl2js.frontend.webppl import operations, syntax
from ppl2js.frontend.webppl.context import Context, after, bind, block
from ppl2js.frontend.webppl.parse import Node
from ppl2js.frontend.webppl.vocabulary import NOT_IN_A_PACKAGE, OLD_METHOD_NAMES
from ppl2js.ir import methods
from ppl2js.ir.strategy import Strategy
from ppl2js.ir.terms import Const, Expr, Get, If, Infer, Let, Prim, Record, Statement, Var


def lower_call(cx: Context, name: str, node: Node) -> Expr | None:
    match name, node.arguments:
        case "Infer", [first, *others] if len(others) <= 1:
            return _infer(cx, first, others[0] if others else None, node.span)
        case "Optimize", [only]:
            return _infer(cx, only, None, node.span, "optimise")
        case "Optimize", [model, given]:
            return _by_old_name(cx, name, model, given, node.span)
        case "dreamSample", [model]:
            checks: list[Statement] = []
            function = _checked_model(cx.expression(model), model, checks, node.span)
            return after(checks, Infer(name, Const(None), function, (methods.GRADIENT,), span=node.span))
        case "forward" | "forwardGuide", [model]:
            guided = name == "forwardGuide"
            statements: list[Statement] = []
            function = _checked_model(cx.expression(model), model, statements, node.span)
            options, strategy = (
                Record(None, [("guide", Const(guided))]),
                methods.TRACE if guided else methods.FORWARD,
            )
            return after(statements, Infer("runForward", options, function, (strategy,), span=node.span))
        case _, [model, *others] if len(others) <= 1 and (name in OLD_METHOD_NAMES or name == "AIS"):
            return _by_old_name(cx, name, model, others[0] if others else None, node.span)
    return None


def _infer(cx: Context, first: Node, second: Node, span: Span | None, runner: str = "infer") -> Expr:
    statements: list[Statement] = []
    default = cx.unit.options.method
    known = _known_value(first)
    fields = {} if known.type in syntax.FUNCTIONS else syntax.literal_fields(known)
    model: Expr
    options: Expr
    if fields is not None and first.type == "ObjectExpression":
        values = {label: bind(statements, cx.expression(value)) for label, value in fields.items()}
        model = values.pop("model", None) or Const(None)
        options = Record(None, [*values.items()], span=first.span)
    else:
        given = bind(statements, cx.expression(first))
        if known.type in syntax.FUNCTIONS:
            model, options, second = given, Record(None, []), None
        elif fields is not None:
            model = Get(given, "model", span=span)
            options = Record(None, [(label, Get(given, label)) for label in fields if label != "model"])
        else:
            is_options = bind(statements, Prim(operations.IS_OBJECT, [given]))
            model = If(is_options, block(Get(given, "model")), block(given))
            options = If(is_options, block(given), block(Record(None, [])))
    if second is not None and (fields is None or "model" in fields):
        other = bind(statements, cx.expression(second))
        model = If(other, block(other), block(model))
    elif second is not None:
        model = cx.expression(second)
    function = _checked_model(model, second or (fields or {}).get("model") or first, statements, span)
    if runner == "optimise":
        return after(statements, Infer(runner, options, function, (methods.GRADIENT,), span=span))

    names = None if fields is None else _method_names(fields.get("method"), default or "defaultInfer")
    if names and len(names) == 1 and names[0] not in methods.WEBPPL_METHODS:
        message = f"there is no inference method `{names[0]}`"
        return cx.failure(message, (fields or {})["method"].span, method_hint(names[0]))
    if names == ["optimize"] and cx.unit.options.target == "webppl":
        reason, hint = NOT_IN_A_PACKAGE
        return cx.failure(f"the method `optimize` is not supported: {reason}", span, hint)
    if fields is None or default:
        options = Prim(operations.INFER_OPTIONS, [options, Const(default)], span=span)
    return after(statements, Infer("infer", options, function, _strategies(cx, names, fields), span=span))


def _by_old_name(cx: Context, name: str, model: Node, given: Node, span: Span | None) -> Expr:
    statements: list[Statement] = []
    function = _checked_model(cx.expression(model), model, statements, span)
    method = "optimize" if name == "Optimize" else OLD_METHOD_NAMES.get(name, name)
    fields = {} if given is None else syntax.literal_fields(_known_value(given))
    options = Prim(operations.OPTIONS_FOR, [Const(name), Const(method), cx.expression(given)], span=span)
    runner = {"AIS": "inferAis", "Optimize": "optimise"}.get(name, "infer")
    return after(statements, Infer(runner, options, function, _strategies(cx, [method], fields), span=span))


def _known_value(node: Node) -> Node:
    """The literal that a variable stands for, if nothing can have changed it; otherwise the node itself."""
    while node.binding and node.binding.initializer and not node.is_early and not node.binding.needs_cell:
        binding, value = node.binding, node.binding.initializer
        if value.type == "ObjectExpression" and binding.exposed:
            break
        if value.type == "Identifier" and value.is_early:
            break
        node = value
    return node


def _method_names(node: Node, default: str) -> list[str] | None:
    if node is None:
        return [default]
    node = _known_value(node)
    if node.type == "ConditionalExpression":
        left, right = _method_names(node.consequent, default), _method_names(node.alternate, default)
        return left and right and left + right
    name = syntax.string_value(node)
    return [name] if name else None


def _strategies(cx: Context, names: list[str] | None, fields: dict[str, Node] | None) -> tuple[Strategy, ...]:
    needs_scores = cx.unit.usage.reads_scores
    # The runtime refuses any other name.
    valid: list[str | None] = [name for name in names or () if name in methods.WEBPPL_METHODS]
    found = (methods.webppl_strategies(name, fields, needs_scores=needs_scores) for name in valid or [None])
    chosen = [strategy for strategies in found for strategy in strategies]
    if cx.unit.usage.optimises and not valid:
        chosen.append(methods.GRADIENT)
    if cx.unit.usage.makes_guides and (fields is None or "importance" in fields):
        chosen = [replace(each, traced=True) if each.checkpoints else each for each in chosen]
    for name in valid or [None]:
        chosen += methods.hamiltonian_strategies(name, fields, cx.unit.usage.hamiltonian)
    return tuple(dict.fromkeys(chosen))


def method_hint(name: str) -> str:
    if name in ("MH", "HMC"):
        return f"`{name}` is a kernel: write `{{method: 'MCMC', kernel: '{name}'}}`"
    return (
        did_you_mean(name, methods.WEBPPL_METHODS) or f"the methods are {', '.join(methods.WEBPPL_METHODS)}"
    )


def _checked_model(model: Expr, node: Node, statements: list[Statement], span: Span | None) -> Expr:
    if _known_value(node).type in syntax.FUNCTIONS:
        return model
    function = bind(statements, model, "model")
    statements.append(Let(Var(), Prim(operations.CHECK_MODEL, [function], span=span)))
    return function
