"""A sweep's grid: the scenario at each point, and how datasets are numbered.

Datasets are numbered in C order over the axes and then the replicate, as they lie in the cube.
"""

import json
import math
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from mprasweep.schema.overlay import change
from mprasweep.schema.paths import describe
from mprasweep.schema.scenario import Scenario
from mprasweep.schema.validation import validate

SCENARIO = "scenario"


def coordinates(values: Sequence[Any]) -> list[Any]:
    """Values as a cube labels them: all numbers, all switches, or else all text."""
    if {type(value) for value in values} in ({int}, {float}, {int, float}, {bool}):
        return list(values)
    return [v if isinstance(v, str) else json.dumps(v, sort_keys=True) for v in values]


@dataclass(frozen=True, eq=False)
class Dimension:
    """One axis. `spec` has either `cases`, or `path` and `values`."""

    name: str
    spec: dict[str, Any]

    @property
    def paths(self) -> list[str]:
        return list(self.spec.get("path", ()))

    @cached_property
    def coordinates(self) -> list[Any]:
        return (
            list(self.spec["cases"]) if "cases" in self.spec else coordinates(self.spec["values"])
        )

    @property
    def numeric(self) -> bool:
        return type(self.coordinates[0]) in (int, float)

    @property
    def label(self) -> str:
        return str(self.spec.get("label") or self.name)

    @property
    def unit(self) -> str:
        return describe(self.paths[0]).unit if self.paths and self.paths != [SCENARIO] else ""

    def changes(self, index: int) -> dict[str, Any]:
        if "cases" in self.spec:
            return dict(self.spec["cases"][self.coordinates[index]])
        return dict.fromkeys(self.spec["path"], self.spec["values"][index])


class Grid:
    """`sweep` is as `axes.resolve` gives it, and `scenarios` have inherited what they extend."""

    def __init__(self, sweep: dict[str, Any], scenarios: dict[str, dict[str, Any]]) -> None:
        self.sweep, self.scenarios = sweep, scenarios
        self.dimensions = [  # netCDF would normalise a name, and it must still match
            Dimension(unicodedata.normalize("NFC", name), spec)
            for name, spec in sweep["axes"].items()
        ]
        self.shape = tuple(len(dimension.coordinates) for dimension in self.dimensions)
        self.points = math.prod(self.shape)
        self.replicates = int(sweep["replicates"])
        self.datasets = self.points * self.replicates
        self._bases: dict[str, dict[str, Any]] = {}

    def index(self, point: int) -> tuple[int, ...]:
        """A point's place along each axis."""
        index = []
        for size in reversed(self.shape):
            point, place = divmod(point, size)
            index.append(place)
        return tuple(reversed(index))

    def spelt(self, index: Sequence[int]) -> list[str]:
        """A point as a message names it."""
        places = zip(self.dimensions, index, strict=True)
        return [f"{axis.name} = {axis.coordinates[place]}" for axis, place in places]

    def settings(self, index: Sequence[int]) -> Scenario:
        changes: dict[str, Any] = {}
        for dimension, place in zip(self.dimensions, index, strict=True):
            changes |= dimension.changes(place)
        fixed = dict(self.sweep["set"])
        default = fixed.pop(SCENARIO, self.sweep.get(SCENARIO))
        name = changes.pop(SCENARIO, None) or default
        if name not in self._bases:
            self._bases[name] = change(self.scenarios[name], fixed)
        return validate(Scenario, change(self._bases[name], changes))
