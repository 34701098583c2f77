"""What a program may do outside itself, and what an included file may mention without being refused."""

import pytest

from ppl2js.base.errors import CompileError
from ppl2js.base.options import Options
from ppl2js.compiler import compile_source, lower
from tests.frontend.coreppl.test_files_and_data import write
from tests.support import run_node, run_source

HELPERS = """include "sys.mc" include "name.mc"
external erf ! : Float -> Float
lang Sums = Numbers + Names
  syn Expr += | Add (Expr, Expr) -- the end is not here
  sem show = | Add e -> switch e case _ then "end" end /- nor end here -/
end
type Binding = (Name, Int)
let shell = lam words. (sysRunCommand words "" ".").stdout
let listing = lam. shell ["ls"]
recursive let fresh = lam n. if eqi n 0 then gensym () else fresh (subi n 1) end
let render : use Sums in Expr -> String = lam e. use Sums in show e
let twice = lam command. addi command command
mexpr use Sums in 1
"""


def test_unsupported_parts_of_an_included_file_may_go_unused(tmp_path):
    files = {"helpers.mc": HELPERS, "main.mc": 'include "helpers.mc" let erf = 2 mexpr twice erf'}
    (tmp_path / "out.js").write_text(compile_source(write(tmp_path, files), Options(samples=1)))
    assert run_node(tmp_path / "out.js").stdout == "0.\n4 0.\n"


def test_a_local_variable_may_share_the_name_of_one(tmp_path):
    main = """include "helpers.mc" mexpr
    let shell = 1 in match (2, 3) with (render, _) in
    recursive let fresh = lam erf. if eqi erf 0 then render else fresh (subi erf 1) in
    match Some shell with Some listing then addi listing (fresh 2) else 0"""
    files = {"helpers.mc": HELPERS, "main.mc": main}
    (tmp_path / "out.js").write_text(compile_source(write(tmp_path, files), Options(samples=1)))
    assert run_node(tmp_path / "out.js").stdout == "0.\n3 0.\n"


@pytest.mark.parametrize(
    ("use", "message", "place"),
    [
        ("listing ()", "`sysRunCommand` is not supported (files and processes)", "helpers.mc:8"),
        ("fresh 1", "`gensym` is not supported (symbols)", "helpers.mc:10"),
        ("lam b : Binding. b", "symbols (`Name`) are not supported", "helpers.mc:7"),
        ("render", "language fragments (`use`) are not supported", "helpers.mc:11"),
        (
            "(lam erf. 1, let erf = 1 in 1, erf)",
            "`erf` is `external`, which is not supported",
            "main.mc:1",
        ),
        ("let erf = erf in 1", "`erf` is `external`, which is not supported", "main.mc:1"),
        ("erf 1.", "`erf` is `external`, which is not supported", "main.mc:1"),
        ('nameSym "x"', "`nameSym` is not supported (symbols)", "main.mc:1"),
    ],
)
def test_they_are_refused_by_name_when_used(tmp_path, use, message, place):
    with pytest.raises(CompileError) as caught:
        lower(
            write(tmp_path, {"helpers.mc": HELPERS, "main.mc": f'include "helpers.mc" mexpr {use}'}),
            Options(),
        )
    error = caught.value
    assert (error.message, f"{error.file}:{error.line}") == (message, str(tmp_path / place))


def test_a_command_that_an_included_file_would_run_is_a_use(tmp_path):
    files = {"a.mc": 'let status = command "true"', "main.mc": 'include "a.mc" mexpr 1'}
    with pytest.raises(CompileError, match="`command` is not supported"):
        lower(write(tmp_path, files), Options())


def test_a_program_reads_its_arguments_and_environment_and_writes_a_file(tmp_path, monkeypatch):
    monkeypatch.setenv("GREETING", "héllo")
    program = """mexpr infer (Importance {particles = 1}) (lam. ());
    let words = mapOption sysGetEnv (subsequence argv 2 2) in
    writeFile (get argv 1) (strJoin " " (cons (head argv) words))"""
    done = run_source(program, "ppl", [tmp_path / "out.txt", "--", "NO_SUCH_VARIABLE", "GREETING"])
    assert (done.returncode, (tmp_path / "out.txt").read_text("utf-8")) == (0, "model.ppl héllo")
    done = run_source(program, "ppl", [tmp_path, "a", "b"])
    assert done.stderr.startswith(f"error: cannot write `{tmp_path}`\n  --> model.ppl:3:5")
