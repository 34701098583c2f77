from random import Random

import pytest

from tests.gradients.differences import Smooth, check_gradient, generate
from tests.semantics.values import Discard

BATCH = 40


def test_a_function_of_math_is_differentiated_as_a_value():
    text = "Infer(METHOD, () => factor(Math.max.apply(null, [gaussian(0, 1), gaussian(0, 1)])))"
    check_gradient(Smooth("webppl", text, 1))


@pytest.mark.parametrize("language", ["coreppl", "webppl"])
def test_gradients_agree_with_finite_differences(language):
    checked = 0
    for number in range(BATCH):
        case = generate(Random(f"gradients {number}"), language)
        try:
            check_gradient(case)
            checked += 1
        except Discard:
            continue
        except Exception as error:
            error.add_note(repr(case))
            raise
    assert checked > 0.8 * BATCH
