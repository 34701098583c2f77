"""Pass the floats of a recursive function through a typed array.

    let rec survives = lam (age). … survives (age - wait)
    =>   let rec survives = lam (). let age = @floats[0] in … @floats[0] = age - wait; survives ()

V8 allocates a box for every float that crosses a call which it does not inline, and it cannot inline a
recursion. The callee reads the array before anything else can write to it.

A parameter is a float if its type says so, or if every call gives it one.
"""

from collections import Counter, defaultdict

from ppl2js.ir import terms as t
from ppl2js.ir.primitives import Effect, Form, Primitive
from ppl2js.ir.walk import all_blocks, bind, bindings, uses

REGISTERS = 16
"""The length of `floats` in the runtime's `machine/floats.js`."""

_FLOATS = t.Foreign("floats")
_STORE = Primitive("=", Form.ASSIGNMENT, Effect.STATEFUL)


def unbox(program: t.Program) -> None:
    values: dict[t.Expr, t.Expr] = dict(bindings(program.body))
    calls: dict[t.Expr, list[t.Call]] = defaultdict(list)
    for value in values.values():
        if isinstance(value, t.Call) and not value.spread:
            calls[value.callee].append(value)
    use_counts = Counter(uses(program.body))
    unboxed: dict[t.Expr, list[int]] = {}
    functions: list[tuple[t.Var, t.Lambda]] = []
    for block in all_blocks(program.body):
        for statement in block.statements:
            for var, function in statement.functions if isinstance(statement, t.LetRec) else ():
                if function.span and use_counts[var] == len(calls[var]):
                    functions.append((var, function))
    for var, function in functions:
        positions = unboxed[var] = _float_positions(function, calls[var], values)
        loads = [t.Let(function.params[at], t.Index(_FLOATS, t.Const(i))) for i, at in enumerate(positions)]
        function.body.statements[:0] = loads
        function.params = [param for at, param in enumerate(function.params) if at not in positions]
    for block in all_blocks(program.body):
        out: list[t.Statement] = []
        for statement in block.statements:
            if isinstance(statement, t.Let) and isinstance(call := statement.value, t.Call):
                positions = unboxed.get(call.callee, [])
                for register, at in enumerate(positions):
                    bind(out, t.Prim(_STORE, [_FLOATS, t.Const(register), call.args[at]]))
                call.args = [arg for at, arg in enumerate(call.args) if at not in positions]
            out.append(statement)
        block.statements = out


def _float_positions(function: t.Lambda, calls: list[t.Call], values: dict[t.Expr, t.Expr]) -> list[int]:
    given = min((len(call.args) for call in calls), default=0)
    return [
        at
        for at, param in enumerate(function.params[:given])
        if param.is_float or all(_is_float(call.args[at], values) for call in calls)
    ][:REGISTERS]


def _is_float(atom: t.Expr, values: dict[t.Expr, t.Expr], depth: int = 3) -> bool:
    """Certainly a number, and likely not a whole one."""
    match values.get(atom):
        case t.Draw(t.Dist(family)):
            return family.numeric
        case t.Prim(op, args) if op.numeric and op.form is Form.OPERATOR and depth:
            return any(_is_float(arg, values, depth - 1) for arg in args)
    return False
