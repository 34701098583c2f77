"""Put a clash of two types, or an unknown name, into words."""

from collections.abc import Iterable

from ppl2js.base.errors import CompileError, did_you_mean
from ppl2js.base.source import Span
from ppl2js.frontend.coreppl import library, problems
from ppl2js.frontend.coreppl import syntax as s
from ppl2js.frontend.coreppl import types as t
from ppl2js.frontend.coreppl.builtins import BUILTINS, refusal
from ppl2js.frontend.coreppl.callbacks import METHOD_FOR

_OTHER_SPELLINGS = {
    "sample": "assume",
    "factor": "weight",
    "True": "true",
    "False": "false",
    "Normal": "Gaussian",
    "Discrete": "Categorical",
    "SMC": "BPF",
    "MCMC": "LightweightMCMC",
}


def require(role: str, expected: t.Type, actual: t.Type, node: s.Node, subject: str = "this") -> None:
    """Unifies two types, or blames `node`. `role` starts a sentence that the expected type completes."""
    try:
        t.unify(expected, actual)
    except t.Mismatch as clash:
        printer = t.Printer()
        message = f"{role} {printer.noun(expected)}, but {subject} is {printer.noun(actual)}"
        raise CompileError(
            message, node.span, clash.args[0] or _remedy(role, expected, actual, node)
        ) from None


def _remedy(role: str, expected: t.Type, actual: t.Type, node: s.Node) -> str | None:
    literal = node.value if isinstance(node, s.Literal) else None
    callee = role.split("`")[1] if role.startswith("`") else ""
    if t.is_a(expected, t.BOOL) and literal in (0, 1):
        return "write `true` or `false`"
    if t.is_a(expected, t.FLOAT) and t.is_a(actual, t.INT):
        return f"write `{literal}.`" if literal is not None else "convert it with `int2float`"
    if t.is_a(expected, t.INT) and t.is_a(actual, t.FLOAT):
        if callee.endswith("i") and f"{callee[:-1]}f" in BUILTINS:
            return f"for Float, use `{callee[:-1]}f`"
        if isinstance(literal, float) and literal.is_integer():
            return f"write `{int(literal)}`"
        return "convert it with `floorfi` or `roundfi`"
    if t.is_string(expected) and (t.is_a(actual, t.INT) or t.is_a(actual, t.FLOAT)):
        return f"convert it with `{'int' if t.is_a(actual, t.INT) else 'float'}2string`"
    if t.arguments(actual, t.DIST) and not t.arguments(expected, t.DIST):
        return "draw a value from it with `assume`"
    if t.arguments(actual, t.ARROW) and not t.arguments(expected, t.ARROW):
        return "is an argument missing? A call that is itself an argument needs parentheses"
    if callee == "infer" and t.arguments(expected, t.ARROW) and not t.arguments(actual, t.ARROW):
        return "a model is a function of no arguments: write `(lam. ...)`"
    if callee == "solveode":
        return "a state other than a Float needs a solver with the fields `add` and `smul`"
    if t.arguments(actual, METHOD_FOR):
        return "its `continue` uses the model's result, so give it to `infer` directly"
    return None


def not_a_function(call: s.Apply, taken: int, type: t.Type) -> CompileError:
    noun = t.Printer().noun(type)
    callee = f"`{call.function.name}`" if isinstance(call.function, s.Name) else "this"
    extra = call.args[taken]
    before = call.args[taken - 1] if taken else call.function
    hint = None
    if "\n" in extra.span.source.text[before.span.end : extra.span.start]:
        hint = "is a `;` or an `in` missing at the end of the line before?"
    if not taken:
        return CompileError(f"{callee} is {noun}, not a function", call.function.span, hint)
    wanted = f"{taken} argument{'' if taken == 1 else 's'}"
    callee = "this function" if callee == "this" else callee
    hint = hint or "an argument that is itself a call needs parentheses"
    return CompileError(f"{callee} takes {wanted}, but is given {len(call.args)}", extra.span, hint)


def missing_field(label: str, type: t.Type, span: Span) -> CompileError:
    type = t.resolve(type)
    hint = None
    if isinstance(type, t.Record):
        hint = did_you_mean(label, type.fields)
    elif isinstance(type, t.Applied) and type.head.constructors:
        hint = (
            f"take it apart first: `match x with {next(iter(type.head.constructors))} r then r.{label} ...`"
        )
    elif t.arguments(type, t.SEQUENCE) and label.isdigit():
        hint = f"write `get s {label}`"
    return CompileError(f"{t.Printer().noun(type)} has no field `{label}`", span, hint)


def unknown_name(name: str, span: Span, in_scope: Iterable[str], *, capital: bool) -> CompileError:
    reason = refusal(name)
    if reason:
        return CompileError(reason, span)
    known = [*in_scope, *(builtin for builtin in BUILTINS if builtin[0] != "_"), *problems.CONSTRUCTORS]
    known += [*library.public_names("let"), *library.public_names("con")]
    hint = did_you_mean(name, [other for other in known if other[:1].isupper() == capital])
    if name in _OTHER_SPELLINGS:
        hint = f"did you mean `{_OTHER_SPELLINGS[name]}`?"
    elif not hint and not capital and not name.startswith("_"):
        hint = "define it with `let`, or give it with `--data`"
    return CompileError(f"unknown {'constructor' if capital else 'name'} `{name}`", span, hint)
