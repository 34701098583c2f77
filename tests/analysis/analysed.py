"""Ask the analyses about a program's text."""

from collections import defaultdict

from ppl2js.base.deep_stack import on_deep_stack
from ppl2js.base.options import Options
from ppl2js.base.source import Source
from ppl2js.cli.explanation import analyse_as_written
from ppl2js.ir import terms as t


def facts_of(text, suffix="ppl", **options):
    return on_deep_stack(lambda: analyse_as_written(Source(f"model.{suffix}", text), Options(**options)))


def styles(facts):
    """For each named function of the user's, the styles that its copies are in."""
    found = defaultdict(set)
    for var, function in facts.sites.functions.items():
        if function.span and var.name:
            found[var.name].add("CPS" if function in facts.suspension else "direct")
    return dict(found)


def weights_aligned(facts):
    """Whether each weight is aligned, in the order of the text."""
    sites = [site for site in facts.sites.all if isinstance(site.expr, t.Weight)]
    return [site.label not in facts.unaligned for site in sorted(sites, key=lambda s: s.expr.span.start)]
