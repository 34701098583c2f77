"""Users' text and names stay theirs in the compiled file."""

import json
from pathlib import Path

import pytest

from ppl2js.base.options import Options
from ppl2js.base.source import Source
from ppl2js.cli import main
from ppl2js.compiler import compile_source
from tests.support import compile_text, run_json, run_node

AWKWARD = "\"'`${process.exit(9)}\\ */ </script><!-- \u2028process.exit(8)\u2029\n//# é😀"
NAMES = [
    *["runtime", "program", "manifest", "bundles", "host", "session", "start", "module", "exports", "run"],
    *["__proto__", "constructor", "toString", "hasOwnProperty", "await", "async", "of", "k", "_k", "t1"],
]
RESERVED_IN_JAVASCRIPT = ["class", "function", "var", "this", "arguments", "eval", "undefined", "null", "new"]


def coreppl_string(text):
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        (".wppl", f"display({json.dumps(AWKWARD)} + note);\nJSON.parse(note)"),
        (
            ".ppl",
            "mexpr infer (Importance {particles = 1}) (lam. 1);"
            f'print (concat {coreppl_string(AWKWARD)} note); print "\\n";\nerror "stop"',
        ),
    ],
    ids=["webppl", "coreppl"],
)
def test_text_in_strings_data_and_file_names(suffix, text, tmp_path):
    source = Source(AWKWARD + suffix, text)
    compiled = compile_source(source, Options(data={"note": AWKWARD, AWKWARD: 1}))
    assert not any(part in compiled for part in ("</script", "<!--", "\u2028", "\u2029"))
    script = tmp_path / "out.js"
    script.write_text(compiled, encoding="utf-8")
    document = json.loads(run_node(script, ["--json"]).stdout)
    assert document["output"] == AWKWARD * 2 + "\n"
    assert (document["error"]["file"], document["error"]["line"]) == (source.name, 2)


@pytest.mark.parametrize("cps", ["partial", "full"])
def test_awkward_names_in_coreppl(cps):
    names = NAMES + RESERVED_IN_JAVASCRIPT + ['#var"two words"', '#var"a`b"']
    bindings = "".join(
        f"let {name} = addi {i} (assume (Binomial 1 1.0)) in resample;\n" for i, name in enumerate(names)
    )
    labels = [name.replace("#var", "#label") for name in names]
    record = ", ".join(f"{label} = {name}" for label, name in zip(labels, names, strict=True))
    reads = ", ".join(f"r.{label}" for label in labels)
    text = f"mexpr {bindings} let r = get [{{{record}}}] (assume (Binomial 1 0.0)) in ([{reads}], r)"
    (sample,) = run_json(text, ".ppl", [1], method="smc-bpf", cps=cps)["posteriors"][0]["samples"]
    expected = {name.removeprefix("#var").strip('"'): i + 1 for i, name in enumerate(names)}
    assert sample == [list(expected.values()), expected]


@pytest.mark.parametrize("cps", ["partial", "full"])
def test_awkward_names_in_webppl(cps):
    names = [*NAMES, "require", "Math", "Object", "Array", "naïve", "$", "drawGaussian"]
    bindings = "".join(f"var {name} = {i} + flip(1); factor(0);\n" for i, name in enumerate(names))
    model = f"function() {{ {bindings} gaussian(0, 1); return [{', '.join(names)}] }}"
    text = f"Infer({{method: 'SMC', particles: 1}}, {model})"
    assert run_json(text, ".wppl", cps=cps)["posteriors"][0]["samples"] == [list(range(1, len(names) + 1))]


def test_compiling_runs_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my model.wppl").write_text("fs.writeFileSync('ran', 'yes')")
    assert main(["my model.wppl", "--require", "fs"]) == 0
    assert not Path("ran").exists()
    assert run_node(Path("my model.js")).returncode == 0
    assert Path("ran").read_text() == "yes"


def test_lodash_comes_with_its_licence_and_only_when_used():
    assert "/*! lodash" not in compile_text("1 + 1", ".wppl")
    assert "Copyright OpenJS Foundation" in compile_text("_.chunk([1, 2], 1)", ".wppl")
