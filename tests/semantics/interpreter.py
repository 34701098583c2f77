"""A reference interpreter of the core language: the paper's big-step semantics (its figure 2).

The paper's judgement gives a term's value, trace, weight and suspension flag. Here the last three accumulate
in an `Execution`: a subterm's flag is true if `suspensions` grew while it ran. The interpreter runs a front
end's output as it is, and any program in ANF before the CPS pass. It shares no code with the passes.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from ppl2js.ir import terms as t
from ppl2js.ir.strategy import Checkpoints, Draws, Strategy
from tests.semantics import perturbed
from tests.semantics.values import (
    FAMILIES,
    PURE,
    STATEFUL,
    Closure,
    Discard,
    Store,
    Table,
    member,
    truthy,
    weighted,
)

Environment = dict[t.Var, Any]


@dataclass(slots=True)
class Trace:
    """The draws of an execution, as positions in their distributions' supports."""

    positions: list[int]
    """Those to start with; it grows as the execution goes beyond them."""
    beyond: Callable[[int], int] = lambda _: 0
    sizes: list[int] = field(default_factory=list)
    values: list[Any] = field(default_factory=list)
    log_density: float = 0

    def draw(self, table: Table) -> Any:
        step = len(self.sizes)
        self.sizes.append(len(table.values))
        if step == len(self.positions):
            self.positions.append(self.beyond(len(table.values)))
        position = self.positions[step]
        self.values.append(position if table.by_position else table.values[position])
        self.log_density += math.log(table.masses[position])
        return table.values[position]


@dataclass(slots=True)
class Execution:
    strategy: Strategy
    trace: Trace
    store: Store
    value: Any = None
    log_weight: float = 0
    draws_alive: int | None = None
    """How many draws it had made when its weight became zero. It goes on all the same."""
    suspensions: int = 0
    pauses: Counter[str] = field(default_factory=Counter)
    """The suspensions that hand a continuation to the method, by kind, while the weight is not zero."""
    aligned: list[t.Var] = field(default_factory=list)
    marked: list[Any] = field(default_factory=list)
    """The sites that it met of those marked as aligned, whichever copies of them these were."""
    native_depth: int = 0
    enumerated: bool = False


Run = Callable[[Trace], Execution]


def every_execution(run: Run) -> Iterator[Execution]:
    positions: list[int] = []
    while True:
        yield run(trace := Trace(positions))
        while positions and positions[-1] + 1 == trace.sizes[len(positions) - 1]:
            positions = positions[:-1]
        if not positions:
            return
        positions = [*positions[:-1], positions[-1] + 1]


class Interpreter:
    """Runs a program whose top level poses one inference problem, which `explore` is given to run."""

    def __init__(self, explore: Callable[[Run], Iterator[Execution]], fuel: int) -> None:
        self.explore = explore
        self.fuel = fuel
        """How many more calls the program may make."""
        self.top = self.current = Execution(Strategy("outside"), Trace([]), {})
        self.executions: list[Execution] = []
        self.globals = {
            "Array": {"from": self.array_from},
            "Math.abs": abs,
        }

    def run(self, program: t.Program) -> list[Execution]:
        self.block(program.body, {})
        return self.executions

    def block(self, block: t.Block, env: Environment) -> Any:
        # A variable is bound once, so one dict serves a whole call.
        for statement in block.statements:
            if isinstance(statement, t.Let):
                env[statement.var] = self.labelled(statement.var, statement.value, env)
            else:
                env.update((var, Closure(function, env)) for var, function in statement.functions)
        return self.evaluate(block.result, env)

    def labelled(self, label: t.Var, expr: t.Expr, env: Environment) -> Any:
        return self.evaluate(expr, env, label)

    def evaluate(self, expr: t.Expr, env: Environment, label: t.Var | None = None) -> Any:
        match expr:
            case t.Var():
                return env[expr]
            case t.Const():
                return expr.value
            case t.Prim():
                name, args = expr.op.name, self.operands(expr.args, env)
                if name in perturbed.PRIMITIVES:
                    return perturbed.PRIMITIVES[name](*args)
                assert name in PURE or name in STATEFUL, f"`values.py` needs a rule for `{name}`"
                return PURE[name](*args) if name in PURE else STATEFUL[name](self.current.store, *args)
            case t.Call():
                callee = self.evaluate(expr.callee, env)
                return self.call(label, callee, self.operands(expr.args, env, expr.spread))
            case t.Lambda():
                return Closure(expr, env)
            case t.If(test, then, otherwise):
                return self.block(then if truthy(self.evaluate(test, env)) else otherwise, env)
            case t.Block():
                return self.block(expr, env)
            case t.Get(target, name):
                return member(self.evaluate(target, env), name)
            case t.Index(target, key):
                return member(*self.operands([target, key], env))
            case t.Array(items):
                return self.operands(items, env)
            case t.Record(base, fields):
                inherited = self.evaluate(base, env) if base else {}
                return inherited | {name: self.evaluate(value, env) for name, value in fields}
            case t.Json(value):
                return value
            case t.Foreign(path):
                return self.globals[path]
            case t.Invoke(target, key, args, spread, native):
                receiver, name, *given = self.operands([target, key, *args], env, spread)
                method = member(receiver, name)
                if native and isinstance(method, Closure):
                    return self.call_from_native(method, given, receiver)
                return self.call(label, method, given, receiver)
            case t.Dist(family, args):
                return FAMILIES[family.name](*self.operands(args, env))
            case t.Score(dist, value):
                return self.evaluate(dist, env).score(self.evaluate(value, env))
            case t.Draw(dist):
                return self.draw(label, self.evaluate(dist, env))
            case t.Weight(amount):
                return self.weigh(label, self.evaluate(amount, env))
            case t.Resample():
                return self.suspend_if(Checkpoints.MANUAL in self.current.strategy.checkpoints, "checkpoints")
            case t.Infer(runner, options, model, strategies, entries):
                given, function = self.operands([options, model or entries[0]], env)
                return self.infer(runner, given, function, strategies[0])
        raise AssertionError(f"the semantics has no rule for {expr!r:.100}")

    def operands(self, exprs: list[t.Expr], env: Environment, spread: bool = False) -> list[Any]:
        values = [env[expr] if type(expr) is t.Var else self.evaluate(expr, env) for expr in exprs]
        return [*values[:-1], *values[-1]] if spread else values

    # Calls

    def call(self, label: t.Var | None, callee: Any, args: list[Any], receiver: Any = None) -> Any:
        return self.enter(callee, args, receiver) if isinstance(callee, Closure) else callee(*args)

    def enter(self, closure: Closure, args: list[Any], receiver: Any = None) -> Any:
        self.fuel -= 1
        if self.fuel < 0:
            raise Discard("it runs too long")
        function = closure.function
        env = closure.environment | dict.fromkeys(function.params)
        env.update(zip(function.params, args, strict=False))
        if function.rest:
            env[function.rest] = args[len(function.params) :]
        if function.receiver:
            env[function.receiver] = receiver
        return self.block(function.body, env)

    def call_from_native(self, closure: Closure, args: list[Any], receiver: Any = None) -> Any:
        """Native code has no continuation to capture, so the flag stops here."""
        current, before = self.current, self.current.suspensions
        current.native_depth += 1
        value = self.enter(closure, args, receiver)
        current.native_depth -= 1
        current.suspensions = before
        return value

    def array_from(self, items: list[Any], function: Closure) -> list[Any]:
        return [self.call_from_native(function, [item, index]) for index, item in enumerate(items)]

    # Probability

    def is_aligned(self, label: t.Var | None) -> bool:
        return False

    def suspend_if(self, suspends: bool, kind: str) -> None:
        current = self.current
        current.suspensions += suspends
        if suspends and not current.native_depth and current.draws_alive is None:
            current.pauses[kind] += 1

    def draw(self, label: t.Var | None, table: Table) -> Any:
        current = self.current
        if current.enumerated and current.native_depth:
            raise Discard("enumeration cannot pause under native code")
        draws = current.strategy.draws
        self.suspend_if(draws is Draws.ALL or (draws is Draws.ALIGNED and self.is_aligned(label)), "draws")
        return current.trace.draw(table)

    def weigh(self, label: t.Var | None, amount: float) -> None:
        current = self.current
        current.log_weight += amount
        if current.log_weight == -math.inf and current.draws_alive is None:
            current.draws_alive = len(current.trace.sizes)
        kinds = current.strategy.checkpoints
        pauses = Checkpoints.EVERY in kinds or (Checkpoints.ALIGNED in kinds and self.is_aligned(label))
        self.suspend_if(pauses, "checkpoints")
        current.suspensions += current.strategy.halts

    def infer(self, runner: str, options: dict[str, Any], model: Closure, strategy: Strategy) -> Any:
        """Each execution starts from the enclosing one's store, and leaves that and its flag as they were."""
        outer = self.current
        enumerates = outer is not self.top and options.get("method") == "enumerate"

        def run(trace: Trace) -> Execution:
            execution = self.current = Execution(strategy, trace, dict(outer.store), enumerated=enumerates)
            execution.value = self.enter(model, [])
            self.current = outer
            return execution

        if outer is self.top:
            self.executions = self.of_one_problem(list(self.explore(run)))
            return None
        if enumerates:
            return marginal(self.of_one_problem(list(every_execution(run))))
        if outer.enumerated:
            raise Discard("enumeration does not see the draws of an inner sampler")
        # The draws of a sampler count as those of the execution that runs it.
        executions = self.of_one_problem([run(outer.trace) for _ in range(int(options.get("particles", 1)))])
        if runner == "runForward":
            return executions[0].value
        weights = [math.exp(execution.log_weight) for execution in executions]
        if not all(weights):
            raise Discard("what a sampler does with an impossible execution depends on its method")
        values, log_z = [execution.value for execution in executions], math.log(sum(weights) / len(weights))
        return weighted(values, weights, log_z=log_z, by_position=runner == "inferProblem")

    def of_one_problem(self, executions: list[Execution]) -> list[Execution]:
        return executions


def marginal(executions: list[Execution]) -> Table:
    """The posterior, given every execution. Values are numbers, Booleans or lists of them."""
    masses: dict[Any, float] = Counter()
    for execution in executions:
        if execution.draws_alive is None:
            outcome = tuple(execution.value) if isinstance(execution.value, list) else execution.value
            masses[outcome] += math.exp(execution.trace.log_density + execution.log_weight)
    if not masses:
        raise Discard("every execution is impossible")
    return weighted(masses, masses.values(), log_z=math.log(sum(masses.values())))
