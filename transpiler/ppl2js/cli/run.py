"""`ppl2js run MODEL`: compile a program, run it, and summarise its posterior."""

import argparse
import json
import os
import shutil
import signal
import sys
import textwrap
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from ppl2js.base.errors import Ppl2jsError, RunError
from ppl2js.base.files import read_source
from ppl2js.base.options import Options
from ppl2js.cli.options import Parser, add_compile_options, options_from, refuse_unheeded_flags
from ppl2js.cli.progress import progress_bar
from ppl2js.compiler import language_of
from ppl2js.display import plots, text
from ppl2js.model import Model
from ppl2js.posterior import Posterior
from ppl2js.running.document import error_document
from ppl2js.samples.diagnostics import InferenceWarning

_DESCRIPTION = """\
Compile a model, run it, and show each part of its result: mean, spread, quantiles,
effective sample size (ESS) and a histogram, or a table of probabilities."""

_EPILOG = """\
examples:
  ppl2js run coin.ppl
  ppl2js run coin.ppl -m smc-bpf -p 20000 --chains 4 --seed 1
  ppl2js run line.ppl --data points.csv -m mcmc-lightweight --chains 4 --burn 500 --plot line.png
  ppl2js run model.wppl -- --steps 10      what follows -- goes to the program"""

_MOST_PARTS = 30
_TERMINATED = 128 + signal.SIGTERM


def main(argv: list[str]) -> int:
    end = argv.index("--") if "--" in argv else len(argv)
    args = _parser().parse_intermixed_args(argv[:end])
    source = read_source(Path(args.model))
    options = options_from(args)
    refuse_unheeded_flags(options, language_of(source.name))
    if args.plot is not None:
        plots.image_format(args.plot)
    posterior = _run(Model(source, options), args, [*args.args, *argv[end:]])

    found = posterior.warnings
    if args.json:
        print(posterior.to_json())
    else:
        found = _show(posterior, args.only)
    sys.stdout.flush()
    _warn(found)
    if args.plot is not None:
        posterior.plot(args.plot, parts=args.only)
        if sys.stderr.isatty():
            print(f"wrote {args.plot}", file=sys.stderr)
    return 0


def _parser() -> Parser:
    usage = "%(prog)s MODEL [ARGS] [options]"
    parser = Parser(prog="ppl2js run", usage=usage, description=_DESCRIPTION, epilog=_EPILOG)
    parser.add_argument("model", metavar="MODEL", help="CorePPL (.ppl, .mc) or WebPPL (.wppl, .webppl)")
    parser.add_argument("args", metavar="ARGS", nargs="*", default=[], help="the program's own arguments")
    add = parser.add_argument_group("running").add_argument
    add("--chains", type=int, default=1, metavar="K", help="independent runs, in parallel (default 1)")
    add("--samples", type=int, default=Options().samples, metavar="N", help="the same as -p: for each chain")
    add("--burn", type=int, default=0, metavar="N", help="MCMC: drop each chain's first N iterations")
    add("--thin", type=int, default=1, metavar="N", help="MCMC: keep every Nth iteration")
    add("--scheduler", metavar="ADDRESS", help="run the chains on the Dask cluster with this scheduler")
    add = parser.add_argument_group("showing").add_argument
    add("--plot", type=Path, metavar="FILE", help="draw the posterior, and MCMC's traces (.png, .svg, .pdf)")
    add("--only", action="append", metavar="PART", help="show just this part of the result; may be repeated")
    add("--json", action="store_true", help="print the samples as one JSON document, for `ppl2js.load`")
    add_compile_options(parser)
    return parser


def _run(model: Model, args: argparse.Namespace, arguments: list[str]) -> Posterior:
    try:
        with _ending_on_sigterm(), progress_bar(sys.stderr) as progress, warnings.catch_warnings():
            warnings.simplefilter("ignore", InferenceWarning)  # They are shown under the summary instead.
            return model.run(
                chains=args.chains,
                args=arguments,
                burn=args.burn,
                thin=args.thin,
                scheduler=args.scheduler,
                progress=progress,
            )
    except RunError as error:
        sys.stdout.write(
            error_document(error, model.language, model.name) + "\n" if args.json else error.output
        )
        sys.stdout.flush()
        raise


@contextmanager
def _ending_on_sigterm() -> Iterator[None]:
    """Unwind on `kill` as on Ctrl-C, so that no child outlives this process."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGTERM, lambda *_: sys.exit(_TERMINATED))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)


def _show(posterior: Posterior, only: list[str] | None) -> list[str]:
    """Print the program's output and the summaries. Returns the warnings that go with them."""
    blocks = _outputs(posterior)
    found = [] if posterior.posteriors else posterior.warnings
    for each in posterior.posteriors:
        summary = each.summary(only)
        width = shutil.get_terminal_size((100, 24)).columns
        table = summary.text(width, colour=_takes_colour(sys.stdout), most=None if only else _MOST_PARTS)
        blocks.append(_printable(table, sys.stdout))
        found += summary.warnings
    if not posterior.posteriors and only:
        raise Ppl2jsError("`--only` names a part of a posterior, but the program did not end in one")
    if blocks:
        print("\n\n".join(blocks))
    return list(dict.fromkeys(found))


def _outputs(posterior: Posterior) -> list[str]:
    """What the program printed and returned: once if every chain agrees, else chain by chain."""
    texts = []
    for chain in posterior.chains:
        value = chain.value
        shown = (
            ""
            if value is None
            else value
            if isinstance(value, str)
            else json.dumps(value, ensure_ascii=False)
        )
        texts.append("\n".join(filter(None, [chain.output.rstrip("\n"), shown])))
    if len(set(texts)) == 1:
        return [texts[0]] if texts[0] else []
    return [f"chain {number}:\n{each}" for number, each in enumerate(texts, 1)]


def _warn(messages: list[str]) -> None:
    if messages and sys.stdout.isatty() and sys.stderr.isatty():
        print(file=sys.stderr)
    for message in messages:
        line = f"warning: {message}"
        if sys.stderr.isatty():
            line = textwrap.fill(line, shutil.get_terminal_size().columns - 1, subsequent_indent="  ")
        if _takes_colour(sys.stderr):
            line = line.replace("warning:", "\x1b[1;33mwarning:\x1b[0m", 1)
        print(line, file=sys.stderr)


def _takes_colour(stream: TextIO) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def _printable(table: str, stream: TextIO) -> str:
    try:
        "▁▏≤·─".encode(stream.encoding or "utf-8")
    except UnicodeEncodeError:
        return table.translate(text.ASCII)
    return table
