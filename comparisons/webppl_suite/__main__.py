"""Run WebPPL's tests and examples through ppl2js: `python -m comparisons.webppl_suite [PATTERN]`."""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import traceback
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import get_args

from comparisons.webppl_suite.cases import PACKAGE, Case, Group, collect
from comparisons.webppl_suite.judge import complaint
from ppl2js.base.errors import Ppl2jsError
from ppl2js.base.options import CpsMode, Options
from ppl2js.base.source import Source
from ppl2js.compiler import compile_source
from ppl2js.running.node import node_executable

_TIMEOUT_SECONDS = 120


def run(case: Case, seed: int, cps: CpsMode, keep: Path | None) -> list[str]:
    """Everything that is wrong with the case's result."""
    with tempfile.TemporaryDirectory() as scratch:
        program = Path(keep or scratch, f"{case.name}.wppl")
        script = program.with_suffix(".js")
        program.write_text(case.source, encoding="utf-8")
        try:
            output = compile_source(Source(program.name, case.source), Options(cps=cps))
        except Ppl2jsError as error:
            return [str(error)]
        except Exception:
            return [traceback.format_exc(limit=-3)]
        script.write_text(output, encoding="utf-8")
        command: list[str | Path] = [node_executable(), script, "--json", "--seed", str(seed)]
        try:
            done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=_TIMEOUT_SECONDS)
        except subprocess.TimeoutExpired:
            return [f"still running after {_TIMEOUT_SECONDS} s"]
    if done.returncode != 0:
        return [done.stderr.strip()[-1000:] or f"exit status {done.returncode}"]
    document = json.loads(done.stdout)
    return [text for expectation in case.expectations if (text := complaint(document, expectation))]


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m comparisons.webppl_suite", description=__doc__)
    parser.add_argument("pattern", nargs="?", default="", help="a regular expression, sought in GROUP/NAME")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--cps", choices=("partial", "full"), default="partial")
    parser.add_argument("--jobs", type=int, default=min(os.cpu_count() or 1, 4))
    parser.add_argument(
        "--keep", type=Path, metavar="FOLDER", help="leave the programs and their output here"
    )
    args = parser.parse_args()
    if not PACKAGE.is_dir():
        parser.error("WebPPL is not installed; run `make install`")
    cases = [each for each in collect() if re.search(args.pattern, f"{each.group}/{each.name}")]
    if not cases:
        parser.error(f"no test matches `{args.pattern}`")
    if args.keep:
        args.keep.mkdir(parents=True, exist_ok=True)

    failed = []
    with ProcessPoolExecutor(args.jobs) as pool:
        results = pool.map(partial(run, seed=args.seed, cps=args.cps, keep=args.keep), cases)
        for case, complaints in zip(cases, results, strict=True):
            if complaints:
                failed.append(case)
                print(f"FAILED {case.group}/{case.name}", *complaints, sep="\n  ", flush=True)
    for group in get_args(Group):
        if total := sum(case.group == group for case in cases):
            print(f"{group}: {total - sum(case.group == group for case in failed)} of {total}")
    print(f"{len(cases) - len(failed)} passed, {len(failed)} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
