"""What a name means. In order: a variable, data, a package, part of the library, a JavaScript global."""

from ppl2js.base.errors import did_you_mean
from ppl2js.frontend.webppl import operations, vocabulary
from ppl2js.frontend.webppl.context import Context
from ppl2js.frontend.webppl.parse import Node
from ppl2js.frontend.webppl.steps import Binding
from ppl2js.ir.primitives import READ_CELL
from ppl2js.ir.terms import Block, Const, Expr, Foreign, Get, Gradients, Lambda, Packages, Prim

# Looking for a near name takes time in proportion to the number of names.
_MAX_SUGGESTIONS = 20


def lower_name(cx: Context, node: Node) -> Expr:
    value = lower_callee(cx, node)
    # A package may call any of the library's functions in WebPPL's convention.
    is_function = isinstance(value, Foreign) and node.name in vocabulary.webppl_functions()
    if is_function and cx.unit.packages is not Packages.NONE:
        return Prim(operations.EXPOSED, [value], span=node.span)
    return value


def lower_callee(cx: Context, node: Node) -> Expr:
    return meaning(cx, node) or _unknown(cx, node)


def meaning(cx: Context, node: Node) -> Expr | None:
    binding = node.binding
    if binding is None:
        if is_provided(cx, node):
            cx.unit.provided_and_used.add(node.name)
            return cx.unit.provided[node.name]
        return built_in(cx, node.name, node)
    if node.is_early:
        return Const(None)
    if binding.is_leak:
        return Prim(READ_CELL, [cx.cells[binding]], span=node.span)
    may_change = cx.lowered_definitions[binding] < binding.definitions or binding not in cx.values
    if binding.scope.function is not cx.function and may_change and binding in cx.cells:
        return Prim(READ_CELL, [cx.cells[binding]], span=node.span)
    return cx.values.get(binding) or Const(None)


def is_provided(cx: Context, node: Node) -> bool:
    """Whether the data or a package gives this free name its meaning."""
    return not cx.in_library and node.name in cx.unit.provided and not node.passes_over_data


def meaning_outside(cx: Context, binding: Binding) -> Expr | None:
    """What the name of a variable that is not yet defined means in the enclosing scope."""
    return meaning(cx, binding.outer) if binding.outer else None


def free_name(cx: Context, node: Node) -> str | None:
    """The name, if the node is one that the program has left with its built-in meaning."""
    if node.type != "Identifier" or node.binding or is_provided(cx, node):
        return None
    name: str = node.name
    return name


def built_in(cx: Context, name: str, node: Node) -> Expr | None:
    span = node.span
    if name in vocabulary.CONSTANTS:
        return Const(vocabulary.CONSTANTS[name], span=span)
    if name == "globalStore":
        return Prim(operations.OWN_GLOBALS, [], span=span)
    if name == "argv":
        return Prim(operations.PARSED_ARGUMENTS, [], span=span)
    if name in operations.FUNCTIONS:
        return Foreign(operations.FUNCTIONS[name].name, span=span)
    if name in vocabulary.RUNTIME_VALUES:
        cx.unit.uses_lodash |= name == "_"
        return Foreign(vocabulary.RUNTIME_VALUES[name], span=span)
    if name in vocabulary.TRACKING_GLOBALS and cx.unit.usage.gradients is not Gradients.NONE:
        return Foreign(name, span=span)
    if name in vocabulary.JAVASCRIPT_GLOBALS:
        return Foreign(vocabulary.JAVASCRIPT_GLOBALS[name], is_global=True, span=span)
    if refusal := vocabulary.refusal(name, cx.unit.options):
        message, hint = refusal
        return Lambda(
            [], Block([], Prim(operations.FAIL, [Const(message), Const(hint)], span=span)), span=span
        )
    return cx.unit.library(cx.unit, name) if cx.in_library or not name.startswith("$") else None


def global_or_undefined(name: str) -> Expr:
    return Get(Foreign("globalThis", is_global=True), name)


def _unknown(cx: Context, node: Node) -> Expr:
    if node.is_hoisted:
        return global_or_undefined(node.name) if cx.unit.options.require else Const(None)
    assert not cx.in_library, node.name
    message, hint = f"`{node.name}` is not defined", _hint(cx, node)
    if cx.unit.options.require:
        # A package's JavaScript may define globals.
        return Prim(operations.GLOBAL_NAMED, [Const(node.name), Const(hint)], span=node.span)
    return cx.failure(message, node.span, hint)


def _hint(cx: Context, node: Node) -> str | None:
    unit, name = cx.unit, node.name
    if name == "require":
        return "load a module with `--require NAME`, which defines the variable `NAME`"
    if name not in unit.suggestions and len(unit.suggestions) < _MAX_SUGGESTIONS:
        candidates = {*vocabulary.all_names(), *unit.provided}
        scope = node.scope
        while scope:
            candidates.update(scope.names)
            scope = scope.parent
        # `Gaussian` and `gaussian` are both names, and only one of them will do.
        alike = [each for each in candidates if each[0].isupper() == name[0].isupper()]
        unit.suggestions[name] = did_you_mean(name, alike) or did_you_mean(name, candidates)
    return unit.suggestions.get(name)
