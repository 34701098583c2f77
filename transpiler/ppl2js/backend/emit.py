"""Turn the lifted core language into a JavaScript tree that reads as if a person had written it.

    let a = x + 1 in let b = f (a) in b   =>   return f(x + 1);

A block is told where its value goes. A temporary that is used once waits on a stack, and becomes part
of the expression that uses it when that keeps the order of evaluation. Self tail calls become loops.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto

from ppl2js.backend import tree as js
from ppl2js.backend.names import Names
from ppl2js.backend.operations import constant, dotted, negation, operation, ordered_operands, outside_name
from ppl2js.ir import terms as t
from ppl2js.ir.walk import all_blocks, bindings, definitions, final, operands, tail_statements, uses
from ppl2js.transform.tail_calls import is_loop

MAX_NESTING = 24
"""How many temporaries deep one expression may be."""


class _Use(Enum):
    RETURN = auto()
    DISCARD = auto()


_Destination = _Use | js.Name


def emit(program: t.Program) -> js.Function:
    """The function `program(runtime)`."""
    outside = set(_outside_names(program.body, in_cps=False))
    names = Names(name for name, _ in outside)
    use_counts = Counter(uses(program.body))
    captured = _used_in_functions(program.body)
    shared = [
        var
        for statement in program.body.statements
        for var, value in definitions(statement)
        if var in captured or isinstance(value, t.Lambda)
    ]
    # The user's variables get first choice.
    for var in sorted(shared, key=lambda var: not var.span):
        var.name = var.name or var.hint or "constant"
        names.of(var)
    # A lifted function may stand before a constant that it uses.
    top_level = bindings(program.body, into_functions=False)
    aliases: dict[t.Expr, js.Expr] = {
        var: constant(value.value) for var, value in top_level if isinstance(value, t.Const)
    }
    body = _Emitter(use_counts, names, outermost=True, aliases=aliases).block(program.body, _Use.DISCARD)
    imports = [(name, name) for name, exported in sorted(outside) if exported]
    return js.Function("program", ["runtime"], None, [js.Destructure(imports, js.Name("runtime")), *body])


def _outside_names(body: t.Block, in_cps: bool) -> Iterator[tuple[str, bool]]:
    """The first part of each name outside the program, and whether the runtime exports it."""
    exprs = [block.result for block in all_blocks(body, into_functions=False)]
    for _, value in bindings(body, into_functions=False):
        if isinstance(value, t.Lambda):
            yield from _outside_names(value.body, value.cps)
        exprs += (value, *(operand for operand in operands(value) if isinstance(operand, t.Foreign)))
    for name, exported in filter(None, (outside_name(expr, in_cps) for expr in exprs)):
        yield name.partition(".")[0], exported


def _used_in_functions(body: t.Block) -> set[t.Var]:
    nested = (value for _, value in bindings(body, into_functions=False) if isinstance(value, t.Lambda))
    return {var for function in nested for var in uses(function.body)}


@dataclass(slots=True)
class _Output:
    """The statements of one block so far, and the temporaries that no statement holds yet."""

    names: Names
    statements: list[js.Statement] = field(default_factory=list)
    waiting: dict[t.Expr, tuple[js.Expr, int]] = field(default_factory=dict)
    """In order of evaluation, each with how deeply it nests."""

    anytime: dict[t.Expr, js.Expr] = field(default_factory=dict)

    def flush(self) -> None:
        for var, (value, _) in self.waiting.items():
            assert isinstance(var, t.Var)
            self.statements.append(js.Declare(self.names.of(var), value))
        self.waiting.clear()

    def add(self, *statements: js.Statement) -> None:
        self.flush()
        self.statements += statements


@dataclass(slots=True)
class _Emitter:
    """Emits the body of one function."""

    use_counts: Counter[t.Var]
    names: Names
    outermost: bool = False
    in_cps: bool = False
    aliases: dict[t.Expr, js.Expr] = field(default_factory=dict)
    jumps: set[t.Let] = field(default_factory=set)
    """The tail calls that go back to the start of the loop."""
    loop_variables: list[tuple[t.Var, str]] = field(default_factory=list)
    nesting: int = 0
    """How deeply the operands that were taken last nest."""

    def function(self, var: t.Var, function: t.Lambda) -> js.Function:
        names = self.names.inside(uses(function.body)) if self.outermost else self.names
        inner = _Emitter(self.use_counts, names, in_cps=function.cps, aliases=self.aliases)
        name = self.names.of(var)
        params = [names.of(param) for param in function.params]
        rest = names.of(function.rest) if function.rest else None
        inner.jumps = {
            last
            for _, last in tail_statements(function.body)
            if isinstance(last.value, t.Call) and is_loop(function, var, last.value)
        }
        captured = _used_in_functions(function.body) if inner.jumps or function.receiver else set()
        prologue: list[js.Statement] = []
        if function.receiver in captured and function.receiver:
            prologue.append(js.Declare(names.of(function.receiver), js.Name("this")))
        elif function.receiver:
            self.aliases[function.receiver] = js.Name("this")
        for index, param in enumerate(function.params if inner.jumps else ()):
            if param in captured:
                # A closure must keep this turn's value.
                params[index] = names.fresh(f"next_{param.name or param.hint}")
                prologue.append(js.Declare(names.of(param), js.Name(params[index])))
            inner.loop_variables.append((param, params[index]))
        body = prologue + inner.block(function.body, _Use.RETURN)
        if inner.jumps:
            body = [js.Loop(body[:-1] if isinstance(body[-1], js.Continue) else body)]
        return js.Function(name, params, rest, body, span=function.span)

    def block(self, block: t.Block, destination: _Destination) -> list[js.Statement]:
        out = _Output(self.names)
        last = final(block)
        lets = (statement for statement in block.statements if isinstance(statement, t.Let))
        used_here = {block.result}.union(*(ordered_operands(let.value) for let in lets))
        for statement in block.statements:
            if isinstance(statement, t.LetRec) or isinstance(statement.value, t.Lambda):
                functions = [(v, f) for v, f in definitions(statement) if isinstance(f, t.Lambda)]
                # Their bodies may mention any of the group, so all need their names first.
                for var, _ in functions:
                    self.names.of(var)
                out.statements += (self.function(var, function) for var, function in functions)
                last = None if statement is last else last
            elif statement is last:
                self.finish(statement, destination, out)
            else:
                self.let(statement, statement.var in used_here, out)
        if last is None:
            self.deliver(self.take([block.result], out)[0], destination, out)
        out.flush()
        return out.statements

    def let(self, statement: t.Let, used_here: bool, out: _Output) -> None:
        var, expr = statement.var, statement.value
        if isinstance(expr, t.Leave):
            self.leave(statement, expr, out)
        elif not self.use_counts[var]:
            self.finish(statement, _Use.DISCARD, out)
        elif isinstance(expr, t.Const):
            self.aliases[var] = constant(expr.value)
        elif value := self.choice(var, expr, out) if isinstance(expr, t.If) else self.value(expr, out):
            if var.name or not used_here or self.use_counts[var] > 1 or self.nesting >= MAX_NESTING:
                self.declare(self.names.of(var), value, out)
            elif isinstance(expr, t.Record) and self.in_cps and not (expr.base or self.nesting):
                # A frame is made last but passed first. A record of atoms can be made at any time.
                out.anytime[var] = value
            else:
                out.waiting[var] = (value, self.nesting + 1)

    def declare(self, name: str, value: js.Expr, out: _Output) -> None:
        out.flush()
        match value:
            # Only the compiler's own loads, from frames and shared records, have no place in the source.
            case js.Member(js.Name(record), js.Literal(str(label))) if not value.span:
                match out.statements[-1:]:
                    case [js.Destructure(fields, js.Name(same))] if same == record:
                        fields.append((label, name))
                    case _:
                        out.add(js.Destructure([(label, name)], js.Name(record)))
            case _:
                out.add(js.Declare(name, value))

    def leave(self, statement: t.Let, expr: t.Leave, out: _Output) -> None:
        self.aliases[statement.var] = js.UNDEFINED
        (test,) = self.take([expr.test], out)
        out.add(js.If(test, self.block(expr.body, _Use.RETURN), []))

    def choice(self, var: t.Var, expr: t.If, out: _Output) -> js.Expr | None:
        """The `If` as an expression, or else None once statements have assigned its value to `var`."""
        (test,) = self.take([expr.test], out)
        nesting, target = self.nesting, js.Name("")
        then, otherwise = self.block(expr.then, target), self.block(expr.otherwise, target)
        self.nesting = max(nesting, self.nesting) + MAX_NESTING // 4
        match then, otherwise:
            case [js.Assign(_, first)], [js.Assign(_, second)]:
                return js.Conditional(test, first, second)
        target.text = self.names.of(var)
        out.add(js.Declare(target.text, None), js.If(test, then, otherwise))
        return None

    def finish(self, statement: t.Let, destination: _Destination, out: _Output) -> None:
        match expr := statement.value:
            case t.If():
                self.branch(expr, destination, out)
            case t.Leave():
                self.leave(statement, expr, out)
                self.deliver(js.UNDEFINED, destination, out)
            case t.Call(_, args) if statement in self.jumps:
                self.jump(args, out)
            case _:
                self.deliver(self.value(expr, out), destination, out)

    def branch(self, expr: t.If, destination: _Destination, out: _Output) -> None:
        (test,) = self.take([expr.test], out)
        then, otherwise = self.block(expr.then, destination), self.block(expr.otherwise, destination)
        if destination is not _Use.RETURN:
            match then, otherwise:
                case [js.Assign(target, first)], [js.Assign(_, second)]:
                    out.add(js.Assign(target, js.Conditional(test, first, second)))
                case [], [_, *_]:
                    out.add(js.If(negation(test), otherwise, []))
                case _:
                    out.add(js.If(test, then, otherwise))
        elif len(otherwise) == 1 < len(then):
            # Both branches leave, so one can follow the other. The longer goes unindented.
            out.add(js.If(negation(test), otherwise, []), *then)
        else:
            out.add(js.If(test, then, []), *otherwise)

    def deliver(self, value: js.Expr, destination: _Destination, out: _Output) -> None:
        if isinstance(destination, js.Name):
            out.add(js.Assign(destination, value))
        elif destination is _Use.RETURN:
            out.add(js.Return(value))
        elif not isinstance(value, js.Name | js.Literal):
            out.add(js.Evaluate(value))

    def jump(self, args: list[t.Expr], out: _Output) -> None:
        padded = [*args, *[t.Const(None)] * len(self.loop_variables)]
        moves = [
            (p, name, arg)
            for (p, name), arg in zip(self.loop_variables, padded, strict=False)
            if arg is not p
        ]
        values = self.take([arg for _, _, arg in moves], out)
        postponed: list[js.Statement] = []
        for index, (_, name, _) in enumerate(moves):
            if any(name in js.names_in(later) for later in values[index + 1 :]):
                saved = self.names.fresh(f"next_{name}")
                out.add(js.Declare(saved, values[index]))
                postponed.append(js.Assign(js.Name(name), js.Name(saved)))
            else:
                out.add(js.Assign(js.Name(name), values[index]))
        out.add(*postponed, js.Continue())

    def value(self, expr: t.Expr, out: _Output) -> js.Expr:
        args = self.take(list(operands(expr)), out)
        return args[0] if isinstance(expr, t.Atom) else operation(expr, args, self.in_cps)

    def take(self, atoms: list[t.Expr], out: _Output) -> list[js.Expr]:
        """The operands as expressions. Waiting temporaries move in from the top of the stack, last first."""
        taken: list[js.Expr] = []
        self.nesting = 0
        for atom in reversed(atoms):
            if atom in out.waiting and atom is next(reversed(out.waiting)):
                value, nesting = out.waiting.pop(atom)
                self.nesting = max(self.nesting, nesting)
                taken.append(value)
                continue
            if atom in out.anytime:
                self.nesting = max(self.nesting, 1)
                taken.append(out.anytime.pop(atom))
                continue
            if atom in out.waiting:
                out.flush()
            taken.append(self.atom(atom))
        return taken[::-1]

    def atom(self, atom: t.Expr) -> js.Expr:
        if isinstance(atom, t.Var):
            return self.aliases.get(atom) or js.Name(self.names.of(atom))
        if isinstance(atom, t.Foreign):
            return dotted(atom.path)
        assert isinstance(atom, t.Const)
        return constant(atom.value)
