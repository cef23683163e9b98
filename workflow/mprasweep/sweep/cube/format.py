"""What a cube holds beside its values: attributes, coordinates and the variables' dimensions."""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from mprasweep import __version__
from mprasweep.sweep.grid.plan import Plan
from mprasweep.sweep.grid.points import coordinates as as_labels
from mprasweep.sweep.grid.points import unit_of

FORMAT_VERSION = 1

_LABELS = {
    "region": "region of the promoter",
    "position": "position from the transcription start site",
    "base": "new base",
    "factor": "factor",
}


class Coordinate(NamedTuple):
    dim: str
    labels: np.ndarray
    attrs: dict[str, str]


class StoredVariable(NamedTuple):
    dims: tuple[str, ...]
    attrs: dict[str, str]


def attributes(plan: Plan) -> dict[str, Any]:
    (name,) = plan.config["sweeps"]
    matrices = {
        key: {"source": matrix["source"], "sha256": matrix["sha256"]}
        for key, matrix in plan.inputs.matrices.items()
    }
    inputs = plan.inputs.as_data()
    if not plan.inputs.libraries:
        del inputs["libraries"]  # so that version 0.1.0 can read the cube
    return {
        "title": plan.grid.sweep.get("label") or name,
        "format_version": FORMAT_VERSION,
        "mprasweep_version": __version__,
        "numpy_version": np.__version__,
        **plan.provenance,
        "config": json.dumps(plan.config),
        "data": plan.config["data"],
        "matrices": json.dumps(matrices),
        "inputs": json.dumps(inputs),
    }


def coordinates(plan: Plan) -> dict[str, Coordinate]:
    found = {}
    for axis in plan.grid.dimensions:
        found[axis.name] = _coordinate(axis.name, axis.coordinates, axis.label, axis.paths)
        if axis.method:
            found[axis.name].attrs["sampling"] = axis.method
        for name, each in axis.varied.items():
            labels, title = _with_gaps(each["values"]), each.get("label") or name
            found[name] = _coordinate(axis.name, labels, title, each["path"])
            found[name].attrs["scale"] = each["scale"]
    found["replicate"] = _coordinate("replicate", range(plan.grid.replicates), "replicate")
    for dim in dict.fromkeys(dim for each in plan.variables.values() for dim in each.dims):
        found[dim] = _coordinate(dim, plan.coordinates[dim], _LABELS[dim])
    if "position" in found:
        found["position"].attrs["units"] = "bp"
    return found


def variables(plan: Plan) -> dict[str, StoredVariable]:
    outer = (*(axis.name for axis in plan.grid.dimensions), "replicate")
    return {
        name: StoredVariable((*outer, *each.dims), each.attrs)
        for name, each in plan.variables.items()
    }


def _with_gaps(values: list[Any]) -> Sequence[Any]:
    """Where a table's cell was empty, a number is NaN and a word is empty."""
    if None not in values:
        return as_labels(values)
    if all(type(value) in (int, float) for value in values if value is not None):
        return [np.nan if value is None else value for value in values]
    return as_labels(["" if value is None else value for value in values])


def _coordinate(
    dim: str, labels: Sequence[Any], long_name: str, paths: Sequence[str] = ()
) -> Coordinate:
    values = np.array(list(labels), dtype=object if isinstance(labels[0], str) else None)
    setting = {"setting": ", ".join(paths)} if paths else {}
    return Coordinate(
        dim, values, {"long_name": long_name, "units": unit_of(paths) or "1"} | setting
    )
