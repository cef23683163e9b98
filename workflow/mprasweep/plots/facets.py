"""The panels of a sweep's automatic plot, each from one DataArray of a cube."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from mprasweep.plots import style
from mprasweep.plots.axes import plain_axes, powers_across, swatch
from mprasweep.plots.curves import by_replicate, mean_line
from mprasweep.plots.page import Box, Page
from mprasweep.plots.shapes import colour_bar
from mprasweep.sweep.cube.summary import is_logarithmic

_VALUE = "the value"  # no axis has a space in its name
LABELS = {
    "signal": style.SIGNAL,
    "snr": style.SNR,
    "detected": "Chance of a call",
    "found": "Chance of its own call",
}


def axis_label(axis: xr.DataArray) -> str:
    unit = axis.attrs.get("units", "1")
    return style.with_unit(axis.attrs.get("long_name", axis.name), "" if unit == "1" else unit)


def _tidy(values: xr.DataArray) -> pd.DataFrame:
    """A row for each dataset. A region that this case lacks has none, nor has an infinite ratio."""
    frame = values.reset_coords(drop=True).to_dataframe(_VALUE).reset_index()
    return frame[np.isfinite(frame[_VALUE])]


def _spread(values: xr.DataArray) -> Any:
    """A yes or no has no spread worth drawing, and nor has one replicate."""
    return "sd" if values.sizes["replicate"] > 1 and "factor" not in values.dims else None


def bars(
    page: Page, box: Box, values: xr.DataArray, label: str, colours: Mapping[str, str]
) -> Axes:
    """A bar for each region or factor, or one bar if `values` has neither."""
    ax, frame = plain_axes(page, box.inset(left=3), label, ""), _tidy(values)
    part = next((str(dim) for dim in values.dims if dim != "replicate"), None)
    look: dict[str, Any] = {"color": style.GREY, "width": 0.3}
    if part is not None:
        look = {"y": part, "hue": part, "palette": dict(colours), "width": 0.7, "legend": False}
    if not frame.empty:
        whiskers = {"errorbar": _spread(values), "err_kws": {"lw": 0.7, "color": style.INK}}
        sns.barplot(frame, x=_VALUE, orient="y", saturation=1, ax=ax, **look, **whiskers)
    names = [style.shown(name, 11) for name in frame[part].unique()] if part else []
    ax.set_yticks(range(len(names)), names)
    ax.set(ylabel="", ylim=(max(len(names), 1) - 0.4, -0.6))
    ax.tick_params(axis="y", length=0)
    ax.xaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10]))
    return ax


def lines(
    page: Page, box: Box, values: xr.DataArray, x: str, label: str, colours: Mapping[Any, Any]
) -> Axes:
    """Along the axis `x`, with a line for each label of any other dimension, in `colours`."""
    ax, dashes = plain_axes(page, box, axis_label(values[x]), label), style.dashes(colours)
    hue = next((dim for dim in values.dims if dim not in (x, "replicate")), None)
    look: dict[str, Any] = {"marker": "o", "ms": 3, "mew": 0} if values.sizes[x] <= 12 else {}
    values = values.compute()
    for index, name in enumerate(values[hue].values.tolist() if hue else [""]):
        places, samples = by_replicate(values.isel({hue: index} if hue else {}))
        if places.size:  # a case may lack a region
            known = np.ma.masked_invalid(samples)
            ends = known.mean(axis=0) + known.std(axis=0, ddof=1) * np.array([[-1], [1]])
            look |= {"color": colours.get(name, style.INK), "dashes": dashes.get(name, "")}
            mean_line(ax, places, samples, ends.filled(np.nan) if _spread(values) else None, **look)
    if is_logarithmic(values[x]):
        powers_across(ax, values[x].to_numpy())
    return ax


def heat_map(page: Page, box: Box, means: xr.DataArray, ends: tuple[float, float]) -> Axes:
    """`means` is (up, across), and `ends` are those of the colour scale."""
    up, across = (means[dim] for dim in means.dims)
    inner = box.inset(14, 5.5, 13, 9.5)
    ax, (low, high) = page.axes(inner), ends
    cells = means.where(np.isfinite(means)).to_numpy()
    bare: dict[str, Any] = {"xticklabels": False, "yticklabels": False, "cbar": False}
    sns.heatmap(cells, vmin=low, vmax=high, cmap=style.SEQUENTIAL, rasterized=True, ax=ax, **bare)
    ax.invert_yaxis()
    mark_cells(ax.xaxis, across, 4)
    mark_cells(ax.yaxis, up, 5)
    marks = [v for v in MaxNLocator(4).tick_values(low, high) if low <= v <= high]
    bar = Box(inner.x + inner.width + 1.2, inner.y, 1.8, inner.height)
    colour_bar(page, bar, style.SEQUENTIAL, {(v - low) / (high - low): round(v, 12) for v in marks})
    return ax


def mark_cells(side: Any, axis: xr.DataArray, most: int) -> None:
    """Labels one side of a heat map."""
    places = _round_places(axis, most)
    side.set_ticks(places + 0.5, [style.number(v) for v in axis.to_numpy()[places].tolist()])
    side.set_label_text(axis_label(axis))


def _round_places(axis: xr.DataArray, most: int) -> np.ndarray:
    """Evenly spaced cells to label, chosen for their short labels."""
    lengths = np.array([len(f"{v:.2e}".partition("e")[0].strip("-0.")) for v in axis.values])
    step = -(-axis.size // most)
    choices = [
        np.arange(first, axis.size, each)
        for each in range(step, step + step // 2 + 1)
        for first in range(each)
    ]
    enough = [places for places in choices if places.size >= min(3, axis.size)]
    return min(enough, key=lambda places: lengths[places].mean())


def label(value: Any) -> str:
    return style.number(value) if type(value) in (int, float) else style.shown(value, 40)


def spelt(cell: xr.Dataset, axes: Iterable[str]) -> str:
    return ", ".join(f"{style.shown(axis, 20)} = {label(cell[axis].item())}" for axis in axes)


def title(page: Page, cube: xr.Dataset) -> None:
    page.title(style.shown(cube.attrs.get("title", ""), 80))


def key(page: Page, y: float, name: str, colours: dict[Any, Any], dashed: bool = True) -> None:
    dashes = style.dashes(colours)
    handles = [swatch(ink, dashes[each] if dashed else "") for each, ink in colours.items()]
    page.figure.legend(
        [Line2D([], [], ls="none"), *handles],
        [f"{name}:", *(label(each)[:16] for each in colours)],
        loc="center left",
        bbox_to_anchor=(-5.6, y),
        bbox_transform=page.millimetres,
        ncols=len(handles) + 1,
        handlelength=2.2,
        borderaxespad=0,
    )
