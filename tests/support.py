"""Compile and run small programs for the tests."""

import json
import os
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ppl2js.base.options import Options
from ppl2js.base.source import Source
from ppl2js.running.node import node_executable

ROOT = Path(__file__).resolve().parent.parent
SHARED = Path(os.environ["PPL2JS_SHARED"]).resolve() if os.environ.get("PPL2JS_SHARED") else None
"""A folder of third-party models and data. Tests that need it are skipped without it."""

BROWSER = next(
    filter(None, map(shutil.which, [os.environ.get("PPL2JS_BROWSER", "chromium"), "google-chrome"])), None
)
TIMEOUT_SECONDS = 300


def compile_text(text: str, suffix: str, **options: Any) -> str:
    """The output file for a program called `model.SUFFIX`. `options` are the fields of `Options`."""
    from ppl2js.compiler import compile_source

    return compile_source(Source(f"model.{suffix.lstrip('.')}", text), Options(**options))


def run_node(
    script: Path, args: Sequence[object] = (), *, node: Path | None = None, cwd: Path | None = None
) -> subprocess.CompletedProcess[str]:
    command = [node or node_executable(), script, *map(str, args)]
    return subprocess.run(
        command,
        cwd=cwd,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        timeout=TIMEOUT_SECONDS,
    )


def run_source(
    text: str, suffix: str, args: Sequence[object] = (), seed: int | None = 1, **options: Any
) -> subprocess.CompletedProcess[str]:
    """Compile a program and run it, whether or not the run succeeds."""
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "model.js")
        script.write_text(compile_text(text, suffix, **options), encoding="utf-8")
        return run_node(script, args if seed is None else ["--seed", seed, *args])


def run_json(
    text: str, suffix: str, args: Sequence[object] = (), seed: int | None = 1, **options: Any
) -> Any:
    """The result document of a run that must succeed, with its `{"$": ...}` tags left as they are."""
    done = run_source(text, suffix, ["--json", *args], seed, **options)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)
