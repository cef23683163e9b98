"""From a promoter's architecture to its information footprint, in five steps."""

import json

import numpy as np
import xarray as xr
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from mprasweep.cube.reading import footprint_at, scenario_at
from mprasweep.plots import states, style
from mprasweep.plots.axes import plain_axes
from mprasweep.plots.footprints import BAR_ROOM, footprint, shift_matrix
from mprasweep.plots.page import Page
from mprasweep.simulation.replicate import Replicate

SHOWN = 30


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    cube = cubes["architectures"]
    model = scenario_at(cube, architecture="simple_repression")
    with Page(160, model) as page:
        library = Replicate(model.mutagenesis, json.loads(cube.attrs["config"])["seed"], 0)
        (counts,) = library.counts([model])
        top, middle, bottom = page.body.rows(44, 52, 64)

        left, right = top.columns(1, 1)
        box = page.panel(left, "Assume an architecture", "1")
        drawing = box.inset(8, 5, 10, box.height - 15)
        states.promoter(page, drawing, model, list(model.architecture.states.species))
        for i, (name, factor) in enumerate(model.settings.factors.items()):
            first, last = model.layout.ends(model.layout.sites[name].span)
            energy, copies, *ends = map(style.number, (factor.energy, factor.copies, first, last))
            place = f"{style.shown(name)}: {ends[0]} to {ends[1]} bp"
            text = f"{place}, {energy} {style.KBT}, {copies} copies"
            page.text(drawing.x, drawing.y + 16 + 4.5 * i, text)
        page.text(drawing.x, drawing.y + 25, "The two cannot be bound together.")
        states.states_and_weights(page, page.panel(right, "Weigh its states", "2"), model)

        left, right = middle.columns(1, 1)
        box = page.panel(left, f"Mutate it: {SHOWN} of {library.variants.size:,} variants", "3")
        ax = plain_axes(page, box.inset(top=-3), style.POSITION, "Variant")
        _, block = next(iter(library.variants))
        wild_type, positions = model.mutagenesis.wild_type, model.layout.positions
        mutated = block.bases(wild_type)[:SHOWN] != wild_type
        extent = positions[0] - 0.5, positions[-1] + 0.5, len(mutated) + 0.5, 0.5
        inks = ListedColormap([style.PALE, style.INK])
        ax.imshow(mutated, cmap=inks, extent=extent, aspect="auto", interpolation="none")

        box = page.panel(right, "and predict each variant's expression", lettered=False)
        ax = plain_axes(page, box.inset(top=-3), "Expression (RNA per DNA count)", "Variants")
        expression = counts.expression()
        heights, edges = np.histogram(expression, 40, (0, float(np.percentile(expression, 99.5))))
        ax.stairs(heights, edges, fill=True, color=style.GREY)
        ax.axvline(expression.mean(), color=style.INK, ls="--", lw=0.8)
        ax.text(expression.mean(), heights.max(), "  the mean parts the low bin from the high")

        example = footprint_at(cube, architecture="simple_repression")
        upper, lower = bottom.rows(36, 28)
        box = page.panel(upper, "Compute each position's mutual information with expression", "4")
        footprint(page, box, example, label=False, right=BAR_ROOM)
        box = page.panel(lower, "Compute the shift in expression that each new base brings", "5")
        shift_matrix(page, box, example)
    return page.figure
