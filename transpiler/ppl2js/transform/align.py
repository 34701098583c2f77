"""Write down, on each draw and weight, whether it is aligned.

    let c = draw d in weight a; if c then weight b else ()
    =>   let c = aligned draw d in aligned weight a; if c then weight b else ()

Later passes read the mark and never ask again: `split-joins` may copy an aligned weight into both branches
of a random `If`, where no analysis would find it aligned, and yet every execution still meets it once.

0-CFA judges a function once for all its calls, so one random argument of `max` would make every maximum
random. The analysis therefore runs on a copy of the program with each call written out. That copy replaces
the program only if some site is aligned at one call and not at another.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from ppl2js.analysis.alignment import find_unaligned
from ppl2js.analysis.flow import analyse_flow
from ppl2js.analysis.sites import find_sites
from ppl2js.ir import terms as t
from ppl2js.ir.identity import JUMP
from ppl2js.ir.walk import bindings
from ppl2js.transform.extract import extract
from ppl2js.transform.inlining import Inlines, inline


def align(program: t.Program, *, always: bool = False) -> None:
    """Unless a strategy heeds alignment or `always` asks for it, nothing is marked."""
    problems = (value for _, value in bindings(program.body) if isinstance(value, t.Infer))
    heeded = any(each.heeds_alignment for problem in problems for each in problem.strategies)
    if not (heeded or always):
        return
    _mark(program)
    if all(site.aligned for site in _sites(program)):
        return
    written_out = replace(program)
    inline(written_out, Inlines.EVERYTHING)
    extract(written_out)
    _mark(written_out)
    verdicts: dict[object, set[bool]] = defaultdict(set)
    for site in _sites(written_out):
        verdicts[type(site), site.span].add(site.aligned)
    doubtful = [site for site in _sites(program) if not site.aligned]
    if heeded and any(len(verdicts[type(site), site.span]) > 1 or not site.span for site in doubtful):
        program.body = written_out.body
        return
    for site in doubtful:
        if site.span and verdicts[type(site), site.span] == {True}:
            _set_aligned(site)


def _sites(program: t.Program) -> Iterator[t.Expr]:
    return (value for _, value in bindings(program.body) if isinstance(value, t.Draw | t.Weight | t.Resample))


def _mark(program: t.Program) -> None:
    flows = analyse_flow(program)
    sites = find_sites(program, flows)
    unaligned = find_unaligned(sites, flows)
    for label, expr, _, _ in sites.all:
        if isinstance(expr, t.Draw | t.Weight | t.Resample) and label not in unaligned:
            _set_aligned(expr)


def _set_aligned(site: t.Expr) -> None:
    site.identity = (site.identity or JUMP)._replace(aligned=True)
