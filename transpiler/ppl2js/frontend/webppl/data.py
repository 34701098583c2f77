"""Give a program its data, and read the parts of it that the program uses.

It adds to the tree: `passes_over_data` on a name used as a function or a module, which data can never be.
So a column called `condition` or `sample` leaves that function in reach.
"""

from ppl2js.base.errors import DataError, did_you_mean
from ppl2js.data.inputs import Headings, Inputs, Need, Use, is_ambient, is_implied
from ppl2js.data.tagged import Rows
from ppl2js.frontend.webppl import clues, syntax, vocabulary
from ppl2js.frontend.webppl.context import Unit
from ppl2js.frontend.webppl.parse import Node
from ppl2js.ir.terms import Foreign, Get, Let, Var

_NEVER_PASSED = ("condition", "factor", "sample")
"""As values, these are sooner a column than a function."""


class ProgramData:
    def __init__(self, unit: Unit, nodes: clues.Nodes) -> None:
        """Make it once the program's variables are resolved: a name that is left may stand for a heading."""
        self._unit, self._data = unit, unit.options.data
        need, uses, headings = clues.need_of(nodes), clues.Uses(nodes), Headings(self._data)
        self._needs = {name: need._replace(as_rows=uses.wants_rows(name)) for name in self._data}
        self._fields = {
            name: [(syntax.member_label(node), node.span) for node in uses.row_fields(name)]
            for name in self._data
        }
        self._observed = [(syntax.member_label(node), node.span) for node in clues.observed_fields(nodes)]
        built_in = vocabulary.all_names() if self._data else set()
        free = [(node, parent) for node, parent in nodes if node.type == "Identifier" and not node.binding]
        for node, parent in free:
            name, key = node.name, headings.key_for(node.name)
            if not key or name in self._needs or name in unit.provided or clues.is_function(node, parent):
                continue
            if name not in built_in or name in _NEVER_PASSED or (name.islower() and uses.wants_rows(name)):
                self._needs[name] = need
            elif name.islower() and parent.object is not node:
                unit.facts.defects.append(
                    (node.span, f"`{name}` is the library's here; the column is `{key}`")
                )
        called = [node for node, parent in free if clues.is_function(node, parent)]
        for node in called + clues.modules(nodes):
            if node.name in self._needs and node.name in built_in and not node.binding:
                node.passes_over_data = True
        unit.provided.update({name: Var(name) for name in self._needs})

    def read(self, own: list[Node]) -> tuple[Inputs, list[Let]]:
        """The values and their variables, once the program is lowered. `own` has its file's statements."""
        self._check_visible(own)
        used = {name: self._need(name) for name in self._needs if name in self._unit.provided_and_used}
        inputs = Inputs(self._data, used)
        self._check_fields(inputs)
        return inputs, [Let(self._unit.provided[name], Get(Foreign("session.data"), name)) for name in used]

    def _need(self, name: str) -> Need:
        need, fields = self._needs[name], self._fields.get(name, ())
        return need._replace(
            use=need.uses.get(f"[{name}]", Use()),
            uses={label: use for label, use in need.uses.items() if label in need.words},
            surely_read=frozenset(label for label, _ in fields if label),
        )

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

    def _check_fields(self, inputs: Inputs) -> None:
        """A misspelt column is undefined, which `observe` draws: that would give the prior without a word."""
        tables = {name: value for name, value in inputs.values.items() if isinstance(value, Rows)}
        if not tables:
            return
        headings = {heading for table in tables.values() for heading in table.columns}
        fields = [field for name in tables for field in self._fields[name]]
        if not self._unit.options.require and not any(map(_may_hold_records, inputs.values.values())):
            fields += self._observed
        for label, span in fields:
            if label and label not in headings:
                message = f"no table has a column `{label}`, so this is undefined"
                hint = did_you_mean(label, headings)
                self._unit.facts.defects.append((span, f"{message}; {hint}" if hint else message))


def _may_hold_records(value: object) -> bool:
    is_nested = isinstance(value, list) and not {dict, list}.isdisjoint(map(type, value))
    return is_nested or isinstance(value, dict)
