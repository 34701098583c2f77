"""`ppl2js explain`: the source, marked with what the analyses found and why.

It runs the compiler's own passes as far as the analysis, and so describes the program that runs.
"""

import re
from collections import defaultdict
from collections.abc import Iterator

from ppl2js import pipeline
from ppl2js.analysis.facts import Facts
from ppl2js.analysis.reuse import Reuse
from ppl2js.analysis.sites import Site
from ppl2js.analysis.suspension import Mark
from ppl2js.base.deep_stack import on_deep_stack
from ppl2js.base.options import Options
from ppl2js.base.source import Source, Span
from ppl2js.cli.savings import savings
from ppl2js.compiler import lower
from ppl2js.ir import terms as t
from ppl2js.ir.strategy import Checkpoints, Draws, Strategy
from ppl2js.ir.walk import functions

_WIDTH = 110
_OUTSIDE = "outside inference"
_KINDS: dict[type, str] = {t.Draw: "draw", t.Weight: "weight", t.Resample: "resample"}


def explain(source: Source, options: Options) -> str:
    def work() -> str:
        compilation = pipeline.Compilation(lower(source, options), options, shown=True)
        written: dict[Span, str] = {}
        for name in pipeline.PASSES[: pipeline.PASSES.index("analysis")]:
            compilation.apply(name)
            if name == "anf":
                named = functions(compilation.program.body).items()
                written = {f.span: var.name for var, f in named if f.span and var.name}
        reuse = compilation.reuse if compilation.may_skip_work else None
        return _Explanation(source, compilation.facts, written).text(reuse)

    return on_deep_stack(work)


class _Explanation:
    def __init__(self, source: Source, facts: Facts, written: dict[Span, str]) -> None:
        """`written` has the named functions of the source, of which the passes may have left no copy."""
        self.source = source
        self.written = written
        self.facts = facts
        self.sites = {site.label: site for site in facts.sites.all}
        self.names = {
            function: var.name or "an unnamed function" for var, function in facts.sites.functions.items()
        }
        self.strategies = list(dict.fromkeys(facts.sites.entries.values()))

    def text(self, reuse: Reuse | None) -> str:
        marks: dict[Source, dict[Span, str]] = defaultdict(dict, {self.source: {}})
        for span, mark in self.marks():
            marks[span.source][span] = mark
        parts = ["\n".join(f"{_title(s)}: {_pauses(s)}" for s in self.strategies) or "no inference"]
        parts += (_listing(source, found, whole=source is self.source) for source, found in marks.items())
        parts += self.reasons()
        parts += savings(self.facts, reuse, self.place) if reuse else ()
        return "\n\n".join(parts) + "\n"

    def marks(self) -> Iterator[tuple[Span, str]]:
        """One mark for each place, whose copies may differ by strategy."""
        verdicts: dict[tuple[Span, str], dict[str, set[Strategy | None]]] = defaultdict(dict)

        def note(span: Span, subject: str, verdict: str, strategies: set[Strategy | None]) -> None:
            verdicts[span, subject].setdefault(verdict, set()).update(strategies)

        running = self.facts.sites.strategies
        for function, name in self.names.items():
            if function.span:
                style = "CPS" if function in self.facts.suspension else "direct"
                note(function.span, name, style, running[function])
        for label, expr, _, owner in self.sites.values():
            if expr.span and type(expr) in _KINDS:
                verdict = "aligned" if expr.aligned else "unaligned"
                verdict += ", suspends" if label in self.facts.suspension else ""
                note(
                    expr.span,
                    _KINDS[type(expr)],
                    verdict if any(running[owner]) else _OUTSIDE,
                    running[owner],
                )
        remaining = {function.span for function in self.names}
        for span, name in self.written.items():
            if span not in remaining and span.source is self.source:
                note(span, name, "inlined, or unused", set())
        by_span: dict[Span, list[str]] = defaultdict(list)
        for (span, subject), found in verdicts.items():
            by_span[span].append(f"{subject}: {_verdicts(found)}")
        return ((span, "; ".join(texts)) for span, texts in by_span.items())

    def reasons(self) -> list[str]:
        written = [(f.span, f) for f in self.names if f.span and f in self.facts.suspension]
        written.sort(key=lambda pair: (pair[0].source.name, pair[0].start))
        chains = (
            "\n".join(
                [f"{self.place(f.span)}: {self.names[f]} is in CPS because it", *dict.fromkeys(self.chain(f))]
            )
            for _, f in written
        )
        return list(dict.fromkeys(chains))

    def chain(self, function: t.Lambda) -> Iterator[str]:
        causes = self.facts.suspension.causes
        mark: Mark = function
        while cause := causes[mark]:
            site = self.sites.get(cause) if isinstance(cause, t.Var) else None
            if site and (step := self.step(site, mark, causes[cause])):
                yield f"  {step}" + (f" ({self.place(site.expr.span)})" if site.expr.span else "")
            mark = cause
        if isinstance(mark, t.Lambda):
            yield "  is marked by `--cps full`, as every function is"

    def step(self, site: Site, effect: Mark, cause: Mark | None) -> str | None:
        if type(site.expr) in _KINDS:
            return f"suspends at a {_KINDS[type(site.expr)]}"
        if isinstance(site.expr, t.If):
            return None
        if isinstance(effect, t.Lambda) and effect is not site.function:
            return "shares a call with a function that suspends"
        if not isinstance(cause, t.Lambda):
            return "calls a function that came through native code and may suspend"
        return f"calls {self.names[cause]}" if cause.span else "calls the library"

    def place(self, span: Span | None) -> str:
        return f"line {span.position[0]}" if span and span.source is self.source else str(span)


def _verdicts(found: dict[str, set[Strategy | None]]) -> str:
    if len(found) == 1:
        return next(iter(found))
    if sum(map(len, found.values())) > len(set().union(*found.values())):
        return "; at other calls ".join(sorted(found))
    return "; ".join(
        verdict if verdict == _OUTSIDE else f"{verdict} ({', '.join(sorted(map(_title, strategies)))})"
        for verdict, strategies in sorted(found.items())
    )


def _title(strategy: Strategy | None) -> str:
    return re.sub("(?=[A-Z])", " ", strategy.name).lower() if strategy else _OUTSIDE


def _pauses(strategy: Strategy) -> str:
    places = {
        "every draw": strategy.draws is Draws.ALL,
        "aligned draws": strategy.draws is Draws.ALIGNED,
        "`resample`": Checkpoints.MANUAL in strategy.checkpoints,
        "aligned weights": Checkpoints.ALIGNED in strategy.checkpoints,
        "every weight": Checkpoints.EVERY in strategy.checkpoints,
        "weights that end the execution": strategy.halts and Checkpoints.EVERY not in strategy.checkpoints,
    }
    chosen = [place for place, applies in places.items() if applies]
    return f"suspends at {' and '.join(chosen)}" if chosen else "never suspends"


def _listing(source: Source, marks: dict[Span, str], whole: bool) -> str:
    """Of an included file, only the marked lines are shown."""
    by_line: dict[int, list[tuple[int, str]]] = defaultdict(list)
    for span, mark in marks.items():
        line, column = span.position
        by_line[line].append((column, mark))
    count = source.text.rstrip("\n").count("\n") + 1
    gutter = len(str(count)) + 1
    lines = [source.name]
    for number in range(1, count + 1) if whole else sorted(by_line):
        text = source.line(number).replace("\t", " ")
        lines.append(f"{number:>{gutter}} | {text[:_WIDTH]}{'…' if len(text) > _WIDTH else ''}".rstrip())
        for column, mark in sorted(by_line.get(number, ())):
            lines.append(f"{'':>{gutter}} | {' ' * min(column - 1, _WIDTH)}^ {mark}")
    return "\n".join(lines)
