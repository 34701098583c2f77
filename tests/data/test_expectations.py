"""A table's cells must be what the program takes them for, in the first run and in later ones."""

import pandas as pd
import pytest

import ppl2js
from ppl2js import DataError
from ppl2js.data.tagged import MISSING
from tests.data.reading import save, value_and_warnings

pytestmark = pytest.mark.filterwarnings("ignore::ppl2js.InferenceWarning")


@pytest.fixture(autouse=True)
def _in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def webppl(source, data):
    return ppl2js.compile(source=source, language="webppl", data=data)


def test_a_comparison_with_a_cell_as_it_is_written_holds(tmp_path):
    save(
        tmp_path,
        "t.csv",
        "id,item,ok,y,rt,key,month,n\n1,1.10,TRUE,NA,null,f,01,1\n2,2.25,FALSE,2,5,3,02,2\n",
    )
    program = """
      var of = function(t) {
        return [t.item === '1.10', t.ok == 'TRUE', t.y !== 'NA' && t.y, t.rt !== null && t.rt,
                t.key === 'f' || t.key, {'01': 'Jan', '02': 'Feb'}[t.month], t.n == '1' ? 0 : t.n];
      };
      [map(of, ts), _.filter(ts, {id: '2'}).length, id[0] === '1', n]"""
    result = webppl(program, ["t.csv", "ts=t.csv"]).run()
    rows = [[True, True, False, False, True, "Jan", 0], [False, False, 2, 5, 3, "Feb", 2]]
    assert result.value == [rows, 1, True, [1, 2]]
    assert not result.warnings


def test_a_comparison_that_cannot_hold_is_warned_of(tmp_path):
    save(tmp_path, "a.csv", '"id","y","k","group"\n"1",0.5,4,1\n"2",1.5,5,2\n')
    save(tmp_path, "b.csv", "group\n1\npilot\nspare\n")
    program = """
      var isBig = function(size) { return size === '1.5'; };
      [_.includes(['1'], as[0].id), isBig(as[1].y), as[0].k === '4', as[0].k * 2, as[0].group, bs[0].group]"""
    result = webppl(program, ["as=a.csv", "bs=b.csv"]).run()
    assert result.value == [False, False, False, 8, 1, "1"]
    expected = [
        "`id` has 1 here",
        "`y` has 1.5 here",
        "`k` has 4 here",
        "numbers in `as` but strings in `bs`",
    ]
    assert [part in each for part, each in zip(expected, result.warnings, strict=True)] == [True] * 4


def test_rows_keep_leading_zeros_unless_the_program_computes_with_them(tmp_path):
    save(tmp_path, "t.csv", "id,time,code\n007,0830,003\n012,0900,004\n")
    program = "[ts[0].id, ts[0].time < 900 && ts[0].time, id[0], _.indexOf(code, '004')]"
    assert webppl(program, ["t.csv", "ts=t.csv"]).run().value == ["007", 830, 7, 1]


@pytest.mark.parametrize(
    ("content", "values", "warning"),
    [
        ('x,y\n"say ""a"" , ""b"" \nc" ,1\n', ['say "a" , "b" \nc'], None),
        ("x,genres\n1,a|b\n2,c|d\n", [1, 2], None),
        ("x,notes\n1,ok\n2,late; tired\n3,ill; left\n", [1, 2, 3], None),
        ("x;notes\n1;a,b\n2;c,d\n", [1, 2], None),
        ("Table 1, results\nx;y\n" + "1,5;2\n" * 9, [1.5] * 9, None),
        ('"";"x"\n"1";1,125\n"2";NA\n', [1.125, MISSING], None),
        ('"","x"\n"1",NA\n"2","NA"\n"3","SE"\n', [MISSING, "NA", "SE"], None),
        ('x,y\n"1,2",0.5\n3,1.5\n', [1.2, 3.0], "though other columns have decimal points"),
    ],
)
def test_what_other_programs_write(tmp_path, content, values, warning):
    found, warnings = value_and_warnings(save(tmp_path, "t.csv", content), "x")
    assert found == values
    assert [warning in each for each in warnings] == [True] * bool(warning)


def test_a_later_table_keeps_the_form_and_the_columns_that_are_read(tmp_path):
    path = save(tmp_path, "t.csv", "y,notes\n1,a\n")
    program = "var id = function(x) { return x; }; _.map(id(ts), 'y')"
    from_file, from_list = webppl(program, {"ts": path}), webppl(program, {"ts": [{"y": 1}]})
    for model in (from_file, from_list):
        assert model.run(data={"ts": pd.DataFrame({"Y": [2, 3]})}).value == [2, 3]
        with pytest.raises(DataError, match="reads the column `y`"):
            model.run(data={"ts": pd.DataFrame({"z": [2]})})
    with pytest.raises(DataError, match="no record of `ts` has it"):
        from_file.run(data={"ts": [{"z": 2}]})


def test_a_name_in_the_data_leaves_a_module_in_reach():
    assert webppl("[T, T.sumreduce(Vector([1, T]))]", {"T": 5}).run().value == [5, 6]


def test_a_column_with_a_gap_is_charted_as_numbers():
    frame = pd.DataFrame({"y": [None, *(n / 8 for n in range(50))]})
    whole, gapped = (
        webppl("viz.hist(y.slice(1)); print('-----'); viz.hist(y)", frame).run().output.split("-----\n")
    )
    assert whole.startswith("mean 3.06")
    assert gapped == f"Missing, and so left out: 1 of 51 values.\n{whole}"


def test_remembering_inference_on_a_row_does_not_read_its_faulty_field(tmp_path):
    save(tmp_path, "t.csv", "y,mu\n" + "1,1\n" * 5 + "2,x\n")
    program = """
      var prior = {mu: 0.5};
      var guess = function(t) { return Infer({method: 'enumerate'}, function() { return flip(t.y / 3); }); };
      expectation(Infer({method: 'enumerate'}, function() {
        var m = flip(prior.mu);
        mapData({data: ts}, function(t) { observe(guess(t), m); });
        return m;
      }))"""
    assert webppl(program, "ts=t.csv").run().value == pytest.approx(2 / (2 + 2**5))
