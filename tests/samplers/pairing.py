"""Does our Metropolis-Hastings keep every value that the real WebPPL's would, and move as often?"""

import numpy as np

from tests.samplers.models import Reach
from tests.samplers.running import Program, lightweight, plan, run, screen
from tests.semantics.posteriors import Sampler
from tests.semantics.same_draws import Disagreement
from tests.semantics.servers import WEBPPL
from tests.semantics.values import Discard

MH = {"webppl": Sampler("MCMC", "{method: 'MCMC'}"), "coreppl": lightweight("globalProb = 0.")}
FEATURES = ("hard",)
"""Of the grammar. With these WebPPL can run a program, and JSON can hold its draws."""
STEPS_FOLLOWED = 400
STEPS_COUNTED = 3000
REPLICATES = 12
MISLEADING = {"random_measure", "small_shape", "small_guide"}
"""With these features WebPPL's chain has the wrong target, so how often it moves proves nothing."""


def check_pairs(text, seed):
    """WebPPL replays the states of our chain, and says which draws it would pair. Gives their number."""
    strategies, options = plan("webppl", MH["webppl"])
    runs = [{"options": options | {"samples": STEPS_FOLLOWED}, "seed": seed}]
    (states,) = run("webppl", Program("webppl", text).build(strategies), runs, "states")
    steps = WEBPPL.ask(kind="pairs", code=text.replace("Infer(METHOD", "follow(states"), states=states)
    for before, after, pairs in zip(states, states[1:], steps, strict=False):
        for i, j in pairs:
            if before[i] != after[j]:
                raise Disagreement("pairs", f"WebPPL keeps draw {i} of {before} as draw {j} of {after}")
    return sum(map(len, steps))


def check_case(case):
    screen(case)
    if check_pairs(case.text, case.seed) == 0:
        raise Discard("WebPPL pairs none of its draws")


def check_mixing(model):
    """Counts how often each pinned number changes. A CorePPL model is written in WebPPL for the peer."""
    language = model.language
    strategies, options = plan(language, MH[language])
    options = options | {"samples" if language == "webppl" else "iterations": STEPS_COUNTED}
    runs = [{"options": options, "seed": model.seed + i} for i in range(REPLICATES)]
    ours = np.array(
        run(language, Program(language, model.text(Reach.CHAIN)).build(strategies), runs, "moves")
    )
    text = model.text(Reach.CHAIN, "webppl").replace(
        "METHOD", f"{{method: 'MCMC', samples: {STEPS_COUNTED}}}"
    )
    samples = np.array(WEBPPL.ask(kind="chain", code=text, seed=model.seed))
    theirs = (samples[1:] != samples[:-1]).sum(axis=0)
    # If the chains are alike, WebPPL's run is one more of ours. The square root makes a count nearly normal.
    ours, theirs = (np.sqrt(np.append(each, each.sum(-1, keepdims=True), -1)) for each in (ours, theirs))
    spread = np.maximum(ours.std(axis=0, ddof=1), 0.7) * np.sqrt(1 + 1 / REPLICATES)
    if (theirs > ours.mean(axis=0) + 6 * spread).any():
        counts = f"ours moved {(ours**2).mean(axis=0).round()} times, and WebPPL's {(theirs**2).round()}"
        raise Disagreement("mixing", f"{counts}; the last is the total")


def check_against_webppl(model):
    if model.language == "webppl":
        # With loose data nearly every proposal is accepted, and so is seen.
        assert check_pairs(model.text(Reach.PRIOR), model.seed) > STEPS_FOLLOWED
    if MISLEADING.isdisjoint(model.features):
        check_mixing(model)
