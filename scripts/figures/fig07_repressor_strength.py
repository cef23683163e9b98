"""Signal against the repressor's binding energy and copy number."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep import figures as fig

ENERGIES = -20, -10


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    energies, copies = cubes["repressor_energy"], cubes["repressor_copies"]
    few = cubes["repressor_copies_examples"]
    with fig.Page(128, *cubes.values()) as page:
        (a, b), (c, d) = (row.columns(2, 3) for row in page.body.rows(1, 1))

        chosen = fig.pick(energies["energy"], *ENERGIES)
        signals = fig.by_region(energies, "signal", *fig.regions_of(energies), "noise")
        fig.mark(fig.curves(page, page.panel(a), signals), signals["repressor"], *chosen)
        examples = fig.examples(energies, "energy", chosen)
        fig.footprints(page, page.panel(b), examples, first=1, shared=True, crop=True)

        first, chosen = len(chosen) + 1, fig.pick(few["copies"], count=3)
        signals = fig.by_region(copies, "signal", *fig.regions_of(copies), "noise")
        ax = fig.curves(page, page.panel(c), signals)
        fig.mark(ax, fig.by_region(few, "signal")["repressor"], *chosen, first=first)
        examples = fig.examples(few, "copies", chosen)
        fig.footprints(page, page.panel(d), examples, first=first, shared=True, crop=True)
        fig.note_differences(page, copies, few)
    return page.figure
