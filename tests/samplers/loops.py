"""Random loops that draw a latent for each datum, and weigh it.

`<<x>>` in their code stands for the statement that weighs the value x against the datum `d`.
"""

from collections.abc import Callable
from dataclasses import dataclass

from tests.samplers.code import LET, NOTHING, RETURN, Code
from tests.samplers.latents import Known

WEIGH = Code("<<$0>>\n", "<<$0>>\n")

# $0 names the data, $1 is statements that bind `x` given `d` and `previous`, and $2 is a new name. Each form
# is statements, then an expression for the list of the latents.
IN_ORDER = {
    "accumulator": (
        Code(
            "var $2 = function(i, previous, done) {\nif (i === $0.length) return done;\nvar d = $0[i];\n"
            "$1return $2(i + 1, x, done.concat([x]));\n};\n",
            "recursive let $2 = lam i. lam previous. lam done.\nif eqi i (length $0) then done else\n"
            "let d = get $0 i in\n$1$2 (addi i 1) x (snoc done x) in\n",
        ),
        Code("$2(0, 0, [])", "$2 0 0. []"),
    ),
    "recursion": (
        Code(
            "var $2 = function(left, previous) {\nif (left.length === 0) { return []; }\nvar d = left[0];\n"
            "$1return [x].concat($2(left.slice(1), x));\n};\n",
            "recursive let $2 = lam left. lam previous.\nmatch left with [d] ++ more then\n"
            "$1cons x ($2 more x) else [] in\n",
        ),
        Code("$2($0, 0)", "$2 $0 0."),
    ),
    "mutual_recursion": (
        Code(
            "var $2 = function(i, previous) { return i < $0.length ? $2b(i, $0[i], previous) : []; };\n"
            "var $2b = function(i, d, previous) {\n$1return cons(x, $2(i + 1, x));\n};\n",
            "recursive let $2 = lam i. lam previous.\n"
            "if lti i (length $0) then $2b i (get $0 i) previous else []\n"
            "let $2b = lam i. lam d. lam previous.\n$1cons x ($2 (addi i 1) x) in\n",
        ),
        Code("$2(0, 0)", "$2 0 0."),
    ),
    "fold": (
        NOTHING,
        Code(
            "rest(reduce(function(d, done) {\nvar previous = last(done);\n$1return snoc(done, x);\n"
            "}, [0], $0.slice().reverse()))",
            "tail (foldl (lam done. lam d.\nlet previous = last done in\n$1snoc done x) [0.] $0)",
        ),
    ),
    "state": (
        Code("globalStore.$2 = 0;\n", "let $2 = ref 0. in\n"),
        Code(
            "map(function(d) {\nvar previous = globalStore.$2;\n$1globalStore.$2 = x;\nreturn x;\n}, $0)",
            "map (lam d.\nlet previous = deref $2 in\n$1modref $2 x; x) $0",
        ),
    ),
}
# These do not pass a latent on.
SEPARATELY = {
    "map": (NOTHING, Code("map(function(d) {\n$1return x;\n}, $0)", "map (lam d.\n$1x) $0")),
    "count": (
        NOTHING,
        Code(
            "mapN(function(i) {\nvar d = $0[i];\n$1return x;\n}, $0.length)",
            "create (length $0) (lam i.\nlet d = get $0 i in\n$1x)",
        ),
    ),
    "indexed": (
        NOTHING,
        Code("mapData({data: $0}, function(d) {\n$1return x;\n})", "mapi (lam. lam d.\n$1x) $0"),
    ),
    "own_map": (
        Code(
            "var $2 = function(f, xs) { return xs.length ? [f(xs[0])].concat($2(f, rest(xs))) : []; };\n",
            "recursive let $2 = lam f. lam xs.\n"
            "if null xs then [] else cons (f (head xs)) ($2 f (tail xs)) in\n",
        ),
        Code("$2(function(d) {\n$1return x;\n}, $0)", "$2 (lam d.\n$1x) $0"),
    ),
    "halving": (
        Code(
            "var $2 = function(low, high) {\nvar middle = Math.floor((low + high) / 2);\n"
            "if (middle > low) return append($2(low, middle), $2(middle, high));\n"
            "var d = $0[low];\n$1return [x];\n};\n",
            "recursive let $2 = lam low. lam high.\nlet middle = divi (addi low high) 2 in\n"
            "if gti middle low then concat ($2 low middle) ($2 middle high) else\n"
            "let d = get $0 low in\n$1[x] in\n",
        ),
        Code("$2(0, $0.length)", "$2 0 (length $0)"),
    ),
}
ALONE = NOTHING, Code("(function(d) {\n$1return [x];\n})($0[0])", "(let d = head $0 in\n$1[x])")
AFTERWARDS = Code("map2(function(d, x) {\n$2}, $0, $1);\n", "iter2 (lam d. lam x.\n$2()) $0 $1;\n")
MEMOISED = Code(
    "mem(function(key) {\nvar d = $0[key[1]];\nreturn $1;\n})",
    "(let table = ref [] in lam key.\nmatch find (lam entry. eqi entry.0 key) (deref table) with Some entry\n"
    "then entry.1 else let d = get $0 key in let x = $1 in modref table (cons (key, x) (deref table)); x)",
)
# The key is changed after the call, which the table must not notice.
RECALL = Code("var key = [-1, d.key];\nvar x = $0(key);\nkey.reverse();\n", "let x = $0 d.key in\n")


@dataclass
class Loop:
    name: str
    """Of its list of latents. Its data are called NAMEs."""
    code: Code
    law: Callable
    keys: list[int]
    """For each datum, the position of the first one that has the same latent."""
    seen: list[bool]
    trust: float
    """The chance that a datum measures its latent, and not 0."""
    interleaved: bool
    """Whether each latent is weighed before the next is drawn."""
    aligned: bool
    """Whether every execution weighs at the same sites."""


def loop(latents, size, *, test=None):
    """Over `size` latents that are observed, and maybe some that are not."""
    random, pick = latents.random, latents.pick
    name = latents.name("x")
    data = f"{name}s"
    kind = "lone" if size == 1 else pick(independent=6, change_points=1.5, mem=2)
    timing = pick(weighed_at_once=6, weighed_afterwards=2, weighed_in_branches=1.5 * (kind != "mem"))
    weigh, trust, missing = WEIGH("x"), 1, 0
    if timing != "weighed_in_branches" and size > 1:
        weigh, trust, missing = _observation(latents)
    seen = [True] * size
    for _ in range(missing):
        seen.insert(random.randrange(len(seen)), False)
    keys = list(range(len(seen)))

    sticky = kind == "change_points"
    if timing == "weighed_in_branches":
        arms = [
            Known(Code("$0$1$2", "$0$1$2")(LET(v, each.code), WEIGH(v), RETURN(v)), each.given)
            for v, each in zip("uv", latents.arms(1, sticky), strict=True)
        ]
        body = latents.nested_return(test or latents.test(0), *arms)
        latent = Known(latents.call_of(body.code), body.given)
    else:
        depths = {"unbranched": 0, "branched": 1, "branched_twice": 2}
        depth = 1 if test or sticky else depths[pick(unbranched=2.5, branched=4, branched_twice=1)]
        latent = latents.latent(depth, sticky=sticky, test=test)
    step = LET("x", latent.code)
    if kind == "mem":
        for _ in range(2):
            keys.append(random.randrange(size))
            seen.append(True)
        step = RECALL(latents.define("memo", MEMOISED(data, latent.code), inside=True))
    if timing == "weighed_at_once":
        step = Code("$0$1", "$0$1")(step, weigh)

    forms = {"alone": ALONE} if size == 1 else IN_ORDER if sticky else IN_ORDER | SEPARATELY
    before, expression = forms[pick(**{form: 2 if form == "map" else 1 for form in forms})]
    parts = data, step, latents.name("loop")
    after = AFTERWARDS(data, name, weigh) if timing == "weighed_afterwards" else NOTHING
    code = Code("$0$1$2", "$0$1$2")(before(*parts), LET(name, expression(*parts)), after)
    aligned = timing != "weighed_in_branches" and trust == 1
    return Loop(name, code, latent.given, keys, seen, trust, timing != "weighed_afterwards", aligned)


def _observation(latents):
    """Its statement, the chance that it is of the latent, and how many data are missing."""
    match latents.pick(always=5, missing=2, w_imputed=1, contaminated=1):
        case "always":
            return WEIGH("x"), 1, 0
        case "missing":
            return Code("if (d.seen) { $0}\n", "(if d.seen then $0() else ());\n")(WEIGH("x")), 1, 2
        case "imputed":
            imputing = "if (d.seen) { $0} else { observe(Gaussian({mu: x, sigma: 3})); }\n"
            return Code(imputing, "")(WEIGH("x")), 1, 1
    template = Code("if (flip(0.8)) { $0} else { $1}\n", "(if assume (Bernoulli 0.8) then $0() else $1());\n")
    return template(WEIGH("x"), WEIGH(0.0)), 0.8, 0
