"""In a two-base promoter, a small library gives a neutral base a false signal."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep.figures import Box, Page, plain_axes, shapes, style
from mprasweep.paper.figures import toy_footprint

TOY_LIBRARIES = {"Full library": ("XX", "XY", "YX", "YY"), "Reduced library": ("XX", "YY")}
FILLS = {"X": "#BFDCEC", "Y": "white"}
PLACES = "Neutral\nbase", "Binding\nsite"


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    with Page(72) as page:

        def variant(x: float, y: float, bases: str, size: float) -> None:
            for i, base in enumerate(bases):
                shapes.block(page, Box(x + size * i, y - 2.2, size, 4.4), FILLS[base], style.INK)
                page.text(x + size * (i + 0.5), y + 0.1, base, ha="center")

        left, right = page.body.columns(1, 2)
        box = page.panel(left, "A promoter of two bases")
        for i, place in enumerate(PLACES):
            page.text(box.x + 8 + 12 * i, box.y + 9, place, ha="center", size=6.5)
        for i, bases in enumerate(TOY_LIBRARIES["Full library"]):
            variant(box.x + 2, box.y + 17 + 9 * i, bases, 12)
            binding = "strong binding" if bases[1] == "X" else "weak binding"
            page.text(box.x + 29, box.y + 17 + 9 * i, binding)

        box = page.panel(right, "Its footprint, from all variants and from two")
        for row, (title, library) in zip(box.rows(1, 1), TOY_LIBRARIES.items(), strict=True):
            listing, plot = row.columns(1, 1.3)
            page.text(listing.x + 6, row.y + 4, title)
            for i, bases in enumerate(library):
                variant(listing.x + 6, row.y + 10 + 5.5 * i, bases, 6)
                level = "high" if bases[1] == "X" else "low"
                page.text(listing.x + 21, row.y + 10 + 5.5 * i, f"{level} expression")
            ax = plain_axes(page, plot.inset(top=-2, bottom=-3), "", "Information (bits)")
            ax.bar_label(ax.bar([0, 1], toy_footprint(library), 0.55, color=style.BLUE), padding=1)
            ax.set_xticks([0, 1], [place.replace("\n", " ") for place in PLACES])
            ax.set(ylim=(0, 1.2), yticks=[0, 0.5, 1])
    return page.figure
