"""Simulating a plan's datasets, a window at a time, onto the cube's labels."""

from collections import defaultdict
from collections.abc import Iterator
from numbers import Real
from typing import Any

import numpy as np

from mprasweep.arrays import Floats, Ints
from mprasweep.errors import InputError, quoted
from mprasweep.files.code import blaming
from mprasweep.progress import Report, unreported
from mprasweep.simulation.export import simulated_table
from mprasweep.simulation.model import Model
from mprasweep.sweep import batch
from mprasweep.sweep.cube.earlier import Earlier
from mprasweep.sweep.grid.plan import WINDOW_BYTES, WINDOW_POINTS, Plan
from mprasweep.sweep.grid.slabs import slabs

Window = dict[str, Floats]


def windows(plan: Plan, datasets: range) -> Iterator[tuple[range, range]]:
    """The points and the replicates of each window, in order."""
    most = max(1, WINDOW_BYTES // plan.dataset_bytes)
    shape = plan.grid.points, plan.grid.replicates
    for points, replicates in slabs(shape, datasets.start, datasets.stop):
        step = max(1, min(most // len(replicates), WINDOW_POINTS))
        for point in range(0, len(points), step):
            for replicate in range(0, len(replicates), most):
                yield points[point : point + step], replicates[replicate : replicate + most]


def simulate(
    plan: Plan,
    points: range,
    replicates: range,
    advance: Report = unreported,
    known: Earlier | None = None,
) -> Window:
    """(points × replicates, ...) values, NaN where a point lacks a label.

    `advance` is told of each number of datasets simulated. Those `known` are copied.
    """
    models = [plan.model(point) for point in points]
    shape = len(points), len(replicates)
    values = {name: np.full((*shape, *inner), np.nan) for name, inner in plan.shapes.items()}
    waiting: dict[int, list[int]] = defaultdict(list)  # rows, by how many replicates they have
    for row, (point, model) in enumerate(zip(points, models, strict=True)):
        have = known.values(point, model, replicates) if known else {}
        for name, array in have.items():
            values[name][row, : len(array)] = array
        waiting[len(have.get("noise", ()))].append(row)

    seed, record = plan.config["seed"], plan.grid.sweep["record"]
    for done, rows in waiting.items():
        batches = batch.run([models[row] for row in rows], replicates[done:], seed, record)
        for among, numbers, results in batches:
            members, columns = [rows[each] for each in among], np.array(numbers) - replicates.start
            places = _places(plan, models[members[0]], np.array(members), columns)
            for name, result in results.items():
                values[name][places[next(iter(plan.variables[name].dims), "")]] = result
            for row, column, replicate in zip(members, columns, numbers, strict=True):
                for name, value in _own_metrics(plan, models[row], points[row], replicate):
                    values[name][row, column] = value
                advance(1)
    return {name: array.reshape(-1, *array.shape[2:]) for name, array in values.items()}


def _places(plan: Plan, model: Model, rows: Ints, columns: Ints) -> dict[str, Any]:
    """Where a batch's results go, by the dimension that follows `replicate`."""
    cells, first = (rows[:, None], columns[:, None]), -model.tss - plan.positions[0]
    return {
        "": (rows, columns),
        "region": (*cells, [plan.regions.index(name) for name in model.layout.regions]),
        "factor": (*cells, [plan.factors.index(name) for name in model.layout.sites]),
        "position": (rows, columns, slice(first, first + len(model.wild_type))),
    }


def _own_metrics(
    plan: Plan, model: Model, point: int, replicate: int
) -> Iterator[tuple[str, float]]:
    if not plan.metrics:
        return

    def where() -> str:
        return "at " + ", ".join([*plan.grid.spelt(plan.grid.index(point)), f"{replicate = }"])

    table = simulated_table(model, plan.config["seed"], replicate)
    for name, function in plan.metrics.items():
        with blaming(function, where):
            value = function(table.copy(), model)
            number = value.item() if getattr(value, "shape", None) == () else value
            if not isinstance(number, Real):
                shown = quoted(value) if np.isscalar(value) else f"a {type(value).__name__}"
                raise InputError(f"it returned {shown}; return one number")
        yield name, float(number)
