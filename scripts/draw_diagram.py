"""Draw a scenario's diagram."""

from mprasweep.pipeline.jobs.drawing_inputs import DrawingInputs
from mprasweep.pipeline.jobs.script import arguments
from mprasweep.plots.diagram import plot_diagram
from mprasweep.plots.page import save

with arguments() as (plan, *outputs):
    ((name, scenario),) = DrawingInputs(plan).scenarios.items()
    save(plot_diagram(scenario, name), *outputs)
