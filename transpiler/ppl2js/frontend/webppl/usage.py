"""Find out whether a program can do some things that cost time to allow for.

    xs.sort()                   changes a value in place, so tables must copy their keys and outcomes
    JSON.stringify(d.samples)   sees each sample's score, so the draws must be traced
    d.samples                   needs samples, so `Infer` with no method must sample wherever WebPPL's does
    {kernel: 'HMC'}             needs gradients, and so a larger runtime

The answers err towards yes. WebPPL cannot assign to a field, so only JavaScript can change a value, and the
program has to name the function that does.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from esprima.nodes import Node as EsprimaNode

from ppl2js.frontend.webppl import syntax
from ppl2js.frontend.webppl.packages import Package
from ppl2js.frontend.webppl.parse import Node
from ppl2js.ir.methods import HAMILTONIAN
from ppl2js.ir.terms import Gradients

_CHANGES_IN_PLACE = re.compile(
    r"""push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin
    |set\w*|copy|zero|reshape|fromArray|fromFlatArray
    |(abs|ceil|floor|round|exp|log|sqrt|sigmoid|logGamma|a?(sin|cos|tan)h?|neg|(pseudo)?invert|isFinite|isNaN
      |add|sub|mul|div|mod|atan2|max|min|pow|n?eq|[gl][te])eq
    |(assign|extend|defaults|merge|update)(In|With|InWith|Deep)?|unset|pull\w*|remove|transform|bindAll|mixin
    |definePropert\w+|require|constructor""",
    re.VERBOSE,
)
_OPTIMISES = frozenset({"optimize", "Optimize", "OptimizeThenSample", "dreamSample"})
_NEEDS_GRADIENTS = frozenset({"discreteOnly", *HAMILTONIAN, *_OPTIMISES})
_DRAWS_FROM_GUIDES = frozenset({"autoGuide", "forwardGuide", "SampleGuide"})
_LIFTS = frozenset({"ad.lift", "ad.params"})
_READS_SAMPLES = re.compile(r"\.samples\b(?!\.length)")
_OPEN_ENDED = frozenset({"globalStore", "Reflect", "Function", "eval"})
"""Used as a value, each of these either changes or can change anything."""
_MAKES_AN_ARRAY = frozenset({"slice", "concat", "map", "filter", "split", "keys", "support"})


@dataclass(frozen=True)
class Usage:
    changes_values: bool = False
    reads_scores: bool = False
    reads_samples: bool = False
    gradients: Gradients = Gradients.NONE
    optimises: bool = False
    dreams: bool = False
    makes_guides: bool = False
    """Whether some method may need an automatic guide."""
    hamiltonian: frozenset[str] = frozenset()
    """The methods and kernels of that kind that it names."""

    def settings(self) -> dict[str, bool]:
        """As the runtime reads them."""
        return {
            "changesValues": self.changes_values,
            "readsScores": self.reads_scores,
            "readsSamples": self.reads_samples,
        }


def survey(statements: list[Node], packages: Sequence[Package] = (), method: str | None = None) -> Usage:
    """Of statements as the parser left them, and of the `method` for an `Infer` that names none."""
    scripts = [text for package in packages for text in (*package.script_texts, *package.header_texts)]
    changes_values = any((each.module or each.headers) and not each.is_node_module for each in packages)
    reads_scores = any(_READS_SAMPLES.search(text) for text in scripts)
    reads_samples = any(".samples" in text for text in scripts)
    words = {method}
    makes_guides = False
    for node, parent in descendants(statements):
        name = _field_named(node)
        changes_values = changes_values or _changes(node, name, parent)
        reads_scores = reads_scores or _sees_scores(node, name, parent)
        reads_samples = reads_samples or name in ("samples", "normalizationConstant") or node.name == "kde"
        words.update((name, node.name, f"{node.object.name}.{name}" if name and node.object else None))
        words.update(syntax.literal_fields(node) or ())
        makes_guides = makes_guides or _asks_for_guides(node, parent)
    gradients = Gradients.NONE if words.isdisjoint(_NEEDS_GRADIENTS) else Gradients.IN_MODELS
    gradients = Gradients.EVERYWHERE if words & _LIFTS else gradients
    optimises = bool(words & _OPTIMISES)
    dreams = optimises and bool(words & {"dream", "dreamSample"})
    makes_guides = makes_guides or bool(words & _DRAWS_FROM_GUIDES)
    named = HAMILTONIAN.intersection(words)
    return Usage(
        changes_values, reads_scores, reads_samples, gradients, optimises, dreams, makes_guides, named
    )


def _asks_for_guides(node: Node, parent: Node) -> bool:
    """`{guide: true}` among a method's options, as against `{guide: f}` among a draw's."""
    value = (syntax.literal_fields(node) or {}).get("guide")
    if value is None or value.type in syntax.FUNCTIONS or value.raw == "false":
        return False
    return not (parent.type == "CallExpression" and parent.callee.name in ("sample", "observe"))


def descendants(roots: list[Node]) -> Iterator[tuple[Node, Node]]:
    """Each node with its parent. The key of a literal's field is no use of that name, so it is left out."""
    pending = [(root, root) for root in roots]
    while pending:
        node, parent = pending.pop()
        yield node, parent
        for role, held in vars(node).items() if node.type != "Data" else ():
            if (role == "key" and parent.type == "ObjectExpression" and not node.computed) or (
                role == "property" and syntax.member_label(node) is not None
            ):
                continue
            children = held if isinstance(held, list) else [held]
            pending += ((child, node) for child in children if isinstance(child, EsprimaNode))


def _field_named(node: Node) -> str:
    """The field that the node may read. Any string may name one, or be a path of lodash's that has one."""
    match node.type:
        case "MemberExpression":
            return syntax.member_label(node) or ""
        case "ObjectPattern":
            return _telling([syntax.property_label(entry) or "" for entry in node.properties])
    text = syntax.string_value(node) or ""
    return _telling(re.split(r"[.\[\]]", text)) or text


def _telling(labels: list[str]) -> str:
    return next((each for each in labels if each == "samples" or _CHANGES_IN_PLACE.fullmatch(each)), "")


def _changes(node: Node, name: str, parent: Node) -> bool:
    if node.type == "Identifier":
        return node.name in _OPEN_ENDED and (node.name != "globalStore" or parent.object is not node)
    is_called = parent.callee is node
    if node.operator == "delete" or (is_called and node.computed and not name):
        return True
    if not _CHANGES_IN_PLACE.fullmatch(name):
        return False
    if not is_called or node.type != "MemberExpression":
        return True
    is_function = node.object.name in ("_", "Object")
    return not _is_new(parent.arguments[0] if is_function and parent.arguments else node.object)


def _is_new(node: Node) -> bool:
    """Whether no table can hold the value, or anything that a change to it would reach."""
    if node.type == "CallExpression" and node.callee.type == "MemberExpression":
        is_plain = node.callee.object.type != "CallExpression"  # and so no chain of lodash's
        return is_plain and syntax.member_label(node.callee) in _MAKES_AN_ARRAY
    return node.type in ("ObjectExpression", "ArrayExpression") and not (node.properties or node.elements)


def _sees_scores(node: Node, name: str, parent: Node) -> bool:
    if name == "params" and parent.type == "CallExpression" and parent.callee.type == "MemberExpression":
        return syntax.member_label(parent.callee) in ("stringify", "serialize", "write")
    return name == "samples" and not _only_values_are_read(node, parent)


def _only_values_are_read(samples: Node, parent: Node) -> bool:
    """`d.samples.length`, `_.map(d.samples, 'value')` and `map((s) => s.value, d.samples)`."""
    if parent.type == "MemberExpression":
        return syntax.member_label(parent) == "length"
    if parent.type != "CallExpression" or len(parent.arguments) != 2:
        return False
    callee, (first, second) = parent.callee, parent.arguments
    if callee.type == "MemberExpression":
        is_map = callee.object.name == "_" and syntax.member_label(callee) == "map"
        return is_map and first is samples and _takes_value(second)
    return callee.name == "map" and second is samples and _takes_value(first)


def _takes_value(callback: Node) -> bool:
    if callback.type not in syntax.FUNCTIONS:
        return (syntax.string_value(callback) or "").partition(".")[0] == "value"
    if [param.type for param in callback.params] != ["Identifier"]:
        return False
    return all(
        parent.type == "MemberExpression" and syntax.member_label(parent) == "value"
        for node, parent in descendants([callback.body])
        if node.type == "Identifier" and node.name in (callback.params[0].name, "arguments")
    )
