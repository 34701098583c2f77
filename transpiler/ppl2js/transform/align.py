"""Write down, on each draw and weight, whether it is aligned.

    let c = draw d in weight a; if c then weight b else ()
    =>   let c = aligned draw d in aligned weight a; if c then weight b else ()

Later passes read the mark and never ask again: `split-joins` may copy an aligned weight into both branches
of a random `If`, where no analysis would find it aligned, and yet every execution still meets it once.
"""

from ppl2js.analysis.alignment import find_unaligned
from ppl2js.analysis.flow import analyse_flow
from ppl2js.analysis.sites import find_sites
from ppl2js.ir import terms as t
from ppl2js.ir.identity import JUMP
from ppl2js.ir.walk import bindings


def align(program: t.Program, *, always: bool = False) -> None:
    """Unless a strategy heeds alignment or `always` asks for it, nothing is marked."""
    problems = (value for _, value in bindings(program.body) if isinstance(value, t.Infer))
    if not (always or any(each.heeds_alignment for problem in problems for each in problem.strategies)):
        return
    flows = analyse_flow(program)
    sites = find_sites(program, flows)
    unaligned = find_unaligned(sites, flows)
    for label, expr, _, _ in sites.all:
        if isinstance(expr, t.Draw | t.Weight | t.Resample) and label not in unaligned:
            expr.identity = (expr.identity or JUMP)._replace(aligned=True)
