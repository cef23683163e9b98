"""A plot of any sweep, whatever its axes."""

import math
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes

from mprasweep.analysis.metrics import smooth
from mprasweep.arrays import Floats, Ints
from mprasweep.cube.reading import Cube, Example
from mprasweep.grid.points import Dimension
from mprasweep.plots import curves, style
from mprasweep.plots.footprints import footprint
from mprasweep.plots.page import Box, Page

_MOST_POINTS, _MOST_CASES, _MOST_LINES, _MOST_REGIONS = 50_000, 24, 5, 8
_TITLE, _ROW, _CASE_LABELS, _FOOTPRINT = 7, 46, 12, 38
_METRICS = {"signal": style.SIGNAL, "snr": style.SNR, "detected": "Chance of detection"}


def plot_sweep(cube: Cube, path: Path) -> None:
    """A row of metrics for each axis, the two longest axes together, and one mean footprint."""
    axes, index = cube.grid.dimensions, cube.thinned(_MOST_POINTS)
    for i, axis in enumerate(axes):
        if not axis.numeric and len(index[i]) > _MOST_CASES:
            index[i] = index[i][:_MOST_CASES]
    varied = [i for i, places in enumerate(index) if len(places) > 1]
    longest = sorted(varied, key=lambda i: (not axes[i].numeric, -len(index[i])))[:2]
    regions = cube.labels("region")[:_MOST_REGIONS]
    heights = [_height(axes[i]) for i in varied] or [_ROW]
    if len(varied) > 1:
        heights += [_height(axes[longest[0]]) + 8] * math.ceil(len(regions) / 3)
    heights += [_FOOTPRINT] * ("information" in cube)
    page = Page(_TITLE + sum(heights))
    page.text(2, 4, style.shown(cube.title, 90), size=9, weight="bold")
    rows = page.body.inset(top=_TITLE).rows(*heights)

    alongs: Sequence[int | None] = varied or (None,)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # a region that some cases lack is all NaN
        means = {name: cube.summarise(name, index) for name in _METRICS if name in cube}
        for along in alongs:
            _metrics(page, rows.pop(0), cube, means, index, along, len(varied) > 1)
        if len(varied) > 1:
            boxes = [b for _ in regions[::3] for b in rows.pop(0).columns(1, 1, 1)]
            for number, (region, box) in enumerate(zip(regions, boxes, strict=False)):
                _pair(page, box, cube, means["signal"][..., number], index, longest, region)
    if rows:
        _middle_footprint(page, rows[0], cube, index)
    if len(regions) < len(cube.labels("region")):
        page.note(f"Only the first {len(regions)} regions are drawn.")
    page.credit([cube.inputs])
    page.save(path)


def _height(axis: Dimension) -> float:
    return _ROW + _CASE_LABELS * _slanted(axis)


def _slanted(axis: Dimension) -> bool:
    return (
        not axis.numeric and len(axis.coordinates) * max(len(str(c)) for c in axis.coordinates) > 26
    )


def _axes(
    page: Page, box: Box, axis: Dimension | None, places: Ints, ylabel: str
) -> tuple[Axes, Floats]:
    """Axes with the dimension along x, and the x of each place."""
    if axis is None:
        ax = curves.plain_axes(page, box, "", ylabel)
        ax.set(xticks=[], xlim=(-0.5, 0.5))
        return ax, np.zeros(1)
    box = box.inset(bottom=_CASE_LABELS * _slanted(axis))
    ax = curves.plain_axes(page, box, style.with_unit(axis.label, axis.unit), ylabel)
    values = [axis.coordinates[place] for place in places]
    if axis.numeric:
        return ax, np.array(values, dtype=float)
    slant: dict[str, Any] = (
        {"rotation": 30, "ha": "right", "rotation_mode": "anchor"} if _slanted(axis) else {}
    )
    ax.set_xticks(range(len(values)), [style.shown(value, 22) for value in values], **slant)
    ax.set_xlim(-0.5, len(values) - 0.5)
    return ax, np.arange(len(values), dtype=float)


def _fit_scale(ax: Axes, axis: Dimension | None, x: Floats) -> None:
    """Logarithmic if the values are spaced that way, with room for a 0 among them."""
    if axis is not None and axis.logarithmic:
        if x.min() > 0:
            curves.log_scale(ax, "x")
        else:
            ax.set_xscale("symlog", linthresh=10 ** math.floor(math.log10(x[x > 0].min())))
            ticks = [tick for tick in ax.get_xticks() if 0 <= tick <= x.max()]
            ticks = ticks[:: math.ceil(len(ticks) / 6)]
            ax.set_xticks(ticks, [style.number(tick) for tick in ticks])
    ax.set_ylim(bottom=0)


def _metrics(
    page: Page,
    row: Box,
    cube: Cube,
    means: dict[str, Floats],
    index: list[Ints],
    along: int | None,
    averaged: bool,
) -> None:
    axis = None if along is None else cube.grid.dimensions[along]
    places = np.zeros(1, dtype=int) if along is None else index[along]

    factors = cube.labels("factor") if "detected" in means else []
    inks = style.colours(dict.fromkeys([*cube.labels("region")[:_MOST_REGIONS], *factors]))

    def spread_out(values: Floats) -> Floats:
        """(places, the other axes, regions)"""
        finite = np.where(np.isfinite(values), values, np.nan)
        moved = finite if along is None else np.moveaxis(finite, along, 0)
        return moved.reshape(len(places), -1, values.shape[-1])

    for box, (name, mean) in zip(row.columns(*[1] * len(means)), means.items(), strict=True):
        ax, x = _axes(page, box, axis, places, _METRICS[name])
        labels = cube.labels("factor" if name == "detected" else "region")[:_MOST_REGIONS]
        centre = np.nanmean(spread_out(mean), axis=1)
        if averaged:
            low, high = np.nanpercentile(spread_out(mean), [25, 75], axis=1)
        else:
            deviation = spread_out(cube.summarise(name, index, np.std))[:, 0] * (name != "detected")
            low, high = centre - deviation, centre + deviation
        handles = []
        for i, colour in enumerate(map(inks.__getitem__, labels)):
            if axis is not None and axis.numeric:
                ax.fill_between(x, low[:, i], high[:, i], color=colour, alpha=0.2, lw=0)
                handles += ax.plot(
                    x, centre[:, i], color=colour, marker="o", ms=2.5 * (x.size < 30)
                )
            else:
                dodged = x + 0.6 * ((i + 0.5) / len(labels) - 0.5)
                ax.vlines(dodged, low[:, i], high[:, i], color=colour, lw=0.8)
                handles += ax.plot(dodged, centre[:, i], "o", color=colour, ms=3, clip_on=False)
        _fit_scale(ax, axis, x)
        if name != "snr":
            columns = 3 if len(means) == 3 and name == "detected" else 8
            curves.legend(ax, handles, [style.shown(label, 14) for label in labels], columns)
    spread = "over the other axes, with quartiles" if averaged else "± SD over replicates"
    page.note(f"Mean {spread}.")


def _pair(
    page: Page,
    box: Box,
    cube: Cube,
    signal: Floats,
    index: list[Ints],
    pair: list[int],
    region: str,
) -> None:
    """One region's signal along the longest axis, with a line for a few values of the next."""
    first, second = (cube.grid.dimensions[i] for i in pair)
    ylabel = f"Signal in {style.shown(region, 14)} (bits)"
    ax, x = _axes(page, box.inset(top=8), first, index[pair[0]], ylabel)
    moved = np.moveaxis(signal, pair, (0, 1))
    table = np.nanmean(moved.reshape(*moved.shape[:2], -1), axis=2)
    chosen = np.unique(
        np.linspace(0, table.shape[1] - 1, _MOST_LINES + (table.shape[1] == 6)).round().astype(int)
    )
    shades = mpl.colormaps["viridis"](np.linspace(0, 0.85, chosen.size))
    look: dict[str, Any] = {
        "marker": "o",
        "ms": 2.5 * (x.size < 30),
        "ls": "-" if first.numeric else "",
    }
    handles = [
        ax.plot(x, table[:, j], color=c, **look)[0] for j, c in zip(chosen, shades, strict=True)
    ]
    values = [second.coordinates[index[pair[1]][j]] for j in chosen]
    _fit_scale(ax, first, x)
    title = style.with_unit(second.label, second.unit)
    curves.legend(ax, handles, [_label(value, 12) for value in values], 3, title)


def _label(value: Any, width: int) -> str:
    numeric = isinstance(value, int | float) and not isinstance(value, bool)
    return style.number(value) if numeric else style.shown(value, width)


def _middle_footprint(page: Page, box: Box, cube: Cube, index: list[Ints]) -> None:
    axes = cube.grid.dimensions
    middle = [p[[len(p) // 2 if a.numeric else 0]] for a, p in zip(axes, index, strict=True)]
    model = cube.model_at([int(places[0]) for places in middle])
    own, width = (
        model.layout.positions - cube.labels("position")[0],
        model.settings.analysis.smoothing,
    )
    information, shift = (
        smooth(cube.summarise(name, middle).ravel()[own], width)
        for name in ("information", "expression_shift")
    )
    where = ", ".join(
        f"{style.shown(axis.name, 16)} = {_label(axis.coordinates[places[0]], 20)}"
        for axis, places in list(zip(axes, middle, strict=True))[:6]
    )
    example = Example(model.layout.positions, information, shift, model.layout.region_ends)
    footprint(page, box, example, "Mean footprint" + (where and f" at {where}"))
