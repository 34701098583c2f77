"""`%%ppl2js`: run a notebook's cell as a program, on the notebook's variables."""

import keyword
import re
import shlex
from dataclasses import replace
from types import ModuleType
from typing import Any

from ppl2js.base.errors import CompileError, Ppl2jsError, RunError
from ppl2js.base.files import clean_text
from ppl2js.base.source import Source
from ppl2js.cli.options import Parser, add_compile_options, options_from, refuse_unheeded_flags
from ppl2js.cli.run import add_running_options
from ppl2js.compiler import Language
from ppl2js.data import as_data
from ppl2js.data.inputs import Deferred, Need, Warn
from ppl2js.model import Model
from ppl2js.posterior import Posterior

# A CorePPL program without its `mexpr` is told so, and not that it is bad JavaScript.
_COREPPL = re.compile(
    r'^(?:(?!//|/\*|["\']).)*\bmexpr\b|^\s*include\s+"|^\s*let\b[^;\n]*\sin\s*$', re.MULTILINE
)


def register(shell: Any) -> None:
    def ppl2js(line: str, cell: str) -> Posterior | None:
        try:
            return _run_cell(line, cell, shell)
        except Ppl2jsError as error:
            if isinstance(error, RunError):
                print(error.output, end="")
            # IPython shows this in place of a traceback, and still counts the cell as failed.
            error.__dict__["_render_traceback_"] = str(error).splitlines
            raise

    ppl2js.__doc__ = _parser().format_help()
    shell.register_magic_function(ppl2js, "cell")


def _parser() -> Parser:
    description = "Run the cell as a CorePPL or WebPPL program. It may use the notebook's variables."
    usage = "%(prog)s [LANGUAGE] [options] [-- ARGS]"
    parser = Parser(prog="%%ppl2js", usage=usage, description=description, add_help=False)
    add = parser.add_argument
    add("language", nargs="?", metavar="LANGUAGE", help="coreppl, or webppl if the cell has no `mexpr`")
    add("-o", dest="variable", metavar="NAME", help="keep the Posterior in this variable")
    add("-h", "--help", action="store_true", help="show this text")
    add_running_options(parser)
    add_compile_options(parser)
    return parser


def _run_cell(line: str, cell: str, shell: Any) -> Posterior | None:
    try:
        words = shlex.split(line)
    except ValueError as error:
        raise CompileError(f"cannot read the cell's first line: {str(error).lower()}") from None
    end = words.index("--") if "--" in words else len(words)
    args = _parser().parse_args(words[:end])
    if args.help:
        print(_parser().format_help())
        return None
    if args.variable is not None and (not args.variable.isidentifier() or keyword.iskeyword(args.variable)):
        raise CompileError(f"`-o` takes the name of a Python variable, not `{args.variable}`")
    language: Language = args.language or ("coreppl" if _COREPPL.search(cell) else "webppl")
    options = options_from(args)
    refuse_unheeded_flags(options, language)
    options = replace(options, data={**_variables(shell, cell), **options.data})
    # The first line is the magic's own, so that a message counts lines as the editor does.
    model = Model(Source("cell", "\n" + clean_text(cell)), options, language)
    posterior = model._run(
        chains=args.chains,
        args=words[end:],
        burn=args.burn,
        thin=args.thin,
        scheduler=args.scheduler,
        progress=None,
    )
    if args.variable is not None:
        shell.push({args.variable: posterior})
    return posterior


def _variables(shell: Any, cell: str) -> dict[str, "_Variable"]:
    return {
        name: _Variable(name, value)
        for name, value in shell.user_ns.items()
        if name in cell
        and not (name.startswith("_") or callable(value) or isinstance(value, ModuleType))
        and shell.user_ns_hidden.get(name, cell) is not value
    }


class _Variable(Deferred):
    """Most of a notebook's variables are no concern of the program, and many could not be data."""

    is_ambient = True

    def __init__(self, name: str, value: object) -> None:
        self._name, self._value = name, value

    def read(self, need: Need, warn: Warn) -> Any:
        given = as_data({self._name: self._value})[self._name]
        return given.read(need, warn) if isinstance(given, Deferred) else given
