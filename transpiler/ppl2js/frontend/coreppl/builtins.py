"""The built-in values: their types, and the core terms that their saturated calls become.

Those that start with `_` are for the library alone. Every variable in a signature is quantified.
"""

import math
from collections.abc import Callable
from itertools import accumulate
from typing import NamedTuple

from ppl2js.frontend.coreppl import phylogenetics
from ppl2js.ir import primitives as p
from ppl2js.ir import terms as ir
from ppl2js.ir.distributions import DISTRIBUTIONS
from ppl2js.ir.primitives import Effect, Flow, Primitive

Build = Callable[[list[ir.Expr]], ir.Expr]


class Builtin(NamedTuple):
    name: str
    signature: str
    build: Build
    """Uses each operand once and in order, except that `observe` needs an atom for its value."""

    @property
    def arity(self) -> int:
        """The number of arrows outside all brackets."""
        pieces = self.signature.split("->")[:-1]
        depths = accumulate(piece.count("(") - piece.count(")") for piece in pieces)
        return sum(depth == 0 for depth in depths)


def _element(name: str, *, numeric: bool = False) -> Primitive:
    return Primitive(name, effect=Effect.CHECKED, flow=Flow.ELEMENT, numeric=numeric)


def _collection(name: str, *items: int, effect: Effect = Effect.PURE) -> Primitive:
    return Primitive(name, effect=effect, flow=Flow.COLLECTION, items=items)


def _checked(name: str, *, numeric: bool = False, rule: p.Rule | str | None = None) -> Primitive:
    return Primitive(name, effect=Effect.CHECKED, numeric=numeric, rule=rule)


def _stateful(name: str) -> Primitive:
    return Primitive(name, effect=Effect.STATEFUL)


SEQUENCE = _collection("seqOf")
TEXT = Primitive("seqOfText")
IS_TEXT = Primitive("seqIsText")
LENGTH = Primitive("seqLength", flow=Flow.SIZE, numeric=True)
GET = _element("seqGet")
GET_INT = _element("seqGetInt", numeric=True)
GET_FLOAT = _element("seqGetFloat", numeric=True)
TRIM = _collection("seqTrim", effect=Effect.CHECKED)
AT_LEAST = p.operator(">=")
NO_MATCH = p.contained("noMatch")
OBSERVABLE = p.contained("observable")

_INTS, _FLOATS = "Int -> Int -> ", "Float -> Float -> "
_COMPARISONS = {"eq": "===", "neq": "!==", "lt": "<", "leq": "<=", "gt": ">", "geq": ">="}
_REAL_FUNCTIONS = (
    "exp",
    "log",
    "sqrt",
    "sin",
    "cos",
    "tan",
    "asin",
    "acos",
    "atan",
    "tanh",
    "log1p",
    "expm1",
)

_PRIMITIVES: dict[str, tuple[str, Primitive]] = {
    "addi": (_INTS + "Int", p.ADD),
    "subi": (_INTS + "Int", p.SUBTRACT),
    **{name: (_INTS + "Int", _checked(name, numeric=True)) for name in ("muli", "divi", "modi")},
    **{name: (_INTS + "Int", _checked(name, numeric=True)) for name in ("slli", "srli", "srai")},
    "maxi": (_INTS + "Int", p.math_function("max")),
    "mini": (_INTS + "Int", p.math_function("min")),
    "absi": ("Int -> Int", p.math_function("abs")),
    **{f"{name}i": (_INTS + "Bool", p.operator(symbol)) for name, symbol in _COMPARISONS.items()},
    **{f"{name}f": (_FLOATS + "Bool", p.operator(symbol)) for name, symbol in _COMPARISONS.items()},
    "addf": (_FLOATS + "Float", p.ADD),
    "subf": (_FLOATS + "Float", p.SUBTRACT),
    "mulf": (_FLOATS + "Float", p.MULTIPLY),
    "divf": (_FLOATS + "Float", p.DIVIDE),
    "negf": ("Float -> Float", p.NEGATE),
    "maxf": (_FLOATS + "Float", p.math_function("max")),
    "minf": (_FLOATS + "Float", p.math_function("min")),
    "absf": ("Float -> Float", p.math_function("abs")),
    **{name: ("Float -> Float", p.math_function(name)) for name in _REAL_FUNCTIONS},
    "atan2": (_FLOATS + "Float", p.math_function("atan2")),
    "pow": (_FLOATS + "Float", Primitive("power", numeric=True, rule="pow")),
    "logGamma": ("Float -> Float", _checked("logGamma", numeric=True, rule="logGamma")),
    "_logFactorial": ("Int -> Float", _checked("logFactorial", numeric=True)),
    "logSumExp": ("[Float] -> Float", Primitive("seqLogSumExp", numeric=True)),
    **{
        name: ("Float -> Int", _checked(name, numeric=True, rule=p.Rule.FLAT))
        for name in ("floorfi", "ceilfi", "roundfi")
    },
    "not": ("Bool -> Bool", p.NOT),
    "eqBool": ("Bool -> Bool -> Bool", p.EQUAL),
    "_countSteps": (_FLOATS + "Float -> Int", _checked("countSteps", numeric=True, rule=p.Rule.FLAT)),
    "_newTag": ("() -> Int", p.NEW_TAG),
    "_perturb": ("Int -> a -> a -> a", p.PERTURB),
    "_tangent": ("Int -> a -> a", p.TANGENT),
    # Text
    "eqc": ("Char -> Char -> Bool", p.EQUAL),
    "char2int": ("Char -> Int", Primitive("char2int", numeric=True)),
    "int2char": ("Int -> Char", _checked("int2char")),
    "int2string": ("Int -> String", _checked("int2string")),
    "float2string": ("Float -> String", Primitive("float2string", rule=p.Rule.FLAT)),
    "string2int": ("String -> Int", _checked("string2int", numeric=True)),
    "string2float": ("String -> Float", _checked("string2float", numeric=True)),
    "stringIsInt": ("String -> Bool", Primitive("stringIsInt")),
    "stringIsFloat": ("String -> Bool", Primitive("stringIsFloat")),
    "strSplit": ("String -> String -> [String]", Primitive("strSplit")),
    "strTrim": ("String -> String", Primitive("strTrim")),
    "escapeString": ("String -> String", Primitive("escapeString")),
    # Sequences
    "length": ("[a] -> Int", LENGTH),
    "get": ("[a] -> Int -> a", GET),
    "head": ("[a] -> a", _element("seqHead")),
    "last": ("[a] -> a", _element("seqLast")),
    "tail": ("[a] -> [a]", _collection("seqTail", effect=Effect.CHECKED)),
    "init": ("[a] -> [a]", _collection("seqInit", effect=Effect.CHECKED)),
    "set": ("[a] -> Int -> a -> [a]", _collection("seqSet", 2, effect=Effect.CHECKED)),
    "cons": ("a -> [a] -> [a]", _collection("seqCons", 0)),
    "snoc": ("[a] -> a -> [a]", _collection("seqSnoc", 1)),
    "concat": ("[a] -> [a] -> [a]", _collection("seqConcat")),
    "reverse": ("[a] -> [a]", _collection("seqReverse")),
    "make": ("Int -> a -> [a]", _collection("seqMake", 1, effect=Effect.CHECKED)),
    "subsequence": ("[a] -> Int -> Int -> [a]", _collection("seqSubsequence", effect=Effect.CHECKED)),
    "_checkLength": ("Int -> Int", _checked("checkLength", numeric=True)),
    "_take": ("[a] -> Int -> [a]", _collection("seqTake", effect=Effect.CHECKED)),
    # An array has the type of a sequence here, and so has a builder.
    "_array": ("[a] -> [a]", _collection("seqArray")),
    "_turn": ("Int -> ()", p.TURN),
    "_append": ("[a] -> a -> [a]", p.APPEND),
    # Effects
    "ref": ("a -> Ref a", p.NEW_REF),
    "deref": ("Ref a -> a", p.READ_REF),
    "modref": ("Ref a -> a -> ()", p.WRITE_REF),
    "print": ("String -> ()", _stateful("printText")),
    "printError": ("String -> ()", _stateful("printError")),
    "flushStderr": ("() -> ()", _stateful("flushErrors")),
    "dprint": ("a -> ()", _stateful("debugPrint")),
    "error": ("String -> a", p.contained("userError")),
    "exit": ("Int -> a", _stateful("exitProgram")),
    "never": ("a", p.contained("neverReached")),
    "argv": ("[String]", _checked("commandLine")),
    "_environment": ("String -> [String]", _checked("environmentValues")),
    "writeFile": ("String -> String -> ()", _stateful("writeText")),
    "wallTimeMs": ("() -> Float", _stateful("wallTimeMs")),
    # Distributions that the compiler does not fuse
    "Empirical": (
        "[(Float, a)] -> Dist a",
        Primitive("empiricalOf", effect=Effect.CHECKED, flow=Flow.FOREIGN),
    ),
    "Wiener": ("() -> Dist (Float -> Float)", Primitive("wiener", flow=Flow.FOREIGN)),
    "distEmpiricalSamples": ("Dist a -> ([a], [Float])", Primitive("empiricalSamples", flow=Flow.FOREIGN)),
    "distEmpiricalNormConst": ("Dist a -> Float", Primitive("empiricalLogZ", numeric=True)),
    "distEmpiricalAcceptRate": ("Dist a -> Float", Primitive("empiricalAcceptRate", numeric=True)),
    "distEmpiricalDegenerate": ("Dist a -> Bool", Primitive("empiricalIsDegenerate")),
    "expectation": ("Dist Float -> Float", _checked("expectation", numeric=True)),
}


def saturate(op: Primitive) -> Build:
    return lambda args: ir.Prim(op, args)


def _distribution(family: ir.Family) -> Build:
    return lambda args: ir.Dist(family, args)


def _drift(args: list[ir.Expr]) -> ir.Expr:
    return ir.Draw(args[0], ir.Record(None, [("driftKernel", args[1])]), anywhere=False)


def _by_lowering(_: list[ir.Expr]) -> ir.Expr:
    raise AssertionError("`infer` depends on its methods, so `lowering` builds it")


_TERMS: dict[str, tuple[str, Build]] = {
    "inf": ("Float", lambda _: ir.Const(math.inf)),
    "nan": ("Float", lambda _: ir.Const(math.nan)),
    "pi": ("Float", lambda _: ir.Const(math.pi)),
    "int2float": ("Int -> Float", lambda args: args[0]),
    # JavaScript's unary minus would make -0.
    "negi": ("Int -> Int", lambda args: ir.Prim(p.SUBTRACT, [ir.Const(0), args[0]])),
    "null": ("[a] -> Bool", lambda args: ir.Prim(p.EQUAL, [ir.Prim(LENGTH, args), ir.Const(0)])),
    "_at": ("[a] -> Int -> a", lambda args: ir.Index(args[0], args[1])),
    "_builder": ("[a]", lambda _: ir.Const(None)),
    "_built": ("[a] -> [a]", lambda args: ir.Prim(SEQUENCE, [ir.Prim(p.BUILT, args)])),
    "assume": ("Dist a -> a", lambda args: ir.Draw(args[0], anywhere=False)),
    "assumeDrift": ("Dist a -> (a -> Dist a) -> a", _drift),
    "observe": ("a -> Dist a -> ()", lambda args: ir.Weight(ir.Score(args[1], args[0]))),
    "weight": ("Float -> ()", lambda args: ir.Weight(args[0])),
    "resample": ("()", lambda _: ir.Resample()),
    "infer": ("Method -> (() -> a) -> Dist a", _by_lowering),
    "_draw": ("Dist a -> a", lambda args: ir.Draw(args[0], anywhere=True)),
    "logObserve": ("Dist a -> a -> Float", lambda args: ir.Score(args[0], args[1])),
    "_score": ("Dist a -> a -> Float", lambda args: ir.Score(args[0], args[1])),
    **phylogenetics.TERMS,
}

BUILTINS: dict[str, Builtin] = {
    builtin.name: builtin
    for builtin in (
        *(Builtin(name, signature, saturate(op)) for name, (signature, op) in _PRIMITIVES.items()),
        *(Builtin(name, signature, build) for name, (signature, build) in _TERMS.items()),
        *(
            Builtin(row.coreppl.split(" : ")[0], row.coreppl.split(" : ")[1], _distribution(row.family))
            for row in DISTRIBUTIONS
            if row.coreppl
        ),
    )
}

_REFUSED_NAMES = {
    "files and processes": ("readFile", "fileExists", "deleteFile", "readLine", "command"),
    "symbols": (
        *("gensym", "eqsym", "sym2hash", "nameSym", "nameNoSym", "nameHasSym", "nameGetSym", "nameSetSym"),
        *("nameSetNewSym", "nameRemoveSym", "nameGetStr", "nameSetStr", "nameCmp", "nameEq", "nameEqStr"),
        *("nameEqSym", "nameEqSymUnsafe"),
    ),
    "unchecked casts": ("unsafeCoerce",),
    "seeding from inside a program": ("randSetSeed", "setSeed"),
    "this method": ("SimplePValGraph",),
    "this distribution": ("TreeInferenceCategorical",),
}


def refusal(name: str) -> str | None:
    """Why a name that `cppl` knows is not known here."""
    topic = next((topic for topic, names in _REFUSED_NAMES.items() if name in names), None)
    if name.startswith(("matrix", "tensor")) and name[6:7].isupper():
        topic = "tensors, beyond immutable matrices"
    if name.startswith("sys") and name[3:4].isupper() and name != "sysGetEnv":
        topic = "files and processes"
    if topic is None:
        return None
    return f"`{name}` is not supported" + ("" if topic.startswith("this") else f" ({topic})")
