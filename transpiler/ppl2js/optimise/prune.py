"""Stop computing values that nothing looks at, even where they travel through a recursion.

    let rec loop = lam (i, done). if … then loop (i + 1, @append (done, f (i))) else @built (done) in
    loop (0, ()); …
    =>   let rec loop = lam (i). if … then f (i); loop (i + 1) else () in loop (0); …

So a `map` that is there for its observations collects nothing. A variable is *live* if an effect
depends on it. Only functions that are never used as values can lose parameters or their result.
"""

from collections import Counter, defaultdict

from ppl2js.base.graphs import reachable
from ppl2js.ir import terms as t
from ppl2js.ir.walk import all_blocks, bindings, called, functions, operands, uses
from ppl2js.transform.inlining import is_pure


def prune(program: t.Program) -> None:
    use_counts, call_counts = Counter(uses(program.body)), called(program.body)
    closed: dict[t.Expr, t.Lambda] = {
        var: function
        for var, function in functions(program.body).items()
        if use_counts[var] == call_counts[var] and not function.rest
    }
    live = _live(program, closed)
    kept = {var: [param in live for param in function.params] for var, function in closed.items()}
    dropped: set[t.Expr] = set()
    for var, function in closed.items():
        dropped.update(param for param in function.params if param not in live)
        function.params = [param for param, keep in zip(function.params, kept[var], strict=True) if keep]
    for block in all_blocks(program.body):
        statements: list[t.Statement] = []
        for statement in block.statements:
            if isinstance(statement, t.Let):
                value = statement.value
                if statement.var not in live and _is_droppable(value):
                    dropped.add(statement.var)
                    continue
                if isinstance(value, t.Call) and value.callee in closed:
                    value.args = [
                        arg for arg, keep in zip(value.args, kept[value.callee], strict=False) if keep
                    ]
            statements.append(statement)
        block.statements = statements
        if block.result in dropped:
            block.result = t.Const(None)


def _is_droppable(value: t.Expr) -> bool:
    return is_pure(value) and not isinstance(value, t.Lambda | t.If)


def _live(program: t.Program, closed: dict[t.Expr, t.Lambda]) -> set[t.Expr]:
    needs: dict[t.Expr, list[t.Expr]] = defaultdict(list)
    roots: list[t.Expr] = []
    for var, value in bindings(program.body):
        match value:
            case t.Lambda(_, body) if var not in closed:
                roots.append(body.result)
            case t.If(test, then, otherwise):
                roots.append(test)
                needs[var] += (then.result, otherwise.result)
            case t.Call(callee, args) if callee in closed:
                needs[var].append(closed[callee].body.result)
                for param, arg in zip(closed[callee].params, args, strict=False):
                    needs[param].append(arg)
            case _:
                (needs[var] if _is_droppable(value) else roots).extend(operands(value))
    return reachable(roots, needs)
