"""The part of `ppl2js explain` that says which work is skipped, and which lines stand in the way."""

from collections import defaultdict
from collections.abc import Callable, Iterator

from ppl2js.analysis.facts import Facts
from ppl2js.analysis.flow import Outside
from ppl2js.analysis.reuse import Reuse
from ppl2js.analysis.sites import Function, Site
from ppl2js.base.graphs import reachable
from ppl2js.base.source import Span
from ppl2js.ir import terms as t
from ppl2js.ir.primitives import APPEND, WRITE_REF, Conduct
from ppl2js.ir.walk import operands

_EFFECTS = {
    Conduct.CHANGES: "changes a value, or uses a random number or the clock",
    Conduct.PRINTS: "prints",
    Conduct.UNKNOWN: "calls unknown JavaScript",
}


def savings(facts: Facts, reuse: Reuse, place: Callable[[Span], str]) -> list[str]:
    """A paragraph for each saving, in the order of the text."""
    survey = _Survey(facts, reuse)
    paragraphs: list[tuple[Span, str]] = []
    for site in facts.sites.all:
        if site.expr.span and (headline := ", and ".join(survey.claims(site))):
            obstacles = sorted(set(survey.obstacles(site)), key=lambda pair: (_order(pair[0]), pair[1]))
            lines = dict.fromkeys(f"  but {text.format(place(span))}" for span, text in obstacles)
            paragraphs.append((site.expr.span, "\n".join([f"{place(site.expr.span)}: {headline}", *lines])))
    return list(dict.fromkeys(text for _, text in sorted(paragraphs, key=lambda pair: _order(pair[0]))))


def _order(span: Span) -> tuple[str, int]:
    return span.source.name, span.start


class _Survey:
    def __init__(self, facts: Facts, reuse: Reuse) -> None:
        self.facts = facts
        self.reuse = reuse
        self.sites_in: dict[Function, list[Site]] = defaultdict(list)
        self.runs: dict[Function, list[Function]] = defaultdict(list)
        for site in facts.sites.all:
            self.sites_in[site.function].append(site)
            self.runs[site.function] += self.run_by(site)
        outside = (site for site in facts.sites.all if None in facts.sites.strategies[site.function])
        self.made_outside = {site.expr for site in outside if not facts.sites.strategies_at(site)}

    def claims(self, site: Site) -> Iterator[str]:
        strategies = site.expr.strategies if isinstance(site.expr, t.Infer) else ()
        is_exact = any(each.may_be_exact for each in strategies) and self.method(site) != "SMC"
        if is_exact:
            yield "enumeration merges executions that reach equal states"
        elif any(each.draws and each.addresses for each in strategies):
            yield "an MH proposal stops once it rejoins the old trace"
        if (candidate := self.reuse.candidates.get(site.label)) and (is_exact or not strategies):
            yield f"{candidate.work.value} is reused" + (" for equal inputs" if candidate.inputs else "")

    def method(self, site: Site) -> object:
        """The name in the options of an inference, if they are written in place."""
        match site.expr:
            case t.Infer(options=options) if isinstance(
                record := self.reuse.inputs.literals.get(options), t.Record
            ):
                name = dict(record.fields).get("method")
                return name.value if isinstance(name, t.Const) else None
        return None

    def run_by(self, site: Site) -> list[Function]:
        flows = self.facts.flows
        callees = flows.callees.get(site.label)
        run: list[Function] = [*callees.functions] if callees else []
        if isinstance(site.expr, t.Infer) or (callees and callees.open):
            held = (value for atom in operands(site.expr) for value in flows.values.get(atom, ()))
            run += (value for value in held if isinstance(value, t.Lambda))
        verdict = self.reuse.verdicts.get(site.label)
        return [*run, *flows.escaped] if callees and callees.unknown and verdict and verdict.doubtful else run

    def obstacles(self, start: Site) -> Iterator[tuple[Span, str]]:
        """Each with a sentence that awaits its place."""
        for function in reachable(self.run_by(start), self.runs):
            for site in self.sites_in[function]:
                if not (span := site.expr.span):
                    continue
                effect = self.effect(site)
                if effect and not (
                    effect == _EFFECTS[Conduct.UNKNOWN] and self.method(start) == "incrementalMH"
                ):
                    yield span, f"whatever runs {{}} runs every time: it {effect}"
                elif self.compares_objects(site):
                    yield span, "equal objects stay apart once {} has compared two"
                elif isinstance(start.expr, t.Infer) and self.collects_draws(site):
                    yield span, "states differ for as long as they hold the list that {} collects"

    def effect(self, site: Site) -> str | None:
        match site.expr:
            case t.Infer(strategies=strategies) if not any(each.may_be_exact for each in strategies):
                return "runs a sampler"
            case t.Prim(op, [ref, _]) if op is WRITE_REF:
                is_shared = not self.made_outside.isdisjoint(self.facts.flows.values.get(ref, ()))
                return "writes a reference that all executions share" if is_shared else None
        verdict = self.reuse.verdicts.get(site.label)
        if verdict is None:
            return None
        if verdict.doubtful and self.may_be_own(site):
            return None
        return next((text for conduct, text in _EFFECTS.items() if conduct in verdict.conduct), None)

    def may_be_own(self, site: Site) -> bool:
        """A call of one of the program's functions that has been through native code looks unknown."""
        callees = self.facts.flows.callees[site.label]
        is_plain = isinstance(site.expr, t.Call)
        return bool(callees.functions) or (is_plain and callees.unknown and bool(self.facts.flows.escaped))

    def compares_objects(self, site: Site) -> bool:
        verdict = self.reuse.verdicts.get(site.label)
        held = [self.facts.flows.values.get(atom, ()) for atom in verdict.compared] if verdict else []
        return len(held) > 1 and all(any(not isinstance(v, Outside) for v in values) for values in held)

    def collects_draws(self, site: Site) -> bool:
        is_append = isinstance(site.expr, t.Prim) and site.expr.op is APPEND
        return is_append and site.function is not None and site.function in self.facts.suspension
