"""Tables as they are: missing values, labels, rows as records, and columns that a program does not read."""

import json
import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import ppl2js
from ppl2js import DataError
from ppl2js.cli import main
from ppl2js.data import read_data
from ppl2js.data.inputs import Need
from ppl2js.data.tagged import MISSING, Rows
from tests.data.reading import save, value_and_warnings
from tests.support import run_node

pytestmark = pytest.mark.filterwarnings("ignore:this result rests on")

# As R saves a table. Its last four columns are faulty, or have the name of something in the programs.
TRIALS = """\
"","id","Reaction time","ok","condition","length","notes","mu"
"1","007",1.2,TRUE,"a",NA,1,0
"2","7",NA,FALSE,"b",3,2,0
"3","7",2.3,NA,NA,"1,234",lost,0
"""


@pytest.fixture(autouse=True)
def _in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(tmp_path, "trials.csv", TRIALS)


def webppl(source, data):
    return ppl2js.compile(source=source, language="webppl", data=data)


def coreppl(source, data):
    return ppl2js.compile(source=f"mexpr {source}", language="coreppl", data=data)


def first_sample(model, **settings):
    return json.loads(model.run(1, seed=1, **settings).to_json())["posteriors"][0]["samples"][0]


def test_webppl_draws_what_is_missing_and_is_not_stopped_by_other_columns():
    program = """
      var mu = 0;
      Infer({method: 'SMC', particles: 4000}, function() {
        var mean = gaussian(mu, 1);
        condition(condition[0] === 'a' && condition[2] === undefined && ok[2] === undefined);
        return map(function(y) { return observe(Gaussian({mu: mean, sigma: 1}), y); }, reactionTime)[1];
      })"""
    with pytest.warns(ppl2js.InferenceWarning, match="the data's `mu` is not used"):
        posterior = webppl(program, "trials.csv").run(seed=1, chains=4)
    # Given two values, a third has the mean 3.5 / 3 and the variance 1 + 1 / 3.
    error = math.sqrt(4 / 3 / 4000)
    assert posterior.mean() == pytest.approx(3.5 / 3, abs=4 * error)
    assert posterior.sd() == pytest.approx(math.sqrt(4 / 3), abs=4 * error)
    evidence = stats.multivariate_normal(cov=np.eye(2) + 1).logpdf([1.2, 2.3])
    assert posterior.log_z == pytest.approx(evidence, abs=4 * 2 / math.sqrt(16_000))


def test_coreppl_takes_what_is_missing_as_none():
    model = coreppl(
        '(map (optionMap (addf 0.)) reactionTime, map (optionGetOr true) ok, map (concat "#") id, length id)',
        "trials.csv",
    )
    times = [{"Some": 1.2}, {"None": None}, {"Some": 2.3}]
    assert first_sample(model) == [times, [True, False, True], ["#007", "#7", "#7"], 3]
    frame = pd.DataFrame({"reaction_time": [math.nan], "ok": [None], "id": [12], "day": pd.Timestamp(0)})
    assert first_sample(model, data=frame) == [[{"None": None}], [True], ["#12"], 1]


@pytest.mark.parametrize(
    ("program", "data", "message", "place"),
    [
        ("map (addf 1.) reactionTime", "trials.csv", "no value for `Reaction time`", (3, 9)),
        ("map (lam t. not t.ok) ts", "ts=trials.csv", "no value for `ok`", (4, 13)),
        ("map (addi 1) notes", "trials.csv", "for `notes`, but this cell is `lost`", (4, 27)),
        ("map (optionMap (addi 1)) reactionTime", "trials.csv", "whole numbers", (2, 11)),
        ("map (lam t. t.note) ts", "ts=trials.csv", "did you mean `notes`", None),
        ("map (addf 1.) ts", "ts=trials.csv", "a sequence of records", (1, 21)),
        ("map (addf 1.) ys", pd.DataFrame({"ys": [1, None]}), "`ys[1]` has a missing value", None),
        ("map (addi 1) ys", {"ys": np.ma.array([1, 2], mask=[0, 1])}, "`ys[1]` has a missing value", None),
        ("map (addi 1) ys", {"ys": [1, pd.NA]}, "`ys[1]`, but the data has a missing value", (1, 20)),
    ],
)
def test_a_fault_in_what_coreppl_reads_is_located(program, data, message, place):
    with pytest.raises(DataError) as caught:
        coreppl(program, data)
    assert message in str(caught.value)
    assert place in (None, (caught.value.line, caught.value.column))


def test_rows_are_records_in_both_languages(tmp_path, capsys):
    save(tmp_path, "rows.wppl", "map(function(t) { return [t.rowname, t.id, t['Reaction time'], n]; }, ts)")
    save(tmp_path, "n.json", '{"n": 1}')
    assert main(["run", "rows.wppl", "--data", "ts=trials.csv", "--data", "n.json", "--data", "n=2"]) == 0
    assert capsys.readouterr() == ('[[1, "007", 1.2, 2], [2, "7", null, 2], [3, "7", 2.3, 2]]\n', "")
    program = 'map (lam t. (concat t.id "", optionGetOr 0. t.#label"Reaction time")) ts'
    assert first_sample(coreppl(program, "ts=trials.csv")) == [["007", 1.2], ["7", 0], ["7", 2.3]]


def test_a_faulty_column_of_the_rows_stops_only_a_program_that_reads_it():
    program = """
      var own = {notes: 'notes'};
      var isOk = function(t) { return t.ok; };
      [own.notes, ts.length, isOk(ts[0]), map(function(t) { return {notes: t.ok}; }, ts)[1]]"""
    assert webppl(program, "ts=trials.csv").run().value == ["notes", 3, True, {"notes": False}]
    with pytest.raises(DataError, match="this cell is `lost`"):
        webppl("map(function(t) { return t.notes; }, ts)", "ts=trials.csv")
    for reading in ("_.map(ts, 'notes')", "_.assign({}, ts[0]).notes"):
        with pytest.raises(ppl2js.RunError, match=r"trials.csv:4:27: .* this cell is `lost`"):
            webppl(reading, "ts=trials.csv").run()


def test_what_may_be_misread_from_rows_is_warned_of():
    program = """
      var heading = 'no' + 'tes';
      map(function(t) { observe(Gaussian({mu: 0, sigma: 1}), t.reactionTme); }, ts);
      var isEasy = function(i, t) { return t.level === 'easy' && t.ok; };
      mapIndexed(isEasy, ts);
      [ts[0][heading], ts[0].OK, _.keys(ts[0]).length]"""
    with pytest.warns(ppl2js.InferenceWarning):
        result = webppl(program, "ts=trials.csv").run()
    assert result.value == ["1", True, 8]
    said = "\n".join(result.warnings)
    assert "trials.csv:4:27: the column `notes` holds numbers, but this cell is `lost`, so" in said
    assert "model.wppl:3:62: no table has a column `reactionTme`" in said
    assert "no table has a column `level`" in said
    assert len(result.warnings) == 4
    assert "has `ok` twice, once as `OK`" in said


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("first name\nAnn Lee\nBob\n", {"first name": ["Ann Lee", "Bob"]}),
        ("Guests\n\nfirst name\nAnn\nBob\n", {"first name": ["Ann", "Bob"]}),
        ("land,2019,2020\nse,1,2\n", {"land": ["se"], "2019": [1], "2020": [2]}),
        ('"2019","2020"\n1,2\n', {"2019": [1], "2020": [2]}),
        ("$,Weight (kg),__proto__\n1,2,3\n", {"$": [1], "Weight (kg)": [2], "__proto__": [3]}),
        ('"x" "w"\n"1" 0.5 "a b"\n"2" 1.5 "c"\n', {"x": [0.5, 1.5], "w": ["a b", "c"]}),
    ],
)
def test_rows_take_any_heading(tmp_path, content, columns):
    rows = read_data({"ts": save(tmp_path, "t.txt", content)})["ts"]
    assert rows == Rows(columns, len(next(iter(columns.values()))))


def test_a_heading_that_is_like_a_function_of_the_library(tmp_path):
    path = save(tmp_path, "t.csv", "Condition,Sum,Product,math\na,2,3,4\n")
    program = "var f = product; [condition, sum[0], sum([1, 2]), f([2, 5]), Math.abs(math[0])]"
    with pytest.warns(ppl2js.InferenceWarning, match="`product` is the library's here") as warned:
        assert webppl(program, path).run().value == [["a"], 2, 3, 10, 4]
    assert len(warned) == 1


def test_odd_headings_reach_the_program(tmp_path):
    path = save(tmp_path, "t.csv", "$,length,columns,__proto__\nrows,2,NA,inf\n")
    expected = {"$": "rows", "length": 2, "columns": None, "__proto__": math.inf}
    assert webppl("ts", {"ts": path}).run().value == [expected]


LONG = ["90071992547409921", "90071992547409922"]


@pytest.mark.parametrize(
    ("cells", "values", "warning"),
    [
        (['"007"', '"7"'], ["007", "7"], None),
        (['"1.1"', '"1.10"'], ["1.1", "1.10"], None),
        (['"1e3"', '"1000"'], ["1e3", "1000"], None),
        ([f'"{each}"' for each in LONG], LONG, None),
        (['"01"', '"02"'], ["01", "02"], None),
        (["007", "7"], ["007", "7"], "`007` and `7` are the same number, so `x` is read as labels"),
        (["1.1", "1.2", "1.10"], ["1.1", "1.2", "1.10"], "read as labels"),
        (LONG, LONG, "read as labels"),
        (LONG[:1], LONG[:1], "more digits than a number holds"),
        (["9" * 300], ["9" * 300], "more digits than a number holds"),
        (["007", "012"], [7, 12], "`007` is the number 7, and `x` is read as numbers"),
        (["2.5", "2.50", "3.17"], [2.5, 2.5, 3.17], "read as numbers"),
        (["1,1", "1,10"], [1.1, 1.1], "read as numbers"),
        (["-" + each for each in LONG], [-int(each) for each in LONG], "are the same number"),
        (["1E2", "10E1"], [100.0, 100.0], "read as numbers"),
        (["01", "12"], [1, 12], None),
        (["2", "2.0", "1.50"], [2.0, 2.0, 1.5], None),
        (['"1"', '"2.50"'], [1.0, 2.5], None),
        (["100000000000000000000000", "nan", "NaN"], [1e23, math.nan, math.nan], None),
    ],
)
def test_labels_are_never_merged_in_silence(tmp_path, cells, values, warning):
    path = save(tmp_path, "t.csv", "x;y\n" + "".join(f"{cell};1\n" for cell in cells))
    found, warnings = value_and_warnings(path, "x")
    assert repr(found) == repr(values)
    assert [warning in each for each in warnings] == [True] * bool(warning)


def test_quotes_round_every_cell_do_not_make_measurements_labels(tmp_path):
    path = save(tmp_path, "t.csv", '"x","id"\n"2.5","007"\n"2.50","012"\n')
    assert read_data(path) == {"x": [2.5, 2.5], "id": ["007", "012"]}


def test_a_label_that_the_program_expects_stays_one(tmp_path):
    path = save(tmp_path, "t.csv", "id,region\n007,NA\n012,EU\n")
    assert webppl("[id[0] === '007', region[0] === 'NA']", path).run().value == [True, True]


def test_long_identifiers_in_a_frame_stay_apart():
    values, (warning,) = value_and_warnings(pd.DataFrame({"id": map(int, LONG)}), "id")
    assert values == LONG
    assert "read as labels" in warning


def test_a_string_column_with_gaps_still_suits_a_model_without_options():
    values, (warning,) = value_and_warnings("trials.csv", "condition", kind="String", missing="refused")
    assert values == ["a", "b", "NA"]
    assert warning.startswith("trials.csv:4:16: `NA` is read as text")


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("y\n1\n\n2\n", "t.csv:3:1: blank rows are skipped"),
        ("x,y\n1,1\n2\n3,3\n", "t.csv:3:1: this row ends early"),
        ("x,y\na,1\nb,2\nSource: a survey,\n", "t.csv:4:1: this looks like a note"),
        ("x,y\n1,2 kg\n3,4 kg\n", "`y` is text, because each cell ends in `kg`"),
    ],
)
def test_a_doubtful_layout_is_warned_of(tmp_path, content, warning):
    save(tmp_path, "t.csv", content)
    assert warning in value_and_warnings("t.csv", "y")[1][0]


def test_a_column_that_replaces_another_is_warned_of(tmp_path):
    save(tmp_path, "more.csv", "ok,n\ntrue,1\n")
    values, warnings = value_and_warnings(["trials.csv", "more.csv"], "ok")
    assert (values, warnings) == ([True], ["the column `ok` of `more.csv` replaces that of `trials.csv`"])


FRAME = pd.DataFrame(
    {"y": [1.5, None], "n": pd.array([None, 2], "Int64"), "day": pd.Timestamp(0), 0: [{1}] * 2}
)


def test_a_frame_is_rows_or_columns_as_the_program_uses_it():
    program = """
      var ys = function(table) { return mapData({data: table}, function(t) { return t.y; }); };
      var first = function(table) { return table.n[1]; };
      [ys(a), _.map(b, 'n'), first(c), d, y, y[1] === undefined]"""
    model = webppl(program, [FRAME, {"a": FRAME, "b": FRAME, "c": FRAME, "d": FRAME[["y"]]}])
    assert model.run().value == [[1.5, None], [None, 2], 2, {"y": [1.5, None]}, [1.5, None], True]
    typed = coreppl("(map (lam t. optionGetOr 0 t.n) a, map (optionGetOr 0.) b.y)", {"a": FRAME, "b": FRAME})
    assert first_sample(typed) == [[0, 2], [1.5, 0]]


def test_a_frames_index_is_a_field_of_its_rows():
    frame = pd.DataFrame({"site": ["a"], "y": [1]}).set_index("site")
    fields = {"site": Need(), "rowname": Need()}
    rows, _ = value_and_warnings({"t": frame}, "t", fields=fields, as_rows=True)
    assert rows == Rows({"site": ["a"], "rowname": ["a"]}, 1)


def test_a_frames_nan_stays_for_a_program_that_tests_for_it():
    assert webppl("_.isNaN(y[1])", FRAME).run().value is True
    assert first_sample(coreppl("map isNaN y", FRAME)) == [False, True]
    assert math.isnan(read_data({"y": np.array([math.nan])})["y"][0])
    assert read_data({"y": FRAME["y"]}) == {"y": [1.5, MISSING]}


def test_a_run_reads_new_tables_as_the_program_needs_them(tmp_path):
    save(tmp_path, "old.csv", "id,y\n007,1\n7,2\n")
    save(tmp_path, "new.csv", "Y,id,more\n5,08,x\n6,8,y\n")
    model = webppl("[id, y]", "old.csv")
    with pytest.warns(ppl2js.InferenceWarning):
        result = model.run(data="new.csv")
    assert result.value == [["08", "8"], [5, 6]]
    assert [each.partition(":")[0] for each in result.warnings] == ["new.csv"]
    with pytest.raises(DataError, match="without data named `yy`"):
        model.run(data=pd.DataFrame({"id": [1], "yy": [2]}))


def test_a_compiled_file_takes_several_replacements(tmp_path):
    coreppl("(optionGetOr 0 a, optionGetOr 0 b, addf c 0., d)", dict.fromkeys("abcd", 1)).save("m.js")
    save(tmp_path, "a.json", '{"a": null, "b": 2, "c": 2}')
    save(tmp_path, "d.json", "4")
    words = ["1", "--data", "a.json", "--data", "c=.5", "--data=d=d.json"]
    assert run_node(tmp_path / "m.js", words).stdout == "0.\n(0, 2, 0.5, 4) 0.\n"
    assert "`t.nwk` is a tree" in run_node(tmp_path / "m.js", ["--data", "a=t.nwk"]).stderr


def test_the_forms_of_an_argument(tmp_path):
    save(tmp_path, "a=b#1.json", '{"x": 1}')
    words = ["a=b#1.json", "n=3", "r=1e-2", "on=true", 's="a"', "v=[1, NaN]", "whole=a=b#1.json"]
    expected = {"x": 1, "n": 3, "r": 0.01, "on": True, "s": "a", "v": [1, math.nan], "whole": {"x": 1}}
    assert repr(read_data(words)) == repr(expected)
    for word, message in [("n=", "needs a file"), ("s=abc", "for a string"), ("t=trial.csv", "did you mean")]:
        with pytest.raises(DataError, match=message):
            read_data(word)


def test_the_output_never_replaces_a_named_file(tmp_path, capsys):
    save(tmp_path, "m.wppl", "n")
    assert main(["m.wppl", "--data", "n=1", "--data", "ts=trials.csv", "-o", "trials.csv"]) == 1
    assert "would replace `trials.csv`" in capsys.readouterr().err
