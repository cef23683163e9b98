"""States and weights of several architectures."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep import figures as fig

MOST = 12


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    cube = cubes["architectures"]
    names = fig.pick(cube["architecture"], count=MOST)
    models = [fig.scenario_at(cube, architecture=name) for name in names]
    heights = [24 + 6.5 * min(len(model.architecture.states), 33) for model in models]
    rows = [max(heights[i : i + 2]) for i in range(0, len(heights), 2)]
    with fig.Page(sum(rows), cube) as page:
        boxes = [box for row in page.body.rows(*rows) for box in row.columns(1, 1)]
        for box, name, model in zip(boxes, names, models, strict=False):
            title = fig.title_of(cube["architecture"], name)
            fig.states_and_weights(page, page.panel(box, title), model)
        page.note_any_cut(len(names), cube.sizes["architecture"], "architectures", "")
    return page.figure
