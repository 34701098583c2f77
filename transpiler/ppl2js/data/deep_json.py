"""`json.loads` and `json.dumps` for values of any depth.

The standard functions recurse, and give up about a thousand levels down. They are tried first because they
are fast; the loops here take over where they fail, and give the same results.
"""

import json
import re
from collections.abc import Callable, Iterator
from typing import Any

Pairs = list[tuple[str, Any]]

_SPACE = re.compile(r"[ \t\n\r]*")
_CLOSING = {"[": "]", "{": "}"}


def loads(text: str, make_object: Callable[[Pairs], Any] | None = None) -> Any:
    """`make_object` is given each object's keys and values. Raises `json.JSONDecodeError`."""
    try:
        return json.loads(text, object_pairs_hook=make_object)
    except RecursionError:
        return _read(text, make_object or dict)


def dumps(value: Any, **settings: Any) -> str:
    """Takes the settings of `json.dumps`, but for `indent`."""
    encoder = json.JSONEncoder(**settings)
    try:
        return encoder.encode(value)
    except RecursionError:
        return "".join(_pieces(value, encoder))


def same(first: Any, second: Any) -> bool:
    """Whether two values are equal. Dataclasses count as their fields."""
    try:
        return bool(first == second)
    except RecursionError:
        first, second = (getattr(each, "__dict__", each) for each in (first, second))
        return dumps(first, sort_keys=True) == dumps(second, sort_keys=True)


def _read(text: str, make_object: Callable[[Pairs], Any]) -> Any:
    scalar = json.JSONDecoder().raw_decode
    # For each open bracket, the one that closes it and what it holds so far: in an object, keys and values.
    enclosing: list[tuple[str, list[Any]]] = []

    def skip(at: int) -> int:
        return _SPACE.match(text, at).end()  # type: ignore[union-attr]

    at = skip(0)
    while True:
        if enclosing and enclosing[-1][0] == "}":
            if not text.startswith('"', at):
                raise json.JSONDecodeError("Expecting property name enclosed in double quotes", text, at)
            key, at = scalar(text, at)
            if not text.startswith(":", at := skip(at)):
                raise json.JSONDecodeError("Expecting ':' delimiter", text, at)
            enclosing[-1][1].append(key)
            at = skip(at + 1)
        if closing := _CLOSING.get(text[at : at + 1]):
            if not text.startswith(closing, at := skip(at + 1)):
                enclosing.append((closing, []))
                continue
            value, at = [] if closing == "]" else make_object([]), at + 1
        else:
            value, at = scalar(text, at)

        while enclosing and text.startswith(enclosing[-1][0], at := skip(at)):
            closing, items = enclosing.pop()
            items.append(value)
            value = items if closing == "]" else make_object(list(zip(items[::2], items[1::2], strict=True)))
            at += 1
        if not enclosing:
            if (at := skip(at)) < len(text):
                raise json.JSONDecodeError("Extra data", text, at)
            return value
        if not text.startswith(",", at):
            raise json.JSONDecodeError("Expecting ',' delimiter", text, at)
        enclosing[-1][1].append(value)
        at = skip(at + 1)


def _pieces(root: Any, encoder: json.JSONEncoder) -> Iterator[str]:
    def entries(value: Any) -> Iterator[tuple[str, Any]]:
        """Each item, after the text that leads up to it."""
        is_object = isinstance(value, dict)
        for index, item in enumerate(sorted(value) if is_object and encoder.sort_keys else value):
            lead = encoder.item_separator if index else ""
            if is_object:
                key = item if isinstance(item, str) else encoder.encode(item)
                lead, item = f"{lead}{encoder.encode(key)}{encoder.key_separator}", value[item]
            yield lead, item

    # By the identity of each open container: its remaining items, and its closing bracket.
    enclosing = {0: (entries([root]), "")}
    while enclosing:
        rest, closing = next(reversed(enclosing.values()))
        for lead, item in rest:
            if isinstance(item, dict | list | tuple):
                if id(item) in enclosing:
                    raise ValueError("Circular reference detected")
                opening = "{" if isinstance(item, dict) else "["
                enclosing[id(item)] = entries(item), _CLOSING[opening]
                yield lead + opening
                break
            yield lead + encoder.encode(item)
        else:
            enclosing.popitem()
            yield closing
