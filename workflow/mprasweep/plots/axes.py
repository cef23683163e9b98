"""Axes, their scales and their legends, in the one style."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator, LogLocator, MaxNLocator, NullLocator

from mprasweep.arrays import Floats
from mprasweep.plots import style
from mprasweep.plots.page import Box, Page, size_of

MARGINS = 14, 5.5, 4, 9.5  # mm left, above, right and below: room for labels and a legend
_POWERS_ALONE = 150  # an axis that spans this factor has two powers of ten or more to mark


def plain_axes(page: Page, box: Box, xlabel: str, ylabel: str) -> Axes:
    """Empty Matplotlib axes in a box, with room for their labels and a legend."""
    ax = page.axes(box.inset(*MARGINS))
    ax.set(xlabel=xlabel, ylabel=ylabel)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(lambda value, _: style.number(round(value, 12), 4))
    return ax


def log_scale(ax: Axes, which: str) -> None:
    """Makes the axes in `which`, x or y or both, logarithmic. Call it once the data are drawn."""
    for name in which:
        ax.set(**{f"{name}scale": "log"})
        axis: Axis = getattr(ax, f"{name}axis")
        low, high = axis.get_view_interval()
        axis.set_minor_locator(NullLocator())
        millimetres = size_of(ax)["xy".index(name)]
        if high / low > _POWERS_ALONE:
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
    """A legend in the margin above the plot, where it can hide nothing."""
    ax.legend(
        handles,
        labels,
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=columns,
        borderaxespad=0,
        title=title,
    )


def swatch(colour: Any, dashes: Any = "") -> Line2D:
    """A line for a legend."""
    return Line2D([], [], color=colour, dashes=dashes or style.SOLID)


def powers_across(ax: Axes, values: Floats) -> None:
    """A logarithmic x axis, with room for a 0 among the values."""
    if values.min() > 0:
        log_scale(ax, "x")
        return
    ax.set_xscale("symlog", linthresh=10 ** math.floor(math.log10(values[values > 0].min())))
    ax.xaxis.set_minor_locator(NullLocator())
    ticks = [tick for tick in ax.get_xticks() if 0 <= tick <= values.max()]
    ticks = ticks[:: math.ceil(len(ticks) / 6)]
    ax.set_xticks(ticks, [style.number(tick) for tick in ticks])
    ax.autoscale_view(scaley=False)
