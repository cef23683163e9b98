"""Digests of the code that a job runs, which Snakemake cannot see for itself."""

import hashlib
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from mprasweep.home import HOME, PACKAGE
from mprasweep.moved import current_name

SCRIPTS = HOME / "scripts"
FIGURES = SCRIPTS / "figures"

# Parsing would be surer than a pattern, but this runs at every start. A test compares the two.
_IMPORT = re.compile(rb"^ *from (mprasweep[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_PAGE = re.compile(rb'with_name\("([\w.]+)"\)')


@cache
def _content(path: Path) -> bytes:
    return path.read_bytes()


@cache
def imports(path: Path) -> frozenset[Path]:
    """The package's modules that a file imports anywhere, and the files it reads from beside it."""

    def candidates() -> Iterator[Path]:
        for module, names in _IMPORT.findall(_content(path)):
            place = PACKAGE.joinpath(*current_name(module.decode()).split(".")[1:])
            if place.is_dir():
                yield from (place / f"{name}.py" for name in re.findall(r"\w+", names.decode()))
            else:
                yield place.with_suffix(".py")
                yield place.parent.with_suffix(".py")  # a module that forwards others
        yield from (path.with_name(name.decode()) for name in _PAGE.findall(_content(path)))

    return frozenset(filter(Path.is_file, candidates()))


@cache
def source_digest(script: str | Path, unused: tuple[str, ...] = ()) -> str:
    """Of a script, by name or path, and all of ours that it imports but for what is in `unused`."""
    found: set[Path] = set()
    waiting = {script if isinstance(script, Path) else SCRIPTS / f"{script}.py"}
    while waiting:
        found.add(path := waiting.pop())
        new = imports(path) - found
        waiting |= {
            each for each in new if not any(each.is_relative_to(PACKAGE / u) for u in unused)
        }
    parts = sorted(hashlib.sha256(_content(path)).digest() for path in found)
    return hashlib.sha256(b"".join(parts)).hexdigest()[:16]
