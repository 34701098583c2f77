"""A table of probabilities as a dict, in which no two values share a key.

    [(0, 0.5), (False, 0.3), ([1], 0.2)]   =>   {0: 0.5, "false": 0.3, "[1]": 0.2}

Python takes `False` for 0 and `True` for 1, and a list cannot be a key. Such a value is written as JSON.
"""

import json
from collections.abc import Sequence
from typing import Any

from ppl2js.samples.parts import label


class _WithSpelledBooleans(dict[Any, float]):
    """`table[False]` finds `"false"`. The text is what is stored, so a copy as a plain dict loses nothing."""

    def __getitem__(self, key: Any) -> float:
        return super().__getitem__(_spelled(key))

    def __contains__(self, key: object) -> bool:
        return super().__contains__(_spelled(key))

    def get(self, key: Any, default: Any = None) -> Any:
        return super().get(_spelled(key), default)


def _spelled(key: object) -> object:
    return json.dumps(key) if isinstance(key, bool) else key


def by_value(outcomes: Sequence[tuple[Any, float]]) -> dict[Any, float]:
    types = {type(value) for value, _ in outcomes}
    mixed = bool in types and not types.isdisjoint({int, float})
    written = (list, dict, bool) if mixed else (list, dict)
    keys = [label(value) if isinstance(value, written) else value for value, _ in outcomes]
    taken = {key for key, (value, _) in zip(keys, outcomes, strict=True) if isinstance(value, written)}
    # Text that reads like one of those is told from it by quotes, and then all text has them.
    quoted = any(isinstance(value, str) and value in taken for value, _ in outcomes)
    table: dict[Any, float] = _WithSpelledBooleans() if mixed else {}
    for key, (value, probability) in zip(keys, outcomes, strict=True):
        name = json.dumps(value, ensure_ascii=False) if quoted and isinstance(value, str) else key
        table[name] = table.get(name, 0.0) + probability  # 0 and -0 are one outcome.
    return table
