"""Let a filter's particles share the frames in which they do not differ.

    let c = continuation (). walk (node, k)
    =>   let c = interned continuation (). walk (node, k)

Resampling puts the offspring of one particle side by side. Until they keep different draws, each would make
the same frames as the one before it. An interned frame is compared with the last that was made at its site
(`transform/frames.py`). The frames below it were too, so whole chains are shared at one comparison a field.

Only frames that may wait at a checkpoint are worth it: the others are gone before the collector sees them.
Nor is a frame that holds a float just drawn, or a record just made.
"""

from collections import defaultdict
from collections.abc import Iterator

from ppl2js.analysis.captures import find_captures
from ppl2js.analysis.facts import Facts
from ppl2js.analysis.sites import Function
from ppl2js.base.graphs import reachable
from ppl2js.ir import terms as t
from ppl2js.ir.walk import blocks, definitions

MOST_FRAMES = 16
"""A function that makes more is long straight-line code, whose size the comparisons would double."""


def intern_frames(program: t.Program, facts: Facts) -> None:
    if not facts.suspension.checkpoints:
        return
    waiting = _waiting(facts)
    brief = {site.label for site in facts.sites.all} - waiting
    captures = find_captures(program)
    for function, strategies in facts.sites.strategies.items():
        # A method that sees every draw keeps traces, which differ between offspring anyway.
        if function in waiting and any(s and s.checkpoints and not s.traced for s in strategies):
            assert isinstance(function, t.Lambda)
            worthwhile = [
                continuation
                for var, continuation, new in _continuations(function.body, facts)
                if continuation.param not in brief and new.isdisjoint(captures[var][1])
            ]
            for continuation in worthwhile if len(worthwhile) <= MOST_FRAMES else ():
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


def _continuations(body: t.Block, facts: Facts) -> Iterator[tuple[t.Var, t.Continuation, set[t.Var]]]:
    """Those that `transform.cps` made of one function, and of its joins, which the analysis never saw.

    Each comes with the variables that have got a new value since the function was last entered or resumed.
    """
    work: list[tuple[t.Block, set[t.Var]]] = [(body, set())]
    while work:
        block, new = work.pop()
        for statement in block.statements:
            for var, value in definitions(statement):
                if isinstance(value, t.Continuation):
                    yield var, value, new
                    work.append((value.body, set()))
                elif _is_new(value):
                    new.add(var)
                elif value not in facts.sites.strategies:
                    work += ((inner, new) for inner in blocks(value))


def _is_new(value: t.Expr) -> bool:
    """No other execution has this value."""
    match value:
        case t.Draw(t.Dist(family)):
            return family.numeric or family.vector
    return isinstance(value, t.Record | t.Array)
