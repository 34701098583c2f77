"""Gather named values from `--data` arguments, files and Python objects."""

import os
import re
import unicodedata
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from ppl2js.base import files
from ppl2js.base.deep_stack import on_deep_stack
from ppl2js.base.errors import DataError
from ppl2js.base.source import Source
from ppl2js.data.inputs import Inputs, Need
from ppl2js.data.json_text import parse_json
from ppl2js.data.table import Column


class _Frame(Protocol):
    """A pandas `DataFrame`, or anything else that has named columns."""

    @property
    def columns(self) -> Any: ...
    def __getitem__(self, name: Any, /) -> Any: ...


_Given = Mapping[str, Any] | _Frame | str | os.PathLike[str]
DataLike = _Given | Sequence[_Given]

_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods", ".numbers")
_SUFFIXES = {
    "json": (".json", ".phyjson"),
    "table": (".csv", ".tsv", ".tab"),
    "newick": (".nwk", ".newick", ".tre", ".tree", ".trees", ".treefile", ".nhx"),
    "nexus": (".nex", ".nexus", ".nxs"),
    "fasta": (".fasta", ".fa", ".fas", ".fna", ".faa"),
}
# A `.tre` file is NEXUS as often as it is Newick, so what a file starts with counts for more than those do.
_OPENINGS = {"nexus": r"(?i)\s*#nexus", "fasta": r"\s*(?:;.*\s+)*+>", "json": r"\s*\{"}
_OPENS_TREE = r"\s*(?:\[[^]]*\]\s*)*+\("
_OPENS_OTHER_ALIGNMENT = r"CLUSTAL\b|# STOCKHOLM \d|\s*\d+[ \t]+\d+[ \t]*\n\s*\S+\s+[A-Za-z?-]{4}"


class Argument(NamedTuple):
    """`FILE`, `NAME=FILE` or `NAME=VALUE`. A file may end in `#PART`."""

    name: str | None
    text: str
    part: str | None = None

    @classmethod
    def parse(cls, text: str) -> "Argument":
        """A file that exists is meant, whatever signs its name has."""
        whole = cls.of_file(None, text)
        name, equals, rest = text.partition("=")
        if os.path.exists(whole.text) or not (equals and name.replace("$", "_").isidentifier()):
            return whole
        if not rest:
            raise DataError(f"`{text}` needs a file or a value after the `=`")
        return cls.of_file(name, rest)

    @classmethod
    def of_file(cls, name: str | None, text: str) -> "Argument":
        path, _, part = text.rpartition("#")
        has_part = part and not os.path.exists(text) and os.path.isfile(path)
        return cls(name, path, part) if has_part else cls(name, text)


def as_data(data: DataLike | None) -> dict[str, Any]:
    """The names that one source gives, or a list of them, in which the later ones prevail."""
    if data is None or (isinstance(data, list | tuple) and not data):
        return {}

    def gather() -> dict[str, Any]:
        found: dict[str, Any] = {}
        for given in data if isinstance(data, list | tuple) else [data]:
            for name, value in _names(given).items():
                # Two tables can share a heading by chance, so a program that reads it is told which it gets.
                if isinstance(value, Column) and isinstance(old := found.get(name), Column):
                    value.replaces = old.origin
                found[name] = value
        return found

    return on_deep_stack(gather)


def read_data(data: DataLike) -> dict[str, Any]:
    """Every value, as a program would get it that has no types and reads them all."""
    named = as_data(data)
    return on_deep_stack(lambda: Inputs(named, dict.fromkeys(named, Need())).values)


def _names(given: object) -> dict[str, Any]:
    if isinstance(given, str):
        return _from_argument(Argument.parse(given))
    if isinstance(given, os.PathLike):
        return _from_file(Argument.of_file(None, os.fspath(given)))

    from ppl2js.data.values import as_table, as_value

    if isinstance(given, Mapping):
        found: dict[str, Any] = {}
        for name, value in given.items():
            if not isinstance(name, str):
                raise DataError(f"the keys of `data` must be strings, but one is {name!r}")
            if isinstance(value, os.PathLike):
                found |= _from_file(Argument.of_file(name, os.fspath(value)))
            else:
                found[str(name)] = as_value(value, name)
        return found
    if table := as_table(given, "data"):
        return dict(table.columns)
    raise DataError(
        f"data must give each value a name, but this is of type `{type(given).__name__}`",
        hint='pass a dict, as in data={"ys": values}, a data frame or a file name',
    )


def _from_argument(argument: Argument) -> dict[str, Any]:
    name, text, _ = argument
    if name is not None and not os.path.exists(text):
        if text[0] in '[{"' or text in ("true", "false", "null"):
            return {name: parse_json(Source(f"--data {name}", text))}
        for read in (int, float):
            with suppress(ValueError):
                return {name: read(text)}
        if text.isalpha():
            raise DataError(f"there is no file `{text}`", hint=f"for a string, write {name}='\"{text}\"'")
    return _from_file(argument)


def _from_file(argument: Argument) -> dict[str, Any]:
    name, path = argument.name, Path(argument.text)
    if path.suffix.lower() in _WORKBOOK_SUFFIXES:
        raise DataError(
            f"`{path}` is a spreadsheet workbook", hint="save the sheet as CSV, and give that file"
        )
    source = Source(str(path), files.read_text(path))
    if not source.text or source.text.isspace():
        raise DataError(f"`{path}` is empty")
    if path.suffix.lower() not in _SUFFIXES["table"] and re.match(_OPENS_OTHER_ALIGNMENT, source.text):
        raise DataError(
            f"`{path}` is a PHYLIP, Clustal or Stockholm alignment", hint="save it as FASTA or NEXUS"
        )
    form = _format(path.suffix.lower(), source.text)
    value = None
    if form == "json":
        value = parse_json(source)
    else:
        # Labels that look the same must be equal, though an accent or a space can be written in two ways.
        source = Source(source.name, unicodedata.normalize("NFC", source.text).replace("\u00a0", " "))
    if isinstance(value, dict) and value.get("format") == "phyjson":
        form = "phyjson"
    if form not in ("json", "table"):
        from ppl2js.data.phylogenetics import parts_of

        parts = parts_of(source, form, value, name, argument.part)
        return {**value, **parts} if value and name is None else dict(parts)
    if argument.part is not None:
        raise DataError(f"`#{argument.part}` chooses a tree or an alignment, but `{path}` has none")
    if form == "table":
        from ppl2js.data.cells import read_table

        table = read_table(source, as_rows=name is not None)
        return dict(table.columns) if name is None else {name: table}
    if name is not None:
        return {name: value}
    if not isinstance(value, dict):
        raise DataError(
            f"`{path}` must hold a JSON object, whose keys become names in the program",
            hint=f'give the value a name, as in {{"ys": [1.5, 2.5]}} or `--data ys={path}`',
        )
    return value


def _format(suffix: str, text: str) -> str:
    by_suffix = next((form for form, suffixes in _SUFFIXES.items() if suffix in suffixes), None)
    if by_suffix in ("json", "table"):
        return by_suffix
    for form, opening in _OPENINGS.items():
        if re.match(opening, text):
            return form
    if re.match(_OPENS_TREE, text) and text.rstrip().endswith(";"):
        return "newick"
    return by_suffix or ("json" if re.match(r"\s*\[", text) else "table")
