"""Gathering a sweep's shards into its NetCDF cube, one window at a time."""

import json
import math
import shutil
import sys
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from mprasweep import __version__
from mprasweep.cube import shard
from mprasweep.errors import InputError
from mprasweep.files.atomic import whole
from mprasweep.grid.plan import FORMAT_VERSION, VARIABLES, Plan
from mprasweep.grid.slabs import slabs

_CHUNK_NUMBERS = 65_536
_LABELS = {
    "region": ("region of the promoter", ""),
    "position": ("position from the transcription start site", "bp"),
    "base": ("new base", ""),
    "factor": ("factor", ""),
}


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

    with whole(path) as scratch, netCDF4.Dataset(scratch, "w") as cube:
        _describe(cube, plan)
        for each in shards:
            try:
                _fill(cube, plan, each)
            except shard.DamagedShardError as error:
                print(f"{error}. Simulating it again.", file=sys.stderr)
                shard.write(plan, each)
                _fill(cube, plan, each)


def remove_stale(shards: Sequence[Path], path: Path) -> None:
    """Remove the sweep's shards of earlier settings, and the scraps of killed jobs."""
    folder = shards[0].parent
    for plan in folder.parent.glob("*/plan.json"):
        if plan.parent != folder:
            shutil.rmtree(plan.parent, ignore_errors=True)
    unused = set(folder.glob(f"*{shard.SUFFIX}*")) - set(shards)
    for scrap in (*unused, *path.parent.glob(f".{path.name}.????????.part")):
        scrap.unlink(missing_ok=True)


def _fill(cube: netCDF4.Dataset, plan: Plan, path: Path) -> None:
    start = shard.datasets_of(path).start
    for window in shard.read(plan, path):
        done, size = 0, len(window["noise"])
        for box in slabs((*plan.grid.shape, plan.grid.replicates), start, start + size):
            shape = tuple(map(len, box))
            place = tuple(slice(side.start, side.stop) for side in box)
            for name, values in window.items():
                part = values[done : done + math.prod(shape)]
                cube[name][place] = part.reshape(*shape, *values.shape[1:])
            done += math.prod(shape)
        start += size


def _describe(cube: netCDF4.Dataset, plan: Plan) -> None:
    grid = plan.grid
    (name,) = plan.config["sweeps"]
    matrices = {
        key: {"source": matrix["source"], "sha256": matrix["sha256"]}
        for key, matrix in plan.inputs.matrices.items()
    }
    cube.setncatts(
        {
            "title": grid.sweep.get("label") or name,
            "format_version": FORMAT_VERSION,
            "mprasweep_version": __version__,
            "config": json.dumps(plan.config),
            "data": plan.config["data"],
            "matrices": json.dumps(matrices),
            "inputs": json.dumps(asdict(plan.inputs)),
        }
    )
    for axis in grid.dimensions:
        labels = _add_dimension(cube, axis.name, axis.coordinates, axis.label, axis.unit)
        if axis.paths:
            labels.setncattr("setting", ", ".join(axis.paths))
    _add_dimension(cube, "replicate", range(grid.replicates), "replicate", "")
    for name, inner in plan.shapes.items():
        dims, units, long_name, _ = VARIABLES[name]
        for dim in dims:
            if dim not in cube.dimensions:
                _add_dimension(cube, dim, plan.coordinates[dim], *_LABELS[dim])
        variable = cube.createVariable(
            name,
            "f8",
            (*(axis.name for axis in grid.dimensions), "replicate", *dims),
            compression="zlib",
            complevel=1,
            chunksizes=_chunks((*grid.shape, grid.replicates, *inner)),
            fill_value=np.nan,
        )
        variable.setncatts({"units": units, "long_name": long_name})
        variable.set_var_chunk_cache(size=32 * _CHUNK_NUMBERS)


def _add_dimension(
    cube: netCDF4.Dataset, name: str, labels: Sequence[Any], long_name: str, unit: str
) -> Any:
    cube.createDimension(name, len(labels))
    text, switch = isinstance(labels[0], str), isinstance(labels[0], bool)
    values = np.array(list(labels), dtype=object if text else np.int8 if switch else None)
    variable = cube.createVariable(name, str if text else values.dtype, (name,))
    variable[:] = values
    variable.setncatts({"long_name": long_name, "units": unit or "1"})
    if switch:
        variable.setncatts({"dtype": "bool"})  # how xarray marks them
    return variable


def _chunks(shape: tuple[int, ...]) -> list[int]:
    """Chunks that are runs of consecutive datasets, so that filling touches each of them once."""
    room, chunks = _CHUNK_NUMBERS, []
    for size in reversed(shape):
        pieces = math.ceil(size / max(1, room))
        chunks.append(math.ceil(size / pieces))
        room //= size
    return chunks[::-1]
