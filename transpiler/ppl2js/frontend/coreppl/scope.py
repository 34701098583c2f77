"""The names in sight, and what the types written in a program mean among them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Generic, NamedTuple, TypeVar

from ppl2js.base.errors import CompileError, did_you_mean
from ppl2js.frontend.coreppl import library
from ppl2js.frontend.coreppl import syntax as s
from ppl2js.frontend.coreppl import types as t

T = TypeVar("T")


class Alias(NamedTuple):
    parameters: tuple[t.Variable, ...]
    body: t.Type


_BUILT_IN_TYPES: dict[str, t.Head | Alias] = {
    **{scalar.head.name: Alias((), scalar) for scalar in (t.INT, t.FLOAT, t.BOOL, t.CHAR, t.METHOD)},
    **{head.name: head for head in (t.ARROW, t.SEQUENCE, t.DIST, t.REF)},
    "String": Alias((), t.STRING),
    **{head.name: head for head in (t.TENSOR, t.DELAY, t.PRUNE_INT.head)},
    "DelayFloat": Alias((), t.Applied(t.DELAY, (t.FLOAT,))),
    "DelayInt": Alias((), t.Applied(t.DELAY, (t.INT,))),
    "DelaySeqF": Alias((), t.Applied(t.DELAY, (t.sequence(t.FLOAT),))),
}
REFUSED_TYPES = {"Mat": "mutable matrices", "Symbol": "symbols"}
REFUSED_TYPES |= {"Name": "symbols", "ExecResult": "commands", "ReturnCode": "commands"}
_KEYWORD_CONSTRUCTORS = frozenset(
    {"Bernoulli", "Beta", "Binomial", "Categorical", "Dirichlet", "Empirical", "Exponential", "Gamma"}
    | {"Gaussian", "Multinomial", "Poisson", "Uniform"}
)


class Table(Generic[T]):
    """One name space. A name that it lacks is sought in `outer`."""

    def __init__(self, undo: list[tuple[dict[str, Any], str, Any]], outer: Callable[[str], T | None]) -> None:
        self.entries: dict[str, T] = {}
        self._undo = undo
        self._outer = outer

    def add(self, name: str, entry: T) -> None:
        self._undo.append((self.entries, name, self.entries.get(name)))
        self.entries[name] = entry

    def find(self, name: str) -> T | None:
        return self.entries.get(name) or self._outer(name)


class Scope:
    def __init__(self, find_outer: Callable[[str, str], Any]) -> None:
        """`find_outer(keyword, name)` gives what the library declares with that keyword."""
        self._undo: list[tuple[dict[str, Any], str, Any]] = []
        self.level = 1
        self.values: Table[s.Binder] = Table(self._undo, lambda name: find_outer("let", name))
        self.constructors: Table[t.Constructor] = Table(self._undo, lambda name: find_outer("con", name))
        self.types: Table[t.Head | Alias] = Table(
            self._undo, lambda name: _BUILT_IN_TYPES.get(name) or find_outer("type", name)
        )
        self.type_variables: Table[t.Variable] = Table(self._undo, lambda _: None)

    @contextmanager
    def nested(self) -> Iterator[None]:
        mark = len(self._undo)
        yield
        while len(self._undo) > mark:
            entries, name, shadowed = self._undo.pop()
            if shadowed is None:
                del entries[name]
            else:
                entries[name] = shadowed

    def fresh(self) -> t.Variable:
        return t.Variable(self.level)

    def bind(self, binder: s.Binder, type: t.Type) -> None:
        binder.type = type
        if binder.name != "_":
            self.values.add(binder.name, binder)

    def rigid(self, name: str) -> t.Variable:
        variable = t.Variable(self.level, rigid=name)
        self.type_variables.add(name, variable)
        return variable

    def scheme(self, annotation: s.Annotation) -> tuple[tuple[t.Variable, ...], t.Type]:
        """Reads a type that may open with `all`, and brings those variables into scope."""
        quantified = []
        while isinstance(annotation, s.UniversalType):
            quantified.append(self.rigid(annotation.name))
            annotation = annotation.body
        return tuple(quantified), self.read(annotation)

    def read(self, annotation: s.Annotation) -> t.Type:
        match annotation:
            case s.RecordType():
                return t.Record({label: self.read(part) for label, part in annotation.fields.items()})
            case s.UniversalType():
                raise CompileError(
                    "`all` inside a type (higher-rank polymorphism) is not supported",
                    annotation.span,
                    "`all` may open the type of a `let` or a `con`",
                )
            case s.VariableType(name="_") | s.NamedType(name="Unknown", args=[]):
                return self.fresh()
            case s.VariableType(name=name):
                variable = self.type_variables.find(name)
                if not variable:
                    hint = did_you_mean(name, _BUILT_IN_TYPES) or f"open the type with `all {name}.`"
                    raise CompileError(f"unknown type variable `{name}`", annotation.span, hint)
                return variable
        return self._read_named(annotation)

    def _read_named(self, annotation: s.NamedType) -> t.Type:
        name, span = annotation.name, annotation.span
        meaning = self.types.find(name)
        if not meaning:
            if name in REFUSED_TYPES:
                raise CompileError(f"{REFUSED_TYPES[name]} (`{name}`) are not supported", span)
            known = [*self.types.entries, *_BUILT_IN_TYPES, *library.public_names("type")]
            raise CompileError(f"unknown type `{name}`", span, did_you_mean(name, known))
        args = tuple(map(self.read, annotation.args))
        arity = meaning.arity if isinstance(meaning, t.Head) else len(meaning.parameters)
        if len(args) != arity:
            wanted = f"{arity} argument{'' if arity == 1 else 's'}"
            raise CompileError(f"the type `{name}` takes {wanted}, but has {len(args)} here", span)
        if isinstance(meaning, t.Head):
            return t.Applied(meaning, args)
        return t.substitute(meaning.body, dict(zip(meaning.parameters, args, strict=True)))

    def declare_type(self, declaration: s.TypeDeclaration) -> t.Head | Alias:
        meaning: t.Head | Alias = t.Head(declaration.name, len(declaration.parameters), declared=True)
        if declaration.alias:
            with self.nested():
                parameters = tuple(map(self.rigid, declaration.parameters))
                meaning = Alias(parameters, self.read(declaration.alias))
        self.types.add(declaration.name, meaning)
        return meaning

    def declare_constructor(self, declaration: s.ConDeclaration) -> t.Constructor:
        name = declaration.name
        if name in _KEYWORD_CONSTRUCTORS:
            raise CompileError(f"`{name}` is a distribution, and cannot name a constructor", declaration.span)
        with self.nested():
            quantified, type = self.scheme(declaration.annotation)
        payload, result = t.arguments(type, t.ARROW) or (type, None)
        if not (isinstance(result, t.Applied) and result.head.declared):
            raise CompileError(
                "a constructor takes one value and gives a type declared with `type`",
                declaration.annotation.span,
                f"write `con {name}: (A, B) -> T` for two values, or `con {name}: () -> T` for none",
            )
        siblings = result.head.constructors
        tag = f"{name}#{len(siblings)}" if name in siblings else name
        siblings[tag] = t.Constructor(tag, quantified, payload, result)
        self.constructors.add(name, siblings[tag])
        return siblings[tag]
