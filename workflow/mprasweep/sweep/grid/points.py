"""A sweep's grid: the scenario at each point, and how datasets are numbered.

Datasets are numbered in C order over the axes and then the replicate, as they lie in the cube.
"""

import json
import math
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from mprasweep.schema.overlay import change
from mprasweep.schema.paths import describe
from mprasweep.schema.scenario import Scenario
from mprasweep.schema.validation import validate

SCENARIO = "scenario"
TYPICAL = 16  # samples, which stand for the cost of all


def coordinates(values: Sequence[Any]) -> list[Any]:
    """Values as a cube labels them: all numbers, all switches, or else all text."""
    if {type(value) for value in values} in ({int}, {float}, {int, float}, {bool}):
        return list(values)
    return [v if isinstance(v, str) else json.dumps(v, sort_keys=True) for v in values]


@dataclass(frozen=True, eq=False)
class Dimension:
    """One axis. `spec` has `path` and `values`; or `cases`, settings that `vary` along it, or both.

    One that has `samples`, or no cases to label it, numbers its points from 0.
    """

    name: str
    spec: dict[str, Any]

    @property
    def paths(self) -> list[str]:
        return list(self.spec.get("path", ()))

    @property
    def varied(self) -> dict[str, dict[str, Any]]:
        return self.spec.get("vary", {})

    @property
    def method(self) -> str:
        """How its points were drawn: `sobol`, `saltelli` or `ensemble`; or else nothing."""
        if "cases" in self.spec:
            return "ensemble" * ("samples" in self.spec)
        return self.spec.get("method", "sobol") if self.varied else ""

    @cached_property
    def coordinates(self) -> Sequence[Any]:
        if self.method:
            return range(len(self._cases or next(iter(self.varied.values()))["values"]))
        return list(self.spec["cases"]) if self._cases else coordinates(self.spec["values"])

    @cached_property
    def _cases(self) -> list[dict[str, Any]]:
        return list(self.spec.get("cases", {}).values())

    @property
    def numeric(self) -> bool:
        """Whether its labels are the values of a setting."""
        return type(self.coordinates[0]) in (int, float) and not self.method

    @property
    def label(self) -> str:
        return str(self.spec.get("label") or self.name)

    @property
    def unit(self) -> str:
        return unit_of(self.paths)

    def changes(self, index: int) -> dict[str, Any]:
        if self.paths:
            return dict.fromkeys(self.spec["path"], self.spec["values"][index])
        changes = dict(self._cases[index]) if self._cases else {}
        for each in self.varied.values():
            if (value := each["values"][index]) is not None:
                changes |= dict.fromkeys(each["path"], value)
        return changes

    def spelt(self, index: int) -> str:
        values = [f"{name} {each['values'][index]}" for name, each in self.varied.items()]
        more = f" ({', '.join(values)})" if self.method in ("sobol", "saltelli") else ""
        return f"{self.name} = {self.coordinates[index]}{more}"


def corner_places(dimension: Dimension) -> list[int]:
    """The places at which an axis is checked. Samples: the first few, and each setting's ends."""
    values = dimension.coordinates
    if dimension.method in ("sobol", "saltelli"):
        columns = [each["values"] for each in dimension.varied.values()]
        if all(type(value) in (int, float) for column in columns for value in column):
            extremes = (column.index(end(column)) for column in columns for end in (min, max))
            return list(dict.fromkeys([*values[:TYPICAL], *extremes]))
    if not dimension.numeric:
        return list(range(len(values)))
    return list(dict.fromkeys([values.index(min(values)), values.index(max(values))]))


def unit_of(paths: Sequence[str]) -> str:
    return describe(paths[0]).unit if paths and paths[0] != SCENARIO else ""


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
        return [axis.spelt(place) for axis, place in places]

    def settings(self, index: Sequence[int], values: Mapping[str, float] | None = None) -> Scenario:
        """By axis, `values` take the place of those that numeric axes have there."""
        changes = self._changes(index)
        for axis in self.dimensions:
            if values and axis.name in values:
                changes |= dict.fromkeys(axis.paths, values[axis.name])
        name = changes.pop(SCENARIO, None) or self._default
        if name not in self._bases:
            fixed = {path: value for path, value in self.sweep["set"].items() if path != SCENARIO}
            self._bases[name] = change(self.scenarios[name], fixed)
        return validate(Scenario, change(self._bases[name], changes))

    def scenario_at(self, index: Sequence[int]) -> str:
        return self._changes(index).get(SCENARIO) or self._default

    @property
    def _default(self) -> str:
        return self.sweep["set"].get(SCENARIO, self.sweep.get(SCENARIO))

    def _changes(self, index: Sequence[int]) -> dict[str, Any]:
        changes: dict[str, Any] = {}
        for dimension, place in zip(self.dimensions, index, strict=True):
            changes |= dimension.changes(place)
        return changes
