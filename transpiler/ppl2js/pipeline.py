"""The passes, in order. `ppl2js --dump PASS` prints the program after any of them."""

from collections.abc import Callable
from functools import cached_property
from typing import Self

from ppl2js.analysis.facts import Facts, analyse
from ppl2js.analysis.reuse import Reuse, find_reuse
from ppl2js.base.errors import CompileError
from ppl2js.base.options import Options
from ppl2js.ir import terms as t
from ppl2js.ir.walk import bindings
from ppl2js.optimise.hoist import hoist
from ppl2js.optimise.intern import intern_frames
from ppl2js.optimise.prune import prune
from ppl2js.optimise.reuse import reuse
from ppl2js.optimise.share import share_captures
from ppl2js.optimise.simplify import simplify
from ppl2js.optimise.split_joins import split_joins
from ppl2js.optimise.totals import mark_totals
from ppl2js.optimise.unbox import unbox
from ppl2js.optimise.watch import watch
from ppl2js.transform.addresses import assign_addresses
from ppl2js.transform.align import align
from ppl2js.transform.anf import to_anf
from ppl2js.transform.confine import confine
from ppl2js.transform.cps import to_cps
from ppl2js.transform.delay import delay_draws
from ppl2js.transform.describe import describe
from ppl2js.transform.differentiate import differentiate
from ppl2js.transform.duals import carry_duals
from ppl2js.transform.extract import extract
from ppl2js.transform.identify import identify
from ppl2js.transform.lift import lift
from ppl2js.transform.packages import meet_packages
from ppl2js.transform.specialise import specialise
from ppl2js.transform.spill import spill
from ppl2js.transform.tabulate import tabulate
from ppl2js.transform.tail_calls import bound_tail_calls
from ppl2js.transform.trampoline import add_bounces
from ppl2js.transform.uncurry import uncurry


class Compilation:
    """A program on its way through the passes, which change it in place."""

    def __init__(self, program: t.Program, options: Options, *, shown: bool = False) -> None:
        """A program that is to be `shown` is marked with its alignment even if no method heeds that."""
        self.program = program
        self.options = options
        self.shown = shown

    @cached_property
    def facts(self) -> Facts:
        """The analyses, of the program as it is when they are first asked for."""
        return analyse(self.program, self.options.cps)

    @cached_property
    def reuse(self) -> Reuse:
        return find_reuse(self.program, self.facts)

    @property
    def may_skip_work(self) -> bool:
        """WebPPL's own engine, and a header that keeps continuations, resume executions unobserved."""
        is_ours = self.options.target != "webppl" and self.program.packages is not t.Packages.CAPTURING
        return self.options.optimise and self.options.reuse and is_ours

    def apply(self, name: str) -> None:
        if (self.options.optimise or name not in OPTIMISATIONS) and (
            name not in _SKIPPING or self.may_skip_work
        ):
            _PASSES[name](self)

    def run(self, until: str | None = None) -> Self:
        for name in PASSES[: PASSES.index(until) + 1] if until else PASSES:
            self.apply(name)
        return self


_Pass = Callable[[Compilation], object]

# These settle what a sampler does: which draws are the same draw, and what is aligned. None is optional.
_MEANING: dict[str, _Pass] = {
    "core": lambda c: None,
    "anf": lambda c: to_anf(c.program),
    "identify": lambda c: identify(c.program),
    "uncurry": lambda c: uncurry(c.program),
    "specialise": lambda c: specialise(c.program),
    "confine": lambda c: confine(c.program),
    "extract": lambda c: extract(c.program),
    "tabulate": lambda c: tabulate(c.program),
    "delay": lambda c: delay_draws(c.program),
    "align": lambda c: align(c.program, always=c.shown),
}
# These may copy or move a site, which keeps its identity. They decide only how fast the program runs.
_CODE: dict[str, _Pass] = {
    "simplify": lambda c: simplify(c.program),
    "prune": lambda c: prune(c.program),
    "split-joins": lambda c: split_joins(c.program),
    "extract-again": lambda c: extract(c.program),
    "hoist": lambda c: hoist(c.program),
    "duals": lambda c: carry_duals(c.program),
    "differentiate": lambda c: differentiate(c.program),
    "totals": lambda c: mark_totals(c.program),
    "analysis": lambda c: _refuse_missing_cps(c.facts, c.options),
    "watch": lambda c: watch(c.program, c.facts, c.reuse),
    "addresses": lambda c: assign_addresses(c.program, c.facts),
    "reuse": lambda c: reuse(c.program, c.facts, c.reuse),
    "packages": lambda c: meet_packages(c.program, c.facts),
    "tail-calls": lambda c: bound_tail_calls(c.program, c.facts),
    "spill": lambda c: spill(c.program, c.facts),
    "describe": lambda c: describe(c.program),
    "share": lambda c: share_captures(c.program, c.facts),
    "cps": lambda c: to_cps(c.program, c.facts),
    "intern": lambda c: intern_frames(c.program, c.facts),
    "unbox": lambda c: unbox(c.program),
    "lift": lambda c: lift(c.program),
    "trampoline": lambda c: add_bounces(c.program),
}
_PASSES = _MEANING | _CODE
PASSES = tuple(_PASSES)
_SKIPPING = frozenset({"totals", "watch", "reuse"})
OPTIMISATIONS = _SKIPPING | {
    "simplify",
    "prune",
    "split-joins",
    "extract-again",
    "hoist",
    "share",
    "intern",
    "unbox",
}


def dump(program: t.Program, options: Options, after: str) -> str:
    """The program as text after a pass. After `align` and the analysis, with what they found."""
    from ppl2js.ir.printer import show

    annotated = after in ("align", "analysis")
    compilation = Compilation(program, options, shown=annotated).run(after)
    notes: dict[t.Var, str] = {}
    for var, value in bindings(program.body) if annotated else ():
        marked = compilation.facts.suspension.causes if after == "analysis" else {}
        found = ["CPS"] * (isinstance(value, t.Lambda) and value in marked) + ["suspends"] * (var in marked)
        if isinstance(value, t.Draw | t.Weight):
            found.append("aligned" if value.aligned else "unaligned")
        if found:
            notes[var] = ", ".join(found)
    return show(program, notes)


def run(program: t.Program, options: Options, until: str | None = None) -> t.Program:
    return Compilation(program, options).run(until).program


def _refuse_missing_cps(facts: Facts, options: Options) -> None:
    for site in facts.sites.all if options.cps == "none" else ():
        if isinstance(site.expr, t.Infer) and any(strategy.needs_cps for strategy in site.expr.strategies):
            raise CompileError(
                "this inference method has to pause the model, which `--cps none` cannot do",
                site.expr.span,
                "use `--cps partial`, the default",
            )
