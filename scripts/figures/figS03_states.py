"""States and weights of six architectures."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep.cube.reading import scenario_at
from mprasweep.plots import states, style
from mprasweep.plots.page import Page


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    cube = cubes["architectures"]
    with Page(190, *cubes.values()) as page:
        models = {
            name: scenario_at(cube, architecture=name)
            for name in cube["architecture"].values.tolist()
        }
        heights = [states.height(model) + 7 for model in models.values()]
        rows = page.body.rows(*(max(heights[i : i + 2]) for i in range(0, len(heights), 2)))
        boxes = [box for row in rows for box in row.columns(1, 1)]
        for box, (name, model) in zip(boxes, models.items(), strict=False):
            states.states_and_weights(page, page.panel(box, style.words(name)), model)
    return page.figure
