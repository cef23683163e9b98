"""A scenario's states and weights; with a drive, also its graph and spanning trees."""

from matplotlib.figure import Figure

from mprasweep.plots import graphs, states, style
from mprasweep.plots.page import WIDTH, Page
from mprasweep.simulation.model import Model

MOST_NODES, MOST_WITH_TREES = 16, 6  # states; with more, a graph or its trees cannot be read


def plot_diagram(model: Model, name: str) -> Figure:
    nodes = len(model.architecture.states) if model.settings.drive else 0
    heights = {"states": states.height(model) + 7}
    if 1 < nodes <= MOST_NODES:
        heights["graph"] = 70 + 4 * nodes
    if 1 < nodes <= MOST_WITH_TREES and len(graphs.all_trees(model)[0]) <= 4:
        heights["trees"] = 7 + 34 * nodes

    width = WIDTH if nodes or len(model.layout.sites) > 3 else 120
    with Page(sum(heights.values()) + 1, model, width=width) as page:
        boxes = dict(zip(heights, page.body.rows(*heights.values()), strict=True))
        box = page.panel(boxes["states"], style.shown(name), lettered=len(boxes) > 1)
        states.states_and_weights(page, box, model)
        if "graph" in boxes:
            graphs.state_graph(page, page.panel(boxes["graph"], "State graph"), model)
        if "trees" in boxes:
            graphs.spanning_trees(page, page.panel(boxes["trees"], "Rooted spanning trees"), model)
    return page.figure
