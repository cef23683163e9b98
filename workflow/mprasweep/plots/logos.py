"""Logos: each base as tall as it is preferred, and below the line if it is avoided."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D, BboxTransformFrom

from mprasweep import dna
from mprasweep.arrays import Floats, Ints
from mprasweep.plots import style
from mprasweep.plots.page import Box, Page

_INKS = {"A": style.GREEN, "C": style.BLUE, "G": style.ORANGE, "T": style.RED}
_ACROSS, _HEIGHT = 2, 47  # named sites in a row, and a row's millimetres
_WIDTH, _FADED = 0.95, 0.4  # a letter's share of its position; the opacity of an avoided one

Factor = dict[Any, Any]


def logo(ax: Axes, positions: Ints, preferences: Floats) -> None:
    """`preferences` is (positions, 4)."""
    if not preferences.any():
        return
    letters, inks = [], []
    floors = np.minimum(preferences, 0).sum(axis=1)
    for position, floor, column in zip(positions, floors, preferences, strict=True):
        for value, base in sorted(zip(column, dna.BASES, strict=True)):
            place = Affine2D().scale(_WIDTH, abs(value)).translate(position - _WIDTH / 2, floor)
            letters.append(_letter(base).transformed(place))
            inks.append(to_rgba(_INKS[base], _FADED if value < 0 else 1))
            floor += abs(value)
    ax.add_collection(PathCollection(letters, facecolors=inks, lw=0), autolim=False)
    ax.axhline(0, color="black", lw=0.5, zorder=-1)
    ax.set_xlim(positions[0] - _WIDTH / 2, positions[-1] + _WIDTH / 2)
    ax.set_ylim(floors.min(), np.maximum(preferences, 0).sum(axis=1).max())


@cache
def _letter(base: str) -> Path:
    """Its outline, stretched to fill the unit square."""
    outline = TextPath((0, 0), base, size=1, prop=FontProperties(weight="bold"))
    return outline.transformed(BboxTransformFrom(outline.get_extents()))


def height_of(factors: Sequence[Factor]) -> float:
    return _HEIGHT * math.ceil(len(factors) / _ACROSS)


def named_sites(page: Page, box: Box, factors: Sequence[Factor]) -> None:
    """For each row of factors.csv, the measured logo above the motif's."""
    if factors:
        cells = box.grid(math.ceil(len(factors) / _ACROSS), _ACROSS)
        for cell, factor in zip(cells, factors, strict=False):
            _pair(page, cell, factor)
        page.note("Logos: preferred bases stand above the line; the wild type is written below.")


def plot_named_sites(factors: Sequence[Factor]) -> Figure:
    with Page(height_of(factors)) as page:
        named_sites(page, page.body, factors)
    return page.figure


def _pair(page: Page, box: Box, factor: Factor) -> None:
    positions = np.arange(factor["start"], factor["end"] + 1)
    others = f", or {style.shown(factor['runners_up'], 24)}" * bool(factor["runners_up"])
    chance = style.number(factor["p_value"], 1)
    page.text(
        box.x + 14, box.y + 3.5, f"{style.shown(factor['factor'], 24)}{others} (p = {chance})"
    )
    panels = box.inset(14, 5.5, 3, 11).rows(1, 1)
    for key, title, panel in zip(("measured", "motif"), ("Measured", "Motif"), panels, strict=True):
        logo(ax := page.axes(panel.inset(top=0.6)), positions, np.array(factor[key]))
        ax.set(xlim=(positions[0] - 0.5, positions[-1] + 0.5), xticks=[], yticks=[], ylabel=title)
        ax.spines[:].set_visible(False)
    step = panel.width / positions.size
    for place, (position, base) in enumerate(zip(positions, factor["bases"], strict=True)):
        x, y = panel.x + step * (place + 0.5), panel.y + panel.height
        page.text(x, y + 1.8, base, size=min(6.5, 3 * step), ha="center")
        if position % (5 if positions.size <= 40 else 20) == 0:
            page.text(x, y + 4.8, style.number(position), size=6.5, ha="center")
    page.text(panel.x + panel.width / 2, y + 8, "Position (bp)", ha="center")
