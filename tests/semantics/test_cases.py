"""The checks of generated programs, on the written ones in `cases.txt`."""

import math
import re
from pathlib import Path

import pytest

from ppl2js import pipeline
from ppl2js.analysis.facts import analyse
from ppl2js.base.deep_stack import on_deep_stack
from ppl2js.base.options import Options
from tests.semantics.interpreter import Interpreter, every_execution, marginal
from tests.semantics.posteriors import SAMPLERS, Exact, Sampler, check_sampler
from tests.semantics.programs import STRATEGIES, Case
from tests.semantics.same_draws import check_same_draws, lower

_TEXT = Path(__file__).with_name("cases.txt").read_text(encoding="utf-8")
_SECTIONS = re.findall(r"(?m)^=== (\S+) (\S+) (.+)\n((?:.+\n)+)", _TEXT)
CASES = {
    f"{name}-{language}-{strategy}": Case(language, text, STRATEGIES[strategy])
    for name, language, strategies, text in _SECTIONS
    if strategies != "samplers"
    for strategy in strategies.split()
}
SAMPLED = [
    pytest.param(Case(language, text, STRATEGIES["forward"]), sampler, id=f"{name}-{sampler.text}")
    for name, language, strategies, text in _SECTIONS
    if strategies == "samplers"
    for sampler in SAMPLERS[language]
]


@pytest.mark.parametrize("name", CASES)
def test_case(name: str) -> None:
    on_deep_stack(lambda: check_same_draws(CASES[name], fuel=100_000, every_trace=True))


@pytest.mark.parametrize(("case", "sampler"), SAMPLED)
def test_sampled_case(case: Case, sampler: Sampler) -> None:
    exact = Exact(case)
    check_sampler(case, exact, sampler, Options())
    if not sampler.pauses:
        check_sampler(case, exact, sampler, Options(cps="none"))


def test_a_call_that_is_checked_anyway_leaves_its_direct_callees_direct() -> None:
    case = CASES["call-that-may-be-native-webppl-enumeration"]
    program = pipeline.run(lower(case, "{method: 'enumerate'}"), Options(), "analysis")
    facts = analyse(program, "partial")
    in_cps = {var.name: function in facts.suspension for var, function in facts.sites.functions.items()}
    assert (in_cps["noisy"], in_cps["plain"]) == (True, False)


def test_the_interpreter_finds_a_posterior_that_is_known_in_closed_form() -> None:
    text = """infer METHOD (lam.
      let heads = assume (UniformDiscrete 1 3) in
      iter (lam seen. observe seen (Bernoulli (divf (int2float heads) 4.))) [true, true, false];
      [heads])"""
    program = lower(Case("coreppl", text, STRATEGIES["forward"]))
    posterior = marginal(Interpreter(every_execution, fuel=1000).run(program))
    assert posterior.values == [(1,), (2,), (3,)]
    assert posterior.masses == pytest.approx([3 / 20, 8 / 20, 9 / 20])
    assert posterior.log_z == pytest.approx(math.log(20 / 64 / 3))
