"""The four real-world examples and their data, in the forms that each system needs."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples"
WEBPPL = ROOT / "js_runtime" / "node_modules" / "webppl"

TITLES = {"crbd": "CRBD", "clads": "ClaDS", "lda": "LDA", "vbd": "VBD"}
_SYNTHETIC = {"crbd": "phylogeny", "clads": "phylogeny", "lda": "corpus", "vbd": "outbreak"}
REAL_FILES = {
    "crbd": "alcedinidae.json",
    "clads": "alcedinidae.json",
    "lda": "lda.json",
    "vbd": "yap-dengue.json",
}
_YAP_POPULATION = 7370

Data = dict[str, Any]


def load_data(model: str, real: Path | None = None) -> Data:
    """The model's synthetic data, or else the Miking benchmarks' set from the folder `real`, reshaped."""
    path = real / REAL_FILES[model] if real else EXAMPLES / "data" / f"{_SYNTHETIC[model]}.json"
    data: Data = json.loads(path.read_text(encoding="utf-8"))
    if not real:
        return data
    if model == "vbd":
        return {"islanders": _YAP_POPULATION, "reports": data["ys"]}
    if model == "lda":
        pairs = zip(data["docids"], data["docs"], strict=True)
        return {
            "topicCount": data["numtopics"],
            "wordCount": data["vocabsize"],
            "documentCount": data["numdocs"],
            "entries": [{"document": d, "word": word, "times": times} for d, (word, times) in pairs],
        }
    return {"rho": data["rho"], "tree": _as_variant(data["tree"])}


def _as_variant(tree: Data) -> Data:
    age = float(tree["age"])
    if tree["type"] == "leaf":
        return {"Leaf": {"age": age}}
    return {"Node": {"age": age, "left": _as_variant(tree["left"]), "right": _as_variant(tree["right"])}}


def branches(tree: Data) -> Iterator[tuple[float, float, bool]]:
    """The parent's age, the age, and whether it ends in a leaf, for each branch in preorder."""
    node = tree.get("Node")
    for child in (node["left"], node["right"]) if node else ():
        [(kind, fields)] = child.items()
        yield tree["Node"]["age"], fields["age"], kind == "Leaf"
        yield from branches(child)


def excerpt(data: Data) -> Data:
    """A small part of a data set, on which a few hundred particles give a sharp estimate."""
    if "reports" in data:
        # The island shrinks too, as WebPPL's time to score a binomial draw grows with the population.
        return {"islanders": 100, "reports": data["reports"][:12]}
    if "entries" in data:
        entries = data["entries"][:6]
        return {**data, "entries": entries, "documentCount": max(e["document"] for e in entries) + 1}

    def species(tree: Data) -> int:
        return sum(is_leaf for _, _, is_leaf in branches(tree))

    tree = data["tree"]
    while species(tree) > 10:
        tree = max(tree["Node"]["left"], tree["Node"]["right"], key=species)
    return {**data, "tree": tree}


def with_data(source: str, data: Mapping[str, Any]) -> str:
    """A WebPPL program that defines its own data, as the real WebPPL needs."""
    # WebPPL's compiler overflows its stack on a literal of a few hundred objects, but not on a string.
    lines = (f"var {name} = JSON.parse({json.dumps(json.dumps(value))});\n" for name, value in data.items())
    return "".join(lines) + source


def inference(method: str, count: int) -> str:
    """The WebPPL expression that runs `model` under SMC or MCMC."""
    return f"Infer({{method: '{method}', {'particles' if method == 'SMC' else 'samples'}: {count}}}, model)"


def webppl_example(model: str, ending: str) -> str:
    """The WebPPL example, with `ending` in place of its closing `Infer`."""
    definitions, _ = (EXAMPLES / f"{model}.wppl").read_text(encoding="utf-8").rsplit("\nInfer(", 1)
    return f"{definitions}\n{ending};\n"
