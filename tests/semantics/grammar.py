"""Random well-typed programs from a table of templates, and shrinking them.

A line of `grammars/LANGUAGE.txt` is `WEIGHT [FLAG...] TYPE := TEMPLATE`. Capital letters in a type are
variables. In a template,

    `T | $x:A`   is a hole for a term of type T, which may use the variable $x of type A;
    $x           is a name from a small pool, so that it often shadows another;
    #x           is a name that the program has nowhere else.

The flag `leaf` allows a rule where the size has run out, and a type's first such rule is its simplest. `type`
offers the type itself for type variables. `use(S)` takes apart a term `@` of type S, which is how variables
get called, indexed and read. Any other flag is a feature that must be on, or after `!` off, for the rule.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import count
from pathlib import Path
from random import Random
from typing import Any, NamedTuple, TypeVar

T = TypeVar("T")
Type = Any
"""A variable's name, or a tuple of a constructor's name and its arguments."""

# Most of these are also names that the compiler gives out, or that the runtime exports.
SHADOWING_NAMES = ("x", "y", "k", "t", "value", "depth", "address", "resume", "weigh", "draw")
LONGEST_USE = 3
USE_PERCENT, LEAF_USE_PERCENT = 35, 80
SEQUENCES = ("program", "body")
"""A hole of these types holds all that follows, so it gets the larger share of the size."""
NOT_VALUES = (*SEQUENCES, "applied")
"""No type variable stands for these."""


class Hole(NamedTuple):
    type: Type
    binds: tuple[tuple[str, Type], ...]


class Rule(NamedTuple):
    weight: int
    flags: frozenset[str]
    subject: Type
    type: Type
    parts: tuple[str | Hole, ...]


@dataclass(slots=True)
class Piece:
    type: Type
    parts: list[str | Piece]

    def __str__(self) -> str:
        return "".join(map(str, self.parts))

    def descendants(self) -> Iterator[Piece]:
        for part in self.parts:
            if isinstance(part, Piece):
                yield part
                yield from part.descendants()


def _parse_type(text: str) -> Type:
    stack: list[list[Type]] = [[]]
    for token in re.findall(r"\w+\(?|\)", text):
        if token.endswith("("):
            stack.append([token[:-1]])
        else:
            done = tuple(stack.pop()) if token == ")" else token if token.isupper() else (token,)
            stack[-1].append(done)
    return stack[0][0]


def _parse_rule(line: str) -> Rule:
    head, _, template = line.partition(":=")
    weight, *flags, type = head.split()
    subject = next((_parse_type(flag[4:-1]) for flag in flags if flag.startswith("use(")), None)
    parts: list[str | Hole] = []
    for index, text in enumerate(template.strip().replace("\\n", "\n").split("`")):
        if index % 2 == 0:
            parts += filter(None, re.split(r"([$#][a-z]\b|@)", text))
            continue
        wanted, _, names = text.partition("|")
        binds = tuple((name[:2], _parse_type(name[3:])) for name in names.split())
        parts.append(Hole(_parse_type(wanted), binds))
    plain = frozenset(flag for flag in flags if not flag.startswith("use("))
    return Rule(int(weight), plain, subject, _parse_type(type), tuple(parts))


def _unify(pattern: Type, type: Type, found: dict[str, Type]) -> bool:
    if isinstance(pattern, str):
        return type[0] not in NOT_VALUES and found.setdefault(pattern, type) == type
    return (
        pattern[0] == type[0]
        and len(pattern) == len(type)
        and all(_unify(part, given, found) for part, given in zip(pattern[1:], type[1:], strict=True))
    )


def _substitute(pattern: Type, lookup: Callable[[str], Type]) -> Type:
    if isinstance(pattern, str):
        return lookup(pattern)
    return (pattern[0], *(_substitute(part, lookup) for part in pattern[1:]))


Step = tuple[Rule, dict[str, Type]]


class Grammar:
    def __init__(self, language: str, features: frozenset[str]) -> None:
        text = (Path(__file__).parent / "grammars" / f"{language}.txt").read_text(encoding="utf-8")
        lines = re.sub(r"\n +(?=[^\d ])", " ", text).splitlines()
        rules = [
            rule
            for rule in (_parse_rule(line) for line in lines if line.strip() and not line.startswith("--"))
            if all((f.lstrip("!") in features) != f.startswith("!") for f in rule.flags - {"leaf", "type"})
        ]
        self.types = [rule for rule in rules if "type" in rule.flags]
        self.eliminations = [rule for rule in rules if rule.subject]
        self.introductions = [rule for rule in rules if "type" not in rule.flags and not rule.subject]
        self.making = cache(self._making)
        self.uses = cache(self._uses)

    def _making(self, type: Type, leaf: bool) -> list[Step]:
        steps: list[Step] = [(rule, {}) for rule in self.introductions if not leaf or "leaf" in rule.flags]
        return [(rule, found) for rule, found in steps if _unify(rule.type, type, found)]

    def _uses(self, held: Type, wanted: Type, length: int = LONGEST_USE) -> list[tuple[Step, ...]]:
        """The ways to get from a term of one type to a term of another."""
        if held == wanted:
            return [()]
        ways = []
        for rule in self.eliminations if length else ():
            found: dict[str, Type] = {}
            if _unify(rule.subject, held, found):
                result = _substitute(rule.type, found.__getitem__)
                ways += [((rule, found), *rest) for rest in self.uses(result, wanted, length - 1)]
        return ways

    def simplest(self, type: Type) -> Piece:
        return _Generator(self, lambda _: 0).term(type, {}, 0)

    def program(self, random: Random, size: int) -> Piece:
        return _Generator(self, random.randrange).term(("program",), {}, size)


@cache
def grammar(language: str, features: frozenset[str]) -> Grammar:
    return Grammar(language, features)


class _Generator:
    def __init__(self, grammar: Grammar, below: Callable[[int], int]) -> None:
        self.grammar = grammar
        self.below = below
        self.serial = count()
        self.used: Counter[tuple[str, Type]] = Counter()

    def choose(self, options: list[T], weights: list[int]) -> T:
        left = self.below(sum(weights))
        for option, weight in zip(options, weights, strict=True):
            if (left := left - weight) < 0:
                return option
        raise AssertionError("the weights cover the range")

    def type(self, depth: int = 2) -> Type:
        rules = [rule for rule in self.grammar.types if depth or len(rule.type) == 1]
        rule = self.choose(rules, [rule.weight for rule in rules])
        return _substitute(rule.type, lambda _: self.type(depth - 1))

    def term(self, type: Type, scope: dict[str, Type], size: int) -> Piece:
        names = [name for name in reversed(scope) if self.grammar.uses(scope[name], type)]
        if names and self.below(100) < (USE_PERCENT if size > 0 else LEAF_USE_PERCENT):
            # A variable that nothing has used yet would leave its definition untested.
            name = self.choose(names, [1 if self.used[name, scope[name]] else 8 for name in names])
            self.used[name, scope[name]] += 1
            ways = self.grammar.uses(scope[name], type)
            way = ways[self.below(len(ways))]
            # Arguments may use variables in their turn, so the scope must shrink if the size cannot.
            inner = scope if size > 0 else {n: held for n, held in scope.items() if len(held) == 1}
            piece = Piece(scope[name], [name])
            for step in way:
                piece = self.expand(step, inner, size // len(way), piece)
            return piece
        steps = self.grammar.making(type, size <= 0)
        if size > 4:
            steps = [step for step in steps if len(step[0].parts) > 1] or steps
        return self.expand(self.choose(steps, [rule.weight for rule, _ in steps]), scope, size)

    def expand(self, step: Step, scope: dict[str, Type], size: int, subject: Piece | None = None) -> Piece:
        rule, found = step[0], dict(step[1])
        names: dict[str, str] = {}

        def lookup(variable: str) -> Type:
            return found.get(variable) or found.setdefault(variable, self.type())

        def name(mark: str) -> str:
            if mark not in names:
                free = [each for each in SHADOWING_NAMES if each not in names.values()]
                unique = mark[0] == "#"
                names[mark] = f"{mark[1]}{next(self.serial)}" if unique else free[self.below(len(free))]
            return names[mark]

        holes = [part for part in rule.parts if isinstance(part, Hole)]
        shares = [1 + self.below(3) + 4 * (hole.type[0] in SEQUENCES) for hole in holes] if size > 1 else []
        sizes = iter([(size - 1) * share // sum(shares) for share in shares])
        parts: list[str | Piece] = []
        for part in rule.parts:
            if isinstance(part, Hole):
                inner = scope | {name(mark): _substitute(type, lookup) for mark, type in part.binds}
                parts.append(self.term(_substitute(part.type, lookup), inner, next(sizes, 0)))
            elif subject and part == "@":
                parts.append(subject)
            else:
                parts.append(name(part) if part[0] in "$#" else part)
        return Piece(_substitute(rule.type, lookup), parts)


def shrink(grammar: Grammar, program: Piece, fails: Callable[[str], bool]) -> None:
    """Replaces terms, in place, by the simplest of their type or by parts of themselves."""
    shrunk = True
    while shrunk:
        shrunk = False
        work = [program]
        while work:
            piece = work.pop()
            parts, length = piece.parts, len(str(piece))
            inner = [each for each in piece.descendants() if each.type == piece.type]
            for smaller in (grammar.simplest(piece.type), *inner[:4]):
                piece.parts = smaller.parts
                if len(str(piece)) < length and fails(str(program)):
                    shrunk = True
                    work.append(piece)
                    break
            else:
                piece.parts = parts
                work += (part for part in parts if isinstance(part, Piece))
