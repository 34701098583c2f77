"""A run as HTML: one self-contained page, or a fragment for a notebook."""

from collections.abc import Sequence
from importlib import metadata, resources
from typing import NamedTuple
from xml.etree.ElementTree import Element

from ppl2js.display import figures, markup, plots
from ppl2js.display.markup import Content, tag
from ppl2js.display.transcript import transcripts
from ppl2js.running.document import Run
from ppl2js.samples.parts import Part
from ppl2js.samples.pooling import Pool
from ppl2js.samples.rows import Row

_MOST_PARTS = 500
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
"""The page needs no script and no network, so it tells the browser to allow neither."""
_LANGUAGES = {"coreppl": "CorePPL", "webppl": "WebPPL"}


class Origin(NamedTuple):
    """What a result document does not hold of a run."""

    command: str
    source: str


def document(
    runs: Sequence[Run], summaries: Sequence[Element], warnings: Sequence[str], origin: Origin | None
) -> str:
    first = runs[0]
    about = [_LANGUAGES.get(first.language, first.language), _count(len(runs), "chain"), f"seed {first.seed}"]
    alarm = tag("a.alarm", _count(len(warnings), "warning"), href="#warnings") if warnings else None
    output = transcripts(runs)
    silence = [] if output or summaries else [tag("p.note", "The program printed and returned nothing.")]
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", f"{first.model} · ppl2js"),
        _style(),
    )
    body = tag(
        "main.ppl2js",
        tag("header", tag("h1", first.model), tag("p", " · ".join(about), alarm)),
        _section("output", "Output", [*output, *silence]),
        _section("posterior", "Posteriors" if len(summaries) > 1 else "Posterior", summaries),
        _section("warnings", "Warnings", _warnings(warnings)),
        _section("repeat", "To repeat this run", _repetition(runs, origin)),
    )
    return f"<!DOCTYPE html>\n{markup.html(tag('html', head, tag('body', body), lang='en'))}\n"


def fragment(runs: Sequence[Run], summaries: Sequence[Element], warnings: Sequence[str]) -> str:
    return markup.html(tag("div.ppl2js", _style(), *transcripts(runs), *summaries, *_warnings(warnings)))


def summary(title: str, pool: Pool, rows: figures.Rows) -> Element:
    """One posterior's figures, tables and plots."""
    shown = rows[:_MOST_PARTS]
    numeric, tabular = figures.divide(pool, shown)
    facts = [tag("div", tag("dt", name), tag("dd", value)) for name, value in figures.facts(pool)]
    blocks: list[Content] = [tag("p.about", title), tag("dl", *facts) if facts else None]
    if numeric:
        head, *lines = figures.cells(pool, numeric)
        blocks.append(markup.table(head, lines, [bool(heading) for heading in head]))
    if tabular:
        blocks.append(tag("div.charts", *(_probabilities(pool, part, row) for part, row in tabular)))
    notes = figures.notes(pool, shown)
    if len(rows) > len(shown):
        notes.insert(0, f"These are the first {len(shown)} of {len(rows):,} parts.")
    blocks += (tag("p.note", note) for note in notes)
    if rows:
        picture = markup.image(plots.svg(pool, [part for part, _ in rows]), "the distribution of each part")
        blocks.append(tag("figure", picture, data_kind="posterior"))
    return tag("div.summary", *blocks)


def _probabilities(pool: Pool, part: Part, row: Row) -> Element:
    outcomes = figures.outcomes(row.probabilities or [])
    highest = max(share for _, share in outcomes)
    lines = ((text, figures.probability(share), markup.bar(share / highest)) for text, share in outcomes)
    table = markup.table([part.name, "probability", ""], lines, [part.is_numeric, True, False])
    quality = figures.quality_in_words(pool, part, row)
    return tag("figure", table, tag("p.note", quality) if quality else None)


def _warnings(warnings: Sequence[str]) -> list[Element]:
    return [tag("p.warning", warning) for warning in warnings]


def _repetition(runs: Sequence[Run], origin: Origin | None) -> list[Element]:
    try:
        version = f"ppl2js {metadata.version('ppl2js')}"
    except metadata.PackageNotFoundError:
        version = "ppl2js"
    caveat = tag(
        "p.note", f"{version} made this page. A seed repeats a run within one version, on the same data."
    )
    if origin is None:
        seeds = ", ".join(str(run.seed) for run in runs)
        noun = "The chains' seeds, in order, were" if len(runs) > 1 else "The seed was"
        return [tag("p", f"{noun} {seeds}. Run the model with the same options."), caveat]
    program = tag("details", tag("summary", "The program"), tag("pre", origin.source))
    return [tag("pre.command", origin.command), caveat, program]


def _section(name: str, heading: str, contents: Sequence[Element]) -> Element | None:
    return tag("section", tag("h2", heading), *contents, id=name) if contents else None


def _style() -> Element:
    return tag("style", resources.files("ppl2js.display").joinpath("page.css").read_text(encoding="utf-8"))


def _count(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
