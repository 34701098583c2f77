"""Seeded batches of the suite `reuse` of `tests/semantics/long_run.py`."""

from itertools import count, product
from random import Random

import pytest

from tests.reuse import invisibility
from tests.reuse.invisibility import EFFECTS, KINDS, Case, check_case, generate
from tests.semantics.same_draws import Disagreement
from tests.semantics.values import Discard


def work_of(language, kind, features):
    """With reuse and without, for the first program that runs to its end."""
    for attempt in count():
        case, _, _ = generate(Random(f"{kind} {features} {attempt}"), language, kind, features)
        print(repr(case))
        try:
            return check_case(case)
        except Discard:
            continue


@pytest.mark.parametrize(("language", "kind"), list(product(EFFECTS, KINDS)))
def test_a_model_without_effects_runs_less_and_prints_the_same(language, kind):
    reused, plain = work_of(language, kind, ["pure"])
    assert reused < plain / 2


@pytest.mark.parametrize("kind", ["chain", "speakers", "groups"])
@pytest.mark.parametrize(
    ("language", "effect"), [(each, e) for each, effects in EFFECTS.items() for e in effects]
)
def test_an_effect_is_never_lost(language, effect, kind):
    reused, plain = work_of(language, kind, [effect])
    assert reused <= plain


@pytest.mark.parametrize(
    ("other", "agrees"),
    [
        ("[1, 2], 0.3000000000001", True),
        ("[2, 1], 0.3", False),
        ("[1, 2], 0.30001", False),
        ("[1, 2]", False),
    ],
)
def test_only_rounding_may_differ(other, agrees, monkeypatch):
    run = invisibility.run_case
    texts = {True: "console.log([1, 2], 0.3)", False: f"console.log({other})"}
    monkeypatch.setattr(
        invisibility, "run_case", lambda _, reuse: run(Case("webppl", texts[reuse], 1), reuse)
    )
    if agrees:
        assert check_case(None) == (0, 0)
    else:
        with pytest.raises(Disagreement):
            check_case(None)
