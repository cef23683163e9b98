"""A shard: a run of consecutive datasets, simulated by one job into one file.

The file is a zip of .npy arrays, a set for each window of datasets that fits in memory. Zip's
checksums show damage, and its comment says which plan and datasets it holds.
"""

import io
import math
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from mprasweep.arrays import Floats
from mprasweep.files.atomic import whole
from mprasweep.grid.plan import Plan
from mprasweep.grid.slabs import slabs
from mprasweep.simulation import batch
from mprasweep.simulation.model import Model

SUFFIX = ".npz"
WINDOW_BYTES = 32_000_000
WINDOW_POINTS = 2000

Window = dict[str, Floats]


class DamagedShardError(Exception):
    """A shard is unreadable, or is not the one that its name says."""


def file_name(datasets: range) -> str:
    return f"{datasets.start}-{datasets.stop - 1}{SUFFIX}"


def datasets_of(path: Path) -> range:
    first, last = path.stem.split("-")
    return range(int(first), int(last) + 1)


def windows(plan: Plan, datasets: range) -> Iterator[tuple[range, range]]:
    """The points and the replicates of each window, in order."""
    most = max(1, WINDOW_BYTES // plan.dataset_bytes)
    shape = plan.grid.points, plan.grid.replicates
    for points, replicates in slabs(shape, datasets.start, datasets.stop):
        step = max(1, min(most // len(replicates), WINDOW_POINTS))
        for point in range(0, len(points), step):
            for replicate in range(0, len(replicates), most):
                yield points[point : point + step], replicates[replicate : replicate + most]


def simulate(plan: Plan, points: range, replicates: range) -> Window:
    """(points × replicates, ...) values on the cube's labels, NaN where a point lacks one."""
    models = [plan.model(point) for point in points]
    shape = len(points), len(replicates)
    values = {name: np.full((*shape, *inner), np.nan) for name, inner in plan.shapes.items()}
    places: dict[int, dict[str, Any]] = {}
    for members, replicate, results in batch.run(
        models, replicates, plan.config["seed"], plan.grid.sweep["record"]
    ):
        if members[0] not in places:
            places[members[0]] = _places(plan, models[members[0]], members)
        for name, result in results.items():
            values[name][:, replicate - replicates.start][places[members[0]][name]] = result
    return {name: array.reshape(-1, *array.shape[2:]) for name, array in values.items()}


def _places(plan: Plan, model: Model, members: list[int]) -> dict[str, Any]:
    """Where a batch's results go among all points' regions, positions and factors."""
    rows, first = np.array(members), -model.tss - plan.positions[0]
    regions = rows[:, None], [plan.regions.index(name) for name in model.layout.regions]
    factors = rows[:, None], [plan.factors.index(name) for name in model.layout.sites]
    positions = rows, slice(first, first + len(model.wild_type))
    return {
        **dict.fromkeys(("signal", "snr"), regions),
        **dict.fromkeys(("information", "expression_shift", "shift_matrix"), positions),
        **dict.fromkeys(("noise", "false_calls"), rows),
        "detected": factors,
    }


def write(plan: Plan, path: Path) -> None:
    """Simulate the datasets that `path` is named for."""
    with whole(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        archive.comment = _stamp(plan, path)
        for number, window in enumerate(windows(plan, datasets_of(path))):
            for name, array in simulate(plan, *window).items():
                with archive.open(f"{number}/{name}.npy", "w") as member:
                    np.lib.format.write_array(member, array)


def read(plan: Plan, path: Path) -> Iterator[Window]:
    """Each window in turn, verified before it is given out."""
    try:
        with zipfile.ZipFile(path) as archive:
            if archive.comment != _stamp(plan, path):
                raise ValueError("it belongs to another sweep, or to other datasets")
            for number, window in enumerate(windows(plan, datasets_of(path))):
                size = math.prod(map(len, window))
                yield {
                    name: np.load(io.BytesIO(archive.read(f"{number}/{name}.npy"))).reshape(
                        size, *inner
                    )
                    for name, inner in plan.shapes.items()
                }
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
