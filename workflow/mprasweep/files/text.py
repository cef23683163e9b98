"""Text files in any common encoding, gzipped or not."""

import codecs
import gzip
import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import TextIO

from mprasweep.errors import InputError, suggest, warn
from mprasweep.files.originals import READ

GZIP, ZIP = b"\x1f\x8b", b"PK"  # how such files begin; an Excel workbook is a zip file
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Where the file being read had bytes unlike Western text. A codec has no other way to tell.
_odd_runs: list[int] = []


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    # Bases, numbers and keys are ASCII, so another code page can garble only a label.
    assert isinstance(error, UnicodeDecodeError)
    if sum(byte > 127 for byte in error.object[error.start : error.start + 4]) >= 3:
        _odd_runs.append(error.start)  # Western words seldom have such a run
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("mprasweep.windows", _as_windows)


def _encoding(head: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    if head[1::2].count(0) > len(head) // 4:
        return "utf-16-le"
    return "utf-16-be" if head[::2].count(0) > len(head) // 4 else "utf-8-sig"


def first_bytes(path: Path) -> bytes:
    """The start of a file, or an error that says why it cannot be read."""
    try:
        with path.open("rb") as file:
            READ.add(path.absolute())
            return file.read(1024)
    except FileNotFoundError:
        others = [other.name for other in path.parent.glob("*")]
        hint = suggest(path.name, others, or_list=False)
        raise InputError(f"{path}: there is no such file. {hint or 'Check the path.'}") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}); name a file") from None


@contextmanager
def open_text(path: Path) -> Iterator[TextIO]:
    """The file's text, with every kind of line end read as a newline."""
    zipped = first_bytes(path).startswith(GZIP)
    try:
        with gzip.open(path) if zipped else path.open("rb") as raw:
            head = raw.read(1024)
            encoding = _encoding(head)
            if encoding == "utf-8-sig" and b"\0" in head:
                raise InputError(f"{path}: this is not a text file; save it as text or CSV")
            raw.seek(0)
            errors = "mprasweep.windows" if encoding == "utf-8-sig" else "strict"
            _odd_runs.clear()
            yield io.TextIOWrapper(raw, encoding, errors)
            if _odd_runs:
                _odd_runs.clear()
                _warn_once(path)
    except (EOFError, zlib.error, gzip.BadGzipFile, UnicodeDecodeError) as error:
        raise InputError(f"{path}: the file is damaged ({error}); save or copy it again") from None


def has_more_lines(path: Path, most: int) -> bool:
    """Whether a text file has more lines than that, found far sooner than by reading its cells."""
    head, count = first_bytes(path), 0
    if head.startswith(ZIP) or (path.stat().st_size <= most and not head.startswith(GZIP)):
        return False
    with open_text(path) as file:
        while count <= most and (block := file.read(1 << 20)):
            count += block.count("\n")
    return count > most


@cache
def _warn_once(path: Path) -> None:
    warn(
        f"{path}: it is neither UTF-8 nor, it seems, a Western code page, so names and"
        " labels may be garbled; save it as UTF-8"
    )
