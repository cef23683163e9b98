"""Curves over one axis of a sweep, with their spread across replicates.

A curve is a DataArray over that axis and `replicate`.
"""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.text import Annotation

from mprasweep.arrays import Floats
from mprasweep.plots import style
from mprasweep.plots.axes import legend, log_scale, plain_axes, powers_across
from mprasweep.plots.labels import axis_label
from mprasweep.plots.page import Box, Page
from mprasweep.plots.shapes import CIRCLED

_QUANTILES = 0.05, 0.95  # they hold 90% of replicates
BAND = "pi", 90  # the same, as seaborn's `errorbar`; figure scripts of version 0.2.0 import it
_MOST_DOTTED = 8  # points on a line that is drawn with its points
# In points: where a number may stand, the nearest and highest first, and the room it needs.
_ANGLES = np.radians([90, 45, 135, 0, 180, -45, -135, -90, 68, 112, 22, 158])
_OFFSETS = np.vstack(
    [r * np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)]) for r in (13, 20, 30, 42)]
)
_CLEAR = 8


def along(curve: xr.DataArray | xr.Dataset) -> str:
    (axis,) = set(map(str, curve.dims)) - {"replicate"}
    return axis


def curves(
    page: Page,
    box: Box,
    lines: xr.Dataset,
    xlabel: str | None = None,
    ylabel: str = style.SIGNAL,
    *,
    log: str = "",
    each: bool = False,
) -> Axes:
    """The mean of each variable, over a band or, with `each`, a thin line for each replicate.

    `lines` is as from `by_region`, with one axis left, whose label is the default `xlabel`. One
    named `noise` is drawn in grey. `log` holds the axes, x or y, that are logarithmic.
    """
    across, names = lines[along(lines)], list(map(str, lines))
    ax = plain_axes(page, box, axis_label(across) if xlabel is None else xlabel, ylabel)
    dots: dict[str, Any] = {"marker": "o", "ms": 3, "mew": 0} if across.size <= _MOST_DOTTED else {}
    colours = style.colours(name for name in names if name != "noise") | {"noise": style.GREY}
    dashes = style.dashes(names) | {"noise": style.DOTTED}
    for name in names:
        x, values = by_replicate(lines[name])
        if each:
            paths = [np.column_stack([x, y]) for y in values]
            thin = LineCollection(paths, colors=colours[name], lw=0.25, alpha=0.12, zorder=1)
            ax.add_collection(thin)
        ends = None if each or len(values) == 1 else band(values)
        mean_line(ax, x, values, ends, color=colours[name], dashes=dashes[name], lw=1.4, **dots)
    spread = "thin lines: each replicate" if each else "bands: 90% of replicates"
    page.note(f"Lines: mean; {spread}." if lines.sizes["replicate"] > 1 else "Lines: one dataset.")
    ax.margins(0.04, 0.16)
    if "x" in log and across.max() > 0 and across.min() >= 0:
        powers_across(ax, across.to_numpy())
    if "y" in log and any((np.asarray(line.get_ydata()) > 0).any() for line in ax.lines):
        log_scale(ax, "y")
    else:
        ax.set_ylim(bottom=0)
    if len(names) > 1:
        legend(ax, ax.lines[: len(names)], [style.shown(name) for name in names])
    return ax


def by_replicate(curve: xr.DataArray) -> tuple[Floats, Floats]:
    """The axis in order, and (replicates, axis) values. Any that is not finite becomes NaN.

    A point with no finite value is left out.
    """
    x, values = curve[along(curve)].to_numpy(), curve.transpose("replicate", ...).to_numpy()
    finite, order = np.isfinite(values), np.argsort(x)
    kept = order[finite.any(axis=0)[order]]
    return x[kept], np.where(finite, values, np.nan)[:, kept]


def band(values: Floats) -> Floats:
    """(2, axis): the ends of the middle 90% of (replicates, axis) values."""
    return np.nanquantile(values, _QUANTILES, axis=0).reshape(2, -1)


def mean_line(ax: Axes, x: Floats, values: Floats, ends: Floats | None, **look: Any) -> None:
    """The mean of (replicates, x) values, over a band between any (2, x) `ends`."""
    (line,) = ax.plot(x, np.nanmean(values, axis=0), **look)
    if ends is not None:
        ax.fill_between(x, ends[0], ends[1], color=line.get_color(), alpha=0.2, lw=0)


def mark(
    ax: Axes,
    curve: xr.DataArray,
    *places: float,
    first: int = 1,
    offset: tuple[float, float] | None = None,
) -> None:
    """Numbers the points of a curve at which the example footprints lie.

    Each number stands `offset` points away or, by default, where it hides no line. A place beyond
    the curve's ends has no point on it, and is passed over.
    """
    xs, values = by_replicate(curve)
    scale = ax.xaxis.get_transform().transform
    for number, x in enumerate(places, first):
        if not (xs.size and xs[0] <= x <= xs[-1]) or (x <= 0 and ax.get_xscale() == "log"):
            continue
        y = float(np.interp(scale(np.array([x]))[0], scale(xs), np.nanmean(values, axis=0)))
        ax.plot(x, y, "o", ms=2.5, color=style.INK, zorder=4, clip_on=False)
        _make_room(ax, y)
        stem = {"arrowstyle": "-", "lw": 0.5, "color": style.INK, "shrinkA": 0, "shrinkB": 0}
        away = offset or _clear_offset(ax, (x, y))
        ax.annotate(
            str(number), (x, y), away, textcoords="offset points", arrowprops=stem, **CIRCLED
        )


def _make_room(ax: Axes, y: float) -> None:
    """For an example that lies off the curves that it is marked among."""
    ax.autoscale_view()
    log_scale(ax, "".join(name for name in "xy" if getattr(ax, f"get_{name}scale")() == "log"))
    if y > ax.get_ylim()[1]:
        ax.set_ylim(top=1.15 * y)


def _clear_offset(ax: Axes, point: tuple[float, float]) -> tuple[float, float]:
    """The first of `_OFFSETS` that is clear of lines, numbers and the frame; or the clearest."""
    per_point, frame = ax.figure.dpi / 72, ax.bbox
    ax.autoscale_view()
    paths = (line.get_transform().transform_path(line.get_path()) for line in ax.lines)
    taken = [path.interpolated(8).vertices for path in paths]
    for each in ax.texts:
        if isinstance(each, Annotation):
            centre = ax.transData.transform(each.xy) + per_point * np.array(each.xyann)
            taken.append(centre + per_point * _OFFSETS[:8] / 3)
    places = ax.transData.transform(point) + per_point * _OFFSETS
    to_lines = np.nanmin(np.linalg.norm(places[:, None] - np.vstack(taken), axis=2), axis=1)
    to_frame = np.minimum(places - frame.min, frame.max - places).min(axis=1)
    room = np.minimum(np.minimum(to_lines, to_frame) / per_point, _CLEAR)
    x, y = _OFFSETS[room.argmax()]
    return x, y
