"""The local variables that each function uses but does not bind."""

from ppl2js.ir import terms as t
from ppl2js.ir.walk import definitions, operands, parameters

Code = t.Lambda | t.Continuation


def find_captures(program: t.Program) -> dict[t.Var, tuple[Code, list[t.Var]]]:
    """For every function and continuation, by its variable: its code, and its captures in order of use.

    Variables of the program's outermost block are in reach everywhere, and do not count.
    """
    finder = _Finder({var for statement in program.body.statements for var, _ in definitions(statement)})
    finder.block(program.body, {}, set())
    return finder.found


class _Finder:
    def __init__(self, outermost: set[t.Var]) -> None:
        self.outermost = outermost
        self.found: dict[t.Var, tuple[Code, list[t.Var]]] = {}

    def block(self, block: t.Block, used: dict[t.Expr, None], bound: set[t.Var]) -> None:
        for statement in block.statements:
            for var, value in definitions(statement):
                bound.add(var)
                if isinstance(value, Code):
                    used.update(dict.fromkeys(self.function(var, value)))
                    continue
                used.update(dict.fromkeys(operands(value)))
                if isinstance(value, t.If):
                    self.block(value.then, used, bound)
                    self.block(value.otherwise, used, bound)
        used[block.result] = None

    def function(self, var: t.Var, code: Code) -> list[t.Var]:
        used: dict[t.Expr, None] = {}
        bound = set(parameters(code))
        captures: list[t.Var] = []
        self.found[var] = (code, captures)
        self.block(code.body, used, bound)
        captures += (v for v in used if isinstance(v, t.Var) and v not in bound and v not in self.outermost)
        return captures
