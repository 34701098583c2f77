"""A property of values that spreads wherever they flow, as a graph of facts that imply each other."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from ppl2js.analysis.flow import ESCAPED, Flows, Slot, parts_of
from ppl2js.base.graphs import reachable
from ppl2js.ir import terms as t


@dataclass(frozen=True, slots=True)
class Holds:
    """The slot's value has the property, or has a part with it at any depth."""

    slot: Slot


class Spreading:
    """A slot by itself stands for "has the property". `None` is the fact that is always true."""

    def __init__(self, flows: Flows) -> None:
        self.flows = flows
        self.implies: dict[Hashable, list[Hashable]] = defaultdict(list)
        self.opened: set[Slot] = set()
        for source, targets in flows.edges.items():
            self.implies[source] += (target for target in targets if target is not ESCAPED)

    def true_facts(self) -> set[Hashable]:
        return reachable([None], self.implies)

    def depends_deeply(self, label: t.Var, atoms: Sequence[t.Expr]) -> None:
        for atom in atoms:
            self.implies[self.holds(atom)].append(label)

    def holds(self, slot: Slot) -> Holds:
        fact = Holds(slot)
        if slot not in self.opened:
            self.opened.add(slot)
            self.implies[slot].append(fact)
            for value in self.flows.values.get(slot, ()):
                for part in parts_of(value):
                    self.implies[self.holds(part)].append(fact)
        return fact
