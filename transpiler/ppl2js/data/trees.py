"""Turn a tree with branch lengths into `Node`s and `Leaf`s with ages.

    ((a:1,b:1)x:2,c:3);   =>   {"Node": {"age": 3.0, "name": "", "left": {"Node": {"age": 1.0, ...

The youngest tip has age 0. Lengths are added as the decimals that they are written as, so that an age is the
float that one would have typed.
"""

import math
from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NoReturn

from ppl2js.base.errors import DataError
from ppl2js.data.inputs import Warn

# A tip counts as living if its age is at most one of these shares of the root's:
_NOISE = Decimal("1e-5")
"""always, since dating programs leave such errors;"""
_ROUNDING = Decimal("1e-3")
"""and if the rounding of the lengths can explain its age."""
_DOUBT = Decimal("2e-2")
"""Within this share, a tip that does not count as living may well have been meant to."""


@dataclass(eq=False, slots=True)
class Clade:
    name: str
    length: float | None
    """Of the branch that leads to it."""
    children: list["Clade"] = field(default_factory=list)


def tree_value(root: Clade, origin: str, warn: Warn, *, is_unrooted: bool) -> dict[str, Any]:
    """`origin` is what messages call the tree. A stem is left out, and so is a node with one child."""
    while len(root.children) == 1:
        root = root.children[0]
    clades = [root]
    for clade in clades:
        clades += clade.children
    _check(clades, origin)
    lengths = {clade: max(Decimal(repr(clade.length)), Decimal(0)) for clade in clades[1:]}
    ages = _tip_ages(clades, lengths)
    if is_unrooted and any(ages.values()):
        warn(f"{origin} is marked as unrooted, so its ages only stand for the lengths of its branches")
    names = Counter(tip.name for tip in ages if tip.name)
    for name in [name for name, count in names.items() if count > 1][:1]:
        warn(f"{origin} has several tips named `{name}`")

    values: dict[Clade, dict[str, Any]] = {}
    for clade in reversed(clades):
        if not clade.children:
            values[clade] = {"Leaf": {"age": float(ages[clade]), "name": clade.name}}
            continue
        ages[clade] = max(ages[child] + lengths[child] for child in clade.children)
        left, *others = (values[child] for child in clade.children)
        node = {"age": float(ages[clade]), "name": clade.name, "left": left}
        values[clade] = {"Node": {**node, "right": others[0]}} if others else left
    oldest = max((clade for clade in clades if not clade.children), key=ages.__getitem__)
    if not is_unrooted and 0 < ages[oldest] <= _DOUBT * ages[root]:
        warn(
            f"{origin} is almost ultrametric, but {_describe(oldest)} has the age {float(ages[oldest]):.3g}; "
            "if all tips are living, save the lengths with more digits"
        )
    return values[root]


def _check(clades: list[Clade], origin: str) -> None:
    def refuse(clade: Clade, problem: str, hint: str) -> NoReturn:
        called = "the root" if clade is clades[0] else _describe(clade)
        raise DataError(f"in {origin}, {called} {problem}", hint=hint)

    if not clades[0].children:
        raise DataError(f"{origin} has only one tip", hint="Newick looks like ((a:1,b:1):2,c:3);")
    for clade in clades:
        if (count := len(clade.children)) > 2:
            tips = ", ".join(f"`{_first_tip(child)}`" for child in clade.children[:3])
            hint = "a `Node` has two: resolve the polytomy, as with ape's `multi2di`"
            if clade is clades[0] and count == 3:
                hint = "it looks unrooted: root it, as with ape's `root(..., resolve.root = TRUE)`"
            refuse(clade, f"has {count} children, which lead to {tips}{' and more' * (count > 3)}", hint)
    # A length is often the difference of two floats.
    slack = 1e-12 * max(clade.length or 0 for clade in clades[1:])
    for clade in clades[1:]:
        if clade.length is None:
            refuse(clade, "has no branch length", "ages come from branch lengths, as in (a:1.5,b:1.5);")
        if not -slack <= clade.length < math.inf:
            refuse(clade, f"has the branch length {clade.length}", "a node cannot be older than its parent")


def _describe(clade: Clade) -> str:
    if not clade.children:
        return f"the tip `{clade.name}`" if clade.name else "a tip with no name"
    first, last = _first_tip(clade), _first_tip(clade.children[-1])
    place = f"the common ancestor of `{first}` and `{last}`"
    if len(clade.children) == 1:
        place = f"the node above `{first}`"
    return f"{place} (`{clade.name}`)" if clade.name else place


def _first_tip(clade: Clade) -> str:
    while clade.children:
        clade = clade.children[0]
    return clade.name or "(no name)"


def _tip_ages(clades: list[Clade], lengths: dict[Clade, Decimal]) -> dict[Clade, Decimal]:
    """Exactly 0 for the tips that differ from the youngest only by rounding."""
    written = [length.normalize() for length in lengths.values() if length]
    finest = min((int(length.as_tuple().exponent) for length in written), default=0)
    most_digits = max((len(length.as_tuple().digits) for length in written), default=0)

    def error(length: Decimal) -> Decimal:
        """Files keep so many decimals, or so many significant digits. Whole numbers are taken as exact."""
        last_place = max(finest, length.adjusted() + 1 - most_digits) if length else finest
        return Decimal(5).scaleb(last_place - 1) if finest < 0 else Decimal(0)

    depths, errors = {clades[0]: Decimal(0)}, {clades[0]: Decimal(0)}
    for clade in clades:
        for child in clade.children:
            depths[child] = depths[clade] + lengths[child]
            errors[child] = errors[clade] + error(lengths[child])
    tips = [clade for clade in clades if not clade.children]
    youngest = max(tips, key=depths.__getitem__)
    height = depths[youngest]
    ages = {tip: height - depths[tip] for tip in tips}

    def tolerance(tip: Clade) -> Decimal:
        return max(min(errors[tip] + errors[youngest], _ROUNDING * height), _NOISE * height)

    return {tip: age if age > tolerance(tip) else Decimal(0) for tip, age in ages.items()}
