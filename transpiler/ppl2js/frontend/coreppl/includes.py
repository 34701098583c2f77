"""Gather the declarations of a file and of the files that it includes, each file once."""

import os
from pathlib import Path

from ppl2js.base.errors import CompileError, did_you_mean
from ppl2js.base.files import read_source
from ppl2js.base.limits import MAX_INCLUDES
from ppl2js.base.source import Source, Span
from ppl2js.frontend.coreppl import omissions
from ppl2js.frontend.coreppl import syntax as s
from ppl2js.frontend.coreppl.parser import parse_file
from ppl2js.frontend.coreppl.skipping import Skipped

# The library is always in scope, so including a part of it does nothing.
_LIBRARY_FILES = frozenset(
    {"basic-types.mc", "bool.mc", "char.mc", "common.mc", "float.mc", "int.mc", "map.mc", "math.mc"}
    | {"option.mc", "seq.mc", "set.mc", "stats.mc", "string.mc", "tuple.mc"}
    | {"ext/dist-ext.mc", "ext/math-ext.mc"}
)
# A file of one of these names beside the program takes the place of the library's.
_OPTIONAL_FILES = frozenset({"matrix.mc", "ext/matrix-ext.mc", "tensor.mc", "name.mc", "sys.mc"})
_REFUSED = {
    "ext/mat-ext.mc": "mutable matrices",
    "ad/dualnum.mc": "derivatives",
}


class Loader:
    def __init__(self) -> None:
        self.included: list[omissions.Included] = []
        self.sources: list[Source] = []
        self._done: set[str] = set()
        self._open: dict[str, str] = {}

    def load(self, source: Source, skipped: list[Skipped] | None = None) -> s.File:
        """Gathers the declarations of the file's includes, and gives the file."""
        file = parse_file(Span(source, 0, len(source.text)), skipped)
        identity = os.path.realpath(source.name)
        self.sources.append(source)
        self._open[identity] = source.name
        for name, span in file.includes:
            self._include(name, span)
        del self._open[identity]
        self._done.add(identity)
        return file

    def _include(self, name: str, span: Span) -> None:
        path = Path(span.source.name).parent / name
        if name.startswith("stdlib::") or not os.path.isfile(path):
            _check_in_library(name.removeprefix("stdlib::"), path, span)
            return
        if name in _LIBRARY_FILES:
            raise CompileError(
                f"`{name}` is both beside this file and in the standard library",
                span,
                f"write `./{name}` or `stdlib::{name}`",
            )
        identity = os.path.realpath(path)
        if identity in self._open:
            cycle = list(self._open.values())[list(self._open).index(identity) :]
            raise CompileError(f"the includes form a cycle: {' -> '.join([*cycle, cycle[0]])}", span)
        if identity not in self._done:
            if len(self.sources) > MAX_INCLUDES:
                raise CompileError(f"the program includes more than {MAX_INCLUDES:,} files", span)
            source = read_source(path, span)
            skipped: list[Skipped] = []
            file = self.load(source, skipped)
            end = file.main.span.start if file.main else len(source.text)
            self.included += omissions.merged(file.declarations, skipped, end)


def _check_in_library(name: str, path: Path, span: Span) -> None:
    if name in _LIBRARY_FILES | _OPTIONAL_FILES:
        return
    if name in _REFUSED:
        raise CompileError(f"{_REFUSED[name]} (`{name}`) are not supported", span)
    nearby = os.listdir(path.parent) if os.path.isdir(path.parent) and os.access(path.parent, os.R_OK) else []
    candidates = [*_LIBRARY_FILES, *(os.path.join(os.path.dirname(name), file) for file in nearby)]
    hint = did_you_mean(name, set(candidates) - {name, os.path.basename(span.source.name)})
    raise CompileError(f"cannot find `{name}` beside this file or in the standard library", span, hint)
