"""Outputs appear whole or not at all."""

import gzip
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """A scratch path to write to. It takes the place of `path` only if the block succeeds."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{path.name}.{os.urandom(4).hex()}.part")
    try:
        yield scratch
        with scratch.open("rb") as written:
            os.fsync(written)  # a network disk may report that it is full only now
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: str | Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def write_or_remove(path: Path, text: str, head: str, wanted: bool) -> None:
    """If it is not `wanted`, an earlier run's file would mislead. Ours begin with `head`."""
    if wanted:
        write_text(path, text)
    elif path.is_file() and path.read_bytes().startswith(head.encode()):
        path.unlink()


@contextmanager
def text_output(path: Path | None) -> Iterator[TextIO]:
    """A file, gzipped if its name says so; or with no path, standard output."""
    if path is None:
        yield sys.stdout
        return
    opener: Any = gzip.open if path.suffix == ".gz" else open
    with replacing(path) as scratch, opener(scratch, "wt", encoding="utf-8") as file:
        yield file
