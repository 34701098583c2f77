"""Hold the analyses' claims about a program against what happens when it runs."""

from collections.abc import Callable, Iterator
from typing import Any

from ppl2js.analysis.alignment import find_unaligned
from ppl2js.analysis.facts import Facts
from ppl2js.ir import terms as t
from tests.semantics.interpreter import Environment, Execution, Interpreter, Run
from tests.semantics.values import Closure


class Unsound(AssertionError):
    """The first argument names the property that does not hold."""


def _demand(holds: bool, claim: str, node: t.Node | None) -> None:
    if not holds:
        raise Unsound(claim, f"at {node and node.span}: {node!r:.200}")


def check_conventions(facts: Facts) -> None:
    """Whatever a call may reach can be called in the way that the call is compiled."""
    marks = facts.suspension
    for label, callees in facts.flows.callees.items():
        for function in (*callees.functions, *(facts.flows.escaped if callees.unknown else ())):
            if label in marks.checked:
                _demand(function not in marks or function in marks.wrapped, "checked call", function)
            else:
                _demand((function in marks) == (label in marks), "one convention", function)
                _demand(function not in marks.wrapped, "plain call of a wrapper", function)
        _demand(not callees.open or label not in marks or label in marks.checked, "open call", label)


class Auditor(Interpreter):
    """Runs an analysed program, and checks each step: Theorem 1, Lemma 1 (0-CFA) and alignment."""

    def __init__(self, facts: Facts, explore: Callable[[Run], Iterator[Execution]], fuel: int) -> None:
        super().__init__(explore, fuel)
        self.facts = facts
        self.unaligned = find_unaligned(facts.sites, facts.flows)
        self.marked = {site.label for site in facts.sites.all if site.expr.aligned}

    def is_aligned(self, label: t.Var | None) -> bool:
        return label in self.marked

    def labelled(self, label: t.Var, expr: t.Expr, env: Environment) -> Any:
        current, before = self.current, self.current.suspensions
        if label not in self.unaligned and not isinstance(expr, t.Lambda):
            current.aligned.append(label)
        if label in self.marked:
            current.marked.append((type(expr), expr.span))
        value = self.evaluate(expr, env, label)
        if current.suspensions > before:
            _demand(label in self.facts.suspension, "Theorem 1", expr)
        return value

    def enter(self, closure: Closure, args: list[Any], receiver: Any = None) -> Any:
        current, before = self.current, self.current.suspensions
        value = super().enter(closure, args, receiver)
        if current.suspensions > before:
            _demand(closure.function in self.facts.suspension, "Theorem 1", closure.function)
        return value

    def call(self, label: t.Var | None, callee: Any, args: list[Any], receiver: Any = None) -> Any:
        assert label
        callees, escaped = self.facts.flows.callees[label], self.facts.flows.escaped
        if isinstance(callee, Closure):
            function = callee.function
            foreseen = function in callees.functions or (callees.unknown and function in escaped)
            _demand(foreseen, "0-CFA", function)
        else:
            _demand(callees.open, "0-CFA", label)
        return super().call(label, callee, args, receiver)

    def call_from_native(self, closure: Closure, args: list[Any], receiver: Any = None) -> Any:
        function, marks = closure.function, self.facts.suspension
        _demand(function in self.facts.flows.escaped, "escape", function)
        _demand(function not in marks or function in marks.wrapped, "call from native code", function)
        return super().call_from_native(closure, args, receiver)

    def of_one_problem(self, executions: list[Execution]) -> list[Execution]:
        for execution in executions[1:]:
            _demand(execution.marked == executions[0].marked, "the marks of alignment", None)
            pairs = zip([*executions[0].aligned, None], [*execution.aligned, None], strict=False)
            if difference := next((a or b for a, b in pairs if a is not b), None):
                site = next(site for site in self.facts.sites.all if site.label is difference)
                _demand(False, "alignment", site.expr)
        return executions
