"""Wrap a printed program into one self-contained file for its target.

// a heading
function program(runtime) { ... }     the part for people to read
const manifest = { ... };             settings, data and source map
const bundles = { ... };              the runtime, from js_runtime/build.js
const host = ...;                     what connects it to Node, a browser or WebPPL
the target's few lines that start it
"""

import json
import re
from collections.abc import Iterable
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from ppl2js.backend.sourcemap import source_map
from ppl2js.base.errors import CompileError, Ppl2jsError
from ppl2js.base.files import write_atomically
from ppl2js.base.options import Options, Target
from ppl2js.base.source import Span
from ppl2js.data.tagged import to_text
from ppl2js.ir.terms import Program

_BUNDLES = Path(__file__).parent.parent / "bundles"
_MAIN_THREAD_NESTING = 200
"""V8 parses by recursion, and Node's main thread has a small stack."""
_HEADER_FILE = "header.js"
_PACKAGE_DESCRIPTION = "A WebPPL package written by ppl2js. It defines `model`."


class _Wrapper(NamedTuple):
    usage: str
    host: str
    start: str


_WRAPPERS: dict[Target, _Wrapper] = {
    "node": _Wrapper(
        "Run it with Node 18.4 or later.",
        "node-host",
        # This must parse both as CommonJS and as an ES module, and only the latter pays for `import`.
        """\
const start = (require) => host(require).launch({ program, manifest, bundles }, host);
if (typeof require === "function") start(require);
else import("node:module").then(({ createRequire }) => start(createRequire(process.execPath)));
""",
    ),
    "browser": _Wrapper(
        "An ES module that exports `run({ seed, data, args, onProgress })`.",
        "browser-host",
        """\
export function run(options) {
  return host().run({ program, manifest, bundles }, import.meta.url, options);
}
""",
    ),
    "webppl": _Wrapper(
        "A WebPPL header that defines `model`.",
        "package-host",
        """\
module.exports = function (env) {
  return host(require).header({ program, manifest, bundles }, __filename, env);
};
""",
    ),
}


def assemble(
    program: Program,
    text: str,
    mappings: Iterable[tuple[int, int, Span]],
    options: Options,
    *,
    model: str,
    language: str,
) -> str:
    """The output file for `program`, given its printed `text`. For WebPPL, it is the package's header."""
    wrapper = _WRAPPERS[options.target]
    heading = f'// Compiled by ppl2js from {_literal(model)}. {wrapper.usage}\n"use strict";\n\n'
    first_line = heading.count("\n")
    # The large parts stay JSON text, which V8 reads faster than literals, and only when it is needed.
    manifest = {
        "language": language,
        "model": model,
        "seed": options.seed,
        "maxTries": options.max_tries,
        "standsIn": options.stands_in,
        "firstLine": first_line,
        "settings": to_text(program.settings),
        "data": to_text(program.inputs.values),
        "dataWarnings": program.inputs.warnings,
        "sourceMap": to_text(source_map(text, mappings, first_line)),
    }
    fields = "".join(f"  {name}: {_literal(value)},\n" for name, value in manifest.items())
    if options.target == "node" and _nesting(text) > _MAIN_THREAD_NESTING:
        text = _as_string(text)
    bundles = "".join(f"{_literal(name)}: {_bundle(name)},\n" for name in program.bundles)
    return (
        f"{heading}{text.rstrip()}\n\n"
        f"const manifest = {{\n{fields}}};\n\n"
        f"const bundles = {{\n{bundles}}};\n\n"
        f"const host = {_bundle(wrapper.host)};\n\n"
        f"{wrapper.start}"
    )


def default_output(model: Path, target: Target) -> Path:
    return model.with_suffix("" if target == "webppl" else ".js")


def write_output(path: Path, text: str, target: Target) -> None:
    """Save what `assemble` made: as the file `path`, or for WebPPL as a package in the folder `path`."""
    if target != "webppl":
        write_atomically(path, text)
        return
    description = path / "package.json"
    if description.is_file() and _PACKAGE_DESCRIPTION.encode() not in description.read_bytes():
        raise Ppl2jsError(f"`{path}` holds another package", hint="name a new folder with `-o`")
    package = {
        "name": re.sub("[^a-z0-9]+", "-", path.absolute().name.lower()).strip("-") or "model",
        "version": "1.0.0",
        "description": _PACKAGE_DESCRIPTION,
        "private": True,
        "type": "commonjs",
        "webppl": {"headers": [_HEADER_FILE]},
    }
    write_atomically(path / _HEADER_FILE, text)
    write_atomically(description, json.dumps(package, indent=2) + "\n")


def _nesting(text: str) -> int:
    """How deep JavaScript may nest. A link in a chain of conditions counts as a quarter of a bracket."""
    brackets = re.findall(r'"[^"\\]*(?:\\.[^"\\]*)*"|([(\[{])|([)\]}])', text)
    depths = accumulate(len(opening) - len(closing) for opening, closing in brackets)
    return max(depths, default=0) + (text.count(" ? ") + text.count("else if")) // 4


def _as_string(text: str) -> str:
    """The program on the same lines, but as text that only the worker, with its deep stack, will parse."""
    return "const program = `" + re.sub(r"[\\`$]", r"\\\g<0>", text.rstrip()) + "`;"


def _bundle(name: str) -> str:
    try:
        return (_BUNDLES / f"{name}.js").read_text(encoding="utf-8").rstrip()
    except FileNotFoundError:
        raise CompileError(
            f"the runtime bundle `{name}` has not been built",
            hint="reinstall ppl2js, or in a checkout run `make bundles`",
        ) from None


def _literal(value: object) -> str:
    """One line of ASCII, safe in a line comment and inside an HTML `<script>`."""
    return json.dumps(value).replace("<", "\\u003c")
