"""All that is shown of a run: its output, a summary of each posterior, and the warnings."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ppl2js.display.text import value_text
from ppl2js.running.document import Run
from ppl2js.summary import Summary

if TYPE_CHECKING:
    from ppl2js.display.page import Origin


class Report:
    def __init__(self, runs: Sequence[Run], summaries: Sequence[Summary], warnings: Sequence[str]) -> None:
        self.runs = runs
        self.summaries = summaries
        self.warnings = list(
            dict.fromkeys([*warnings, *(text for each in summaries for text in each.warnings)])
        )

    def page(self, origin: "Origin | None" = None) -> str:
        from ppl2js.display import page

        return page.document(self.runs, [each._element() for each in self.summaries], self.warnings, origin)

    def _repr_html_(self) -> str:
        from ppl2js.display import page

        return page.fragment(self.runs, [each._element() for each in self.summaries], self.warnings)

    def __repr__(self) -> str:
        """For a notebook that shows only text."""
        first = self.runs[0]
        blocks = [
            first.output.rstrip("\n"),
            value_text(first.value),
            *(each.text() for each in self.summaries),
        ]
        return "\n\n".join(filter(None, [*blocks, *(f"warning: {warning}" for warning in self.warnings)]))
