"""RNAP binding at every offset, on a promoter as it is and with other bases written in."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep import figures as fig
from mprasweep.paper.figures import offsets


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    cube = cubes["scanning"]
    examples = fig.examples(cube, "promoter", fig.pick(cube["promoter"], count=4))
    with fig.Page(84, cube) as page:
        left, right = page.body.columns(1, 1.25)
        model, box = fig.scenario_at(cube), page.panel(left, "RNAP may bind anywhere")
        offsets(page, box.inset(2, 2, 4, box.height - 24), model)
        fig.states_and_weights(page, box.inset(top=26), model)
        shown = dict(_with_edits(title, example) for title, example in examples.items())
        fig.footprints(page, page.panel(right), shown, shared=True)
    return page.figure


def _with_edits(title: str, example: xr.Dataset) -> tuple[str, xr.Dataset]:
    """Each edit is named in the title, and shaded."""
    edits = fig.scenario_at(example).settings.promoter.edits
    written = [f"{bases} written at {fig.style.number(start)}" for start, bases in edits.items()]
    regions = {bases: (start, start + len(bases) - 1) for start, bases in edits.items()}
    title = fig.style.shown(f"{title}: {', '.join(written)}", 70) if edits else title
    return title, example.assign_attrs(regions=regions | example.attrs["regions"])
