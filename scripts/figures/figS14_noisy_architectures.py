"""Footprints of four architectures under strong extrinsic noise."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep.cube.reading import footprint_at, scenario_at
from mprasweep.plots import style
from mprasweep.plots.footprints import footprint
from mprasweep.plots.page import Page


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    cube = cubes["noisy_architectures"]
    with Page(84, *cubes.values()) as page:
        boxes = page.body.grid(2, 2)
        for box, name in zip(boxes, cube["architecture"].values.tolist(), strict=False):
            footprint(
                page, page.panel(box, style.words(name)), footprint_at(cube, architecture=name)
            )
        page.note(f"Coefficient of variation {scenario_at(cube).settings.copy_number_cv:g}.")
    return page.figure
