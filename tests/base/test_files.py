"""Files as people save them, read by the compiler and by compiled programs."""

import codecs
import json
import os
import stat

import pytest

from ppl2js.base import files
from ppl2js.base.errors import CompileError, DataError, Ppl2jsError
from tests.support import compile_text, run_node

TEXT = '{"name":\n\t"café – €5 “ok”"}\n'  # noqa: RUF001
SAVED = {
    "utf-8": TEXT.encode(),
    "utf-8 with a mark": TEXT.encode("utf-8-sig"),
    "utf-16-le with a mark": codecs.BOM_UTF16_LE + TEXT.replace("\n", "\r\n").encode("utf-16-le"),
    "utf-16-be with a mark": codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
    "utf-16-le": TEXT.encode("utf-16-le"),
    "utf-16-be": TEXT.encode("utf-16-be"),
    "utf-32": TEXT.encode("utf-32"),
    "windows-1252": TEXT.replace("\n", "\r\n").encode("cp1252"),
    "carriage returns": TEXT.replace("\n", "\r").encode(),
}


@pytest.fixture(scope="module")
def echo(tmp_path_factory):
    script = tmp_path_factory.mktemp("echo") / "echo.js"
    script.write_text(compile_text("name", ".wppl", data={"name": "old", "other": 1}), encoding="utf-8")
    return script


@pytest.mark.parametrize("form", SAVED)
def test_every_encoding_gives_the_clean_text(form, tmp_path, echo):
    path = tmp_path / "my data.json"
    path.write_bytes(SAVED[form])
    assert files.read_source(path).text == files.read_text(path) == TEXT
    assert run_node(echo, ["--data", path]).stdout == json.loads(TEXT)["name"] + "\n"


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (b"PK\x03\x04\x14\0\0\0" + bytes(range(1, 200)), "is not a text file"),
        (codecs.BOM_UTF16_LE + b"a\0b", "is not valid UTF-16"),
        (codecs.BOM_UTF8 + b"caf\xe9!", "is not valid UTF-8"),
        ("naïve café ".encode() + b"\xe9", "is not valid UTF-8"),
        ("-- монета".encode("cp1251"), "is not valid UTF-8"),
    ],
    ids=["binary", "cut short", "wrongly marked", "stray byte", "another code page"],
)
def test_what_is_not_text_is_refused(content, complaint, tmp_path, echo):
    path = tmp_path / "data.json"
    path.write_bytes(content)
    with pytest.raises(CompileError, match=complaint):
        files.read_source(path)
    with pytest.raises(DataError, match=complaint):
        files.read_text(path)
    assert complaint in run_node(echo, ["--data", path]).stderr


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ('{"name": [1,\n 2, NaN,]}', "data.json:2:9"),
        ("{'name': 1}", "data.json:1:2"),
        ("", "is not valid JSON"),
        ('{"name": {"a": "{", "b": {"a": 1}}, "name": 2}', "gives `name` twice"),
        ("[1, 2]", "must hold one JSON object"),
        ('{"nane": 1}', "did you mean `name`?"),
    ],
)
def test_a_compiled_program_explains_bad_data(content, complaint, tmp_path, echo):
    (tmp_path / "data.json").write_text(content)
    done = run_node(echo, ["--data", "data.json"], cwd=tmp_path)
    assert (done.returncode, done.stdout) == (1, "")
    assert complaint in done.stderr


def test_data_keeps_non_finite_numbers_and_odd_keys(tmp_path, echo):
    path = tmp_path / "data.json"
    path.write_text('{"name": [NaN, "NaN", {"$": "-Infinity"}, {"$$": "NaN", "__proto__": 1}, -0.0]}')
    assert json.loads(run_node(echo, ["--json", "--data", path]).stdout)["value"] == [
        {"$": "NaN"},
        "NaN",
        {"$": "-Infinity"},
        {"$$": "NaN", "__proto__": 1},
        0,
    ]


def test_a_missing_file_gets_a_suggestion(tmp_path):
    (tmp_path / "coin.ppl").touch()
    with pytest.raises(CompileError, match=r"did you mean `coin\.ppl`"):
        files.read_source(tmp_path / "cion.ppl")


def test_writing_keeps_links_and_modes(tmp_path):
    real, link = tmp_path / "real.js", tmp_path / "link.js"
    real.write_text("old")
    real.chmod(0o750)
    link.symlink_to(real)
    files.write_atomically(link, "new")
    assert link.is_symlink()
    assert (real.read_text(), stat.S_IMODE(real.stat().st_mode)) == ("new", 0o750)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def disk_is_full(path, data):
        path.write_text("half")
        raise OSError(28, os.strerror(28))

    path = tmp_path / "out.js"
    path.write_text("old")
    monkeypatch.setattr(type(path), "write_bytes", disk_is_full)
    with pytest.raises(Ppl2jsError, match="no space left"):
        files.write_atomically(path, "new")
    assert [(entry.name, entry.read_text()) for entry in tmp_path.iterdir()] == [("out.js", "old")]
