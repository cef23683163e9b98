"""States and weights of six architectures."""

from mprasweep.plots import states, style
from mprasweep.plots.page import figure

with figure(height=190) as (page, brief):
    cube = brief.cubes["architectures"]
    models = {name: cube.model(architecture=name) for name in cube.labels("architecture")}
    heights = [states.height(model) + 7 for model in models.values()]
    rows = page.body.rows(*(max(heights[i : i + 2]) for i in range(0, len(heights), 2)))
    boxes = [box for row in rows for box in row.columns(1, 1)]
    for box, (name, model) in zip(boxes, models.items(), strict=False):
        states.states_and_weights(page, page.panel(box, style.words(name)), model)
