"""The figures that describe each part of a posterior."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ppl2js.results import diagnostics, statistics
from ppl2js.results.parts import Part
from ppl2js.results.pooling import Pool


@dataclass(frozen=True)
class Row:
    """One part's figures. `None` stands for what does not apply to it."""

    mean: float | None
    sd: float | None
    q5: float | None
    median: float | None
    q95: float | None
    ess: float | None
    r_hat: float | None
    probabilities: list[tuple[Any, float]] | None
    """For a discrete part, each value with its probability."""


class Summary(Mapping[str, Row]):
    """A row of figures for each part of a posterior, by name. Printing it gives the table."""

    def __init__(self, title: str, pool: Pool, parts: Sequence[Part], warnings: Sequence[str]) -> None:
        self._title = title
        self._pool = pool
        self._parts = {part.name: part for part in parts} if not pool.is_empty else {}
        self._known_warnings = warnings
        self._rows = {name: _row(pool, part) for name, part in self._parts.items()}

    @cached_property
    def warnings(self) -> list[str]:
        """The posterior's warnings, and those that R-hat and MCMC's effective sample size give."""
        qualities = {name: diagnostics.Quality(row.ess, row.r_hat) for name, row in self.items()}
        return [*self._known_warnings, *diagnostics.mixing_warnings(self._pool, qualities)]

    def text(self, width: int = 100, *, colour: bool = False, most: int | None = None) -> str:
        """The table without the warnings, to fit `width` columns, with at `most` so many parts."""
        from ppl2js.results.text import render

        rows = [(self._parts[name], row) for name, row in self.items()]
        return render(self._title, self._pool, rows[:most], len(rows), width, colour)

    def __getitem__(self, name: str) -> Row:
        return self._rows[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        return "\n\n".join([self.text(), *(f"warning: {warning}" for warning in self.warnings)])


def _row(pool: Pool, part: Part) -> Row:
    mean = sd = q5 = median = q95 = None
    if part.values.dtype != object:
        mean = float(statistics.mean(part.values, pool.weights))
        sd = float(statistics.sd(part.values, pool.weights))
    if part.is_numeric:
        q5, median, q95 = statistics.quantile(part.values, pool.weights, [0.05, 0.5, 0.95]).tolist()
    discrete = pool.kind == "exact" or not part.is_continuous
    table = statistics.probabilities(part, pool.weights) if discrete else None
    ess, r_hat = diagnostics.quality(pool, part)
    return Row(mean, sd, q5, median, q95, ess, r_hat, table)
