"""Give a program its data, and read the parts of it that the program uses.

It adds to the tree: `passes_over_data` on a name that is used as a function, which data can never be. So a
column called `condition` or `sample` leaves that function in reach.
"""

from ppl2js.base.errors import DataError, did_you_mean
from ppl2js.data.inputs import Headings, Inputs, is_ambient, is_implied
from ppl2js.data.tagged import Rows
from ppl2js.frontend.webppl import clues, syntax, vocabulary
from ppl2js.frontend.webppl.context import Unit
from ppl2js.frontend.webppl.parse import Node
from ppl2js.ir.terms import Foreign, Get, Let, Var


class ProgramData:
    def __init__(self, unit: Unit, nodes: clues.Nodes) -> None:
        """Make it once the program's variables are resolved: a name that is left may stand for a heading."""
        self._unit, self._data = unit, unit.options.data
        need, uses, headings = clues.need_of(nodes), clues.Uses(nodes), Headings(self._data)
        self._needs = {name: need._replace(as_rows=uses.wants_rows(name)) for name in self._data}
        self._observed = [(syntax.member_label(node), node.span) for node in clues.observed_fields(nodes)]
        built_in = vocabulary.all_names() if self._data else set()
        for node, parent in nodes:
            if node.type != "Identifier" or node.binding:
                continue
            if clues.is_used_as_function(node, parent):
                node.passes_over_data = node.name in self._data and node.name in built_in
            elif node.name not in built_in and node.name not in unit.provided and headings.key_for(node.name):
                self._needs.setdefault(node.name, need)
        unit.provided.update({name: Var(name) for name in self._needs})

    def read(self, own: list[Node]) -> tuple[Inputs, list[Let]]:
        """The values and their variables, once the program is lowered. `own` has its file's statements."""
        self._check_visible(own)
        used = {name: need for name, need in self._needs.items() if name in self._unit.provided_and_used}
        inputs = Inputs(self._data, used)
        self._check_observed(inputs)
        return inputs, [Let(self._unit.provided[name], Get(Foreign("session.data"), name)) for name in used]

    def _check_visible(self, statements: list[Node]) -> None:
        for target in (node.id for each in statements for node in each.declarations or () if node.init):
            name = target.name
            if name not in self._data or name in self._unit.provided_and_used or is_ambient(self._data[name]):
                continue
            if not is_implied(self._data[name]):
                message = f"the data gives `{name}`, but the program defines it too"
                raise DataError(message, target.span, "remove this definition to use the data")
            message = f"the data's `{name}` is not used, because the program defines that name itself"
            self._unit.facts.defects.append((target.span, message))

    def _check_observed(self, inputs: Inputs) -> None:
        """`observe` draws what is undefined, so a misspelt column would give the prior without a word."""
        values = inputs.values.values()
        headings = {heading for value in values if isinstance(value, Rows) for heading in value.columns}
        if not headings or self._unit.options.require or any(map(_may_hold_records, values)):
            return
        for label, span in self._observed:
            if label and label not in headings:
                hint = did_you_mean(label, headings)
                message = f"no table has a column `{label}`, and `observe` draws a value that is undefined"
                self._unit.facts.defects.append((span, f"{message}; {hint}" if hint else message))


def _may_hold_records(value: object) -> bool:
    is_nested = isinstance(value, list) and not {dict, list}.isdisjoint(map(type, value))
    return is_nested or isinstance(value, dict)
