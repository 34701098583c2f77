"""Ask the analyses about a program's text."""

from collections import defaultdict

from ppl2js.base.deep_stack import on_deep_stack
from ppl2js.base.options import Options
from ppl2js.base.source import Source
from ppl2js.compiler import lower
from ppl2js.ir import terms as t
from ppl2js.pipeline import Compilation


def facts_of(text, suffix="ppl", *, optimise=False, **options):
    """Of a program's text, or of a `Source`."""
    source = text if isinstance(text, Source) else Source(f"model.{suffix}", text)
    chosen = Options(optimise=optimise, **options)
    return on_deep_stack(lambda: Compilation(lower(source, chosen), chosen, shown=True).run("analysis").facts)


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
    return [site.expr.aligned for site in sorted(sites, key=lambda s: s.expr.span.start)]
