"""Checking a sweep's axes, and writing their values out in full."""

import json
import math
from types import GenericAlias
from typing import Any

import numpy as np
from pydantic import ConfigDict, TypeAdapter, ValidationError

from mprasweep import limits
from mprasweep.errors import SettingError, quoted
from mprasweep.schema.config import Axis, Range, Sweep
from mprasweep.schema.fields import Values
from mprasweep.schema.overlay import split
from mprasweep.schema.paths import Leaf, describe
from mprasweep.schema.validation import explain, validate
from mprasweep.sweep.grid.points import SCENARIO, Dimension, coordinates

_DIGITS = 12  # so that 0.03 + 7 * 0.01 is 0.1, and selects the same cell as 0.1 does


def resolve(sweep: Sweep, key: str, rows: dict[str, list[str]]) -> dict[str, Any]:
    """The sweep as plain data, with ranges expanded and values coerced. `key` is its own.

    `rows` has, for an axis from a table, where each case stands there.
    """
    check_paths(list(sweep.set), f"{key}.set")
    axes: dict[str, dict[str, Any]] = {}
    owners: dict[tuple[str, ...], str] = {}
    points, names = 1, {*sweep.axes, *sweep.metrics, *sweep.record}
    for name, axis in sweep.axes.items():
        axes[name] = _resolve_axis(axis, f"{key}.axes.{name}", rows.get(name))
        points *= len(Dimension(name, axes[name]).coordinates)
        limits.GRID_POINTS.check(points, f"{key}.axes")
        for varied in axis.vary:
            if varied in names:
                problem = f"'{varied}' also names an axis, a metric or another setting; rename one"
                raise SettingError(f"{key}.axes.{name}.vary.{varied}", problem)
            names.add(varied)
        for path in axis.paths:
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


def _resolve_axis(axis: Axis, key: str, rows: list[str] | None) -> dict[str, Any]:
    resolved = axis.model_dump(include={"label", "samples"}, exclude_none=True)
    if axis.path:
        check_paths(list(axis.path), f"{key}.path", listed=True)
        assert not isinstance(axis.values, str)
        values = expand(axis.values or [], axis.path, f"{key}.values")
        return resolved | {"path": list(axis.path), "values": values}
    if axis.cases:
        limits.AXIS_VALUES.check(len(axis.cases), key)
        for name, case in axis.cases.items():
            check_paths(list(case or ()), f"{key}.cases.{name}")
        resolved["cases"] = {name: case or {} for name, case in axis.cases.items()}
    if not axis.vary:
        return resolved
    check_paths([path for each in axis.vary.values() for path in each.path], f"{key}.vary", True)
    sizes = {len(each.values or ()) for each in axis.vary.values()} | {len(axis.cases or ())} - {0}
    if len(sizes) != 1 or 0 in sizes:
        raise SettingError(f"{key}.vary", "give each setting as many values as the axis has points")
    resolved |= {"method": axis.method, "vary": {}}
    for name, varied in axis.vary.items():
        values = varied.values or []
        for path in set(varied.path) - {SCENARIO}:
            where = f"{key}.table" if rows else f"{key}.vary.{name}"
            values = _coerce(values, describe(path), path, where, rows)
        kept = varied.model_dump(mode="json", include={"path", "scale", "label"}, exclude_none=True)
        resolved["vary"][name] = kept | {"values": values}
    return resolved


def takes_whole_numbers(paths: tuple[str, ...]) -> bool:
    kinds = (describe(path).kinds for path in paths if path != SCENARIO)
    return any(int in each and float not in each for each in kinds)


def expand(given: Values, paths: tuple[str, ...], key: str) -> list[Any]:
    """The values of a list or a range, as the settings at `paths` hold them."""
    leaves = {path: describe(path) for path in paths if path != SCENARIO}
    if isinstance(given, dict):
        values: list[Any] = _spread(validate(Range, given, key), key)
        if "count" in given and takes_whole_numbers(paths):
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
        if abs(steps - round(steps)) > 1e-6:  # more than floating point can account for
            problem = f"steps of {span.step:g} from {span.first:g} miss {span.last:g}"
            raise SettingError(f"{key}.step", f"{problem}; mend `to`, or give count instead")
        count = round(steps) + 1
    if span.scale == "log":
        return [float(f"{x:.{_DIGITS}g}") for x in np.geomspace(span.first, span.last, count)]
    decimals = _DIGITS - math.ceil(math.log10(max(abs(span.first), abs(span.last)) or 1))
    return [round(x, decimals) + 0.0 for x in np.linspace(span.first, span.last, count).tolist()]


def _coerce(
    values: list[Any], leaf: Leaf, path: str, key: str, rows: list[str] | None = None
) -> list[Any]:
    """Numbers, words and switches are checked here; the rest, in the scenarios that they give."""
    listed: Any = GenericAlias(tuple, (leaf.annotation, ...))
    adapter: TypeAdapter[Any] = TypeAdapter(listed, config=ConfigDict(allow_inf_nan=False))
    plain = [i for i, value in enumerate(values) if isinstance(value, str | int | float)]
    try:
        typed = adapter.validate_python([values[i] for i in plain])
    except ValidationError as error:
        problem = explain(error, Leaf(listed, ""), None, "").problem
        row = f"{rows[plain[int(error.errors()[0]['loc'][0])]]}, column " if rows else ""
        raise SettingError(key, f"{row}{path}: {problem}") from None
    coerced = list(values)
    for i, value in zip(plain, typed, strict=True):
        if isinstance(value, str | int | float):
            whole = isinstance(value, float) and value.is_integer() and abs(value) < 2**53
            coerced[i] = int(value) if whole else value
    return coerced


def numbers(given: Any, path: str, key: str) -> list[Any]:
    """As `expand`, for a setting that takes only numbers; from the lowest."""
    values = expand(given, (path,), key)
    if not all(isinstance(value, int | float) for value in values):
        raise SettingError(key, "give numbers only")
    return sorted(values)
