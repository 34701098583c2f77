"""`ppl2js run MODEL`: compile a program, run it, and summarise its posterior."""

import argparse
import os
import shlex
import shutil
import signal
import sys
import textwrap
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TextIO

from ppl2js.base import extras
from ppl2js.base.errors import Ppl2jsError, RunError
from ppl2js.base.files import read_source, write_atomically
from ppl2js.base.options import Options
from ppl2js.cli.echo import Echo
from ppl2js.cli.options import Parser, add_compile_options, options_from, refuse_unheeded_flags
from ppl2js.compiler import language_of
from ppl2js.display import plots, text
from ppl2js.display.progress import terminal_bar
from ppl2js.model import Model
from ppl2js.posterior import Posterior
from ppl2js.report import Report
from ppl2js.running.document import error_document
from ppl2js.running.process import Connection
from ppl2js.running.standard_input import Input, input_for

_DESCRIPTION = """\
Compile a model, run it, and show each part of its result: mean, spread, quantiles,
effective sample size (ESS) and a histogram, or a table of probabilities."""

_EPILOG = """\
examples:
  ppl2js run coin.ppl
  ppl2js run coin.ppl -m smc-bpf -p 20000 --chains 4 --seed 1
  ppl2js run line.ppl --data points.csv -m mcmc-lightweight --chains 4 --burn 500 --plot line.png
  ppl2js run model.wppl --report model.html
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
    if args.report is not None:
        _check_report(args.report)
    model = Model(source, options)
    arguments = [*args.args, *argv[end:]]
    stdin = input_for(args.chains, [source.text, *arguments], remote=args.scheduler is not None)
    posterior, last_byte = _run(model, args, arguments, stdin)

    if args.json:
        print(posterior.to_json())
    report = None if args.json and args.report is None else posterior._report(args.only)
    if report and not args.json:
        _show(report, args.only, last_byte)
    sys.stdout.flush()
    _warn(report.warnings if report and not args.json else posterior.warnings)
    if report and args.report is not None:
        from ppl2js.display.page import Origin

        seed = ["--seed", str(posterior.seed)] if args.seed is None else []
        command = shlex.join(["ppl2js", "run", *argv[:end], *seed, *argv[end:]])
        write_atomically(args.report, report.page(Origin(command, source.text)))
        _mention(args.report)
    if args.plot is not None:
        posterior.plot(args.plot, parts=args.only)
        _mention(args.plot)
    return 0


def _check_report(path: Path) -> None:
    """Fails before a long run, and not after it."""
    if path.suffix.lower() not in (".html", ".htm"):
        raise Ppl2jsError(f"a report is a web page, which `{path}` is not", hint="end its name in .html")
    nearest = next(each for each in (path, *path.absolute().parents) if os.path.exists(each))
    if nearest.is_dir() == (nearest == path) or not os.access(nearest, os.W_OK):
        raise Ppl2jsError(f"cannot write `{path}`", hint="name a file in a folder that you may write to")
    extras.required("matplotlib", "a report")


def _mention(path: Path) -> None:
    if sys.stderr.isatty():
        print(f"wrote {path}", file=sys.stderr)


def _parser() -> Parser:
    usage = "%(prog)s MODEL [ARGS] [options]"
    parser = Parser(prog="ppl2js run", usage=usage, description=_DESCRIPTION, epilog=_EPILOG)
    parser.add_argument("model", metavar="MODEL", help="CorePPL (.ppl, .mc) or WebPPL (.wppl, .webppl)")
    parser.add_argument("args", metavar="ARGS", nargs="*", default=[], help="the program's own arguments")
    add_running_options(parser)
    add = parser.add_argument_group("showing").add_argument
    add("--plot", type=Path, metavar="FILE", help="draw the posterior, and MCMC's traces (.png, .svg, .pdf)")
    add("--report", type=Path, metavar="FILE", help="write the output, charts and summary as one .html page")
    add("--only", action="append", metavar="PART", help="show just this part of the result; may be repeated")
    add("--json", action="store_true", help="print the samples as one JSON document, for `ppl2js.load`")
    add_compile_options(parser)
    return parser


def add_running_options(parser: Parser) -> None:
    add = parser.add_argument_group("running").add_argument
    add("--chains", type=int, default=1, metavar="K", help="independent runs, in parallel (default 1)")
    add("--samples", type=int, default=Options().samples, metavar="N", help="the same as -p: for each chain")
    add("--burn", type=int, default=0, metavar="N", help="MCMC: drop each chain's first N iterations")
    add("--thin", type=int, default=1, metavar="N", help="MCMC: keep every Nth iteration")
    add("--scheduler", metavar="ADDRESS", help="run the chains on the Dask cluster with this scheduler")


def _run(
    model: Model, args: argparse.Namespace, arguments: list[str], stdin: Input
) -> tuple[Posterior, bytes]:
    """Run the chains, showing what they print. Also gives the last byte of their output."""
    printed: dict[int, bytearray] = {}

    def take(chain: int, chunk: bytes) -> None:
        output.take(chain, chunk)
        if args.report is not None:
            printed.setdefault(chain, bytearray()).extend(chunk)

    try:
        with _ending_on_sigterm(), terminal_bar(sys.stderr) as bar, ExitStack() as ending:
            output, errors = (Echo(stream, args.chains, bar) for stream in (sys.stdout, sys.stderr))
            ending.callback(errors.finish)
            ending.callback(output.finish)
            posterior = model._run(
                chains=args.chains,
                args=arguments,
                burn=args.burn,
                thin=args.thin,
                scheduler=args.scheduler,
                progress=bar.advance if bar else None,
                connect=lambda chain: Connection(
                    stdin, None if args.json else partial(take, chain), partial(errors.take, chain)
                ),
            )
    except RunError as error:
        if args.json:
            print(error_document(error, model.language, model.name), flush=True)
        raise
    if printed:
        texts = (printed.get(chain, b"").decode(errors="replace") for chain in range(args.chains))
        posterior = Posterior(
            [replace(run, output=each) for run, each in zip(posterior._runs, texts, strict=True)]
        )
    return posterior, output.last_byte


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


def _show(report: Report, only: list[str] | None, last_byte: bytes) -> None:
    """Print the value or the summaries under the program's output."""
    if last_byte not in (b"", b"\n"):
        print()
    blocks = _values(report)
    if last_byte and report.summaries and not blocks:
        print()
    for summary in report.summaries:
        width = shutil.get_terminal_size((100, 24)).columns
        table = summary.text(width, colour=_takes_colour(sys.stdout), most=None if only else _MOST_PARTS)
        blocks.append(_printable(table, sys.stdout))
    if not report.summaries and only:
        raise Ppl2jsError("`--only` names a part of a posterior, but the program did not end in one")
    if blocks:
        print("\n\n".join(blocks))


def _values(report: Report) -> list[str]:
    """What the program returned: once if every chain agrees, else chain by chain."""
    texts = [text.value_text(run.value) for run in report.runs]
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
