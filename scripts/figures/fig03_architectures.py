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
        for row, name in zip(stacked(page.body, len(names)), names, strict=True):
            left, right = row.columns(1, 3)
            model = scenario_at(cube, architecture=name)
            box = page.panel(left, style.words(name))
            drawing = box.inset(2, 7, 3, box.height - 14)
            states.promoter(page, drawing, model, list(model.architecture.states.species))
            footprint_and_shifts(
                page, right, footprint_at(cube, architecture=name), label=name == names[-1]
            )
    return page.figure
