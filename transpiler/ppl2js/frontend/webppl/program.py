"""Put a whole program together: the library that it uses, its data and packages, its text and its report."""

from dataclasses import replace
from pathlib import Path

from ppl2js.base.errors import CompileError
from ppl2js.base.options import Options
from ppl2js.base.source import Source
from ppl2js.frontend.webppl import operations
from ppl2js.frontend.webppl.context import Context, Unit, bind
from ppl2js.frontend.webppl.data import ProgramData
from ppl2js.frontend.webppl.dialect import first_addition
from ppl2js.frontend.webppl.evaluation import evaluated_statements
from ppl2js.frontend.webppl.expressions import lower_expression
from ppl2js.frontend.webppl.inference import method_hint
from ppl2js.frontend.webppl.linking import link
from ppl2js.frontend.webppl.natives import natives
from ppl2js.frontend.webppl.operands import put_calls_first, repeated_effects
from ppl2js.frontend.webppl.packages import find_package
from ppl2js.frontend.webppl.parse import Node, make_node, parse
from ppl2js.frontend.webppl.scopes import Facts, resolve
from ppl2js.frontend.webppl.statements import lower_body
from ppl2js.frontend.webppl.usage import descendants, survey
from ppl2js.frontend.webppl.vocabulary import PARAMETER_FUNCTIONS, library_texts
from ppl2js.ir import methods
from ppl2js.ir.terms import (
    Block,
    Const,
    Expr,
    Gradients,
    Infer,
    Lambda,
    Let,
    Packages,
    Prim,
    Program,
    Var,
)


def lower(source: Source, options: Options) -> Program:
    """The core-language form of a WebPPL program."""
    if options.method is not None and options.method not in methods.WEBPPL_METHODS:
        raise CompileError(
            f"WebPPL has no inference method `{options.method}`", None, method_hint(options.method)
        )
    unit = Unit(options, _library_definition)
    packages = [find_package(request, Path(source.name)) for request in options.require]
    files = [parse(file) for package in packages for file in package.sources]
    statements = [each for file in files for each in file]
    own = parse(source)
    additions = [first_addition(file) for file in (*files, own)]
    plain = [each for file, added in zip((*files, own), additions, strict=True) if not added for each in file]
    plain_nodes = list(descendants(plain))
    exported = make_node("Identifier", name="model") if options.target == "webppl" else None
    if exported:
        own.append(make_node("ExpressionStatement", expression=exported))
    everything = [*statements, *own]
    texts = [source.text, *(file.text for package in packages for file in package.sources)]
    evaluated = evaluated_statements(everything) if any("webpplEval" in text for text in texts) else []
    unit.usage = survey([*everything, *evaluated], packages, options.method)
    if exported:
        unit.usage = replace(unit.usage, optimises=False, dreams=False, makes_guides=False)

    inputs = link(unit, packages, lambda name: _library_value(unit, make_node("Identifier", name=name)))
    modules = set(unit.provided)
    nodes = list(descendants([*everything, *evaluated])) if options.data else []
    unit.facts.additions = [added.span for added in additions if added]
    top = resolve([*statements, *own], unit.facts, modules, options.data, only_result=exported is not None)
    data = ProgramData(unit, nodes)
    _note_defects(unit, plain_nodes)
    put_calls_first(plain_nodes, modules, unit.usage.changes_values)
    if exported and exported.binding is None:
        hint = "write `var model = function() { ... }` at the top level"
        raise CompileError("`--target webppl` needs a function called `model`", None, hint)
    body = lower_body(Context(unit, top, lower_expression), [])
    values, variables = data.read(own)
    inputs += variables
    for span, message in dict.fromkeys(unit.facts.defects):
        inputs.append(Let(Var(), Prim(operations.WARN, [Const(f"{span}: {message}")])))

    has_parameters = not exported and _has_parameters(unit)
    if has_parameters:
        body.result = bind(body.statements, body.result)
        bind(body.statements, Prim(operations.SAVE_PARAMETERS, []))
    ending: Expr = Prim(operations.REPORT, [body.result])
    if exported:
        ending = Infer("exportModel", Const(None), body.result, (methods.hosted_strategy(options.method),))
    if unit.uses_lodash:
        inputs.insert(0, Let(Var(), Prim(operations.SEED_LODASH, [])))
    gradients = unit.usage.gradients
    runtime = "webppl" if gradients is Gradients.NONE and not has_parameters else "webppl-gradients"
    bundles = (runtime, "lodash") if unit.uses_lodash else (runtime,)
    if unit.packages is Packages.CAPTURING:
        # The top level is never in CPS, and a header may resume it many times.
        function = Lambda([], Block(body.statements, ending))
        body.statements, ending = [], Prim(operations.RUN_PROGRAM, [function])
    whole = Block([*unit.prelude, *inputs, *body.statements], ending)
    settings, known = unit.usage.settings(), natives(unit.usage.changes_values)
    if has_parameters:
        settings["hasParameters"] = True
    return Program(
        whole,
        bundles,
        immutable=False,
        settings=settings,
        inputs=values,
        packages=unit.packages,
        gradients=gradients,
        has_parameters=has_parameters,
        natives=known,
    )


def _has_parameters(unit: Unit) -> bool:
    uses_store = not PARAMETER_FUNCTIONS.isdisjoint(unit.definitions)
    return unit.names_parameters or uses_store or unit.usage.optimises or unit.usage.makes_guides


def _note_defects(unit: Unit, nodes: list[tuple[Node, Node]]) -> None:
    for node, _ in nodes:
        if node.type == "Property" and node.computed and node.key.type == "Identifier":
            message = f"WebPPL takes this key for the text `{node.key.name}`; ppl2js uses its value"
            unit.facts.defects.append((node.key.span, message))
    for node in repeated_effects(nodes):
        message = "WebPPL may do this twice, because it is on the left of `&&` or `||`; ppl2js does it once"
        unit.facts.defects.append((node.span, message))


def _library_definition(unit: Unit, name: str) -> Var | None:
    if name not in unit.definitions and name in library_texts():
        text = library_texts()["$mapBatch" if name == "mapData" and unit.usage.optimises else name]
        literal = parse(Source(name, text), spans=False)[0].declarations[0].init
        value = _library_value(unit, literal)
        if isinstance(value, Lambda):
            value.library = True
        unit.definitions[name] = Var(name.removeprefix("$"))
        unit.prelude.append(Let(unit.definitions[name], value))
    return unit.definitions.get(name)


def _library_value(unit: Unit, node: Node) -> Expr:
    top = resolve([make_node("ReturnStatement", argument=node)], Facts())
    return lower_body(Context(unit, top, lower_expression, in_library=True), []).result
