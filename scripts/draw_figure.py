"""Draw a figure of the config, by its plan."""

from mprasweep.pipeline.jobs.figure import draw_figure
from mprasweep.pipeline.jobs.script import arguments, collect_seldom

collect_seldom()
with arguments() as (plan, *outputs):
    draw_figure(plan, *outputs)
