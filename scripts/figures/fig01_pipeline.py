"""From a promoter's architecture to its information footprint, in five steps."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep import figures as fig
from mprasweep.figures import style
from mprasweep.paper.figures import expression_histogram, mutations

SHOWN, BAR_ROOM = 30, 15


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    cube = cubes["architectures"]
    (name,) = fig.pick(cube["architecture"], "simple_repression")
    cell = fig.at(cube, architecture=name)
    model, example = fig.scenario_at(cell), fig.footprint_at(cell)
    lines = []
    for factor, (first, last) in example.attrs["sites"].items():
        own = model.settings.factors[factor]
        place = f"{style.shown(factor)}: {style.number(first)} to {style.number(last)} bp"
        energy = f"{style.number(own.energy, 6)} {style.KBT}"
        lines.append(f"{place}, {energy}, {own.copies:,g} copies")
    for state in model.settings.exclusions:
        lines.append(
            f"{' and '.join(map(style.shown, state.split('+')))} are never bound together."
        )

    above = max(44, 26 + 4.5 * len(lines), 18 + 4.5 * min(len(model.architecture.states), 33))
    with fig.Page(above + 116, model) as page:
        top, middle, bottom = page.body.rows(above, 52, 64)

        left, right = top.columns(1, 1)
        box = page.panel(left, "Assume an architecture", "1")
        drawing = box.inset(8, 5, 10, box.height - 15)
        fig.promoter(page, drawing, model)
        for i, line in enumerate(lines):
            page.text(drawing.x, drawing.y + 16 + 4.5 * i, line)
        fig.states_and_weights(page, page.panel(right, "Weigh its states", "2"), model)

        left, right = middle.columns(1, 1)
        size = model.mutagenesis.size
        box = page.panel(left, f"Mutate it: {min(SHOWN, size)} of {size:,} variants", "3")
        mutations(page, box.inset(top=-3), cell, SHOWN)
        box = page.panel(right, "and predict each variant's expression", lettered=False)
        expression_histogram(page, box.inset(top=-1), cell)

        upper, lower = bottom.rows(36, 28)
        box = page.panel(upper, "Compute each position's mutual information with expression", "4")
        fig.footprint(page, box, example, label=False, right=BAR_ROOM)
        box = page.panel(lower, "Compute the shift in expression that each new base brings", "5")
        fig.shift_matrix(page, box, example)
    return page.figure
