"""The exceptions that users meet, and the one shape in which they are shown."""

from collections.abc import Iterable

from ppl2js.base.source import Span

_EXCERPT_WIDTH = 100


class Ppl2jsError(Exception):
    """A mistake in a program, its data or its options. `str()` gives the message as the shell shows it."""

    def __init__(self, message: str, span: Span | None = None, hint: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.hint = hint
        self.file = span.source.name if span else None
        self.line = span.position[0] if span else None
        self.column = span.position[1] if span else None
        self.excerpt = _excerpt(span) if span else None

    def __str__(self) -> str:
        parts = [f"error: {self.message}", self.excerpt, self.hint and f"hint: {self.hint}"]
        return "\n".join(part for part in parts if part)


class CompileError(Ppl2jsError):
    """The program, or the options for compiling it, cannot be accepted."""


class DataError(Ppl2jsError):
    """Data, or a stored result, cannot be read or does not fit."""


class RunError(Ppl2jsError):
    """The compiled program failed while it ran."""

    output = ""
    """What the program had printed by then."""


def did_you_mean(name: str, candidates: Iterable[str]) -> str | None:
    """A hint that names the candidate closest to a misspelt name, if one is close."""
    from difflib import get_close_matches

    by_lower_case = {candidate.lower(): candidate for candidate in sorted(candidates)}
    close = get_close_matches(name.lower(), by_lower_case, n=1, cutoff=0.7)
    return f"did you mean `{by_lower_case[close[0]]}`?" if close else None


def _excerpt(span: Span) -> str:
    line, column = span.position
    text = span.source.line(line).replace("\t", " ")
    start = column - 1
    if start > _EXCERPT_WIDTH - 20:
        text, start = "…" + text[start - 40 :], 41
    if len(text) > _EXCERPT_WIDTH:
        text = text[:_EXCERPT_WIDTH] + "…"
    carets = "^" * max(1, min(span.end - span.start, len(text) - start))
    gutter = " " * (len(str(line)) + 1)
    return f"{gutter}--> {span}\n{gutter} |\n {line} | {text}\n{gutter} | {' ' * start}{carets}"
