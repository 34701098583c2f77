"""The types of the fields with which a program steers `LightweightMCMC`.

`continue` is shown each sample. If it makes use of that, the method suits only the models with such results,
and its type is `MethodFor r` in place of `Method`.
"""

from collections.abc import Collection

from ppl2js.base.errors import CompileError
from ppl2js.base.source import Span
from ppl2js.frontend.coreppl import types as t

CALLBACKS = ("continue", "keepSample", "temperature", "debug", "resampleBehavior")
METHOD_FOR = t.Head("MethodFor", 1)
_REPLACED = {"continue": "iterations", "resampleBehavior": "globalProb"}


def _pair(first: t.Type, second: t.Type) -> t.Type:
    return t.Record({"0": first, "1": second})


def _function(*types: t.Type) -> t.Type:
    return t.arrow(types[0], _function(*types[1:])) if types[1:] else types[0]


def field_types(labels: Collection[str], sample: t.Variable, span: Span) -> dict[str, t.Type]:
    """For one record with these labels. Without `continue`, the state counts the samples that are left."""
    for callback, setting in _REPLACED.items():
        if callback in labels and setting in labels:
            raise CompileError(f"`{callback}` takes the place of `{setting}`, so give only one of them", span)
    state = t.Variable(sample.level) if "continue" in labels else t.INT
    folded = t.Variable(sample.level)
    weights = t.Record({"weight": t.FLOAT, "priorWeight": t.FLOAT})
    step = t.Record({"accepted": t.BOOL, "prevWeight": t.FLOAT, "proposalWeight": t.FLOAT})
    return {
        "continue": _pair(t.arrow(t.UNIT, state), _function(state, weights, sample, _pair(state, t.BOOL))),
        "keepSample": t.arrow(t.INT, t.BOOL),
        "temperature": t.arrow(state, t.FLOAT),
        "debug": _pair(folded, _function(folded, step, folded)),
        "resampleBehavior": _function(state, t.INT, _pair(state, _pair(t.sequence(t.BOOL), t.INT))),
    }


def method_type(sample: t.Type, level: int) -> t.Type:
    """`level` is that of the place where the method is written. Its record was checked one deeper."""
    sample = t.resolve(sample)
    if isinstance(sample, t.Variable) and sample.level > level and not sample.fields:
        return t.METHOD
    for variable in t.variables(sample):
        variable.level = min(variable.level, level)
    return t.Applied(METHOD_FOR, (sample,))
