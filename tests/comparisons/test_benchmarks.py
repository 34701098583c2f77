"""The benchmark harness's own logic. Nothing here asserts a speed."""

import sys
from pathlib import Path

import pytest

from benchmarks import generated, optimisation, results
from benchmarks.__main__ import PAGES, PUBLISHED
from benchmarks.charts import draw
from benchmarks.measure import Command, Timing, interleave
from benchmarks.publish import filled
from benchmarks.results import Section
from benchmarks.sections import PROGRAMS, RESEARCH
from benchmarks.tables import tables
from benchmarks.targets import is_slower, targets
from tests.support import compile_text, run_source


def python(code: str, **settings: float) -> Command:
    return Command([[sys.executable, "-S", "-c", code]], **settings)


def took(*seconds: float) -> Timing:
    return Timing(list(seconds), list(seconds), [50.0] * len(seconds))


def test_commands_take_turns_until_their_budget_is_spent(tmp_path: Path) -> None:
    budgets = {"a": 600, "b": 600, "c": 0}
    commands = {k: python(f"open('log', 'a').write('{k}')", budget=budget) for k, budget in budgets.items()}
    timings = interleave(commands, 3, tmp_path)
    assert (tmp_path / "log").read_text() == "abc" + "ba" + "ab"
    assert [len(timing.cpu) for timing in timings.values()] == [3, 3, 1]


def test_a_failure_or_an_overrun_gives_no_figure(tmp_path: Path) -> None:
    commands = {
        "fails": python("raise ValueError('no good')"),
        "overruns": python("import time; time.sleep(600)", limit=0.05),
        "works": python("print(1); print(-2.5)"),
    }
    fails, overruns, works = interleave(commands, 2, tmp_path).values()
    assert (fails.seconds, fails.problem, fails.failed) == (None, "no good", True)
    assert (overruns.seconds, overruns.problem, overruns.failed) == (None, "over 0.05 s", False)
    assert (works.output, len(works.cpu)) == ("-2.5", 2)


def test_slower_means_beyond_the_spread_of_both() -> None:
    assert is_slower(took(1.3, 1.4), took(1.0, 1.1))
    assert not is_slower(took(1.15, 1.6), took(1.0, 1.1))
    assert is_slower(Timing(problem="over 30 s"), took(29.0))


def test_a_report_follows_from_the_saved_timings(tmp_path: Path) -> None:
    timings = {
        "start-up/webppl": took(1.0),
        "start-up/ppl2js": took(0.05),
        "a/webppl": took(4.0, 5.0, 9.0),
        "a/ppl2js": took(0.09),
        "b/webppl": took(3.0),
        "b/ppl2js": took(0.55),
    }
    results.save({"research": Section({"date": "2024-01-01"}, timings)}, tmp_path / "results.json")
    loaded = results.load(tmp_path / "results.json")
    mean, least = targets(loaded)
    assert (mean.measured, mean.met) == (pytest.approx(20), True)
    assert (least.measured, least.met) == (pytest.approx(4), False)

    page = tmp_path / "page.md"
    page.write_text(
        "A\n<!-- table targets -->\nstale\n<!-- end -->\nB\n<!-- chart research -->\n<!-- end -->\n"
    )
    text = filled(page, tables(loaded), draw(loaded, tmp_path))
    assert "stale" not in text
    assert "**missed** |\n\n<!-- end -->\nB\n" in text
    assert "(research.png)" in text
    assert (tmp_path / "research.png").read_bytes().startswith(b"\x89PNG")


def test_the_published_pages_follow_from_the_published_timings(tmp_path: Path) -> None:
    published = results.load(PUBLISHED / "results.json")
    charts = {name: PUBLISHED / path.name for name, path in draw(published, tmp_path).items()}
    assert set(PUBLISHED.glob("*.png")) == set(charts.values())
    for page in PAGES:
        assert filled(page, tables(published), charts) == page.read_text(encoding="utf-8")


def test_a_program_without_a_figure_cannot_raise_the_mean() -> None:
    timings = {"start-up/webppl": took(1.0), "start-up/ppl2js": took(0.05), "a/webppl": took(5.0)}
    timings |= {"a/ppl2js": took(0.1), "b/webppl": took(3.0), "b/ppl2js": Timing(problem="no", failed=True)}
    assert [target.met for target in targets({"programs": Section({}, timings)})] == [None, None]


def test_the_typical_programs_compile() -> None:
    for path in (*PROGRAMS, *RESEARCH, *optimisation.SOURCES):
        assert "function program(" in compile_text(path.read_text(encoding="utf-8"), "wppl"), path.name


@pytest.mark.parametrize("suffix", ["ppl", "wppl"])
def test_the_generated_programs_run(suffix: str) -> None:
    for makers in (generated.FUNCTIONS, generated.BINDINGS, generated.LITERAL):
        done = run_source(makers[suffix](20), suffix, samples=10)
        assert done.returncode == 0, done.stderr
        assert done.stdout.strip()
