"""A weak repressor's footprint, without and with extrinsic noise."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep.cube.reading import footprint_at
from mprasweep.plots.footprints import footprints
from mprasweep.plots.page import Page
from mprasweep.plots.style import KBT, number

ENERGY = -11
NOISE = {0: "no extrinsic noise", 100: "coefficient of variation 100"}


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    cube = cubes["extrinsic_noise_examples"]
    with Page(72, *cubes.values(), width=150) as page:
        examples = {
            f"Repressor at {number(ENERGY)} {KBT}, {noise}": footprint_at(
                cube, energy=ENERGY, cv=cv
            )
            for cv, noise in NOISE.items()
        }
        footprints(page, page.body, examples)
        page.note("The scales differ.")
    return page.figure
