"""`ppl2js explain MODEL`: show which functions are transformed, and why."""

from pathlib import Path

from ppl2js.base.deep_stack import on_deep_stack
from ppl2js.base.files import read_source
from ppl2js.cli.options import Parser, add_compile_options, options_from, refuse_unheeded_flags
from ppl2js.compiler import check_options, language_of

_DESCRIPTION = """\
Print a model with each function marked direct or CPS, and each draw and weight marked
aligned or not. For each CPS function, give the chain of calls that forces it."""


def main(argv: list[str]) -> int:
    parser = Parser(prog="ppl2js explain", usage="%(prog)s MODEL [options]", description=_DESCRIPTION)
    parser.add_argument("model", metavar="MODEL", help="CorePPL (.ppl, .mc) or WebPPL (.wppl, .webppl)")
    add_compile_options(parser)
    args = parser.parse_args(argv)
    source = read_source(Path(args.model))
    options = options_from(args)
    language = language_of(source.name)
    check_options(options, language)
    refuse_unheeded_flags(options, language)

    from ppl2js.cli.explanation import explain

    print(on_deep_stack(lambda: explain(source, options)).rstrip("\n"))
    return 0
