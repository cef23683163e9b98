"""A sketch of a cell, with its promoters on the genome or on plasmids."""

from matplotlib.patches import Ellipse

from mprasweep.plots import shapes, style
from mprasweep.plots.page import Box, Page


def cell(page: Page, box: Box, plasmids: int, repressors: int, caption: str) -> None:
    """A sketch of a cell with a genome, or with `plasmids`.

    Repressors fill the sites in turn, and any left over float free.
    """
    body = box.inset(2, 2, 2, 9)
    shapes.block(page, body, "#F6F3EA", style.GREY, rounding=9)
    inner, middle = body.inset(4, 3, 4, 1), body.x + body.width / 2
    if plasmids:
        rooms = inner.grid(2, plasmids // 2)
        sites = [(room.x + room.width / 2, room.y + 3) for room in rooms]
        for x, y in sites:
            shapes.disc(page, (x, y + 3), 3, "none", style.GREY)
        sites = [*sites[::3], *sites[1::3], *sites[2::3]]
    else:
        sites = [(middle, inner.y + 8)]
        page.add(Ellipse((middle, inner.y + 13.5), 28, 11, fc="none", ec=style.GREY))
    for x, y in sites:
        shapes.block(page, Box(x - 1.5, y - 0.4, 3, 0.8), style.RED)
    free = [(inner.x + 4 + 12 * i, inner.y + 5 - 3 * (i % 2)) for i in range(repressors)]
    for x, y in [*sites, *free][:repressors]:
        shapes.block(page, Box(x - 1.5, y - 3.2, 3, 2.6), "#EEBF99", style.RED, rounding=1)
        page.text(x, y - 1.8, "R", size=5, ha="center")
    page.text(middle, body.y + body.height + 4, caption, ha="center")
