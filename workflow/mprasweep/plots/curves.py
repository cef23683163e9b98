"""Curves over one axis of a sweep, with their spread across replicates."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import LineCollection
from matplotlib.ticker import FixedLocator, LogLocator, MaxNLocator, NullLocator

from mprasweep.cube.reading import Cube, Curve
from mprasweep.plots import style
from mprasweep.plots.page import DPI, Box, Page
from mprasweep.plots.shapes import CIRCLED

MARGINS = 14, 5.5, 4, 9.5


def plain_axes(page: Page, box: Box, xlabel: str, ylabel: str) -> Axes:
    ax = page.axes(box.inset(*MARGINS))
    ax.set(xlabel=xlabel, ylabel=ylabel)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(lambda value, _: style.number(round(value, 12), 4))
    return ax


def log_scale(ax: Axes, which: str) -> None:
    """Call once the data are drawn."""
    for name in which:
        ax.set(**{f"{name}scale": "log"})
        axis: Axis = getattr(ax, f"{name}axis")
        low, high = axis.get_view_interval()
        axis.set_minor_locator(NullLocator())
        millimetres = (ax.bbox.width if name == "x" else ax.bbox.height) / DPI * 25.4
        if high / low > 150:
            axis.set_major_locator(LogLocator(numticks=7 if millimetres > 45 else 5))
            axis.set_major_formatter(lambda value, _: style.power_of_ten(value))
        else:
            marks = (1, 2, 5) if millimetres / np.log10(high / low) > 30 else (1, 3)
            steps = [m * 10.0**e for e in range(int(np.log10(low)) - 1, 16) for m in marks]
            axis.set_major_locator(FixedLocator([s for s in steps if low <= s <= high] or [low]))
            axis.set_major_formatter(lambda value, _: style.number(value))


def legend(
    ax: Axes,
    handles: Sequence[Any],
    labels: Sequence[str],
    columns: int = 4,
    title: str | None = None,
) -> None:
    """In the margin above the plot, where it can hide nothing."""
    ax.legend(
        handles,
        labels,
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=columns,
        borderaxespad=0,
        title=title,
    )


def curves(
    page: Page,
    box: Box,
    lines: Mapping[str, Curve],
    xlabel: str,
    ylabel: str = style.SIGNAL,
    *,
    log: str = "",
    each: bool = False,
) -> Axes:
    """The mean of each curve, over a band or, with `each`, over a thin line for each replicate.

    A curve named `noise` is drawn in grey. `log` holds the axes, x or y, that are logarithmic.
    """
    ax, handles = plain_axes(page, box, xlabel, ylabel), []
    colours = style.colours(name for name in lines if name != "noise") | {"noise": style.GREY}
    for name, curve in lines.items():
        colour = colours[name]
        if each:
            paths = [np.column_stack([curve.x, y]) for y in curve.y.T]
            ax.add_collection(LineCollection(paths, colors=colour, lw=0.25, alpha=0.12))
        else:
            band(ax, curve, colour)
        dashes = "--" if name == "noise" else "-"
        handles += ax.plot(
            curve.x, curve.mean, dashes, color=colour, lw=0.8 + 0.6 * (dashes == "-")
        )
    page.note(
        f"Lines: mean; {'thin lines: each replicate' if each else 'bands: 90% of replicates'}."
    )
    ax.margins(0.04, 0.16)
    log_scale(ax, log)
    if "y" not in log:
        ax.set_ylim(bottom=0)
    if len(lines) > 1:
        legend(ax, handles, [style.shown(name) for name in lines])
    return ax


def band(ax: Axes, curve: Curve, colour: Any, alpha: float = 0.22) -> None:
    low, high = np.percentile(curve.y, [5, 95], axis=1)
    ax.fill_between(curve.x, low, high, color=colour, alpha=alpha, lw=0)


def by_region(cube: Cube, variable: str, *regions: str, **labels: Any) -> dict[str, Curve]:
    """The curve of each region. `noise` stands for the noise."""
    return {r: cube.curve("noise" if r == "noise" else variable, r, **labels) for r in regions}


def mark(
    ax: Axes, curve: Curve, *places: float, first: int = 1, offset: tuple[float, float] = (0, 11)
) -> None:
    """Numbers the points of a curve at which the example footprints lie."""
    scale = np.log if ax.get_xscale() == "log" else np.asarray
    for number, x in enumerate(places, first):
        y = float(np.interp(scale(x), scale(curve.x), curve.mean))
        ax.plot(x, y, "o", ms=2.5, color=style.INK, zorder=4, clip_on=False)
        stem = {"arrowstyle": "-", "lw": 0.5, "color": style.INK, "shrinkA": 0, "shrinkB": 0}
        ax.annotate(
            str(number), (x, y), offset, textcoords="offset points", arrowprops=stem, **CIRCLED
        )
