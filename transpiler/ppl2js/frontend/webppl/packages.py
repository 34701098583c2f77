"""Find what `--require` names: one of Node's own modules, a JavaScript file or a WebPPL package."""

import hashlib
import json
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ppl2js.base.errors import CompileError
from ppl2js.base.files import read_source, read_text
from ppl2js.base.source import Source

_NODE_MODULES = """
    assert async_hooks buffer child_process cluster console constants crypto dgram dns events fs http http2
    https module net os path perf_hooks process punycode querystring readline stream string_decoder timers tls
    tty url util v8 vm worker_threads zlib
"""
_SCRIPTS = (".js", ".cjs", ".json")
_COMMENTS = re.compile(r"""("(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')|//.*|/\*[\s\S]*?\*/""")
_LOCAL_REQUIRE = re.compile(r"""\brequire\(\s*["'](\.[^"'\0]*)["']""")

BUILT_IN = {"591af6554cf7607ffb1103a0": "var webpplDp = {cache: dp.cache};\n"}
"""By their `fingerprint`, the published packages whose work the library does, and what stands for each.

webppl-dp 0.1.1 turns every call's arguments into JSON, and as unknown JavaScript it would prevent all reuse.
"""


@dataclass(frozen=True)
class Package:
    name: str
    module: str | None
    """What to hand to Node's `require`, if the package has JavaScript."""
    sources: list[Source] = field(default_factory=list)
    headers: list[str] = field(default_factory=list)
    script_texts: list[str] = field(default_factory=list)
    header_texts: list[str] = field(default_factory=list)
    """Without comments, and with the package's files that they require."""
    is_node_module: bool = False

    @property
    def variable(self) -> str:
        """`webppl-json` is `webpplJson`."""
        return re.sub(r"-+(.?)", lambda match: match[1].upper(), self.name.rpartition("/")[2])

    @property
    def fingerprint(self) -> str:
        """Of the name and all the code, so that an edited copy has another."""
        texts = [self.name, *(file.text for file in self.sources), *self.script_texts, *self.header_texts]
        return hashlib.sha256(" ".join(" ".join(texts).split()).encode(errors="replace")).hexdigest()[:24]


def find_package(request: str, model: Path) -> Package:
    if (name := request.removeprefix("node:")) in _NODE_MODULES.split():
        return Package(name, f"node:{name}", is_node_module=True)
    places = [model.parent / "node_modules" / request, Path.home() / ".webppl" / "node_modules" / request]
    if request.startswith(".") or "/" in request or os.sep in request:
        # `@scope/name` may be a path or a name.
        places = [Path(request), *(places if request.startswith("@") else ())]
    for place in places:
        if (place / "package.json").is_file():
            package = _read_package(place)
            text = BUILT_IN.get(package.fingerprint)
            return Package(package.name, None, [Source(package.name, text)]) if text else package
        if place.suffix in _SCRIPTS and place.is_file():
            return Package(place.stem, str(place.resolve()), script_texts=_texts([place]))
    hint = "looked for " + " and ".join(f"`{place / 'package.json'}`" for place in places)
    raise CompileError(f"there is no package `{request}`", None, hint)


def _read_package(folder: Path) -> Package:
    path = folder / "package.json"
    try:
        manifest: Any = json.loads(read_text(path))
        name, main = str(manifest.get("name") or folder.resolve().name), manifest.get("main") or "index"
        entry = manifest.get("webppl") or {}
        files = [folder / file.lstrip("/") for file in entry.get("wppl") or ()]
        headers = [(folder / file.lstrip("/")).resolve() for file in entry.get("headers") or ()]
        script = _script_at(folder / main) or _script_at(folder / "index")
    except (ValueError, AttributeError, TypeError) as error:
        raise CompileError(f"`{path}` is not a valid package manifest: {error}") from None
    for header in headers:
        if _script_at(header) is None:
            raise CompileError(f"`{path}` names the header `{header}`, but there is no such file")
    return Package(
        name,
        str(folder.resolve()) if script or "exports" in manifest else None,
        [read_source(file) for file in files],
        [str(header) for header in headers],
        _texts([script] if script else []),
        _texts(headers),
    )


def _script_at(path: Path) -> Path | None:
    candidates = (Path(f"{path}{ending}") for ending in ("", *_SCRIPTS, "/index.js"))
    return next((file.resolve() for file in candidates if file.is_file()), None)


def _texts(starts: list[Path]) -> list[str]:
    texts: dict[Path, str] = {}
    waiting = list(starts)
    while waiting:
        file = _script_at(waiting.pop())
        if file and file not in texts and file.suffix not in (".json", ".node"):
            try:
                texts[file] = _COMMENTS.sub(r"\1", file.read_text(encoding="utf-8", errors="replace"))
            except OSError as error:
                raise CompileError(f"cannot read `{file}`: {error.strerror}") from None
            waiting += (file.parent / name for name in _LOCAL_REQUIRE.findall(texts[file]))
    return list(texts.values())
