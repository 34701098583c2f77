"""Data files as people save them, and data as Python holds it."""

import math

import numpy as np
import pandas as pd
import pytest

from ppl2js import DataError
from ppl2js.data import read_data
from ppl2js.data.tagged import MISSING

CLEAN = "site,ys,n,ok\nZürich,1.5,1200,true\nBern,-0.25,3,false\n"
TABLE = {"site": ["Zürich", "Bern"], "ys": [1.5, -0.25], "n": [1200, 3], "ok": [True, False]}


@pytest.fixture
def read(tmp_path):
    def read(content, name="data.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_data(tmp_path / name)

    return read


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", ",,\n,,,,,\n\n"),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", "|"),
        "Survey, spring 2020\n\n" + CLEAN,
        "Survey,,,\n,,,\n" + CLEAN,
        "# exported\n" + CLEAN,
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Survey;;;\nsite;ys;n;ok\nZürich;1,5;1.200;WAHR\nBern;-0,25;3;FALSCH\n",
        'site,ys,n,ok\n"Zürich","150%","1,200",TRUE\n"Bern","\u22122.5E-1","3",FALSE',
        "site;ys;n;ok\nZürich;1,50 €;1\u00a0200;true\nBern;-0,25 €;3;false\n",
        ",site,ys,n,ok\n0,Zürich,1.5,1200,True\n1,Bern,-0.25,3,False\n",
    ],
)
def test_a_spreadsheets_file_gives_the_clean_files_table(read, content):
    table = read(content)
    assert table == TABLE
    assert [type(column[0]) for column in table.values()] == [str, float, int, bool]


@pytest.mark.parametrize(
    ("content", "table"),
    [
        ("ys\n0,5\n2\n-1,25\n", {"ys": [0.5, 2.0, -1.25]}),
        ("My heights\nys\n0,5\n1,5\n", {"ys": [0.5, 1.5]}),
        ("Heights\n\nys\n0.5\n\n1.5\n", {"ys": [0.5, 1.5]}),
        ("a,b\n0,5\n1,25\n", {"a": [0, 1], "b": [5, 25]}),
        ("a,b\n1.234,2\n", {"a": [1.234], "b": [2]}),
        ("a;b\n1.234;0.125\n", {"a": [1.234], "b": [0.125]}),
        ("ys\n1\n-inf\n", {"ys": [1.0, -math.inf]}),
        ('w\n"a, b"\n"c\nd"\n', {"w": ["a, b", "c\nd"]}),
        ("w,n\nNA,1\n,2\n?,3\nb,4\n", {"w": [MISSING, MISSING, "?", "b"], "n": [1, 2, 3, 4]}),
        ("a,b\n1,NA\n#N/A,\n.,TRUE\n", {"a": [1, MISSING, MISSING], "b": [MISSING, MISSING, True]}),
        ("a,b\n1,NA\n3,NA\n", {"a": [1, 3], "b": [MISSING, MISSING]}),
        ('"","c","n"\n"1","NA",1\n"2",NA,2\n', {"c": ["NA", MISSING], "n": [1, 2]}),
        ('ys\n1.5\n""\n2.5\n', {"ys": [1.5, MISSING, 2.5]}),
        ('"x","w"\n"1",0.5,"a"\n"2",1.5,"b"\n', {"x": [0.5, 1.5], "w": ["a", "b"]}),
        ("w,y,z\na,NA,\n" + "b,1,\n" * 5, {"w": [*"abbbbb"], "y": [MISSING, *[1] * 5], "z": [MISSING] * 6}),
        ("w,z\n" + "b,\n" * 5 + "c,d\n", {"w": [*"bbbbbc"], "z": [*[MISSING] * 5, "d"]}),
        ("By A, B, C\nx,y,\n" + "1,2,\n" * 3, {"x": [1] * 3, "y": [2] * 3}),
        ("w,n\na\u00a0b,1\na b,2\n", {"w": ["a b", "a b"], "n": [1, 2]}),
        ("x,y\n-0.50,1e-04\nNA,2\n1.10,0.25\n", {"x": [-0.5, MISSING, 1.1], "y": [1e-4, 2.0, 0.25]}),
        ("x\ty\n1.200\t0,5\n", {"x": [1200], "y": [0.5]}),
        ('x,y\n"1.5\n2.5",1\n', {"x": ["1.5\n2.5"], "y": [1]}),
        ("x,y\n1,n/a\n", {"x": [1], "y": [MISSING]}),
        ("a,b\n1,2\n# second day\n3,4\n", {"a": [1, 3], "b": [2, 4]}),
        ("w,n\ne\u0301,1\n\u00e9,2\n", {"w": ["\u00e9", "\u00e9"], "n": [1, 2]}),
        ("day,n\n01.02.2024,1\n", {"day": ["01.02.2024"], "n": [1]}),
    ],
)
def test_tables_that_are_easy_to_misread(read, content, table):
    assert read(content) == table


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("a;b\n1.234;2\n", 2, "`1.234` could mean 1.234 or 1234"),
        ("a\n7\n1,234\n", 3, "`1,234` could mean"),
        ("a;b\n1,5;2\n2.5;2\n", 2, "decimal comma"),
        ("a,b\n1,2\n3,-\n", 3, "this cell is `-`"),
        ("a,b\n1,(2.5)\n3,(1.5)\n", 2, "this cell is `(2.5)`"),
        ("a\n1\n2\nabout 3\n", 4, "this cell is `about 3`"),
        ("a,b\ntrue,1\nmaybe,2\n", 3, "holds booleans"),
        ("1,2\n3,4\n", 1, "no header"),
        ("1.5\n2.5\n", 1, "no header"),
        ("true\nfalse\ntrue\n", 1, "no header"),
        ("a,b\n", 1, "no rows"),
        ("a,a\n1,2\n", 1, "two columns are named `a`"),
        ("a,b\n1,2\n3,4,5\n", 3, "has 3 cells"),
        ("a,b\n1,2\na,b\n3,4\n", 3, "header is repeated"),
        ("w,n\nx,1\ny,2\nTotal,3\n", 4, "looks like a total"),
        ('w,n\n"x,1\ny,2\n', 2, "quotation marks"),
    ],
)
def test_an_ambiguous_table_is_refused_at_its_line(read, content, line, cause):
    with pytest.raises(DataError) as caught:
        read(content)
    assert cause in caught.value.message
    assert caught.value.line == line


def test_json_keeps_non_finite_numbers_in_both_spellings(read):
    text = '{"a": [Infinity, {"$": "-Infinity"}], "t": {"Node": {"$ref": 1}}}'
    assert read(text.encode("utf-16"), "d.json") == {"a": [math.inf, -math.inf], "t": {"Node": {"$ref": 1}}}


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        ('{"a": [1,\n2,]}', "d.json", "no comma after the last item"),
        ("{'a': 1}", "d.json", "double quotes"),
        ('{"a": 1, "a": 2}', "d.json", "`a` twice"),
        ("[1, 2]", "d.json", "must hold a JSON object"),
        ('{"a": ' + "[" * 20_000, "d.json", "ends early"),
        ("\n", "d.csv", "is empty"),
        ("PK", "d.xlsx", "save the sheet as CSV"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_file_is_refused_with_its_cause(read, content, name, cause):
    with pytest.raises(DataError, match=cause):
        read(content, name)


def test_numpy_and_pandas_values_become_json():
    data = read_data(
        {
            "matrix": np.arange(4).reshape(2, 2),
            "scalars": (np.float32(0.5), np.int8(3), np.bool_(True), np.str_("a"), np.array(2.5)),
            "series": pd.Series([1.5, math.inf]),
            "frame": pd.DataFrame({"w": ["a"], "n": [1]}),
            "steps": range(2),
        }
    )
    assert repr(data) == repr(
        {
            "matrix": [[0, 1], [2, 3]],
            "scalars": [0.5, 3, True, "a", 2.5],
            "series": [1.5, math.inf],
            "frame": {"w": ["a"], "n": [1]},
            "steps": [0, 1],
        }
    )
    assert read_data(pd.DataFrame(TABLE)) == TABLE
    assert read_data(np.array([(1, 2.5)], dtype=[("n", int), ("y", float)])) == {"n": [1], "y": [2.5]}


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ([1, 2], "must give each value a name"),
        ({"ys": {1, 2}}, "`ys` is of type `set`"),
        ({"ys": np.array([1j])}, "`ys[0]` is of type `complex`"),
        ({"ys": {0: 1}}, "must be strings"),
        ({"ys": np.array(["2020-01-01"], dtype="datetime64[ns]")}, "dates"),
        ({"ys": (lambda ring: ring.append(ring) or ring)([])}, "`ys[0]` contains itself"),
    ],
)
def test_python_values_that_are_not_data_are_refused(data, cause):
    with pytest.raises(DataError) as caught:
        read_data(data)
    assert cause in caught.value.message
