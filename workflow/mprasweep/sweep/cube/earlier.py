"""The cube that an earlier run left: what made it, and the datasets that can be taken from it."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from mprasweep.arrays import Floats
from mprasweep.simulation.model import Model
from mprasweep.sweep.grid.plan import Plan, grid_of


def attributes_of(path: Path) -> dict[str, Any]:
    """Empty if it is missing or damaged."""
    with _opened(path) as cube, suppress(RuntimeError, AttributeError):
        return dict(vars(cube)) if cube else {}
    return {}


class Earlier:
    """A dataset depends on its settings and its replicate, and not on its place in a grid."""

    def __init__(self, plan: Plan, cube: Any) -> None:
        self._plan, self._cube, self._grid = plan, cube, grid_of(json.loads(cube.config))
        self._places = [
            (axis.name, {label: place for place, label in enumerate(axis.coordinates)})
            for axis in self._grid.dimensions
        ]

    def values(self, point: int, model: Model, replicates: range) -> dict[str, Floats]:
        """Each variable in as many of the first `replicates` as the cube has; empty if none."""
        grid = self._plan.grid
        places = zip(grid.dimensions, grid.index(point), strict=True)
        labels = {axis.name: axis.coordinates[place] for axis, place in places}
        wanted = slice(replicates.start, min(replicates.stop, self._grid.replicates))
        # A value that cannot be found or read is simulated.
        with suppress(KeyError, RuntimeError):
            index = [known[labels[name]] for name, known in self._places]
            same = self._grid.settings(index).model_dump_json() == model.settings.model_dump_json()
            if same and wanted.start < wanted.stop:
                return {name: self._cube[name][(*index, wanted)] for name in self._plan.variables}
        return {}


@contextmanager
def earlier(plan: Plan, path: Path | None) -> Iterator[Earlier | None]:
    """None unless the cube came from the same code, seed and inputs, and has the same labels."""
    with _opened(path) as cube:
        usable = False
        with suppress(AttributeError, RuntimeError):
            usable = cube.basis == plan.provenance.get("basis") and all(
                known[key] == getattr(plan.inputs, kind)[key]
                for kind, known in json.loads(cube.inputs).items()
                for key in known.keys() & getattr(plan.inputs, kind).keys()
            )
        yield Earlier(plan, cube) if usable else None


@contextmanager
def _opened(path: Path | None) -> Iterator[Any]:
    cube = None
    if path and path.is_file():
        with suppress(OSError, RuntimeError), _without_file_locks():
            import netCDF4  # a first run does not wait for it

            cube = netCDF4.Dataset(path)
            cube.set_auto_mask(False)
    try:
        yield cube
    finally:
        if cube is not None:
            cube.close()


@contextmanager
def _without_file_locks() -> Iterator[None]:
    """Some file systems have none. The variable is not left set, for a host workflow's sake."""
    name = "HDF5_USE_FILE_LOCKING"
    was_set = name in os.environ
    os.environ.setdefault(name, "FALSE")
    try:
        yield
    finally:
        if not was_set:
            del os.environ[name]
