"""The primitives by which a front end asks for pruning and for delayed sampling.

`transform/tabulate.py` and `transform/delay.py` turn them into ordinary draws, weights and uses of the
store, so no later pass and no inference method has to know of either.
"""

from ppl2js.ir.primitives import Effect, Flow, Primitive, Rule, contained

CANCELLABLE = Primitive("cancellable", effect=Effect.CHECKED, numeric=True, rule=Rule.SAME)
"""A score that is about to be subtracted from the weight."""

NEW_PRUNED = contained("newPruned")
ENTRY = contained("entryOf", Flow.ELEMENT)
"""The value of a pruned variable, or of a table over one, for the state that is being tabulated."""

MAY_DELAY = contained("mayDelay")
NEW_DELAYED = contained("newDelayed")
DELAYED = Primitive("delayed", flow=Flow.FOREIGN)
"""Its operand, from here on a value that the program may use. No such term outlives `transform/delay.py`."""

ACTIONS = frozenset({NEW_PRUNED, NEW_DELAYED})
"""These make a variable, so neither may run once for each state."""
