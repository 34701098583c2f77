"""Compare the gradient of a generated program with finite differences of its plain code."""

from pathlib import Path
from typing import NamedTuple

from ppl2js.ir import methods
from tests.samplers.running import Program
from tests.semantics.grammar import grammar
from tests.semantics.same_draws import Disagreement
from tests.semantics.servers import Server
from tests.semantics.values import Discard

RUNNER = Server(Path(__file__).with_name("runner.mjs"))
KINK = 1e-3
"""Where the slopes from the left and the right differ by more than this share, the point says nothing."""
_NUTS = {"coreppl": "(NUTS {})", "webppl": "{method: 'NUTS'}"}


class Smooth(NamedTuple):
    language: str
    text: str
    seed: int

    def __repr__(self):
        return f"{self.language}, seed={self.seed}:\n{self.text}"


def generate(random, language):
    tree = grammar(f"smooth-{language}", frozenset()).program(random, random.randrange(15, 60))
    return Smooth(language, str(tree), random.randrange(256))


def check_gradient(case):
    plain = Program(case.language, case.text).build((methods.TRACE,))
    # The front end too must know of gradients: it chooses which `Math.max` a program gets as a value.
    program = Program(case.language, case.text, method=_NUTS[case.language])
    differentiated = program.build((methods.GRADIENT,), optimise=case.seed % 4 > 0)
    found = RUNNER.ask(language=case.language, seed=case.seed, builds=[plain, differentiated])
    if found is None or abs(found["density"]) > 1e4:
        raise Discard("the density is too small to difference")
    if found["tracked"] is None or abs(found["tracked"] - found["density"]) > 1e-9 * (
        1 + abs(found["density"])
    ):
        raise Disagreement("density", found)
    smooth = [each for each in found["slopes"] if _is_smooth(each["left"], each["right"])]
    if not smooth:
        raise Discard("it has a kink in every direction")
    for each in smooth:
        central = (each["left"] + each["right"]) / 2
        if each["found"] is None or abs(each["found"] - central) > 1e-5 * (1 + abs(central)):
            raise Disagreement("gradient", found)


def _is_smooth(left, right):
    return None not in (left, right) and abs(left - right) < KINK * (1 + abs(left))
