"""Footprints and expression shift matrices of six architectures."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep.cube.reading import footprint_at, scenario_at
from mprasweep.plots import states, style
from mprasweep.plots.footprints import footprint_and_shifts, stacked
from mprasweep.plots.page import Page


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    cube = cubes["architectures"]
    with Page(228, *cubes.values()) as page:
        names = cube["architecture"].values.tolist()
        reach = float(abs(cube["shift_matrix"]).quantile(0.995))
        page.note("(A, R): activator and repressor sites. The strongest 0.5% of shifts saturate.")
        for row, name in zip(stacked(page.body, len(names)), names, strict=True):
            left, right = row.columns(1, 3)
            model = scenario_at(cube, architecture=name)
            counts = (
                sum(f.startswith(kind) for f in set(model.settings.factors) - {"rnap"})
                for kind in "ar"
            )
            box = page.panel(left, "({}, {}) ".format(*counts) + style.words(name))
            drawing = box.inset(2, 7, 3, box.height - 14)
            states.promoter(page, drawing, model, list(model.architecture.states.species))
            footprint_and_shifts(
                page,
                right,
                footprint_at(cube, architecture=name),
                label=name == names[-1],
                reach=reach,
            )
    return page.figure
