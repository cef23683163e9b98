"""A scenario's state graph, and its rooted spanning trees."""

import math

import numpy as np

from mprasweep.plots import shapes, style
from mprasweep.plots.page import Box, Page
from mprasweep.plots.states import symbol
from mprasweep.simulation.binding.trees import Tree, rooted_trees
from mprasweep.simulation.model import Model


def state_name(model: Model, state: int) -> str:
    states = model.architecture.states
    return "".join(symbol(model, states.species[i]) for i in reversed(states.bound[state])) or "E"


def _places(model: Model, box: Box) -> list[shapes.Point]:
    """The square as a square; any other graph in rows, by the number of factors bound."""
    bound = model.architecture.states.bound
    if bound == ((), (0,), (1,), (0, 1)):
        return [(box.x + box.width * (0 in b), box.y + box.height * (1 in b)) for b in bound]
    places = []
    for state in bound:
        row = [other for other in bound if len(other) == len(state)]
        across = (row.index(state) + 0.5) / len(row) * 1.3 - 0.15
        down = len(state) / max(len(bound[-1]), 1)
        places.append((box.x + box.width * across, box.y + box.height * down))
    return places


def _step(
    page: Page, start: shapes.Point, end: shapes.Point, radius: float, aside: float, colour: str
) -> tuple[shapes.Point, shapes.Point]:
    """Draws an arrow between two nodes. Returns its middle, and the way to its outer side."""
    along = np.subtract(end, start) / math.dist(start, end)
    side = np.array([along[1], -along[0]])
    a, b = start + radius * along + aside * side, end - radius * along + aside * side
    shapes.arrow(page, tuple(a), tuple(b), colour)
    return tuple((a + b) / 2), tuple(side)


def _rate(model: Model, source: int, target: int) -> str:
    rate = rf"k_\mathrm{{{state_name(model, source)},{state_name(model, target)}}}"
    return rate + r"\,e^{U}" * _driven(model, source, target)


def _driven(model: Model, source: int, target: int) -> bool:
    states = model.architecture.states
    return f"{states.name(source)}>{states.name(target)}" in model.settings.drive


def state_graph(page: Page, box: Box, model: Model) -> None:
    """The graph of a scenario's states, with every step. The driven ones are orange."""
    states, size = model.architecture.states, min(box.width - 26, box.height - 20)
    places = _places(model, Box(box.x + (box.width - size) / 2, box.y + 6, size, size))
    for edge in states.edges:
        for source, target in ((edge.unbound, edge.bound), (edge.bound, edge.unbound)):
            colour = style.RED if _driven(model, source, target) else style.INK
            (x, y), side = _step(page, places[source], places[target], 5, 0.9, colour)
            rate = _rate(model, source, target)
            if source == edge.unbound:
                rate += rf"[\mathrm{{{symbol(model, states.species[edge.species])}}}]"
            if len(states) <= 4:
                align = "center" if abs(side[0]) < 0.5 else "left" if side[0] > 0 else "right"
                page.text(x + side[0], y + 2.6 * side[1], f"${rate}$", ha=align, color=colour)
    for state, place in enumerate(places):
        _node(page, place, 4.2, state_name(model, state), bool(states.transcribing[state]))
    key = "E: empty. Shaded states transcribe."
    page.text(box.x + box.width / 2, box.y + size + 14, key, ha="center", size=6, color=style.SLATE)


def _node(page: Page, place: shapes.Point, radius: float, name: str, shaded: bool) -> None:
    shapes.disc(page, place, radius, "#BFDCEC" if shaded else "white")
    page.text(place[0], place[1] + 0.1, name, ha="center", size=min(7, 7.5 * radius / len(name)))


def all_trees(model: Model) -> list[list[Tree]]:
    """For each root, its trees in order of how many steps bind a factor other than RNAP."""
    states = model.architecture.states
    binding = {(e.unbound, e.bound) for e in states.edges if e.species}
    return [
        sorted(rooted_trees(states, root), key=lambda tree: len(binding.intersection(tree)))
        for root in range(len(states))
    ]


def spanning_trees(page: Page, box: Box, model: Model) -> None:
    """That graph's rooted spanning trees, a row for each root, with their products of rates."""
    states, trees = model.architecture.states, all_trees(model)
    bound_by = {
        (e.unbound, e.bound): symbol(model, states.species[e.species]) for e in states.edges
    }
    for root, row in enumerate(box.rows(*[1] * len(trees))):
        page.text(row.x + 1, row.y + row.height * 0.4, f"Root\n{state_name(model, root)}", size=7.5)
        cells = row.inset(left=10).columns(*[1] * len(trees[root]))
        for tree, cell in zip(trees[root], cells, strict=True):
            size = min(cell.width - 12, cell.height - 16)
            places = _places(model, Box(cell.x + (cell.width - size) / 2, cell.y + 4, size, size))
            for edge in tree:
                colour = style.GREEN if edge in bound_by else style.INK
                _step(page, places[edge[0]], places[edge[1]], 3.1, 0, colour)
            for state, place in enumerate(places):
                _node(page, place, 2.8, state_name(model, state), state == root)
            factors = sorted(bound_by[edge] for edge in tree if edge in bound_by)
            term = r"\,".join(_rate(model, *edge) for edge in tree) + "".join(
                rf"[\mathrm{{{f}}}]" + (f"^{n}" if (n := factors.count(f)) > 1 else "")
                for f in dict.fromkeys(factors)
            )
            page.text(cell.x + cell.width / 2, cell.y + size + 10.5, f"${term}$", ha="center")
    page.note("Green: a factor binds; black: one leaves. A root's terms sum to its weight.")
