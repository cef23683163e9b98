"""Signed signals of an activated promoter whose detailed balance is broken."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from mprasweep import figures as fig
from mprasweep.figures import shapes, style
from mprasweep.paper.figures import signed_signal, state_graph

SATURATING = 10  # kBT; beyond that the paper's curves coincide
STOPS = {0: "#4B2991", 0.3: "#BBA5E3", 0.5: "#555555", 0.7: "#F5C06E", 1: "#B85C00"}
SHADES = LinearSegmentedColormap.from_list("drive", list(STOPS.items()))


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    cube, few = cubes["drive"], cubes["drive_examples"]
    few = few.sel(case=fig.pick(few["case"], count=6))
    drives = abs(cube["drive"].values)
    reach = SATURATING if SATURATING in drives else float(drives.max()) or 1
    with fig.Page(132, *cubes.values()) as page:
        top, bottom = page.body.rows(66, 66)
        a, b = top.columns(1, 2)
        state_graph(page, page.panel(a).inset(top=8), fig.scenario_at(cube))

        box = page.panel(b)
        left, right = box.inset(right=11).columns(1, 1)
        _signed_curves(page, left, cube, "rnap", reach)
        ax = _signed_curves(page, right, cube, "activator", reach)
        bar = fig.Box(box.x + box.width - 10, box.y + 12, 2, 34)
        shapes.colour_bar(page, bar, SHADES, {0.5: 0})
        above, below = ("≥ ", "≤ ") if drives.max() > reach else ("", "")
        page.text(bar.x + 2.8, bar.y, above + style.number(reach, 6), size=6)
        page.text(bar.x + 2.8, bar.y + bar.height, below + style.number(-reach, 6), size=6)
        page.text(bar.x + 3.5, bar.y - 3.5, f"$U$ ({style.KBT})", ha="center")
        page.note("Sign: + if mutations lower expression. Bands: 90% of replicates.")

        examples = list(fig.cropped(fig.examples(few, "case", few["case"].values)).values())
        highest = fig.tallest(examples)
        half = (len(examples) + 1) // 2
        rooms = [room for c in page.panel(bottom).columns(1, 1) for room in fig.stacked(c, half)]
        for number, (example, room) in enumerate(zip(examples, rooms, strict=False), 1):
            settings = fig.scenario_at(example).settings
            drive, amount = sum(settings.drive.values()), settings.factors["activator"].copies
            kind = (
                f"$U$ = {style.number(drive, 6)} {style.KBT}" if settings.drive else "Equilibrium"
            )
            title = f"{kind}. {fig.title_of(cube['activator'], amount)}"
            is_lowest = number in (half, len(examples))
            fig.footprint(page, room, example, title, number=number, label=is_lowest, top=highest)
            own = signed_signal(few.sel(case=[example["case"].item()]), "activator")
            fig.mark(ax, own.assign_coords(case=[amount]), amount, first=number)
        fig.note_differences(page, cube, few)
    return page.figure


def _signed_curves(
    page: fig.Page, box: fig.Box, cube: xr.Dataset, region: str, reach: float
) -> Axes:
    labels = fig.axis_label(cube["activator"]), f"Signed {style.shown(region)} signal (bits)"
    ax = fig.plain_axes(page, box.inset(right=-2), *labels)
    ax.axhline(0, color=style.GREY, lw=0.5)
    signed = signed_signal(cube, region).sortby("activator")
    for drive in sorted(cube["drive"].values.tolist(), key=abs, reverse=True):
        values, colour = signed.sel(drive=drive).to_numpy(), SHADES(0.5 + drive / reach / 2)
        band = np.percentile(values, [5, 95], axis=1)
        ax.fill_between(signed["activator"], *band, color=colour, alpha=0.1, lw=0)
        ax.plot(signed["activator"], values.mean(axis=1), color=colour, lw=0.8 if drive else 1.4)
    ax.margins(y=0.15)
    fig.log_scale(ax, "x" if signed["activator"].min() > 0 else "")
    return ax
