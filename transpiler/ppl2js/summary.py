"""The table of figures that `Posterior.summary` gives."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from ppl2js.display.text import render
from ppl2js.samples import diagnostics
from ppl2js.samples.parts import Part
from ppl2js.samples.pooling import Pool
from ppl2js.samples.rows import Row, row_of

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element


class Summary(Mapping[str, Row]):
    """A row of figures for each part of a posterior, by name. Printing it gives the table."""

    def __init__(self, title: str, pool: Pool, parts: Sequence[Part], warnings: Sequence[str]) -> None:
        self._title = title
        self._pool = pool
        self._parts = {part.name: part for part in parts} if not pool.is_empty else {}
        self._known_warnings = warnings
        self._rows = {name: row_of(pool, part) for name, part in self._parts.items()}

    @cached_property
    def warnings(self) -> list[str]:
        """The posterior's warnings, and those that R-hat and MCMC's effective sample size give."""
        qualities = {self._parts[name]: diagnostics.Quality(row.ess, row.r_hat) for name, row in self.items()}
        return [*self._known_warnings, *diagnostics.mixing_warnings(self._pool, qualities)]

    def text(self, width: int = 100, *, colour: bool = False, most: int | None = None) -> str:
        """The table without the warnings, to fit `width` columns, with at `most` so many parts."""
        rows = [(self._parts[name], row) for name, row in self.items()]
        return render(self._title, self._pool, rows[:most], len(rows), width, colour)

    def _element(self) -> "Element":
        """The tables and plots, without the warnings."""
        from ppl2js.display import page

        return page.summary(self._title, self._pool, [(self._parts[name], row) for name, row in self.items()])

    def _repr_html_(self) -> str:
        from ppl2js.display import page

        return page.fragment([], [self._element()], self.warnings)

    def __getitem__(self, name: str) -> Row:
        return self._rows[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        return "\n\n".join([self.text(), *(f"warning: {warning}" for warning in self.warnings)])
