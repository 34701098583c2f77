"""What the compiler knows about an operation that it does not look inside.

A primitive describes itself, so each front end keeps a table of its own and no pass needs one.
Those defined here are the ones that both languages, or the passes, use.
"""

from dataclasses import dataclass
from enum import Enum, Flag, auto


class Form(Enum):
    """How the back end spells a use."""

    OPERATOR = auto()  # a unary or binary JavaScript operator
    ASSIGNMENT = auto()  # `array[index] = value`
    GLOBAL = auto()  # a call of a dotted JavaScript name, such as `Math.log`
    RUNTIME = auto()  # a call of an export of the runtime bundle


class Effect(Enum):
    PURE = auto()  # cannot fail; dropped when unused
    CHECKED = auto()  # depends on its operands alone, but may fail
    STATEFUL = auto()  # reads or changes state, or prints


class Conduct(Flag):
    """What an operation does that bears on skipping it. Using the execution's own store does not."""

    PURE = 0
    WALKS = auto()  # takes time in proportion to a collection
    CALLS = auto()  # may call its operands
    COMPARES = auto()  # can tell equal objects apart
    MATCHES = auto()  # compares by content, but the functions in that content by identity
    TOTALS = auto()  # as `Primitive.totals`
    PRINTS = auto()
    CHANGES = auto()  # changes a value, or uses a random number or the clock
    UNKNOWN = auto()


class Flow(Enum):
    """Where functions and collections among the operands go, for the flow and alignment analyses.

    A collection is a sequence, an array, a builder or a reference.
    """

    SCALAR = auto()  # keeps and calls no operand; the result holds no function
    SIZE = auto()  # as SCALAR, and looks at its operand's shape but not its elements
    ELEMENT = auto()  # an element of the first operand
    COLLECTION = auto()  # a new collection of the `items` operands and the elements of the others
    STORE = auto()  # makes the last operand an element of the first
    FOREIGN = auto()  # may keep, change or call any operand, and return anything


class Rule(Enum):
    """The derivatives that need no function."""

    FLAT = auto()  # zero, as of a comparison, a rounding or a text
    SAME = auto()  # one: the result is the operand, checked or converted
    OPERATOR = auto()  # that of `+`, `-`, `*` or `/`


@dataclass(frozen=True, slots=True)
class Primitive:
    name: str
    form: Form = Form.RUNTIME
    effect: Effect = Effect.PURE
    flow: Flow = Flow.SCALAR
    items: tuple[int, ...] = ()
    """For `Flow.COLLECTION`, the positions of the operands that become elements."""
    resumable: str | None = None
    """The export to call instead in CPS code, where what follows may run many times."""
    numeric: bool = False
    """Whether the result is always a JavaScript number."""
    declared: Conduct | None = None
    """Its `conduct`, if not the worst that its `effect` allows."""
    rule: Rule | str | None = None
    """Its derivative, or a name in the runtime's `SLOPES`. With none, it gets its operands boxed."""
    remembers: bool = False
    """It files its last operand in a table, where the program will look before it computes that again."""
    totals: bool = False
    """The result depends only on the sum and the number of its operand's elements, but for rounding."""
    addressed: bool = False
    """It reads its own call path from the address register."""

    @property
    def conduct(self) -> Conduct:
        if self.declared is not None:
            return self.declared
        return Conduct.CHANGES if self.effect is Effect.STATEFUL else Conduct.PURE


def contained(name: str, flow: Flow = Flow.SCALAR, items: tuple[int, ...] = ()) -> Primitive:
    """Stateful, but with no effect that it does not report itself: it may use the store, or fail."""
    return Primitive(name, effect=Effect.STATEFUL, flow=flow, items=items, declared=Conduct.PURE)


_OPERATOR_RULES: dict[str, Rule | str] = {**dict.fromkeys("+-*/", Rule.OPERATOR), "%": "mod", "**": "pow"}
_STEPS = frozenset({"ceil", "clz32", "floor", "imul", "round", "sign", "trunc"})


def operator(symbol: str, *, numeric: bool = False) -> Primitive:
    return Primitive(symbol, Form.OPERATOR, numeric=numeric, rule=_OPERATOR_RULES.get(symbol, Rule.FLAT))


def math_function(name: str) -> Primitive:
    return Primitive(f"Math.{name}", Form.GLOBAL, numeric=True, rule=Rule.FLAT if name in _STEPS else name)


ADD = operator("+", numeric=True)
"""Of two numbers. JavaScript's `+` on anything is `operator("+")`."""
SUBTRACT = operator("-", numeric=True)
NEGATE = SUBTRACT
MULTIPLY = operator("*", numeric=True)
DIVIDE = operator("/", numeric=True)
EQUAL = operator("===")
NOT_EQUAL = operator("!==")
NOT = operator("!")

# A library loop collects its results in a builder, which starts as `undefined`. In direct style a
# builder is an array that grows in place, and in CPS an immutable list. So that both ends agree, APPEND
# and BUILT (which gives the array) must stand in the same self-recursive function.
APPEND = Primitive("append", flow=Flow.COLLECTION, items=(1,), resumable="link")
BUILT = Primitive("built", flow=Flow.COLLECTION, resumable="unlink")

# A library loop that may count down says which turn it is on. MCMC then knows what it calls by that number,
# and not by how many turns came before, which would change with the length of the list.
TURN = Primitive("turn", effect=Effect.CHECKED)

# `diff` makes a tag, gives `PERTURB (tag, x, dx)` to its function, and takes `TANGENT (tag, y)` of what
# comes back. Both keep the shape of a nest of numbers, which is all that they share with a collection.
NEW_TAG = contained("newTag")
PERTURB = Primitive("perturb", effect=Effect.CHECKED, flow=Flow.COLLECTION, items=(0,))
TANGENT = Primitive("tangent", effect=Effect.CHECKED, flow=Flow.COLLECTION, items=(0,))

# A reference made inside a model belongs to one execution. One made outside any is shared.
NEW_REF = contained("newRef", Flow.COLLECTION, items=(0,))
READ_REF = contained("readRef", Flow.ELEMENT)
WRITE_REF = contained("writeRef", Flow.STORE)

# A cell holds a variable that a closure captures before it is defined. It is written once per execution.
NEW_CELL = contained("newCell", Flow.COLLECTION)
READ_CELL = contained("readCell", Flow.ELEMENT)
WRITE_CELL = WRITE_REF
