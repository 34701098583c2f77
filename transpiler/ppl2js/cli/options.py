"""The flags that every subcommand shares, and a parser whose complaints have the usual shape."""

import argparse
import re
from dataclasses import fields
from typing import Any, NoReturn, get_args

from ppl2js.base.errors import CompileError, did_you_mean
from ppl2js.base.options import COREPPL_FLAGS, CpsMode, Options, Resampling, Target
from ppl2js.ir.methods import COREPPL_METHODS, WEBPPL_METHODS


class Parser(argparse.ArgumentParser):
    """Raises `CompileError` for a mistake, with a suggestion where there is one."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(allow_abbrev=False, formatter_class=argparse.RawDescriptionHelpFormatter, **settings)

    def error(self, message: str) -> NoReturn:
        hint = None
        if unknown := re.match(r"unrecognized arguments:.*? (--?[^\s=\d][^\s=]*)", message):
            message = f"there is no option `{unknown[1]}`"
            flags = {flag.lstrip("-"): flag for flag in self._option_string_actions}
            if close := did_you_mean(unknown[1].lstrip("-"), flags):
                hint = re.sub("`(.*)`", lambda name: f"`{flags[name[1]]}`", close)
        elif choice := re.match(r"argument (\S+): invalid choice: '(.*)' \(choose from (.*)\)", message):
            choices = choice[3].replace("'", "").split(", ")
            message = f"`{choice[1]}` cannot be `{choice[2]}`"
            hint = did_you_mean(choice[2], choices) or f"choose from {', '.join(choices)}"
        elif number := re.match(r"argument (\S+): invalid (int|float) value: '(.*)'", message):
            kind = "a whole number" if number[2] == "int" else "a number"
            message = f"`{number[1].split('/')[0]}` takes {kind}, not `{number[3]}`"
        elif missing := re.match(r"argument (\S+): expected one argument", message):
            message = f"`{missing[1].split('/')[0]}` needs a value"
        raise CompileError(message, hint=hint or f"`{self.prog} --help` lists the options")


def add_compile_options(parser: argparse.ArgumentParser) -> None:
    """Add a flag for each field of `Options` that users choose, under that field's name."""
    default = Options()

    add = parser.add_argument_group("compiling").add_argument
    add(
        "-m",
        "--method",
        help=f"CorePPL: {', '.join(COREPPL_METHODS)} (default is-lw). "
        f"WebPPL, for an Infer that names none: {', '.join(WEBPPL_METHODS)}",
    )
    add(
        "--data",
        action="append",
        default=[],
        metavar="[NAME=]FILE",
        help="a JSON or CSV file, whose keys or columns become names in the program; with NAME, one value: "
        "a table's rows, a tree, an alignment, or a number in place of FILE; may be repeated",
    )
    add("--seed", "--random-seed", type=int, metavar="S", help="fix the seed (default: new for each run)")
    add(
        "--cps",
        choices=get_args(CpsMode),
        default=default.cps,
        help="transform what may suspend (the default), everything or nothing",
    )
    add(
        "--target",
        choices=get_args(Target),
        default=default.target,
        help="write a script for Node (the default), an ES module or a WebPPL package",
    )
    add(
        "--max-tries",
        type=int,
        metavar="N",
        help="how often in a row inference may fail to find a possible execution (default 1000000)",
    )

    add("--no-reuse", dest="reuse", action="store_false", help="redo all work, as WebPPL and cppl would")

    group = parser.add_argument_group("CorePPL, as for cppl")

    def flag(field: str, text: str, *aliases: str, **settings: Any) -> None:
        value = getattr(default, field)
        if isinstance(value, bool):
            settings["action"] = "store_false" if value else "store_true"
        else:
            settings["type"] = type(value)
            text += f" (default {value})"
        group.add_argument(COREPPL_FLAGS[field], *aliases, dest=field, default=value, help=text, **settings)

    flag(
        "samples",
        "particles, or iterations of MCMC, NUTS and PIMH",
        "--particles",
        "--default-particles",
        metavar="N",
    )
    flag(
        "resample",
        "resample at `resample`, at aligned likelihoods or at all likelihoods",
        choices=get_args(Resampling),
    )
    flag("resample_frac", "smc-bpf: resample once the effective sample size falls to this share", metavar="F")
    flag("subsample", "smc-bpf and smc-apf: give only a few draws from the particles")
    flag("subsample_size", "how many", "-n", metavar="N")
    flag("align", "mcmc-lightweight: pause at aligned draws only, and propose mostly there")
    flag("global_prob", "mcmc-lightweight: the chance of redrawing the whole trace", metavar="P")
    flag("drift", "mcmc-lightweight: propose near the current value")
    flag("drift_scale", "the width of those proposals", metavar="SCALE")
    flag("pmcmc_particles", "pmcmc-pimh: particles in each sweep", metavar="N")
    flag("early_stop", "is-lw: finish executions whose weight is zero")
    flag("print_samples", "print only the first line of the result")
    flag("print_accept_rate", "MCMC, NUTS and PIMH: print the acceptance rate first")
    flag("test", "run the program's `utest`s")
    flag("prune", "sum out the variables from `prune`, which are otherwise drawn")
    flag("dynamic_delay", "draw a variable from `delay` only when its value is needed")
    flag("static_delay", "accepted, and ignored")
    group.add_argument("--dppl-typecheck", action="store_true", help="accepted, and ignored")
    group.add_argument(
        "--extract-simplification", choices=("none", "inline", "peval"), help="accepted, and ignored"
    )

    parser.add_argument_group("WebPPL, as for webppl").add_argument(
        "--require",
        action="append",
        default=[],
        metavar="PACKAGE",
        help="load a Node module or a WebPPL package; may be repeated",
    )


def options_from(args: argparse.Namespace) -> Options:
    """The options that a command line chose, with the data files opened."""
    chosen = {field.name: getattr(args, field.name) for field in fields(Options) if field.name in args}
    chosen.update(require=tuple(args.require), data={})
    if args.data:
        from ppl2js.data import as_data

        chosen["data"] = as_data(args.data)
    return Options(**chosen)


def refuse_unheeded_flags(options: Options, language: str) -> None:
    """Refuse `cppl`'s flags on a WebPPL program, where they would silently do nothing."""
    default = Options()
    for field, flag in COREPPL_FLAGS.items():
        if language == "webppl" and getattr(options, field) != getattr(default, field):
            hint = "a WebPPL program gives such settings to `Infer`"
            raise CompileError(f"`{flag}` is for CorePPL programs", hint=hint)
