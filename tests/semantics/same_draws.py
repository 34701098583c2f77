"""Does compiled code give the interpreter's value and weight on the same draws, however it is compiled?"""

import math
from collections.abc import Collection, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from random import Random
from typing import Any
from unittest.mock import patch

from ppl2js import compiler, pipeline
from ppl2js.backend.emit import emit
from ppl2js.backend.printer import print_program
from ppl2js.base.options import CpsMode, Options
from ppl2js.base.source import Source
from ppl2js.ir import methods
from ppl2js.ir import terms as t
from ppl2js.ir.checker import check
from ppl2js.ir.renaming import Renaming
from ppl2js.ir.strategy import Draws, Strategy
from ppl2js.ir.walk import bindings, rebuild
from ppl2js.transform import lift, spill
from tests.semantics.interpreter import Execution, Interpreter, Run, Trace, every_execution
from tests.semantics.programs import Case
from tests.semantics.servers import RUNTIME
from tests.semantics.soundness import Auditor, check_conventions

Build = tuple[bool, CpsMode]
"""Whether to optimise, and the CPS mode."""
BUILDS: tuple[Build, ...] = tuple((o, cps) for o in (True, False) for cps in ("partial", "full", "none"))
TRACES = 5
FUEL = 3000
ANY_METHOD = {"coreppl": "(Importance {})", "webppl": "{method: 'forward'}"}

# The passes before the analysis do not depend on the CPS mode, so the modes share them.
_ANF, _ANALYSIS = pipeline.PASSES.index("anf") + 1, pipeline.PASSES.index("analysis")
_TIGHT = ((spill, "MANY_SUSPENSIONS", 1), (spill, "LONG_LIFE", 0), (lift, "MAX_EXTRA_PARAMETERS", 2))


class Disagreement(AssertionError):
    """The first argument says on what."""


def lower(case: Case, method: str | None = None) -> t.Program:
    text = case.text.replace("METHOD", method or ANY_METHOD[case.language])
    real = case.switched and method is not None
    return compiler.lower(Source("generated", text), Options(prune=real, dynamic_delay=real), case.language)


def check_same_draws(
    case: Case, builds: Collection[Build] = BUILDS, fuel: int = FUEL, *, every_trace: bool = False
) -> None:
    """Raises `Discard` for a program that cannot be judged."""
    program = lower(case)
    check(program)
    explore = every_execution if every_trace else partial(_related_executions, random=Random(case.seed))
    expected = Interpreter(explore, fuel).run(program)
    _apply(pipeline.Compilation(program, Options()), pipeline.PASSES[:_ANF])
    with ExitStack() as stack:
        for threshold in _TIGHT if case.tight else ():
            stack.enter_context(patch.object(*threshold))
        for optimise in (True, False):
            if modes := [cps for each, cps in builds if each == optimise]:
                _check_modes(case, _copy(program), Options(optimise=optimise), modes, expected, fuel)


def _related_executions(run: Run, random: Random) -> Iterator[Execution]:
    """Each trace starts as the last one did, so that compiled code has frames to resume again."""
    start: list[int] = []
    for _ in range(TRACES):
        yield run(trace := Trace(start, random.randrange))
        start = trace.positions[: random.randrange(len(trace.positions) or 1)]


def _check_modes(
    case: Case,
    program: t.Program,
    options: Options,
    modes: list[CpsMode],
    expected: list[Execution],
    fuel: int,
) -> None:
    _pose(program, case.strategy)
    _apply(pipeline.Compilation(program, options), pipeline.PASSES[_ANF:_ANALYSIS])
    audited = expected
    for cps in modes:
        compilation = pipeline.Compilation(_copy(program), replace(options, cps=cps))
        strategy = case.strategy
        if cps == "none":
            strategy = _pose(compilation.program, _without_cps(strategy))
            if any(each.needs_cps for each in compilation.facts.sites.entries.values()):
                continue
        check_conventions(facts := compilation.facts)
        if cps != "partial":
            assert all(
                (each in facts.suspension) == (cps == "full") for each in facts.sites.functions.values()
            )
        if cps == "partial":
            traces = [Trace(execution.trace.positions) for execution in expected]
            audited = Auditor(compilation.facts, lambda run, all=traces: map(run, all), 4 * fuel).run(
                compilation.program
            )
            for found, wanted in zip(audited, expected, strict=True):
                _compare(
                    _outcome(found, False),
                    _outcome(wanted, False),
                    f"the analysed program, {options.optimise=}",
                )
        _apply(compilation, pipeline.PASSES[_ANALYSIS:])
        results = RUNTIME.ask(
            kind="follow",
            language=case.language,
            code=print_program(emit(compilation.program)).text,
            traces=[execution.trace.values for execution in expected],
            halts=strategy.halts,
            checkpoints=strategy.checkpoints,
            tight=case.tight,
        )
        where = f"{cps=}, {options.optimise=}"
        for result, wanted, seen in zip(results, expected, audited, strict=True):
            _compare(result, _outcome(wanted, strategy.halts), where)
            if cps != "none" and audited is not expected:
                _compare_pauses(result, seen, where)


def _apply(compilation: pipeline.Compilation, passes: Sequence[str]) -> None:
    for name in passes:
        compilation.apply(name)
        skipped = name in pipeline.OPTIMISATIONS and not compilation.options.optimise
        if not skipped and name not in ("core", "analysis"):
            check(compilation.program, anf=True)


def _pose(program: t.Program, strategy: Strategy) -> Strategy:
    """Hands the top level's problem to the probe, to be compiled for this strategy."""
    (problem,) = (
        value for _, value in bindings(program.body, into_functions=False) if isinstance(value, t.Infer)
    )
    problem.runner, problem.strategies = "probe", (strategy,)
    return strategy


def _without_cps(strategy: Strategy) -> Strategy:
    if not strategy.needs_cps:
        return strategy
    return methods.LIGHTWEIGHT if strategy.draws is Draws.ALL else methods.WEIGHTING


def _copy(program: t.Program) -> t.Program:
    scope = Renaming()

    def block(original: t.Block) -> t.Block:
        statements: list[t.Statement] = []
        for statement in original.statements:
            if isinstance(statement, t.LetRec):
                names = [scope.fresh(var) for var, _ in statement.functions]
                copies = [scope.function(function, block) for _, function in statement.functions]
                statements.append(t.LetRec(list(zip(names, copies, strict=True))))
            else:
                statements.append(t.Let(scope.fresh(statement.var), value(statement.value)))
        return t.Block(statements, scope.atom(original.result))

    def value(expr: t.Expr) -> t.Expr:
        if isinstance(expr, t.If):
            return t.If(scope.atom(expr.test), block(expr.then), block(expr.otherwise), span=expr.span)
        return scope.function(expr, block) if isinstance(expr, t.Lambda) else rebuild(expr, scope.atom)

    return replace(program, body=block(program.body))


def _outcome(execution: Execution, halts: bool) -> dict[str, Any]:
    """In the runner's terms. JSON has null for a log weight of minus infinity."""
    if halts and execution.draws_alive is not None:
        return {"value": None, "used": execution.draws_alive, "logWeight": None}
    return {
        "value": execution.value,
        "used": len(execution.trace.sizes),
        "logWeight": None if execution.log_weight == -math.inf else execution.log_weight,
        "logDensity": execution.trace.log_density,
    }


def _compare(found: dict[str, Any], wanted: dict[str, Any], where: str) -> None:
    for key, value in wanted.items():
        given = found.get(key)
        both_real = isinstance(value, int | float) and isinstance(given, int | float)
        if not (math.isclose(given, value, abs_tol=1e-9) if both_real else given == value):
            raise Disagreement(key, f"{where}: got {found}, expected {wanted}")


def _compare_pauses(result: dict[str, Any], execution: Execution, where: str) -> None:
    # Code that another strategy shares may also pause at draws where this one has no need to.
    pauses = execution.pauses
    if result["draws"] < pauses["draws"] or result["checkpoints"] != pauses["checkpoints"]:
        raise Disagreement("pauses", f"{where}: got {result}, expected {pauses}")
