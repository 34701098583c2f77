"""Generated programs against the reference interpreter. `long_run.py` makes the same checks on many more."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from itertools import count, islice
from random import Random

import pytest
from hypothesis import HealthCheck, Phase, given, note, reject, settings

from ppl2js.base.deep_stack import on_deep_stack
from ppl2js.base.options import Options
from ppl2js.compiler import Language
from ppl2js.ir.methods import COREPPL_METHODS, WEBPPL_METHODS
from tests.samplers.calibration import CALIBRATED
from tests.semantics.posteriors import (
    ENUMERATE,
    SAMPLERS,
    Exact,
    Sampler,
    check_enumeration,
    check_sampler,
)
from tests.semantics.programs import FEATURES, PORTABLE, Case, cases, generate
from tests.semantics.same_draws import check_same_draws
from tests.semantics.values import Discard

# Hypothesis takes minutes to shrink a program. `long_run.py` knows the grammar, and takes seconds.
QUICK = settings(
    derandomize=True, deadline=None, phases=[Phase.generate], suppress_health_check=list(HealthCheck)
)
EXACT_METHODS = (
    ENUMERATE,
    "{method: 'enumerate', strategy: 'breadthFirst'}",
    "{method: 'enumerate', strategy: 'likelyFirst'}",
    "{method: 'defaultInfer'}",
)


def judge(check: Callable[..., None], case: Case, *arguments: object) -> None:
    note(repr(case))
    try:
        on_deep_stack(lambda: check(case, *arguments))
    except Discard:
        reject()


@settings(QUICK, max_examples=22)
@given(cases("coreppl", FEATURES["coreppl"]))
def test_coreppl_gives_the_interpreters_value_and_weight(case: Case) -> None:
    judge(check_same_draws, case)


@settings(QUICK, max_examples=22)
@given(cases("webppl", FEATURES["webppl"]))
def test_webppl_gives_the_interpreters_value_and_weight(case: Case) -> None:
    judge(check_same_draws, case)


@settings(QUICK, max_examples=10)
@given(cases("webppl", PORTABLE))
def test_enumeration_agrees_with_webppl(case: Case) -> None:
    judge(check_enumeration, case, EXACT_METHODS)


@settings(QUICK, max_examples=10)
@given(cases("coreppl", tuple(each for each in FEATURES["coreppl"] if each != "sampler")))
def test_coreppl_enumerates_as_the_interpreter_does(case: Case) -> None:
    """Enumeration does not see the draws of an inner sampler, so with one it is not exact."""
    judge(partial(check_enumeration, peer=False), case, ("(Enumerate {})",))


@pytest.mark.parametrize("word", ["diff", "solveode"])
def test_calculus_gives_the_interpreters_value_and_weight(word: str) -> None:
    """Few programs of the grammar have these, so they are picked out."""
    programs = (generate(Random(f"{word} {number}"), "coreppl", ("calculus",))[0] for number in count())
    checked = 0
    for case in islice((each for each in programs if f"({word} " in each.text), 6):
        with suppress(Discard):
            on_deep_stack(partial(check_same_draws, case))
            checked += 1
    assert checked >= 5


@cache
def informative_program(language: Language, number: int) -> tuple[Case, Exact]:
    for attempt in count():
        case, _, _ = generate(Random(f"{number} {attempt}"), language, FEATURES[language], modelled=True)
        try:
            exact = on_deep_stack(partial(Exact, case))
        except Discard:
            continue
        if exact.is_informative() and exact.has_conditions == (number == 1):
            break
    return case, exact


@pytest.mark.parametrize(
    ("language", "sampler"),
    [pytest.param(language, each, id=each.text) for language, all in SAMPLERS.items() for each in all],
)
def test_sampler_agrees_with_enumeration(language: Language, sampler: Sampler) -> None:
    check_sampler(*informative_program(language, 0), sampler, Options())
    check_sampler(
        *informative_program(language, 1), sampler, Options(cps="full" if sampler.pauses else "none")
    )


@pytest.mark.parametrize("align", ["false", "true"])
def test_a_steered_chain_agrees_with_enumeration(align: str) -> None:
    plan = "(create n (lam. assume (Bernoulli 0.75)), assume (UniformDiscrete -2 (subi n 1)))"
    fields = f"iterations = 2000, align = {align}, resampleBehavior = lam s. lam n. (s, {plan})"
    sampler = Sampler("mcmc-lightweight", f"(LightweightMCMC {{{fields}}})")
    check_sampler(*informative_program("coreppl", 1), sampler, Options())


def test_every_method_is_checked() -> None:
    """These programs are discrete, so NUTS is left to calibration. `optimize` only approximates."""
    checked = {
        language: {sampler.method for sampler in (*SAMPLERS[language], *CALIBRATED[language].values())}
        for language in SAMPLERS
    }
    assert checked["coreppl"] | {"enumerate"} == COREPPL_METHODS.keys()
    assert checked["webppl"] | {"enumerate", "defaultInfer", "optimize"} == WEBPPL_METHODS.keys()
