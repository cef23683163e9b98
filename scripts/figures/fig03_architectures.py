"""Footprints and expression shift matrices of several architectures."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep import figures as fig
from mprasweep.paper.figures import architecture_title

MOST = 12


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    cube = cubes["architectures"]
    names = fig.pick(cube["architecture"], count=MOST)
    reach = float(abs(cube["shift_matrix"]).quantile(0.995))
    with fig.Page(4 + 37.3 * len(names), cube) as page:
        page.note("(A, R): activator and repressor sites. The strongest 0.5% of shifts saturate.")
        page.note_any_cut(len(names), cube.sizes["architecture"], "architectures", "")
        for row, name in zip(fig.stacked(page.body, len(names)), names, strict=True):
            cell, is_last = fig.at(cube, architecture=name), name == names[-1]
            model, (left, right) = fig.scenario_at(cell), row.columns(1, 3)
            box = page.panel(left, architecture_title(str(name), model))
            fig.promoter(page, box.inset(2, 7, 3, box.height - 14), model)
            fig.footprint_and_shifts(page, right, fig.footprint_at(cell), "", is_last, reach)
    return page.figure
