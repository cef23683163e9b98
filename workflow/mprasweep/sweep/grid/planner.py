"""Validating a whole grid before any job starts, and making its plan.

A grid can hold millions of points, so whole scenarios are built only at its corners: every case
and word, with each numeric axis at its lowest and highest value. The values between are checked
against their setting's type, and their cost is interpolated.
"""

import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from mprasweep import limits
from mprasweep.arrays import Floats
from mprasweep.config import overrides
from mprasweep.config.load import Configuration
from mprasweep.digests import digest
from mprasweep.errors import SettingError
from mprasweep.schema.config import Sweep
from mprasweep.simulation import matches, regions, warnings
from mprasweep.simulation.library.mutagenesis import RandomMutagenesis
from mprasweep.simulation.model import Model
from mprasweep.sweep.grid import axes, cost
from mprasweep.sweep.grid.expansion import expanded
from mprasweep.sweep.grid.memory import memory_mb
from mprasweep.sweep.grid.plan import Plan
from mprasweep.sweep.grid.points import SCENARIO, TYPICAL, Dimension, Grid, corner_places


@dataclass(frozen=True, eq=False)
class Planned:
    """A plan, the seconds that each of its points takes, and the memory of its largest."""

    plan: Plan
    seconds: Floats
    memory_mb: int
    warnings: list[str]


def plan_sweep(
    configuration: Configuration, name: str, sweep: Sweep, key: str, source: str = ""
) -> Planned:
    """`key` is where the sweep stands in the config; `source` is the digest of the code."""
    sweep, scenarios, rows = expanded(configuration, sweep, key)
    resolved = axes.resolve(sweep, key, rows)
    scenarios = scenarios or {
        each: configuration.scenario(each, where) for each, where in _named(resolved, key).items()
    }
    if len(scenarios) == 1:
        fixed = {path: value for path, value in resolved["set"].items() if path != SCENARIO}
        (only,) = scenarios.values()
        resolved["set"] = resolved["set"] | configuration.following(only, fixed)
    grid = Grid(resolved, scenarios)
    if sweep.shards and sweep.shards > grid.datasets:
        problem = f"{sweep.shards} shards cannot share {grid.datasets} datasets; use fewer"
        raise SettingError(f"{key}.shards", problem)
    ends = [corner_places(dimension) for dimension in grid.dimensions]
    limits.GRID_CORNERS.check(math.prod(map(len, ends)), f"{key}.axes")

    def corner(index: tuple[int, ...]) -> Model:
        try:
            return Model.build(grid.settings(index), configuration.sources)
        except SettingError as error:
            raise _blame(error, grid, index, key, rows) from None

    corners = list(map(corner, itertools.product(*ends)))

    # A rate can be too low although 0 is not.
    lowest = [_lowest_rate(axis) or each for axis, each in zip(grid.dimensions, ends, strict=True)]
    for index in itertools.product(*lowest) if lowest != ends else ():
        corner(index)

    inputs = configuration.sources.used_by([model.settings for model in corners])
    metrics = {
        metric: configuration.code(written, f"{key}.metrics.{metric}")
        for metric, written in sorted(sweep.metrics.items())
    }
    starts: dict[str, int] = {}
    for layout in {model.layout: None for model in corners}:
        for region, (first, _) in layout.region_ends.items():
            starts.setdefault(region, first)
    identity = digest(
        source,
        configuration.config.seed,
        [model.settings.model_dump(mode="json") for model in corners],
        [(d.paths, d.coordinates) if d.numeric else len(d.coordinates) for d in grid.dimensions],
        [(each["path"], each["values"]) for d in grid.dimensions for each in d.varied.values()],
        [resolved.get(each) for each in ("replicates", "record", "shards")],
        [inputs.promoters, inputs.libraries],
        {each: matrix["values"] for each, matrix in inputs.matrices.items()},
        {metric: (code.function, code.digest) for metric, code in metrics.items()},
    )
    config = configuration.config.model_dump(include={"seed", "data"})
    plan = Plan(
        config | {"scenarios": scenarios, "sweeps": {name: resolved}},
        inputs,
        (min(-m.tss for m in corners), max(len(m.wild_type) - 1 - m.tss for m in corners)),
        sorted(starts, key=starts.__getitem__),
        list(dict.fromkeys(factor for model in corners for factor in model.settings.factors)),
        identity,
        dict(metrics),
    )
    columns = {f"{each}_{factor}" for each in ("detected", "found") for factor in plan.factors}
    for taken in columns & {*sweep.axes, *sweep.metrics} if "sites" in sweep.record else ():
        raise SettingError(key, f"its table has a column '{taken}' already; choose another name")
    # All that sets a dataset's values and labels, but for its settings and their inputs.
    basis = digest(
        source,
        configuration.config.seed,
        [resolved["record"], plan.positions, plan.regions, plan.factors],
        {metric: (code.function, code.digest) for metric, code in metrics.items()},
    )
    if source:  # a cube made in memory is never grown
        plan.provenance["basis"] = basis
    memory = memory_mb(corners, plan)
    found = [each for model in corners for each in warnings.about_model(model)]
    found += _idle_axes(grid, corners)
    found += _regions_left_behind(grid, itertools.product(*ends), corners)
    if key.removeprefix("sweeps.") in configuration.own_names("sweeps") or "." not in key:
        points = [", ".join(_cases(grid, index)) for index in itertools.product(*ends)]
        drawn = any(axis.method == "ensemble" for axis in grid.dimensions)
        found += () if drawn else matches.about_cases(corners, points)
    cases = (case for axis in resolved["axes"].values() for case in axis.get("cases", {}).values())
    for changes, scenario in itertools.product([resolved["set"], *cases], scenarios.values()):
        found += overrides.idle_changes(scenario, changes, "")
    located = [f"{key}: {warning}" for warning in dict.fromkeys(found)]
    return Planned(plan, _seconds(plan, corners, ends), memory, located)


def _cases(grid: Grid, index: tuple[int, ...]) -> Iterator[str]:
    """A point's places on the axes that can change a site's bases."""
    for axis, place in zip(grid.dimensions, index, strict=True):
        placing = any(path.endswith(("start", "tss", "optimise")) for path in axis.paths)
        if not axis.method and (placing or not axis.numeric):
            yield axis.spelt(place)


def _named(sweep: dict[str, Any], key: str) -> dict[str, str]:
    """Each scenario that the sweep uses, and a key that names it."""
    places = []
    for name, axis in sweep["axes"].items():
        cases = axis.get("cases", {})
        if SCENARIO in axis.get("path", ()):
            places = [(value, f"{key}.axes.{name}.values") for value in axis["values"]]
        elif named := [each for each in axis.get("vary", {}).values() if SCENARIO in each["path"]]:
            places = [(value, f"{key}.axes.{name}") for value in named[0]["values"]]
        elif any(SCENARIO in case for case in cases.values()):
            places = [(c.get(SCENARIO), f"{key}.axes.{name}.cases.{k}") for k, c in cases.items()]
    if not places or any(value is None for value, _ in places):
        default = sweep["set"].get(SCENARIO, sweep.get(SCENARIO))
        if default is None:
            raise SettingError(f"{key}.scenario", "it is required unless every case names one")
        places.append((default, f"{key}.scenario"))
    return {str(value): where for value, where in places if value is not None}


def _lowest_rate(axis: Dimension) -> list[int]:
    if not (axis.numeric and "library.mutation_rate" in axis.paths and 0 in axis.coordinates):
        return []
    return [axis.coordinates.index(min(filter(None, axis.coordinates), default=0))]


def _idle_axes(grid: Grid, corners: list[Model]) -> Iterator[str]:
    libraries = [model.mutagenesis for model in corners]
    idle = {
        "library.size": all(each.fixed_size for each in libraries),
        "library.mutation_rate": not any(isinstance(each, RandomMutagenesis) for each in libraries),
    }
    for axis in grid.dimensions:
        if len(axis.coordinates) > 1 and len(axis.paths) == 1 and idle.get(axis.paths[0]):
            yield f"the axis {axis.name} has no effect, as this kind of library has no use for it"


def _regions_left_behind(
    grid: Grid, indices: Iterable[tuple[int, ...]], corners: list[Model]
) -> Iterator[str]:
    """Where the sweep moves a factor from the start that its scenario gives, but not its region."""
    written = {id(each): regions.fixed_regions(each) for each in grid.scenarios.values()}
    for index, model in zip(indices, corners, strict=True) if any(written.values()) else ():
        scenario, layout = grid.scenarios[grid.scenario_at(index)], model.layout
        for name, ends in written[id(scenario)].items():
            factor = regions.owner(name)
            start, _ = regions.placement(scenario, factor)
            stays = factor in layout.sites and layout.region_ends.get(name) == tuple(ends)
            if stays and type(start) is int and layout.ends(layout.sites[factor].span)[0] != start:
                yield (
                    f"it moves {factor}, but the region {name} stays at {ends[0]}..{ends[1]}. To"
                    f" have it follow the site, add `regions.{name}: {factor}` to its `set`"
                )


def _blame(
    error: SettingError, grid: Grid, index: tuple[int, ...], key: str, rows: dict[str, list[str]]
) -> SettingError:
    """The error, moved to the line of the sweep that most likely caused it."""
    places = {f"{key}.set.{path}": path for path in grid.sweep["set"]}
    point, cells = grid.spelt(index), {}
    for dimension, place in zip(grid.dimensions, index, strict=True):
        label, axis = dimension.coordinates[place], f"{key}.axes.{dimension.name}"
        for path in dimension.changes(place):
            places[f"{axis}.values" if dimension.paths else f"{axis}.cases.{label}.{path}"] = path
            if dimension.name in rows:
                cells[f"{axis}.cases.{label}.{path}"] = axis, rows[dimension.name][place]

    def shared(where: str) -> int:
        pairs = zip(places[where].split("."), error.key.split("."), strict=False)
        return len(list(itertools.takewhile(lambda pair: pair[0] == pair[1], pairs)))

    where = max(filter(shared, places), key=shared, default=key)
    if where in cells:
        axis, row = cells[where]
        return SettingError(f"{axis}.table", f"{row}, column {places[where]}: {error}")
    problem = error.problem if where.endswith(f".{error.key}") else str(error)
    return SettingError(where, problem + (f" (at {', '.join(point)})" if point else ""))


def _seconds(plan: Plan, corners: list[Model], ends: list[list[int]]) -> Floats:
    grid = plan.grid
    shape = tuple(map(len, ends))
    seconds = cost.corner_seconds(corners, plan, shape)
    for axis, dimension in enumerate(grid.dimensions):
        if dimension.numeric and shape[axis] == 2:
            along = cost.between_ends(dimension)
            seconds = np.moveaxis(np.moveaxis(seconds, axis, -1) @ [1 - along, along], -1, axis)
        elif shape[axis] < grid.shape[axis]:
            typical = seconds.take(range(TYPICAL), axis).mean(axis, keepdims=True)
            seconds = typical.repeat(grid.shape[axis], axis)
        elif dimension.method:
            seconds = seconds.take(np.argsort(ends[axis]), axis)
    return seconds.ravel()
