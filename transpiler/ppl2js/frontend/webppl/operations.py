"""The primitives of WebPPL programs. The runtime's `webppl/index.js` exports each by name."""

from dataclasses import replace

from ppl2js.ir.primitives import (
    APPEND,
    BUILT,
    READ_REF,
    TURN,
    WRITE_REF,
    Conduct,
    Effect,
    Flow,
    Form,
    Primitive,
    Rule,
    contained,
    operator,
)


def _checked(name: str, flow: Flow = Flow.SCALAR, *, numeric: bool = False) -> Primitive:
    return Primitive(name, effect=Effect.CHECKED, flow=flow, numeric=numeric)


def _stateful(name: str, flow: Flow = Flow.SCALAR, *, numeric: bool = False) -> Primitive:
    return Primitive(name, effect=Effect.STATEFUL, flow=flow, numeric=numeric)


def _from_package(name: str) -> Primitive:
    return Primitive(name, effect=Effect.STATEFUL, flow=Flow.FOREIGN, declared=Conduct.UNKNOWN)


_ARITHMETIC = ("-", "*", "/", "%", "**", "&", "|", "^", "<<", ">>", ">>>")
BINARY = {
    **{symbol: operator(symbol, numeric=True) for symbol in _ARITHMETIC},
    **{symbol: operator(symbol) for symbol in ("+", "==", "!=", "===", "!==", "<", "<=", ">", ">=")},
    **{
        symbol: Primitive(symbol, Form.OPERATOR, Effect.STATEFUL, declared=Conduct.PURE, rule=Rule.FLAT)
        for symbol in ("in", "instanceof")
    },
}
UNARY = {
    **{symbol: operator(symbol, numeric=True) for symbol in ("-", "+", "~")},
    **{symbol: operator(symbol) for symbol in ("!", "typeof")},
}

AS_NUMBER = Primitive("asNumber", effect=Effect.CHECKED, rule=Rule.SAME)
ASSIGN_AFRESH = contained("assignAfresh", Flow.FOREIGN)
CHECK_OBSERVABLE = contained("checkObservable")
CHECK_MODEL = contained("checkModel")
CHECKED_WEIGHT = Primitive("checkedWeight", effect=Effect.CHECKED, numeric=True, rule=Rule.SAME)
CONCAT = contained("concatenate", Flow.FOREIGN)
CONSTRUCT = _stateful("construct", Flow.FOREIGN)
DELETE_FIELD = _stateful("deleteField")
EXPOSED = contained("exposedBuiltIn", Flow.FOREIGN)
FAIL = contained("failWith")
FANTASISE = _stateful("fantasise", Flow.FOREIGN)
GLOBAL_NAMED = _from_package("globalNamed")
GLOBAL_OR = _from_package("globalOr")
HOSTED_PARAM = _stateful("hostedParameter", Flow.FOREIGN)
INFER_OPTIONS = contained("inferOptions", Flow.FOREIGN)
IS_DENSE_ARRAY = Primitive("isDenseArray", flow=Flow.SIZE)
IS_DREAMING = contained("isDreaming")
IS_OBJECT = Primitive("isObject", flow=Flow.SIZE)
JOIN_ARRAYS = _checked("joinArrays", Flow.COLLECTION)
LOAD_HEADER = _stateful("loadHeader", Flow.FOREIGN)
LOAD_PACKAGE = _from_package("loadPackage")
MERGE = contained("extend", Flow.FOREIGN)
NEEDS_NUMBER = Primitive("needsNumber", flow=Flow.SIZE)
OPTIONS_FOR = contained("optionsFor", Flow.FOREIGN)
OWN_FIELDS = contained("ownFields", Flow.FOREIGN)
OWN_GLOBALS = contained("ownGlobals", Flow.FOREIGN)
PARSED_ARGUMENTS = contained("parsedArguments")
PARAM = Primitive("param", effect=Effect.STATEFUL, flow=Flow.FOREIGN, addressed=True)
PARAMETER = _checked("parameterOf")
PLAIN_ELEMENTS = contained("plainElements", Flow.FOREIGN)
PREPARE_PACKAGES = _stateful("preparePackages", Flow.FOREIGN)
SIGMOID = Primitive("sigmoidOf", numeric=True, rule="sigmoid")
RANDOM = _stateful("seededRandom", numeric=True)
READ_GLOBALS = contained("readGlobals", Flow.FOREIGN)
REGEXP = contained("regularExpression")
REPORT = _stateful("report")
RUN_PROGRAM = _stateful("runProgram", Flow.FOREIGN)
SAVE_PARAMETERS = _stateful("saveParameters")
SEED_LODASH = _stateful("seedLodash")
SET_GLOBAL = contained("setGlobal", Flow.FOREIGN)
SLICE_FROM = _checked("sliceFrom", Flow.COLLECTION)
THROW = contained("stopWith")
TO_ARRAY = _checked("toArray", Flow.COLLECTION)
TO_STRING = Primitive("String", Form.GLOBAL, Effect.CHECKED, rule=Rule.FLAT)
WARN = contained("warnOnce")
WITH_FIELD = contained("withField", Flow.FOREIGN)
WITHOUT_FIELDS = contained("withoutFields", Flow.FOREIGN)

FUNCTIONS = {
    "display": Primitive("display", effect=Effect.STATEFUL, declared=Conduct.PRINTS),
    "error": THROW,
    "extend": MERGE,
    "sum": Primitive("sumOf", effect=Effect.CHECKED, totals=True),
    "product": _checked("productOf", numeric=True),
    "listMean": Primitive("listMean", effect=Effect.CHECKED, numeric=True, totals=True),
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
    "$localRef": contained("localRef", Flow.COLLECTION, items=(0,)),
    "$isObject": IS_OBJECT,
    "$isArray": Primitive("Array.isArray", Form.GLOBAL, flow=Flow.SIZE),
    "$overwrite": contained("overwrite", Flow.FOREIGN),
    "$parameter": PARAMETER,
    "$fail": FAIL,
    "$toArray": TO_ARRAY,
    "$lengthOf": _checked("lengthOf", Flow.SIZE, numeric=True),
    "$count": _checked("checkedCount", numeric=True),
    "$weightsFor": _checked("weightsFor"),
    "$supportOf": _checked("supportOf", Flow.FOREIGN),
    "$probabilitiesOf": _checked("probabilitiesOf"),
    "$addShare": _checked("addShare"),
    "$searchStopsEarly": contained("searchStopsEarly"),
    "$reweighted": _checked("reweighted", Flow.FOREIGN),
    "$withValues": _checked("withValues", Flow.FOREIGN),
    "$keysOf": _checked("keysOf"),
    "$guideIsWanted": contained("guideIsWanted"),
    "$runGuide": _stateful("runGuide", Flow.FOREIGN),
    "$openBatch": replace(contained("openBatch", Flow.COLLECTION), addressed=True),
    "$enterDatum": replace(contained("enterDatum"), numeric=True),
    "$closeBatch": contained("closeBatch"),
    **{
        f"${name}": _stateful(name)
        for name in ("getParams", "setParams", "getParamsId", "setParamsId", "setFreshParamsId")
    },
    **{f"${name}": _checked(name) for name in ("serializeParams", "deserializeParams")},
    "$newMem": contained("newMem", Flow.COLLECTION),
    "$newCache": contained("newCache", Flow.COLLECTION),
    "$showCache": contained("showCache"),
    "$entryFor": contained("entryFor"),
    "$isKnown": contained("isKnown"),
    "$recall": contained("recall", Flow.ELEMENT),
    "$remember": replace(contained("remember", Flow.STORE), remembers=True),
}
"""What only the library can call."""
