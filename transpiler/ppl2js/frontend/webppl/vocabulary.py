"""The names that a WebPPL program starts with."""

import math
import re
from functools import cache
from pathlib import Path

from ppl2js.base.options import Options
from ppl2js.frontend.webppl.operations import FUNCTIONS
from ppl2js.ir.distributions import DISTRIBUTIONS


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


CONSTANTS = {"undefined": None, "this": None, "NaN": math.nan, "Infinity": math.inf}

FAMILIES = {
    row.webppl.split()[0]: (row.family, tuple(row.webppl.split()[1:])) for row in DISTRIBUTIONS if row.webppl
}
"""The distributions that the compiler fuses, with their parameters in the runtime's order."""

SAMPLERS = {
    **{name: parameters for name, (_, parameters) in FAMILIES.items()},
    "Binomial": ("p", "n"),
    "Categorical": ("ps", "vs"),
    "Delta": ("v",),
    "DiagCovGaussian": ("mu", "sigma"),
    "Dirichlet": ("alpha",),
    "IspNormal": ("mu", "sigma"),
    "LogisticNormal": ("mu", "sigma"),
    "LogitNormal": ("mu", "sigma", "a", "b"),
    "Mixture": ("dists", "ps"),
    "Multinomial": ("ps", "n"),
    "MultivariateBernoulli": ("ps",),
    "MultivariateGaussian": ("mu", "cov"),
    "TensorGaussian": ("mu", "sigma", "dims"),
    "TensorLaplace": ("location", "scale", "dims"),
}
"""The distributions that have a function such as `gaussian(mu, sigma)`, with the order of its arguments."""

SAMPLER_NAMES = {name[0].lower() + name[1:]: name for name in SAMPLERS}
CONSTRUCTORS = frozenset({*SAMPLERS, "ImproperUniform", "KDE", "Marginal", "SampleBasedMarginal"})

OLD_METHOD_NAMES = {
    "AsyncPF": "asyncPF",
    "DefaultInfer": "defaultInfer",
    "Enumerate": "enumerate",
    "ForwardSample": "forward",
    "IncrementalMH": "incrementalMH",
    "MCMC": "MCMC",
    "OptimizeThenSample": "optimize",
    "PMCMC": "PMCMC",
    "Rejection": "rejection",
    "SMC": "SMC",
}

RUNTIME_VALUES = {
    **{name: f"make{name}" for name in CONSTRUCTORS},
    **{name: name for name in _words("T ad dists numeric util query viz print")},
    **{name: name for name in _words("Vector Matrix Tensor zeros ones idMatrix oneHot dims concat")},
    "_": "session.bundles.lodash.default",
    "Math": "extendedMath",
    "assert": "assertions",
    "console": "modelConsole",
    "serializeDist": "dists.serialize",
    "deserializeDist": "dists.deserialize",
}

JAVASCRIPT_GLOBALS = {
    "_top": "globalThis",
    "global": "globalThis",
    **{
        name: name
        for name in _words("""
            Array ArrayBuffer BigInt Boolean Buffer DataView Date Error Float32Array Float64Array Function
            Int8Array Int16Array Int32Array Intl JSON Map Number Object RangeError Reflect RegExp Set String
            Symbol TypeError Uint8Array Uint8ClampedArray Uint16Array Uint32Array URL WeakMap WeakSet
            decodeURI decodeURIComponent encodeURI encodeURIComponent escape globalThis isFinite isNaN
            parseFloat parseInt performance process structuredClone unescape
        """)
    },
}

TRACKING_GLOBALS = _words(
    "Boolean JSON Map Number Set String isFinite isNaN parseFloat parseInt structuredClone"
)
"""The runtime for gradients has its own version of each, which knows of tracked numbers."""

NAMESPACES = _words("""
    _ _top ad Array assert console dists dp global JSON Math Number numeric Object process query String T util
""")
"""The objects that a program under WebPPL finds, and whose fields it uses."""

MATH_FUNCTIONS = _words("""
    abs acos acosh asin asinh atan atan2 atanh cbrt ceil clz32 cos cosh exp expm1 floor fround hypot imul
    log log10 log1p log2 max min pow round sign sin sinh sqrt tan tanh trunc
""")
MATH_CONSTANTS = _words("E LN10 LN2 LOG10E LOG2E PI SQRT1_2 SQRT2")

NATIVE_METHODS = _words("""
    at charAt charCodeAt codePointAt concat copyWithin endsWith entries every exec fill filter find findIndex
    findLast findLastIndex flat flatMap forEach hasOwnProperty includes indexOf join keys lastIndexOf
    localeCompare map match matchAll padEnd padStart pop push reduce reduceRight repeat replace replaceAll
    reverse search shift slice some sort splice split startsWith substr substring test toExponential toFixed
    toLowerCase toPrecision toReversed toSorted toString toUpperCase trim trimEnd trimStart unshift valueOf
    values MAP entropy getDist sample score support toFlatArray toArray toJSON
""")
"""The methods of JavaScript's own values, of distributions and of tensors."""

PARAMETER_FUNCTIONS = _words("""
    param getParams setParams getParamsId setParamsId setFreshParamsId serializeParams deserializeParams
""")
_NETWORKS = _words("linear bias affine rnn gru lstm xavier stack")
_FOR_FITTING = {
    *_words("Optimize OptimizeThenSample dreamSample modelParam"),
    *PARAMETER_FUNCTIONS - {"param"},
    *_NETWORKS,
}

NOT_IN_A_PACKAGE = "it needs gradients, which WebPPL cannot take through a package", "use `MCMC` or `SMC`"
_REFUSED = {
    "nn": ("it is adnn's own library of networks", "build one of `affine`, `stack` and `T`'s functions"),
    "webpplEval": (
        "a compiled program holds no compiler",
        "give it a literal text, or make the code a function",
    ),
}


def refusal(name: str | None, options: Options) -> tuple[str, str] | None:
    """The message and the hint for a name of WebPPL's that is left out."""
    if options.target == "webppl" and name in _FOR_FITTING:
        reason, hint = NOT_IN_A_PACKAGE
    elif name in _REFUSED:
        reason, hint = _REFUSED[name]
    else:
        return None
    return f"`{name}` is not supported: {reason}", hint


@cache
def library_texts() -> dict[str, str]:
    """The text of each definition in `library/`, and of those that follow from the tables above."""
    texts = {}
    for name, constructor in SAMPLER_NAMES.items():
        parameters = SAMPLERS[constructor]
        first, listed = parameters[0], ", ".join(parameters)
        if constructor in FAMILIES:
            fields = (f"{each}: $parameter({first}, '{each}', {each})" for each in parameters)
            argument = f"{{{', '.join(fields)}}}"
        else:
            argument = f"$isObject({first}) ? {first} : {{{listed}}}"
        texts[name] = f"var {name} = function({listed}) {{ return sample({constructor}({argument})); }};"
    for name in (*OLD_METHOD_NAMES, "AIS"):
        texts[name] = f"var {name} = function(model, options) {{ return {name}(model, options); }};"
    for name in PARAMETER_FUNCTIONS - {"param"}:
        texts[name] = f"var {name} = function(argument) {{ return ${name}(argument); }};"
    for path in sorted((Path(__file__).parent / "library").glob("*.wppl")):
        for match in re.finditer(r"(?m)^var (\S+) = .*(?:\n[ }].*)*", path.read_text(encoding="utf-8")):
            texts[match[1]] = match[0]
    return texts


@cache
def webppl_functions() -> frozenset[str]:
    """The built-in functions that WebPPL has too, less those whose names programs often take."""
    names = {*FUNCTIONS, *RUNTIME_VALUES, *library_texts()}
    return frozenset(names - NAMESPACES - _NETWORKS - {"print", "viz"})


def all_names() -> set[str]:
    names = {*CONSTANTS, *FUNCTIONS, *RUNTIME_VALUES, *JAVASCRIPT_GLOBALS, *library_texts()}
    return {"argv", "globalStore"} | {name for name in names if not name.startswith("$")}
