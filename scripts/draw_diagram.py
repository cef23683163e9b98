"""Draw a scenario's diagram."""

from mprasweep.jobs.materials import Materials
from mprasweep.jobs.script import arguments
from mprasweep.plots.diagram import plot_diagram
from mprasweep.plots.page import save

with arguments() as (plan, *outputs):
    ((name, scenario),) = Materials(plan).scenarios.items()
    save(plot_diagram(scenario, name), *outputs)
