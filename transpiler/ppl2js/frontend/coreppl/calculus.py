"""What the checker knows of `solveode` and `diff`, beyond their definitions in `stdlib/calculus.mc`.

RK4 {stepSize = h}   =>   _rk4 {stepSize = h, add = _solverDefaults.add, smul = _solverDefaults.smul}
"""

from collections.abc import Collection

from ppl2js.base.errors import CompileError, did_you_mean
from ppl2js.frontend.coreppl import syntax as s
from ppl2js.frontend.coreppl import types as t

SOLVERS = {"EF": "_ef", "EFA": "_efa", "EFEC": "_efec", "RK4": "_rk4", "RK4EC": "_rk4ec"}
"""The library's function for each constructor. Its type says which fields there are."""


def solver_for(name: s.Name) -> str:
    """Right after `solveode`, a constructor is a solver whatever else it may mean."""
    known = SOLVERS | {"Default": SOLVERS["RK4"]}
    if name.name not in known:
        hint = did_you_mean(name.name, known) or f"its methods are {', '.join(known)}"
        raise CompileError(f"`solveode` has no method `{name.name}`", name.span, hint)
    return known[name.name]


def complete(solver: str, record: s.Expr, labels: Collection[str], defaults: s.Binder) -> dict[str, s.Expr]:
    """Gives a solver's record the fields that it leaves out."""
    if not isinstance(record, s.Record) or record.base:
        hint = f"write the record here: `{solver} {{stepSize = h}}`"
        raise CompileError(f"{solver} takes a record whose fields are written out", record.span, hint)
    for label, part in record.fields.items():
        if label not in labels:
            hint = did_you_mean(label, labels) or f"its fields are {', '.join(f'`{x}`' for x in labels)}"
            raise CompileError(f"{solver} has no field `{label}`", part.span, hint)
    for label in labels:
        default = s.Project(record.span, s.Name(record.span, defaults.name, target=defaults), label)
        record.fields.setdefault(label, default)
    return record.fields


def check_derivative(use: s.Name) -> None:
    """Call it once all types are known. Where they are still variables, the runtime checks the values."""
    assert use.type
    function, _ = t.arguments(use.type, t.ARROW) or ()
    for role, type in zip(("argument", "result"), t.arguments(function, t.ARROW) or (), strict=True):
        if not _is_real(type):
            raise CompileError(
                f"`diff` is given a function whose {role} is {t.Printer().noun(type)}",
                use.span,
                "both must be Floats, or sequences, tuples and records of them",
            )


def _is_real(type: t.Type) -> bool:
    type = t.resolve(type)
    if isinstance(type, t.Applied):
        return type.head in (t.FLOAT.head, t.SEQUENCE) and all(map(_is_real, type.args))
    return all(map(_is_real, (type.fields or {}).values()))
