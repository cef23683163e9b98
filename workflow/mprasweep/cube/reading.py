"""A cube opened for reading: its values by label, and the scenario behind any cell.

This uses netCDF4 itself, as importing xarray would take longer than most plots do.
"""

import json
import math
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import netCDF4
import numpy as np

from mprasweep.analysis.metrics import smooth
from mprasweep.arrays import Floats, Ints
from mprasweep.errors import InputError
from mprasweep.files.text import first_bytes
from mprasweep.grid.plan import FORMAT_VERSION, grid_of
from mprasweep.grid.slabs import boxes
from mprasweep.schema.state_names import RNAP
from mprasweep.simulation.layout import Inputs
from mprasweep.simulation.model import Model

RNAP_BOXES = ("minus35", "minus10")
_NUMBERS_AT_ONCE = 1_000_000


class Curve(NamedTuple):
    """`y` is (values of x, replicates)."""

    x: Floats
    y: Floats

    @property
    def mean(self) -> Floats:
        return np.asarray(self.y.mean(axis=1))


class Example(NamedTuple):
    """One footprint, smoothed as its scenario says, with the ends of each region."""

    positions: Ints
    information: Floats
    shift: Floats
    regions: dict[str, tuple[int, int]]
    shift_matrix: Floats | None = None

    def between(self, first: int, last: int) -> "Example":
        kept = (self.positions >= first) & (self.positions <= last)
        matrix = None if self.shift_matrix is None else self.shift_matrix[kept]
        return Example(
            self.positions[kept], self.information[kept], self.shift[kept], self.regions, matrix
        )


class Cube:
    """Keywords select along a dimension by label; a number selects the nearest value."""

    def __init__(self, path: str | Path) -> None:
        first_bytes(Path(path))
        try:
            self._file = netCDF4.Dataset(path)
            version = self._file.getncattr("format_version")
            self.config: dict[str, Any] = json.loads(self._file.getncattr("config"))
        except (OSError, AttributeError):
            raise InputError(f"{path}: this is not a cube; name one in results/cubes") from None
        if version > FORMAT_VERSION:
            raise InputError(f"{path}: its format, {version}, is too new; upgrade mprasweep")
        self._file.set_auto_mask(False)
        self.title: str = self._file.getncattr("title")
        self.grid = grid_of(self.config)

    def __contains__(self, variable: str) -> bool:
        return variable in self._file.variables

    @cached_property
    def inputs(self) -> Inputs:
        return Inputs(**json.loads(self._file.getncattr("inputs")))

    def labels(self, dim: str) -> list[Any]:
        return list(self._file[dim][:].tolist())

    def place(self, dim: str, label: Any) -> int:
        if isinstance(label, str):
            return self.labels(dim).index(label)
        return int(np.abs(np.array(self.labels(dim)) - label).argmin())

    def model(self, **labels: Any) -> Model:
        """The scenario at a point; an axis that is not named stays at its first value."""
        names = [dimension.name for dimension in self.grid.dimensions]
        return self.model_at([self.place(n, labels[n]) if n in labels else 0 for n in names])

    def model_at(self, index: Sequence[int]) -> Model:
        return Model.build(self.grid.settings(index), self.inputs)

    def values(self, variable: str, /, **labels: Any) -> Floats:
        """The region `rnap`, where a cube has none, is the mean of `minus35` and `minus10`."""
        if labels.get("region") == RNAP and RNAP not in self.labels("region"):
            each = [self.values(variable, **labels | {"region": box}) for box in RNAP_BOXES]
            return np.asarray(np.mean(each, axis=0))
        dims = self._file[variable].dimensions
        index = tuple(self.place(d, labels[d]) if d in labels else slice(None) for d in dims)
        return np.asarray(self._file[variable][index])

    def curve(self, variable: str, region: str = "", /, **labels: Any) -> Curve:
        """`signal`, `snr` or `noise` along the one axis that is not named."""
        return self._along(self.values(variable, region=region, **labels), labels)

    def _along(self, values: Floats, labels: dict[str, Any]) -> Curve:
        (axis,) = (each for each in self.grid.dimensions if each.name not in labels)
        x = np.array(axis.coordinates, dtype=float)
        return Curve(np.sort(x), values[x.argsort()])

    def mean_over(self, variable: str, ends: tuple[int, int], /, **labels: Any) -> Floats:
        """The mean of `information` or `expression_shift` from one position to another."""
        span = slice(self.place("position", ends[0]), self.place("position", ends[1]) + 1)
        return np.asarray(self.values(variable, **labels)[..., span].mean(axis=-1))

    def shift(self, region: str, /, **labels: Any) -> Floats:
        """A region's mean expression shift."""
        ends = self.model(**labels).layout.region_ends
        parts = RNAP_BOXES if region == RNAP and RNAP not in ends else (region,)
        each = [self.mean_over("expression_shift", ends[part], **labels) for part in parts]
        return np.asarray(np.mean(each, axis=0))

    def signed_signal(self, region: str, /, **labels: Any) -> Curve:
        """The signal, made negative where mutations in the region raise expression."""
        sign = np.where(self.shift(region, **labels) <= 0, 1, -1)
        return self._along(sign * self.values("signal", region=region, **labels), labels)

    def example(self, **labels: Any) -> Example:
        """The first replicate at a point."""
        model, labels = self.model(**labels), labels | {"replicate": 0}
        layout, width = model.layout, model.settings.analysis.smoothing
        own = layout.positions - self.labels("position")[0]
        return Example(
            layout.positions,
            smooth(self.values("information", **labels)[own], width),
            smooth(self.values("expression_shift", **labels)[own], width),
            layout.region_ends,
            self.values("shift_matrix", **labels)[own] if "shift_matrix" in self else None,
        )

    def summarise(
        self, variable: str, index: Sequence[Ints], statistic: Callable[..., Any] = np.mean
    ) -> Floats:
        """A statistic over replicates, at `index` along each axis, read a little at a time."""
        source, axes = self._file[variable], len(self.grid.shape)
        summary = np.empty((*map(len, index), *source.shape[axes + 1 :]))
        most = max(1, _NUMBERS_AT_ONCE // math.prod(source.shape[axes:]))
        for box in boxes(self.grid.shape, most) if axes else [()]:
            sides = list(zip(index, box, strict=True))
            inside = [np.flatnonzero((i >= side.start) & (i < side.stop)) for i, side in sides]
            if all(map(len, inside)):
                within = [i[k] - side.start for (i, side), k in zip(sides, inside, strict=True)]
                block = source[(*box, ...)][np.ix_(*within)]
                with np.errstate(invalid="ignore"):
                    summary[np.ix_(*inside)] = statistic(block, axis=axes)
        return summary

    def thinned(self, most: int, most_on_an_axis: int = 200) -> list[Ints]:
        """Evenly spaced places on each axis, in order of value, for about `most` points at most."""
        counts = [min(size, most_on_an_axis) for size in self.grid.shape]
        while math.prod(counts) > most and max(counts) > 2:
            counts[counts.index(max(counts))] -= 1
        index = []
        for axis, count in zip(self.grid.dimensions, counts, strict=True):
            order = (
                np.argsort(axis.coordinates) if axis.numeric else np.arange(len(axis.coordinates))
            )
            index.append(order[np.linspace(0, order.size - 1, count).round().astype(int)])
        return index
