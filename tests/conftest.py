"""Rebuild the runtime's bundles before any test runs, so that none runs a stale one."""

import subprocess
from pathlib import Path

import pytest

from ppl2js.running.node import node_executable

pytest.register_assert_rewrite("tests.support")

_BUILD_SCRIPT = Path(__file__).resolve().parent.parent / "js_runtime" / "build.js"


def pytest_configure(config: pytest.Config) -> None:
    # Under xdist the controller gets here before it starts any worker.
    if hasattr(config, "workerinput"):
        return
    build = subprocess.run([node_executable(), _BUILD_SCRIPT], capture_output=True, encoding="utf-8")
    if build.returncode != 0:
        # The script removes a bundle that it cannot build, so just the tests that need that one fail.
        config.issue_config_time_warning(pytest.PytestWarning(build.stderr), stacklevel=2)
