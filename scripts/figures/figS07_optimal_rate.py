"""The mutation rate at which RNAP and the repressor weigh the same."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from mprasweep import figures as fig
from mprasweep.figures import shapes, style
from mprasweep.paper.figures import optimal_rate, point_of

# Each setting's label, and the least that its axis spans.
AXES = {
    "repressors": ("Repressors per cell", 1, 1e4),
    "rnaps": ("RNAPs per cell", 1, 1e5),
    "repressor_energy": (f"Repressor binding energy ({style.KBT})", -20, -12),
    "rnap_energy": (f"RNAP binding energy ({style.KBT})", -10, -3),
}
PAIRS = (
    ("repressors", "rnaps"),
    ("repressor_energy", "rnap_energy"),
    ("repressor_energy", "repressors"),
    ("rnap_energy", "rnaps"),
)
COPIES, STEPS, LEVEL = ("repressors", "rnaps"), 200, 0.025


def draw(cubes: dict[str, xr.Dataset], scenarios: dict[str, fig.Model]) -> Figure:
    point = point_of(scenarios["simple_repression"])
    values = {
        name: (np.geomspace if name in COPIES else np.linspace)(
            min(low, point[name]), max(high, point[name]), STEPS
        )
        for name, (_, low, high) in AXES.items()
    }
    rates = [optimal_rate(**point | {x: values[x], y: values[y][:, None]}) for y, x in PAIRS]
    levels = np.arange(0, np.clip(np.max(rates), 0.1, 1) + LEVEL, LEVEL)
    with fig.Page(124, width=150) as page:
        boxes = page.body.inset(right=18).grid(2, 2)
        for box, (y, x), rate in zip(boxes, PAIRS, rates, strict=True):
            ax = fig.plain_axes(page, page.panel(box), AXES[x][0], AXES[y][0])
            ax.contourf(values[x], values[y], rate, levels, cmap=style.SEQUENTIAL)
            ax.plot(point[x], point[y], "x", color="white", mew=1.4)
            ax.set_facecolor("#C8C8C8")
            fig.log_scale(
                ax, "".join(side for side, name in zip("xy", (x, y), strict=True) if name in COPIES)
            )
        ticks = {rate / levels[-1]: rate for rate in levels[::4]}
        shapes.colour_bar(page, fig.Box(133, 35, 3, 50), style.SEQUENTIAL, ticks)
        page.text(146, 60, "Optimal mutation rate (per base)", rotation=90, ha="center")
        own = float(optimal_rate(**point))
        page.note("Cross: simple repression" + (f", at {own:.2f}." if 0 <= own <= 1 else "."))
        page.note("Grey: no rate balances RNAP and the repressor.")
        page.note("Mutations cost what the paper takes for LacI and RNAP.")
    return page.figure
