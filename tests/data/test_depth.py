"""Data and results that are nested far beyond Python's recursion limit."""

import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ppl2js
from ppl2js.data import deep_json, tagged
from tests.data.reading import save

DEPTH = 3000
SCALARS = (
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text('a"\\é$[', max_size=3)
)
VALUES = st.recursive(
    SCALARS, lambda inner: st.lists(inner) | st.dictionaries(st.text('ab"é'), inner), max_leaves=8
)
quick = settings(max_examples=20, deadline=None, derandomize=True, database=None)


def wrapped(value, depth=DEPTH):
    for _ in range(depth):
        value = [value]
    return value


def unwrapped(value):
    for _ in range(DEPTH):
        (value,) = value
    return value


@quick
@given(VALUES, st.sampled_from([{}, {"sort_keys": True, "ensure_ascii": False, "separators": (",", ":")}]))
def test_deep_json_is_what_json_would_be(value, how):
    assert deep_json.dumps(wrapped(value), **how) == "[" * DEPTH + json.dumps(value, **how) + "]" * DEPTH
    text = " [" * DEPTH + json.dumps(value, indent=1) + "]\n" * DEPTH
    assert repr(unwrapped(deep_json.loads(text))) == repr(value)


@pytest.mark.parametrize("mistake", ["1 2", "{1: 2}", '{"a" 1}', '{"a": }', "[1}", ",", '"a', "tru"])
def test_a_deep_mistake_is_found_where_a_shallow_one_is(mistake):
    found = []
    for depth in (1, DEPTH):
        with pytest.raises(json.JSONDecodeError) as caught:
            deep_json.loads("[" * depth + mistake + "]" * depth)
        found.append((caught.value.msg, caught.value.pos - depth))
    assert found[0] == found[1]


def test_deep_json_refuses_a_ring_and_a_tail():
    inner = []
    inner.append(wrapped(inner))
    with pytest.raises(ValueError, match="Circular"):
        deep_json.dumps(inner)
    with pytest.raises(ValueError, match="Extra data"):
        deep_json.loads("[" * DEPTH + "]" * (DEPTH + 1))


def test_tags_survive_at_depth():
    value = {"$": "NaN", "x": [-math.inf, None]}
    assert unwrapped(tagged.from_text(tagged.to_text(wrapped(value)))) == value


PROGRAMS = {
    "webppl": "var depth = function(x) { return x.Cons ? 1 + depth(x.Cons.rest) : 0; }; depth(list)",
    "coreppl": "type L con Nil : Float -> L con Cons : {rest : L} -> L mexpr recursive let depth = lam x."
    " match x with Cons c then addi 1 (depth c.rest) else 0 in printLn (int2string (depth list))",
}


@pytest.mark.filterwarnings("ignore::ppl2js.InferenceWarning")
@pytest.mark.parametrize("language", PROGRAMS)
def test_a_program_takes_deep_data_from_a_file_and_from_python(tmp_path, language):
    path = save(tmp_path, "d.json", '{"Cons": {"rest": ' * DEPTH + '{"Nil": NaN}' + "}}" * DEPTH)
    longer = {"Nil": math.inf}
    for _ in range(DEPTH + 1):
        longer = {"Cons": {"rest": longer}}
    model = ppl2js.compile(source=PROGRAMS[language], language=language, data={"list": path})
    for data, depth in ((None, DEPTH), ({"list": longer}, DEPTH + 1)):
        result = model.run(1, data=data) if language == "coreppl" else model.run(data=data)
        assert (result.value or int(result.output)) == depth


def test_a_misfit_at_depth_has_a_short_message():
    value = {"Nil": "none"}
    for _ in range(DEPTH):
        value = {"Cons": {"rest": value}}
    with pytest.raises(ppl2js.DataError, match=r"needs a Float for `list….*\.rest\.Nil`") as caught:
        ppl2js.compile(source=PROGRAMS["coreppl"], language="coreppl", data={"list": value})
    assert len(caught.value.message) < 200
