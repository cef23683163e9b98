"""The words for an axis of a cube and for its values, taken from that cube."""

import re
from typing import Any

import xarray as xr

from mprasweep.plots import style
from mprasweep.sweep.cube.summary import varied_along

# Of a number that was typed; one from a range has twelve, and is cut to the fewest that tell it
# from its neighbours.
_MOST_TYPED_DIGITS = 6


def axis_label(axis: xr.DataArray) -> str:
    """The label of a cube's axis, with its unit: `axis_label(cube["energy"])`."""
    name, unit = _name_and_unit(axis)
    return f"{name} ({unit})" if unit else name


def title_of(axis: xr.DataArray, value: Any) -> str:
    """Words for a value of an axis, such as "Mutation rate 0.1"; or for a case, its own name."""
    if isinstance(value, str):
        return style.words(value)
    (name, unit), values = _name_and_unit(axis), axis.values.tolist()
    if unit:
        return f"{name} {_number(value, values)} {unit}"
    is_a_count = all(float(each).is_integer() for each in values)
    return f"{name}{':' if is_a_count else ''} {_number(value, values)}"


def of_point(cube: xr.Dataset, axis: str, place: int) -> str:
    """As `name = value`, with any settings that were sampled there."""
    names = [axis, *(varied_along(cube, axis) if "sampling" in cube[axis].attrs else ())]
    return ", ".join(_equation(cube[name], place) for name in names)


def _equation(axis: xr.DataArray, place: int) -> str:
    values, (_, unit) = axis.values.tolist(), _name_and_unit(axis)
    name = style.shown(axis.attrs.get("long_name", axis.name), 60).removesuffix(f" ({unit})")
    if isinstance(values[place], str | bool):
        return f"{name} = {style.shown(values[place], 60)}"
    return f"{name} = {_number(values[place], values)} {unit}".strip()


def _name_and_unit(axis: xr.DataArray) -> tuple[str, str]:
    """A label may end in its own unit, in brackets."""
    label, unit = str(axis.attrs.get("long_name", axis.name)), axis.attrs.get("units", "1")
    if own := re.fullmatch(r"(.+?) *\(([^()]+)\)", label):
        label, unit = own.groups()
    if re.match(r"[a-z]+\b", label):  # but a name such as r1 or cAMP stays as it is
        label = label[0].upper() + label[1:]
    return style.shown(label, 60), {"1": "", "kBT": style.KBT}.get(unit, style.shown(unit))


def _number(value: float, among: list[float]) -> str:
    if float(value).is_integer() and abs(value) < 1e5:
        return f"{value:,.0f}".replace("-", "−")
    for digits in range(3, _MOST_TYPED_DIGITS + 1):
        if float(f"{value:.{digits}g}") == value:
            return style.number(value, digits)
    others = [each for each in among if each != value]
    for digits in range(3, 13):
        if style.number(value, digits) not in (style.number(each, digits) for each in others):
            break
    return style.number(value, digits)
