"""The figure of a design: each site's chance of a call, against library size."""

import math
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mprasweep.lab.design.power import ALL_SITES, Power
from mprasweep.plots import style
from mprasweep.plots.axes import log_scale, plain_axes, swatch
from mprasweep.plots.page import WIDTH, Page
from mprasweep.schema.assays import TITLES
from mprasweep.sweep.cube.reading import scenario_at

_ROW, _TITLE, _COLUMN = 44, 13, 58  # millimetres
_ACROSS = {"size": "Library size (variants)", "depth": "Depth (reads per variant)"}


def plot_power(power: Power) -> Figure:
    """A row for each site, and a column for each library and mutation rate, if several.

    Colour is depth, and dashes are barcodes. A library of one size is drawn against depth.
    """
    table = power.table.assign(**{k: "" for k in ("library", "barcodes") if k not in power.table})
    sites = [ALL_SITES, *(site for site in table["site"].unique() if site != ALL_SITES)]
    columns = list(table.groupby(["library", "rate"], sort=False))
    depths, chosen = sorted(table["depth"].unique()), power.chosen
    colours = style.shades(depths)
    dashes = style.dashes(table["barcodes"].unique())
    cube = next(iter(power.cubes.values()))

    width = max(WIDTH, _COLUMN * len(columns))
    across = len(columns) if len(columns) > 1 else 2 if len(sites) in (2, 4) else 3
    down = math.ceil(len(sites) * len(columns) / across)
    with Page(_TITLE + _ROW * down, cube, width=width) as page:
        boxes = iter(page.body.inset(top=_TITLE).grid(down, across))
        for site in sites:
            for ((library, rate), designs), box in zip(columns, boxes, strict=False):
                shown = designs[designs["site"] == site]
                x = "size" if shown["size"].nunique() > 1 else "depth"
                ax = plain_axes(page, box, _ACROSS[x], "Chance of a call")
                kind = f"{style.shown(library, 12)}, rate" if library else "mutation rate"
                ax.set_title(f"{style.shown(site, 12)}: {kind} {rate:.2g}")
                _curves(ax, shown, x, colours, dashes, cube.sizes["replicate"])
                ax.axhline(power.target, color=style.GREY, lw=0.6, zorder=0)
                if chosen is not None and chosen.name in shown.index:
                    ax.plot(chosen[x], chosen["power"], "*", color=style.RED, ms=9, clip_on=False)
                ax.set_ylim(0, 1.08)
                log_scale(ax, "x")

        keys = {f"depth {depth:g}": swatch(ink) for depth, ink in colours.items()}
        for barcodes, pattern in dashes.items() if len(dashes) > 1 else ():
            keys[f"barcodes {barcodes:g}"] = swatch(style.INK, pattern)
        place: dict[str, Any] = {"bbox_to_anchor": (1, 9.5), "bbox_transform": page.millimetres}
        page.figure.legend(
            keys.values(),
            keys,
            loc="center left",
            ncols=10,
            handlelength=2.4,
            borderaxespad=0,
            **place,
        )
        title = (
            f"{style.shown(cube.attrs['title'], 60)}, in {TITLES[scenario_at(cube).settings.assay]}"
        )
        page.title(title)
        star = "no design in range is enough" if chosen is None else "star: the design to choose"
        marks = "Bands: 95% intervals"
        if "replicates" in table:
            marks = "Hollow points are rough, as the search soon dropped them. Bars: 95% intervals"
        page.note(f"{marks}; grey line: the wanted power; {star}.")
    return page.figure


def _curves(
    ax: Axes,
    designs: pd.DataFrame,
    x: str,
    colours: dict[Any, Any],
    dashes: dict[Any, Any],
    replicates: int,
) -> None:
    for (_, *depth), line in designs.groupby(
        ["barcodes", "depth"] if x == "size" else ["barcodes"]
    ):
        colour = colours[depth[0]] if depth else style.SLATE
        pattern = dashes[line["barcodes"].iloc[0]] or style.SOLID
        if "replicates" not in line:
            ax.fill_between(line[x], line["low"], line["high"], color=colour, alpha=0.15, lw=0)
            ax.plot(line[x], line["power"], "o", color=colour, ms=2.5, dashes=pattern)
            continue
        ax.plot(
            line[x], line["power"], "o", color=colour, mfc="white", ms=3, dashes=pattern, lw=0.7
        )
        whole = line[line["replicates"] == replicates]
        ax.vlines(whole[x], whole["low"], whole["high"], color=colour, lw=0.8)
        ax.plot(whole[x], whole["power"], "o", color=colour, ms=3)
