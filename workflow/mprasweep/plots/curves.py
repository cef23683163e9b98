"""Curves over one axis of a sweep, with their spread across replicates.

A curve is a DataArray over that axis and `replicate`.
"""

import numpy as np
import seaborn as sns
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.text import Annotation

from mprasweep.plots import style
from mprasweep.plots.axes import legend, log_scale, plain_axes
from mprasweep.plots.page import Box, Page
from mprasweep.plots.shapes import CIRCLED

BAND = "pi", 90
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
    xlabel: str,
    ylabel: str = style.SIGNAL,
    *,
    log: str = "",
    each: bool = False,
) -> Axes:
    """The mean of each variable, over a band or, with `each`, a thin line for each replicate.

    One named `noise` is drawn in grey. `log` holds the axes, x or y, that are logarithmic.
    """
    ax, names = plain_axes(page, box, xlabel, ylabel), list(map(str, lines))
    colours = style.colours(name for name in names if name != "noise") | {"noise": style.GREY}
    x = along(lines)
    if each:
        for name, curve in lines.sortby(x).transpose("replicate", x).items():
            paths = [np.column_stack([curve[x], y]) for y in curve.to_numpy()]
            ax.add_collection(LineCollection(paths, colors=colours[str(name)], lw=0.25, alpha=0.12))
    sns.lineplot(
        lines.to_dataarray("_curve").to_dataframe("_value"),
        x=x,
        y="_value",
        hue="_curve",
        palette=colours,
        style="_curve",
        dashes=style.dashes(names) | {"noise": style.DOTTED},
        errorbar=None if each else BAND,
        err_kws={"lw": 0},
        lw=1.4,
        legend=False,
        ax=ax,
    )
    spread = "thin lines: each replicate" if each else "bands: 90% of replicates"
    page.note(f"Lines: mean; {spread}.")
    ax.margins(0.04, 0.16)
    log_scale(ax, log)
    if "y" not in log:
        ax.set_ylim(bottom=0)
    if len(names) > 1:
        legend(ax, ax.lines[: len(names)], [style.shown(name) for name in names])
    return ax


def mark(
    ax: Axes,
    curve: xr.DataArray,
    *places: float,
    first: int = 1,
    offset: tuple[float, float] | None = None,
) -> None:
    """Numbers the points of a curve at which the example footprints lie.

    Each number stands `offset` points away or, by default, where it hides no line.
    """
    scale = np.log if ax.get_xscale() == "log" else np.asarray
    mean = curve.mean("replicate").sortby(along(curve))
    for number, x in enumerate(places, first):
        y = float(np.interp(scale(x), scale(mean[along(curve)]), mean))
        ax.plot(x, y, "o", ms=2.5, color=style.INK, zorder=4, clip_on=False)
        stem = {"arrowstyle": "-", "lw": 0.5, "color": style.INK, "shrinkA": 0, "shrinkB": 0}
        away = offset or _clear_offset(ax, (x, y))
        ax.annotate(
            str(number), (x, y), away, textcoords="offset points", arrowprops=stem, **CIRCLED
        )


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
