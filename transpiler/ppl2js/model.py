"""Compile a program from Python, and run it."""

import os
import re
import sys
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from contextlib import nullcontext
from dataclasses import fields, replace
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ppl2js.base import files
from ppl2js.base.deep_stack import on_deep_stack
from ppl2js.base.errors import CompileError, Ppl2jsError, did_you_mean
from ppl2js.base.options import COREPPL_FLAGS, Options
from ppl2js.base.source import Source
from ppl2js.compiler import Language, compile_with_inputs, language_of
from ppl2js.data import DataLike, as_data
from ppl2js.data.tagged import to_text
from ppl2js.display.progress import notebook_bar
from ppl2js.running.chains import SEED_LIMIT, chain_seeds, dask_executor, run_chains
from ppl2js.running.process import Connection, Job

if TYPE_CHECKING:
    from ppl2js.posterior import Posterior


def compile(
    path: str | os.PathLike[str] | None = None,
    *,
    source: str | None = None,
    language: Language | None = None,
    method: str | None = None,
    data: DataLike | None = None,
    **options: Any,
) -> "Model":
    """Compile the program in the file `path`, or the text `source`.

    `language` is needed with `source`; a file's suffix tells it. The keys of `data` become names in the
    program. Further options are the command line's, such as `cps="full"` and `resample="align"`.
    """
    if path is not None and source is None:
        if isinstance(path, str) and ("\n" in path or ("(" in path and not os.path.exists(path))):
            raise CompileError(
                "the first argument is a file's name, but this looks like a program",
                hint='write compile(source=text, language="coreppl"), or "webppl"',
            )
        text = files.read_source(Path(path))
    elif source is not None and path is None:
        if language is None:
            raise CompileError("`source` needs a language", hint='add language="coreppl" or "webppl"')
        text = Source("model.wppl" if language == "webppl" else "model.ppl", files.clean_text(source))
    else:
        raise CompileError("give either a file's name or `source`")
    chosen = _options(options, method=method, data=as_data(data))
    if (language or language_of(text.name)) == "webppl":
        for name in COREPPL_FLAGS.keys() & options.keys():
            hint = "a WebPPL program gives such settings to `Infer`"
            raise CompileError(f"`{name}` is for CorePPL programs", hint=hint)
    return Model(text, chosen, language)


class Model:
    """A compiled program, which `ppl2js.compile` makes. Run it as often as you like, on any data."""

    def __init__(self, source: Source, options: Options, language: Language | None = None) -> None:
        self._options = replace(options, data={})
        self.name = source.name
        javascript, self._inputs = compile_with_inputs(source, options, language)
        self.javascript = javascript
        """The self-contained output file's text."""
        self.language = language or language_of(self.name)

    def __repr__(self) -> str:
        return f"<ppl2js.Model {self.name}>"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the JavaScript file, which Node runs anywhere."""
        files.write_atomically(Path(path), self.javascript)

    def run(
        self,
        samples: int | None = None,
        *,
        seed: int | None = None,
        chains: int = 1,
        data: DataLike | None = None,
        args: Iterable[object] = (),
        burn: int = 0,
        thin: int = 1,
        executor: Executor | None = None,
        scheduler: str | None = None,
        progress: Callable[[float], None] | None = None,
    ) -> "Posterior":
        """Run `chains` independent chains of `samples` particles or iterations each, and pool them.

        `data` replaces values given at compile time. `args` is the program's command line. `burn` and
        `thin` are as in `Posterior.trim`. Chains run on this machine's cores, or on `executor`, or on the
        Dask cluster whose `scheduler` has that address; the result is the same. `progress` is called, from
        any thread, with the fraction done; without it, a notebook shows a bar. A result that should not be
        trusted gives an `InferenceWarning`.
        """
        posterior = self._run(
            samples,
            seed=seed,
            chains=chains,
            data=data,
            args=args,
            burn=burn,
            thin=thin,
            executor=executor,
            scheduler=scheduler,
            progress=progress,
        )

        from ppl2js.samples.diagnostics import InferenceWarning

        for warning in posterior.warnings:
            warnings.warn(warning, InferenceWarning, stacklevel=2)
        return posterior

    def _run(
        self,
        samples: int | None = None,
        *,
        seed: int | None = None,
        chains: int,
        data: DataLike | None = None,
        args: Iterable[object],
        burn: int,
        thin: int,
        executor: Executor | None = None,
        scheduler: str | None,
        progress: Callable[[float], None] | None,
        connect: Callable[[int], Connection] = lambda _: Connection(),
    ) -> "Posterior":
        """`run` without its warnings. `ppl2js run` has `connect` give each chain its standard streams."""
        if self._options.target != "node":
            raise Ppl2jsError(f"a model compiled for the target `{self._options.target}` cannot be run here")
        if executor is not None and scheduler is not None:
            raise Ppl2jsError("give either `executor` or `scheduler`")
        chains, burn, thin = _count("chains", chains, 1), _count("burn", burn, 0), _count("thin", thin, 1)
        batch, arguments = os.urandom(8).hex(), self._arguments(samples, args)
        given = on_deep_stack(lambda: self._inputs.replacements(as_data(data))) if data is not None else None
        overrides = to_text(given.values) if given and given.values else None
        jobs = [
            Job(batch, self.javascript, arguments, chain_seed, overrides)
            for chain_seed in chain_seeds(self._seed(seed), chains)
        ]
        with (
            nullcontext(executor) if scheduler is None else dask_executor(scheduler, batch) as pool,
            notebook_bar() if progress is None else nullcontext() as bar,
        ):
            connections = [connect(chain) for chain in range(chains)]
            runs, notes = run_chains(jobs, connections, pool, bar.advance if bar else progress)
        sys.stderr.write(notes)
        doubts = [each for messages in given.warnings.values() for each in messages] if given else []
        for run in runs:
            run.warnings[:0] = doubts

        from ppl2js.posterior import Posterior

        return Posterior(runs).trim(burn=burn, thin=thin)

    def _seed(self, seed: int | None) -> int:
        if seed is None:
            return int.from_bytes(os.urandom(4)) if self._options.seed is None else self._options.seed
        if _count("seed", seed, 0) >= SEED_LIMIT:
            raise Ppl2jsError(f"`seed` must be below 2^53, but is {seed}")
        return int(seed)

    def _arguments(self, samples: int | None, args: Iterable[object]) -> tuple[str, ...]:
        if isinstance(args, str):
            raise Ppl2jsError("`args` must be a list, with an item for each argument")
        words = [str(word) for word in args]
        if self.language == "coreppl":
            count = [] if samples is None else [str(_count("samples", samples, 1))]
            return (*count, *(word for word in words if word != "--"))
        if samples is not None:
            raise Ppl2jsError(
                "a WebPPL program sets its own number of samples, in its call of `Infer`",
                hint="to choose it for each run, write `samples: n` there and give `n` as data",
            )
        # WebPPL's `argv` holds only what follows `--`, while `process.argv` is read by position.
        options = [index for index, word in enumerate(words) if re.match(r"--?[^\d.]", word)]
        if options and "--" not in words:
            words.insert(options[0], "--")
        return tuple(words)


def _count(name: str, value: object, least: int) -> int:
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if whole and isinstance(value, Integral | float) and not isinstance(value, bool) and int(value) >= least:
        return int(value)
    raise Ppl2jsError(f"`{name}` must be a whole number of at least {least}, but is {value!r}")


def _options(chosen: dict[str, Any], **settled: Any) -> Options:
    names = [field.name for field in fields(Options) if field.name != "stands_in"]
    for name in chosen:
        if name not in names:
            raise CompileError(f"there is no option `{name}`", hint=did_you_mean(name, names))
    packages = chosen.pop("require", ())
    return Options(require=(packages,) if isinstance(packages, str) else tuple(packages), **chosen, **settled)
