"""Checking a sweep's axes, and writing their values out in full."""

import json
import math
from types import GenericAlias
from typing import Any

import numpy as np
from pydantic import ConfigDict, TypeAdapter, ValidationError

from mprasweep import limits
from mprasweep.errors import SettingError, quoted
from mprasweep.grid.points import SCENARIO, coordinates
from mprasweep.schema.config import Axis, Range, Sweep, Values
from mprasweep.schema.overlay import split
from mprasweep.schema.paths import Leaf, describe
from mprasweep.schema.validation import explain, validate

_DIGITS = 12  # so that 0.03 + 7 * 0.01 is 0.1, and selects the same cell as 0.1 does


def resolve(sweep: Sweep, key: str) -> dict[str, Any]:
    """The sweep as plain data, with ranges expanded and values coerced. `key` is its own."""
    check_paths(list(sweep.set), f"{key}.set")
    axes: dict[str, dict[str, Any]] = {}
    owners: dict[tuple[str, ...], str] = {}
    points = 1
    for name, axis in sweep.axes.items():
        axes[name] = _resolve_axis(axis, f"{key}.axes.{name}")
        points *= len(axis.cases or axes[name]["values"])
        limits.GRID_POINTS.check(points, f"{key}.axes")
        cases = (axis.cases or {}).values()
        for path in [*axis.path, *(path for case in cases for path in case or ())]:
            if (owner := owners.setdefault(_keys(path), name)) != name:
                problem = f"axis '{owner}' sets {path} too; leave it to one of them"
                raise SettingError(f"{key}.axes.{name}", problem)
    limits.DATASETS.check(points * sweep.replicates, f"{key}.replicates")
    resolved = sweep.model_dump(mode="json", exclude={"axes", "metrics"}, exclude_none=True)
    return resolved | {"set": sweep.set, "axes": axes, "record": sorted(set(sweep.record))}


def _keys(path: str) -> tuple[str, ...]:
    return (path,) if path == SCENARIO else split(path)


def check_paths(paths: list[str], key: str, listed: bool = False) -> None:
    seen: dict[tuple[str, ...], str] = {}
    for path in paths:
        try:
            keys = _keys(path)
        except SettingError as error:
            if listed:
                raise SettingError(key, str(error)) from None
            raise SettingError(f"{key}.{path}", error.problem) from None
        if keys in seen:
            raise SettingError(key, f"'{seen[keys]}' and '{path}' are one setting; keep one")
        seen[keys] = path


def _resolve_axis(axis: Axis, key: str) -> dict[str, Any]:
    label = {} if axis.label is None else {"label": axis.label}
    if axis.cases:
        limits.AXIS_VALUES.check(len(axis.cases), key)
        for name, case in axis.cases.items():
            check_paths(list(case or ()), f"{key}.cases.{name}")
        return label | {"cases": {name: case or {} for name, case in axis.cases.items()}}
    check_paths(list(axis.path), f"{key}.path", listed=True)
    values = expand(axis.values or [], axis.path, f"{key}.values")
    return label | {"path": list(axis.path), "values": values}


def expand(given: Values, paths: tuple[str, ...], key: str) -> list[Any]:
    """The values of a list or a range, as the settings at `paths` hold them."""
    leaves = {path: describe(path) for path in paths if path != SCENARIO}
    if isinstance(given, dict):
        values: list[Any] = _spread(validate(Range, given, key), key)
        if "count" in given and any(
            int in leaf.kinds and float not in leaf.kinds for leaf in leaves.values()
        ):
            values = [round(value) for value in values]
    else:
        limits.AXIS_VALUES.check(len(given), key)
        values = list(given)
    if not values:
        raise SettingError(key, "the list is empty; give at least one value")
    for path, leaf in leaves.items():
        values = _coerce(values, leaf, path, key)
    seen = set()
    for value, coordinate in zip(values, coordinates(values), strict=True):
        if (spelt := json.dumps(coordinate)) in seen:
            mend = "use fewer steps" if isinstance(given, dict) else "give each value once"
            raise SettingError(key, f"{quoted(value)} is repeated; {mend}")
        seen.add(spelt)
    return values


def _spread(span: Range, key: str) -> list[float]:
    count = span.count
    if count is None:
        steps = (span.last - span.first) / span.step if span.step else -1
        if steps < 0:
            raise SettingError(f"{key}.step", "it never leads from `from` to `to`; mend its sign")
        limits.AXIS_VALUES.check(steps + 1, key)
        if abs(steps - round(steps)) > 1e-6:
            problem = f"steps of {span.step:g} from {span.first:g} miss {span.last:g}"
            raise SettingError(f"{key}.step", f"{problem}; mend `to`, or give count instead")
        count = round(steps) + 1
    if span.scale == "log":
        return [float(f"{x:.{_DIGITS}g}") for x in np.geomspace(span.first, span.last, count)]
    decimals = _DIGITS - math.ceil(math.log10(max(abs(span.first), abs(span.last)) or 1))
    return [round(x, decimals) + 0.0 for x in np.linspace(span.first, span.last, count).tolist()]


def _coerce(values: list[Any], leaf: Leaf, path: str, key: str) -> list[Any]:
    """Numbers, words and switches are checked here; the rest, in the scenarios that they give."""
    listed: Any = GenericAlias(tuple, (leaf.annotation, ...))
    adapter: TypeAdapter[Any] = TypeAdapter(listed, config=ConfigDict(allow_inf_nan=False))
    plain = [i for i, value in enumerate(values) if isinstance(value, str | int | float)]
    try:
        typed = adapter.validate_python([values[i] for i in plain])
    except ValidationError as error:
        problem = explain(error, Leaf(listed, ""), None, "").problem
        raise SettingError(key, f"{path}: {problem}") from None
    coerced = list(values)
    for i, value in zip(plain, typed, strict=True):
        if isinstance(value, str | int | float):
            whole = isinstance(value, float) and value.is_integer() and abs(value) < 2**53
            coerced[i] = int(value) if whole else value
    return coerced
