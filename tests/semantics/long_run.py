"""Check many generated programs: `python -m tests.semantics.long_run`, or `make semantics`.

The work is cut into seeded shards. Each that passes is recorded with a digest of the compiler, the runtime
and these tests. So a stopped run goes on where it was, and a change to any of them starts afresh.
A program that fails is shrunk and printed.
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
from typing import NamedTuple

from ppl2js.base.deep_stack import on_deep_stack
from ppl2js.base.options import Options
from ppl2js.compiler import Language
from tests.semantics.grammar import shrink
from tests.semantics.posteriors import SAMPLERS, Exact, check_enumeration, check_sampler
from tests.semantics.programs import FEATURES, PORTABLE, Case, generate
from tests.semantics.same_draws import BUILDS, check_same_draws
from tests.semantics.values import Discard
from tests.support import ROOT

SOURCES = ("transpiler/ppl2js", "js_runtime/src", "tests/semantics")
SUFFIXES = (".py", ".js", ".mjs", ".cjs", ".mc", ".wppl", ".lark", ".txt")
MOST_FAILURES = 4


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


class Suite(NamedTuple):
    check: Callable[[Case], None]
    features: dict[Language, tuple[str, ...]]
    programs: int
    shard_size: int
    modelled: bool = False


SUITES = {
    "draws": Suite(_same_draws, FEATURES, 20_000, 100),
    "webppl": Suite(check_enumeration, {"webppl": PORTABLE}, 1_000, 50),
    "samplers": Suite(_samplers, FEATURES, 100, 2, modelled=True),
}


def _failure(suite: Suite, case: Case) -> Exception | None:
    try:
        suite.check(case)
    except Exception as error:
        return error
    return None


def _kind(error: Exception | None) -> tuple[type, str]:
    return type(error), str(error and error.args[:1])


def _run_shard(name: str, shard: int, shrinks: bool) -> bool:
    """Programs that are discarded do not count."""
    suite, passed = SUITES[name], 0
    languages = list(suite.features)
    for attempt in count():
        language = languages[passed % len(languages)]
        random = Random(f"{name} {shard} {attempt}")
        case, rules, tree = generate(random, language, suite.features[language], modelled=suite.modelled)
        error = _failure(suite, case)
        if error and not isinstance(error, Discard):
            break
        passed += not error
        if passed == suite.shard_size:
            return True
    if shrinks:
        shrink(rules, tree, lambda text: _kind(_failure(suite, replace(case, text=text))) == _kind(error))
        case = replace(case, text=str(tree))
    print(f"{name}, shard {shard}, fails on {case!r}", flush=True)
    traceback.print_exception(_failure(suite, case) or error, limit=-3)
    return False


def _digest() -> str:
    paths = sorted(path for folder in SOURCES for path in (ROOT / folder).rglob("*"))
    sources = (path for path in paths if path.suffix in SUFFIXES and path.parent.name != "bundles")
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16]


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    for name, suite in SUITES.items():
        parser.add_argument(f"--{name}", type=int, default=suite.programs, help="programs (%(default)s)")
    parser.add_argument("--first-shard", type=int, default=0, help="other shards have other programs")
    parser.add_argument("--record", type=Path, default=ROOT / ".hypothesis" / "shards.jsonl")
    parser.add_argument("--no-shrink", action="store_true", help="print a failing program as it is")
    arguments = parser.parse_args()

    record, digest = arguments.record, _digest()
    record.parent.mkdir(parents=True, exist_ok=True)
    record.touch()
    done = set(record.read_text(encoding="utf-8").splitlines())
    sizes = {name: -(-getattr(arguments, name) // suite.shard_size) for name, suite in SUITES.items()}
    passed, failed = dict.fromkeys(SUITES, 0), 0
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
