"""The primitives of WebPPL programs. The runtime's `webppl/index.js` exports each by name."""

from ppl2js.ir.primitives import (
    APPEND,
    BUILT,
    READ_REF,
    TURN,
    WRITE_REF,
    Effect,
    Flow,
    Form,
    Primitive,
    operator,
)


def _checked(name: str, flow: Flow = Flow.SCALAR, *, numeric: bool = False) -> Primitive:
    return Primitive(name, effect=Effect.CHECKED, flow=flow, numeric=numeric)


def _stateful(name: str, flow: Flow = Flow.SCALAR, *, numeric: bool = False) -> Primitive:
    return Primitive(name, effect=Effect.STATEFUL, flow=flow, numeric=numeric)


_ARITHMETIC = ("-", "*", "/", "%", "**", "&", "|", "^", "<<", ">>", ">>>")
BINARY = {
    **{symbol: operator(symbol, numeric=True) for symbol in _ARITHMETIC},
    **{symbol: operator(symbol) for symbol in ("+", "==", "!=", "===", "!==", "<", "<=", ">", ">=")},
    **{symbol: Primitive(symbol, Form.OPERATOR, Effect.STATEFUL) for symbol in ("in", "instanceof")},
}
UNARY = {
    **{symbol: operator(symbol, numeric=True) for symbol in ("-", "+", "~")},
    **{symbol: operator(symbol) for symbol in ("!", "typeof")},
}

AS_NUMBER = _checked("asNumber")
CHECK_OBSERVABLE = _stateful("checkObservable")
CHECK_MODEL = _stateful("checkModel")
CHECKED_WEIGHT = _checked("checkedWeight", numeric=True)
CONCAT = _stateful("concatenate", Flow.FOREIGN)
CONSTRUCT = _stateful("construct", Flow.FOREIGN)
DELETE_FIELD = _stateful("deleteField")
EXPOSED = _stateful("exposedBuiltIn", Flow.FOREIGN)
FAIL = _stateful("failWith")
GLOBAL_NAMED = _stateful("globalNamed", Flow.FOREIGN)
GLOBAL_OR = _stateful("globalOr", Flow.FOREIGN)
INFER_OPTIONS = _stateful("inferOptions", Flow.FOREIGN)
IS_DENSE_ARRAY = Primitive("isDenseArray", flow=Flow.SIZE)
IS_OBJECT = Primitive("isObject", flow=Flow.SIZE)
JOIN_ARRAYS = _checked("joinArrays", Flow.COLLECTION)
LOAD_HEADER = _stateful("loadHeader", Flow.FOREIGN)
LOAD_PACKAGE = _stateful("loadPackage", Flow.FOREIGN)
MERGE = _stateful("extend", Flow.FOREIGN)
NEEDS_NUMBER = Primitive("needsNumber", flow=Flow.SIZE)
OPTIONS_FOR = _stateful("optionsFor", Flow.FOREIGN)
OWN_FIELDS = _stateful("ownFields", Flow.FOREIGN)
OWN_GLOBALS = _stateful("ownGlobals", Flow.FOREIGN)
PARSED_ARGUMENTS = _stateful("parsedArguments")
PARAM = _stateful("initialParameter", Flow.FOREIGN)
PARAMETER = _checked("parameterOf")
PREPARE_PACKAGES = _stateful("preparePackages", Flow.FOREIGN)
SIGMOID = Primitive("sigmoidOf", numeric=True)
RANDOM = _stateful("seededRandom", numeric=True)
READ_GLOBALS = _stateful("readGlobals", Flow.FOREIGN)
REGEXP = _stateful("regularExpression")
REPORT = _stateful("report")
RUN_PROGRAM = _stateful("runProgram", Flow.FOREIGN)
SEED_LODASH = _stateful("seedLodash")
SET_GLOBAL = _stateful("setGlobal", Flow.FOREIGN)
SLICE_FROM = _checked("sliceFrom", Flow.COLLECTION)
THROW = _stateful("stopWith")
TO_ARRAY = _checked("toArray", Flow.COLLECTION)
TO_STRING = Primitive("String", Form.GLOBAL, Effect.CHECKED)
WARN = _stateful("warnOnce")
WITH_FIELD = _stateful("withField", Flow.FOREIGN)
WITHOUT_FIELDS = _stateful("withoutFields", Flow.FOREIGN)

FUNCTIONS = {
    "display": _stateful("display"),
    "error": THROW,
    "extend": MERGE,
    "sum": _checked("sumOf"),
    "product": _checked("productOf", numeric=True),
    "listMean": _checked("listMean", numeric=True),
    "listVar": _checked("listVar", numeric=True),
    "listStdev": _checked("listStdev", numeric=True),
    "normalize": _checked("normalized"),
    "kde": _checked("kde", Flow.FOREIGN),
    "setProposalBoundary": _stateful("setProposalBoundary"),
}
"""The library functions that are written in JavaScript."""

INTRINSICS = {
    "$append": APPEND,
    "$built": BUILT,
    "$turn": TURN,
    "$readRef": READ_REF,
    "$writeRef": WRITE_REF,
    "$localRef": Primitive("localRef", effect=Effect.STATEFUL, flow=Flow.COLLECTION, items=(0,)),
    "$isObject": IS_OBJECT,
    "$isArray": Primitive("Array.isArray", Form.GLOBAL, flow=Flow.SIZE),
    "$overwrite": _stateful("overwrite", Flow.FOREIGN),
    "$parameter": PARAMETER,
    "$fail": FAIL,
    "$toArray": TO_ARRAY,
    "$lengthOf": _checked("lengthOf", Flow.SIZE, numeric=True),
    "$count": _checked("checkedCount", numeric=True),
    "$weightsFor": _checked("weightsFor"),
    "$supportOf": _checked("supportOf", Flow.FOREIGN),
    "$probabilitiesOf": _checked("probabilitiesOf"),
    "$addShare": _checked("addShare"),
    "$searchStopsEarly": _stateful("searchStopsEarly"),
    "$reweighted": _checked("reweighted", Flow.FOREIGN),
    "$withValues": _checked("withValues", Flow.FOREIGN),
    "$keysOf": _checked("keysOf"),
    "$guideIsWanted": _stateful("guideIsWanted"),
    "$runGuide": _stateful("runGuide", Flow.FOREIGN),
    "$newMem": _stateful("newMem", Flow.COLLECTION),
    "$newCache": _stateful("newCache", Flow.COLLECTION),
    "$showCache": _stateful("showCache"),
    "$entryFor": _stateful("entryFor"),
    "$isKnown": _stateful("isKnown"),
    "$recall": _stateful("recall", Flow.ELEMENT),
    "$remember": _stateful("remember", Flow.STORE),
}
"""What only the library can call."""
