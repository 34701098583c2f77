"""Describe a type to the runtime (`coreppl/shapes.js`), which prints, publishes and reads values by it."""

from typing import Any

from ppl2js.frontend.coreppl import types as t
from ppl2js.ir import terms as ir


def field_key(label: str) -> str:
    """The JavaScript property of a label. It is never an array index, which V8 would store apart."""
    return f"_{label}" if label[:1].isdigit() or label.startswith("_") else label


def describe(type: t.Type) -> ir.Json:
    describer = _Describer()
    root = describer.shape(type, ())
    return ir.Json({"root": root, "variants": describer.variants})


class _Describer:
    def __init__(self) -> None:
        self.variants: list[list[Any]] = []
        self._indices: dict[t.Head, int] = {}

    def shape(self, type: t.Type, parameters: tuple[t.Type, ...]) -> dict[str, Any]:
        type = t.resolve(type)
        if isinstance(type, t.Applied):
            if t.is_string(type):
                return {"kind": "String"}
            if type.head.declared:
                parts = [self.shape(arg, parameters) for arg in type.args]
                return {"kind": "variant", "index": self._variant(type.head), "parts": parts}
            if type.head is t.SEQUENCE:
                return {"kind": "sequence", "parts": [self.shape(type.args[0], parameters)]}
            if type.head in (t.DELAY, t.PRUNE_INT.head):
                return {"kind": "unknown"}
            return {"kind": "function" if type.head is t.ARROW else type.head.name}
        if type in parameters:
            return {"kind": "parameter", "index": parameters.index(type)}
        if not type.fields:
            return {"kind": "unit" if isinstance(type, t.Record) else "unknown"}
        labels = t.in_order(type.fields)
        return {
            "kind": "tuple" if isinstance(type, t.Record) and t.is_tuple(labels) else "record",
            "labels": labels,
            "keys": list(map(field_key, labels)),
            "parts": [self.shape(type.fields[label], parameters) for label in labels],
        }

    def _variant(self, head: t.Head) -> int:
        if head not in self._indices:
            self._indices[head] = len(self.variants)
            cases: list[Any] = []
            self.variants.append(cases)
            for tag, constructor in head.constructors.items():
                cases.append([tag, self.shape(constructor.payload, constructor.result.args)])
        return self._indices[head]
