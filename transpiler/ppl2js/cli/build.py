"""`ppl2js MODEL`: compile a program to a file."""

import argparse
import os
import sys
from pathlib import Path

from ppl2js.base.errors import CompileError, did_you_mean
from ppl2js.base.files import read_source
from ppl2js.base.options import Target
from ppl2js.cli.options import Parser, add_compile_options, options_from, refuse_unheeded_flags
from ppl2js.compiler import compile_source, dump, language_of

_COMMANDS = ("run", "explain", "webppl", "node")

_USAGE = """\
ppl2js MODEL [-o OUT.js] [options]   compile a model to JavaScript
       ppl2js run MODEL [options]           compile, run and summarise the posterior
       ppl2js explain MODEL [-m METHOD]     show what is transformed to CPS, and why
       ppl2js webppl WORDS                  do what `webppl WORDS` does
       ppl2js node FILE [ARGS]              run a compiled file with the Node that came with ppl2js"""

_DESCRIPTION = """\
Compile a probabilistic program to one self-contained JavaScript file.
MODEL is CorePPL (.ppl, .mc) or WebPPL (.wppl, .webppl)."""

_EPILOG = """\
to get started, save this as coin.ppl:
  mexpr
  let p = assume (Beta 2.0 2.0) in
  iter (lam flip. observe flip (Bernoulli p)) [true, true, false, true];
  p

then:
  ppl2js run coin.ppl                  see the posterior of p
  ppl2js coin.ppl -m mcmc-lightweight  write coin.js
  ppl2js node coin.js 1000 --seed 1    print 1000 samples

a compiled program takes:
  node OUT.js [N] [--seed S] [--json] [--data FILE.json]

`ppl2js run --help` has the options for chains and plots."""


def main(argv: list[str]) -> int:
    parser = _parser()
    if not argv:
        parser.print_help()
        return 0
    _refuse_misspelt_command(argv[0])
    args = parser.parse_args(argv)
    if args.version:
        from importlib.metadata import version

        print("ppl2js", version("ppl2js"))
        return 0
    if args.model is None:
        parser.error("name a model to compile")

    model = Path(args.model)
    source = read_source(model)
    options = options_from(args)
    refuse_unheeded_flags(options, language_of(source.name))
    if args.dump is not None:
        print(dump(source, options, args.dump).rstrip("\n"))
    else:
        _save(compile_source(source, options), args, options.target)
    return 0


def _parser() -> Parser:
    parser = Parser(prog="ppl2js", usage=_USAGE, description=_DESCRIPTION, epilog=_EPILOG)
    add = parser.add_argument
    add("model", nargs="?", help=argparse.SUPPRESS)
    add("-o", "--output", metavar="OUT", help="where to write (default: MODEL with .js; - is stdout)")
    add("--dump", metavar="PASS", help="print the program after a compiler pass, and write nothing")
    add("--version", action="store_true", help="show the version and exit")
    add_compile_options(parser)
    return parser


def _refuse_misspelt_command(word: str) -> None:
    if word.isalpha() and not os.path.exists(word):
        hint = did_you_mean(word, _COMMANDS) or "`ppl2js MODEL` compiles; see `ppl2js --help`"
        raise CompileError(f"`{word}` is neither a command nor a file", hint=hint)


def _save(text: str, args: argparse.Namespace, target: Target) -> None:
    from ppl2js.backend.targets import default_output, write_output
    from ppl2js.data.sources import Argument

    if args.output == "-" and target != "webppl":
        sys.stdout.buffer.write(text.encode())
        return
    if args.output in ("", "-"):
        raise CompileError(f"`-o` needs the name of a {'folder' if target == 'webppl' else 'file'}")
    output = Path(args.output or default_output(Path(args.model), target))
    for given in (args.model, *(Argument.parse(each).text for each in args.data)):
        if output.is_file() and os.path.exists(given) and output.samefile(given):
            raise CompileError(f"the output would replace `{given}`", hint="name another file with `-o`")
    write_output(output, text, target)
    if sys.stderr.isatty():
        print(f"wrote {output}", file=sys.stderr)
