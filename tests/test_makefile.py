"""`make` names a Python that is too old, and recovers when it is given a newer one."""

import shutil
import subprocess
import sys

from tests.support import ROOT

OLD_PYTHON = """#!/bin/sh
[ "$1" = -V ] && echo "Python 3.9.2"
"""


def test_make_recovers_from_an_old_python(tmp_path):
    shutil.copy(ROOT / "Makefile", tmp_path)
    # An earlier attempt has left an environment of the old Python behind.
    old = tmp_path / ".venv" / "bin" / "python"
    old.parent.mkdir(parents=True)
    old.write_text(OLD_PYTHON)
    old.chmod(0o755)

    def make(python):
        command = ["make", ".venv/.made", f"PYTHON={python}"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    refused = make(old)
    assert refused.returncode != 0
    assert f"needs Python 3.11 or later, but {old} is Python 3.9.2" in refused.stderr
    assert make(sys.executable).returncode == 0
    assert (
        subprocess.check_output([old, "-c", "import sys; print(sys.version)"], text=True).strip()
        == sys.version
    )
