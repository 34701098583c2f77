"""All the analyses of one program, run in order."""

from dataclasses import dataclass

from ppl2js.analysis.alignment import find_unaligned
from ppl2js.analysis.flow import Flows, analyse_flow
from ppl2js.analysis.sites import Sites, find_sites
from ppl2js.analysis.suspension import Suspension, analyse_suspension
from ppl2js.base.options import CpsMode
from ppl2js.ir import terms as t
from ppl2js.ir.strategy import Checkpoints, Draws


@dataclass(slots=True)
class Facts:
    flows: Flows
    sites: Sites
    unaligned: set[t.Var]
    suspension: Suspension


def analyse(program: t.Program, mode: CpsMode, *, always_align: bool = False) -> Facts:
    """Unless a strategy needs alignment or `always_align` asks for it, everything counts as unaligned."""
    flows = analyse_flow(program)
    sites = find_sites(program, flows)
    if always_align or any(
        strategy.draws is Draws.ALIGNED or Checkpoints.ALIGNED in strategy.checkpoints
        for strategy in sites.entries.values()
    ):
        unaligned = find_unaligned(sites, flows)
    else:
        unaligned = {site.label for site in sites.all}
    return Facts(flows, sites, unaligned, analyse_suspension(sites, flows, unaligned, mode))
