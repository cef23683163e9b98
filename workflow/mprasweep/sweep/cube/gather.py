"""Gathering a sweep's shards into its NetCDF cube, one window at a time."""

import math
import shutil
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from mprasweep.errors import InputError
from mprasweep.files.atomic import replacing
from mprasweep.sweep.cube import format, shard
from mprasweep.sweep.cube.background import in_background, sync
from mprasweep.sweep.cube.values import Window
from mprasweep.sweep.grid.plan import Plan
from mprasweep.sweep.grid.slabs import slabs

# Half a megabyte: reading one dataset reads a whole chunk.
_CHUNK_NUMBERS = 65_536
# Compression saves about a quarter of a footprint's bytes, and takes a third as long as simulating
# it, on one core however many there are. So a larger variable gets a checksum in its place.
MOST_COMPRESSED = 4_000_000


def gather(plan: Plan, shards: Sequence[Path], path: Path) -> None:
    """Write the cube. A damaged shard is simulated again; a missing one is an error."""
    filled = 0
    shards = sorted(shards, key=lambda each: shard.datasets_of(each).start)
    for each in shards:
        if shard.datasets_of(each).start != filled or not each.exists():
            break
        filled = shard.datasets_of(each).stop
    if filled != plan.grid.datasets:
        raise InputError(
            f"{path}: the shard from dataset {filled} is missing; run again to make it"
        )

    # Every other job waits for this one. So it reads, writes and waits for the disk all at once.
    with (
        replacing(path) as scratch,
        netCDF4.Dataset(scratch, "w") as cube,
        in_background(_fill) as fill,
        in_background(sync) as catch_up,
    ):
        _describe(cube, plan)
        for each in shards:
            for start, window in _mended(plan, each):
                fill(cube, plan, start, window)
            catch_up(scratch)


def remove_stale(shards: Sequence[Path], path: Path) -> None:
    """Remove the sweep's shards of earlier settings, and the scraps of killed jobs."""
    folder = shards[0].parent
    for other in folder.parent.glob("[0-9a-f]" * len(folder.name)):
        if other != folder:
            shutil.rmtree(other, ignore_errors=True)
    unused = set(folder.glob(f"*{shard.SUFFIX}*")) - set(shards)
    for scrap in (*unused, *path.parent.glob(f".{path.name}.????????.part")):
        scrap.unlink(missing_ok=True)


def _mended(plan: Plan, path: Path) -> Iterator[tuple[int, Window]]:
    """As `shard.read`; but if the shard is damaged, it is made anew and read from its start."""
    try:
        yield from shard.read(plan, path)
    except shard.DamagedShardError as error:
        print(f"{error}. Simulating it again.", file=sys.stderr)
        shard.write(plan, path)
        yield from shard.read(plan, path)


def _fill(cube: netCDF4.Dataset, plan: Plan, start: int, window: Window) -> None:
    """Write the window that begins at dataset `start`."""
    done, size = 0, len(window["noise"])
    for box in slabs((*plan.grid.shape, plan.grid.replicates), start, start + size):
        shape = tuple(map(len, box))
        place = tuple(slice(side.start, side.stop) for side in box)
        for name, values in window.items():
            part = values[done : done + math.prod(shape)]
            cube[name][place] = part.reshape(*shape, *values.shape[1:])
        done += math.prod(shape)


def _describe(cube: netCDF4.Dataset, plan: Plan) -> None:
    cube.setncatts(format.attributes(plan))
    for name, (dim, labels, attrs) in format.coordinates(plan).items():
        if name == dim:
            cube.createDimension(name, labels.size)
        if labels.dtype == bool:
            labels, attrs = labels.astype(np.int8), attrs | {"dtype": "bool"}  # as xarray does
        kind: Any = str if labels.dtype == object else labels.dtype
        coordinate = cube.createVariable(name, kind, (dim,))
        coordinate[:] = labels
        coordinate.setncatts(attrs)
    along = " ".join(name for axis in plan.grid.dimensions for name in axis.varied)
    for name, (dims, attrs) in format.variables(plan).items():
        shape = tuple(len(cube.dimensions[dim]) for dim in dims)
        compressed = math.prod(shape) <= MOST_COMPRESSED
        variable = cube.createVariable(
            name,
            "f8",
            dims,
            compression="zlib" if compressed else None,
            complevel=1,
            fletcher32=not compressed,
            chunksizes=_chunks(shape),
            fill_value=np.nan,
        )
        variable.setncatts(attrs | ({"coordinates": along} if along else {}))
        variable.set_var_chunk_cache(size=4 * 8 * _CHUNK_NUMBERS)  # four chunks, in bytes


def _chunks(shape: tuple[int, ...]) -> list[int]:
    """Chunks that are runs of consecutive datasets, so that filling touches each of them once."""
    room, chunks = _CHUNK_NUMBERS, []
    for size in reversed(shape):
        pieces = math.ceil(size / max(1, room))
        chunks.append(math.ceil(size / pieces))
        room //= size
    return chunks[::-1]
