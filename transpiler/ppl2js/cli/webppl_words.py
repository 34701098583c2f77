"""Read a command line as `webppl` does.

    m.wppl 10 --require fs --n=3 -v -- --require x   =>   bare: m.wppl, 10   flags: require: fs, n: 3

It knows no list of flags. Any flag takes the next word as its value, unless that word is a flag too.
"""

import re
from dataclasses import dataclass, field

_FLAG = re.compile(r"--?[^-]")
_DECIMAL = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.ASCII)
_HEXADECIMAL = re.compile(r"0x[0-9a-f]+", re.IGNORECASE)


@dataclass(frozen=True)
class Words:
    bare: list[str] = field(default_factory=list)
    flags: dict[str, list[str | bool]] = field(default_factory=dict)
    """The values of each long flag. A bare `--name` gives `True`, and `--no-name` gives `False`."""

    def is_set(self, name: str) -> bool:
        """Whether JavaScript would take the flag's value for true."""
        values = self.flags.get(name, [])
        return len(values) > 1 or any(value and as_number(value) != 0 for value in values)


def read_words(words: list[str]) -> Words:
    """What precedes `--`."""
    result = Words()
    waiting = words[: words.index("--")] if "--" in words else list(words)
    while waiting:
        word = waiting.pop(0)
        value_follows = bool(waiting) and not _FLAG.match(waiting[0])
        if word.startswith("--"):
            name, equals, text = word[2:].partition("=")
            value: str | bool = text
            if not equals and name.startswith("no-"):
                name, value = name.removeprefix("no-"), False
            elif not equals:
                value = waiting.pop(0) if value_follows else True
            # A later value replaces a mere `True` or `False`.
            earlier = [each for each in result.flags.get(name, []) if isinstance(each, str)]
            result.flags[name] = [*earlier, value]
        elif not _FLAG.match(word):
            result.bare.append(word)
        elif value_follows and waiting[0] and _lacks_value(word[1:]):
            waiting.pop(0)
    return result


def as_number(value: str | bool) -> float | None:
    if isinstance(value, str) and _HEXADECIMAL.fullmatch(value):
        return int(value, 16)
    return float(value) if isinstance(value, str) and _DECIMAL.fullmatch(value) else None


def _lacks_value(letters: str) -> bool:
    """Whether a cluster of short flags is like `-vn`, and not like `-n3`, `-n=x` or `-1.5`."""
    return not re.search(r".\W.|-$|[A-Za-z](=|.*\d)$", letters, re.ASCII)
