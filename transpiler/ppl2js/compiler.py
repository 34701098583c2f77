"""From source text to an output file: a front end, the passes, the back end and the target's wrapper.

Each stage is imported when it is needed, since a small program's compile time is mostly imports.
"""

import math
from collections.abc import Collection
from pathlib import PurePath
from typing import TYPE_CHECKING, Literal, get_args

from ppl2js.base.deep_stack import on_deep_stack
from ppl2js.base.errors import CompileError, did_you_mean
from ppl2js.base.options import CpsMode, Options, Resampling, Target
from ppl2js.base.source import Source
from ppl2js.ir.methods import COREPPL_METHODS, WEBPPL_METHODS

if TYPE_CHECKING:
    from ppl2js.data.inputs import Inputs
    from ppl2js.ir.terms import Program

Language = Literal["coreppl", "webppl"]

_SUFFIXES: dict[str, Language] = {".ppl": "coreppl", ".mc": "coreppl", ".wppl": "webppl", ".webppl": "webppl"}
_LARGEST_INTEGER = 2**53 - 1


def compile_source(source: Source, options: Options, language: Language | None = None) -> str:
    """The whole output file. Without `language`, the suffix of the source's name decides."""
    return compile_with_inputs(source, options, language)[0]


def compile_with_inputs(source: Source, options: Options, language: Language | None) -> tuple[str, "Inputs"]:
    """The output file, and the data in it, which knows how to read a replacement."""
    chosen = language or language_of(source.name)

    def work() -> tuple[str, "Inputs"]:
        program = lower(source, options, chosen)

        from ppl2js import pipeline
        from ppl2js.backend import emit, printer, targets

        program = pipeline.run(program, options)
        printed = printer.print_program(emit.emit(program))
        text = targets.assemble(
            program, printed.text, printed.mappings, options, model=source.name, language=chosen
        )
        return text, program.inputs

    return on_deep_stack(work)


def dump(source: Source, options: Options, after: str, language: Language | None = None) -> str:
    """The program in the core language, as it stands after one of the passes."""
    from ppl2js import pipeline

    _check_choice("pass", after, pipeline.PASSES)
    return on_deep_stack(lambda: pipeline.dump(lower(source, options, language), options, after))


def lower(source: Source, options: Options, language: Language | None = None) -> "Program":
    """Check the options and run the front end. Call it through `on_deep_stack`."""
    language = language or language_of(source.name)
    check_options(options, language)
    if language == "coreppl":
        from ppl2js.frontend import coreppl

        return coreppl.lower(source, options)
    from ppl2js.frontend import webppl

    return webppl.lower(source, options)


def language_of(name: str) -> Language:
    if language := _SUFFIXES.get(PurePath(name).suffix.lower()):
        return language
    raise CompileError(
        f"cannot tell the language of `{name}`",
        hint="a CorePPL file ends in `.ppl` or `.mc`, and a WebPPL file in `.wppl` or `.webppl`",
    )


def check_options(options: Options, language: Language) -> None:
    """Refuse what no program of the language could accept."""
    _check_choice("language", language, get_args(Language))
    _check_choice("CPS mode", options.cps, get_args(CpsMode))
    _check_choice("target", options.target, get_args(Target))
    _check_choice("kind of resampling", options.resample, get_args(Resampling))
    if options.method is not None:
        # A model inside a WebPPL package runs under WebPPL's methods, whichever language it is in.
        as_webppl = language == "webppl" or options.target == "webppl"
        _check_choice("method", options.method, WEBPPL_METHODS if as_webppl else COREPPL_METHODS)
    _check_integer("the seed", options.seed, 0)
    _check_integer("the number of tries", options.max_tries, 1)
    _check_integer("the number of samples", options.samples, 1)
    _check_integer("the number of PIMH particles", options.pmcmc_particles, 1)
    _check_integer("the size of the subsample", options.subsample_size, 1)
    if not 0 <= options.resample_frac <= 1:
        raise CompileError(f"the share at which to resample must be from 0 to 1, not {options.resample_frac}")
    if not 0 <= options.global_prob <= 1:
        raise CompileError(f"the chance of a global step must be from 0 to 1, not {options.global_prob}")
    if not 0 < options.drift_scale < math.inf:
        raise CompileError(f"the drift scale must be a positive number, not {options.drift_scale}")
    if options.require and language == "coreppl":
        raise CompileError("`--require` is for WebPPL programs", hint="CorePPL has `include`")


def _check_choice(what: str, name: str, choices: Collection[str]) -> None:
    if name not in choices:
        hint = did_you_mean(str(name), choices) or f"choose from {', '.join(choices)}"
        raise CompileError(f"there is no {what} `{name}`", hint=hint)


def _check_integer(what: str, number: int | None, least: int) -> None:
    if number is not None and not (isinstance(number, int) and least <= number <= _LARGEST_INTEGER):
        raise CompileError(f"{what} must be a whole number from {least} to 2^53 - 1, not {number}")
