"""Leave out what an included file declares with unsupported means, unless the program needs it.

    let run = lam c. sysRunCommand c "" "."   let twice = lam x. addi x x   =>   let twice = lam x. addi x x

Only declarations that do nothing by themselves go: functions, constants and types. One that is needed stays,
and is refused at the unsupported word.
"""

from collections import Counter, deque
from collections.abc import Iterable, Iterator
from dataclasses import fields
from typing import NamedTuple

from ppl2js.base.errors import CompileError
from ppl2js.base.source import Span
from ppl2js.frontend.coreppl import syntax as s
from ppl2js.frontend.coreppl.builtins import refusal
from ppl2js.frontend.coreppl.scope import REFUSED_TYPES
from ppl2js.frontend.coreppl.skipping import Skipped


class Included(NamedTuple):
    """A declaration of an included file, with the first `use` or `external` in it."""

    statement: s.Statement | Skipped
    skipped: Skipped | None


def merged(declarations: list[s.Statement], skipped: list[Skipped], end: int) -> list[Included]:
    """One file's declarations in order, with its `external`s among them. Its `mexpr` part starts at `end`."""
    waiting = deque(each for each in skipped if each.span.start < end)
    found: list[Included] = []
    for statement in declarations:
        start = statement.span.start
        stop = _end(statement) if waiting else start
        inside = []
        while waiting and waiting[0].span.start < stop:
            each = waiting.popleft()
            if each.span.start < start:
                found.append(Included(each, each))
            else:
                inside.append(each)
        found.append(Included(statement, inside[0] if inside else None))
    return found + [Included(each, each) for each in waiting]


def needed(included: list[Included], own: Iterable[s.Statement], *, tests: bool) -> list[s.Statement]:
    """Those of the included declarations that the checker is to see. `own` is the program's own file."""
    is_spoilt: dict[str, bool] = {}
    rows = []
    for statement, skipped in included:
        mentions = _mentions(statement, tests)
        spoilt = bool(skipped) or any(is_spoilt.get(name, _is_refused(name)) for name in mentions)
        is_spoilt.update(dict.fromkeys(_defines(statement), spoilt))
        rows.append((statement, skipped, mentions, spoilt))
    if not any(spoilt for *_, spoilt in rows):
        return [statement for statement, _ in included if not isinstance(statement, Skipped)]

    wanted: dict[str, Span] = {}
    for statement in reversed(list(own)):
        for name in _defines(statement):
            wanted.pop(name, None)
        wanted |= _mentions(statement, tests)
    kept: list[s.Statement] = []
    for statement, skipped, mentions, spoilt in reversed(rows):
        uses = [wanted.pop(name) for name in _defines(statement) if name in wanted]
        if spoilt and not uses and _is_idle(statement, tests):
            continue
        if isinstance(statement, Skipped):
            raise CompileError(f"`{statement.name}` is `external`, which is not supported", uses[0])
        if skipped:
            raise CompileError(skipped.reason, skipped.span)
        kept.append(statement)
        wanted |= mentions
    return kept[::-1]


def _is_refused(name: str) -> bool:
    return name in REFUSED_TYPES or refusal(name) is not None


def _is_idle(statement: s.Statement | Skipped, tests: bool) -> bool:
    if isinstance(statement, s.Let):
        return s.is_value(statement.value)
    return not (tests and isinstance(statement, s.Utest))


def _defines(statement: s.Statement | Skipped) -> list[str]:
    if isinstance(statement, s.TypeDeclaration | s.ConDeclaration | Skipped):
        return [statement.name] if statement.name else []
    return [binder.name for binder in _binders(statement)]


def _mentions(statement: s.Statement | Skipped, tests: bool) -> dict[str, Span]:
    """The types and constructors that it names, and its free variables."""
    found: dict[str, Span] = {}
    if isinstance(statement, Skipped) or (isinstance(statement, s.Utest) and not tests):
        return found
    bound: Counter[str] = Counter()
    pending: list[s.Node | _Scoping] = [statement]
    while pending:
        part = pending.pop()
        if isinstance(part, _Scoping):
            for binder in part.binders:
                bound[binder.name] += part.change
            continue
        if isinstance(part, s.NamedType | s.ConstructorPattern) or (
            isinstance(part, s.Name) and not bound[part.name]
        ):
            found.setdefault(part.name, part.span)
        pending += reversed(_scoped_parts(part))
    return found


class _Scoping(NamedTuple):
    """Among the parts of a node, where the scope of some variables opens (1) or closes (-1)."""

    binders: list[s.Binder]
    change: int


def _scoped_parts(node: s.Node) -> list[s.Node | _Scoping]:
    def within(binders: list[s.Binder], *parts: s.Node) -> list[s.Node | _Scoping]:
        return [_Scoping(binders, 1), *parts, _Scoping(binders, -1)]

    match node:
        case s.Function():
            return within([node.param], *_parts(node))
        case s.Recursive():
            return within(_binders(node), *node.bindings)
        case s.Match():
            cases = (part for case in node.cases for part in within(s.binders(case[0]), *case))
            return [node.subject, *cases, *([node.otherwise] if node.otherwise else [])]
        case s.Block():
            opened = (part for each in node.statements for part in (each, _Scoping(_binders(each), 1)))
            closed = [binder for each in node.statements for binder in _binders(each)]
            return [*opened, node.result, _Scoping(closed, -1)]
    return [*_parts(node)]


def _binders(statement: s.Statement) -> list[s.Binder]:
    match statement:
        case s.Let():
            return [statement.binder]
        case s.Recursive():
            return [let.binder for let in statement.bindings]
        case s.Destructure():
            return s.binders(statement.pattern)
    return []


def _parts(node: s.Node) -> Iterator[s.Node]:
    if isinstance(node, s.Data):
        yield node.outline
        return
    pending = deque(getattr(node, each.name) for each in fields(node) if each.name != "span")
    while pending:
        part = pending.popleft()
        if isinstance(part, s.Node):
            yield part
        elif isinstance(part, dict):
            pending += part.values()
        elif isinstance(part, list | tuple | deque):
            pending += part


def _end(root: s.Node) -> int:
    end, pending = 0, [root]
    while pending:
        node = pending.pop()
        end = max(end, node.span.end)
        pending += _parts(node)
    return end
