"""The `ppl2js` command: picks the subcommand, and turns every failure into a message."""

import gc
import io
import os
import sys
from collections.abc import Sequence

from ppl2js.base.errors import Ppl2jsError

_INTERNAL_ERROR = 70
_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line, by default the process's own, and return the exit status."""
    if argv is None:
        argv = sys.argv[1:]
        _prepare_process(compiling=argv[:1] != ["run"])
    try:
        status = _dispatch(list(argv))
        sys.stdout.flush()
    except Ppl2jsError as error:
        print(error, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # Python flushes once more as it exits, and would complain of the same pipe.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        place = f": `{error.filename}`" if error.filename else ""
        print(f"error: {str(error.strerror or error).lower()}{place}", file=sys.stderr)
        return 1
    except Exception as error:
        if os.environ.get("PPL2JS_DEBUG"):
            raise
        hint = "this is a fault in ppl2js, not in your program; PPL2JS_DEBUG=1 shows where it arose"
        print(Ppl2jsError(f"internal error ({type(error).__name__}: {error})", hint=hint), file=sys.stderr)
        return _INTERNAL_ERROR
    return status


def _prepare_process(*, compiling: bool) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    if compiling:
        import atexit

        # The process is short, so it need not collect garbage, during imports or on its way out.
        gc.disable()
        atexit.register(gc.freeze)


def _dispatch(argv: list[str]) -> int:
    match argv:
        case ["run", *rest]:
            from ppl2js.cli import run

            return run.main(rest)
        case ["explain", *rest]:
            from ppl2js.cli import explain

            return explain.main(rest)
        case ["webppl", *rest]:
            from ppl2js.cli import webppl

            return webppl.main(rest)
        case ["node", *rest]:
            from ppl2js.running.node import become_node

            return become_node(rest)
    from ppl2js.cli import build

    return build.main(argv)
