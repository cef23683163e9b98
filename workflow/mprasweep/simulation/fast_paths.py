"""The settings that each fast path supports, and those that the fit's own model does.

A scenario takes a fast path only if all other keys of the listed sections have their defaults.
So a new setting takes the general path, and is refused by the fit, until it is listed here.
"""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

from mprasweep.schema.fields import Settings
from mprasweep.schema.scenario import Factor, Library, Readout, Scenario

# By section of the schema, the keys that may have any value. A section that is left out is free.
Supported = Mapping[type[Settings], frozenset[str]]

_SCENARIO = frozenset(
    {
        "promoter",
        "nonspecific_sites",
        "factors",
        "exclusions",
        "interactions",
        "silent",
        "copy_number_cv",
        "regions",
        "library",
        "readout",
        "analysis",
    }
)
_FACTOR = frozenset(
    {
        "start",
        "site",
        "matrix",
        "energy",
        "copies",
        "strand",
        "reference",
        "matrix_scale",
        "scan",
        "induction",
        "spacer",
        "transcribes",
    }
)
_LIBRARY = frozenset(
    {
        "size",
        "mutation_rate",
        "count",
        "spectrum",
        "window",
        "kind",
        "tile_width",
        "tile_step",
        "fasta",
    }
)

# Equilibrium from products of Boltzmann factors, without logarithms.
DIRECT_WEIGHTS: Supported = {Scenario: _SCENARIO | {"assay", "promoter_copies"}, Factor: _FACTOR}
# RNA counts of floor(0.1 + scale * dna * p_bound), for several scenarios at once.
STACKED_READOUT: Supported = {
    Scenario: _SCENARIO | {"loops", "drive", "promoter_copies"},
    Library: _LIBRARY,
    Readout: frozenset({"scale"}),
}
# The differentiable model of `lab.fitting`.
FIT: Supported = {Scenario: _SCENARIO | {"assay", "loops"}, Factor: _FACTOR - {"scan"}}


def unsupported(path: Supported, scenario: Scenario) -> list[str]:
    """The keys that the scenario changes from their defaults, and that `path` does not list."""
    sections: dict[type[Settings], Iterable[Settings]] = {
        Scenario: [scenario],
        Factor: scenario.factors.values(),
        Library: [scenario.library],
        Readout: [scenario.readout],
    }
    return [
        key
        for kind, keys in path.items()
        for section in sections[kind]
        for key, default in _other_defaults(type(section), keys)
        if getattr(section, key) != default
    ]


@cache
def _other_defaults(kind: type[Settings], keys: frozenset[str]) -> list[tuple[str, Any]]:
    return [(key, field.default) for key, field in kind.model_fields.items() if key not in keys]
