"""Lower a function's steps, binding every variable once.

    if (a) { var x = 1; if (b) return 0; } else { var x = 2; }        let rest = fun x -> x + 1 in
    x + 1                                                        =>   if a then (if b then 0 else rest 1)
                                                                      else rest 2

An `if` with no `return` in it simply gives the values that its arms define. If only one place in an `if`
goes on, what follows is put there. No code is ever duplicated.
"""

from collections.abc import Callable
from typing import TypeAlias

from ppl2js.frontend.webppl import operations, syntax
from ppl2js.frontend.webppl.context import Context, bind, block
from ppl2js.frontend.webppl.names import meaning_outside
from ppl2js.frontend.webppl.parse import Node
from ppl2js.frontend.webppl.steps import Binding, Branch, Capture, Define, Evaluate, Functions, Return, Step
from ppl2js.ir.identity import JUMP
from ppl2js.ir.primitives import EQUAL, NEW_CELL, NEW_REF, WRITE_CELL
from ppl2js.ir.terms import (
    Array,
    Block,
    Call,
    Const,
    Expr,
    Get,
    If,
    Index,
    Lambda,
    Let,
    LetRec,
    Prim,
    Record,
    Statement,
    Var,
)

Rest: TypeAlias = Callable[[list[Statement]], Expr]
"""Lowers what follows some steps: adds its statements to the list, and gives its result."""


def lower_body(cx: Context, out: list[Statement]) -> Block:
    """The body of the function that is being lowered, after the statements in `out`."""
    return Block(out, _steps(cx, cx.function.steps, 0, out, lambda _: Const(None)))


def lower_function(cx: Context, node: Node) -> Expr:
    name = node.function.own_name
    if name is None or name.first_use is None:
        return _lambda(cx, node, None)
    var = Var(name.name, span=node.span)
    return Block([LetRec([(var, _lambda(cx, node, var))])], var)


def _lambda(cx: Context, node: Node, itself: Var | None) -> Lambda:
    function = node.function

    def parameter(binding: Binding) -> Var:
        var = Var(binding.name)
        _define(cx, binding, var, writes)
        return var

    writes: list[Statement] = []
    with cx.aside(function):
        if itself and function.own_name:
            _define(cx, function.own_name, itself, [])
        params = [parameter(binding) for binding in function.params]
        rest = function.rest and parameter(function.rest)
        receiver = function.this and parameter(function.this)
        out: list[Statement] = []
        if function.arguments:
            arguments = parameter(function.arguments)
            out += [Let(param, Index(arguments, Const(position))) for position, param in enumerate(params)]
            if rest:
                out.append(Let(rest, Prim(operations.SLICE_FROM, [arguments, Const(len(params))])))
            params, rest = [], arguments
        return Lambda(params, lower_body(cx, out + writes), rest, receiver, span=node.span)


def _steps(cx: Context, steps: list[Step], start: int, out: list[Statement], rest: Rest) -> Expr:
    for position in range(start, len(steps)):
        match steps[position]:
            case Define(pattern, value):
                _match(cx, pattern, cx.expression(value), out)
            case Functions() as group:
                _functions(cx, group, out)
            case Capture(bindings):
                for binding in bindings:
                    if binding.needs_cell and binding not in cx.cells:
                        cx.assign(cx.cells, binding, bind(out, _new_cell(cx, binding), binding.name))
            case Evaluate(value):
                out.append(Let(Var(), cx.expression(value)))
            case Return(value):
                return cx.expression(value)
            case Branch(returns=False) as branch:
                _branch_with_results(cx, branch, out)
            case Branch() as branch if position + 1 == len(steps):
                return _if(cx, branch, rest)
            case Branch() as branch:
                return _branch_with_returns(cx, branch, _continuing(cx, steps, position + 1, rest), out)
    return rest(out)


def _continuing(cx: Context, steps: list[Step], start: int, rest: Rest) -> Rest:
    return lambda out: _steps(cx, steps, start, out, rest)


def _if(cx: Context, branch: Branch, rest: Rest) -> If:
    def arm(steps: list[Step]) -> Block:
        with cx.aside():
            out: list[Statement] = []
            return Block(out, _steps(cx, steps, 0, out, rest))

    return If(cx.expression(branch.test), arm(branch.then), arm(branch.otherwise), span=branch.test.span)


def _results(branch: Branch) -> list[Binding]:
    return [binding for binding in branch.defines if binding.used_outside(branch.time)]


def _current(cx: Context, bindings: list[Binding]) -> list[Expr]:
    return [cx.values.get(binding) or Const(None) for binding in bindings]


def _branch_with_results(cx: Context, branch: Branch, out: list[Statement]) -> None:
    results = _results(branch)

    def pack(_: list[Statement]) -> Expr:
        values = _current(cx, results)
        if len(values) > 1:
            return Record(
                None, [(binding.name, value) for binding, value in zip(results, values, strict=True)]
            )
        return values[0] if values else Const(None)

    packed = bind(out, _if(cx, branch, pack), results[0].name if len(results) == 1 else "")
    for binding in results:
        value = packed if len(results) == 1 else bind(out, Get(packed, binding.name), binding.name)
        cx.assign(cx.values, binding, value)


def _branch_with_returns(cx: Context, branch: Branch, rest: Rest, out: list[Statement]) -> Expr:
    if branch.exits <= 1:
        return _if(cx, branch, rest)
    results, join, span = _results(branch), Var("rest"), branch.test.span
    choice = _if(cx, branch, lambda _: Call(join, _current(cx, results), span=span, identity=JUMP))
    with cx.aside():
        params = [Var(binding.name) for binding in results]
        for binding, param in zip(results, params, strict=True):
            cx.assign(cx.values, binding, param)
        statements: list[Statement] = []
        out.append(Let(join, Lambda(params, Block(statements, rest(statements)))))
    return choice


def _functions(cx: Context, group: Functions, out: list[Statement]) -> None:
    writes: list[Statement] = []
    members = [(Var(binding.name, span=node.span), node) for binding, node in group.members]
    for (binding, _), (var, _) in zip(group.members, members, strict=True):
        _define(cx, binding, var, writes)
    functions = [(var, _lambda(cx, node, var)) for var, node in members]
    binding, node = group.members[0]
    if binding in group.usage.mentions or (node.function.own_name and node.function.own_name.first_use):
        out.append(LetRec(functions))
    else:
        out.append(Let(*functions[0]))
    out += writes


def _new_cell(cx: Context, binding: Binding) -> Expr:
    initial = cx.values.get(binding) or meaning_outside(cx, binding)
    if initial is None and binding.definitions == 1:
        return Prim(NEW_CELL, [])
    return Prim(NEW_REF, [initial or Const(None)])


def _define(cx: Context, binding: Binding, var: Var, out: list[Statement]) -> None:
    cx.assign(cx.values, binding, var)
    cx.lowered_definitions[binding] += 1
    if binding in cx.cells:
        out.append(Let(Var(), Prim(WRITE_CELL, [cx.cells[binding], var])))
    for other in filter(None, (binding.whole, *binding.leaks)):
        _define(cx, other, var, out)


def _match(cx: Context, pattern: Node, value: Expr, out: list[Statement]) -> None:
    span = pattern.span
    match pattern.type:
        case "Identifier":
            var = Var(pattern.name, span=span)
            out.append(Let(var, value))
            _define(cx, pattern.binding, var, out)
        case "AssignmentPattern":
            given = bind(out, value)
            missing = Prim(EQUAL, [given, Const(None)])
            _match(cx, pattern.left, If(missing, cx.arm(pattern.right), block(given), span=span), out)
        case "ArrayPattern":
            items = bind(out, Prim(operations.TO_ARRAY, [value], span=span))
            for position, part in enumerate(pattern.elements):
                if part and part.type == "RestElement":
                    _match(cx, part.argument, Prim(operations.SLICE_FROM, [items, Const(position)]), out)
                elif part:
                    _match(cx, part, Index(items, Const(position), span=span), out)
        case _:
            whole = bind(out, value)
            taken: list[str | Var] = []
            for part in pattern.properties:
                if part.type == "RestElement":
                    keys = Array([Const(key) if isinstance(key, str) else key for key in taken])
                    _match(cx, part.argument, Prim(operations.WITHOUT_FIELDS, [whole, keys], span=span), out)
                elif (label := syntax.property_label(part)) is not None:
                    taken.append(label)
                    _match(cx, part.value, Get(whole, label, span=part.span), out)
                else:
                    key = bind(out, cx.expression(part.key))
                    taken.append(key)
                    _match(cx, part.value, Index(whole, key, span=part.span), out)
