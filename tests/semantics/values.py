"""The reference interpreter's values, and its primitives on them: the paper's δ-function.

A sequence or an array is a list, a record is a dict, `undefined` is None, and none of them is ever changed.
Only what the generated programs reach is here.
"""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ppl2js.ir import terms as t


class Discard(Exception):
    """The program runs too long, or does something that the product documents as an error."""


@dataclass(eq=False, slots=True)
class Closure:
    function: t.Lambda
    environment: dict[t.Var, Any]


@dataclass(eq=False, slots=True)
class Table:
    """A distribution with finitely many values."""

    values: list[Any]
    masses: list[float]
    log_z: float = 0
    by_position: bool = False
    """The values may be functions, so a draw is known by its position."""

    def score(self, value: Any) -> float:
        mass = sum(mass for each, mass in zip(self.values, self.masses, strict=True) if same(each, value))
        return math.log(mass) if mass else -math.inf


def weighted(values: Any, weights: Any, **more: Any) -> Table:
    total = sum(weights)
    return Table(list(values), [weight / total for weight in weights], **more)


class Node(float):
    """One of three points that stand for a Beta. Gauss's rule makes that exact for five Bernoullis."""

    uses = 0


def _beta(a: float, b: float) -> Table:
    assert (a, b) == (2, 1)
    points = np.roots([35, -60, 30, -4])
    masses = np.linalg.solve(np.vander(points, increasing=True).T, [2 / (2 + k) for k in range(3)])
    return weighted(map(Node, points), masses.tolist())


def _bernoulli(p: float) -> Table:
    if isinstance(p, Node):
        p.uses += 1
        if p.uses > 5:
            raise Discard("a Beta is used too often for its three points")
    return Table([True, False], [p, 1 - p])


def _exponential(matrix: Any) -> Any:
    from scipy.linalg import expm

    return expm(matrix)


FAMILIES: dict[str, Callable[..., Table]] = {
    "Bernoulli": _bernoulli,
    "ClosedBeta": _beta,
    "Discrete": lambda ps: weighted(range(len(ps)), ps),
    "Position": lambda ps, _: weighted(range(len(ps)), ps),
    "SeqCategorical": lambda ps: weighted(range(len(ps)), ps),
    "RandomInteger": lambda n: weighted(range(int(n)), [1] * int(n)),
    "UniformDiscrete": lambda a, b: weighted(range(int(a), int(b) + 1), [1] * int(b - a + 1)),
}


def same(a: Any, b: Any) -> bool:
    """JavaScript's `===`."""
    if type(a) in (int, float, str) and type(b) in (int, float, str):
        return a == b
    return a is b


def truthy(value: Any) -> bool:
    return isinstance(value, list | dict) or (bool(value) and value is not t.Null.NULL)


def member(target: Any, key: Any) -> Any:
    """`target[key]`, where JavaScript's own methods are Python functions."""
    if isinstance(target, dict):
        return target.get(key)
    if isinstance(target, Table):
        return {"score": target.score}[key]
    if key == "length":
        return len(target)
    if isinstance(key, str):
        return lambda *args: _ARRAY_METHODS[key](target, *args)
    return target[int(key)] if 0 <= key < len(target) else None


def _concatenate(items: list[Any], more: Any) -> list[Any]:
    return items + (more if isinstance(more, list) else [more])


_ARRAY_METHODS: dict[str, Callable[..., Any]] = {
    "concat": _concatenate,
    "slice": lambda items, start, end=None: items[int(start) : end and int(end)],
}


def _add(a: Any, b: Any = 0) -> Any:
    if a + b > 2**40:
        raise Discard("a number outgrew exact arithmetic")
    return a + b


def _identity(value: Any, *_: Any) -> Any:
    return value


def _get(items: list[Any], index: float) -> Any:
    assert 0 <= index < len(items)
    return items[int(index)]


PURE: dict[str, Callable[..., Any]] = {
    "+": _add,
    "-": lambda a, b=None: -a if b is None else a - b,
    "*": operator.mul,
    "/": operator.truediv,
    "%": math.fmod,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "===": same,
    "!==": lambda a, b: not same(a, b),
    "==": lambda a, b: same(a, b) or (a in (None, t.Null.NULL) and b in (None, t.Null.NULL)),
    "!": lambda value: not truthy(value),
    "Math.abs": abs,
    "Math.max": max,
    "Math.min": min,
    "append": lambda items, item: [*(items or ()), item],
    "turn": lambda _: None,
    "built": lambda items: items or [],
    # CorePPL
    "floorfi": lambda x: math.floor(_add(x)),
    "countSteps": lambda start, stop, step: max(1, math.ceil(abs(float(stop - start)) / float(step))),
    "muli": operator.mul,
    "divi": lambda a, b: math.trunc(a / b),
    "modi": math.fmod,
    **dict.fromkeys(("seqOf", "seqOfText", "seqArray", "checkLength", "publishDistribution"), _identity),
    **dict.fromkeys(("seqGet", "seqGetInt", "seqGetFloat"), _get),
    "seqLength": len,
    "seqHead": lambda items: items[0],
    "seqLast": lambda items: items[-1],
    "seqCons": lambda item, items: [item, *items],
    "seqSnoc": lambda items, item: [*items, item],
    "seqConcat": operator.add,
    "seqReverse": lambda items: items[::-1],
    "seqSet": lambda items, at, item: [item if i == at else old for i, old in enumerate(items)],
    "seqTake": lambda items, count: items[: int(count)],
    "seqSubsequence": lambda items, start, count: items[int(start) : int(start + count)],
    "expectation": lambda table: sum(map(operator.mul, table.values, table.masses)),
    "empiricalLogZ": lambda table: table.log_z,
    "refuseArguments": lambda: None,
    "cancellable": _identity,
    "matrixCreate": lambda shape, values: np.reshape(values, shape),
    "matrixEntry": lambda matrix, row, column: float(matrix[int(row), int(column)]),
    "matrixExponential": _exponential,
    "matrixMul": operator.matmul,
    "matrixMulFloat": operator.mul,
    # WebPPL
    **dict.fromkeys(("checkedCount", "checkedWeight", "checkModel", "toArray", "report"), _identity),
    "inferOptions": _identity,
    "needsNumber": lambda *_: False,
    "addShare": lambda total, mass, value: total + mass * value,
    "warnOnce": lambda _: None,
    "optionsFor": lambda _, method, options: {**(options or {}), "method": method},
    "lengthOf": lambda items, _: len(items),
    "sumOf": sum,
    "concatenate": _concatenate,
    "isObject": lambda value: isinstance(value, dict),
    **dict.fromkeys(("isDenseArray", "Array.isArray"), lambda value: isinstance(value, list)),
    "joinArrays": lambda *parts: [item for part in parts for item in part],
    "extend": lambda *records: {label: value for record in records for label, value in record.items()},
    "parameterOf": lambda first, name, given: first[name] if isinstance(first, dict) else given,
    "weightsFor": lambda _, weights: weights,
    "supportOf": lambda table: table.values,
    "probabilitiesOf": lambda table, _: table.masses,
    "newMem": object,
    "entryFor": lambda table, args: (table, *args),
}

Store = dict[Any, Any]
"""One execution's references, memo entries and global store."""
_GLOBALS = "globalStore"


def _new_reference(store: Store, value: Any = None) -> object:
    store[reference := object()] = value
    return reference


def _read(store: Store, reference: object) -> Any:
    if reference not in store:
        raise Discard("a reference outlived its inference")
    return store[reference]


STATEFUL: dict[str, Callable[..., Any]] = {
    "newRef": _new_reference,
    "newCell": _new_reference,
    "readRef": _read,
    "readCell": _read,
    "writeRef": lambda store, reference, value: store.update({reference: value}),
    "readGlobals": lambda store: store.get(_GLOBALS, {}),
    "setGlobal": lambda store, key, value: store.update({_GLOBALS: {**store.get(_GLOBALS, {}), key: value}}),
    "isKnown": lambda store, entry: entry in store,
    "recall": lambda store, _, entry: store[entry],
    "remember": lambda store, _, entry, result: store.update({entry: result}),
}
