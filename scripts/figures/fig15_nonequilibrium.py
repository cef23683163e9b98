"""Signed signals of an activated promoter whose detailed balance is broken."""

import numpy as np
import xarray as xr
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from mprasweep.cube.reading import footprint_at, scenario_at
from mprasweep.paper.signals import signed_signal
from mprasweep.plots import graphs, shapes, style
from mprasweep.plots.axes import log_scale, plain_axes
from mprasweep.plots.curves import mark
from mprasweep.plots.footprints import footprints, tallest
from mprasweep.plots.page import Box, Page

# Beyond this many kBT from equilibrium, the curves coincide.
REACH = 10
STOPS = {0: "#4B2991", 0.3: "#BBA5E3", 0.5: "#555555", 0.7: "#F5C06E", 1: "#B85C00"}
SHADES = LinearSegmentedColormap.from_list("drive", list(STOPS.items()))
CASES = "equilibrium", "undriven", "negative", "positive"


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    cube, chosen = cubes["drive"], cubes["drive_examples"]
    with Page(132, *cubes.values()) as page:
        top, bottom = page.body.rows(66, 66)
        a, b = top.columns(1, 2)
        graphs.state_graph(page, page.panel(a).inset(top=8), scenario_at(cube, activator=1))

        points, examples = [], {}
        for case in CASES:
            settings = scenario_at(chosen, case=case).settings
            drive, amount = sum(settings.drive.values()), settings.factors["activator"].copies
            kind = f"$U$ = {style.number(drive)} {style.KBT}" if settings.drive else "Equilibrium"
            examples[f"{kind}, {style.number(amount)} nM activator"] = footprint_at(
                chosen, case=case
            )
            points.append((drive, amount))

        box, drives = page.panel(b), cube["drive"].values.tolist()
        for half, region in zip(
            box.inset(right=11).columns(1, 1), ("rnap", "activator"), strict=True
        ):
            ax = plain_axes(
                page,
                half.inset(right=-2),
                "Activator (nM)",
                f"Signed {style.shown(region)} signal (bits)",
            )
            ax.axhline(0, color=style.GREY, lw=0.5)
            signed = signed_signal(cube, region)
            for drive in sorted(drives, key=abs, reverse=True):
                curve, colour = signed.sel(drive=drive), SHADES(0.5 + drive / REACH / 2)
                x, values = curve["activator"], curve.to_numpy()
                band = np.percentile(values, [5, 95], axis=1)
                ax.fill_between(x, *band, color=colour, alpha=0.1, lw=0)
                ax.plot(x, values.mean(axis=1), color=colour, lw=0.8 if drive else 1.4)
            ax.margins(y=0.15)
            log_scale(ax, "x")
        for number, (drive, amount) in enumerate(points, 1):
            mark(ax, signed.sel(drive=drive, method="nearest"), amount, first=number)
        bar = Box(box.x + box.width - 10, box.y + 12, 2, 34)
        shapes.colour_bar(page, bar, SHADES, {0.5: 0})
        for y, end in ((bar.y, f"≥ {REACH}"), (bar.y + bar.height, f"≤ −{REACH}")):
            page.text(bar.x + bar.width + 0.8, y, end, size=6)
        page.text(bar.x + 3.5, bar.y - 3.5, f"$U$ ({style.KBT})", ha="center")
        page.note("Sign: + if mutations lower expression. Bands: 90% of replicates.")

        pairs = list(examples.items())
        top_bits = tallest(examples.values())
        for i, column in enumerate(page.panel(bottom).columns(1, 1)):
            footprints(
                page,
                column,
                dict(pairs[2 * i : 2 * i + 2]),
                first=2 * i + 1,
                crop=True,
                top=top_bits,
            )
    return page.figure
