"""Turn aligned sequences into records of `name`, `sequence` and `states`, and read them from FASTA."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

from ppl2js.base.errors import DataError
from ppl2js.base.source import Source, Span


class Alphabet(NamedTuple):
    noun: str
    states: Mapping[str, int]
    """By upper-case symbol."""


def _alphabet(noun: str, definite: str, others: str, unknown: int) -> Alphabet:
    return Alphabet(noun, dict.fromkeys(others + "-?", unknown) | {s: n for n, s in enumerate(definite)})


NUCLEOTIDES = Alphabet("a nucleotide", {**_alphabet("", "ACGT", "NRYSWKMBDHVX", 4).states, "U": 3})
AMINO_ACIDS = _alphabet("an amino acid", "ARNDCQEGHILKMFPSTWYV", "BJOUXZ*", 20)
"""In the order of the published rate matrices."""


def standard(symbols: str) -> Alphabet:
    """Digits are their own states, and other symbols count from 0. No number is free for "unknown" but -1."""
    return _alphabet("a state", "0123456789" if symbols.isdigit() else symbols.upper(), "", -1)


def alignment_value(
    sequences: list[tuple[str, str]], alphabet: Alphabet, origin: str
) -> list[dict[str, Any]]:
    """From names and upper-case texts. `origin` is what messages call the alignment."""
    if not sequences:
        raise DataError(f"{origin} has no sequences")
    first, sites = sequences[0][0], len(sequences[0][1])
    for name, text in sequences:
        if len(text) != sites:
            raise DataError(
                f"in {origin}, `{name}` has {len(text)} sites, but `{first}` has {sites}",
                hint="align the sequences, so that gaps make them equally long",
            )
        if strange := set(text) - alphabet.states.keys():
            raise DataError(f"in {origin}, `{name}` has `{min(strange)}`, which is not {alphabet.noun}")
    state = alphabet.states.__getitem__
    return [{"name": name, "sequence": text, "states": list(map(state, text))} for name, text in sequences]


def read_fasta(source: Source) -> list[dict[str, Any]]:
    text = re.sub(r"(?m)^;.*", lambda comment: " " * len(comment[0]), source.text)
    headers = list(re.finditer(r"(?m)^[ \t]*>(.*)", text))
    if not headers or text[: headers[0].start()].strip():
        raise DataError("a FASTA file must start with `>` and a name", Span(source, 0, 1))
    ends = [*(header.start() for header in headers[1:]), len(text)]
    sequences: dict[str, str] = {}
    for header, end in zip(headers, ends, strict=True):
        name, sequence = header[1].strip(), "".join(text[header.end() : end].split()).upper()
        if name in sequences or not sequence:
            problem = f"two sequences are named `{name}`" if sequence else f"`{name}` has no sequence"
            raise DataError(problem, Span(source, *header.span()))
        sequences[name] = sequence

    counts = Counter("".join(sequences.values()))
    alphabet = _guess_alphabet(counts)
    if strange := counts.keys() - alphabet.states.keys():
        pattern = re.compile(f"[{re.escape(''.join(strange))}]", re.IGNORECASE)
        for header, end in zip(headers, ends, strict=True):
            if found := pattern.search(text, header.end(), end):
                hint = "write `-` for a gap, or the symbol that it repeats" if found[0] == "." else None
                raise DataError(f"`{found[0]}` is not {alphabet.noun}", Span(source, *found.span()), hint)
    return alignment_value(list(sequences.items()), alphabet, f"`{source.name}`")


def _guess_alphabet(counts: Counter[str]) -> Alphabet:
    """FASTA does not say. A stray letter in DNA is a slip, and does not make it a protein."""
    letters = {symbol: count for symbol, count in counts.items() if symbol.isalpha()}
    if not letters and any(map(str.isdigit, counts)):
        return standard("0123456789")
    bases = sum(counts[symbol] for symbol in "ACGTUN")
    share = 0.25 if letters.keys() <= NUCLEOTIDES.states.keys() else 0.85
    return NUCLEOTIDES if bases >= share * sum(letters.values()) else AMINO_ACIDS
