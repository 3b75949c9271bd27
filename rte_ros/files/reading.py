"""Opens users' files: regular files only, of bounded size, in any common encoding."""

import codecs
import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from rte_ros.errors import InputError

FilePath = str | os.PathLike[str]

MEGABYTE = 1_000_000
MAX_TEXT_BYTES = 32 * MEGABYTE
MAX_LINES = 200_000

# The mark of UTF-32 begins with that of UTF-16, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = (
    (rb"PK\x03\x04|\xd0\xcf\x11\xe0", "is a workbook or an archive; save the sheet as CSV"),
    (
        rb"\x89PNG|BM.{4}\0\0\0\0|\xff\xd8\xff|P[1-6]\s+(#[^\n]*\n\s*)*\d+\s+\d+\s",
        "is an image; give the map's YAML file, which names its image",
    ),
)
# What `ros2 topic echo` prints among the messages.
_ECHO_NOTICE = re.compile(
    r"^(?:WARNING: topic \[.*|A message was lost!!!\n\ttotal count change.*\n\ttotal count.*)",
    re.MULTILINE,
)
_FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)
_YAML_LINE = re.compile(
    r"^(?:[ ]*-[ ]+[\[{!a-z]|\[\s*[\[{]|\{|(?:image|bounds|waypoints|/\*\*):|x: +[-\d]"
    r"|(?:header|position|pose|poses|point| +ros__parameters):\s*$|\w+: *\[ *[-\d])",
    re.MULTILINE,
)


def shown(value: object) -> str:
    """A user's value as it may stand in a message: short, and with no control characters."""
    if isinstance(value, list | dict):
        return f"a {'list' if isinstance(value, list) else 'mapping'} of {len(value)}"
    text = "nothing" if value is None else repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


@contextmanager
def blamed_on(source: FilePath | None, place: str | None = None) -> Iterator[None]:
    """Adds the file and the place to an `InputError` that does not name its own."""
    try:
        yield
    except InputError as error:
        if error.source is not None and (error.place or error.source != source):
            raise
        raise InputError(error.cause, source=source, place=error.place or place) from None


def expanded(path: FilePath) -> Path:
    """The path with a leading ``~`` expanded. Refuses an empty name."""
    name = os.fspath(path)
    if not name or "\0" in name:
        raise InputError(f"{shown(name)} is not a file name")
    try:
        return Path(name).expanduser()
    except RuntimeError:
        return Path(name)


def check_regular(status: os.stat_result, path: FilePath, limit: int) -> None:
    """Refuses a folder, a pipe, a device, or a file of more than `limit` bytes."""
    if stat.S_ISDIR(status.st_mode):
        raise InputError("is a folder, not a file", source=path)
    if not stat.S_ISREG(status.st_mode):
        raise InputError("is a pipe or a device, not a regular file", source=path)
    if status.st_size > limit:
        raise InputError(
            f"has {status.st_size:,} bytes, and the limit is {limit // MEGABYTE} MB", source=path
        )


@contextmanager
def opened(path: FilePath, limit: int) -> Iterator[BinaryIO]:
    """A regular file of at most `limit` bytes, open for reading. Failures are `InputError`s."""
    try:
        # Checked before opening: a pipe would block, and opening a serial port can reset a board.
        check_regular(expanded(path).stat(), path, limit)
        with expanded(path).open("rb") as file:
            yield file
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", source=path) from error
    except UnicodeEncodeError as error:
        raise InputError("the name cannot be spelt in this locale", source=path) from error


def read_bytes(path: FilePath, limit: int) -> bytes:
    """The whole of a regular file of at most `limit` bytes."""
    with opened(path, limit) as file:
        return file.read(limit)


def read_text(path: FilePath, limit: int = MAX_TEXT_BYTES) -> str:
    """The file's text, with every line end as ``\\n``."""
    with blamed_on(path):
        text = _decoded(read_bytes(path, limit))
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        # Files that were joined keep a byte-order mark each; DOS ends a file with Ctrl-Z.
        text = text.replace("\ufeff", "").rstrip("\x1a")
        if (nul := text.find("\0")) >= 0:
            line = text.count("\n", 0, nul) + 1
            raise InputError("a zero byte: the file is damaged, or not text", place=f"line {line}")
        if text.count("\n") > MAX_LINES:
            raise InputError(f"has more lines than the limit of {MAX_LINES:,}")
        text = _ECHO_NOTICE.sub(lambda notice: "\n" * notice[0].count("\n"), text)
        if not text.strip():
            raise InputError("the file is empty")
    return _FENCE.sub("", text) if text.lstrip().startswith("```") else text


def is_yaml(path: FilePath, text: str) -> bool:
    """As opposed to a table: by the file's suffix, or failing that by its first lines."""
    suffix = Path(path).suffix.lower()
    if suffix in (".yaml", ".yml", ".json", ".csv", ".tsv"):
        return suffix not in (".csv", ".tsv")
    return bool(_YAML_LINE.search(text[:4096]))


def _decoded(data: bytes) -> str:
    for signature, cause in _NOT_TEXT:
        if re.match(signature, data[:1024], re.DOTALL):
            raise InputError(cause)
    if encoding := _wide_encoding(data):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            cause = f"the {encoding.upper()} text is cut short or damaged"
            raise InputError(cause, place=f"byte {error.start}") from None
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode()
    except UnicodeDecodeError:
        # Digits, keys and separators are the same in every Windows code page.
        return data.decode("cp1252", errors="replace")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > max(min(len(data), 4096) / 4, 10 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
