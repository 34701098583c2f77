"""Put a whole program together: its library, its data, its body, and the call that reports its result."""

import re
from collections import deque
from functools import partial

from ppl2js.base.errors import CompileError
from ppl2js.base.options import Options
from ppl2js.base.source import Source, Span
from ppl2js.data.inputs import Inputs, is_ambient
from ppl2js.frontend.coreppl import calculus, omissions, problems
from ppl2js.frontend.coreppl import syntax as s
from ppl2js.frontend.coreppl import types as t
from ppl2js.frontend.coreppl.checker import Checker
from ppl2js.frontend.coreppl.includes import Loader
from ppl2js.frontend.coreppl.lowering import Lowering
from ppl2js.frontend.coreppl.shapes import describe
from ppl2js.frontend.coreppl.switches import Switches
from ppl2js.ir import terms as ir
from ppl2js.ir.methods import hosted_strategy, with_traces
from ppl2js.ir.primitives import Effect, Primitive

_READ_DATA = Primitive("readData", effect=Effect.STATEFUL)
_WARN_SHADOWED = Primitive("warnShadowedData", effect=Effect.STATEFUL)
_PLAIN = Primitive("plainValue", effect=Effect.CHECKED)
_PUBLISH_DIST = Primitive("publishDistribution", effect=Effect.STATEFUL)
_PUBLISH_VALUE = Primitive("publishResult", effect=Effect.STATEFUL)
_REFUSE_ARGUMENTS = Primitive("refuseArguments", effect=Effect.STATEFUL)
_REPORT_TESTS = Primitive("reportTests", effect=Effect.STATEFUL)


def lower(source: Source, options: Options) -> ir.Program:
    if options.target != "webppl":
        problems.method_name(options)
    loader = Loader()
    _, own, main = loader.load(source)
    included = omissions.needed(loader.included, [*own, main] if main else own, tests=options.test)
    end = Span(source, len(source.text.rstrip()), len(source.text.rstrip()))
    if not main and not options.test:
        raise CompileError("the program has nothing to run", end, "put `mexpr` before its final expression")
    tree = s.Block(
        main.span if main else end,
        deque(included + own),
        main.result if main else s.Record(end, None, {}),
    )

    has_references = any(re.search(r"\bref\b", file.text) for file in loader.sources)
    checker = Checker(options.data, tests=options.test, has_references=has_references)
    type = checker.infer(tree)
    for use in checker.derivatives:
        calculus.check_derivative(use)
    inputs = Inputs(options.data, {})
    if checker.data:
        from ppl2js.frontend.coreppl.data import read_inputs

        tests_for_nan = any(re.search(r"\bisNaN\b|eqf (\S+) \1\b", file.text) for file in loader.sources)
        inputs = read_inputs(checker.data, options.data, tests_for_nan=tests_for_nan)

    plan = partial(problems.plan, options=options, has_checkpoints="resample" in checker.builtins)
    posed = checker.methods if "infer" in checker.builtins else [problems.WHOLE_PROGRAM]
    switches = Switches(posed, options, checker.builtins)
    switches.check_result(type, tree.result.span)
    lowering = Lowering(checker.methods, plan, "Wiener" in checker.builtins, switches)
    statements = lowering.library(checker.library) + _data(checker, lowering, tree, options)
    body = lowering.expr(tree)
    statements += lowering.constants
    block = body if isinstance(body, ir.Block) else ir.Block([], body)

    methods = checker.methods
    if options.target == "webppl":
        result = _export(block, type, checker, options, tree.span)
    elif "infer" in checker.builtins or not main:
        if "argv" not in checker.builtins:
            statements.append(ir.Let(ir.Var(), ir.Prim(_REFUSE_ARGUMENTS, [])))
        statements += block.statements
        result = _publish(block.result, type, tree.span)
    else:
        methods = [problems.WHOLE_PROGRAM]
        result = _run_as_model(block, type, plan(problems.WHOLE_PROGRAM), options, tree.span)
    if options.test:
        statements.append(ir.Let(ir.Var(), result))
        result = ir.Prim(_REPORT_TESTS, [])
    has_duals = bool(checker.derivatives)
    program = partial(
        ir.Program, ir.Block(statements, result), immutable=True, inputs=inputs, has_duals=has_duals
    )
    more = "-phylogenetics" if switches.needs_runtime else ""
    if any(plan(method).strategy.differentiates for method in methods):
        switches.refuse_gradients()
        return program((f"coreppl-gradients{more}",), gradients=ir.Gradients.IN_MODELS)
    return program((f"coreppl{'-gradients' * has_duals}{more}",))


def _data(checker: Checker, lowering: Lowering, tree: s.Block, options: Options) -> list[ir.Statement]:
    statements: list[ir.Statement] = []
    for key, binder in checker.data.items():
        assert binder.type
        value = ir.Prim(_READ_DATA, [ir.Const(key), describe(binder.type)], span=binder.span)
        statements.append(ir.Let(lowering.declare(binder), value))
    outermost = [*tree.statements, *(tree.result.statements if isinstance(tree.result, s.Block) else ())]
    unused = {name for name, given in options.data.items() if not (name in checker.data or is_ambient(given))}
    for let in outermost:
        if isinstance(let, s.Let) and let.binder.name in unused:
            where = [ir.Const(let.binder.name), ir.Const(str(let.binder.span))]
            statements.append(ir.Let(ir.Var(), ir.Prim(_WARN_SHADOWED, [*where])))
    return statements


def _publish(value: ir.Expr, type: t.Type, span: Span) -> ir.Expr:
    drawn = t.arguments(type, t.DIST)
    op, shown = (_PUBLISH_DIST, drawn[0]) if drawn else (_PUBLISH_VALUE, type)
    return ir.Prim(op, [value, describe(shown)], span=span)


def _run_as_model(
    body: ir.Block, type: t.Type, problem: problems.Problem, options: Options, span: Span
) -> ir.Expr:
    report = {"printSamples": options.print_samples, "printAcceptRate": options.print_accept_rate}
    settings = ir.Json({"options": problem.settings, "type": describe(type).value, **report})
    return ir.Infer(
        "runModel", settings, ir.Lambda([], body, span=span), with_traces(problem.strategy), span=span
    )


def _export(body: ir.Block, type: t.Type, checker: Checker, options: Options, span: Span) -> ir.Expr:
    if "infer" in checker.builtins:
        raise CompileError(
            "`--target webppl` exports a whole-program model, but this program calls `infer` itself",
            checker.builtins["infer"].span,
        )
    plain = ir.Block(body.statements, ir.Prim(_PLAIN, [body.result, describe(type)], span=span))
    model = ir.Lambda([], plain, span=span)
    return ir.Infer("exportModel", ir.Const(None), model, (hosted_strategy(options.method),), span=span)
