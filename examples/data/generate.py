"""Simulate the examples' data sets: `python examples/data/generate.py` rewrites the files beside it.

`phylogeny`, `corpus` and `outbreak` have the sizes of the sets on which their models are usually measured.
"""

import json
import math
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

# Unlike the streams of `default_rng`, this generator's never change between NumPy versions.
from numpy.random import RandomState

SEED = 4

Tree = dict[str, dict[str, Any]]


def phylogeny(random: RandomState) -> dict[str, Any]:
    """The family tree of 54 sampled species, under constant birth and death rates."""
    return _family_tree(random, size=54, birth=0.15, death=0.04, rho=0.57, root_age=35.0)


def genus(random: RandomState) -> dict[str, Any]:
    """A young tree of 12 species, whose rates the priors expect. It gives a smooth posterior in a second."""
    return _family_tree(random, size=12, birth=0.9, death=0.2, rho=0.9, root_age=2.5)


def _family_tree(
    random: RandomState, size: int, birth: float, death: float, rho: float, root_age: float
) -> dict[str, Any]:
    def grow(age: float) -> tuple[Tree | None, int]:
        """What the sample shows of a lineage born at `age`, and how many species that is."""
        age -= random.exponential(1 / (birth + death))
        if age < 0:
            return ({"Leaf": {"age": 0.0}}, 1) if random.random() < rho else (None, 0)
        return split(age) if random.random() < birth / (birth + death) else (None, 0)

    def split(age: float) -> tuple[Tree | None, int]:
        (left, on_left), (right, on_right) = grow(age), grow(age)
        both = {"Node": {"age": round(age, 6), "left": left, "right": right}}
        return (both if left and right else left or right), on_left + on_right

    while True:
        tree, species = split(root_age)
        if tree and species == size and tree["Node"]["age"] == root_age:
            return {"rho": rho, "tree": tree}


def newick(tree: Tree) -> str:
    """The tree as phylogenetics programs save one, with its species numbered from the left."""
    numbers = count(1)

    def clade(tree: Tree) -> tuple[str, float]:
        if "Leaf" in tree:
            return f"species_{next(numbers)}", tree["Leaf"]["age"]
        age, sides = tree["Node"]["age"], [clade(tree["Node"][side]) for side in ("left", "right")]
        return "({},{})".format(*(f"{text}:{age - younger:.6f}" for text, younger in sides)), age

    return f"{clade(tree)[0]};\n"


def corpus(random: RandomState) -> dict[str, Any]:
    """25 documents of 20 words, from 10 topics over 100 words, in 385 distinct (document, word) pairs."""
    topic_count, word_count, document_count = 10, 100, 25
    while True:
        topics = random.dirichlet(np.full(word_count, 0.1), topic_count)
        mixtures = random.dirichlet(np.full(topic_count, 0.5), document_count)
        entries = [
            {"document": document, "word": word, "times": int(times)}
            for document, mixture in enumerate(mixtures)
            for word, times in enumerate(random.multinomial(20, mixture @ topics))
            if times
        ]
        if len(entries) == 385:
            sizes = {"topicCount": topic_count, "wordCount": word_count, "documentCount": document_count}
            return {**sizes, "entries": entries}


def outbreak(random: RandomState) -> dict[str, Any]:
    """183 days of an outbreak with about a thousand reported cases. The last fortnight is counted weekly."""
    islanders, reporting, turnover = 7370, 0.17, 1 / 7

    def advance(group: list[int], carriers: int, infection: float, onset: float, recovery: float) -> int:
        s, e, i, r = group
        infections = random.binomial(s, infection * -math.expm1(-carriers / islanders))
        onsets, recoveries = random.binomial(e, onset), random.binomial(i, recovery)
        group[:] = s - infections, e + infections - onsets, i + onsets - recoveries, r + recoveries
        return int(onsets)

    while True:
        people, swarm = [islanders - 611, 5, 6, 600], [islanders, 0, 0, 0]
        reports, cases = [], people[2]
        for day in range(183):
            if day < 169 or day % 7 == 0:
                reports.append(int(random.binomial(cases, reporting)))
                cases = 0
            else:
                reports.append(-1)
            ill = people[2]
            cases += advance(people, swarm[2], 0.47, 1 / 4.4, 1 / 4.5)
            advance(swarm, ill, 0.47, 1 / 6.5, 0)
            hatched = random.binomial(sum(swarm), turnover)
            swarm = [random.binomial(count, 1 - turnover) for count in swarm]
            swarm[0] += hatched
        if 900 <= sum(reports) <= 1050:
            return {"islanders": islanders, "reports": reports}


def decay(random: RandomState) -> dict[str, Any]:
    """A drug's level in twelve patients, each with a peak and a half-life of their own."""
    hours = np.array([1, 2, 4, 8, 12, 24])
    peaks, half_lives = (typical * np.exp(0.3 * random.normal(size=(12, 1))) for typical in (10, 6))
    levels = peaks * 0.5 ** (hours / half_lives) * np.exp(0.1 * random.normal(size=(12, len(hours))))
    return {"hours": hours.tolist(), "levels": levels.round(3).tolist()}


def growth(random: RandomState) -> str:
    """Twenty noisy points on a line, as CSV."""
    doses = np.linspace(-4.75, 4.75, 20)
    rows = (f"{dose:.2f},{2 + 0.8 * dose + random.normal():.2f}\n" for dose in doses)
    return "fertiliser,growth\n" + "".join(rows)


def species(random: RandomState) -> str:
    """80 sites of DNA from five species, under Jukes and Cantor's model, as FASTA. A few are unread."""

    def descend(letters: Any, parent_age: float, clade: Any) -> str:
        age, *children = (0.0,) if isinstance(clade, str) else clade
        redrawn = random.random(len(letters)) < -math.expm1(-4 / 3 * (parent_age - age))
        letters = np.where(redrawn, random.randint(4, size=len(letters)), letters)
        if children:
            return "".join(descend(letters, age, child) for child in children)
        read = np.where(random.random(len(letters)) < 0.02, 4, letters)
        return f">{clade}\n{''.join('ACGTN'[letter] for letter in read)}\n"

    tree = (0.2, (0.07, (0.05, "alba", "brevis"), "cana"), (0.1, "dubia", "elata"))
    return descend(random.randint(4, size=80), 0.2, tree)


def files() -> dict[str, str]:
    """The text of every data file, by name."""
    texts = {
        f"{simulate.__name__}.json": json.dumps(simulate(RandomState(SEED))) + "\n"
        for simulate in (phylogeny, genus, corpus, outbreak, decay)
    }
    texts["genus.nwk"] = newick(genus(RandomState(SEED))["tree"])
    return {**texts, "growth.csv": growth(RandomState(SEED)), "species.fasta": species(RandomState(SEED))}


if __name__ == "__main__":
    for name, text in files().items():
        Path(__file__).with_name(name).write_text(text, encoding="utf-8")
