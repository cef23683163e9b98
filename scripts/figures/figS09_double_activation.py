"""Signal at two activators' sites as one of them is varied, under AND and OR logic."""

from mprasweep.paper.panels.gates import compare_gates
from mprasweep.plots.page import figure

with figure(height=205) as (page, brief):
    sweep = brief.cubes["double_activation"]
    compare_gates(page, sweep, sweep, factors=("a1", "a2"), copies=(0, 10, 50))
