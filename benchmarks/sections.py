"""What is measured. A section builds its programs, times them together, and gives labelled timings.

A label is a path such as `crbd/BPF/10000/partial`, whose last part names the system.
"""

import math
from collections.abc import Callable
from pathlib import Path

from benchmarks import generated, optimisation
from benchmarks.hamiltonian import hmc, nuts
from benchmarks.measure import Arguments, Command, Timing
from benchmarks.models import EXAMPLES, TITLES, inference, webppl_example, with_data
from benchmarks.results import difference
from benchmarks.steps import steps
from benchmarks.targets import is_slower
from benchmarks.workbench import PPL2JS, BuildError, Workbench

Timings = dict[str, Timing]

PROGRAMS = sorted((Path(__file__).parent / "programs").glob("*.wppl"))
RESEARCH = sorted((Path(__file__).parent / "research").glob("*.wppl"))

LONGER = {
    "adjectives": {"_.range(1, 146)": "_.range(1, 326)", "_.range(0, 145)": "_.range(0, 325)"},
    "changepoint": {"particles: 600": "particles: 3000"},
    "concept": {"samples: 100000": "samples: 500000"},
    "doubles": {"samples: 5000": "samples: 25000"},
    "meeting": {"\nbob(5);": "\nlast(repeat(5, function() { return bob(5); }));"},
    "mixture": {"samples: 18000": "samples: 98000"},
    "regression": {"samples: 38000": "samples: 194000"},
    "topics": {"samples: 42000": "samples: 214000"},
    "tracking": {"particles: 1000": "particles: 4000"},
    "weather": {"var umbrellas = [": "var umbrellas = [false, true,"},
}
"""The edits that give each program four to five times its work."""

# Early stopping is off so that all three modes do the same work.
METHODS = {
    "LW": ("-m", "is-lw", "--no-early-stop"),
    "BPF": ("-m", "smc-bpf"),
    "APF": ("-m", "smc-apf"),
    "MCMC": ("-m", "mcmc-lightweight", "--align"),
    "PIMH": ("-m", "pmcmc-pimh"),
}
WEBPPL_METHODS = {"BPF": "SMC", "MCMC": "MCMC"}

# Two estimates of CRBD's log Z at 50,000 particles differ by about 0.4.
_LOG_Z_TOLERANCE = 3.0


def _example(bench: Workbench, model: str, method: str, count: int, mode: str = "partial") -> Arguments:
    return bench.node(bench.compile_example(model, *METHODS[method], "--cps", mode), count)


def _real_webppl(bench: Workbench, model: str, method: str, count: int) -> Arguments:
    source = webppl_example(model, f"{inference(method, count)}.normalizationConstant")
    return bench.webppl(bench.write(f"{model}-{method}-{count}.wppl", with_data(source, bench.data(model))))


def _startups(bench: Workbench) -> dict[str, Command]:
    empty = bench.write("empty.wppl", "0;\n")
    return {
        "start-up/webppl": Command([bench.webppl(empty)], budget=8),
        "start-up/ppl2js": Command([bench.node(bench.compile(empty))]),
    }


def _compile_and_run(bench: Workbench, source: Path, *flags: str) -> Command:
    output = bench.folder / f"{source.name}.js"
    return Command([[*PPL2JS, source, *flags, "-o", output], bench.node(output)], budget=4)


def programs(bench: Workbench) -> Timings:
    """Typical WebPPL programs, the same file on both."""
    return _on_both(bench, PROGRAMS[:: bench.size(1, 4)], budget=14)


def longer(bench: Workbench) -> Timings:
    """The same programs with four to five times the work, so that V8's warm-up counts for less."""
    sources = [
        bench.write(f"{source.stem}-longer.wppl", lengthened(source))
        for source in PROGRAMS[:: bench.size(1, 10)]
    ]
    return _on_both(bench, sources, budget=20)


def research(bench: Workbench) -> Timings:
    """Programs shaped like the code of published papers, the same file on both."""
    return _on_both(bench, RESEARCH[:: bench.size(1, 3)], budget=20)


def optimize(bench: Workbench) -> Timings:
    """Variational inference on three scalar models and a small network, the same file on both."""
    return _on_both(bench, list(optimisation.sized_sources(bench)), budget=30)


def lengthened(source: Path) -> str:
    text = source.read_text(encoding="utf-8")
    for old, new in LONGER[source.stem].items():
        if old not in text:
            raise BuildError(f"{source.name} no longer contains {old!r}")
        text = text.replace(old, new)
    return text


def _on_both(bench: Workbench, sources: list[Path], budget: float) -> Timings:
    commands = _startups(bench)
    for source in sources:
        commands[f"{source.stem}/webppl"] = Command([bench.webppl(source)], budget=budget)
        commands[f"{source.stem}/ppl2js"] = Command([bench.node(bench.compile(source))])
    return bench.time(commands)


def headline(bench: Workbench) -> Timings:
    """CRBD's particle filter: the whole process, against WebPPL's."""
    count = bench.size(10_000, 1_000)
    if bench.pair:
        theirs = bench.webppl(bench.pair[0], "SMC", str(count))
        ours = bench.node(bench.compile(bench.pair[1], *METHODS["BPF"]), count)
    else:
        theirs = _real_webppl(bench, "crbd", "SMC", count)
        script = bench.compile(EXAMPLES / "crbd.ppl", "--data", bench.data_file("crbd"), *METHODS["BPF"])
        ours = bench.node(script, count)
    return bench.time({f"{count}/ppl2js": Command([ours]), f"{count}/webppl": Command([theirs])})


def native(bench: Workbench) -> Timings:
    """The bootstrap filter against the C program, and partial against full CPS at the same size."""
    many, fewer = bench.size(50_000, 10_000), bench.size(10_000, 1_000)
    commands = {f"limit/BPF/{many}/c": Command([bench.c_filter(many)])}
    for method in ("BPF", "LW"):
        for mode in ("partial", "full"):
            step = _example(bench, "crbd", method, many, mode)
            commands[f"limit/{method}/{many}/{mode}"] = Command([step], budget=8)
    for model in TITLES:
        commands[f"{model}/BPF/{fewer}/partial"] = Command([_example(bench, model, "BPF", fewer)], budget=12)
    timings = bench.time(commands)

    in_c, ours = timings[f"limit/BPF/{many}/c"], timings[f"limit/BPF/{many}/partial"]
    if in_c.seconds and ours.seconds:
        theirs = in_c.output.split()[0]
        if not abs(float(theirs) - float(ours.output)) < _LOG_Z_TOLERANCE * (50_000 / many) ** 0.5:
            raise BuildError(f"the C program's log Z is {theirs}, and ppl2js's is {ours.output}")
    return timings


def grid(bench: Workbench) -> Timings:
    """Four models, five methods, every `--cps` mode, two sizes; and WebPPL where it has the method."""
    timings = bench.time(_startups(bench), rounds=1)
    for model in ("crbd",) if bench.quick else TITLES:
        for method in METHODS:
            for count in (1_000,) if bench.quick else (1_000, 10_000):
                timings |= _our_cell(bench, model, method, count)
                if method in WEBPPL_METHODS:
                    label = f"{model}/{method}/{count}/webppl"
                    smaller = timings.get(f"{model}/{method}/{count // 10}/webppl")
                    if smaller and _tenfold(smaller, timings["start-up/webppl"], method) > bench.time_limit:
                        timings[label] = Timing(problem="not run")
                    else:
                        step = _real_webppl(bench, model, WEBPPL_METHODS[method], count)
                        timings |= bench.time({label: Command([step], 0, bench.time_limit)})
    return timings


def _our_cell(bench: Workbench, model: str, method: str, count: int) -> Timings:
    modes = ("partial", "full", "none") if method == "LW" else ("partial", "full")
    steps = {
        f"{model}/{method}/{count}/{mode}": _example(bench, model, method, count, mode) for mode in modes
    }

    def time(budget: float) -> Timings:
        return bench.time(
            {k: Command([step], budget, bench.time_limit) for k, step in steps.items()}, rounds=3
        )

    timings = time(budget=3)
    partial, full, *_ = timings.values()
    # Fewer than three runs cannot tell a loss from noise.
    doubtful = 0 < len(partial.cpu) < 3 and is_slower(partial, full)
    return time(math.inf) if doubtful and not (bench.quick or bench.repeats) else timings


def _tenfold(smaller: Timing, startup: Timing, method: str) -> float:
    """About how long WebPPL needs for ten times the samples. Its SMC grows faster than linearly."""
    work = difference(smaller.seconds, startup.seconds)
    return math.inf if smaller.problem else (work or 0) * (25 if method == "BPF" else 10)


def gains(bench: Workbench) -> Timings:
    """One WebPPL file in five ways, from WebPPL's compiler and engine to ours, a part at a time."""
    count = bench.size(2_000, 300)
    ending = f"{inference('SMC', count)}.normalizationConstant"
    source = bench.write("gains.wppl", webppl_example("crbd", ending))
    main = bench.write("main.wppl", f"{ending};\n")
    data = ("--data", bench.data_file("crbd"))
    commands = _startups(bench)
    commands[f"{count}/webppl"] = Command([_real_webppl(bench, "crbd", "SMC", count)], budget=18)
    for mode in ("full", "partial"):
        package = bench.compile(source, *data, "--cps", mode, "--target", "webppl", "-m", "SMC")
        commands[f"{count}/hosted-{mode}"] = Command([bench.webppl(main, "--require", package)], budget=14)
        commands[f"{count}/{mode}"] = Command([bench.node(bench.compile(source, *data, "--cps", mode))])
    return bench.time(commands)


def particles(bench: Workbench) -> Timings:
    """How CRBD's time and memory grow with the number of particles."""
    counts = (10_000, 100_000) if bench.quick else (1_000, 10_000, 100_000, 1_000_000)
    steps = {count: _example(bench, "crbd", "BPF", count) for count in counts}
    return bench.time({f"{count}/ppl2js": Command([step], budget=12) for count, step in steps.items()})


def latency(bench: Workbench) -> Timings:
    """From source to answer for a ten-line program, and to JavaScript for one of 2,000 lines."""
    short = bench.write("coin.wppl", webppl_example("coin", f"expectation({inference('SMC', 1_000)})"))
    commands = _startups(bench)
    commands["short/webppl"] = Command([bench.webppl(short)], budget=8)
    commands["short/wppl"] = _compile_and_run(bench, short)
    commands["short/ppl"] = _compile_and_run(bench, EXAMPLES / "coin.ppl", *METHODS["BPF"], "-p", "1000")
    for suffix, make in generated.FUNCTIONS.items():
        source = bench.write(f"long.{suffix}", make(2_000))
        flags = METHODS["BPF"] if suffix == "ppl" else ()
        commands[f"long/{suffix}"] = Command([[*PPL2JS, source, *flags, "-o", "long.js"]])
    return bench.time(commands)


def sources(bench: Workbench) -> Timings:
    """How the time to compile and run grows with the size of the source."""
    commands = {}
    for shape, makers, largest in (
        ("bindings", generated.BINDINGS, bench.size(20_000, 2_000)),
        ("literal", generated.LITERAL, bench.size(5_000_000, 500_000)),
    ):
        for suffix, make in makers.items():
            for size in (largest // 10, largest):
                source = bench.write(f"{shape}-{size}.{suffix}", make(size))
                flags = ("-p", "10") if suffix == "ppl" else ()
                commands[f"{shape}/{size}/{suffix}"] = _compile_and_run(bench, source, *flags)
    return bench.time(commands, rounds=3)


def sequences(bench: Workbench) -> Timings:
    """Walking a sequence by `head` and `tail`, twenty times over, so that the shorter walk is measurable."""
    commands = {}
    for length in (0, 100_000, 1_000_000):
        script = bench.compile(bench.write(f"walk-{length}.ppl", generated.sequence_walk(length)))
        commands[f"{length}/ppl2js"] = Command([bench.node(script, 20)], budget=3)
    return bench.time(commands)


def chains(bench: Workbench) -> Timings:
    """`ppl2js run` with two chains against one. It needs two idle cores."""
    count = bench.size(50_000, 10_000)
    run: Arguments = [*PPL2JS, "run", EXAMPLES / "crbd.ppl", "--data", bench.data_file("crbd")]
    flags = [*METHODS["BPF"], "-p", str(count), "--seed", "1"]
    return bench.time(
        {f"{k}/ppl2js": Command([[*run, *flags, "--chains", str(k)]], budget=12) for k in (1, 2)}, rounds=3
    )


SECTIONS: dict[str, Callable[[Workbench], Timings]] = {
    section.__name__: section
    for section in (
        programs,
        longer,
        research,
        optimize,
        headline,
        native,
        grid,
        gains,
        particles,
        latency,
        sources,
        sequences,
        steps,
        chains,
        nuts,
        hmc,
    )
}
