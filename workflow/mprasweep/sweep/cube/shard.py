"""A shard: a run of consecutive datasets, simulated by one job into one file.

The file is a zip of .npy arrays, a set for each window of datasets that fits in memory. Zip's
checksums show damage, and its comment says which plan and datasets it holds.
"""

import io
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from mprasweep.files.atomic import replacing
from mprasweep.sweep.cube.background import in_background, sync
from mprasweep.sweep.cube.earlier import earlier
from mprasweep.sweep.cube.values import Window, simulate, windows
from mprasweep.sweep.grid.plan import Plan

SUFFIX = ".npz"


class DamagedShardError(Exception):
    """A shard is unreadable, or is not the one that its name says."""


def file_name(datasets: range) -> str:
    return f"{datasets.start}-{datasets.stop - 1}{SUFFIX}"


def datasets_of(path: Path) -> range:
    first, last = path.stem.split("-")
    return range(int(first), int(last) + 1)


def found_in(folder: Path) -> list[range]:
    """The datasets of a folder's finished shards, in order. Of any that overlap, one counts."""
    every = map(datasets_of, folder.glob(f"[0-9]*-*[0-9]{SUFFIX}"))
    found: list[range] = []
    for datasets in sorted(filter(None, every), key=lambda each: (each.start, -each.stop)):
        if not found or found[-1].stop <= datasets.start:
            found.append(datasets)
    return found


def write(plan: Plan, path: Path, cube: Path | None = None) -> None:
    """Simulate the datasets that `path` is named for, but for those that `cube` has already."""
    with (
        earlier(plan, cube) as known,
        replacing(path) as scratch,
        zipfile.ZipFile(scratch, "w") as archive,
        in_background(sync) as catch_up,
    ):
        archive.comment = _stamp(plan, path)
        for number, window in enumerate(windows(plan, datasets_of(path))):
            if number:
                catch_up(scratch)
            for name, array in simulate(plan, *window, known=known).items():
                with archive.open(f"{number}/{name}.npy", "w") as member:
                    np.lib.format.write_array(member, array)


def read(plan: Plan, path: Path) -> Iterator[tuple[int, Window]]:
    """Each window in turn, with the number of its first dataset. It is verified first."""
    try:
        with zipfile.ZipFile(path) as archive:
            if archive.comment != _stamp(plan, path):
                raise ValueError("it belongs to another sweep, or to other datasets")
            for number, (points, replicates) in enumerate(windows(plan, datasets_of(path))):
                window = {}
                for name, inner in plan.shapes.items():
                    array = np.load(io.BytesIO(archive.read(f"{number}/{name}.npy")))
                    window[name] = array.reshape(len(points) * len(replicates), *inner)
                yield points.start * plan.grid.replicates + replicates.start, window
    except (
        zipfile.BadZipFile,
        zlib.error,
        OSError,
        EOFError,
        KeyError,
        ValueError,
        RuntimeError,
    ) as error:
        raise DamagedShardError(f"{path} is damaged: {error}") from error


def _stamp(plan: Plan, path: Path) -> bytes:
    return f"{plan.digest} {path.stem}".encode()
