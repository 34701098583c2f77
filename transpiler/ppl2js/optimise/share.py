"""Put what a suspending recursion captures in one record, so that its frames hold one pointer to it.

    let rec walk = lam (n). … birth … death … in …
    =>   let shared = {birth, death} in let rec walk = lam (n). … shared.birth … shared.death … in …

Otherwise every frame would copy each captured variable, and V8 would box each float anew. The local
functions that such a recursion calls read the same record.
"""

from collections import defaultdict

from ppl2js.analysis.captures import find_captures
from ppl2js.analysis.facts import Facts
from ppl2js.base.graphs import reachable
from ppl2js.ir import terms as t
from ppl2js.ir.renaming import distinct_labels
from ppl2js.ir.walk import bind, blocks, definitions, rebuild

_Fields = dict[t.Expr, tuple[t.Var, str]]
"""For each captured variable, the record and the label that hold it."""


def share_captures(program: t.Program, facts: Facts) -> None:
    _Sharer(program, facts).block(program.body, {}, {})


class _Sharer:
    def __init__(self, program: t.Program, facts: Facts) -> None:
        self.suspension = facts.suspension
        self.captures: dict[t.Var, list[t.Var]] = defaultdict(list)
        self.captures.update((var, captured) for var, (_, captured) in find_captures(program).items())
        self.functions = set(self.captures)

    def block(self, block: t.Block, fields: _Fields, loaded: dict[t.Expr, t.Var]) -> None:
        """`loaded` has the fields that were read since the last point at which a frame may be made."""
        out: list[t.Statement] = []

        def read(atom: t.Expr) -> t.Expr:
            if atom in fields and atom not in loaded:
                loaded[atom] = bind(out, t.Get(*fields[atom]), fields[atom][1])
            return loaded.get(atom, atom)

        sharing = self.sharing_functions(block, fields)
        recorded: _Fields = {}
        for statement in block.statements:
            defined = definitions(statement)
            inner = fields
            if any(var in sharing for var, _ in defined):
                captured = dict.fromkeys(v for var, _ in defined for v in self.data_of(var, fields))
                self.record([var for var in captured if var not in recorded], recorded, out)
                inner = fields | {var: recorded[var] for var in captured}
            for _, value in defined:
                if isinstance(value, t.Lambda):
                    self.block(value.body, inner, {})
            if isinstance(statement, t.Let) and not isinstance(statement.value, t.Lambda):
                if fields:
                    statement.value = rebuild(statement.value, read)
                for branch in blocks(statement.value):
                    self.block(branch, fields, dict(loaded))
                if statement.var in self.suspension:
                    loaded.clear()
            out.append(statement)
        block.result = read(block.result)
        block.statements = out

    def data_of(self, function: t.Var, fields: _Fields) -> list[t.Var]:
        """What a function captures, less other functions and what an enclosing record holds."""
        return [var for var in self.captures[function] if var not in self.functions and var not in fields]

    def sharing_functions(self, block: t.Block, fields: _Fields) -> set[t.Var]:
        recursions = [
            var
            for statement in block.statements
            if isinstance(statement, t.LetRec)
            for var, function in statement.functions
            if function in self.suspension
        ]
        if not recursions:
            return set()
        local = {
            v: self.captures[v] for s in block.statements for v, _ in definitions(s) if v in self.functions
        }
        sharing = reachable(recursions, local) & local.keys()
        return sharing if len({var for f in sharing for var in self.data_of(f, fields)}) > 1 else set()

    def record(self, variables: list[t.Var], recorded: _Fields, out: list[t.Statement]) -> None:
        if variables:
            labelled = list(zip(distinct_labels(variables), variables, strict=True))
            record = bind(out, t.Record(None, list(labelled)), "shared")
            recorded.update((var, (record, label)) for label, var in labelled)
