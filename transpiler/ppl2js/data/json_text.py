"""Parse a JSON file, and explain the slips that people make in one."""

import json
from typing import Any

from ppl2js.base.errors import DataError
from ppl2js.base.source import Source, Span
from ppl2js.data import deep_json
from ppl2js.data.tagged import untag


def parse_json(source: Source) -> Any:
    """Parse JSON, allowing `NaN` and `Infinity` and refusing a repeated key."""
    is_tagged = '"$' in source.text

    def without_repeats(pairs: list[tuple[str, Any]]) -> Any:
        record = dict(pairs)
        if len(record) < len(pairs):
            seen: set[str] = set()
            for key, _ in pairs:
                if key in seen:
                    raise DataError(
                        f"`{source.name}` gives `{key}` twice in one object", hint="keep one of them"
                    )
                seen.add(key)
        return untag(record) if is_tagged else record

    try:
        return deep_json.loads(source.text, without_repeats)
    except json.JSONDecodeError as error:
        problem = error.msg.removesuffix(" at").removesuffix(" starting")
        raise DataError(
            f"this is not valid JSON: {problem[0].lower()}{problem[1:]}",
            Span(source, error.pos, error.pos + 1),
            _json_hint(source.text, error.pos),
        ) from None
    except ValueError:
        raise DataError(f"`{source.name}` holds a number that is too long to read") from None


def _json_hint(text: str, offset: int) -> str | None:
    rest = text[offset:].lstrip()
    if not rest:
        return "the file ends early; was it cut short?"
    if rest.startswith(("//", "/*", "#")):
        return "JSON has no comments"
    if rest[0] in "'\u201c\u201d\u2018\u2019":
        return 'JSON takes only straight double quotes, as in "ys"'
    if rest.startswith(("True", "False", "None")):
        return "JSON spells these `true`, `false` and `null`"
    if rest.removeprefix(",").lstrip()[:1] in ("]", "}") and text[: offset + 1].rstrip("]} \n\t").endswith(
        ","
    ):
        return "JSON allows no comma after the last item"
    return None
