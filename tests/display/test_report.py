"""`ppl2js run --report`: the page as a browser reads it, and as text."""

import html
import json
import re
import shlex
import sys
from pathlib import Path

import pytest

import ppl2js
from ppl2js.cli import main
from ppl2js.display import transcript
from tests.support import BROWSER, run_node

HERE = Path(__file__).parent
ATTACK, CLOSING, MATHS = "<img id=injected src=x>", '</svg></pre><b id="b">', "$x^{ & $y_$ \"'"
ENDLESS = "Infer({method: 'MCMC', samples: 10, lag: 1e11}, function() { return gaussian(0, 1); })"


@pytest.fixture
def report(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def report(name, source, *argv):
        Path(name).write_text(source, encoding="utf-8")
        assert main(["run", name, "--report", "r.html", *argv]) == 0
        return Path("r.html").read_text(encoding="utf-8")

    return report


def contents(page, selector):
    name, _, style = selector.partition(".")
    opening = f'<{name} class="{style}">' if style else f"<{name}>"
    return [html.unescape(text) for text in re.findall(f"(?s){opening}(.*?)</{name}>", page)]


@pytest.mark.skipif(BROWSER is None, reason="no browser: install chromium, or set PPL2JS_BROWSER")
@pytest.mark.filterwarnings("error")
def test_a_browser_finds_every_chart_and_nothing_injected(report, tmp_path):
    report("<i id=name>.wppl", (HERE / "every-chart.wppl").read_text(encoding="utf-8"), "--seed", "1")
    url = (tmp_path / "r.html").as_uri()
    visit = run_node(HERE / "read_report.cjs", [BROWSER, url])
    assert visit.returncode == 0, visit.stderr
    page = json.loads(visit.stdout)

    kinds = "text bar line scatter hist text density heatMap marginals parCoords auto auto table posterior"
    assert [block["kind"] for block in page["blocks"]] == kinds.split()
    assert page["blocks"][0]["text"] == '<script id="injected">document.title = "run"</script>'
    for block in page["blocks"]:
        if block["kind"] == "table":
            assert all(text in block["text"] for text in (ATTACK, CLOSING, MATHS))
        elif block["kind"] != "text":
            [picture] = block["pictures"]
            assert picture["width"] > 400
            assert {"script", "img", "b", "foreignObject", "parsererror"}.isdisjoint(picture["elements"])
            assert all(text in "\n".join(picture["texts"]) for text in (CLOSING, MATHS)), block["kind"]
    assert f"_{MATHS}" in page["blocks"][2]["pictures"][0]["texts"]

    assert page["title"] == "<i id=name>.wppl · ppl2js"
    assert page["ids"] == ["output", "posterior", "repeat"]
    assert {"script", "b", "i", "svg"}.isdisjoint(page["elements"])
    assert page["images"] == 11
    assert [each for each in page["requests"] if not each.startswith("data:")] == [url]
    assert (page["complaints"], page["overflows"]) == ([], False)


def test_the_page_has_the_terminals_figures_and_its_command_repeats_it(report, capsys):
    model = "mexpr let x = assume (Gaussian 0. 1.) in observe 9. (Gaussian x 0.1); {x = x, far = gtf x 3.}"
    page = report("my model.ppl", model, "--chains", "2", "-p", "2000")
    shown, errors = capsys.readouterr()
    [line] = re.findall(r"(?m)^x .*", shown)
    assert contents(page, "td.number")[:6] == line.split()[1:]
    assert [f"warning: {text}" for text in contents(page, "p.warning")] == errors.splitlines() != []
    assert contents(page, "pre") == [model]
    [command] = contents(page, "pre.command")
    Path("r.html").unlink()
    assert main(shlex.split(command)[1:]) == 0
    assert Path("r.html").read_text(encoding="utf-8") == page


def test_chains_that_differ_are_kept_apart_with_or_without_json(report, capsys):
    model = "print('start'); viz.table([{x: uniform(0, 1)}]); print(argv.word); ['<end>']"
    argv = ["--chains", "2", "--seed", "1", "--", "--word", "hello"]
    page = report("m.wppl", model, *argv)
    first, second = page.split("<summary>Chain 2</summary>")
    assert (
        contents(first, "pre.printed") == contents(second, "pre.printed") == ["start", "hello", '["<end>"]']
    )
    assert contents(first, "td.number") != contents(second, "td.number")
    assert 'id="posterior"' not in page

    capsys.readouterr()
    before_the_command = page.partition('id="repeat"')[0]
    assert report("m.wppl", model, "--json", *argv).startswith(before_the_command)
    Path("r.json").write_text(capsys.readouterr().out, encoding="utf-8")
    ppl2js.load("r.json").report("stored.html")
    assert Path("stored.html").read_text(encoding="utf-8").startswith(before_the_command)


def test_a_chart_takes_the_place_of_exactly_its_own_text(report, monkeypatch):
    monkeypatch.setattr(transcript, "_MOST_CHARTS", 3)
    model = r"""
    var chart = function() { viz.table([{a: 1}]); };
    print('a\n1'); chart();
    process.stdout.write('half '); chart();
    process.stdout.write(Buffer.from([255, 10])); fs.writeSync(1, 'direct\n'); viz.table([{'\ud800': 2}]);
    viz([]); chart()"""
    page = report("m.wppl", model, "--require", "fs")
    assert contents(page, "pre.printed") == ["a\n1", "half ", "\ufffd\ndirect", "(no data)\na\n1"]
    assert contents(page, "td.number") == ["1", "1", "2"]


def test_an_impossible_model_has_a_page(report):
    assert "No execution was possible" in report("m.ppl", "mexpr weight (negf inf); 1")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("m.wppl", "end its name in .html"),
        ("m.wppl/r.html", "cannot write"),
        ("r.html", "pip install matplotlib"),
    ],
)
def test_a_report_that_cannot_be_made_is_refused_before_the_run(tmp_path, monkeypatch, capsys, name, message):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    (tmp_path / "m.wppl").write_text(ENDLESS)
    assert main(["run", str(tmp_path / "m.wppl"), "--report", str(tmp_path / name)]) == 1
    assert message in capsys.readouterr().err
