"""The ratios that ppl2js aims for, worked out from the timings."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from statistics import geometric_mean, median

from benchmarks.hamiltonian import POSTERIORS
from benchmarks.measure import Timing
from benchmarks.models import TITLES
from benchmarks.optimisation import NETWORK
from benchmarks.results import Results, Section, difference, ratio
from benchmarks.steps import POINTS, microseconds

LANGUAGES = {"ppl": "CorePPL", "wppl": "WebPPL"}

C_UNITS = {"crbd": 1.0, "clads": 1.9, "lda": 11.0, "vbd": 8.8}
"""The most that 10,000 particles may cost, where the C program's 50,000 cost 1."""

NOISE = 0.1
"""One command is slower than another only if its best run is this much slower than the other's worst."""


@dataclass(frozen=True)
class Target:
    what: str
    measured: float | None
    at_least: float | None = None
    at_most: float | None = None
    unit: str = "\N{MULTIPLICATION SIGN}"

    @property
    def met(self) -> bool | None:
        if self.measured is None:
            return None
        too_low = self.at_least is not None and self.measured < self.at_least
        return not too_low and (self.at_most is None or self.measured <= self.at_most)


def speedups(section: Section) -> dict[str, float | None]:
    """How much faster than WebPPL each typical program is, with start-up taken off both sides."""
    return {
        name: ratio(section.net(f"{name}/webppl", "webppl"), section.net(f"{name}/ppl2js", "ppl2js"))
        for name in section.parts(0)
    }


def mean_speedup(section: Section) -> float | None:
    return _mean(list(speedups(section).values()))


def numpyro_shares(section: Section) -> list[float | None]:
    """Our time from source to draws over NumPyro's, for each of the reference posteriors."""
    return [
        ratio(*(section[f"{name}/draws/{by}"].seconds for by in ("ppl2js", "numpyro"))) for name in POSTERIORS
    ]


def mean_share(section: Section) -> float | None:
    return _mean(numpyro_shares(section))


def _mean(ratios: list[float | None]) -> float | None:
    """Geometric, and only of all: a program without a figure must not raise it."""
    return geometric_mean(each or 1 for each in ratios) if ratios and all(ratios) else None


def is_slower(first: Timing, second: Timing) -> bool:
    if first.problem or second.problem:
        return not second.problem
    return min(first.cpu) > max(second.cpu) * (1 + NOISE)


def _peak(timing: Timing) -> float | None:
    return max(timing.peak_mb) if timing.seconds else None


def _programs(section: Section, size: str = "short", aim: float = 20) -> Iterator[Target]:
    found = speedups(section)
    what = f"{len(found)} WebPPL programs, {size} runs, speed-up over WebPPL: geometric mean"
    yield Target(what, mean_speedup(section), at_least=aim)
    worst = min(found, key=lambda name: found[name] or 0)
    yield Target(f"The least of those speed-ups (`{worst}`)", found[worst], at_least=5)


def _optimize(section: Section) -> Iterator[Target]:
    for name, speedup in speedups(section).items():
        yield Target(
            f"`optimize`, `{name}`: speed-up over WebPPL", speedup, at_least=1 if name == NETWORK else 20
        )


def _hmc(section: Section) -> Iterator[Target]:
    for name, speedup in speedups(section).items():
        yield Target(f"`HMC`, `{name}`: speed-up over WebPPL", speedup, at_least=20)


def _nuts(section: Section) -> Iterator[Target]:
    mean = mean_share(section)
    most = mean and max(share or 0 for share in numpyro_shares(section))
    yield Target("NUTS, from source to draws: time over NumPyro's, geometric mean", mean, at_most=0.2)
    yield Target("The greatest of those ratios", most, at_most=0.5)


def _steps(section: Section) -> Iterator[Target]:
    few, many = POINTS
    for shape in section.parts(0):
        ours, what = microseconds(section, shape, many, "ppl2js"), f"An MH step, `{shape}`"
        growth = ratio(ours, microseconds(section, shape, few, "ppl2js"))
        yield Target(f"{what}, from {few:,} to {many:,} points: growth in time", growth, at_most=2.5)
        speedup = ratio(microseconds(section, shape, many, "webppl"), ours)
        yield Target(f"{what}, {many:,} points: speed-up over WebPPL", speedup, at_least=5)


def _headline(section: Section) -> Iterator[Target]:
    [count] = section.parts(0)
    ours, what = section[f"{count}/ppl2js"], f"CRBD, {int(count):,} particles, whole process"
    speedup = ratio(section[f"{count}/webppl"].seconds, ours.seconds)
    yield Target(f"{what}: speed-up over WebPPL", speedup, at_least=75)
    yield Target(f"{what}: peak memory", _peak(ours), at_most=200, unit=" MB")


def _native(section: Section) -> Iterator[Target]:
    [many], [fewer] = section.parts(2, "limit/"), section.parts(2, "crbd/")
    unit = section[f"limit/BPF/{many}/c"].seconds
    ours = section[f"limit/BPF/{many}/partial"].seconds
    yield Target(f"CRBD, {int(many):,} particles: time over the C program's", ratio(ours, unit), at_most=2.2)
    for model, most in C_UNITS.items():
        cost = ratio(section[f"{model}/BPF/{fewer}/partial"].seconds, unit)
        yield Target(f"{TITLES[model]}, {int(fewer):,} particles: time over that C run's", cost, at_most=most)
    for method in ("LW", "BPF"):
        yield _selective_gain(section, f"limit/{method}/{many}")


def _selective_gain(section: Section, cell: str) -> Target:
    _, method, count = cell.split("/")
    gain = ratio(section[f"{cell}/full"].seconds, section[f"{cell}/partial"].seconds)
    return Target(f"CRBD, {method}, {int(count):,} samples: speed-up over `--cps full`", gain, at_least=1.5)


def _grid(section: Section) -> Iterator[Target]:
    largest = max(section.parts(2), key=int)
    for method in ("LW", "BPF"):
        yield _selective_gain(section, f"crbd/{method}/{largest}")
    cells = [label.removesuffix("/partial") for label in section.timings if label.endswith("/partial")]
    slower = [cell for cell in cells if is_slower(section[f"{cell}/partial"], section[f"{cell}/full"])]
    names = f" ({', '.join(slower)})" if slower else ""
    what = f"Of {len(cells)} grid cells, those slower than `--cps full` beyond noise{names}"
    yield Target(what, len(slower), at_most=0, unit="")


def _particles(section: Section) -> Iterator[Target]:
    growth = ratio(section["100000/ppl2js"].seconds, section["10000/ppl2js"].seconds)
    yield Target("CRBD, from 10,000 to 100,000 particles: growth in time", growth, at_most=13)
    million = _peak(section["1000000/ppl2js"])
    yield Target("CRBD, a million particles: peak memory", million, at_most=400, unit=" MB")


def _latency(section: Section) -> Iterator[Target]:
    for suffix, language in LANGUAGES.items():
        share = ratio(section[f"short/{suffix}"].seconds, section["short/webppl"].seconds)
        yield Target(f"Ten lines of {language}, compiled and run: time over WebPPL's", share, at_most=0.5)
    for suffix, language in LANGUAGES.items():
        cost = ratio(section[f"long/{suffix}"].seconds, section["start-up/webppl"].seconds)
        yield Target(f"2,000 lines of {language}, compiled: time over WebPPL's start-up", cost, at_most=5)


def _sources(section: Section) -> Iterator[Target]:
    for shape, noun in (("bindings", "bindings"), ("literal", "bytes of literal")):
        small, large = section.parts(1, f"{shape}/")
        for suffix, language in LANGUAGES.items():
            growth = ratio(*(section[f"{shape}/{size}/{suffix}"].seconds for size in (large, small)))
            what = f"{language}, from {int(small):,} to {int(large):,} {noun}: growth in time"
            yield Target(what, growth, at_most=15)


def _sequences(section: Section) -> Iterator[Target]:
    empty, short, long = (section[f"{length}/ppl2js"].seconds for length in (0, 100_000, 1_000_000))
    growth = ratio(difference(long, empty), difference(short, empty))
    yield Target("`head` and `tail`, from 100,000 to a million elements: growth in time", growth, at_most=15)


def _chains(section: Section) -> Iterator[Target]:
    one, two = (median(t.wall) if t.seconds else None for t in (section["1/ppl2js"], section["2/ppl2js"]))
    yield Target("Two chains: wall-clock time over one chain's", ratio(two, one), at_most=1.3)


_BY_SECTION: dict[str, Callable[[Section], Iterator[Target]]] = {
    "programs": _programs,
    "longer": lambda section: _programs(section, "longer", 15),
    "research": lambda section: _programs(section, "research-shaped"),
    "steps": _steps,
    "nuts": _nuts,
    "hmc": _hmc,
    "optimize": _optimize,
    "headline": _headline,
    "native": _native,
    "grid": _grid,
    "particles": _particles,
    "latency": _latency,
    "sources": _sources,
    "sequences": _sequences,
    "chains": _chains,
}


def targets(results: Results) -> list[Target]:
    return [target for name, find in _BY_SECTION.items() if name in results for target in find(results[name])]
