"""An energy matrix, as a heat map and as a logo."""

import logomaker
import pandas as pd

from mprasweep import dna
from mprasweep.arrays import Floats, Ints
from mprasweep.plots import style
from mprasweep.plots.footprints import heat_map
from mprasweep.plots.page import Box, Page

_INKS = {"A": style.GREEN, "C": style.BLUE, "G": style.ORANGE, "T": style.RED}


def matrix_and_logo(page: Page, box: Box, positions: Ints, costs: Floats, title: str) -> None:
    """A heat map of (positions, 4) costs, beside a logo of the bases that are preferred."""
    left, right = box.columns(1.1, 1)
    page.text(left.x + 8, left.y + 3, title)
    heat = heat_map(page, left.inset(8, 6, 16, 9), positions, costs, f"Cost ({style.KBT})")
    ax = page.axes(right.inset(14, 6, 2, 9))
    preference = pd.DataFrame(costs.mean(axis=1, keepdims=True) - costs, positions, list(dna.BASES))
    if preference.to_numpy().any():
        logomaker.Logo(preference, ax=ax, color_scheme=_INKS, flip_below=False, fade_below=0.6)
    ax.set_ylabel(f"Preference\n({style.KBT})")
    for each in (heat, ax):
        each.set_xlabel(style.POSITION)
        each.set_xticks(positions[positions % (5 if positions.size < 50 else 20) == 0])
