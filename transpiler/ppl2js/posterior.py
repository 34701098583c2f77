"""The result of running a model."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ppl2js.base import files
from ppl2js.base.errors import DataError, Ppl2jsError
from ppl2js.base.limits import MAX_DATA_BYTES
from ppl2js.report import Report
from ppl2js.running.document import Kind, Run, read_runs, write_runs
from ppl2js.samples import diagnostics, outcomes, pooling, statistics
from ppl2js.samples.parts import Array, Part, select, split, stack, variables
from ppl2js.samples.pooling import Floats, Pool
from ppl2js.summary import Summary

Names = str | Sequence[str] | None


def load(path: str | os.PathLike[str], *more: str | os.PathLike[str]) -> "Posterior":
    """Read a result that `--json` printed or `Posterior.save` wrote. Several files are pooled as chains."""
    runs = [run for each in (path, *more) for run in read_runs(_read(Path(each)), f"`{each}`")]
    if len({run.model for run in runs}) > 1:
        models = " and ".join(sorted({run.model for run in runs}))
        raise DataError(f"results of different models ({models}) cannot be pooled")
    seeds = [run.seed for run in runs if run.seed is not None]
    if len(set(seeds)) < len(seeds):
        raise DataError(
            "two of these results have the same seed, so they are not independent chains",
            hint="give each run its own --seed, or none",
        )
    return Posterior(runs)


def _read(path: Path) -> str:
    # A result may be larger than any data file, and `save` must never write what `load` refuses.
    if path.is_file() and path.stat().st_size > MAX_DATA_BYTES:
        return path.read_text(encoding="utf-8", errors="replace")
    return files.read_text(path)


class Posterior:
    """The pooled chains of a program's last posterior, with whatever else the program printed and returned.

    `Model.run` and `load` make these. Every statistic takes the weights into account.
    """

    def __init__(self, runs: Sequence[Run]) -> None:
        if len({len(run.posteriors) for run in runs}) > 1:
            raise DataError("the chains gave different numbers of posteriors, so they cannot be pooled")
        self._runs = runs

    # The run.

    @property
    def seed(self) -> int | None:
        """The seed that repeats this result."""
        return self._runs[0].seed

    @property
    def chains(self) -> list["Posterior"]:
        """Each chain by itself."""
        return [Posterior([run]) for run in self._runs]

    @property
    def posteriors(self) -> list["Posterior"]:
        """Every posterior that the program gave, in order: none if it only printed or computed a value."""
        return [
            Posterior([replace(run, posteriors=[run.posteriors[index]]) for run in self._runs])
            for index in range(len(self._runs[0].posteriors))
        ]

    @property
    def output(self) -> str:
        """What the program printed, chain after chain."""
        return "".join(run.output for run in self._runs)

    @property
    def value(self) -> Any:
        """The program's final value in the first chain, when that is not a posterior."""
        return self._runs[0].value

    @cached_property
    def warnings(self) -> list[str]:
        """The program's warnings, and signs of collapsed weights or stuck chains."""
        found = [warning for run in self._runs for warning in run.warnings]
        if self._runs[0].posteriors:
            found += diagnostics.sample_warnings(self._pool, self._parts)
        return list(dict.fromkeys(found))

    # The samples.

    @property
    def method(self) -> str:
        return self._pool.method

    @property
    def kind(self) -> Kind:
        """`"weighted"` samples, an MCMC `"chain"` in order, or an `"exact"` table of distinct values."""
        return self._pool.kind

    @cached_property
    def samples(self) -> Any:
        """An array with the samples along its first axis, chain after chain; for records, a dict of them."""
        return stack(self._pool.values)

    @property
    def log_weights(self) -> Floats:
        """Normalised over all chains."""
        return self._pool.log_weights

    @property
    def weights(self) -> Floats:
        return self._pool.weights

    @property
    def log_z(self) -> float | None:
        """The log of the chains' mean estimate of the normalising constant; `None` if the method has none."""
        return self._pool.log_z

    @property
    def log_z_sd(self) -> float | None:
        """The standard deviation of log Z across chains; `None` with one chain."""
        return self._pool.log_z_sd

    @property
    def acceptance_rate(self) -> float | None:
        return self._pool.acceptance_rate

    def __getitem__(self, name: str) -> NDArray[Any]:
        """The samples of one field or part, such as `"mu"`, `"theta"` or `"theta[2]"`."""
        whole = dict(variables(self.samples)).get(name)
        return self._part(name).values if whole is None else whole

    def trim(self, *, burn: int = 0, thin: int = 1) -> "Posterior":
        """The same without each MCMC chain's first `burn` iterations, and with every `thin`th of the rest."""
        if burn < 0 or thin < 1:
            raise Ppl2jsError("`burn` must be at least 0, and `thin` at least 1")
        if (burn, thin) == (0, 1):
            return self
        if all(draws.kind != "chain" for draws in self._runs[0].posteriors):
            raise Ppl2jsError(f"burn-in and thinning are for MCMC, but the method is {self.method}")
        return Posterior(
            [
                replace(run, posteriors=[pooling.trim(draws, burn, thin) for draws in run.posteriors])
                for run in self._runs
            ]
        )

    # Statistics. Each has the shape of one sample, less the fields that are not numbers or booleans.

    def mean(self) -> Any:
        return self._statistic(statistics.mean)

    def sd(self) -> Any:
        return self._statistic(statistics.sd)

    def quantile(self, q: ArrayLike) -> Any:
        levels = np.asarray(q, dtype=float)
        if not ((levels >= 0) & (levels <= 1)).all():
            raise Ppl2jsError(f"a quantile lies between 0 and 1, but this is {q!r}")
        return self._statistic(lambda values, weights: statistics.quantile(values, weights, levels))

    def probabilities(self, part: str | None = None) -> dict[Any, float]:
        """The probability of each value of the result, or of one part. Lists and records appear as JSON."""
        pool = self._live_pool()
        if part is not None:
            chosen = self._part(part)
        elif len(self._parts) == 1 and isinstance(self.samples, np.ndarray) and self.samples.ndim == 1:
            chosen = self._parts[0]
        else:
            chosen = Part("", np.fromiter(pool.values, dtype=object))
        return outcomes.by_value(statistics.probabilities(chosen, pool.weights))

    # Presentation.

    def summary(self, parts: Names = None) -> Summary:
        """Figures for every part of the result, or for those named."""
        chosen = [] if self._pool.is_empty else select(self._parts, parts)
        return Summary(self._title(), self._pool, chosen, self.warnings)

    def plot(self, path: str | os.PathLike[str] | None = None, *, parts: Names = None) -> Any:
        """A Matplotlib figure of each part's distribution, with MCMC's traces; saved to `path` if given."""
        from ppl2js.display.plots import plot

        return plot(
            self._title(), self._live_pool(), select(self._parts, parts), Path(path) if path else None
        )

    def to_arviz(self) -> Any:
        """The samples as ArviZ takes them. Weighted samples are resampled, so ask `summary` for their ESS."""
        from ppl2js.display.export import to_arviz

        attributes = {"model": self._runs[0].model, "method": self.method, "log_z": self.log_z}
        return to_arviz(self._live_pool(), self.samples, attributes)

    def to_pandas(self) -> Any:
        """A `DataFrame` with a row for each sample: its `chain`, its `draw`, each part, and its `weight`."""
        from ppl2js.display.frames import to_pandas

        return to_pandas(self._live_pool(), self._parts)

    def report(self, path: str | os.PathLike[str]) -> None:
        """Write one HTML page: what the program printed and charted, the summary, plots and warnings."""
        files.write_atomically(Path(path), self._report().page())

    def _report(self, parts: Names = None) -> Report:
        summaries = [each.summary(parts) for each in self.posteriors]
        return Report(self._runs, summaries, [] if summaries else self.warnings)

    def _repr_html_(self) -> str:
        return self._shown._repr_html_()

    def _repr_pretty_(self, printer: Any, _is_cycle: bool) -> None:
        # IPython asks this of the items of a list too, where one line for each is enough.
        printer.text(repr(self._shown if len(printer.stack) == 1 else self) or repr(self))

    @cached_property
    def _shown(self) -> Report:
        return self._report()

    def to_json(self) -> str:
        """The result document."""
        return write_runs(self._runs)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the result document, which `load` reads."""
        files.write_atomically(Path(path), self.to_json() + "\n")

    def __repr__(self) -> str:
        about = self._title() if self._runs[0].posteriors else f"{self._runs[0].model} · no samples"
        return f"<ppl2js.Posterior {about}>"

    @cached_property
    def _pool(self) -> Pool:
        if not self._runs[0].posteriors:
            ending = (
                "end it with a call of `Infer`"
                if self._runs[0].language == "webppl"
                else "end it with `infer`"
            )
            raise DataError(
                f"`{self._runs[0].model}` did not end in a posterior",
                hint=f"{ending}, or look at the result's `output` and `value`",
            )
        return Pool([run.posteriors[-1] for run in self._runs])

    @cached_property
    def _parts(self) -> list[Part]:
        return split(self.samples)

    def _part(self, name: str) -> Part:
        found = select(self._parts, name)
        if found[0].name != name:
            raise DataError(f"`{name}` has several parts", hint=f"name one, such as `{found[0].name}`")
        return found[0]

    def _live_pool(self) -> Pool:
        if self._pool.is_empty:
            raise DataError(
                "the posterior has no samples, because no execution was possible",
                hint="check that the model can produce the data, or use more samples",
            )
        return self._pool

    def _statistic(self, measure: Callable[[Array, Floats], Any]) -> Any:
        if (result := statistics.of_each(self.samples, self._live_pool().weights, measure)) is None:
            raise DataError(
                "the result is not numeric", hint="`probabilities()` gives each value's probability"
            )
        return result

    def _title(self) -> str:
        pool, count = self._pool, len(self._runs)
        noun = "values" if pool.kind == "exact" else "samples"
        size = f"{len(pool.values):,} {noun}" + (f" from {count} chains" if count > 1 else "")
        return " · ".join([self._runs[0].model, pool.method, size, f"seed {self.seed}"])
