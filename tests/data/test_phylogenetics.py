"""Trees and alignments as data."""

import json
import math
import subprocess
import sys

import dendropy
import numpy as np
import pytest

import ppl2js
from ppl2js import DataError
from ppl2js.data import read_data
from tests.data.reading import save, value_and_warnings
from tests.support import ROOT, SHARED

pytestmark = pytest.mark.filterwarnings("ignore::ppl2js.InferenceWarning")


def leaf(name, age=0.0):
    return {"Leaf": {"age": age, "name": name}}


def node(age, left, right, name=""):
    return {"Node": {"age": age, "name": name, "left": left, "right": right}}


TREE = node(0.3, node(0.1, leaf("Ceyx_azureus"), leaf("O'Hara's bird, (x)")), leaf("c"))
NEWICK = "((Ceyx_azureus:0.1,'O''Hara''s bird, (x)':0.1):0.2,c:0.3);"
NEXUS = """#NEXUS
[a comment; with (signs)]
begin taxa; dimensions ntax=3; taxlabels c Ceyx_azureus 'O''Hara''s bird, (x)'; end;
begin trees;
  translate 1 Ceyx_azureus, 2 'O''Hara''s bird, (x)', 3 c;
  tree best = [&R] ((1[&rate={1,2}]:0.1,2:[&r=1]1e-1)[&posterior=0.9]:0.2,3:0.3);
end;
begin mrbayes; mcmc ngen=10; end;
"""
TIPS = [{"taxon": 0, "branch_length": 0.1}, {"taxon": 1, "branch_length": 0.1, "children": []}]
PHYJSON = {
    "format": "phyjson",
    "taxa": [{"id": 0, "name": "Ceyx_azureus"}, {"id": 1, "name": "O'Hara's bird, (x)"}, {"id": "c"}],
    "trees": [
        {
            "root": {
                "branch_length": -1.0,
                "children": [{"branch_length": 0.2, "children": TIPS}, {"taxon": "c", "branch_length": 0.3}],
            }
        }
    ],
}
ALIGNMENT = [
    {"name": "a_1", "sequence": "ACGT-R", "states": [0, 1, 2, 3, 4, 4]},
    {"name": "b c", "sequence": "ACTT?N", "states": [0, 1, 3, 3, 4, 4]},
]
FASTA = ">a_1\nACG\nt-r\n\n>b c \nACT T?N\n"
MATRIX = """#NEXUS
begin data;
  dimensions ntax=2 nchar=6;
  format datatype=dna interleave gap=- missing=? matchchar=.;
  matrix
    a_1   ACG
    'b c' ..T

    a_1   t-{AG}
    'b c' .?N
  ;
end;
"""


@pytest.fixture
def read(tmp_path):
    def read(content, name, part=""):
        return read_data(f"x={save(tmp_path, name, content)}{part}")["x"]

    return read


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("t.nwk", NEWICK),
        ("t.nwk", NEWICK[:-1]),
        ("t.txt", f"[&R] {NEWICK}\r\n\r\n".encode("utf-16")),
        ("t.tre", NEWICK.replace(":0.2,", ":0.2 [note] ,\n  ").replace(";", ":7.5;")),
        ("t.nwk", NEWICK.replace("c:0.3", "(c:0.25):0.05")),
        ("t.nex", NEXUS),
        ("t.tre", NEXUS.replace("\n", "\r\n")),
        ("t.nex", f"#nexus\nBEGIN TREES; TREE * t = {NEWICK} END;"),
        ("t.json", json.dumps(PHYJSON)),
    ],
    ids=lambda value: str(value)[:8],
)
def test_every_format_gives_the_same_tree(read, name, content):
    assert read(content, name) == TREE


@pytest.mark.parametrize(
    ("newick", "tree"),
    [
        ("((a:1,b:2)95:1,c:1)root;", node(3, node(2, leaf("a", 1), leaf("b"), "95"), leaf("c", 2), "root")),
        ("((2:1,1:1):0,3:1);", node(1, node(1, leaf("2"), leaf("1")), leaf("3"))),
        ("((a:3.333,A:3.333):3.333,c:6.667);", node(6.667, node(3.333, leaf("a"), leaf("A")), leaf("c"))),
        ("(a:10.5,b:10.4);", node(10.5, leaf("a"), leaf("b", 0.1))),
    ],
)
def test_ages_and_names(read, newick, tree):
    assert read(newick, "t.nwk") == tree
    if "A" not in newick:
        assert read(f"#NEXUS\nbegin trees; tree t = {newick} end;", "t.nex") == tree


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("((a:1,b:1,c:1)x:1,d:2);", "the common ancestor of `a` and `c` (`x`) has 3 children"),
        ("(a:1,b:1,(c:1,d:1):1);", "the root has 3 children, which lead to `a`, `b`, `c`"),
        ("((a:1,b:1),c:2);", "the common ancestor of `a` and `b` has no branch length"),
        ("((a:1,b):1,c:2);", "the tip `b` has no branch length"),
        ("(a:1,b:-1);", "the tip `b` has the branch length -1"),
        ("(a:1,b:nan);", "the tip `b` has the branch length nan"),
        ("a;", "only one tip"),
        ("((a:1,b:1):1,c:2;", "not valid Newick"),
        ("(a:1,\nb:x);", "t.nwk:2:3"),
        ("(a:1,b c:1);", "quotation marks round a name"),
        ("(a:1,b:1);(a:2,b:2);", "has 2 trees"),
        (NEXUS[:220], "not valid NEXUS"),
        ("#NEXUS\nbegin taxa; end;", "no TREES"),
    ],
    ids=lambda value: value[:16],
)
def test_a_bad_tree_is_refused_with_its_node(read, content, message):
    with pytest.raises(DataError) as caught:
        read(content, "t.nwk")
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("content", "warning"), [("[&U] (a:1,b:2);", "marked as unrooted"), ("(a:1,a:1);", "tips named `a`")]
)
def test_a_doubtful_tree_is_warned_of(tmp_path, content, warning):
    assert warning in value_and_warnings(save(tmp_path, "t.nwk", content), "tree")[1][0]


def test_a_part_of_a_file_can_be_chosen(read, tmp_path):
    both = MATRIX + "begin trees; tree short = (a_1:1,'b c':1); tree long = (2:2,1:2); end;"
    trees = [node(1, leaf("a_1"), leaf("b c")), node(2, leaf("b c"), leaf("a_1"))]
    chosen = {part: read(both, "t.nex", f"#{part}") for part in ("1", "long", "all", "alignment")}
    assert chosen == {"1": trees[0], "long": trees[1], "all": trees, "alignment": ALIGNMENT}
    assert value_and_warnings(tmp_path / "t.nex", "alignment") == (ALIGNMENT, [])
    for part, message in [("", "both trees and an alignment"), ("#3", "has 2 trees"), ("#lung", "`long`")]:
        with pytest.raises(DataError, match=message):
            read(both, "t.nex", part)


def test_alignments(read):
    assert read(FASTA, "a.fasta") == read(FASTA, "a.txt") == read(MATRIX, "a.nex") == ALIGNMENT
    assert read(">r\nACGU\n", "a.fa")[0]["states"] == [0, 1, 2, 3]
    assert read(">p\nARNDVEL-X\n", "a.fa")[0]["states"] == [0, 1, 2, 3, 19, 6, 10, 20, 20]
    traits = '#NEXUS\nbegin data; dimensions ntax=1 nchar=4; format symbols="012"; matrix a 20?(01); end;'
    assert read(traits, "a.nex")[0]["states"] == [2, 0, -1, -1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (">a\nACGT\n>b\nACG\n", "`b` has 3 sites, but `a` has 4"),
        (">a\nACGTACGT\n>b\nACGTAC!T\n", "a.fasta:4:7"),
        (">a\nACGTACGT\n>b\nACGTACET\n", "`E` is not a nucleotide"),
        (">a\nAC\n>a\nAC\n", "two sequences are named `a`"),
        (">a\n>b\nAC\n", "`a` has no sequence"),
        ("ACGT\n", "must start with `>`"),
        (MATRIX.replace(".?N", ".?"), "not valid NEXUS|5 sites"),
    ],
    ids=lambda value: value[:16],
)
def test_a_bad_alignment_is_refused(read, content, message):
    with pytest.raises(DataError, match=message):
        read(content, "a.fasta")


def test_dendropys_objects_are_data():
    tree = dendropy.Tree.get(data=NEWICK, schema="newick", preserve_underscores=True)
    matrix = dendropy.DnaCharacterMatrix.get(data=MATRIX, schema="nexus", preserve_underscores=True)
    data = {"t": tree, "ts": dendropy.TreeList([tree], taxon_namespace=tree.taxon_namespace), "in": [matrix]}
    assert read_data(data) == {"t": TREE, "ts": [TREE], "in": [ALIGNMENT]}


def test_only_newick_and_nexus_import_a_library(tmp_path):
    files = [str(save(tmp_path, *each)) for each in (("t.csv", "a\n1\n"), ("a.fa", FASTA))]
    script = (
        f"import sys, ppl2js.data; ppl2js.data.read_data([*{files}, {{'x': [1]}}]);"
        "print({'dendropy', 'pandas', 'numpy'} & sys.modules.keys())"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"


def test_coreppl_takes_the_fields_that_its_types_have(tmp_path):
    source = """type Tree con Leaf : {name : String} -> Tree con Node : {age : Float, right : Tree} -> Tree
      mexpr let t : Tree = tree in (t, map (lam s. (concat s.name "", foldl addi 0 s.states)) dna)"""
    data = {"tree": save(tmp_path, "t.nwk", NEWICK), "dna": save(tmp_path, "a.fa", FASTA)}
    result = json.loads(ppl2js.compile(source=source, language="coreppl", data=data).run(1).to_json())
    tree = {"Node": {"age": 0.3, "right": {"Leaf": {"name": "c"}}}}
    assert result["posteriors"][0]["samples"] == [[tree, [["a_1", 14], ["b c", 15]]]]
    with pytest.raises(DataError, match=r"pathlib\.Path"):
        ppl2js.compile(source=source, language="coreppl", data=data | {"tree": str(data["tree"])})


def test_the_demos_tree_is_the_examples():
    def ages(tree):
        (fields,) = tree.values()
        return [fields["age"], *(ages(fields[side]) for side in ("left", "right") if side in fields)]

    from_newick, from_json = (read_data(ROOT / "examples/data" / f"genus.{end}") for end in ("nwk", "json"))
    assert ages(from_newick["tree"]) == ages(from_json["tree"])


YULE = {
    "coreppl": """type Tree con Leaf : {age : Float} -> Tree
      con Node : {age : Float, left : Tree, right : Tree} -> Tree
      mexpr recursive let walk = lam t. lam above. switch t
        case Leaf l then weight (subf l.age above)
        case Node n then weight (subf n.age above); resample; walk n.left n.age; walk n.right n.age
      end in match tree with Node root in walk tree root.age""",
    "webppl": """var walk = function(t, above) {
        var n = t.Node || t.Leaf;
        factor(n.age - above);
        if (t.Node) { walk(n.left, n.age); walk(n.right, n.age); }
      };
      Infer({method: 'SMC', particles: 2}, function() { walk(tree, tree.Node.age); return 0; })""",
}


@pytest.mark.parametrize("language", YULE)
def test_a_ladder_of_ten_thousand_tips_loads_and_runs(tmp_path, language):
    tips = 10_000
    newick = "(" * (tips - 1) + "t0:1," + ":1,".join(f"t{n}:{n})" for n in range(1, tips)) + ";"
    content = newick if language == "coreppl" else f"#NEXUS\nbegin trees; tree t = {newick} end;"
    settings = {"method": "smc-bpf", "samples": 2} if language == "coreppl" else {}
    data = {"tree": save(tmp_path, "ladder.tre", content)}
    result = ppl2js.compile(source=YULE[language], language=language, data=data, **settings).run(seed=1)
    # The weights add up to minus the length of all the branches.
    assert result.log_z == pytest.approx(-(tips * (tips - 1) // 2 + tips - 1), abs=1e-3)


@pytest.mark.skipif(SHARED is None, reason="PPL2JS_SHARED is not set")
def test_the_kingfishers_give_crbd_its_evidence(tmp_path):
    data = json.loads((SHARED / "paper/data/alcedinidae.json").read_text(encoding="utf-8"))
    tree = dendropy.Tree(is_rooted=True)
    pending = [(tree.seed_node, data["tree"])]
    for parent, clade in pending:
        if clade["type"] == "leaf":
            parent.taxon = tree.taxon_namespace.new_taxon(f"Alcedo sp. {len(tree.taxon_namespace)}")
        for child in (clade[side] for side in ("left", "right") if side in clade):
            pending.append((parent.new_child(edge_length=clade["age"] - child["age"]), child))
    tree.write(path=tmp_path / "birds.nwk", schema="newick")
    tree.write(path=tmp_path / "birds.nex", schema="nexus", translate_tree_taxa=True)

    for seed, name in enumerate(("birds.nwk", "birds.nex")):
        given = {"tree": tmp_path / name, "rho": data["rho"]}
        model = ppl2js.compile(ROOT / "examples/crbd.ppl", method="smc-bpf", data=given)
        log_z = np.array([chain.log_z for chain in model.run(10_000, seed=seed, chains=8).chains])
        error = log_z.std(ddof=1) / math.sqrt(len(log_z))
        assert error < 0.4
        # The logarithm of an unbiased estimate is low by about half its variance.
        assert log_z.mean() + log_z.var(ddof=1) / 2 == pytest.approx(-307.272, abs=4 * error)


def test_rounding_makes_no_fossils_beside_a_real_one(read):
    tree = read("(((a:3.333,b:3.333):3.333,d:2.001):3.333,c:10.000);", "t.nwk")
    assert tree == node(10, node(6.667, node(3.333, leaf("a"), leaf("b")), leaf("d", 4.666)), leaf("c"))


def test_a_length_just_below_zero_is_zero(read):
    assert read("((a:1,b:1):-1e-17,c:1);", "t.nwk") == node(1, node(1, leaf("a"), leaf("b")), leaf("c"))


def test_coarse_rounding_is_warned_of(tmp_path):
    _, (warning,) = value_and_warnings(save(tmp_path, "t.nwk", "((a:.33,b:.33):.66,c:1);"), "tree")
    assert "almost ultrametric, but the tip `a` has the age 0.01" in warning


BLOCK = "#NEXUS\nbegin data; dimensions ntax=2 nchar=4; format datatype={}; matrix\n{}\n; end;"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("((a:1,b:1):1:0.8,c:2);", "t.txt:1:13"),
        (BLOCK.format("dna", "a acgt"), "has 1 sequences, but 2 are declared"),
        (BLOCK.format("dna interleave", "a ac\nb ac"), "has 2 sites, but 4 are declared"),
        (BLOCK.format("dna transpose", "a acgt\nb acgt"), "transposed"),
        (BLOCK.format("mixed(dna:1-2,standard:3-4)", "a ac01\nb ac10"), "mixed characters"),
        (" 2 4\na  acgt\nb  acgt\n", "PHYLIP"),
    ],
    ids=lambda value: value[-16:],
)
def test_what_would_be_misread_is_refused(read, content, message):
    with pytest.raises(DataError) as caught:
        read(content, "t.txt")
    assert message in str(caught.value)
