"""Draw a figure of the config, by its plan."""

from mprasweep.jobs.figure import draw_figure
from mprasweep.jobs.script import arguments
from mprasweep.plots import curves  # noqa: F401  (for the server to preload: it brings seaborn)

with arguments() as (plan, *outputs):
    draw_figure(plan, *outputs)
