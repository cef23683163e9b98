"""Users' names as the names of files, and what the name of an output asks for."""

import re
from collections.abc import Iterable
from pathlib import Path

from mprasweep.errors import InputError

_LONGEST = 60  # letters; at four bytes each, a name still fits in the usual 255


def file_names(names: Iterable[str]) -> dict[str, str]:
    """Safe and distinct, whatever the names hold, and also where case is ignored."""
    found: dict[str, str] = {}
    taken: set[str] = set()
    for name in names:
        safe = stem = re.sub(r"[^\w-]+", "_", name)[:_LONGEST]
        while safe.casefold() in taken:
            safe = f"{stem}_{len(taken)}" if safe == stem else f"{safe}_"
        taken.add(safe.casefold())
        found[name] = safe
    return found


def check_text_name(path: Path, endings: str) -> None:
    """Refuses a folder or a workbook's name as the `--out` for text."""
    if path.is_dir() or {".xlsx", ".xls"} & set(map(str.lower, path.suffixes)):
        raise InputError(f"--out: {path}: name a file that ends in {endings}")


def delimiter_for(path: Path | None) -> str:
    return "\t" if path and ".tsv" in map(str.lower, path.suffixes) else ","
