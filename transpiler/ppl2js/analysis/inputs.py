"""The data on which a closure or an operation depends."""

from collections import Counter
from collections.abc import Iterable

from ppl2js.analysis.captures import find_captures
from ppl2js.ir import terms as t
from ppl2js.ir.walk import bindings, definitions, operands, uses

MOST_INPUTS = 48


class Inputs:
    def __init__(self, program: t.Program) -> None:
        self.outermost = {var for statement in program.body.statements for var, _ in definitions(statement)}
        self.use_counts = Counter(uses(program.body))
        self.captures: dict[t.Expr, list[t.Var]] = {
            var: captured for var, (_, captured) in find_captures(program).items()
        }
        self.literals: dict[t.Expr, t.Expr] = {
            var: value
            for var, value in bindings(program.body)
            if isinstance(value, t.Record | t.Array) and self.use_counts[var] == 1
        }

    def of(self, atoms: Iterable[t.Expr]) -> list[t.Var] | None:
        """The variables that decide these operands, or None if they are very many.

        A local function stands for what it captures, and a literal written in place for what it holds.
        """
        found: list[t.Var] = []
        seen: set[t.Expr] = set()
        work = [(atom, True) for atom in atoms][::-1]
        while work and len(found) <= MOST_INPUTS:
            atom, in_place = work.pop()
            if not isinstance(atom, t.Var) or atom in seen or atom in self.outermost:
                continue
            seen.add(atom)
            if atom in self.captures:
                work += ((var, False) for var in reversed(self.captures[atom]))
            elif in_place and atom in self.literals:
                work += ((part, True) for part in reversed(operands(self.literals[atom])))
            else:
                found.append(atom)
        return found if len(found) <= MOST_INPUTS else None
