"""Questions about the shape of esprima's nodes, and the JavaScript that WebPPL leaves out."""

from collections.abc import Iterator

from ppl2js.base.errors import CompileError
from ppl2js.base.source import Span
from ppl2js.frontend.webppl.parse import Node

FUNCTIONS = frozenset({"FunctionExpression", "ArrowFunctionExpression", "FunctionDeclaration"})

OPERANDS = {
    "ArrayExpression": ("elements",),
    "AssignmentExpression": ("left", "right"),
    "BinaryExpression": ("left", "right"),
    "ChainExpression": ("expression",),
    "ConditionalExpression": ("test", "consequent", "alternate"),
    "Data": (),
    "LogicalExpression": ("left", "right"),
    "NewExpression": ("callee", "arguments"),
    "ObjectExpression": ("properties",),
    "SequenceExpression": ("expressions",),
    "SpreadElement": ("argument",),
    "TemplateLiteral": ("expressions",),
    "ThrowStatement": ("argument",),
    "UnaryExpression": ("argument",),
    "UpdateExpression": ("argument",),
}

_NO_LOOPS = (
    "WebPPL has no loops",
    "use `map(function(x) { ... }, xs)`, `mapN(function(i) { ... }, n)`, `reduce` or recursion",
)
_NO_CLASSES = "WebPPL has no classes", "write a function that returns an object: `{area: function() { ... }}`"
_REFUSED = {
    "ForStatement": _NO_LOOPS,
    "ForInStatement": _NO_LOOPS,
    "ForOfStatement": _NO_LOOPS,
    "WhileStatement": _NO_LOOPS,
    "DoWhileStatement": _NO_LOOPS,
    "ClassDeclaration": _NO_CLASSES,
    "ClassExpression": _NO_CLASSES,
    "SwitchStatement": ("WebPPL has no `switch`", "use `if` and `else if`, or look the case up in an object"),
    "TryStatement": (
        "WebPPL has no `try`",
        "test for the problem with `if`, or rule it out with `condition`",
    ),
    "LabeledStatement": ("WebPPL has no labels", "to give an object here, put it in brackets: `({a: 1})`"),
    "ImportDeclaration": ("WebPPL has no `import`", "load a package with `--require`"),
    "TaggedTemplateExpression": ("WebPPL has no tagged templates", "is a `;` or an operator missing?"),
}


def refusal(node: Node) -> CompileError:
    message, hint = _REFUSED.get(node.type, ("this is not part of WebPPL", None))
    return CompileError(message, first_line(node), hint)


def assignment_refusal(node: Node, target: Node) -> CompileError:
    if target.type == "MemberExpression":
        hint = "make a changed copy, with `extend(object, {field: value})` or `xs.concat([x])`"
        return CompileError("only the fields of `globalStore` can be assigned to", first_line(node), hint)
    name = target.name or "x"
    hint = f"declare a new one, `var {name}2 = ...`, or keep changing state in `globalStore.{name}`"
    if name == "globalStore":
        hint = "assign to one of its fields: `globalStore.x = ...`"
    return CompileError("a WebPPL variable cannot be assigned to", first_line(node), hint)


def first_line(node: Node) -> Span | None:
    if node.span is None:
        return None
    source, start, end = node.span
    line_end = source.text.find("\n", start, end)
    return Span(source, start, end if line_end < 0 else line_end)


def operands(node: Node) -> Iterator[Node]:
    for name in OPERANDS.get(node.type, ()):
        found = getattr(node, name)
        yield from found if isinstance(found, list) else [found]


def is_native_callee(node: Node) -> bool:
    """Whether WebPPL takes a call of this for a call of ordinary JavaScript."""
    return node.type == "MemberExpression" and (node.object.type == "Identifier" or not node.computed)


def ends_stretch(node: Node) -> bool:
    """Whether WebPPL hands the value to a continuation: that of a call by name, or of a branch."""
    if node.type == "CallExpression":
        return not is_native_callee(node.callee)
    return node.type in ("ConditionalExpression", "LogicalExpression")


def string_value(node: Node) -> str | None:
    return node.value if node.type == "Literal" and isinstance(node.value, str) else None


def member_label(node: Node) -> str | None:
    """The `b` of `a.b` or `a["b"]`."""
    return string_value(node.property) if node.computed else node.property.name


def property_label(node: Node) -> str | None:
    """The key of an object literal's or pattern's entry, if it is known."""
    if node.type != "Property":
        return None
    return node.key.name if node.key.type == "Identifier" and not node.computed else string_value(node.key)


def literal_fields(node: Node) -> dict[str, Node] | None:
    """The entries of an object literal whose keys are all known and distinct."""
    if node.type != "ObjectExpression":
        return None
    fields = {label: entry.value for entry in node.properties if (label := property_label(entry)) is not None}
    return fields if len(fields) == len(node.properties) else None


def declared_names(pattern: Node) -> Iterator[str]:
    match pattern.type:
        case "Identifier":
            yield pattern.name
        case "AssignmentPattern":
            yield from declared_names(pattern.left)
        case "RestElement":
            yield from declared_names(pattern.argument)
        case "Property":
            yield from declared_names(pattern.value)
        case "ArrayPattern" | "ObjectPattern":
            for part in filter(None, pattern.elements or pattern.properties or ()):
                yield from declared_names(part)
        case _:
            raise refusal(pattern)


def is_number(node: Node) -> bool:
    """Whether the value is surely a number."""
    match node.type:
        case "Literal":
            return type(node.value) in (int, float)
        case "UnaryExpression":
            return node.operator in ("-", "+", "~")
        case "BinaryExpression" if node.operator == "+":
            return bool(node.adds_numbers)
        case "BinaryExpression":
            return node.operator in ("-", "*", "/", "%", "**", "&", "|", "^", "<<", ">>", ">>>")
        case "ConditionalExpression":
            return is_number(node.consequent) and is_number(node.alternate)
    return False


def is_primitive(node: Node) -> bool:
    """Whether the value is surely a number, a string, a Boolean or null."""
    if node.type == "UnaryExpression":
        return bool(node.operator != "void")
    simple = node.type in ("Literal", "BinaryExpression", "TemplateLiteral")
    return (simple and not node.regex) or is_number(node)


def may_be_function(node: Node) -> bool:
    return not is_primitive(node) and node.type not in ("ArrayExpression", "ObjectExpression", "Data")
