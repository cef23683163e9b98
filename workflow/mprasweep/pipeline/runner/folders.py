"""What a run must know of the folders that it works in."""

import os
import tempfile
from pathlib import Path

from mprasweep import outputs
from mprasweep.errors import InputError

RECORDS = Path(".snakemake")


def check_writable(working: Path, results: Path) -> None:
    """Makes Snakemake's own folder, and tries each that the run will write in."""
    folder = working
    try:
        (working / RECORDS).mkdir(parents=True, exist_ok=True)
        inside = filter(Path.is_dir, (results / name for name in outputs.FOLDERS))
        for folder in (working / RECORDS, _nearest(results), *inside):
            tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(
            f"cannot write in {folder.absolute()} ({error.strerror}); run in another folder, or"
            " name one with --out"
        ) from None


def ignores_case(folder: Path) -> bool:
    """Whether its file system takes `Foo` and `foo` for one name, as is usual on macOS."""
    with tempfile.NamedTemporaryFile(dir=_nearest(folder), prefix=".case") as probe:
        path = Path(probe.name)
        return os.path.lexists(path.with_name(path.name.swapcase()))


def _nearest(folder: Path) -> Path:
    """The folder, or else the one that it would be made in."""
    return next(each for each in (folder.absolute(), *folder.absolute().parents) if each.exists())
