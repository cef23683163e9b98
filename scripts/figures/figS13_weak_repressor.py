"""The weakest repressor's footprint, with little and with much extrinsic noise."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep import figures as fig

CVS = 0, 100


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    cube = cubes["extrinsic_noise_examples"]
    weakest = cube["energy"].max().item()
    examples = fig.examples(fig.at(cube, energy=weakest), "cv", fig.pick(cube["cv"], *CVS))
    repressor = fig.title_of(cube["energy"], weakest)
    with fig.Page(72, cube, width=150) as page:
        titled = {f"{repressor}. {title}": example for title, example in examples.items()}
        fig.footprints(page, page.body, titled)
        page.note("CV: coefficient of variation. Each footprint has its own scale.")
    return page.figure
