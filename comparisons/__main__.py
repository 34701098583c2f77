"""Run models on ppl2js and on the real WebPPL over many seeds, and test whether they agree.

A program must end in a marginal or another value. If it draws no random number, as under enumeration, the
answers must be equal. Otherwise log Z and summaries of the result are compared across the runs.
Without a MODEL, the four real-world examples are checked in both languages, on a small part of their data.
"""

import argparse
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from pathlib import Path

import ppl2js
from benchmarks.models import (
    EXAMPLES,
    REAL_FILES,
    TITLES,
    WEBPPL,
    excerpt,
    inference,
    load_data,
    webppl_example,
    with_data,
)
from comparisons.agreement import Check, disagreements
from comparisons.systems import FEWEST_SEEDS, ComparisonError, compare, on_webppl
from ppl2js.base.files import read_text

Case = tuple[str, Callable[[], list[Check]]]

MOST_ROWS = 8


def _arguments(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="python -m comparisons", description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    add = parser.add_argument
    add("models", nargs="*", type=Path, metavar="MODEL.wppl")
    add("--seeds", type=int, default=30, metavar="N", help="runs on each system (default: 30)")
    add("--particles", type=int, default=1000, metavar="N", help="for the examples (default: 1000)")
    add("--data", type=Path, metavar="DIR", help="give the examples the real data sets in DIR")
    add("--whole", action="store_true", help="give the examples all their data: slow, and less sharp")
    arguments = parser.parse_args(argv)
    if arguments.seeds < FEWEST_SEEDS or arguments.particles < 1:
        parser.error(f"--seeds must be at least {FEWEST_SEEDS}, and --particles at least 1")
    real_files = [arguments.data / name for name in REAL_FILES.values()] if arguments.data else []
    for path in (*arguments.models, *real_files):
        if not path.is_file():
            parser.error(f"there is no file {path}")
    if not WEBPPL.is_dir():
        parser.error("WebPPL is not installed; run `make install`")
    return arguments


def _file(path: Path, seeds: range) -> list[Check]:
    return compare(ppl2js.compile(path), on_webppl(read_text(path), seeds))


def example_cases(
    name: str, seeds: range, particles: int, real: Path | None = None, *, whole: bool = False
) -> Iterator[Case]:
    """An example's WebPPL file, and then its CorePPL file, against the former on the real WebPPL."""
    data = load_data(name, real) if whole else excerpt(load_data(name, real))
    source = webppl_example(name, inference("SMC", particles))
    theirs = cache(lambda: on_webppl(with_data(source, data), seeds))

    def in_webppl() -> list[Check]:
        return compare(ppl2js.compile(source=source, language="webppl", data=data), theirs())

    def in_coreppl() -> list[Check]:
        model = ppl2js.compile(EXAMPLES / f"{name}.ppl", method="smc-bpf", samples=particles, data=data)
        return compare(model, theirs())

    yield f"{name}.wppl", in_webppl
    yield f"{name}.ppl", in_coreppl


def _report(title: str, checks: Sequence[Check]) -> bool:
    failed = disagreements(checks)
    verdict = f"DISAGREES in {len(failed)} of" if failed else "agrees in all"
    print(f"{title}: {verdict} {len(checks)} checks")
    shown = [*failed, *(check for check in checks if check not in failed)][:MOST_ROWS]
    width = max(len(check.name) for check in shown)
    print(f"    {'':{width}} {'ppl2js':>14} {'WebPPL':>14} {'std. error':>11} {'p':>8}")
    for check in shown:
        test = (
            f"{check.standard_error:11.2g} {check.p_value:8.2g}" if check.standard_error else f"{'exact':>11}"
        )
        mark = "  !" if check in failed else "   "
        print(f"{mark} {check.name:{width}} {check.ours:14.8g} {check.theirs:14.8g} {test}")
    print(flush=True)
    return not failed


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _arguments(argv)
    seeds = range(1, arguments.seeds + 1)
    cases: list[Case] = [(str(path), partial(_file, path, seeds)) for path in arguments.models]
    for name in () if cases else TITLES:
        cases += example_cases(name, seeds, arguments.particles, arguments.data, whole=arguments.whole)
    agreed = 0
    for title, run in cases:
        try:
            agreed += _report(title, run())
        except (ComparisonError, ppl2js.Ppl2jsError) as error:
            print(f"{title}: NOT COMPARED: {error}\n", flush=True)
    print(f"{agreed} of {len(cases)} agree with WebPPL")
    return 0 if agreed == len(cases) else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
