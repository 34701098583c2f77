"""Does a program print the same for one seed with and without reuse? It prints its tables and chains too."""

import math
import re
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

from ppl2js.base.options import Options
from ppl2js.base.source import Source
from ppl2js.compiler import Language, compile_source
from tests.semantics.grammar import grammar
from tests.semantics.same_draws import Disagreement
from tests.semantics.servers import Server
from tests.semantics.values import Discard

RUNNER = Server(Path(__file__).with_name("runner.mjs"))
PACKAGE = str(Path(__file__).with_name("counter.cjs"))
KINDS = ("chain", "sums", "speakers", "groups")
EFFECTS = {
    "coreppl": ("print", "store", "native"),
    "webppl": ("print", "store", "mem", "cache", "mutation", "identity", "native", "package"),
}
PATIENCE = 300
"""How often a search for a living execution may fail."""
_NUMBER = re.compile(r"(-?\d+\.?\d*(?:e[-+]?\d+)?)")


@dataclass(frozen=True)
class Case:
    language: Language
    text: str
    seed: int

    def __repr__(self):
        return f"{self.language}, seed={self.seed}:\n{self.text}"


def generate(random, language, kind=None, features=None):
    """Most programs get one or two effects, since any one of them may hide the rest by forbidding all reuse.

    The feature `pure` keeps to the methods and models that must save work.
    """
    if features is None:
        features = random.sample(EFFECTS[language], random.choice((0, 1, 1, 1, 1, 2, 2, 3)))
    rules = grammar(f"reuse-{language}", frozenset([kind or random.choice(KINDS), *features]))
    tree = rules.program(random, 0)
    return Case(language, str(tree), random.randrange(2**20)), rules, tree


def check_case(case):
    """Gives the number of draws and weights that were run with reuse, and the number without."""
    reused, plain = (run_case(case, reuse) for reuse in (True, False))
    lines = zip_longest(reused["output"].splitlines(), plain["output"].splitlines(), fillvalue="")
    for number, (found, wanted) in enumerate(lines, 1):
        if found != wanted and (difference := _difference(found, wanted)):
            raise Disagreement("reuse", f"line {number}: {difference}")
    if plain["error"]:
        raise Discard(plain["error"])
    return reused["work"], plain["work"]


def run_case(case, reuse):
    packages = (PACKAGE,) if "counter." in case.text else ()
    options = Options(reuse=reuse, require=packages, max_tries=PATIENCE)
    return RUNNER.ask(
        file=compile_source(Source("generated", case.text), options, case.language), seed=case.seed
    )


def _difference(found, wanted):
    """The first place at which two lines differ by more than rounding."""
    ours, theirs = _NUMBER.split(found), _NUMBER.split(wanted)
    for index, (left, right) in enumerate(zip_longest(ours, theirs)):
        are_numbers = index % 2 == 1 and left and right
        if left != right and not (are_numbers and math.isclose(float(left), float(right), abs_tol=1e-9)):
            near = slice(max(index - 8, 0), index + 8)
            return f"with reuse {''.join(ours[near])!r}, without {''.join(theirs[near])!r}"
    return None
