"""A quick simulation-based calibration. `tests/semantics/long_run.py` simulates many more worlds."""

import pytest

from ppl2js.base.deep_stack import on_deep_stack
from tests.samplers.calibration import CALIBRATED, PROBLEMS, check_calibration
from tests.samplers.hierarchies import HIERARCHIES
from tests.samplers.running import lightweight
from tests.semantics.posteriors import Sampler
from tests.semantics.same_draws import Disagreement

WORLDS = 72


@pytest.mark.parametrize(
    ("hierarchy", "language"), PROBLEMS, ids=[f"{each.name}, {language}" for each, language in PROBLEMS]
)
def test_ranks_are_uniform(hierarchy, language):
    """Each model gets plain MH, and one of the other samplers in turn."""
    first, *others = (each for each in CALIBRATED[language].items() if each[0] != "NUTS")
    samplers = dict([first, others[HIERARCHIES.index(hierarchy) % len(others)]])
    on_deep_stack(lambda: check_calibration(hierarchy, language, WORLDS, samplers))


@pytest.mark.parametrize(
    ("name", "language"), [("Gamma", "coreppl"), ("Beta", "webppl"), ("LogitNormal", "webppl")]
)
def test_ranks_under_nuts_are_uniform(name, language):
    (hierarchy,) = (each for each in HIERARCHIES if each.name == name)
    on_deep_stack(
        lambda: check_calibration(hierarchy, language, WORLDS, {"NUTS": CALIBRATED[language]["NUTS"]})
    )


@pytest.mark.parametrize(
    ("language", "sampler"),
    [
        pytest.param("webppl", Sampler("forward", "{method: 'forward'}"), id="ignores the data"),
        pytest.param("coreppl", lightweight("iterations = 10"), id="hardly moves"),
    ],
)
def test_a_wrong_sampler_fails(language, sampler):
    with pytest.raises(Disagreement):
        on_deep_stack(lambda: check_calibration(HIERARCHIES[0], language, 4 * WORLDS, {"wrong": sampler}))
