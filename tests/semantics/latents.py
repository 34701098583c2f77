"""Generated programs with matrices, `cancel`, `prune` and `delay`. The interpreter draws the last two."""

from dataclasses import replace
from random import Random

from tests.semantics.grammar import Grammar, Piece
from tests.semantics.posteriors import check_enumeration
from tests.semantics.programs import Case, generate
from tests.semantics.same_draws import check_same_draws


def generate_with(
    random: Random, words: tuple[str, ...], *, modelled: bool = False
) -> tuple[Case, Grammar, Piece]:
    while True:
        case, rules, tree = generate(random, "coreppl", ("hard", "latent", "conjugate"), modelled=modelled)
        if all(word in case.text for word in words):
            return replace(case, switched=True), rules, tree


def check_case(case: Case) -> None:
    """Switched on, enumeration gives the interpreter's table. Off, each build gives its value and weight."""
    check_enumeration(case, ("(Enumerate {})",), peer=False)
    # Compiled code cannot follow the three points that stand for a Beta.
    if "delay" not in case.text:
        check_same_draws(case, [(case.seed % 2 == 0, ("partial", "full", "none")[case.seed % 3])])
