"""Check the invariants of the core language. The tests do so after every pass."""

from ppl2js.ir import terms as t
from ppl2js.ir.walk import blocks, definitions, parameters, rebuild


class InvalidProgram(AssertionError):
    """A fault of the compiler's, never of the user's."""


def check(program: t.Program, *, anf: bool = False) -> None:
    """Each variable is bound once and used in scope, no node is shared, and with `anf`, operands are atoms.

    A function may use any variable of the program's outermost block: lifted functions come first there.
    """
    _Checker(program, anf).block(program.body, in_function=False)


class _Checker:
    def __init__(self, program: t.Program, anf: bool) -> None:
        self.anf = anf
        self.outermost = {var for s in program.body.statements for var, _ in definitions(s)}
        self.scope: set[t.Var] = set()
        self.seen: set[t.Node] = set()

    def once(self, node: t.Node) -> None:
        if node in self.seen:
            raise InvalidProgram(f"bound or placed twice: {node!r:.200}")
        self.seen.add(node)

    def bind(self, variables: list[t.Var]) -> list[t.Var]:
        for var in variables:
            self.once(var)
        self.scope.update(variables)
        return variables

    def block(self, block: t.Block, in_function: bool) -> None:
        self.once(block)
        bound = []
        for statement in block.statements:
            if isinstance(statement, t.Let):
                self.expr(statement.value, in_function)
                bound += self.bind([statement.var])
            else:
                bound += self.bind([var for var, _ in statement.functions])
                for _, function in statement.functions:
                    self.expr(function, in_function)
        self.operand(block.result, in_function)
        self.scope.difference_update(bound)

    def operand(self, expr: t.Expr, in_function: bool) -> t.Expr:
        if self.anf and not isinstance(expr, t.Atom):
            raise InvalidProgram(f"not an atom: {expr!r:.200}")
        self.expr(expr, in_function)
        return expr

    def expr(self, expr: t.Expr, in_function: bool) -> None:
        match expr:
            case t.Var():
                if expr not in self.scope and not (in_function and expr in self.outermost):
                    raise InvalidProgram(f"out of scope: {expr!r} from {expr.span}")
            case t.Const() | t.Foreign():
                pass
            case t.Block() if self.anf:
                raise InvalidProgram("a block is bound to a variable")
            case t.Block():
                self.block(expr, in_function)
            case t.Lambda() | t.Continuation():
                self.once(expr)
                bound = self.bind(parameters(expr))
                self.block(expr.body, in_function=True)
                self.scope.difference_update(bound)
            case _:
                self.once(expr)
                rebuild(expr, lambda operand: self.operand(operand, in_function))
                for branch in blocks(expr):
                    self.block(branch, in_function)
