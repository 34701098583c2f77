"""Choose a tree or an alignment from a Newick, NEXUS, PhyJSON or FASTA file."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from ppl2js.base.errors import DataError, did_you_mean
from ppl2js.base.source import Source
from ppl2js.data.alignments import read_fasta
from ppl2js.data.inputs import Deferred, Need, Warn
from ppl2js.data.trees import Clade, tree_value

_BLOCKS = {"tree": r"(?i)\bbegin\s+trees\b", "alignment": r"(?i)\bbegin\s+(data|characters)\b"}

_Item = tuple[str | None, Callable[[str, Warn], Any]]
"""A tree's or an alignment's name, and a function from what messages call it to its value."""


def parts_of(
    source: Source, form: str, parsed: Any, name: str | None, part: str | None
) -> dict[str, Deferred]:
    """With no `name`, they are called `tree` and `alignment`. `parsed` is a PhyJSON file's object."""
    kinds = ["alignment" if form == "fasta" else "tree"]
    if form == "nexus":
        kinds = [kind for kind, block in _BLOCKS.items() if re.search(block, source.text)]
        if not kinds:
            raise DataError(f"`{source.name}` has no TREES, DATA or CHARACTERS block")
    if part in _BLOCKS:
        if part not in kinds:
            raise DataError(f"`{source.name}` has no {part}")
        kinds, part = [part], None
    elif name in kinds:
        kinds = [name]
    elif part is not None:
        kinds = kinds[:1]
    if name is not None and len(kinds) > 1:
        raise DataError(
            f"`{source.name}` has both trees and an alignment",
            hint=f"choose one, as in `{name}={source.name}#tree` or `#alignment`",
        )
    return {name or kind: _Part(source, form, parsed, kind, part, is_implied=name is None) for kind in kinds}


def from_dendropy(value: Any, name: str) -> Deferred:
    return _Object(value, name)


class _Object(Deferred):
    """One of DendroPy's."""

    def __init__(self, value: Any, name: str) -> None:
        self._value, self._name = value, name

    def read(self, need: Need, warn: Warn) -> Any:
        from ppl2js.data import nexus

        return nexus.convert(self._value, f"`{self._name}`", warn)


class _Part(Deferred):
    def __init__(
        self, source: Source, form: str, parsed: Any, kind: str, choice: str | None, *, is_implied: bool
    ) -> None:
        self._source, self._form, self._parsed, self._kind, self._choice = source, form, parsed, kind, choice
        self.is_implied = is_implied

    def read(self, need: Need, warn: Warn) -> Any:
        file, kind, choice, items = self._source.name, self._kind, self._choice, self._items()
        values = [
            partial(value, f"`{file}`" if len(items) == 1 else f"{kind} {number} of `{file}`", warn)
            for number, (_, value) in enumerate(items, 1)
        ]
        if not items:
            raise DataError(f"`{file}` has no {kind}")
        if choice == "all":
            return [value() for value in values]
        if choice is None and len(items) == 1:
            return values[0]()
        if choice and choice.isdecimal() and 1 <= int(choice) <= len(items):
            return values[int(choice) - 1]()
        names = [name for name, _ in items]
        if choice and names.count(choice) == 1:
            return values[names.index(choice)]()
        count = f"{len(items)} {kind}{'s' * (len(items) > 1)}"
        hint = f"write `{file}#1` for the first, `#NAME` for one by name, or `#all` for a sequence of them"
        if choice is None:
            raise DataError(f"`{file}` has {count}", hint=hint)
        raise DataError(
            f"`{file}` has {count}, and `#{choice}` does not single one out",
            hint=(choice not in names and did_you_mean(choice, filter(None, names))) or hint,
        )

    def _items(self) -> Sequence[_Item]:
        if self._form == "fasta":
            return [(None, lambda _origin, _warn: read_fasta(self._source))]
        if self._form == "phyjson":
            return _phyjson_trees(self._parsed, self._source.name)

        from ppl2js.data import nexus

        found = nexus.read(self._source, self._form, trees=self._kind == "tree")
        return [(each.label, partial(nexus.convert, each)) for each in found]


def _phyjson_trees(document: dict[str, Any], file: str) -> list[_Item]:
    def records(holder: dict[str, Any], key: str) -> list[dict[str, Any]]:
        items = holder.get(key) or []
        if not (isinstance(items, list) and all(isinstance(item, dict) for item in items)):
            raise DataError(f"in `{file}`, `{key}` must be an array of objects")
        return items

    names = {str(taxon.get("id")): taxon.get("name", taxon.get("id")) for taxon in records(document, "taxa")}

    def clade(node: dict[str, Any]) -> Clade:
        taxon, length = node.get("taxon"), node.get("branch_length")
        if taxon is not None and str(taxon) not in names:
            raise DataError(f"in `{file}`, a node has the taxon `{taxon}`, which is not among `taxa`")
        if length is not None and type(length) not in (int, float):
            raise DataError(f"in `{file}`, the branch length {length!r} is not a number")
        name = "" if taxon is None else str(names[str(taxon)])
        return Clade(name, length, [clade(child) for child in records(node, "children")])

    def value(tree: dict[str, Any], origin: str, warn: Warn) -> Any:
        if not isinstance(tree.get("root"), dict):
            raise DataError(f"{origin} has no `root`")
        return tree_value(clade(tree["root"]), origin, warn, is_unrooted=tree.get("rooted") is False)

    return [(tree.get("name"), partial(value, tree)) for tree in records(document, "trees")]
