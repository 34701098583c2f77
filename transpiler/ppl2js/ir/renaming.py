"""Fresh variables for a pass that may copy a function's body more than once."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from ppl2js.ir import terms as t


@dataclass(slots=True)
class Renaming:
    """What the variables of one copy of a function's body stand for. `parent` has the enclosing ones."""

    parent: Renaming | None = None
    atoms: dict[t.Expr, t.Expr] = field(default_factory=dict, kw_only=True)

    def atom(self, atom: t.Expr) -> t.Expr:
        renaming = self if isinstance(atom, t.Var) else None
        while renaming:
            if found := renaming.atoms.get(atom):
                return found
            renaming = renaming.parent
        return atom

    def fresh(self, var: t.Var) -> t.Var:
        copy = self.atoms[var] = t.Var(var.name, span=var.span, is_float=var.is_float, hint=var.hint)
        return copy

    def function(self, function: t.Lambda, copy_body: Callable[[t.Block], t.Block]) -> t.Lambda:
        params = [self.fresh(param) for param in function.params]
        rest = function.rest and self.fresh(function.rest)
        receiver = function.receiver and self.fresh(function.receiver)
        return replace(function, params=params, rest=rest, receiver=receiver, body=copy_body(function.body))


def distinct_labels(saved: list[t.Var]) -> list[str]:
    """Labels for a record that holds these variables, and that may be a frame."""
    taken = {"resume", "__proto__"}
    labels = []
    for var in saved:
        label = name = wanted if (wanted := var.name or var.hint).isidentifier() else "value"
        suffix = len(taken)
        while label in taken:
            label, suffix = f"{name}{suffix}", suffix + 1
        taken.add(label)
        labels.append(label)
    return labels
