"""Reading text as people save it, and writing files so that a failure leaves the old one.

The runtime's `host/data-file.js` decodes by the same rules.
"""

import codecs
import os
import re
from contextlib import suppress
from pathlib import Path

from ppl2js.base.errors import CompileError, DataError, Ppl2jsError, did_you_mean
from ppl2js.base.limits import MAX_DATA_BYTES, MAX_SOURCE_BYTES
from ppl2js.base.source import Source, Span

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "UTF-8"),
    (codecs.BOM_UTF32_LE, "UTF-32-LE"),
    (codecs.BOM_UTF32_BE, "UTF-32-BE"),
    (codecs.BOM_UTF16_LE, "UTF-16-LE"),
    (codecs.BOM_UTF16_BE, "UTF-16-BE"),
)
_NOT_WESTERN = re.compile(rb"[\x81\x8d\x8f\x90\x9d]|[\x80-\xff]{4}")
"""A byte that Windows-1252 lacks, or a word with no ASCII in it."""
_SAVE_AS_UTF8 = "save it as plain text in UTF-8"


def read_source(path: Path, at: Span | None = None) -> Source:
    """A program's text. `at` is the place that asked for the file, if another file did."""
    return Source(str(path), _read(path, MAX_SOURCE_BYTES, CompileError, at))


def read_text(path: Path) -> str:
    """The text of a data file, with `\\n` line ends."""
    return _read(path, MAX_DATA_BYTES, DataError, None)


def clean_text(text: str) -> str:
    """Text without a byte-order mark, and with `\\n` line ends."""
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def write_atomically(path: Path, content: str | bytes) -> None:
    """Replace a file in one step, making its folder if need be. A device or a pipe is written in place."""
    data = content.encode() if isinstance(content, str) else content
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise Ppl2jsError(f"cannot write `{path}`: {_reason(error)}") from None


def _replace(path: Path, data: bytes) -> None:
    if not path.parent.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".ppl2js-{os.urandom(6).hex()}.tmp")
    try:
        temporary.write_bytes(data)
        with suppress(FileNotFoundError):
            temporary.chmod(path.stat().st_mode)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def _read(path: Path, limit: int, failure: type[Ppl2jsError], at: Span | None) -> str:
    try:
        with open(path, "rb") as file:
            data = file.read(limit + 1)
    except FileNotFoundError:
        raise failure(f"there is no file `{path}`", at, _similar_file(path)) from None
    except (OSError, ValueError) as error:
        raise failure(f"cannot read `{path}`: {_reason(error)}", at) from None
    if len(data) > limit:
        raise failure(f"`{path}` is larger than the limit of {limit >> 20} MB", at)
    try:
        text = _decode(data)
    except UnicodeDecodeError as error:
        line = error.object[: error.start].decode(error.encoding).count("\n") + 1
        problem = f"`{path}` is not valid {error.encoding.upper()} text on line {line}"
        if error.encoding == "utf-8" and b"\0" in data:
            problem = f"`{path}` is not a text file"
        raise failure(problem, at, _SAVE_AS_UTF8) from None
    if "\0" in text:
        raise failure(f"`{path}` is not a text file", at, _SAVE_AS_UTF8)
    return clean_text(text)


def _decode(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data[len(mark) :].decode(encoding)
    # Unmarked UTF-16 shows in its ASCII characters, of which every other byte is zero.
    head = data[:1024]
    if head[1::2].count(0) * 4 > len(head):
        return data.decode("UTF-16-LE")
    if head[0::2].count(0) * 4 > len(head):
        return data.decode("UTF-16-BE")
    try:
        return data.decode()
    except UnicodeDecodeError:
        # Damaged UTF-8, and other alphabets' code pages, would turn silently into nonsense.
        if _NOT_WESTERN.search(data) or _is_mostly_utf8(data):
            raise
        return data.decode("cp1252")


def _is_mostly_utf8(data: bytes) -> bool:
    beyond_ascii = re.sub("[\0-\x7f]+", "", data.decode(errors="replace"))
    return 2 * beyond_ascii.count("\ufffd") < len(beyond_ascii)


def _similar_file(path: Path) -> str | None:
    try:
        return did_you_mean(path.name, os.listdir(path.parent))
    except OSError:
        return None


def _reason(error: Exception) -> str:
    if isinstance(error, IsADirectoryError):
        return "it is a folder"
    return str(getattr(error, "strerror", None) or error).lower()
