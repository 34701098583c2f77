"""Automatic guides: their families, and the methods that draw from them."""

import math

import pytest

from tests.support import run_json, run_source

DRAWS = 4000
# Every parameter starts at zero, so an unfitted guide's scale is softplus(0).
SCALE = math.log(2)


@pytest.mark.parametrize(
    "call",
    [
        "Infer({method: 'forward', samples: N, guide: true}, model)",
        "Infer(_.identity({method: 'forward', samples: N, guide: true}), model)",
        "Infer({method: 'forward', samples: N}, function() { return forwardGuide(model) })",
    ],
)
def test_the_prior_does_not_stand_in_for_a_missing_guide(call):
    program = f"var N = {DRAWS}; var model = function() {{ return gaussian(5, 1) }}; expectation({call})"
    assert run_json(program, ".wppl")["value"] == pytest.approx(0, abs=4 * SCALE / math.sqrt(DRAWS))


@pytest.mark.parametrize("method", ["SMC", "alignedSMC"])
def test_a_filter_corrects_for_its_automatic_guides(method):
    program = f"""var model = function() {{ var x = flip(0.9); factor(x ? Math.log(1 / 9) : 0); return x }};
        var d = Infer({{method: '{method}', particles: {DRAWS}, importance: 'autoGuide', model}});
        [Math.exp(d.normalizationConstant), Math.exp(d.score(true)), _.size(getParams())]"""
    z, share, parameters = run_json(program, ".wppl")["value"]
    # The guide is the posterior, so every particle has the same weight.
    assert (z, parameters) == (pytest.approx(0.2), 1)
    assert share == pytest.approx(0.5, abs=4 * 0.5 / math.sqrt(DRAWS))


def test_a_draw_may_have_a_guide_or_decline_one():
    program = """forwardGuide(function() {
        var guided = sample(Delta({v: 1}), {guide: function() { return Delta({v: 2}) }});
        return [guided, sample(Delta({v: 3}), {noAutoGuide: true})] })"""
    assert run_source(program, ".wppl").stdout == "[ 2, 3 ]\n"


def test_a_guide_of_the_same_family_finds_the_prior():
    program = """var model = function() {
        var n = flip(0.3) ? 2 : 3;
        return [categorical([1, 3], [10, 20]), randomInteger(n), poisson(2), laplace(1, 2),
                T.get(multivariateBernoulli(Vector([0.2, 0.9])), 1)] };
        Optimize(model, {steps: 3000, optMethod: {sgd: {stepSize: 0.1, stepSizeDecay: 0.999}},
                         estimator: {ELBO: {samples: 8}}});
        expectation(SampleGuide(model, {samples: 40000}))"""
    means = [17.5, 0.3 * 0.5 + 0.7, 2, 1, 0.9]
    deviations = [4.33, 0.77, 1.42, 2.83, 0.3]
    # The last steps are worth some 1,500 draws.
    for found, mean, deviation in zip(run_json(program, ".wppl")["value"], means, deviations, strict=True):
        assert found == pytest.approx(mean, abs=4 * deviation / math.sqrt(1500))
