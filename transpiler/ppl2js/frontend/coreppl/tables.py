"""The LALR tables of `grammar.lark`.

Lark builds them, which takes longer than compiling most models, so they are kept in the user's cache
folder. They are plain JSON: reading them runs no code and needs no import of Lark.
"""

import json
import os
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

END = "$END"
_FORMAT = 1


class Tables(NamedTuple):
    actions: list[dict[str, int]]
    """By state and symbol: the state to shift to, or the complement (`~`) of the rule to reduce by."""
    rules: list[tuple[str, int, str | None]]
    """The rule's nonterminal, its length and its builder."""
    starts: dict[str, tuple[int, int]]
    """The first and the accepting state of each start symbol."""


@cache
def tables() -> Tables:
    grammar = Path(__file__).with_name("grammar.lark").read_bytes()
    path = _cache_file(f"coreppl-{_FORMAT}-{zlib.crc32(grammar):08x}.tables")
    if path:
        with suppress(OSError, ValueError, TypeError):
            checksum, stored = path.read_bytes().split(b"\n", 1)
            if int(checksum) == zlib.crc32(stored):
                return Tables(*json.loads(stored))
    built = _build(grammar.decode())
    if path:
        _store(path, json.dumps(built, separators=(",", ":")).encode())
    return built


def _cache_file(name: str) -> Path | None:
    folder = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return Path(folder, "ppl2js", name) if os.path.isabs(folder) else None


def _store(path: Path, content: bytes) -> None:
    partial = path.with_suffix(f".{os.urandom(6).hex()}")
    with suppress(OSError):
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        try:
            partial.write_bytes(b"%d\n%b" % (zlib.crc32(content), content))
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)


def _build(grammar: str) -> Tables:
    from lark import Lark
    from lark.parsers.lalr_analysis import Shift

    starts = ["file", "type"]
    lark = Lark(grammar, parser="lalr", lexer="basic", start=starts)
    table = lark.parse_interactive("", "file").parser_state.parse_conf.parse_table
    spelling = {terminal.name: terminal.pattern.value for terminal in lark.terminals}
    numbers = {rule: number for number, rule in enumerate(lark.rules)}

    def symbol(name: str) -> str:
        # Nonterminals are bracketed, since some share their name with a keyword.
        return f"<{name}>" if name.islower() else spelling.get(name, str(name))

    actions = [
        {
            symbol(name): target if action is Shift else ~numbers[target]
            for name, (action, target) in table.states[state].items()
        }
        for state in range(len(table.states))
    ]
    rules = [(symbol(rule.origin.name), len(rule.expansion), rule.alias) for rule in lark.rules]
    return Tables(actions, rules, {s: (table.start_states[s], table.end_states[s]) for s in starts})
