"""Check many generated programs: `python -m tests.semantics.long_run`, or `make semantics`.

The work is cut into seeded shards. Each that passes is recorded with a digest of the compiler, the runtime
and these tests. So a stopped run goes on where it was, and a change to any of them starts afresh.
A program that fails is printed, and shrunk first if it is of the grammar. See docs/testing.md.
"""

import argparse
import hashlib
import json
import sys
import traceback
from collections.abc import Callable
from dataclasses import replace
from itertools import count
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from ppl2js.base.deep_stack import on_deep_stack
from ppl2js.base.options import Options
from ppl2js.compiler import Language
from tests.gradients import differences
from tests.reuse import invisibility
from tests.samplers import agreement, calibration, invariance, models, pairing
from tests.semantics import latents
from tests.semantics.grammar import Grammar, Piece, shrink
from tests.semantics.posteriors import SAMPLERS, Exact, check_enumeration, check_sampler
from tests.semantics.programs import FEATURES, PORTABLE, Case, generate
from tests.semantics.same_draws import BUILDS, check_same_draws
from tests.semantics.values import Discard
from tests.support import ROOT

SOURCES = (
    "transpiler/ppl2js",
    "js_runtime/src",
    "tests/semantics",
    "tests/samplers",
    "tests/gradients",
    "tests/reuse",
)
SUFFIXES = (".py", ".js", ".mjs", ".cjs", ".mc", ".wppl", ".lark", ".txt")
MOST_FAILURES = 4
WORLDS = 500
"""Simulated for each calibration."""


def _same_draws(case: Case) -> None:
    """One program in eight gets all six builds. The others get `partial` and one more mode, in turn."""
    optimise, other = case.seed % 3 > 0, "full" if case.seed // 8 % 2 else "none"
    check_same_draws(case, BUILDS if case.seed % 8 == 0 else [(optimise, "partial"), (optimise, other)])


def _samplers(case: Case) -> None:
    exact = Exact(case)
    if not exact.is_informative():
        raise Discard("its weights hardly matter")
    for sampler in SAMPLERS[case.language]:
        check_sampler(case, exact, sampler, Options())


def _model(model: models.Model) -> None:
    agreement.check_agreement(model)
    pairing.check_against_webppl(model)


class Trial(NamedTuple):
    subject: Any
    check: Callable[[Any], None]
    derivation: tuple[Grammar, Piece] | None = None
    """For a program of the grammar, which can be shrunk."""


Maker = Callable[[Random, int], Trial]
"""Makes a suite's trial of that number."""


def _from_grammar(
    check: Callable[[Case], None], features: dict[Language, tuple[str, ...]], *, modelled: bool = False
) -> Maker:
    def make(random: Random, number: int) -> Trial:
        language = list(features)[number % len(features)]
        case, rules, tree = generate(random, language, features[language], modelled=modelled)
        return Trial(case, check, (rules, tree))

    return make


def _from_models(check: Callable[[models.Model], None]) -> Maker:
    return lambda random, number: Trial(models.generate(random, list(FEATURES)[number % 2]), check)


def _invariance(random: Random, number: int) -> Trial:
    """In each language, one program in four is a model with continuous latents."""
    if number // 2 % 4 == 0:
        return _from_models(invariance.check_model)(random, number)
    return _from_grammar(invariance.check_case, FEATURES, modelled=number // 8 % 2 == 0)(random, number)


def _reuse(random: Random, number: int) -> Trial:
    """One program in four is in CorePPL, which has fewer effects."""
    case, rules, tree = invisibility.generate(random, "coreppl" if number % 4 == 3 else "webppl")
    return Trial(case, invisibility.check_case, (rules, tree))


def _latents(random: Random, number: int) -> Trial:
    """One program in twenty is given to every sampler."""
    sampled = number % 20 == 0
    case, rules, tree = latents.generate_with(
        random, ("delayed" if number % 3 == 0 else "pruned",), modelled=sampled
    )
    return Trial(case, _samplers if sampled else latents.check_case, (rules, tree))


def _gradients(random: Random, number: int) -> Trial:
    return Trial(differences.generate(random, list(FEATURES)[number % 2]), differences.check_gradient)


def _calibration(_: Random, number: int) -> Trial:
    seed, index = divmod(number, len(calibration.PROBLEMS))
    hierarchy, language = calibration.PROBLEMS[index]
    return Trial(hierarchy, lambda each: calibration.check_calibration(each, language, WORLDS, seed=seed))


class Suite(NamedTuple):
    make: Maker
    programs: int
    shard_size: int


SUITES = {
    "draws": Suite(_from_grammar(_same_draws, FEATURES), 20_000, 100),
    "webppl": Suite(_from_grammar(check_enumeration, {"webppl": PORTABLE}), 1_000, 50),
    "samplers": Suite(_from_grammar(_samplers, FEATURES, modelled=True), 100, 2),
    "invariance": Suite(_invariance, 5_000, 40),
    "answers": Suite(_from_models(_model), 300, 2),
    "pairs": Suite(_from_grammar(pairing.check_case, {"webppl": pairing.FEATURES}), 300, 20),
    "reuse": Suite(_reuse, 3_000, 40),
    "latents": Suite(_latents, 1_000, 40),
    "gradients": Suite(_gradients, 2_000, 50),
    "calibration": Suite(_calibration, len(calibration.PROBLEMS), 1),
}


def _failure(check: Callable[[Any], None], subject: Any) -> Exception | None:
    try:
        check(subject)
    except Exception as error:
        return error
    return None


def _kind(error: Exception | None) -> tuple[type, str]:
    return type(error), str(error and error.args[:1])


def _run_shard(name: str, shard: int, shrinks: bool) -> bool:
    """Programs that are discarded do not count."""
    suite, passed = SUITES[name], 0
    for attempt in count():
        random = Random(f"{name} {shard} {attempt}")
        subject, check, derivation = suite.make(random, shard * suite.shard_size + passed)
        error = _failure(check, subject)
        if error and not isinstance(error, Discard):
            break
        passed += not error
        if passed == suite.shard_size:
            return True
    if shrinks and derivation:
        shrink(*derivation, lambda text: _kind(_failure(check, replace(subject, text=text))) == _kind(error))
        subject = replace(subject, text=str(derivation[1]))
        error = _failure(check, subject) or error
    print(f"{name}, shard {shard}, fails on {subject!r}", flush=True)
    traceback.print_exception(error, limit=-3)
    return False


def _digest() -> str:
    paths = sorted(path for folder in SOURCES for path in (ROOT / folder).rglob("*"))
    sources = (path for path in paths if path.suffix in SUFFIXES and path.parent.name != "bundles")
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16]


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("suites", nargs="*", metavar="SUITE", help="run only these, of those below")
    for name, suite in SUITES.items():
        parser.add_argument(f"--{name}", type=int, default=suite.programs, help="programs (%(default)s)")
    parser.add_argument("--first-shard", type=int, default=0, help="other shards have other programs")
    parser.add_argument("--record", type=Path, default=ROOT / ".hypothesis" / "shards.jsonl")
    parser.add_argument("--no-shrink", action="store_true", help="print a failing program as it is")
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - SUITES.keys():
        parser.error(f"there is no suite {unknown.pop()}")

    record, digest = arguments.record, _digest()
    record.parent.mkdir(parents=True, exist_ok=True)
    record.touch()
    done = set(record.read_text(encoding="utf-8").splitlines())
    sizes = {
        name: -(-getattr(arguments, name) // SUITES[name].shard_size) for name in arguments.suites or SUITES
    }
    passed, failed = dict.fromkeys(sizes, 0), 0
    # The suites advance together, so that a run that is cut short has covered each.
    for _, name, index in sorted((i / size, name, i) for name, size in sizes.items() for i in range(size)):
        shard = arguments.first_shard + index
        line = json.dumps([digest, name, shard])
        if line not in done:
            if not on_deep_stack(
                lambda name=name, shard=shard: _run_shard(name, shard, not arguments.no_shrink)
            ):
                if (failed := failed + 1) == MOST_FAILURES:
                    break
                continue
            with record.open("a", encoding="utf-8") as file:
                print(line, file=file)
        passed[name] += SUITES[name].shard_size
        print(f"programs passed: {passed}; shards failed: {failed}", flush=True)
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
