"""What one step of Metropolis-Hastings costs, on models in which a draw touches little of the data."""

from benchmarks.measure import Command, Timing
from benchmarks.results import Section, difference
from benchmarks.workbench import Workbench

POINTS = (200, 2_000)
KEPT = 10
"""How many samples a run keeps. A run of so many steps stands for start-up and the first execution."""

SHAPES = {
    "hidden-chain": """
        var ys = mapN(function(i) { return 2 * Math.sin(i / 7); }, points);
        var from = function(i, previous) {
          if (i === points) return previous;
          var x = gaussian(0.9 * previous, 1);
          observe(Gaussian({mu: x, sigma: 0.5}), ys[i]);
          return from(i + 1, x);
        };
        var model = function() { return from(0, 0); };""",
    "mixture": """
        var ys = mapN(function(i) { return 3 * (i % 2) + Math.sin(i); }, points);
        var model = function() {
          var means = repeat(2, function() { return gaussian(0, 5); });
          map(function(y) { observe(Gaussian({mu: means[flip() ? 1 : 0], sigma: 1}), y); }, ys);
          return Math.abs(means[0] - means[1]);
        };""",
    "groups": """
        var table = mapN(function(i) { return {group: Math.floor(i / 5), y: Math.sin(i)}; }, points);
        var groups = _.uniq(_.map(table, 'group'));
        var each = function(xs, f) {
          var go = function(i) { if (i < xs.length) { f(xs[i]); go(i + 1); } };
          go(0);
        };
        var fit = function(group) {
          var rows = _.filter(table, {group: group});
          var mean = uniformDrift({a: -3, b: 3, width: 0.5});
          each(rows, function(row) { observe(Gaussian({mu: mean, sigma: 1}), row.y); });
          query.add(['mean', group], mean);
        };
        var model = function() { each(groups, fit); return query; };""",
}


def program(shape: str, points: int, count: int) -> str:
    options = f"{{method: 'incrementalMH', samples: {KEPT}, lag: {count // KEPT - 1}}}"
    return f"var points = {points};{SHAPES[shape]}\nInfer({options}, model).samples.length;\n"


def steps(bench: Workbench) -> dict[str, Timing]:
    """One step of `incrementalMH` at 200 and 2,000 data points, against WebPPL's."""
    counts = {"ppl2js": bench.size(500_000, 50_000), "webppl": bench.size(5_000, 500)}
    commands = {}
    for shape in list(SHAPES)[: bench.size(len(SHAPES), 1)]:
        for points in POINTS:
            for system, many in counts.items():
                for count in (KEPT, many):
                    source = bench.write(f"{shape}-{points}-{count}.wppl", program(shape, points, count))
                    run = bench.webppl(source) if system == "webppl" else bench.node(bench.compile(source))
                    commands[f"{shape}/{points}/{count}/{system}"] = Command([run], budget=10)
    return bench.time(commands, rounds=3)


def microseconds(section: Section, shape: str, points: int, system: str) -> float | None:
    """Of one step."""
    counts = (int(count) for count in section.parts(2, f"{shape}/{points}/"))
    many = max((n for n in counts if f"{shape}/{points}/{n}/{system}" in section.timings), default=KEPT)
    net = difference(*(section[f"{shape}/{points}/{count}/{system}"].seconds for count in (many, KEPT)))
    return net and 1e6 * net / (many - KEPT)
