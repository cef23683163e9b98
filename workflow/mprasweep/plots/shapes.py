"""Parts of diagrams, in a page's millimetres: `line`, `block`, `disc`, `arrow` and `colour_bar`.

`CIRCLED` has Matplotlib's keywords for a number in a circle.
"""

from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, FancyArrowPatch, FancyBboxPatch

from mprasweep.plots.page import Box, Page
from mprasweep.plots.style import INK, number

Point = tuple[float, float]
CIRCLED: dict[str, Any] = {
    "size": 6,
    "ha": "center",
    "va": "center_baseline",
    "bbox": {"boxstyle": "circle,pad=0.2", "fc": "white", "ec": INK, "lw": 0.6},
}


def line(page: Page, *points: Point, colour: str = INK, width: float = 0.8) -> None:
    x, y = zip(*points, strict=True)
    page.add(Line2D(x, y, color=colour, lw=width, solid_capstyle="butt", zorder=0.5))


def block(page: Page, box: Box, fill: Any, edge: str = "none", rounding: float = 0.0) -> None:
    shape = f"round,pad=0,rounding_size={rounding}" if rounding else "square,pad=0"
    page.add(FancyBboxPatch((box.x, box.y), box.width, box.height, shape, fc=fill, ec=edge))


def disc(page: Page, centre: Point, radius: float, fill: Any, edge: str = INK) -> None:
    page.add(Circle(centre, radius, fc=fill, ec=edge))


def arrow(page: Page, start: Point, end: Point, colour: str = INK, width: float = 0.8) -> None:
    head = {"arrowstyle": "-|>", "mutation_scale": 5.5, "shrinkA": 0, "shrinkB": 0}
    page.add(FancyArrowPatch(start, end, color=colour, lw=width, **head))  # type: ignore[arg-type]


def colour_bar(page: Page, box: Box, cmap: Any, ticks: dict[float, float], digits: int = 3) -> None:
    """`ticks` maps a share of the bar's height to the value printed there."""
    shares, left, right = np.linspace(1, 0, 64), box.x, box.x + box.width
    bottom, tops = box.y + box.height, np.linspace(box.y, box.y + box.height, 65)[:-1]
    strips = [[(left, top), (right, top), (right, bottom), (left, bottom)] for top in tops]
    page.add(PolyCollection(strips, array=shares, cmap=cmap, lw=0, antialiased=False))
    block(page, box, "none", INK)
    for share, value in ticks.items():
        y = bottom - np.clip(box.height * share, 0.6, box.height - 0.6)
        page.text(right + 0.7, y, number(value, digits), size=6)
