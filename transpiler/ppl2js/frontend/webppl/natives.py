"""What JavaScript's, lodash's and the runtime's functions do besides computing a value.

A function that is missing here is taken to do anything, which only loses a saving.
"""

from ppl2js.frontend.webppl.operations import FUNCTIONS
from ppl2js.frontend.webppl.vocabulary import CONSTRUCTORS, MATH_FUNCTIONS, RUNTIME_VALUES
from ppl2js.ir.primitives import Conduct

PURE, CALLS, WALKS, COMPARES = Conduct.PURE, Conduct.CALLS, Conduct.WALKS, Conduct.COMPARES
_LODASH = RUNTIME_VALUES["_"]
_MATH = " ".join(MATH_FUNCTIONS) + " sigmoid logGamma"

_ROWS: list[tuple[str, Conduct, str]] = [
    # Methods, of any object that is not a package's.
    (
        ".",
        PURE,
        """at charAt charCodeAt codePointAt concat endsWith flat hasOwnProperty join localeCompare match
        padEnd padStart repeat search slice split startsWith substr substring toExponential toFixed
        toLowerCase toPrecision toReversed toString toUpperCase trim trimEnd trimStart valueOf
        MAP entropy getDist score support supportSize toArray toFlatArray toJSON
        abs div dot exp log mul neg sqrt sub sumreduce transpose""",
    ),
    (
        ".",
        CALLS,
        """every filter find findIndex findLast findLastIndex flatMap forEach map reduce reduceRight replace
        replaceAll some toSorted""",
    ),
    (".", COMPARES, "includes indexOf lastIndexOf"),
    (".", Conduct.CHANGES, "sample"),
    (
        "",
        PURE,
        """Array Boolean Number String isFinite isNaN parseFloat parseInt Vector Matrix Tensor zeros ones
        idMatrix oneHot dims concat assertions""",
    ),
    ("", PURE, " ".join(f"make{name}" for name in CONSTRUCTORS)),
    ("", Conduct.PRINTS, "print viz"),
    ("Array.", CALLS, "from isArray of"),
    ("JSON.", CALLS, "parse stringify"),
    ("Number.", PURE, "isFinite isInteger isNaN isSafeInteger parseFloat parseInt"),
    ("Object.", PURE, "entries fromEntries hasOwn keys values"),
    ("String.", PURE, "fromCharCode fromCodePoint"),
    ("extendedMath.", PURE, _MATH),
    ("extendedMath.", Conduct.CHANGES, "random"),
    ("ad.", PURE, "isLifted value valueRec"),
    ("ad.scalar.", PURE, f"{_MATH} add sub mul div neg sum"),
    ("T.", PURE, "*"),
    ("ad.tensor.", PURE, "*"),
    ("numeric.", PURE, "*"),
    ("assertions.", PURE, "fail ok"),
    ("assertions.", Conduct.MATCHES, "deepEqual deepStrictEqual notDeepEqual notDeepStrictEqual"),
    ("assertions.", COMPARES, "equal notEqual notStrictEqual strictEqual"),
    ("dists.", PURE, "deserialize isDist serialize"),
    ("modelConsole.", Conduct.PRINTS, "*"),
    ("viz.", Conduct.PRINTS, "*"),
    # The runtime notes what it must of these itself.
    ("query.", PURE, "add clear getTable"),
    (
        "util.",
        PURE,
        """asArray deleteIndex deserialize error idMatrix isInteger isMatrix isObject isTensor isVector
        jsthrow logsumexp oneHot serialize sum""",
    ),
    ("util.", Conduct.CHANGES, "gensym random resetRNG seedRNG"),
    (
        f"{_LODASH}.",
        PURE,
        """add capitalize castArray ceil clamp clone concat divide drop dropRight endsWith first floor get gt
        gte has head identity inRange initial isArray isBoolean isEmpty isFinite isFunction isInteger isNaN
        isNil isNull isNumber isObject isPlainObject isString isUndefined join last lowerCase lt lte multiply
        nth pad padEnd padStart parseInt repeat round size slice split startsWith subtract tail take takeRight
        toInteger toLower toNumber toString toUpper trim upperCase""",
    ),
    (
        f"{_LODASH}.",
        WALKS,
        """at chunk cloneDeep compact entries flatten flattenDeep flattenDepth fromPairs invert
        keys max min omit pick range rangeRight sortedIndex toArray toPairs unzip values zip zipObject""",
    ),
    (f"{_LODASH}.", WALKS | Conduct.MATCHES, "isEqual isMatch"),
    (f"{_LODASH}.", WALKS | Conduct.TOTALS, "mean sum"),
    (
        f"{_LODASH}.",
        WALKS | CALLS,
        """countBy dropRightWhile dropWhile every filter find findIndex findKey findLast findLastIndex flatMap
        flatMapDeep groupBy keyBy map mapKeys mapValues maxBy meanBy minBy omitBy orderBy partition pickBy
        reduce reduceRight reject some sortBy sumBy takeRightWhile takeWhile times uniqWith zipWith""",
    ),
    (f"{_LODASH}.", CALLS, "each forEach"),
    (f"{_LODASH}.", COMPARES, "eq includes indexOf lastIndexOf"),
    (f"{_LODASH}.", WALKS | COMPARES, "difference intersection sortedUniq union uniq without xor"),
    (f"{_LODASH}.", WALKS | COMPARES | CALLS, "differenceBy intersectionBy unionBy uniqBy"),
    (f"{_LODASH}.", Conduct.CHANGES, "now random sample sampleSize shuffle uniqueId"),
]
_IN_PLACE = [
    (".", "copyWithin fill pop push reverse shift sort splice unshift"),
    ("Object.", "assign"),
    (f"{_LODASH}.", "assign defaults extend fill merge remove reverse set"),
]


def natives(changes_values: bool) -> dict[str, Conduct]:
    """Unless the program `changes_values`, what it changes in place is new, and nobody else can see."""
    in_place = Conduct.CHANGES if changes_values else CALLS
    rows = [*_ROWS, *((prefix, in_place, names) for prefix, names in _IN_PLACE)]
    return {
        **{prefix + name: conduct for prefix, conduct, names in rows for name in names.split()},
        **{op.name: op.conduct for op in FUNCTIONS.values()},
    }
