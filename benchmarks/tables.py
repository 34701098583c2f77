"""The results as Markdown tables."""

from collections.abc import Iterable, Sequence

from benchmarks.measure import Timing
from benchmarks.models import TITLES
from benchmarks.results import Results, Section, ratio
from benchmarks.steps import POINTS, microseconds
from benchmarks.targets import mean_share, speedups, targets

TIMES = "\N{MULTIPLICATION SIGN}"

GAIN_SYSTEMS = {
    "webppl": ("WebPPL", "webppl"),
    "hosted-full": ("Our code with full CPS, in WebPPL's engine", "webppl"),
    "hosted-partial": ("Our code with selective CPS, in WebPPL's engine", "webppl"),
    "full": ("Our code with full CPS, in our engine", "ppl2js"),
    "partial": ("Our code with selective CPS, in our engine", "ppl2js"),
}
"""The title of each system in the `gains` section, and whose start-up it pays."""

# Each row changes one thing. The first three multiply to the fourth.
_GAIN_STEPS = (
    ("Code generation and samplers", "webppl", "hosted-full"),
    ("The engine: resampler and particle bookkeeping", "hosted-full", "full"),
    ("Selective CPS", "full", "partial"),
    ("**All three**", "webppl", "partial"),
    ("Selective CPS alone, inside WebPPL's engine", "hosted-full", "hosted-partial"),
)


def number(value: float | None, unit: str = "") -> str:
    """Three significant digits, without an exponent."""
    if value is None:
        return "no figure"
    return (f"{value:,.0f}" if value >= 99.95 or value == int(value) else f"{value:#.3g}") + unit


def _time(timing: Timing) -> str:
    """The median, half the range as a share of it, and the number of runs."""
    if timing.seconds is None:
        return f"failed: {timing.problem}" if timing.failed else str(timing.problem)
    runs = len(timing.cpu)
    spread = f" ±{(max(timing.cpu) - min(timing.cpu)) / 2 / timing.seconds:.0%}" if runs > 1 else ""
    return f"{number(timing.seconds)}{spread} ({runs})"


def _memory(timing: Timing) -> str:
    return f"{max(timing.peak_mb):,.0f}" if timing.seconds else ""


def _table(header: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1) -> str:
    rule = ["---" if column < text_columns else "--:" for column in range(len(header))]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (header, rule, *rows))


def _targets(results: Results) -> str:
    def bound(at_least: float | None, at_most: float | None) -> str:
        return f"≥ {at_least:,g}" if at_least is not None else f"≤ {at_most:,g}"

    verdicts = {True: "met", False: "**missed**", None: "not measured"}
    rows = (
        (t.what, number(t.measured, t.unit), bound(t.at_least, t.at_most) + t.unit, verdicts[t.met])
        for t in targets(results)
    )
    table = _table(("What", "Measured", "Target", ""), rows)
    if any(section.conditions.get("mode") == "quick" for section in results.values()):
        table += "\n\nThe quick mode runs once, at sizes where start-up dominates: its ratios prove nothing."
    return table


def _conditions(results: Results) -> str:
    groups: dict[tuple[str, ...], list[str]] = {}
    for name, section in results.items():
        groups.setdefault(tuple(section.conditions.values()), []).append(name)
    header = ("Sections", "Date", "Machine", "Node", "WebPPL", "Python", "Data", "Mode")
    return _table(header, ((", ".join(names), *values) for values, names in groups.items()), len(header))


def _programs(section: Section) -> str:
    found = speedups(section)
    rows = []
    for name in [*sorted(found, key=lambda name: -(found[name] or 0)), "start-up"]:
        theirs, ours = section[f"{name}/webppl"], section[f"{name}/ppl2js"]
        net = number(found[name], TIMES) if name in found else ""
        whole = number(ratio(theirs.seconds, ours.seconds), TIMES)
        title = f"`{name}`" if name in found else "start-up (an empty program)"
        rows.append((title, _time(theirs), _time(ours), whole, net, _memory(theirs), _memory(ours)))
    return _table(
        ("Program", "WebPPL, s", "ppl2js, s", "Speed-up", "Less start-up", "WebPPL, MB", "ppl2js, MB"), rows
    )


def _grid(section: Section) -> str:
    rows = []
    for cell in (label.removesuffix("/partial") for label in section.timings if label.endswith("/partial")):
        model, method, count = cell.split("/")
        times = [section.timings.get(f"{cell}/{system}") for system in ("partial", "full", "none", "webppl")]
        partial = section[f"{cell}/partial"]
        gain = number(ratio(section[f"{cell}/full"].seconds, partial.seconds), TIMES)
        cells = (_time(timing) if timing else "" for timing in times)
        rows.append((TITLES[model], method, f"{int(count):,}", *cells, gain, _memory(partial)))
    systems = ("partial, s", "full, s", "none, s", "WebPPL, s")
    return _table(("Model", "Method", "Samples", *systems, "full / partial", "partial, MB"), rows, 2)


def gain_times(section: Section) -> dict[str, float | None]:
    """The time of each of `GAIN_SYSTEMS`, less its start-up."""
    [count] = section.parts(0)
    return {system: section.net(f"{count}/{system}", engine) for system, (_, engine) in GAIN_SYSTEMS.items()}


def _gains(section: Section) -> str:
    [count] = section.parts(0)
    net = gain_times(section)
    times = (
        (title, _time(section[f"{count}/{system}"]), number(net[system]))
        for system, (title, _) in GAIN_SYSTEMS.items()
    )
    steps = [(title, number(ratio(net[before], net[after]), TIMES)) for title, before, after in _GAIN_STEPS]
    startup = ratio(section["start-up/webppl"].seconds, section["start-up/ppl2js"].seconds)
    steps.append(("Start-up, which the rows above leave out", number(startup, TIMES)))
    header = (f"`crbd.wppl`, SMC, {int(count):,} particles", "Whole process, s", "Less start-up, s")
    return f"{_table(header, times)}\n\n{_table(('Source of the gain', 'Speed-up'), steps)}"


def _steps(section: Section) -> str:
    rows = []
    for shape in section.parts(0):
        for points in POINTS:
            theirs, ours = (microseconds(section, shape, points, system) for system in ("webppl", "ppl2js"))
            growth = ratio(ours, microseconds(section, shape, POINTS[0], "ppl2js"))
            figures = number(theirs), number(ours), number(ratio(theirs, ours), TIMES)
            rows.append((shape, f"{points:,}", *figures, number(growth, TIMES) if points > POINTS[0] else ""))
    return _table(("Model", "Points", "WebPPL, µs", "ppl2js, µs", "Speed-up", "Our growth"), rows)


def _nuts(section: Section) -> str:
    def microseconds(timing: Timing) -> str:
        return number(float(timing.output)) if timing.seconds else _time(timing)

    rows = []
    for name in section.parts(0):
        ours, theirs = (section[f"{name}/draws/{system}"] for system in ("ppl2js", "numpyro"))
        share = ratio(ours.seconds, theirs.seconds)
        gradients = (microseconds(section[f"{name}/gradient/{system}"]) for system in ("ppl2js", "numpyro"))
        rows.append((f"`{name}`", _time(ours), _time(theirs), number(share), *gradients))
    rows.append(("Geometric mean, without `large`", "", "", number(mean_share(section)), "", ""))
    return _table(("Model", "ppl2js, s", "NumPyro, s", "Ratio", "Our gradient, µs", "NumPyro's, µs"), rows)


def _plain(section: Section) -> str:
    rows = ((f"`{label}`", _time(timing), _memory(timing)) for label, timing in section.timings.items())
    return _table(("Run", "CPU time, s", "Peak, MB"), rows)


def tables(results: Results) -> dict[str, str]:
    """One table for each section, and `targets` and `conditions` for them all."""
    special = {
        "programs": _programs,
        "longer": _programs,
        "research": _programs,
        "grid": _grid,
        "gains": _gains,
        "steps": _steps,
        "optimize": _programs,
        "nuts": _nuts,
        "hmc": _programs,
    }
    own = {name: special.get(name, _plain)(section) for name, section in results.items()}
    return {**own, "conditions": _conditions(results), "targets": _targets(results)}
