"""Traversals that every pass needs, so that each names only the nodes that it cares about."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ppl2js.ir import terms as t

Rewrite = Callable[[t.Expr], t.Expr]


def _optional(rewrite: Rewrite, operand: t.Expr | None) -> t.Expr | None:
    return None if operand is None else rewrite(operand)


def _present(*operands: t.Expr | None) -> list[t.Expr]:
    return [operand for operand in operands if operand is not None]


# These two tables run for every node in every pass, where a `match` would try each class in turn.
_OPERANDS: dict[type, Callable[[Any], Sequence[t.Expr]]] = {
    t.Call: lambda e: (e.callee, *e.args),
    t.Invoke: lambda e: (e.target, e.key, *e.args),
    t.If: lambda e: (e.test,),
    t.Prim: lambda e: e.args,
    t.Record: lambda e: _present(e.base, *(value for _, value in e.fields)),
    t.Array: lambda e: e.items,
    t.Get: lambda e: (e.target,),
    t.Index: lambda e: (e.target, e.key),
    t.Dist: lambda e: e.args,
    t.Draw: lambda e: _present(e.dist, e.options, e.address),
    t.Score: lambda e: (e.dist, e.value),
    t.Weight: lambda e: (e.amount,),
    t.Infer: lambda e: _present(e.options, e.model, *e.entries),
    t.Leave: lambda e: (e.test,),
}
_REBUILDERS: dict[type, Callable[[Any, Rewrite], t.Expr]] = {
    t.Call: lambda e, f: t.Call(f(e.callee), [f(a) for a in e.args], e.spread),
    t.Invoke: lambda e, f: t.Invoke(f(e.target), f(e.key), [f(a) for a in e.args], e.spread, e.native),
    t.If: lambda e, f: t.If(f(e.test), e.then, e.otherwise),
    t.Prim: lambda e, f: t.Prim(e.op, [f(a) for a in e.args]),
    t.Record: lambda e, f: t.Record(_optional(f, e.base), [(label, f(v)) for label, v in e.fields]),
    t.Array: lambda e, f: t.Array([f(item) for item in e.items]),
    t.Json: lambda e, f: t.Json(e.value),
    t.Get: lambda e, f: t.Get(f(e.target), e.label),
    t.Index: lambda e, f: t.Index(f(e.target), f(e.key)),
    t.Dist: lambda e, f: t.Dist(e.family, [f(a) for a in e.args]),
    t.Draw: lambda e, f: t.Draw(f(e.dist), _optional(f, e.options), e.anywhere, _optional(f, e.address)),
    t.Score: lambda e, f: t.Score(f(e.dist), f(e.value)),
    t.Weight: lambda e, f: t.Weight(f(e.amount)),
    t.Resample: lambda e, f: t.Resample(),
    t.Infer: lambda e, f: t.Infer(
        e.runner, f(e.options), _optional(f, e.model), e.strategies, [f(entry) for entry in e.entries]
    ),
    t.Leave: lambda e, f: t.Leave(f(e.test), e.body),
}


def operands(expr: t.Expr) -> Sequence[t.Expr]:
    """The atoms that an expression in ANF uses directly, in order. An atom uses itself."""
    select = _OPERANDS.get(type(expr))
    if select is None:
        return (expr,) if isinstance(expr, t.Atom) else ()
    found = select(expr)
    if found and isinstance(found[0], t.Dist):
        return (*found[0].args, *found[1:])
    return found


def rebuild(expr: t.Expr, rewrite: Rewrite) -> t.Expr:
    """A new node whose operands are rewritten, left to right. Blocks are shared.

    The parameters of a fused `Dist` count as operands. An atom is its own operand.
    """
    rebuilder = _REBUILDERS.get(type(expr))
    if rebuilder is None:
        return rewrite(expr) if isinstance(expr, t.Atom) else expr
    if isinstance(expr, t.Draw | t.Score) and isinstance(fused := expr.dist, t.Dist):
        built = rebuilder(expr, lambda e: rebuild(e, rewrite) if e is fused else rewrite(e))
    else:
        built = rebuilder(expr, rewrite)
    built.span, built.identity = expr.span, expr.identity
    return built


def blocks(expr: t.Expr) -> Sequence[t.Block]:
    """The blocks directly inside an expression in ANF."""
    if isinstance(expr, t.If):
        return (expr.then, expr.otherwise)
    return (expr.body,) if isinstance(expr, t.Lambda | t.Continuation | t.Leave) else ()


def parameters(function: t.Lambda | t.Continuation) -> list[t.Var]:
    """All that a function binds on entry."""
    if isinstance(function, t.Continuation):
        return [function.param]
    return [*function.params, *(var for var in (function.rest, function.receiver) if var)]


def definitions(statement: t.Statement) -> Sequence[tuple[t.Var, t.Expr]]:
    return ((statement.var, statement.value),) if isinstance(statement, t.Let) else statement.functions


def all_blocks(root: t.Block, *, into_functions: bool = True) -> Iterator[t.Block]:
    """A block and those inside it, outermost first. The caller may replace a block's statements."""
    work = [root]
    while work:
        block = work.pop()
        yield block
        for statement in reversed(block.statements):
            if isinstance(statement, t.LetRec):
                if into_functions:
                    work.extend(function.body for _, function in reversed(statement.functions))
            elif isinstance(value := statement.value, t.If):
                work += (value.otherwise, value.then)
            elif isinstance(value, t.Leave) or (
                into_functions and isinstance(value, t.Lambda | t.Continuation)
            ):
                work.append(value.body)


def bindings(root: t.Block, *, into_functions: bool = True) -> Iterator[tuple[t.Var, t.Expr]]:
    """Every variable bound in a block or inside it, with its value. Parameters have none."""
    for block in all_blocks(root, into_functions=into_functions):
        for statement in block.statements:
            yield from definitions(statement)


def uses(root: t.Block) -> Iterator[t.Var]:
    """Every use of a variable in a block or inside it."""
    for block in all_blocks(root):
        for statement in block.statements:
            if isinstance(statement, t.Let):
                for operand in operands(statement.value):
                    if isinstance(operand, t.Var):
                        yield operand
        if isinstance(block.result, t.Var):
            yield block.result


def called(root: t.Block) -> Counter[t.Var]:
    """How many uses of each variable are as the callee of a plain call."""
    return Counter(
        value.callee
        for _, value in bindings(root)
        if isinstance(value, t.Call) and isinstance(value.callee, t.Var) and not value.spread
    )


def functions(root: t.Block) -> dict[t.Var, t.Lambda]:
    """The statically known functions: the variables that are bound to a `Lambda`."""
    return {var: value for var, value in bindings(root) if isinstance(value, t.Lambda)}


def final(block: t.Block) -> t.Let | None:
    """The statement whose value is the block's result, if nothing comes after it."""
    last = block.statements[-1] if block.statements else None
    return last if isinstance(last, t.Let) and last.var is block.result else None


def tail_statements(block: t.Block) -> Iterator[tuple[t.Block, t.Let]]:
    """The statements in tail position, through branches, each with the block that it ends."""
    work = [block]
    while work:
        block = work.pop()
        if last := final(block):
            if isinstance(last.value, t.If):
                work += (last.value.otherwise, last.value.then)
            else:
                yield block, last


def ending_in(statements: list[t.Statement], value: t.Expr) -> t.Block:
    """A block in ANF that runs the statements and then gives a value."""
    result = t.Var()
    return t.Block([*statements, t.Let(result, value)], result)


def bind(statements: list[t.Statement], value: t.Expr, name: str = "", *, hint: str = "") -> t.Var:
    """Appends a binding of a new variable, and returns the variable."""
    var = t.Var(name, span=value.span, hint=hint)
    statements.append(t.Let(var, value))
    return var


def map_operands(root: t.Block, rewrite: Rewrite) -> None:
    """Rewrites, in place, every atom that is used in a block or inside it."""
    for block in all_blocks(root):
        for statement in block.statements:
            if isinstance(statement, t.Let):
                statement.value = rebuild(statement.value, rewrite)
        block.result = rewrite(block.result)


def only_users(root: t.Block) -> dict[t.Expr, t.Expr]:
    """For each variable that is used once, and by an expression of its own block, that expression."""
    counts = Counter(uses(root))
    found: dict[t.Expr, t.Expr] = {}
    for block in all_blocks(root):
        lets = [statement for statement in block.statements if isinstance(statement, t.Let)]
        once: set[t.Expr] = {let.var for let in lets if counts[let.var] == 1}
        found.update((atom, let.value) for let in lets for atom in operands(let.value) if atom in once)
    return found
