"""What `scopes` makes of a function: its variables, and its statements as steps in the order of lowering."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TypeAlias

from ppl2js.frontend.webppl.parse import Node

# A dict keeps its order, and so the output does not depend on addresses.
Bindings: TypeAlias = "dict[Binding, None]"


@dataclass(eq=False, slots=True)
class Binding:
    """A variable. It may be declared many times, or never reached."""

    name: str
    scope: Scope
    definitions: int = 0
    """How many declarations give it a value. A parameter counts as one."""
    defined: bool = False
    """Whether the resolver has passed one of those."""
    initializer: Node = None
    outer: Node = None
    """What the name means until then, if a closure captures this variable before it is defined."""
    whole: Binding | None = None
    """JavaScript's variable, if this is one of WebPPL's several for it and some use needs that one too."""
    leaks: list[Binding] = field(default_factory=list)
    """The variables of enclosing functions that its definition sets too."""
    is_leak: bool = False
    """Another function sets it, so it is always in a cell."""
    first_use: int | None = None
    last_use: int = 0
    """By the resolver's clock."""
    exposed: bool = False
    """Its value is used as a whole, so that JavaScript code could change it."""
    needs_cell: bool = False
    """A closure captures it ahead of a definition."""

    def used_outside(self, time: range) -> bool:
        return self.first_use is not None and (self.first_use not in time or self.last_use not in time)


@dataclass(eq=False, slots=True)
class Scope:
    parent: Scope | None
    function: Function
    names: dict[str, Binding] = field(default_factory=dict)


@dataclass(eq=False, slots=True)
class Function:
    """A function literal, or the top level."""

    is_arrow: bool = False
    is_top_level: bool = False
    params: list[Binding] = field(default_factory=list)
    rest: Binding | None = None
    arguments: Binding | None = None
    this: Binding | None = None
    own_name: Binding | None = None
    steps: list[Step] = field(default_factory=list)
    usage: Usage = field(default_factory=lambda: Usage())
    """Of the statement that the resolver is in."""


@dataclass(eq=False, slots=True)
class Usage:
    """What one statement does with its own function's variables."""

    mentions: Bindings = field(default_factory=dict)
    captures: Bindings = field(default_factory=dict)
    defines: Bindings = field(default_factory=dict)

    def include(self, other: Usage) -> None:
        self.mentions |= other.mentions
        self.captures |= other.captures
        self.defines |= other.defines


@dataclass(eq=False, slots=True)
class Define:
    """Matches a value, or `undefined`, against a pattern."""

    pattern: Node
    value: Node
    usage: Usage


@dataclass(eq=False, slots=True)
class Functions:
    """Function literals that refer to each other, or a single one."""

    members: list[tuple[Binding, Node]]
    usage: Usage


@dataclass(eq=False, slots=True)
class Evaluate:
    value: Node
    usage: Usage


@dataclass(eq=False, slots=True)
class Return:
    value: Node
    usage: Usage


@dataclass(eq=False, slots=True)
class Branch:
    test: Node
    then: list[Step]
    otherwise: list[Step]
    usage: Usage
    """Of the test."""
    defines: list[Binding]
    time: range
    """When the resolver read the arms."""
    returns: bool
    exits: int
    """From how many places the lowered arms go on to the next statement."""


@dataclass(eq=False, slots=True)
class Capture:
    """The next statement captures these variables, so any cells for them must exist from here on."""

    bindings: list[Binding]


Step: TypeAlias = Define | Functions | Evaluate | Return | Branch | Capture
