"""Read a data file: a JSON object, or a table whose columns are the names."""

import json
from pathlib import Path
from typing import Any

from ppl2js.base import files
from ppl2js.base.errors import DataError
from ppl2js.base.source import Source, Span
from ppl2js.data.tagged import untag

_TABLE_SUFFIXES = (".csv", ".tsv", ".tab")
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods", ".numbers")


def read_data(path: Path | str) -> dict[str, Any]:
    """The names and values in a JSON or CSV file. Raises `DataError`, at the place if there is one."""
    path = Path(path)
    suffix = path.suffix.lower()
    if suffix in _WORKBOOK_SUFFIXES:
        raise DataError(
            f"`{path}` is a spreadsheet workbook", hint="save the sheet as CSV, and give that file"
        )
    source = Source(str(path), files.read_text(path))
    if not source.text.strip():
        raise DataError(f"`{path}` is empty")
    is_json = suffix == ".json" or (suffix not in _TABLE_SUFFIXES and source.text.lstrip()[0] in "{[")
    if not is_json:
        from ppl2js.data.table import read_table

        return read_table(source)
    value = _parse_json(source)
    if not isinstance(value, dict):
        raise DataError(
            f"`{path}` must hold a JSON object, whose keys become names in the program",
            hint='give the value a name, as in {"ys": [1.5, 2.5]}',
        )
    return value


def _parse_json(source: Source) -> Any:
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
        return json.loads(source.text, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        problem = error.msg.removesuffix(" at").removesuffix(" starting")
        raise DataError(
            f"this is not valid JSON: {problem[0].lower()}{problem[1:]}",
            Span(source, error.pos, error.pos + 1),
            _json_hint(source.text, error.pos),
        ) from None
    except RecursionError:
        raise DataError(f"`{source.name}` is nested too deeply to read") from None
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
