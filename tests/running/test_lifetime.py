"""However the Python process ends, its chains end with it."""

import signal
import subprocess
import sys
import time

import psutil
import pytest

from tests.support import TIMEOUT_SECONDS

OWNER = """
import sys, threading, ppl2js
endless = "var spin = function() { return spin() }; spin()"
model = ppl2js.compile(source=endless, language="webppl")
threading.Thread(target=lambda: model.run(chains=2), daemon=True).start()
sys.stdin.read()
"""


def until(condition):
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("ending", [None, signal.SIGTERM, signal.SIGKILL])
def test_chains_end_with_their_owner(ending):
    chains = []
    with subprocess.Popen([sys.executable, "-c", OWNER], stdin=subprocess.PIPE) as owner:
        try:
            children = psutil.Process(owner.pid).children
            until(lambda: any(child.cpu_times().user > 0.3 for child in children()))
            chains = children()
            if ending:
                owner.send_signal(ending)
            else:
                owner.stdin.close()
            assert owner.wait(TIMEOUT_SECONDS) == -(ending or 0)
            until(lambda: all(map(has_ended, chains)))
        finally:
            owner.kill()
            for chain in chains:
                if not has_ended(chain):
                    chain.kill()
