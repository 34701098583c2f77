"""Small programs, each with its output or its error.

A case in `cases/` opens with `=== title`, and optionally a JSON object of options. After the program comes
`--- output`, `--- error LINE:COLUMN` (from the compiler) or `--- failure LINE:COLUMN` (from the run), and
then the text expected. The programs in `programs/` check themselves with `utest`.
"""

import json
import re
from pathlib import Path

import pytest

from ppl2js.base.errors import CompileError
from ppl2js.frontend.coreppl import library
from tests.support import compile_text, run_source

HERE = Path(__file__).parent
CASE = re.compile(r"^=== (.*?)(?: (\{.*\}))?\n((?s:.*?))\n--- (\w+) ?(.*)\n((?:.+\n)*)", re.MULTILINE)
PROGRAMS = sorted((HERE / "programs").glob("*.mc"))


def cases():
    for path in sorted((HERE / "cases").glob("*.txt")):
        for title, *parts in CASE.findall(path.read_text(encoding="utf-8")):
            yield pytest.param(*parts, id=f"{path.stem}: {title}")


@pytest.mark.parametrize(("options", "program", "kind", "position", "expected"), list(cases()))
def test_case(options, program, kind, position, expected):
    options = {"samples": 1} | json.loads(options or "{}")
    if kind == "error":
        with pytest.raises(CompileError) as caught:
            compile_text(program, "ppl", **options)
        error = caught.value
        assert error.message + (f"\nhint: {error.hint}\n" if error.hint else "\n") == expected
        assert f"{error.line}:{error.column}" == position
        return
    done = run_source(program, "ppl", **options)
    if kind == "output":
        assert (done.returncode, done.stdout) == (0, expected), done.stderr
    else:
        assert done.returncode == 1
        assert done.stderr.startswith(f"error: {expected}")
        assert f"--> model.ppl:{position}\n" in done.stderr


@pytest.mark.parametrize("options", [{}, {"cps": "full", "optimise": False}], ids=["default", "plain"])
@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)
def test_program(path, options):
    text = path.read_text(encoding="utf-8")
    done = run_source(text, "mc", test=True, **options)
    count = len(re.findall("^utest", text, re.MULTILINE))
    assert (done.returncode, done.stderr) == (0, f"{count} tests passed\n")


def test_every_library_function_is_tested():
    words = {
        word
        for path in [*PROGRAMS, HERE / "cases/running.txt"]
        for word in re.findall(r"\w+", path.read_text("utf-8"))
    }
    # `test_distributions.py` takes these from the library by their endings.
    names = {name for name in library.public_names("let") if not name.endswith(("Sample", "Pdf", "Pmf"))}
    assert names - words == set()
