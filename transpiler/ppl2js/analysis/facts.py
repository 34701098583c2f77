"""The analyses that decide how a program is compiled, run in order. They take its meaning as settled."""

from dataclasses import dataclass

from ppl2js.analysis.flow import Flows, analyse_flow
from ppl2js.analysis.sites import Sites, find_sites
from ppl2js.analysis.suspension import Suspension, analyse_suspension
from ppl2js.base.options import CpsMode
from ppl2js.ir import terms as t


@dataclass(slots=True)
class Facts:
    flows: Flows
    sites: Sites
    suspension: Suspension


def analyse(program: t.Program, mode: CpsMode) -> Facts:
    flows = analyse_flow(program)
    sites = find_sites(program, flows)
    return Facts(flows, sites, analyse_suspension(sites, flows, mode, program.packages))
