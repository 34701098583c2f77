"""Samples as NumPy arrays: whole, in the shape of the result, and as named scalar parts.

    [{"mu": 0.5, "z": [1, 2]}, ...]   =>   {"mu": (n,), "z": (n, 2)}   and the parts mu, z[0], z[1]

Whatever changes shape from sample to sample, or lies very deep, stays whole in an array of objects.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ppl2js.base.errors import DataError, did_you_mean
from ppl2js.data import deep_json

Array = NDArray[Any]
Samples = Array | dict[str, "Samples"]

WHOLE = "value"
"""The name of a result that is not a record."""

MOST_LEVELS = 200
"""How far a result is taken apart. Deeper, as in a linked list, Python's own limit on recursion is near."""

_MOST_AXES = 31
"""NumPy 1 allows 32, and ArviZ adds one for the chains."""
_MOST_VALUES_IN_A_TABLE = 12


def stack(values: list[Any], levels: int = MOST_LEVELS, axes: int = _MOST_AXES) -> Samples:
    """One array with the samples along its first axis; for records, a dict of them."""
    types = set(map(type, values))
    if types <= {int, float} or types == {bool}:
        try:
            return np.array(values, dtype=types.pop() if len(types) == 1 else float)
        except OverflowError:
            return np.array(values, dtype=float)
    if levels > 0 and len(types) == 1 and (first := values[0]):
        if types == {dict} and all(value.keys() == first.keys() for value in values):
            return {key: stack([value[key] for value in values], levels - 1, axes) for key in first}
        if types == {list} and len(set(map(len, values))) == 1 and axes > 1:
            items = stack([item for value in values for item in value], levels - 1, axes - 1)
            return _reshaped(items, len(values), len(first))
    return np.fromiter(values, dtype=object, count=len(values))


def _reshaped(items: Samples, count: int, length: int) -> Samples:
    if isinstance(items, dict):
        return {key: _reshaped(field, count, length) for key, field in items.items()}
    return items.reshape(count, length, *items.shape[1:])


def variables(samples: Samples, name: str = "") -> Iterator[tuple[str, Array]]:
    """The arrays in `samples`, under dotted names."""
    if isinstance(samples, dict):
        for key, field in samples.items():
            yield from variables(field, f"{name}.{key}" if name else key)
    else:
        yield name or WHOLE, samples


@dataclass(frozen=True, eq=False)
class Part:
    """One scalar of the result, in every sample."""

    name: str
    values: Array

    @property
    def is_numeric(self) -> bool:
        return self.values.dtype.kind in "if"

    @cached_property
    def outcomes(self) -> tuple[list[Any], NDArray[np.intp]]:
        """The distinct values, and which of them each sample is."""
        if self.values.dtype != object:
            distinct, codes = np.unique(self.values, return_inverse=True)
            return distinct.tolist(), codes
        keys = np.fromiter((deep_json.dumps(value, sort_keys=True) for value in self.values), dtype=object)
        _, first, codes = np.unique(keys, return_index=True, return_inverse=True)
        return self.values[first].tolist(), codes

    @cached_property
    def is_atom(self) -> NDArray[np.bool_]:
        """Which samples have a value that a continuous draw would not give, such as 2, 0.25 or 1/3.

        Two samples that share any other value are copies of one draw.
        """
        if self.values.dtype.kind != "f":
            return np.ones(len(self.values), dtype=bool)
        with np.errstate(all="ignore"):
            scaled = self.values / 10.0 ** np.floor(np.log10(np.abs(self.values))) * (7 * 9 * 11)
            digits = scaled * 10.0 ** (7 - np.floor(np.log10(np.abs(scaled))))
            atoms: NDArray[np.bool_] = ~(np.abs(digits - np.round(digits)) > 1e-6)
        return atoms

    @property
    def is_continuous(self) -> bool:
        return not self.is_atom.all()

    def is_tabular(self, exact: bool) -> bool:
        """Whether a table of probabilities shows it better than a histogram."""
        if not self.is_numeric:
            return True
        return (exact or not self.is_continuous) and len(self.outcomes[0]) <= _MOST_VALUES_IN_A_TABLE


def split(samples: Samples) -> list[Part]:
    return [part for name, array in variables(samples) for part in _split(name, array)]


def _split(name: str, array: Array) -> Iterator[Part]:
    levels = MOST_LEVELS - name.count(".") - name.count("[") - 1
    if array.ndim > 1:
        for index in range(array.shape[1]):
            # The items of a tuple differ in type, so each may be regular although the whole is not.
            column = array[:, index]
            inner = stack(column.tolist(), levels) if column.dtype == object and column.ndim == 1 else column
            for inner_name, inner_array in variables(inner, f"{name}[{index}]"):
                yield from _split(inner_name, inner_array)
        return
    yield Part(name, array)
    if array.dtype == object and set(map(type, array)) == {list} and any(map(len, array)):
        yield Part(f"{name}.length", np.fromiter(map(len, array), dtype=int))


def select(parts: list[Part], names: str | Sequence[str] | None) -> list[Part]:
    """The parts with these names, or within the fields with these names."""
    if names is None:
        return parts
    chosen: list[Part] = []
    for name in [names] if isinstance(names, str) else names:
        found = [
            part for part in parts if part.name == name or part.name.startswith((f"{name}.", f"{name}["))
        ]
        if not found:
            known = list(dict.fromkeys(part.name.partition("[")[0] for part in parts))
            raise DataError(
                f"the result has no part named `{name}`",
                hint=did_you_mean(name, known) or f"its parts are {', '.join(known[:20])}",
            )
        chosen += [part for part in found if part not in chosen]
    return chosen


def label(value: Any) -> str:
    """A value as a table or an axis shows it."""
    if isinstance(value, str) and value.isprintable() and value.strip() == value != "":
        return value
    if isinstance(value, float):
        return f"{value:.6g}"
    return deep_json.dumps(value, ensure_ascii=False)
