"""Random models over eight or more continuous latents, whose posteriors are known.

A model draws one or two Boolean switches, and then runs loops that are independent given those. It returns
the switches and every latent, as a list of floats. How tightly the data pin the latents depends on the
`Reach` of the sampler that is to fit them.
"""

import math
import re
from dataclasses import dataclass
from enum import Enum
from itertools import product

import numpy as np

from tests.samplers import answers, grid
from tests.samplers.code import CHOOSE, LET, NOTHING, RETURN, Code, joined, literal
from tests.samplers.latents import Known, Latents, fixed
from tests.samplers.loops import loop

TIGHT, FIRM, MILD, LOOSE = 0.15, 0.4, 0.7, 4.0
"""Standard deviations of the data. Those of the priors are about 1.3."""
LEAST_FIT = 0.04
"""The least chance, for a pinned latent, that a draw from its prior fits."""
LEFT_EARLY = -9.0


class Reach(Enum):
    """What a right sampler can fit."""

    CHAIN = "every latent, tightly"
    FILTER = "the latents that are weighed as they are drawn"
    ALIGNED_FILTER = "those of them that every execution weighs at the same site"
    PRIOR = "two latents, mildly"


@dataclass
class Model:
    language: str
    definitions: Code
    body: Code
    loops: list
    chances: list[float]
    """That each switch is on."""
    leaves: Known | None
    """The chance that the model fails a condition and returns, before its loops."""
    features: set[str]
    by_density: bool
    """Whether it weighs by `observe`, or else by a kernel whose peak is 1."""
    seed: int
    data: list[list[float]] | None = None

    def __repr__(self):
        return f"{self.language}, seed={self.seed}:\n{self.text(Reach.CHAIN)}"

    def settings(self):
        """Each combination of the switches, with the prior chance of having it and going on to the loops."""
        for switches in product((False, True), repeat=len(self.chances)):
            prior = math.prod(p if on else 1 - p for p, on in zip(self.chances, switches, strict=True))
            yield switches, prior * (1 - self.leaves.given(switches) if self.leaves else 1)

    def spreads(self, reach):
        """For each loop, the standard deviation of each datum."""
        spreads = []
        for each in self.loops:
            filtered = each.interleaved and (
                reach is Reach.FILTER or (reach is Reach.ALIGNED_FILTER and each.aligned and not self.leaves)
            )
            spreads.append([TIGHT if reach is Reach.CHAIN else FIRM if filtered else LOOSE] * len(each.keys))
        for outer in (0, -1):
            spreads[outer][outer] = min(spreads[outer][outer], MILD)
        return spreads

    def observes(self, reach):
        """Rejection needs weights that are near 1, and never above it."""
        return self.by_density and not (reach is Reach.PRIOR and self.language == "webppl")

    def text(self, reach, language=None):
        """With METHOD for the method. Every CorePPL model can also be written in WebPPL."""
        tables = [
            LET(
                f"{each.name}s",
                [
                    {"y": y, "sd": sd, "key": key, "seen": seen}
                    for y, sd, key, seen in zip(ys, sds, each.keys, each.seen, strict=True)
                ],
            )
            for each, ys, sds in zip(self.loops, self.data, self.spreads(reach), strict=True)
        ]
        program = Code("$0$1$2Infer(METHOD, function() {\n$3\n})", "$0$1$2infer METHOD (lam.\n$3)")
        weigh = Code(
            "factor(-0.5 * Math.pow((d.y - $0) / d.sd, 2));",
            "weight (mulf (-0.5) (pow (divf (subf d.y $0) d.sd) 2.));",
        )
        if self.observes(reach):
            weigh = Code("observe(Gaussian({mu: $0, sigma: d.sd}), d.y);", "observe d.y (Gaussian $0 d.sd);")
        if reach is Reach.FILTER:
            weigh = Code("$0", "$0 resample;")(weigh)
        side = language or self.language
        text = getattr(program(joined("", tables), LET("previous", 0.0), self.definitions, self.body), side)
        return re.sub("<<(.*?)>>", lambda mark: getattr(weigh(mark[1]), side), text)


def generate(random, language, favoured=()):
    """The `favoured` features are chosen wherever they can be."""
    while True:
        model = _structure(random, language, favoured)
        for _ in range(12):
            model.data = _simulate(model, random)
            if _is_fair(model):
                return model


def _structure(random, language, favoured):
    latents = Latents(random, language, random.choice((1, 1, 2)), favoured)
    chances = [latents.number(0.35, 0.65) for _ in range(latents.switches)]
    first = random.choice((3, 4, 5))
    sizes = [first + 5] if latents.pick(one_loop=4, two_loops=3) == "one_loop" else [first, 9 - first]
    loops = [loop(latents, size) for size in sizes]
    if latents.pick(loops_only=1, lone_latent=1) == "lone_latent":
        test = latents.switch() if random.random() < 0.6 else None
        loops.insert(random.choice((0, 0, len(loops))), loop(latents, 1, test=test))

    switches = [f"s{i}" for i in range(latents.switches)]
    lists = [[CHOOSE(name, 1.0, 0.0) for name in switches], *(each.name for each in loops)]
    result = Code("[].concat($0)", "join [$0]")(joined(", ", lists))
    if language == "webppl" and latents.pick(new_result=7, one_result=1) == "one_result":
        # Every execution fills the same array, which the samples that are already taken must not notice.
        latents.outside.append(LET("result", []))
        refill = (
            "var refill = function(xs) { result.splice(0); result.push.apply(result, xs); return result; };\n"
        )
        latents.outside.append(Code(refill, ""))
        result = Code("refill($0)", "")(result)
    rest = joined("", [*(each.code for each in loops), RETURN(result)])
    leaves = None
    if latents.pick(straight=3, guard=1) == "guard":
        width = len(switches) + sum(len(each.keys) for each in loops)
        leaving = Code("condition(false); return $0;", "weight (negf inf); $0")([LEFT_EARLY] * width)
        leaves = latents.nested_return(latents.switch(), fixed(leaving, 1), fixed(rest, 0))
        rest = leaves.code
    draws = [LET(name, latents.coin(p).code) for name, p in zip(switches, chances, strict=True)]
    body = joined("", [*draws, *latents.inside, rest])
    definitions = joined("", [NOTHING, *map(literal, latents.outside)])
    by_density = latents.pick(observe=3, factor=1) == "observe"
    seed = random.randrange(2**20)
    return Model(language, definitions, body, loops, chances, leaves, latents.features, by_density, seed)


def _simulate(model, random):
    switches = [random.random() < chance for chance in model.chances]
    data = []
    for each in model.loops:
        totals, values = np.cumsum(each.law(switches)), []
        for position, key in enumerate(each.keys):
            cell = int(np.searchsorted(totals, random.random() * totals[-1]))
            if key < position:
                values.append(values[key])
            else:
                values.append([0, *values][-1] if cell == grid.STAY else float(grid.POINTS[cell]))
        data.append([round(value + random.gauss(0, 0.1), 2) + 0.0 for value in values])
    return data


def _is_fair(model):
    """Can a right chain find every latent, and must it keep moving every switch?"""
    for (switches, _), (each, ys) in product(model.settings(), zip(model.loops, model.data, strict=True)):
        law = each.law(switches)
        fresh = law[: grid.STAY] / (1 - law[grid.STAY])
        if min(fresh @ answers.kernel(y, TIGHT) for y in ys) < LEAST_FIT:
            return False
    marginals = answers.solve(model, Reach.CHAIN).marginals
    return all(0.2 < marginal[grid.cell(1)] < 0.8 for marginal in marginals[: len(model.chances)])
