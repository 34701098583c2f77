"""Where an answer differs from WebPPL's on purpose, or is NaN, the program says so once."""

import pytest

from tests.support import run_source

CALL = "var call = TABLE(function(job) { return job.f(job.x); });\n"


@pytest.mark.parametrize(
    ("text", "value", "warning"),
    [
        (
            CALL.replace("TABLE", "cache") + "map((f) => call({f, x: 4}), [Math.sqrt, idF, Math.log2])",
            "[ 2, 4, 2 ]",
            "through `cache` differ only in a function",
        ),
        (
            CALL.replace("TABLE", "mem") + "map((f) => call({f, x: 4}), [Math.sqrt, idF])",
            "[ 2, 4 ]",
            "through `mem` differ only in a function",
        ),
        (CALL.replace("TABLE", "cache") + "call({f: idF, x: 1}) + call({f: Math.sqrt, x: 4})", "3", None),
        ("Enumerate(() => ({f: flip() ? idF : first})).support().length", "2", "two outcomes of a"),
        ("MCMC(() => flip() ? idF : first).support().length", "2", "two outcomes of a"),
        ("typeof categorical([1, 1], [first, last])", "function", "two outcomes of a"),
        ("Enumerate(() => ({f: idF, x: flip()})).support().length", "2", None),
        ("Math.max(1, 2, 3)", "3", "1:1: WebPPL's `Math.max` ignores all but its first two"),
        ("Math.min.apply(null, [3, 2, 1])", "1", "WebPPL's `Math.min` ignores"),
        ("Math.min(3, 2)", "2", None),
        # WebPPL's `mem` too keeps executions apart.
        (
            CALL.replace("TABLE", "mem") + "Infer(() => call({f: constF(flip()), x: 1})).support().length",
            "2",
            None,
        ),
        (
            "var d = Infer(() => [2,1]); repeat(2, () => sample(d).sort()); sample(d)",
            "[ 2, 1 ]",
            "in place",
        ),
        ("var d = Infer(() => [1, 2]); sample(d).sort(); sample(d)", "[ 1, 2 ]", None),
        ("map((x) => Uniform({a: 0, b: 1}).score(x), ['', null, ' '])", "[ 0, 0, 0 ]", "counts as 0"),
        ("map((x) => Poisson({mu: 1}).score(x), ['NA', '?'])", "[ -Infinity, -Infinity ]", '"NA"'),
        ("expectation(Categorical({vs: ['a', 'b']}))", "NaN", "not a number"),
        ("expectation(Bernoulli({p: 0.5}), (x) => x.missing)", "NaN", "not a number"),
        ("expectation(Categorical({vs: [Vector([1, 2]), 1]}))", "NaN", "different shapes"),
    ],
)
def test_the_value_and_its_warning(text, value, warning):
    done = run_source(text, "wppl")
    assert done.stdout.strip() == value
    assert [warning in line for line in done.stderr.splitlines()] == ([True] if warning else [])
