"""Generated programs, each with the choices of how to compile it."""

from dataclasses import dataclass
from random import Random

from hypothesis import strategies as st

from ppl2js.compiler import Language
from ppl2js.ir import methods
from ppl2js.ir.strategy import Strategy
from tests.semantics.grammar import Grammar, Piece, grammar

STRATEGIES = {
    strategy.name: strategy
    for strategy in (*vars(methods).values(), *methods.FILTERS.values())
    if isinstance(strategy, Strategy)
}
FEATURES: dict[Language, tuple[str, ...]] = {
    "coreppl": ("hard", "sampler", "calculus"),
    "webppl": ("hard", "nested", "extended", "sampler", "native"),
}
PORTABLE = ("hard", "nested")
"""With these features, WebPPL itself can run the program."""
SMALLEST, LARGEST = 8, 32


@dataclass(frozen=True)
class Case:
    language: Language
    text: str
    """Its top level poses one problem, with METHOD for the method. The values are lists of integers."""
    strategy: Strategy
    tight: bool = False
    """Whether to lower the thresholds of spilling, lifting and bouncing until a small program meets them."""
    seed: int = 0
    switched: bool = False
    """Whether a method has `--prune` and `--dynamic-delay`. The interpreter always draws."""

    def __repr__(self) -> str:
        return f"{self.language}, {self.strategy.name}, tight={self.tight}, seed={self.seed}:\n{self.text}"


def generate(
    random: Random, language: Language, features: tuple[str, ...], *, modelled: bool = False
) -> tuple[Case, Grammar, Piece]:
    """Each feature is on or off at random. A `modelled` program also weighs the value that it returns."""
    chosen = [feature for feature in features if random.randrange(2)]
    rules = grammar(language, frozenset(chosen + ["modelled"] * modelled))
    strategy = list(STRATEGIES.values())[random.randrange(len(STRATEGIES))]
    tight, seed = random.randrange(3) == 2, random.randrange(256)
    size = SMALLEST + random.randrange(LARGEST - SMALLEST + 1)
    tree = rules.program(random, 2 * size // 3 if modelled else size)
    return Case(language, str(tree), strategy, tight, seed), rules, tree


def cases(language: Language, features: tuple[str, ...]) -> st.SearchStrategy[Case]:
    return st.randoms(note_method_calls=False).map(lambda random: generate(random, language, features)[0])
