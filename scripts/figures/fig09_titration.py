"""Extra copies of the promoter soak up the repressor, and its signal."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep import figures as fig
from mprasweep.paper.figures import cell, pooled_states


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    sweep, few = cubes["titration"], cubes["titration_examples"]
    chosen = fig.pick(few["promoters"], count=3)
    with fig.Page(146, *cubes.values()) as page:
        top, bottom = page.body.rows(80, 66)
        a, b = top.columns(2, 3)
        box = page.panel(a, "One site in the genome, or many on plasmids")
        genome, plasmids = box.inset(left=14, right=14).rows(1, 1)
        cell(page, genome, plasmids=0, repressors=4, caption="Genome: repressors to spare")
        cell(page, plasmids, plasmids=8, repressors=4, caption="Plasmids: most sites are free")
        box = page.panel(b, "An isolated promoter, and one that shares a pool")
        pooled_states(page, box, fig.scenario_at(few, promoters=max(chosen)))

        c, d = bottom.columns(2, 3)
        signals = _per_repressor(sweep)
        ax = fig.curves(page, page.panel(c), signals, "Binding sites per repressor")
        marked = _per_repressor(few.sel(promoters=chosen))["repressor"]
        fig.mark(ax, marked, *marked["promoters"].values)
        examples = fig.examples(few, "promoters", chosen)
        fig.footprints(page, page.panel(d), examples, first=1, shared=True, crop=True)
        fig.note_differences(page, sweep, few)
    return page.figure


def _per_repressor(cube: xr.Dataset) -> xr.Dataset:
    repressors = fig.scenario_at(cube).settings.factors["repressor"].copies
    signals = fig.by_region(cube, "signal", "repressor", "noise")
    return signals.assign_coords(promoters=signals["promoters"] / repressors)
