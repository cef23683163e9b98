"""Colours, names and number formats. The palette is Okabe and Ito's, safe for colour blindness.

`colours(names)` gives each factor's colour, `shown(name)` its printed name, and `number(value)` a
number as text. `INK`, `GREY`, `PALE`, `SLATE` and `BLUE` are colours, `SEQUENTIAL` is a colour map,
and `KBT` and `SNR` are labels.
"""

import itertools
import math
from collections.abc import Iterable
from typing import Any

from matplotlib import colormaps

from mprasweep.schema.state_names import RNAP

BLUE, RED, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
PURPLE, SKY, INK, GREY, PALE = "#CC79A7", "#56B4E9", "#222222", "#777777", "#EBEBEB"
SLATE = "#444444"
DIVERGING, SEQUENTIAL = "RdBu_r", "viridis"
SOLID, DOTTED = (1, 0), (1, 0.9)
KBT = r"$k_\mathrm{B}T$"
POSITION = "Position from the start site (bp)"
SIGNAL = "Signal (bits)"
SNR = "Signal-to-noise ratio"

RC: dict[Any, Any] = {
    "font.size": 7,
    "axes.labelsize": 7,
    "axes.labelpad": 2.5,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "legend.fontsize": 6.5,
    "legend.handlelength": 1.4,
    "legend.columnspacing": 1.2,
    "legend.handletextpad": 0.5,
    "lines.linewidth": 1.2,
    "patch.linewidth": 0.6,
    "axes.titlesize": 7,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # a fixed place, as finding one lays out every tick again
    "axes.titlepad": 3,
    **{f"{axis}tick.labelsize": 6.5 for axis in "xy"},
    **{f"{axis}tick.major.size": 2.5 for axis in "xy"},
    **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
    **{f"{axis}tick.major.pad": 2 for axis in "xy"},
}

_FIXED = {
    "ratio": GREY,
    RNAP: BLUE,
    "minus10": BLUE,
    "minus35": SKY,
    "repressor": RED,
    "activator": GREEN,
}
_NAMES = {RNAP: "RNAP", "minus35": "−35", "minus10": "−10"}
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def colours(names: Iterable[str]) -> dict[str, str]:
    """A colour for each factor or region. The common names keep theirs in every figure."""
    names = list(names)
    palette = (ORANGE, PURPLE, GREEN, RED, SKY, INK, GREY, BLUE)
    free = [c for c in palette if c not in {_FIXED.get(name) for name in names}]
    others = [name for name in names if name not in _FIXED]
    return {name: _FIXED.get(name) or free[others.index(name) % len(free)] for name in names}


def shades(values: Iterable[float]) -> dict[float, Any]:
    """A colour for each number, from dark to light in their order, short of the palest yellow."""
    ordered, scale = sorted(values), colormaps[SEQUENTIAL]
    return {value: scale(0.8 * i / max(len(ordered) - 1, 1)) for i, value in enumerate(ordered)}


def dashes(names: Iterable[str]) -> dict[str, Any]:
    """A pattern for each name, the first solid, so that curves differ without colour too."""
    patterns = itertools.cycle(["", (4, 1.2), DOTTED, (4, 1, 1, 1), (7, 1.5)])
    return dict(zip(names, patterns, strict=False))


def shown(name: object, width: int = 0) -> str:
    """A name or label as a figure prints it: never as mathematics, and cut to any `width`."""
    text = " ".join(_NAMES.get(str(name), str(name)).split())
    return (text[: width - 1] + "…" if 0 < width < len(text) else text).replace("$", r"\$")


def words(name: str) -> str:
    """`simple_repression` as a title."""
    return shown(name[:1].upper() + name[1:].replace("_", " "), 60)


def number(value: float, digits: int = 3) -> str:
    """0.25, −15, 5,000 or 3 × 10⁻⁶."""
    if value == 0 or not math.isfinite(value) or 1e-3 <= abs(value) < 1e5:
        text = f"{value:,.0f}" if abs(value) >= 10**digits else f"{float(f'{value:.{digits}g}'):g}"
        return text.replace("-", "−")
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    power = "10" + str(int(exponent)).translate(_RAISED)
    return power if float(mantissa) == 1 else f"{number(float(mantissa), digits)} × {power}"


def power_of_ten(value: float) -> str:
    return "10" + str(round(math.log10(value))).translate(_RAISED)


def with_unit(label: str, unit: str) -> str:
    return shown(label, 60) + (
        f" ({KBT if unit == 'kBT' else unit})" if unit and "(" not in label else ""
    )


def position_label(first: int) -> str:
    """Where no start site is given, positions count from the first base, which is 0."""
    return POSITION if first else "Position from the first base (bp)"
