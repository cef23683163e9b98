"""Whether a cube or a scenario has the paper's own settings, and if not, which differs.

The seed is no setting of the paper's, and the matrices may be the built-in or the published ones.
"""

import itertools
from collections.abc import Mapping
from functools import cache
from typing import Any

import xarray as xr

from mprasweep.config.load import Configuration
from mprasweep.schema.scenario import Scenario
from mprasweep.schema.validation import validate
from mprasweep.simulation.model import Model
from mprasweep.sweep.cube.reading import differences, recipe
from mprasweep.sweep.grid import axes
from mprasweep.sweep.grid.points import Dimension, Grid, corner_places


def departure(name: str, cube: xr.Dataset) -> str:
    """The first setting in which a cube differs from the paper's sweep of that name, if any."""
    (own, inputs), paper, key = recipe(cube), _grid(name), f"sweeps.{name}"
    if own.replicates != paper.replicates:
        return f"`{key}.replicates` is {own.replicates}, not {paper.replicates}"
    if missing := set(paper.sweep["record"]) - set(own.sweep["record"]):
        return f"`{key}.record` lacks {min(missing)}"
    for ours, theirs in itertools.zip_longest(own.dimensions, paper.dimensions):
        if theirs is None:
            return f"`{key}.axes.{ours.name}` is not in the paper"
        if ours is None or _outline(ours) != _outline(theirs):
            return f"`{key}.axes.{theirs.name}` is not as in the paper"
    for index in itertools.product(*map(corner_places, paper.dimensions)):
        if found := _first_difference(own.settings(index), paper.settings(index)):
            return f"in `{key}`, {found}"
    return _foreign_matrix(inputs.matrices)


def scenario_departure(name: str, model: Model) -> str:
    """The same for a scenario."""
    paper = validate(Scenario, _shipped().scenario(name))
    if found := _first_difference(model.settings, paper):
        return f"in `scenarios.{name}`, {found}"
    return _foreign_matrix(model.matrices)


@cache
def _shipped() -> Configuration:
    return Configuration()


def _grid(name: str) -> Grid:
    shipped = _shipped()
    scenarios = {each: shipped.scenario(each) for each in shipped.config.scenarios}
    return Grid(axes.resolve(shipped.config.sweeps[name], name, {}), scenarios)


def _outline(axis: Dimension) -> tuple[Any, ...]:
    return axis.name, axis.paths, list(axis.coordinates)


def _first_difference(own: Scenario, paper: Scenario) -> str:
    found = (f"`{path}` is {a}, not {b}" for path, (a, b) in differences(own, paper).items())
    return next(found, "")


def _foreign_matrix(matrices: Mapping[str, Mapping[str, Any]]) -> str:
    foreign = (name for name, each in matrices.items() if each["source"].startswith("file:"))
    return next(
        (f"`data` has a `{name}` matrix that is not the published one" for name in foreign), ""
    )
