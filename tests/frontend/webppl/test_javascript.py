"""Code that is also JavaScript means what it means to Node, in direct style and in CPS."""

import json
import random
from pathlib import Path

import pytest

from tests.support import run_json, run_node

# Each is a function's body. `pause()` gives undefined; when compiled, it suspends.
BODIES = r"""
return [7 % -3, 2 ** -1, -(2 ** 2), 1 / -0 < 0, 5 / 2, -7 >>> 28, ~5, 1 << 31, '3' * '4', +'1e3', - -1];
return [1 + 2 + '3', '1' + 2 + 3, [] + {}, true + true, null + 1, 1 - (2 - 3), 9007199254740993, 0x1F, .5e1];
return [1 == '1', null == undefined, NaN === NaN, 0 === -0, 'a' < 'B', true === 1, null >= 0, 1 != true];
return [typeof null, typeof pause, typeof 1, typeof nothing, void pause() === undefined, !'', (pause(), 2)];
return ['a' in {a: 1}, [] instanceof Array, new Date(0).getTime(), new Set([1, 1]).size, new Array(2).length];
return [0 ?? 1, null ?? 2, '' || 3, 4 && 5, undefined ?? pause() ?? 6];
var o = {a: {n: 1, f: function() { return this.n; }}}; return [o?.a.n, o.b?.c.d, o.a.f?.(), o.g?.(pause())];
var o = {a: [5]}; return [o.a?.[0], o.b?.[0], o?.a?.length, (o.b?.c ?? 8)];
var n = 3; return [`a${n}b${[1, 2]}${`${n + 1}`}`, `\n\u0041`, '\x41\'"', '😀'.length, '\ud83d'.length];
return ['a1b22'.replace(/\d+/g, '#'), /^(?<x>a)/i.test('Ab'), 'a,b'.split(/,/), 'ab'.replace(/a/, (m) => m + m)];
var [a, , b = 5, [c] = [6], ...d] = [1, 2, undefined, undefined, 7, 8]; return [a, b, c, d];
var k = 'y'; var {x, [k]: z, w = x + 1, n: {m}, ...o} = {x: 1, y: 2, n: {m: 3}, p: 4}; return [z, w, m, o];
var f = function(a, b = a + 1, {c} = {c: 9}, ...d) { pause(); return [a, b, c, d]; }; return [f(1), f(1, 2, {}, 4)];
var f = function(a, ...r) { return [arguments.length, a, r, (() => arguments[1])()]; }; return f(1, 2, 3);
var f = (...xs) => xs; return [f(...[1, 2], 3, ...'ab'), f(0, ...new Set([1])), [...[1], [2]], Math.max(...[1, 3, 2])];
var k = 'b'; return [{a: 1, [k + 1]: 2, ...{a: 3, c: 4}, ...null, d: 5, 1: 6, 1.50: 7, '': 8, 0x10: 9}, {k}];
var o = {n: 2, twice() { pause(); return [1].map(() => this.n * 2); }}; return o.twice();
var f = function(x) { return this.n + x; }; return [f.call({n: 1}, 2), f.apply({n: 2}, [3]), f.bind({n: 3})(4)];
var f = function() { return Array.prototype.slice.call(arguments, 1); }; return [f(1, 2), f.apply(null)];
var f = function go(n) { pause(); return n ? n * go(n - 1) : 1; }; return [f(4), (function g(n) { return n && g(0); })(1)];
return [even(4), twice()]; function even(n) { return !n || odd(n - 1); } function odd(n) { return n > 0 && even(n - 1); } function twice() { return 1; } function twice() { return 2; }
if (true) { function inner() { return 1; } } return inner();
let a = 1; { let a = 2; { const a = 3; var b = a; } pause(); var c = a; } let d; return [a, b, c, d === undefined];
var xs = [3, 1, 2]; return [xs.map((x, i, all) => x * i + all.length), xs.filter((x, i) => i), xs.flatMap((x) => [x, [x]])];
var xs = [3, 1, 2]; return [xs.reduce((a, x) => a + '' + x), xs.reduceRight((a, x, i) => a + x + i, ''), xs.reduceRight((a, x) => a - x)];
var xs = [3, 1, 2], low = (x) => x < 3; return [xs.find(low), xs.findIndex(low), xs.findLast(low), xs.findLastIndex(low), xs.some(low), xs.every(low), [].find(low)];
var xs = [[1, 'a'], [0, 'b'], [1, 'c'], undefined, [0, 'd']]; return [xs.sort((a, b) => a[0] - b[0]) === xs, xs, [10, 9].sort()];
var seen = []; Object.assign([], {0: 1, 2: 3}).forEach((x) => seen.push(x)); return [seen, new Array(2).map(() => 1), Array.from(Float64Array.of(1).map((x) => -x))];
var o = {a: 1, b: 2}; return [delete o.a, o, ['1', '2'].map(Number), parseFloat('2.5'), isNaN('x'), Math.max(1, 2, 3)];
var xs = [1]; var n = xs.length; xs.push(2); var o = {a: 1}; var a = o.a; Object.assign(o, {a: 2}); return [n, xs.length, a, o.a];
""".strip().splitlines()  # noqa: E501


def random_body(rng: random.Random) -> str:
    """Declarations, branches, early returns and closures over three variables, in any order.

    Declaring them without a value gives them JavaScript's scopes.
    """
    closures = iter(range(1000))

    def value() -> str:
        return rng.choice(["a", "b", "c", str(rng.randrange(3)), "peek()", "'' + a + b"])

    def statement(depth: int) -> str:
        name = rng.choice("abc")
        match rng.randrange(9 if depth else 6):
            case 0 | 1:
                return f"var {name} = {value()};"
            case 2:
                return f"log.push({value()}); pause();"
            case 3:
                return f"kept.push(function() {{ return {name}; }});"
            case 4:
                f = f"f{next(closures)}"
                return f"var {f} = () => [{name}]; var {name} = {value()}; log.push({f}());"
            case 5:
                return f"if (turn()) return {value()};"
            case 6:
                return f"{{ let {name} = {rng.randrange(3)}; kept.push(() => {name}); }}"
        return f"if (turn()) {block(depth - 1)}" + rng.choice(["", f" else {block(depth - 1)}"])

    def block(depth: int) -> str:
        return "{" + " ".join(statement(depth) for _ in range(rng.randrange(1, 5))) + "}"

    return f"""
        return [0, 5, 10, 23, 28, 46].map(function(bits) {{
          var log = [], kept = [], turns = [];
          var turn = () => (bits >> (turns.push(0) % 6)) & 1;
          var peek = () => kept.map((f) => f()).join();
          var result = (function(a) {{ var a, b, c; {block(2)} {block(2)} return [a, b, c]; }})(9);
          return [result, log, peek()];
        }});"""


def functions(bodies: list[str]) -> str:
    return "[" + ",\n".join(f"function() {{ {body} }}" for body in bodies) + "]"


@pytest.mark.parametrize("cps", ["partial", "full"])
@pytest.mark.parametrize("kind", ["written", "generated"])
def test_agrees_with_node(kind: str, cps: str, tmp_path: Path) -> None:
    bodies = BODIES if kind == "written" else [random_body(random.Random(seed)) for seed in range(25)]
    script = tmp_path / "plain.cjs"
    script.write_text(
        f"var pause = () => {{}}; console.log(JSON.stringify({functions(bodies)}.map((f) => f())))",
        encoding="utf-8",
    )
    expected = json.loads(run_node(script).stdout)
    program = f"""
        var pause = function() {{ randomInteger(1); undefined; }};
        var model = function() {{ return JSON.stringify(map(function(f) {{ f() }}, {functions(bodies)})); }};
        Infer({{method: 'enumerate', model}}).support()[0]"""
    actual = json.loads(run_json(program, "wppl", cps=cps)["value"])
    for body, ours, nodes in zip(bodies, actual, expected, strict=True):
        assert json.dumps(ours) == json.dumps(nodes), body
