import pytest

from tests.analysis.analysed import facts_of, weights_aligned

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
