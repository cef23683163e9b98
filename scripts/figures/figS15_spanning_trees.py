"""The 16 rooted spanning trees that give the square graph's steady state."""

from mprasweep.plots.graphs import spanning_trees
from mprasweep.plots.page import figure

with figure(height=140) as (page, brief):
    spanning_trees(page, page.body, brief.models["driven_activation"])
    page.note("E: empty; P: RNAP; A: activator.")
