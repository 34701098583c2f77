"""Let a filter's particles share the frames in which they do not differ.

    let c = continuation (). walk (node, k)
    =>   let c = interned continuation (). walk (node, k)

Resampling puts the offspring of one particle side by side. Until they keep different draws, each would make
the same frames as the one before it. An interned frame is compared with the last that was made at its site
(`transform/frames.py`). The frames below it were too, so whole chains are shared at one comparison a field.

Only frames that may wait at a checkpoint are worth it: the others are gone before the collector sees them.
"""

from collections import defaultdict
from collections.abc import Iterator

from ppl2js.analysis.facts import Facts
from ppl2js.analysis.sites import Function
from ppl2js.base.graphs import reachable
from ppl2js.ir import terms as t
from ppl2js.ir.walk import blocks, definitions

MOST_FRAMES = 16
"""A function that makes more is long straight-line code, whose size the comparisons would double."""


def intern_frames(facts: Facts) -> None:
    waiting = _waiting(facts)
    brief = {site.label for site in facts.sites.all} - waiting
    for function, strategies in facts.sites.strategies.items():
        # A method that sees every draw keeps traces, which differ between offspring anyway.
        if function in waiting and any(s and s.checkpoints and not s.traced for s in strategies):
            assert isinstance(function, t.Lambda)
            lasting = [each for each in _continuations(function.body, facts) if each.param not in brief]
            for continuation in lasting if len(lasting) <= MOST_FRAMES else ():
                continuation.interned = True


def _waiting(facts: Facts) -> set[t.Var | Function]:
    """The labels and functions in which an execution may be waiting at a checkpoint."""
    around: dict[t.Var | Function, list[t.Var | Function]] = defaultdict(list)
    for site in facts.sites.all:
        if site.parent is not None:
            around[site.label].append(site.parent)
        if callees := facts.flows.callees.get(site.label):
            for function in callees.functions:
                around[function].append(site.label)
    return reachable(facts.suspension.checkpoints, around)


def _continuations(body: t.Block, facts: Facts) -> Iterator[t.Continuation]:
    """Those that `transform.cps` made of one function, and of its joins, which the analysis never saw."""
    work = [body]
    while work:
        for statement in work.pop().statements:
            for _, value in definitions(statement):
                if isinstance(value, t.Continuation):
                    yield value
                if value not in facts.sites.strategies:
                    work += blocks(value)
