"""Seeded batches of the checks that `tests/semantics/long_run.py` makes on many more programs."""

import re
from collections import Counter
from functools import cache, partial
from itertools import count
from random import Random

import numpy as np
import pytest
from scipy import stats

from ppl2js import compiler, pipeline
from ppl2js.backend.emit import emit
from ppl2js.backend.printer import print_program
from ppl2js.base.deep_stack import on_deep_stack
from ppl2js.base.options import Options
from ppl2js.base.source import Source
from tests.samplers import agreement, answers, grid, invariance, models, pairing
from tests.samplers.latents import distribution
from tests.samplers.loops import Loop
from tests.samplers.models import Reach
from tests.samplers.running import Program, plan
from tests.semantics import programs
from tests.semantics.posteriors import Sampler
from tests.semantics.same_draws import Disagreement
from tests.semantics.values import Discard

LANGUAGES = ("coreppl", "webppl")
MODELS = [
    "coreppl one_loop independent branched branch spike plain map weighed_at_once always straight",
    "coreppl one_loop change_points branch plain state weighed_at_once always straight",
    "coreppl one_loop independent unbranched small_shape guard",
    "coreppl mem nested_return short_circuit missing",
    "webppl one_loop independent branched branch spike guide strings map weighed_at_once",
    "webppl one_loop independent unbranched categorical by_switch weighed_afterwards straight one_result",
    "webppl one_loop independent unbranched kernel_or_prior shared_prior weighed_at_once guard",
    "webppl one_loop mem unbranched random_family by_switch missing weighed_at_once",
]
"""A language, and features that the model must have."""


@cache
def model_with(wanted):
    language, *features = wanted.split()
    candidates = (models.generate(Random(f"{wanted} {i}"), language, features) for i in range(100))
    return next(model for model in candidates if model.features.issuperset(features))


def judge(check, subject):
    print(repr(subject))
    on_deep_stack(partial(check, subject))


def judge_grammar(check, language, features, wanted):
    for attempt in count():
        try:
            judge(check, programs.generate(Random(attempt), language, features, modelled=attempt % 2 == 0)[0])
        except Discard:
            continue
        if (wanted := wanted - 1) == 0:
            return


@pytest.mark.parametrize("wanted", MODELS)
def test_every_sampler_finds_the_known_answer(wanted):
    judge(agreement.check_agreement, model_with(wanted))


@pytest.mark.parametrize("wanted", MODELS)
def test_mh_keeps_and_moves_what_webppl_does(wanted):
    judge(pairing.check_against_webppl, model_with(wanted))


def test_mh_keeps_what_webppl_does_in_programs_of_the_grammar():
    judge_grammar(pairing.check_case, "webppl", pairing.FEATURES, 8)


@pytest.mark.parametrize("wanted", MODELS)
def test_optimising_changes_no_output_for_a_model(wanted):
    judge(invariance.check_model, model_with(wanted))


@pytest.mark.parametrize("language", LANGUAGES)
def test_optimising_changes_no_output_for_programs_of_the_grammar(language):
    judge_grammar(invariance.check_case, language, programs.FEATURES[language], 8)


def test_optimising_may_fuse_the_last_traced_draw_unnoticed():
    text = """let maker = lam dist. lam. assume dist in
        let made = maker (Gaussian 0. 1.) in
        infer METHOD (lam.
        let x = if assume (Bernoulli 0.5) then made () else 1. in weight (negf (absf x)); [x])"""
    on_deep_stack(lambda: invariance.check_invariance("coreppl", text, 1))


@pytest.mark.parametrize("particles", [1, 3])
def test_optimising_may_share_an_inner_samplers_outcomes_unnoticed(particles):
    inner = f"(Importance {{particles = {particles}}})"
    text = f"""infer METHOD (lam.
        let first = assume (Bernoulli 0.5) in
        let f = assume (infer {inner} (lam. lam y. assume (Bernoulli 0.3))) in
        let pair = assume (infer {inner} (lam. (1, 2))) in
        [if first then pair.0 else pair.1, if f 0 then 1 else 0])"""
    on_deep_stack(lambda: invariance.check_invariance("coreppl", text, 1))


@pytest.mark.parametrize(("method", "text"), [("mcmc-naive", "NaiveMCMC"), ("mcmc-trace", "TraceMCMC")])
def test_a_chain_that_redraws_what_it_could_keep_fails(method, text):
    def check(model):
        sampler = Sampler(method, f"({text} {{}})")
        build = Program("coreppl", model.text(Reach.CHAIN)).build(plan("coreppl", sampler)[0])
        agreement.check_sampler(model, Reach.CHAIN, sampler, build, agreement.EFFORTS[-2:-1])

    with pytest.raises(Disagreement):
        judge(check, model_with(MODELS[0]))


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_shared_build_is_what_the_compiler_gives(language):
    def check(model):
        text, sampler = model.text(Reach.CHAIN), pairing.MH[language]
        shared = Program(language, text).build(plan(language, sampler)[0])["code"]
        program = compiler.lower(
            Source("generated", text.replace("METHOD", sampler.text)), Options(), language
        )
        alone = print_program(emit(pipeline.run(program, Options()))).text
        addresses = partial(re.findall, r"(?:enterAddress|addressOf)\(.*?\)")
        assert addresses(shared) == addresses(alone) != []

    judge(check, model_with(f"{language} branch map"))


def test_the_grid_gives_a_conjugate_posterior():
    model = model_with("webppl straight observe")
    law = distribution("Gaussian", 0.5, 1.2).given
    model.loops, model.data = [Loop("x", None, law, [0, 0], [True, True], 1, True, True)], [[1.0, 1.3]]
    answer = answers.solve(model, Reach.CHAIN)
    covariance = 1.2**2 + models.TIGHT**2 * np.eye(2)
    assert answer.log_z == pytest.approx(
        stats.multivariate_normal.logpdf([1, 1.3], [0.5] * 2, covariance), abs=1e-4
    )
    precision = 1.2**-2 + 2 * models.TIGHT**-2
    posterior = stats.norm((0.5 * 1.2**-2 + 2.3 * models.TIGHT**-2) / precision, precision**-0.5)
    assert np.cumsum(answer.marginals[-1])[:-1] == pytest.approx(posterior.cdf(grid.EDGES), abs=1e-4)


def test_no_feature_is_too_rare_for_the_long_run():
    features = Counter(name for i in range(150) for name in models.generate(Random(i), "webppl").features)
    assert len(features) >= 50
    assert min(features.values()) >= 2
