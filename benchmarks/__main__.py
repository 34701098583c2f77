"""Measure ppl2js against WebPPL, full CPS and C. Use an idle machine."""

import argparse
import sys
import tempfile
import time
from pathlib import Path

from benchmarks import results as results_file
from benchmarks.hamiltonian import POSTERIORS
from benchmarks.models import REAL_FILES, ROOT, WEBPPL
from benchmarks.publish import filled
from benchmarks.results import Results, Section
from benchmarks.sections import SECTIONS
from benchmarks.tables import tables
from benchmarks.workbench import BuildError, Workbench

PAGES = (ROOT / "docs" / "performance.md", ROOT / "README.md", ROOT / "benchmarks" / "README.md")
PUBLISHED = ROOT / "docs" / "performance"


def _path(text: str) -> Path:
    return Path(text).resolve()


def _arguments() -> argparse.Namespace:
    listing = "\n".join(f"  {name:11}{section.__doc__}" for name, section in SECTIONS.items())
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=__doc__,
        epilog=f"sections:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("--quick", action="store_true", help="fewer and smaller runs, once each: a check, not a measurement")
    add("--data", type=_path, metavar="DIR", help="use the real data sets in DIR, not the synthetic ones")
    add("--only", metavar="SECTION,...", default=",".join(SECTIONS), help="measure only these sections")
    add("--repeats", type=int, metavar="N", help="run everything N times (default: up to 5, fewer if slow)")
    add("--time-limit", type=float, default=20, metavar="S", help="for one run of the grid (default: 20)")
    add(
        "--pair",
        type=_path,
        nargs=2,
        metavar=("WPPL", "MC"),
        help="for `headline`, time `webppl WPPL SMC 10000` against the CorePPL model MC",
    )
    add("--posteriors", type=_path, metavar="DIR", help="for `nuts` and `hmc`, the reference posteriors")
    add(
        "--numpyro-python",
        default=sys.executable,
        metavar="PYTHON",
        help="one that has NumPyro (default: this)",
    )
    add("--out", type=_path, metavar="DIR", help="for results.json and charts (default: build/benchmarks)")
    add("--report", action="store_true", help="measure nothing, and report on the results in --out")
    add("--publish", action="store_true", help="also write the results, charts and targets into the docs")
    arguments = parser.parse_args()

    arguments.only = arguments.only.split(",")
    arguments.out = arguments.out or ROOT / "build" / f"benchmarks{'-quick' if arguments.quick else ''}"
    for name in arguments.only:
        if name not in SECTIONS:
            parser.error(f"there is no section {name!r}; choose from {', '.join(SECTIONS)}")
    if (arguments.repeats is not None and arguments.repeats < 1) or arguments.time_limit <= 0:
        parser.error("--repeats and --time-limit must be positive")
    needed = [arguments.data / name for name in REAL_FILES.values()] if arguments.data else []
    needed += arguments.pair or []
    needed += [arguments.posteriors / f"{name}.wppl" for name in POSTERIORS] if arguments.posteriors else []
    needed += [arguments.out / "results.json"] if arguments.report else []
    for path in needed:
        if not path.is_file():
            parser.error(f"there is no file {path}")
    if not arguments.report and not WEBPPL.is_dir():
        parser.error("WebPPL is not installed; run `make install`")
    return arguments


def _measure(arguments: argparse.Namespace, path: Path) -> bool:
    """Merge the chosen sections into the results file, and say whether all of ppl2js's runs worked."""
    sound = True
    with tempfile.TemporaryDirectory(prefix="ppl2js-benchmarks-") as folder:
        bench = Workbench(
            Path(folder),
            arguments.data,
            arguments.quick,
            arguments.repeats,
            arguments.time_limit,
            arguments.pair,
            arguments.posteriors,
            arguments.numpyro_python,
        )
        for name in arguments.only:
            print(f"{name} ... ", end="", file=sys.stderr, flush=True)
            start = time.perf_counter()
            results = results_file.load(path)
            try:
                results[name] = Section(bench.conditions(), SECTIONS[name](bench))
            except BuildError as error:
                print(f"failed: {error}", file=sys.stderr)
                results.pop(name, None)
                sound = False
            else:
                print(f"{time.perf_counter() - start:.0f} s", file=sys.stderr)
                for label, timing in results[name].timings.items():
                    if timing.failed:
                        print(f"  {label} failed: {timing.problem}", file=sys.stderr)
                        sound = sound and label.endswith(("/webppl", "/numpyro"))
            results_file.save({key: results[key] for key in SECTIONS if key in results}, path)
    return sound


def _report(results: Results, folder: Path, *, publish: bool) -> None:
    # Matplotlib comes in only now: a child's peak memory is at least its parent's.
    from benchmarks.charts import draw

    markdown = tables(results)
    for name, table in markdown.items():
        print(f"## {name}\n\n{table}\n")
    draw(results, folder)
    print(f"The timings and charts are in {folder}", file=sys.stderr)
    if publish:
        results_file.save(results, PUBLISHED / "results.json")
        charts = draw(results, PUBLISHED)
        for page in PAGES:
            page.write_text(filled(page, markdown, charts), encoding="utf-8")


def main() -> int:
    arguments = _arguments()
    path = arguments.out / "results.json"
    sound = arguments.report or _measure(arguments, path)
    _report(results_file.load(path), arguments.out, publish=arguments.publish)
    return 0 if sound else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
