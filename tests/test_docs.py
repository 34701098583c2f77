"""Run the snippets of the README and of `docs/`, page by page, in a folder with a copy of `examples/`.

- In a `console` block, each line that starts `$ ppl2js ` or `$ node ` is run. It must succeed, unless the
  output shown under it starts with `error:`; then it must fail with that line, which may end in `...`.
- A `python` block is executed, in one namespace for the page.
- A block with `title="NAME"` after its language is written to that file.
"""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from ppl2js.running.node import node_executable

ROOT = Path(__file__).resolve().parents[1]
FENCE = re.compile(r'^```(\w*)(?: title="([^"]+)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:ppl2js|node) (?:.*\\\n)*.*)\n(error: .*)?", re.MULTILINE)
PROGRAMS = f"""
ppl2js() {{ {shlex.quote(sys.executable)} -m ppl2js "$@"; }}
node() {{ {shlex.quote(str(node_executable()))} "$@"; }}
set -o pipefail
"""


def blocks(page):
    return FENCE.findall(page.read_text(encoding="utf-8"))


def has_snippets(page):
    return any(
        kind == "python" or (kind == "console" and COMMAND.search(body)) for kind, _, body in blocks(page)
    )


PAGES = [page for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))) if has_snippets(page)]


def test_the_pages_that_teach_by_example_are_found():
    assert {"python.md", "running.md"} <= {page.name for page in PAGES}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_snippets_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    namespace = {"__name__": "snippet"}
    for kind, title, body in blocks(page):
        if title:
            Path(title).parent.mkdir(parents=True, exist_ok=True)
            Path(title).write_text(body, encoding="utf-8")
        elif kind == "python":
            exec(compile(body, page.name, "exec"), namespace)
        elif kind == "console":
            for command, error in COMMAND.findall(body):
                result = subprocess.run(
                    ["bash", "-c", PROGRAMS + command],
                    capture_output=True,
                    encoding="utf-8",
                    timeout=300,
                )
                assert result.returncode == (1 if error else 0), f"{command}\n{result.stderr}"
                assert error.removesuffix("...") in result.stderr
