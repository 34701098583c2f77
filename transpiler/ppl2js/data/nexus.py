"""Newick and NEXUS, through DendroPy, which is imported only for them."""

import re
from typing import Any

import dendropy

from ppl2js.base.errors import DataError
from ppl2js.base.source import Source, Span
from ppl2js.data.alignments import AMINO_ACIDS, NUCLEOTIDES, alignment_value, standard
from ppl2js.data.inputs import Warn
from ppl2js.data.trees import Clade, tree_value

_ALPHABETS = {"dna": NUCLEOTIDES, "rna": NUCLEOTIDES, "nucleotide": NUCLEOTIDES, "protein": AMINO_ACIDS}
_COMMENT_OR_NAME = re.compile(r"\[[^]]*\]|'[^']*'")
_FORMAT = r"(?i)(?<=;)\s*format\b[^;]*?"
_MISREAD = {
    "tree": {r":[\s\d.eE+-]*(:)[\d.eE+:-]*\s*[,)]": "a branch may have a length, but no second number"},
    "alignment": {
        _FORMAT + r"\b(transpose)\b(?!\s*=\s*no)": "a transposed matrix is not supported",
        _FORMAT + r"datatype\s*=\s*(mixed)": "mixed characters are not supported; save each kind on its own",
    },
}
"""What DendroPy passes over, or takes for something else."""


class _Taxa(dendropy.TaxonNamespace):  # type: ignore[misc]
    """Finds a label at once. DendroPy's own search makes a translation table cost quadratic time."""

    def __init__(self) -> None:
        self._by_label: dict[str, Any] = {}
        super().__init__()

    def add_taxon(self, taxon: Any) -> None:
        super().add_taxon(taxon)
        self._by_label.setdefault(_key(taxon.label), taxon)

    def get_taxon(self, label: str, is_case_sensitive: bool | None = None) -> Any:
        return self._by_label.get(_key(label))

    def require_taxon(self, label: str, is_case_sensitive: bool | None = None) -> Any:
        return self.get_taxon(label) or self.new_taxon(label)


def _key(label: str) -> str:
    return str(label).lower().replace("_", " ")


def read(source: Source, form: str, *, trees: bool) -> list[Any]:
    """The file's `Tree`s, or its `CharacterMatrix`es. Names keep their underscores, as they do in FASTA."""
    settings: dict[str, Any] = {"preserve_underscores": True, "extract_comment_metadata": False}
    text = source.text
    plain = _COMMENT_OR_NAME.sub(lambda found: " " * len(found[0]), text)
    for pattern, message in _MISREAD["tree" if trees else "alignment"].items():
        if fault := re.search(pattern, plain):
            raise DataError(message, Span(source, *fault.span(1)))
    if form == "newick":
        settings["suppress_leaf_node_taxa"] = True
        # DendroPy drops a last tree that is a single character from the end.
        text = text.rstrip() + ("\n" if text.rstrip().endswith((";", "]")) else ";\n")
    else:
        # Without either of these, a tree may name its tips by their places in the matrix.
        knows_taxa = re.search(r"(?i)\b(taxlabels|translate)\b", text) is not None
        settings |= {"exclude_trees": not trees, "exclude_chars": trees and knows_taxa}
        # With no list of taxa, a tip called `1` would be taken for the first one met.
        settings["suppress_leaf_node_taxa"] = not (knows_taxa or re.search(r"(?i)\bmatrix\b", text))
        if len(re.findall(r"(?i)\bbegin\s+taxa\b", text)) < 2:
            settings["taxon_namespace"] = _Taxa()
    try:
        found = dendropy.DataSet.get(data=text, schema=form, **settings)
    except (RecursionError, MemoryError):
        raise
    except Exception as error:
        # On a damaged file it raises whatever Python does, as well as its own errors.
        raise _explain(error, source, "Newick" if form == "newick" else "NEXUS") from None
    if trees:
        return [tree for block in found.tree_lists for tree in block]
    if len(found.char_matrices) == 1:
        _check_size(found.char_matrices[0], source, plain)
    return list(found.char_matrices)


def _check_size(matrix: Any, source: Source, plain: str) -> None:
    """DendroPy accepts a matrix that has lost a row, or a block of interleaved sites."""
    block = re.search(r"(?i)\bbegin\s+(?:data|characters)\b", plain)
    sizes = {"ntax": (len(matrix), "sequences"), "nchar": (matrix.max_sequence_size, "sites")}
    for word, (size, noun) in sizes.items():
        pattern = re.compile(rf"(?is)(?:(?!\bmatrix\b).)*?\b{word}\s*=\s*(\d+)")
        declared = pattern.match(plain, block.end()) if block else None
        if declared and int(declared[1]) != size:
            raise DataError(
                f"the matrix has {size} {noun}, but {declared[1]} are declared",
                Span(source, *declared.span(1)),
            )


def _explain(error: Exception, source: Source, form: str) -> DataError:
    if not isinstance(error, dendropy.DataParseError):
        return DataError(f"`{source.name}` is not valid {form}", hint="was it cut short?")
    span = None
    if error.line_num:
        line = min(error.line_num, source.text.count("\n") + 1)
        # Its columns count from 1 on the first line, and from 2 on the others.
        column = min(max((error.col_num or 0) - 1 - (line > 1), 0), len(source.line(line)))
        span = Span(source, source.line_start(line) + column, source.line_start(line) + column + 1)
    reason = re.split(r"\. [(A-Z]|\n", str(error.message))[0].rstrip(".")
    if "Duplicate" in type(error).__name__:
        reason = f"a tree has `{str(error.message).rpartition(': ')[2]}` twice"
    hint = "put single quotation marks round a name with spaces" if "after reading label" in reason else None
    return DataError(f"this is not valid {form}: {reason[:1].lower()}{reason[1:]}", span, hint)


def convert(value: Any, origin: str, warn: Warn) -> Any:
    """`origin` is what messages call the value."""
    if isinstance(value, dendropy.Tree):
        return tree_value(_clade(value.seed_node), origin, warn, is_unrooted=value.is_rooted is False)
    if isinstance(value, dendropy.TreeList):
        return [convert(tree, f"tree {number} of {origin}", warn) for number, tree in enumerate(value, 1)]
    if isinstance(value, dendropy.CharacterMatrix):
        return _alignment(value, origin)
    raise DataError(
        f"{origin} is of type `{type(value).__name__}`, which a program cannot take as data",
        hint="of DendroPy's objects, use a `Tree`, a `TreeList` or a `CharacterMatrix`",
    )


def _clade(node: Any) -> Clade:
    name = (node.taxon and node.taxon.label) or node.label or ""
    length = None if node.edge.length is None else float(node.edge.length)
    return Clade(str(name), length, [_clade(child) for child in node.child_nodes()])


def _alignment(matrix: Any, origin: str) -> list[dict[str, Any]]:
    if matrix.data_type == "continuous":
        raise DataError(f"{origin} has continuous characters", hint="give them as a CSV table")
    alphabet = _ALPHABETS.get(matrix.data_type)
    if alphabet is None:
        symbols = "".join(state.symbol for state in matrix.default_state_alphabet.fundamental_state_iter())
        alphabet = standard(symbols.replace("-", ""))
    # A set of states that has no symbol, such as {01}, is as good as unknown.
    sequences = [
        (str(taxon.label), "".join(state.symbol or "?" for state in matrix[taxon]).upper())
        for taxon in matrix
    ]
    return alignment_value(sequences, alphabet, origin)
