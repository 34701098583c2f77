import pytest

from ppl2js.base.options import Options
from ppl2js.base.source import Source
from ppl2js.cli.explanation import explain
from tests.analysis.analysed import facts_of, weights_aligned
from tests.support import compile_text

PRELUDE = "mexpr let coin = assume (Bernoulli 0.5) in let x = assume (Gaussian 0. 1.) in "


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("weight x; (if coin then weight 1. else ()); weight 2.", [True, False, True]),
        ("if lti (length [x, x]) 3 then weight 1. else ()", [True]),
        ("let f = lam. weight 1. in f (); f ()", [True]),
        ("let f = lam. weight 1. in f (); if coin then f () else ()", [False]),
        ("let f = if coin then lam. weight 1. else lam. weight 2. in f ()", [False, False]),
        ("iter (lam y. weight y) [x, 1.]", [True]),
        ("iter (lam y. weight y) (if coin then [1.] else [])", [False]),
        ("repeati (lam. weight 1.) (assume (Poisson 2.))", [False]),
        ("iter (lam p. weight p) (assume (Dirichlet [1., 1.]))", [True]),
        ("let r = {fixed = true, drawn = coin} in if r.fixed then weight 1. else ()", [True]),
        ("let r = {fixed = true, drawn = coin} in if r.drawn then weight 1. else ()", [False]),
        ("match Some x with Some y then weight y else ()", [True]),
        ("match (if coin then Some x else None ()) with Some y then weight y else ()", [False]),
        ("if get [true, false] (assume (Binomial 1 0.5)) then weight 1. else ()", [False]),
        (
            "let r = ref true in (if coin then modref r false else ()); if deref r then weight 1. else ()",
            [False],
        ),
        ('if eqString (float2string x) "0." then weight 1. else ()', [False]),
    ],
)
def test_alignment(body, expected):
    assert weights_aligned(facts_of(PRELUDE + body)) == expected


SPIKE = (
    "let y = if coin then assume (Gaussian 0. 3.) else 0. in weight y; "
    "iter (lam z. let w = if assume (Bernoulli 0.5) then assume (Gaussian 0. 1.) else z in weight w) [x, y]"
)


def test_a_weight_that_is_copied_into_both_branches_stays_aligned():
    plain, optimised = (weights_aligned(facts_of(PRELUDE + SPIKE, optimise=each)) for each in (False, True))
    assert plain == [True, True]
    assert optimised == [True, True, True]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("let f = lam. weight 1. in f (); if coin then f () else ()", [True, False]),
        ("let f = lam ys. iter weight ys in f [x, 1.]; if coin then f [1.] else ()", [True, False]),
        ("let upTo = lam n. create n int2float in upTo (assume (Poisson 2.)); iter weight (upTo 9)", [True]),
        (
            "let f = lam on. if (if on then coin else false) then () else weight x in f false",
            [True],
        ),
        (
            "recursive let times = lam n. lam f. if eqi n 0 then () else f (); times (subi n 1) f in "
            "times 3 (lam. weight 1.); times (assume (Poisson 2.)) (lam. weight 2.)",
            [True, False],
        ),
    ],
)
@pytest.mark.parametrize("optimise", [False, True])
def test_a_function_is_judged_at_each_call(body, expected, optimise):
    found = weights_aligned(facts_of(PRELUDE + body, method="smc-bpf", optimise=optimise))
    assert sorted(found, reverse=True) == expected


def test_explain_shows_the_checkpoints_that_the_program_has():
    text = PRELUDE + SPIKE
    shown = explain(Source("model.ppl", text), Options(method="smc-bpf"))
    assert shown.count("weight: aligned, suspends") == 2
    assert compile_text(text, "ppl", method="smc-bpf").count("return checkpoint(") == 3
