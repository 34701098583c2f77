"""Find what `--require` names: one of Node's own modules, a JavaScript file or a WebPPL package."""

import json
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


@dataclass(frozen=True)
class Package:
    name: str
    module: str | None
    """What to hand to Node's `require`, if the package has JavaScript."""
    sources: list[Source] = field(default_factory=list)
    has_headers: bool = False
    is_node_module: bool = False

    @property
    def variable(self) -> str:
        """`webppl-json` is `webpplJson`."""
        return re.sub(r"-+(.?)", lambda match: match[1].upper(), self.name.rpartition("/")[2])


def find_package(request: str, model: Path) -> Package:
    if (name := request.removeprefix("node:")) in _NODE_MODULES.split():
        return Package(name, f"node:{name}", is_node_module=True)
    places = [model.parent / "node_modules" / request, Path.home() / ".webppl" / "node_modules" / request]
    if request.startswith(".") or (len(Path(request).parts) > 1 and not request.startswith("@")):
        places = [Path(request)]
    for place in places:
        if (place / "package.json").is_file():
            return _read_package(place)
        if place.suffix in _SCRIPTS and place.is_file():
            return Package(place.stem, str(place.resolve()))
    hint = "looked for " + " and ".join(f"`{place / 'package.json'}`" for place in places)
    raise CompileError(f"there is no package `{request}`", None, hint)


def _read_package(folder: Path) -> Package:
    path = folder / "package.json"
    try:
        manifest: Any = json.loads(read_text(path))
        name, main = str(manifest.get("name") or folder.resolve().name), manifest.get("main") or "index"
        entry = manifest.get("webppl") or {}
        files = [folder / file for file in entry.get("wppl") or ()]
        mains = [folder / (main + ending) for ending in ("", *_SCRIPTS, "/index.js")]
    except (ValueError, AttributeError, TypeError) as error:
        raise CompileError(f"`{path}` is not a valid package manifest: {error}") from None
    has_script = "exports" in manifest or any(file.is_file() for file in [*mains, folder / "index.js"])
    module = str(folder.resolve()) if has_script else None
    return Package(name, module, [read_source(file) for file in files], bool(entry.get("headers")))
