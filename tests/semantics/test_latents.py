"""A seeded batch of `latents.py`'s programs."""

from contextlib import suppress
from functools import partial
from random import Random

import pytest

from ppl2js.base.deep_stack import on_deep_stack
from ppl2js.base.options import Options
from tests.semantics.latents import check_case, generate_with
from tests.semantics.posteriors import SAMPLERS, Exact, check_sampler
from tests.semantics.values import Discard


@pytest.mark.parametrize("word", ["pruned", "delayed", "matrix"])
def test_programs_agree_with_the_interpreter(word: str) -> None:
    random, checked = Random(word), 0
    while checked < 4:
        case, _, _ = generate_with(random, (word,))
        print(case)
        with suppress(Discard):
            on_deep_stack(partial(check_case, case))
            checked += 1


def test_switched_on_every_sampler_agrees_with_the_interpreter() -> None:
    random = Random(0)
    while True:
        case, _, _ = generate_with(random, ("pruned", "delayed"), modelled=True)
        with suppress(Discard):
            exact = on_deep_stack(partial(Exact, case))
            if exact.is_informative():
                break
    for sampler in SAMPLERS["coreppl"]:
        check_sampler(case, exact, sampler, Options())
