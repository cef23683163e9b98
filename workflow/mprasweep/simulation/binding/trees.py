"""Rooted spanning trees of a state graph. Their rate products sum to the steady state."""

import itertools

from mprasweep.simulation.binding.states import States

Tree = tuple[tuple[int, int], ...]


def rooted_trees(states: States, root: int) -> list[Tree]:
    """Every way to give each other state one outgoing edge so that all paths end at `root`."""
    steps = [pair for e in states.edges for pair in ((e.unbound, e.bound), (e.bound, e.unbound))]
    choices = [[s for s in steps if s[0] == state] for state in range(len(states)) if state != root]

    def reaches_root(tree: Tree) -> bool:
        reached = {root}
        for _ in tree:
            reached |= {source for source, target in tree if target in reached}
        return len(reached) == len(states)

    return list(filter(reaches_root, itertools.product(*choices)))
