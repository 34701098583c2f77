"""`ppl2js webppl WORDS`: do what `webppl WORDS` does."""

import hashlib
import math
import os
import tempfile
from pathlib import Path

from ppl2js.base.errors import CompileError
from ppl2js.base.files import read_source, write_atomically
from ppl2js.base.options import Options
from ppl2js.base.source import Source
from ppl2js.cli.webppl_words import Words, as_number, read_words
from ppl2js.compiler import compile_source
from ppl2js.running.node import become_node

_WEBPPL_VERSION = "v0.9.15"
_USAGE = """\
usage: ppl2js webppl PROGRAM [--require PACKAGE] [--random-seed S] [ARGS] [-- ARGS]
       ppl2js webppl PROGRAM [--require PACKAGE] --compile [--out FILE.js]

Takes the words that `webppl` takes, and prints what it prints."""


def main(argv: list[str]) -> int:
    words = read_words(argv)
    if words.is_set("version"):
        from importlib.metadata import version

        print(f"{_WEBPPL_VERSION}-ppl2js-{version('ppl2js')} {Path(__file__).parent.parent}")
        return 0
    if not words.bare:
        print(_USAGE)
        return 0
    for store in {*_texts(words, "param-store")} - {"memory", "file"}:
        raise CompileError(f"the parameter store `{store}` is not supported", hint="use `memory` or `file`")

    path = words.bare[0]
    source = Source(path, read_source(Path(path)).text)
    packages, seed = _texts(words, "require"), _seed(words)
    if words.is_set("compile"):
        # As under `webppl`, the file that is written keeps no seed.
        text = compile_source(source, Options(require=packages, stands_in="compiled"), "webppl")
        _save(text, (_texts(words, "out") or ("tmp.js",))[-1], path)
        return 0
    text = compile_source(source, Options(require=packages, seed=seed, stands_in="webppl"), "webppl")
    # The script removes itself once Node has read it.
    descriptor, script = tempfile.mkstemp(prefix="ppl2js-", suffix=".cjs")
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(text.encode())
        return become_node([script, *argv])
    finally:
        Path(script).unlink(missing_ok=True)


def _texts(words: Words, name: str) -> tuple[str, ...]:
    values = words.flags.get(name, [])
    if True in values:
        raise CompileError(f"`--{name}` needs a value")
    return tuple(value for value in values if isinstance(value, str) and value)


def _seed(words: Words) -> int | None:
    """`webppl` takes any number from 0, so those that are not seeds here are hashed to one."""
    if "random-seed" not in words.flags:
        return None
    first, *others = words.flags["random-seed"]
    number = as_number(first)
    if others or number is None or not 0 <= number < math.inf:
        raise CompileError("`--random-seed` takes one number that is not negative")
    if number == int(number) and number < 2**53:
        return int(number)
    return int.from_bytes(hashlib.sha256(repr(number).encode()).digest()[:6])


def _save(text: str, output: str, program: str) -> None:
    if os.path.isfile(output) and os.path.samefile(output, program):
        raise CompileError(f"the output would replace `{program}`", hint="name another file with `--out`")
    write_atomically(Path(output), text)
    print("Wrote webppl code to", output)
