"""A program runs on a worker thread, but finds the process as a plain Node script does."""

import json
import os
import signal
import subprocess
from pathlib import Path

import pytest

from ppl2js.running.node import node_executable, packaged_node
from tests.support import TIMEOUT_SECONDS, compile_text, run_node, run_source

pytestmark = pytest.mark.skipif(os.name == "nt", reason="needs signals and a pseudo-terminal")
NODES = {"current": node_executable(), "oldest": packaged_node("nodejs")}
PRELUDE = """const fs = require("fs"); const child = () => require("child_process");"""
SCRIPTS = {
    "input as a stream": """
        process.stdin.on("data", (x) => process.stdout.write(x)).on("end", () => console.log("end"))""",
    "input by lines": """
        require("readline").createInterface({input: process.stdin}).on("line", (x) => console.log([x]))""",
    "input by descriptor": "process.stdin.isTTY; console.log(fs.readFileSync(0, 'utf8'))",
    "input by name": "console.log(fs.readFileSync('/dev/stdin', 'utf8'))",
    "input piped on": "process.stdin.pipe(process.stdout)",
    "folder": """
        process.chdir("inner");
        console.log(process.cwd(), fs.readdirSync("."), require("path").resolve("x"));
        child().execSync("pwd", {stdio: "inherit"});
        try { process.chdir("nowhere") } catch (error) { console.log(error.code, error.message) }""",
    "bytes in order": """
        for (let i = 0; i < 300; i++) {
          console.log(i); fs.writeSync(1, "a"); process.stdout.write(Buffer.from([0, 255, 200]));
          fs.writeFileSync(1, "b"); process.stdout.write("ff00", "hex");
          fs.appendFileSync("/dev/stdout", "c");
          process.stderr.write(new Uint8Array([254])); process.stdout.write("é€😀");
        }
        process.stdout.write(Buffer.alloc(70000, 200)); console.log("é".repeat(70000))""",
    "children in order": """
        for (let i = 0; i < 3; i++) {
          console.log(i); child().execSync("echo a", {stdio: "inherit"});
          console.log(i); child().spawnSync("echo", ["b"], {stdio: [0, process.stdout, 2]});
        }
        require("util").promisify(child().exec)("echo c").then(console.log)""",
    "settings": """
        process.env.TZ = "Asia/Tokyo"; process.env.HOME = "/else"; process.title = "fit"; process.umask(0o27);
        console.log(new Date(0).getHours(), require("os").homedir(), process.title, process.umask());
        console.log(require("worker_threads").isMainThread, typeof require.main.filename);
        console.log(process.stdout.isTTY, process.stdout.columns, process.stdout.fd, process.stdin.fd)""",
    "exit": """
        process.on("exit", (status) => console.log("leaving", status));
        setTimeout(() => { console.log("late"); process.exit(7) }, 1); setTimeout(() => {}, 1e6)""",
    "uncaught": """
        process.on("uncaughtException", (error) => console.log("caught", error.message));
        setTimeout(() => { throw new Error("late") }, 1)""",
    "signals": """
        const alive = setInterval(() => {}, 1000);
        process.once("SIGTERM", (name) => { console.log(name); process.kill(process.pid, name) });
        console.log("sending"); process.kill(process.pid, "SIGTERM")""",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Holds a compiled program that only loads `script.js`."""
    folder = tmp_path_factory.mktemp("process")
    (folder / "inner").mkdir()
    (folder / "inner" / "file").touch()
    (folder / "script.js").touch()
    compiled = compile_text("''", ".wppl", require=(str(folder / "script.js"),))
    (folder / "out.js").write_text(compiled, encoding="utf-8")
    return folder


def write_script(folder, text):
    (folder / "script.js").write_text(PRELUDE + text, encoding="utf-8")
    # The compiled program's final value is an empty line.
    (folder / "plain.js").write_text('require("./script.js"); console.log("")')


@pytest.mark.parametrize("age", NODES)
@pytest.mark.parametrize("name", SCRIPTS)
def test_it_is_as_in_plain_node(name, age, folder):
    if NODES[age] is None:
        pytest.skip("Node 18.4 comes with the `dev` extra")
    write_script(folder, SCRIPTS[name])
    ours, plain = (
        subprocess.run(
            [NODES[age], script],
            cwd=folder,
            input="one\ntwö\n".encode(),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=TIMEOUT_SECONDS,
        )
        for script in ("out.js", "plain.js")
    )
    assert plain.stdout.strip()
    assert b"Error" not in plain.stdout
    assert (ours.returncode, ours.stdout) == (plain.returncode, plain.stdout)


def test_input_from_a_file(folder):
    write_script(folder, SCRIPTS["input piped on"])
    with (folder / "plain.js").open() as file:
        printed = subprocess.check_output([NODES["current"], "out.js"], cwd=folder, stdin=file, text=True)
    assert printed == "\n" + (folder / "plain.js").read_text()


@pytest.mark.parametrize("ending", ["process.exit()", "process.stdin.pause()"])
def test_input_that_stays_open_does_not_hold_up_the_end(ending, folder):
    write_script(folder, f"process.stdin.on('data', () => {ending})")
    with subprocess.Popen([NODES["current"], "out.js"], cwd=folder, stdin=subprocess.PIPE) as process:
        os.write(process.stdin.fileno(), b"x")
        assert process.wait(TIMEOUT_SECONDS) == 0


def test_a_parent_can_exchange_messages(folder):
    write_script(folder, "process.on('message', (n) => process.send(n + 1))")
    (folder / "parent.js").write_text(
        "const child = require('child_process').fork('out.js');"
        "child.on('message', (n) => { console.log(n); child.disconnect() }).send(1)"
    )
    assert run_node(Path("parent.js"), cwd=folder).stdout.split() == ["2"]


def on_terminal(command, folder):
    termios = pytest.importorskip("termios")
    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (17, 93))
    environment = {"TERM": "xterm-256color"}
    subprocess.run(command, cwd=folder, stdin=terminal, stdout=terminal, env=environment, check=True)
    os.write(terminal, b"\0")
    shown = b""
    while not shown.endswith(b"\0"):
        shown += os.read(screen, 10_000)
    os.close(terminal)
    os.close(screen)
    return shown[:-1].decode()


def test_a_terminal_is_one(folder):
    write_script(
        folder,
        """const {stdin, stdout} = process;
        console.log(stdin.isTTY, stdout.isTTY, stdout.columns, stdout.rows);
        stdout.cursorTo(3); stdout.write("é")""",
    )
    ours, plain = (on_terminal([NODES["current"], script], folder) for script in ("out.js", "plain.js"))
    assert "93" in ours
    assert ours == plain


def test_only_in_webppls_place_are_values_coloured(tmp_path):
    for stands_in, shown in [(None, "1\r\n"), ("compiled", "\x1b[33m1\x1b[39m\r\n")]:
        (tmp_path / "m.js").write_text(compile_text("1", ".wppl", stands_in=stands_in), encoding="utf-8")
        assert on_terminal([NODES["current"], "m.js"], tmp_path) == shown


def test_a_failure_on_the_main_thread_is_shown_at_the_programs_line():
    done = run_source("display(1);\nprocess.chdir('/no/such/folder')", ".wppl")
    assert (done.returncode, done.stdout) == (1, "1\n")
    assert "ENOENT" in done.stderr
    assert "model.wppl:2:" in done.stderr


def test_lines_appear_while_the_program_computes_in_silence(tmp_path):
    program = """var spin = function() { return spin() };
        mapN(display, 20000); process.stdout.write('unfinished'); spin()"""
    (tmp_path / "m.js").write_text(compile_text(program, ".wppl"), encoding="utf-8")
    expected = "".join(f"{n}\n" for n in range(20000)) + "unfinished"
    with subprocess.Popen(
        [NODES["current"], tmp_path / "m.js"], stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            assert process.stdout.read(len(expected)) == expected
            process.send_signal(signal.SIGINT)
            assert process.wait(TIMEOUT_SECONDS) == -signal.SIGINT
        finally:
            process.kill()


def test_the_document_keeps_a_character_that_was_written_in_pieces():
    program = "map(function(x) { process.stdout.write(Buffer.from([x])) }, [0xc3, 0xa9])"
    assert json.loads(run_source(program, ".wppl", ["--json"]).stdout)["output"] == "é"


AS_WINDOWS = """
Object.defineProperty(process, "platform", {value: "win32"});
const {prototype} = require("tty").WriteStream, {write} = prototype;
prototype.write = function (bytes) { return write.call(this, `<${bytes.toString().trim()}>`) };
"""


def test_on_windows_a_console_is_written_through_nodes_terminal_stream(tmp_path):
    (tmp_path / "windows.js").write_text(AS_WINDOWS)
    (tmp_path / "m.js").write_text(compile_text("'é€'", ".wppl"), encoding="utf-8")
    command = [NODES["current"], "--require", "./windows.js", "m.js"]
    assert on_terminal(command, tmp_path) == "<é€>"
    assert subprocess.check_output(command, cwd=tmp_path) == "é€\n".encode()


def test_the_stack_is_smaller_on_windows_and_can_be_set(folder, monkeypatch):
    def run(*options):
        command = [NODES["current"], *options, "out.js"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        return (done.stdout + done.stderr).strip()

    write_script(folder, "console.log(require('worker_threads').resourceLimits.stackSizeMb)")
    (folder / "windows.js").write_text(AS_WINDOWS)
    assert (run(), run("--require", "./windows.js")) == ("1024", "128")
    monkeypatch.setenv("PPL2JS_STACK_MB", "300")
    assert run("--require", "./windows.js") == "300"
    monkeypatch.setenv("PPL2JS_STACK_MB", "1GB")
    assert run().startswith("error: PPL2JS_STACK_MB must be a whole number")
