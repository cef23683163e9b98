"""A cube opened for reading, and the scenario behind any of its cells."""

import json
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from mprasweep.errors import InputError
from mprasweep.files.text import first_bytes
from mprasweep.simulation.layout import Inputs
from mprasweep.simulation.model import Model
from mprasweep.sweep.cube import FORMAT_VERSION
from mprasweep.sweep.grid import Grid
from mprasweep.sweep.plan import grid_of


class Cube:
    """`data` reads from disk only what is asked of it."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)
        first_bytes(self.path)
        try:
            self.data = xr.open_dataset(path, engine="netcdf4", decode_times=False, cache=False)
            version = self.data.attrs["format_version"]
            self.config: dict[str, Any] = json.loads(self.data.attrs["config"])
        except (OSError, KeyError):
            raise InputError(f"{path}: this is not a cube; name one in results/cubes") from None
        if version > FORMAT_VERSION:
            raise InputError(f"{path}: its format, {version}, is too new; upgrade mprasweep")

    @cached_property
    def grid(self) -> Grid:
        return grid_of(self.config)

    @cached_property
    def inputs(self) -> Inputs:
        return Inputs(**json.loads(self.data.attrs["inputs"]))

    def model(self, index: dict[str, int]) -> Model:
        """The scenario at a place along each axis; at its first value, for an axis not given."""
        place = [index.get(dimension.name, 0) for dimension in self.grid.dimensions]
        return Model.build(self.grid.settings(place), self.inputs)

    def nearest(self, **labels: Any) -> dict[str, int]:
        """The place along each named axis of a label, or of the number nearest to it."""
        index = {}
        for name, label in labels.items():
            values = self.data[name].to_numpy()
            if isinstance(label, str | bool):
                index[name] = values.tolist().index(label)
            else:
                index[name] = int(np.abs(values - label).argmin())
        return index
