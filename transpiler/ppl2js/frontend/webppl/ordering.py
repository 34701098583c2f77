"""Order a block's statements so that every variable is defined before a closure captures it.

    var f = function() { return n; };        var n = 7;
    var n = 7;                          =>   var f = function() { return n; };
    f()                                      f()

Making a closure has no effect, so each function moves to just before its first use, together with those
that it is mutually recursive with. One that is never used is dropped. Everything else stays in place, and
what is still captured too early is marked as needing a cell.
"""

from dataclasses import dataclass

from ppl2js.frontend.webppl.steps import (
    Binding,
    Bindings,
    Branch,
    Capture,
    Define,
    Evaluate,
    Functions,
    Return,
    Scope,
    Step,
    Usage,
)


@dataclass(eq=False, slots=True)
class Item:
    """One statement or declarator. A nested block is one item of many steps."""

    steps: list[Step]
    usage: Usage
    function: Binding | None = None
    """The variable that this item alone defines, if its value is a function literal."""


def order(items: list[Item], scope: Scope) -> list[Step]:
    """The steps of the block with that scope."""
    waiting = {item.function: item for item in items if item.function}
    steps: list[Step] = []

    def emit(item: Item) -> None:
        if captured := [binding for binding in item.usage.captures if binding.scope is scope]:
            steps.append(Capture(captured))
        steps.extend(item.steps)

    # Tarjan's algorithm, which finishes a group only after all those that it uses.
    path: list[Binding] = []
    position: dict[Binding, int] = {}

    def visit(binding: Binding) -> int:
        lowest = position[binding] = len(path)
        path.append(binding)
        for used in waiting[binding].usage.mentions:
            if used in waiting:
                lowest = min(lowest, position[used] if used in position else visit(used))
        if lowest == position[binding]:
            usage = Usage()
            for member in path[lowest:]:
                usage.include(waiting.pop(member).usage)
            emit(Item([Functions([(member, member.initializer) for member in path[lowest:]], usage)], usage))
            del path[lowest:]
        return lowest

    for item in items:
        if item.function is None:
            for binding in item.usage.mentions:
                if binding in waiting:
                    visit(binding)
            emit(item)
            if not exits(item.steps):
                break
        elif item.function in waiting and item.function.scope is not scope:
            # A `var` of an inner block may have uses after it, which are yet to be read.
            visit(item.function)
    return steps


def exits(steps: list[Step]) -> int:
    """From how many places these steps, once lowered, go on to whatever follows them."""
    match steps[-1] if steps else None:
        case Return():
            return 0
        case Branch(returns=True) as branch:
            return branch.exits
    return 1


def returns(steps: list[Step]) -> bool:
    return any(isinstance(step, Return) or (isinstance(step, Branch) and step.returns) for step in steps)


def mark_cells(steps: list[Step]) -> None:
    """Sets `needs_cell` on each variable that is defined after being captured on the same path."""
    captured: Bindings = {}

    def walk(steps: list[Step]) -> None:
        for step in steps:
            match step:
                case Functions(usage=usage):
                    define(usage)
                    captured.update(usage.captures)
                case Define(usage=usage) | Evaluate(usage=usage) | Return(usage=usage):
                    captured.update(usage.captures)
                    define(usage)
                case Branch():
                    captured.update(step.usage.captures)
                    captured.update(arm(step.then) | arm(step.otherwise))

    def define(usage: Usage) -> None:
        for binding in usage.defines:
            binding.needs_cell |= binding in captured

    def arm(steps: list[Step]) -> Bindings:
        before = len(captured)
        walk(steps)
        added = dict(captured.popitem() for _ in range(len(captured) - before))
        return added if exits(steps) else {}

    walk(steps)


def needed_for_last(items: list[Item]) -> list[Item]:
    """Drops the items after the definition of what the last item mentions, unless that depends on them."""
    definers: dict[Binding, list[Item]] = {}
    for item in items:
        for binding in item.usage.defines:
            definers.setdefault(binding, []).append(item)
    roots = {item for binding in items[-1].usage.mentions for item in definers.get(binding, ())}
    last = max((index for index, item in enumerate(items) if item in roots), default=-1)
    pending = [*items[: last + 1], items[-1]]
    kept = set(pending)
    while pending:
        for binding in pending.pop().usage.mentions:
            found = [item for item in definers.pop(binding, ()) if item not in kept]
            kept.update(found)
            pending += found
    return [item for item in items if item in kept]
