"""Inference problems: from a method's record, or from the command line, to a strategy and its options."""

from __future__ import annotations

from typing import NamedTuple, cast

from ppl2js.base.errors import CompileError, did_you_mean
from ppl2js.base.options import Options, Resampling
from ppl2js.base.source import Span
from ppl2js.frontend.coreppl import syntax as s
from ppl2js.frontend.coreppl import types as t
from ppl2js.frontend.coreppl.callbacks import CALLBACKS
from ppl2js.frontend.coreppl.switches import switch_settings
from ppl2js.frontend.coreppl.syntax import Method, Setting
from ppl2js.ir.methods import COREPPL_METHODS, FILTERS, coreppl_strategy
from ppl2js.ir.strategy import Strategy

_DEFAULT_COUNT = 5000
_COMMON = ("cps", "prune", "dynamicDelay")
_FILTER = ("particles", "resample", "subsample", "subsampleSize", *_COMMON)

CONSTRUCTORS: dict[str, tuple[str | None, tuple[str, ...]]] = {
    "Importance": ("is-lw", ("particles", "earlyStop", *_COMMON)),
    "BPF": ("smc-bpf", ("resampleFrac", *_FILTER)),
    "APF": ("smc-apf", _FILTER),
    "PIMH": ("pmcmc-pimh", ("particles", "iterations", "resample", "cps")),
    "LightweightMCMC": (
        "mcmc-lightweight",
        ("iterations", "globalProb", "aligned", "align", "driftKernel", "driftScale", "cps", *CALLBACKS),
    ),
    "NaiveMCMC": ("mcmc-naive", ("iterations",)),
    "TraceMCMC": ("mcmc-trace", ("iterations",)),
    "NUTS": ("nuts", ("iterations", "burn", "targetAcceptance", "maxDepth", "metric")),
    "Enumerate": ("enumerate", ()),
    "Default": (None, ("runs",)),
}
"""Each constructor's method and fields."""

FIELD_TYPES: dict[str, t.Type] = {
    **dict.fromkeys(("particles", "iterations", "runs", "subsampleSize", "burn", "maxDepth"), t.INT),
    **dict.fromkeys(("resampleFrac", "globalProb", "driftScale", "targetAcceptance"), t.FLOAT),
    **dict.fromkeys(("earlyStop", "aligned", "align", "driftKernel", "subsample"), t.BOOL),
    **dict.fromkeys(("prune", "dynamicDelay"), t.BOOL),
    **dict.fromkeys(("cps", "resample", "metric"), t.STRING),
}
# These decide how the model is compiled, so they must be known here. The values are those allowed.
_STATIC_FIELDS: dict[str, tuple[Setting, ...]] = {
    "resample": tuple(FILTERS),
    "cps": ("partial", "full", "none"),
    "aligned": (True, False),
    "align": (True, False),
    "prune": (True, False),
    "dynamicDelay": (True, False),
}


class Problem(NamedTuple):
    strategy: Strategy
    settings: dict[str, Setting]
    """The runtime's options, but for those that the record gives."""
    fields: dict[str, str]
    """The runtime's options that the record gives, and their labels there."""


WHOLE_PROGRAM = Method("Default", None, {}, ())


def known_value(expr: s.Expr) -> s.Expr:
    """What an expression stands for, looking through `let` and the fields of record literals."""
    while isinstance(expr, s.Name) and isinstance(expr.target, s.Binder) and expr.target.value:
        expr = expr.target.value
    if isinstance(expr, s.Project):
        return _known_field(expr.target, expr.label) or expr
    return expr


def _known_field(record: s.Expr, label: str) -> s.Expr | None:
    record = known_value(record)
    if not isinstance(record, s.Record):
        return None
    if label in record.fields:
        return known_value(record.fields[label])
    return _known_field(record.base, label) if record.base else None


def check_label(constructor: str, label: str, span: Span) -> None:
    fields = CONSTRUCTORS[constructor][1]
    if label in fields:
        return
    if constructor == "LightweightMCMC" and label == "debugAlignment":
        hint = "`ppl2js --dump align` shows what is aligned"
        raise CompileError(f"the field `{label}` of LightweightMCMC is not supported", span, hint)
    listed = ", ".join(f"`{name}`" for name in fields)
    hint = did_you_mean(label, fields) or (
        f"its fields are {listed}" if fields else f"write `{constructor} {{}}`"
    )
    raise CompileError(f"{constructor} has no field `{label}`", span, hint)


def read_method(constructor: str, record: s.Expr, labels: list[str], span: Span) -> Method:
    static: dict[str, Setting] = {}
    for label in filter(_STATIC_FIELDS.__contains__, labels):
        value = _known_field(record, label)
        if not isinstance(value, s.Literal):
            at = record.fields.get(label, record).span if isinstance(record, s.Record) else record.span
            raise CompileError(f"`{label}` decides how the model is compiled, so it must be a constant", at)
        allowed = _STATIC_FIELDS[label]
        if value.value not in allowed:
            hint = did_you_mean(str(value.value), map(str, allowed))
            choices = ", ".join(f'"{choice}"' for choice in allowed)
            raise CompileError(f"`{label}` must be one of {choices}", value.span, hint)
        static[label] = value.value
    return Method(constructor, span, static, tuple(label for label in labels if label not in static))


def method_name(options: Options) -> str:
    name = options.method or "is-lw"
    if name not in COREPPL_METHODS:
        by_constructor = CONSTRUCTORS.get(name, (None,))[0]
        hint = f"did you mean `{by_constructor}`?" if by_constructor else did_you_mean(name, COREPPL_METHODS)
        hint = hint or f"the methods are {', '.join(COREPPL_METHODS)}"
        raise CompileError(f"CorePPL has no method `{name}`", hint=hint)
    return name


def plan(method: Method, options: Options, *, has_checkpoints: bool) -> Problem:
    """Whatever the record leaves out comes from the command line, except the counts of a named method."""
    fixed = CONSTRUCTORS[method.constructor][0]
    name = fixed or method_name(options)
    resample = "align" if options.resample == "manual" and not has_checkpoints else options.resample
    strategy = coreppl_strategy(
        name,
        cast(Resampling, method.static.get("resample", resample)),
        bool(method.static.get("aligned", method.static.get("align", options.align))),
    )
    direct = "none" in (options.cps, method.static.get("cps"))
    if strategy.checkpoints and direct:
        raise CompileError(
            f"{name} pauses its particles, so it cannot run without CPS",
            method.span,
            "use `--cps partial`" if options.cps == "none" else 'use `cps = "partial"`',
        )

    count = "iterations" if "mcmc" in name or name == "nuts" else "particles"
    settings: dict[str, Setting] = {"method": name, "strategy": strategy.name}
    settings |= switch_settings(method, options)
    settings[count] = _DEFAULT_COUNT if fixed else options.samples
    if name == "pmcmc-pimh":
        settings |= (
            {"particles": _DEFAULT_COUNT, count: 2} if fixed else {"particles": options.pmcmc_particles}
        )
    elif name == "is-lw":
        settings["earlyStop"] = options.early_stop and not direct
    elif name == "mcmc-lightweight":
        settings["globalProb"] = options.global_prob
        settings |= {"driftKernel": options.drift, "driftScale": options.drift_scale}
    if name == "smc-bpf" and options.resample_frac != Options.resample_frac:
        settings["resampleFrac"] = options.resample_frac
    if name in ("smc-bpf", "smc-apf") and (options.subsample or options.subsample_size != 1):
        settings |= {"subsample": options.subsample, "subsampleSize": options.subsample_size}
    fields = {count if label == "runs" else label: label for label in method.dynamic}
    if direct:
        fields.pop("earlyStop", None)
    return Problem(strategy, {key: value for key, value in settings.items() if key not in fields}, fields)
