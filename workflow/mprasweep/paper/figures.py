"""The public names that only the paper's figures need. docs/api.md explains each."""

from mprasweep.paper.closed_forms import analytic_footprint, optimal_rate, point_of, toy_footprint
from mprasweep.paper.panels.cells import cell
from mprasweep.paper.panels.energies import matrices, site_energy
from mprasweep.paper.panels.gates import compare_gates
from mprasweep.paper.panels.inducers import induced_states, inducer_examples
from mprasweep.paper.panels.libraries import expression_histogram, mutations
from mprasweep.paper.panels.mar import measured_example
from mprasweep.paper.panels.proteins import architecture_title, offsets, pooled_states
from mprasweep.paper.settings import departure
from mprasweep.paper.signals import around_minus10, signed_signal
from mprasweep.plots.graphs import spanning_trees, state_graph
from mprasweep.simulation.binding.architecture import log_sigma

__all__ = [  # noqa: RUF022 - in the order of the manual
    "departure",
    "signed_signal",
    "around_minus10",
    "architecture_title",
    "measured_example",
    "analytic_footprint",
    "optimal_rate",
    "point_of",
    "toy_footprint",
    "log_sigma",
    "mutations",
    "expression_histogram",
    "site_energy",
    "matrices",
    "compare_gates",
    "cell",
    "pooled_states",
    "induced_states",
    "inducer_examples",
    "offsets",
    "state_graph",
    "spanning_trees",
]
