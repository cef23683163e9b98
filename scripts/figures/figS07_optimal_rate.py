"""The mutation rate at which RNAP and the repressor weigh the same."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from mprasweep.paper.closed_forms import STANDARD_POINT, optimal_rate
from mprasweep.plots import shapes, style
from mprasweep.plots.axes import log_scale, plain_axes
from mprasweep.plots.page import Box, Page

STEPS = 200
AXES = {
    "repressors": ("Repressors per cell", np.geomspace(1, 1e4, STEPS)),
    "rnaps": ("RNAPs per cell", np.geomspace(1, 1e5, STEPS)),
    "repressor_energy": (f"Repressor binding energy ({style.KBT})", np.linspace(-20, -12, STEPS)),
    "rnap_energy": (f"RNAP binding energy ({style.KBT})", np.linspace(-10, -3, STEPS)),
}
PAIRS = (
    ("repressors", "rnaps"),
    ("repressor_energy", "rnap_energy"),
    ("repressor_energy", "repressors"),
    ("rnap_energy", "rnaps"),
)
LEVELS = np.linspace(0, 0.55, 23)


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    with Page(124, width=150) as page:
        boxes = page.body.inset(right=18).grid(2, 2)
        for box, (up, across) in zip(boxes, PAIRS, strict=True):
            (xlabel, x), (ylabel, y) = AXES[across], AXES[up]
            ax = plain_axes(page, page.panel(box), xlabel, ylabel)
            point: dict[str, Any] = {**STANDARD_POINT, across: x, up: y[:, None]}
            ax.contourf(x, y, optimal_rate(**point), LEVELS, cmap=style.SEQUENTIAL)
            ax.plot(STANDARD_POINT[across], STANDARD_POINT[up], "x", color="white", mew=1.4)
            ax.set_facecolor("#C8C8C8")
            log_scale(ax, "".join(name for name, values in (("x", x), ("y", y)) if values[0] > 0))
        bar = Box(133, 35, 3, 50)
        shapes.colour_bar(
            page, bar, style.SEQUENTIAL, {rate / LEVELS[-1]: rate for rate in LEVELS[::4]}
        )
        page.text(146, 60, "Optimal mutation rate (per base)", rotation=90, ha="center")
        standard: dict[str, Any] = STANDARD_POINT
        page.note(f"Cross: the standard point, at {optimal_rate(**standard):.2f}.")
        page.note("Grey: no rate balances RNAP and the repressor.")
    return page.figure
