"""The result document: what `--json` prints, and the only way that results reach Python.

It is tagged JSON (`data/tagged.py`). Several chains are saved as one document with a list `chains`.
"""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal, get_args

from ppl2js.base.errors import DataError, RunError
from ppl2js.data.tagged import from_text, to_text

FORMAT = "ppl2js-result"
VERSION = 1

Kind = Literal["weighted", "chain", "exact"]


@dataclass(frozen=True)
class Draws:
    """One posterior from one run of a program."""

    method: str
    kind: Kind
    samples: list[Any]
    log_weights: list[float]
    log_z: float | None
    acceptance_rate: float | None
    per_step: int = 1
    """The samples that one iteration of a chain gives; PIMH gives several."""
    sample_stats: dict[str, list[Any]] | None = None
    """What NUTS says of each sample, under ArviZ's names."""


@dataclass(frozen=True)
class Column:
    name: str
    type: str
    """`category` holds text. `ordinal`, which has a few whole values, and `number` hold numbers."""
    values: list[Any]


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    weights: list[float] | None
    """The rows' probabilities, if they are a distribution's outcomes."""
    rows: int
    """How many there were, before a long table was thinned."""


@dataclass(frozen=True)
class Chart:
    """One call of `viz`. Its text is `lines` lines of the output, and starts with `opening`."""

    kind: str
    lines: int
    opening: str
    options: dict[str, Any]
    fields: int
    """How many columns there were, before a wide table was cut."""
    tables: list[Table]
    lines_before: int
    characters_before: int
    """On its first line."""


@dataclass(frozen=True)
class Run:
    """One run of a program."""

    language: str
    model: str
    seed: int | None
    output: str
    warnings: list[str]
    posteriors: list[Draws]
    value: Any
    charts: Sequence[Chart] = ()


def read_runs(text: str, origin: str) -> list[Run]:
    """The runs in a document. `origin` names it in messages. Raises the error of a run that failed."""
    try:
        document = from_text(text)
    except ValueError as error:
        cut_short = FORMAT in text[:100] and not text.rstrip().endswith("}")
        raise DataError(
            f"{origin} is cut short" if cut_short else f"{origin} is not a ppl2js result ({error})",
            hint="`--json` prints a result, and `Posterior.save` writes one",
        ) from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise DataError(f"{origin} is not a ppl2js result", hint="`--json` prints one")
    if document.get("version") != VERSION:
        raise DataError(
            f"{origin} is a result of version {document.get('version')}; this ppl2js reads version {VERSION}",
            hint="upgrade ppl2js",
        )
    try:
        if document.get("error"):
            raise _failure(document)
        runs = [_run(chain) for chain in document.get("chains", [document])]
        if not runs:
            raise ValueError("it has no chains")
    except KeyError as error:
        raise DataError(f"{origin} is damaged: the field {error} is missing") from None
    except (TypeError, ValueError, AttributeError) as error:
        raise DataError(f"{origin} is damaged: {error}") from None
    return runs


def write_runs(runs: Sequence[Run]) -> str:
    """The document that `read_runs` reads back as `runs`."""
    chains = [_run_fields(run) for run in runs]
    body = chains[0] if len(chains) == 1 else {"chains": chains}
    return to_text({"format": FORMAT, "version": VERSION, **body})


def _run_fields(run: Run) -> dict[str, Any]:
    fields = {**vars(run), "posteriors": [_fields(draws) for draws in run.posteriors]}
    fields["charts"] = [asdict(chart) for chart in run.charts]
    return {key: value for key, value in fields.items() if key != "charts" or value}


def _fields(draws: Draws) -> dict[str, Any]:
    return {key: value for key, value in vars(draws).items() if key != "sample_stats" or value is not None}


def error_document(error: RunError, language: str, model: str) -> str:
    """The document of a run that failed."""
    fields = {name: getattr(error, name) for name in ("message", "hint", "file", "line", "column", "excerpt")}
    run = Run(language, model, None, error.output, [], [], None)
    return to_text({"format": FORMAT, "version": VERSION, **_run_fields(run), "error": fields})


def _run(document: dict[str, Any]) -> Run:
    return Run(
        language=str(document["language"]),
        model=str(document["model"]),
        seed=None if document["seed"] is None else int(document["seed"]),
        output=str(document.get("output", "")),
        warnings=[str(warning) for warning in document.get("warnings", [])],
        posteriors=[_draws(posterior) for posterior in document["posteriors"]],
        value=document.get("value"),
        charts=tuple(_chart(chart) for chart in document.get("charts", ())),
    )


def _chart(chart: dict[str, Any]) -> Chart:
    return Chart(
        kind=str(chart["kind"]),
        lines=int(chart["lines"]),
        opening=str(chart["opening"]),
        options=dict(chart["options"]),
        fields=int(chart["fields"]),
        tables=[_table(table) for table in chart["tables"]],
        lines_before=int(chart["lines_before"]),
        characters_before=int(chart["characters_before"]),
    )


def _table(table: dict[str, Any]) -> Table:
    columns = [
        Column(
            str(each["name"]),
            each["type"],
            [*map(str if each["type"] == "category" else float, each["values"])],
        )
        for each in table["columns"]
    ]
    weights = None if table["weights"] is None else [float(weight) for weight in table["weights"]]
    lengths = {len(column.values) for column in columns}
    if len(lengths) != 1 or (weights is not None and len(weights) not in lengths):
        raise ValueError("a chart's columns do not pair up")
    return Table(columns, weights, int(table["rows"]))


def _draws(posterior: dict[str, Any]) -> Draws:
    kind, samples = posterior["kind"], posterior["samples"]
    log_weights = [float(weight) for weight in posterior["log_weights"]]
    if kind not in get_args(Kind):
        raise ValueError(f"`{kind}` is not a kind of posterior")
    if not isinstance(samples, list) or len(samples) != len(log_weights):
        raise ValueError("its samples and weights do not pair up")
    if not all(weight < math.inf for weight in log_weights):
        raise ValueError("a weight is infinite or NaN")
    stats = posterior.get("sample_stats")
    if stats is not None and any(len(column) != len(samples) for column in stats.values()):
        raise ValueError("its samples and their statistics do not pair up")
    return Draws(
        method=str(posterior["method"]),
        kind=kind,
        samples=samples,
        log_weights=log_weights,
        log_z=_optional_number(posterior.get("log_z")),
        acceptance_rate=_optional_number(posterior.get("acceptance_rate")),
        per_step=max(1, int(posterior.get("per_step") or 1)),
        sample_stats=stats,
    )


def _optional_number(value: Any) -> float | None:
    return None if value is None or math.isnan(value) else float(value)


def _failure(document: dict[str, Any]) -> RunError:
    fields = document["error"]
    error = RunError(fields["message"], hint=fields.get("hint"))
    error.file, error.line, error.column = fields.get("file"), fields.get("line"), fields.get("column")
    error.excerpt = fields.get("excerpt")
    error.output = document.get("output", "")
    return error
