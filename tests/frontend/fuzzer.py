"""Compile random mutations of the examples, looking for a Python exception or a hang.

    python -m tests.frontend.fuzzer --seconds 600 [--seed S]

Each mutant must either compile or be refused with a `Ppl2jsError`.
"""

import argparse
import faulthandler
import random
import re
import sys
import tempfile
import time
import traceback
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from ppl2js.base.errors import Ppl2jsError
from ppl2js.base.files import read_source
from ppl2js.base.options import Options
from ppl2js.base.source import Source
from ppl2js.compiler import compile_source, language_of
from ppl2js.data import as_data
from ppl2js.ir.methods import COREPPL_METHODS
from tests.support import ROOT

HANG_SECONDS = 60

_TOKEN = re.compile(r"(?:--|//)[^\n]*|\s+|\d[\d.]*|\w+|.", re.DOTALL)
_ODDITIES = [
    *"()[]{}\"'`\\;,.:=|&!_#@$\t\n\u2028\u00e9\U0001f600",
    *["/*", "*/", "/-", "-/", "=>", "->", "++", "...", "()", "[]", "{}", '""', "1e999", "9" * 400, "-0"],
    *["lam", "let", "in", "match", "never", "recursive", "infer", "resample", "include", "con", "type"],
    *["function", "return", "var", "this", "arguments", "new", "null", "class", "__proto__", "Infer"],
]


@dataclass(frozen=True)
class Case:
    source: Source
    options: Options


def examples() -> list[Case]:
    """Every example, with the data that the command in its opening comment names."""
    cases = []
    for path in sorted((ROOT / "examples").glob("*ppl")):
        source = read_source(path)
        named = re.search(r"--data (\w+=|)(\S+)", source.text)
        cases.append(Case(source, Options(data=as_data([f"{named[1]}{ROOT / named[2]}"]) if named else {})))
    return cases


def compiles(case: Case) -> bool:
    """Whether the compiler accepts a case. Any exception that escapes from here is a fault."""
    try:
        compile_source(case.source, case.options)
    except Ppl2jsError:
        return False
    return True


def mutants(seed: int) -> Iterator[Case]:
    originals = examples()
    for number in count():
        rng = random.Random(f"{seed}:{number}")
        case = rng.choice(originals)
        text = case.source.text
        for _ in range(rng.choice([1, 1, 1, 2, 4])):
            text = _mutate(text, rng)
        options = replace(case.options, cps=rng.choice(["partial", "partial", "full"]))
        if language_of(case.source.name) == "coreppl":
            options = replace(
                options,
                method=rng.choice(list(COREPPL_METHODS)),
                resample=rng.choice(["manual", "align", "likelihood"]),
                align=rng.random() < 0.5,
            )
        yield Case(Source(case.source.name, text), options)


def _mutate(text: str, rng: random.Random) -> str:
    """Most edits swap like for like, so that many mutants get past the parser."""
    pieces = _TOKEN.findall(text)
    code = [i for i, piece in enumerate(pieces) if not piece.isspace() and piece[:2] not in ("--", "//")]
    if not code:
        return text
    here, there = rng.choice(code), rng.choice(code)
    match rng.choice(["alike"] * 5 + ["line"] * 3 + ["delete", "swap", "insert", "copy", "cut"]):
        case "alike":
            pieces[here] = rng.choice([pieces[i] for i in code if _kind(pieces[i]) == _kind(pieces[here])])
        case "line":
            lines = text.split("\n")
            line = lines.pop(rng.randrange(len(lines)))
            for _ in range(rng.randrange(3)):
                lines.insert(rng.randrange(len(lines) + 1), line)
            return "\n".join(lines)
        case "delete":
            del pieces[here : here + rng.choice([1, 1, 3, 8])]
        case "swap":
            pieces[here], pieces[there] = pieces[there], pieces[here]
        case "insert":
            pieces.insert(here, rng.choice(_ODDITIES) + rng.choice(["", " "]))
        case "copy":
            pieces[here:here] = pieces[there : there + rng.randrange(1, 20)]
        case "cut":
            return text[: rng.randrange(len(text))]
    return "".join(pieces)


def _kind(token: str) -> tuple[bool, ...]:
    return token[0].isdigit(), token[0].isupper(), token[0].islower()


def _save(case: Case, folder: Path, name: str) -> Path:
    path = folder / (name + Path(case.source.name).suffix)
    path.write_text(case.source.text, encoding="utf-8")
    (folder / f"{name}.txt").write_text(f"{case.source.name}\n{case.options}\n", encoding="utf-8")
    return path


def main() -> int:
    parser = argparse.ArgumentParser(description="Compile random mutations of the examples.")
    parser.add_argument("--seconds", type=float, default=600)
    parser.add_argument("--seed", type=int, default=random.randrange(10**6))
    args = parser.parse_args()
    folder = Path(tempfile.mkdtemp(prefix="ppl2js-fuzz-"))
    print(f"seed {args.seed}; after a hang, the culprit is `latest` in {folder}", flush=True)

    tally: Counter[str] = Counter()
    faults: set[tuple[object, ...]] = set()
    deadline = time.monotonic() + args.seconds
    for case in mutants(args.seed):
        if time.monotonic() > deadline:
            break
        _save(case, folder, "latest")
        faulthandler.dump_traceback_later(HANG_SECONDS, exit=True)
        try:
            tally["compiled" if compiles(case) else "refused"] += 1
        except Exception as error:
            tally["crashed"] += 1
            frame = traceback.extract_tb(error.__traceback__)[-1]
            if (fault := (type(error), frame.filename, frame.lineno)) not in faults:
                faults.add(fault)
                print(_save(case, folder, f"fault-{len(faults)}"))
                print("".join(traceback.format_exception(error, limit=-3)), flush=True)
    faulthandler.cancel_dump_traceback_later()
    print(", ".join(f"{tally[outcome]} {outcome}" for outcome in ("compiled", "refused", "crashed")))
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
