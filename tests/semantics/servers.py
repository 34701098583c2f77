"""Long-lived Node processes, since starting one costs more than checking a program."""

import atexit
import json
import subprocess
import threading
from pathlib import Path
from typing import Any

from ppl2js.running.node import node_executable

PATIENCE_SECONDS = 120


class RunFailure(AssertionError):
    """The program threw, or never ended."""


class Server:
    def __init__(self, script: Path) -> None:
        self.command = [node_executable(), "--single-threaded-gc", "--min-semi-space-size=16", script]
        self.process: subprocess.Popen[str] | None = None
        atexit.register(self.stop)

    def ask(self, **request: Any) -> Any:
        pipe = subprocess.PIPE
        process = self.process = self.process or subprocess.Popen(
            self.command, stdin=pipe, stdout=pipe, encoding="utf-8"
        )
        assert process.stdin
        assert process.stdout
        watchdog = threading.Timer(PATIENCE_SECONDS, process.kill)
        watchdog.start()
        try:
            print(json.dumps(request), file=process.stdin, flush=True)
            line = process.stdout.readline()
        finally:
            watchdog.cancel()
        if not line:
            self.stop()
            raise RunFailure("no answer")
        reply = json.loads(line)
        if "error" in reply:
            raise RunFailure(reply["error"].partition(":")[0], reply["error"])
        return reply["results"]

    def stop(self) -> None:
        if process := self.process:
            self.process = None
            process.kill()
            process.communicate()


RUNTIME = Server(Path(__file__).with_name("runner.mjs"))
WEBPPL = Server(Path(__file__).with_name("peer.cjs"))
