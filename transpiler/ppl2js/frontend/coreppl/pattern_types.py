"""Type what takes a value apart: patterns and projections."""

from ppl2js.base.errors import CompileError
from ppl2js.frontend.coreppl import mismatches
from ppl2js.frontend.coreppl import syntax as s
from ppl2js.frontend.coreppl import types as t
from ppl2js.frontend.coreppl.builtins import BUILTINS
from ppl2js.frontend.coreppl.mismatches import require
from ppl2js.frontend.coreppl.scope import Scope

LITERAL_TYPES: dict[type, t.Type] = {bool: t.BOOL, int: t.INT, float: t.FLOAT, str: t.STRING, s.Char: t.CHAR}


def field_type(record: t.Type, label: str, node: s.Node) -> t.Type:
    record = t.resolve(record)
    if not isinstance(record, t.Applied) and record.fields and label in record.fields:
        return record.fields[label]
    if not isinstance(record, t.Variable) or record.rigid:
        raise mismatches.missing_field(label, record, node.span)
    record.fields = record.fields or {}
    record.fields[label] = t.Variable(record.level)
    return record.fields[label]


def bind_pattern(scope: Scope, pattern: s.Pattern, subject: t.Type) -> None:
    _check(scope, pattern, subject)
    seen = set()
    for binder in s.binders(pattern):
        if binder.name in seen:
            raise CompileError(f"the pattern binds `{binder.name}` twice", binder.span)
        seen.add(binder.name)
        scope.values.add(binder.name, binder)


def _check(scope: Scope, pattern: s.Pattern, subject: t.Type) -> None:
    def fits(matched: t.Type) -> None:
        require("the value is", subject, matched, pattern, "what this pattern matches")

    match pattern:
        case s.Binder():
            pattern.type = subject
        case s.Literal():
            fits(LITERAL_TYPES[type(pattern.value)])
        case s.ConstructorPattern():
            constructor = scope.constructors.find(pattern.name)
            if not constructor:
                if pattern.name in BUILTINS:
                    raise CompileError("a distribution cannot be taken apart by a pattern", pattern.span)
                known = scope.constructors.entries
                raise mismatches.unknown_name(pattern.name, pattern.span, known, capital=True)
            pattern.tag = constructor.tag
            signature = t.arrow(constructor.payload, constructor.result)
            parts = t.arguments(t.instantiate(signature, constructor.quantified, scope.level), t.ARROW)
            assert parts
            fits(parts[1])
            _check(scope, pattern.payload, parts[0])
        case s.RecordPattern():
            if not pattern.fields and isinstance(t.resolve(subject), t.Applied):
                fits(t.UNIT)
            for label, part in pattern.fields.items():
                _check(scope, part, field_type(subject, label, pattern))
        case s.SequencePattern():
            item = scope.fresh()
            fits(t.sequence(item))
            for part in pattern.prefix + pattern.suffix:
                _check(scope, part, item)
            if pattern.middle:
                pattern.middle.type = subject
        case s.Not():
            _check(scope, pattern.pattern, subject)
        case s.Both() | s.Either():
            _check(scope, pattern.left, subject)
            _check(scope, pattern.right, subject)
            if isinstance(pattern, s.Either):
                _same_variables(pattern)


def _same_variables(pattern: s.Either) -> None:
    left, right = ({b.name: b for b in s.binders(side)} for side in (pattern.left, pattern.right))
    for name, binder in (left | right).items():
        if name not in left or name not in right:
            raise CompileError(f"`{name}` is bound on only one side of `|`", binder.span)
        first, second = left[name].type, right[name].type
        assert first
        assert second
        require(f"on the other side of `|`, `{name}` is", first, second, binder)
