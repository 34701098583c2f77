"""Each program in `cases/` states its value on its first line."""

import json
from pathlib import Path

import pytest

from tests.support import run_json

CASES = sorted((Path(__file__).parent / "cases").glob("*.wppl"))


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_case_gives_its_stated_value(path: Path) -> None:
    text = path.read_text(encoding="utf-8")
    expected = json.loads(text.partition("\n")[0].removeprefix("// expect:"))
    # Comparing the text tells `true` from 1.
    assert json.dumps(run_json(text, "wppl")["value"]) == json.dumps(expected)
