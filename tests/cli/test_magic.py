"""The example notebook and some further cells, run in one real kernel."""

import math
import os
import sys

import nbclient
import nbformat
import pytest
from scipy import stats

from tests.support import ROOT

EXAMPLE = ROOT / "examples" / "notebook.ipynb"
FURTHER = {
    "figures": 'print(chance.mean(), chance.summary()["value"].ess, grew.sum(), len(grew))',
    "clutter": "import math as util\nbeta, n, x, model, big = 0.5, 3, object(), object(), 10\n7",
    "variables": "%%ppl2js --data big=20 -- --word {n}\nvar model = function(x) { return x * n; };\n"
    "[model(beta), _.sum([1, 2]), beta(2, 2) < 1, big, argv.word]",
    "own names": "%%ppl2js -p 50 -o own\nmexpr let n = 4 in addi n big",
    "own result": "print(own.mean(), own.warnings)",
    "unknown name": "%%ppl2js\nmexpr\naddi 1 missing",
    "failure": "%%ppl2js webppl\nprint('so far');\ngaussian(0, -1)",
    "not data": "%%ppl2js\nx + 1",
    "option": "%%ppl2js --chain 2\n1",
    "slow": "%%ppl2js\nvar nap = function() {\n"
    "  _top.Atomics.wait(new Int32Array(new _top.SharedArrayBuffer(4)), 0, 0, 1500);\n};\nnap(); 'done'",
}


class Client(nbclient.NotebookClient):
    def process_message(self, message, cell, index):
        if "display_data" in message["msg_type"]:
            cell.metadata.setdefault("displayed", []).append(message["content"]["data"].get("text/html"))
        return super().process_message(message, cell, index)


@pytest.fixture(scope="module")
def cells(tmp_path_factory):
    notebook = nbformat.read(EXAMPLE, as_version=4)
    notebook.cells += [nbformat.v4.new_code_cell(source) for source in FURTHER.values()]
    folder = tmp_path_factory.mktemp("jupyter")
    with pytest.MonkeyPatch.context() as patch:
        for name in ("IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"):
            patch.setenv(name, str(folder))
        patch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)
        Client(notebook, timeout=300, allow_errors=True).execute(cwd=EXAMPLE.parent)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    return {"example": code[: -len(FURTHER)], **dict(zip(FURTHER, code[-len(FURTHER) :], strict=True))}


def last(cell):
    return cell.outputs[-1]


def test_the_example_is_stored_without_outputs():
    assert not any(cell.get("outputs") for cell in nbformat.read(EXAMPLE, as_version=4).cells)


def test_the_example_shows_tables_and_plots_of_the_right_posterior(cells):
    outputs = [output for cell in cells["example"] for output in cell.outputs]
    assert [output for output in outputs if output.output_type in ("error", "stream")] == []
    pages = [page for output in outputs if 'class="ppl2js"' in (page := output.data.get("text/html", ""))]
    assert [(page.count("<table"), page.count("<img")) for page in pages] == [(1, 2), (1, 1), (1, 1)]
    assert "intercept" in pages[0]
    assert "intercept" not in pages[2]
    mean, ess, grew, count = map(float, last(cells["figures"]).text.split())
    exact = stats.beta(1 + grew, 1 + count - grew)
    assert mean == pytest.approx(exact.mean(), abs=5 * exact.std() / math.sqrt(ess))


def test_a_cell_gets_only_the_variables_that_it_needs(cells):
    assert last(cells["variables"]).data["text/plain"] == "[1.5, 3, true, 20, 3]"
    assert last(cells["own result"]).text == "14.0 []\n"


@pytest.mark.parametrize(
    ("name", "kind", "words"),
    [
        ("unknown name", "CompileError", "cell:3:8"),
        ("failure", "RunError", "cell:3:1"),
        ("not data", "DataError", "`x` is of type `object`"),
        ("option", "CompileError", "did you mean `--chains`"),
    ],
)
def test_a_mistake_is_a_message_and_no_traceback(cells, name, kind, words):
    error = last(cells[name])
    assert (error.ename, "\n".join(error.traceback)) == (kind, error.evalue)
    assert words in error.evalue


def test_a_failure_keeps_the_output_so_far(cells):
    assert "so far\n" in [output.get("text") for output in cells["failure"].outputs]


def test_a_long_run_has_a_bar_which_then_goes(cells):
    *drawn, erased = cells["slow"].metadata["displayed"]
    assert drawn
    assert all(each.startswith("<progress") for each in drawn)
    assert (erased, last(cells["slow"]).data["text/plain"]) == ("", "done")
