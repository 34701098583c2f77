"""The reference meaning of `diff`: polynomials in an infinitesimal for each use, whose square is zero."""

import math
from collections import defaultdict
from functools import total_ordering

from tests.semantics.values import PURE, Discard

_BITS = 20


@total_ordering
class Perturbed:
    def __init__(self, terms):
        """`terms` are pairs of a set of tags and a coefficient."""
        self.terms = defaultdict(float)
        for tags, coefficient in terms:
            if not (abs(coefficient) < 2**_BITS and float(coefficient * 2**_BITS).is_integer()):
                raise Discard("in another order, the same operations might round differently")
            self.terms[tags] += coefficient

    def __float__(self):
        return self.terms.get(frozenset(), 0.0)

    def __floor__(self):
        return math.floor(float(self))

    def __eq__(self, other):
        return float(self) == float(other)

    def __lt__(self, other):
        return float(self) < float(other)

    def __add__(self, other):
        return Perturbed([*_terms(self), *_terms(other)])

    def __mul__(self, other):
        return Perturbed((a | b, x * y) for a, x in _terms(self) for b, y in _terms(other) if not a & b)

    def __neg__(self):
        return self * -1

    def __sub__(self, other):
        return self + -other

    def __rsub__(self, other):
        return -self + other

    def __truediv__(self, constant):
        return Perturbed((tags, x / constant) for tags, x in _terms(self))

    __radd__, __rmul__ = __add__, __mul__


def _terms(number):
    return number.terms.items() if isinstance(number, Perturbed) else [(frozenset(), number)]


def _each(change, nest, *others):
    if isinstance(nest, list):
        return [_each(change, *parts) for parts in zip(nest, *others, strict=True)]
    if isinstance(nest, dict):
        return {key: _each(change, nest[key], *(other[key] for other in others)) for key in nest}
    return change(nest, *others)


def perturb(tag, point, direction):
    return _each(lambda x, dx: x + Perturbed([(frozenset([tag]), 1)]) * dx, point, direction)


def tangent(tag, result):
    return _each(lambda y: Perturbed((tags - {tag}, x) for tags, x in _terms(y) if tag in tags), result)


_OPERATORS = {"add": "+", "sub": "-", "neg": "-", "mul": "*", "div": "/"}
PRIMITIVES = {
    "newTag": lambda _: object(),
    "perturb": perturb,
    "tangent": tangent,
    # What the pass `duals` puts in changes nothing here.
    "bare": lambda value: value,
    "refuseDual": lambda _: None,
    **{
        f"DUAL.{name}": PURE[_OPERATORS.get(name, f"Math.{name}")]
        for name in (*_OPERATORS, "abs", "max", "min")
    },
}
