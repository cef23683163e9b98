"""Signal at two repressors' sites as one of them is varied, under AND and OR logic."""

from mprasweep.paper.panels.gates import compare_gates
from mprasweep.plots.page import figure

with figure(height=205) as (page, brief):
    sweep, examples = brief.cubes["double_repression"], brief.cubes["double_repression_examples"]
    compare_gates(page, sweep, examples, factors=("r1", "r2"), copies=(0, 5, 50))
