"""All that the jobs of one sweep need, as data. They read no config and no matrix file."""

import dataclasses
import json
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from mprasweep.dna import BASES
from mprasweep.files.code import Code
from mprasweep.simulation.inputs import Inputs
from mprasweep.simulation.model import Model
from mprasweep.sweep.grid.points import Grid

# A window is the points that are simulated together. Their results and models are all in memory.
WINDOW_BYTES = 32_000_000
WINDOW_POINTS = 2000


class Variable(NamedTuple):
    """`dims` follow the axes and `replicate`. `record` is the word that asks for it, if any."""

    dims: tuple[str, ...]
    units: str
    long_name: str
    record: str | None = None

    @property
    def attrs(self) -> dict[str, str]:
        return {"units": self.units, "long_name": self.long_name}


VARIABLES = {
    "signal": Variable(("region",), "bits", "mean information in the region"),
    "noise": Variable((), "bits", "mean information outside all regions"),
    "snr": Variable(("region",), "1", "signal-to-noise ratio"),
    "information": Variable(("position",), "bits", "mutual information", "footprint"),
    "expression_shift": Variable(("position",), "1", "relative expression shift", "footprint"),
    "shift_matrix": Variable(("position", "base"), "1", "shift by new base", "shift_matrix"),
    "detected": Variable(("factor",), "1", "a call overlaps the factor's site", "sites"),
    "found": Variable(("factor",), "1", "the factor itself causes a call on its site", "found"),
    "false_calls": Variable((), "1", "calls that touch no site of a present factor", "sites"),
}


@dataclass(frozen=True, eq=False)
class Plan:
    """`config` is a whole config with this one sweep; `digest` stands for all that sets a value.

    `positions` (first and last), `regions` and `factors` are those of any point of the grid.
    Users' `metrics` stand apart from `config`, which goes into the cube and so must name no code.
    `provenance` goes into the cube's attributes.
    """

    config: dict[str, Any]
    inputs: Inputs
    positions: Sequence[int]
    regions: list[str]
    factors: list[str]
    digest: str
    metrics: dict[str, Callable[..., Any]] = field(default_factory=dict)
    provenance: dict[str, str] = field(default_factory=dict)

    @classmethod
    def read(cls, path: str | Path) -> "Plan":
        return cls.from_json(Path(path).read_text(encoding="utf-8"))

    @classmethod
    def from_json(cls, text: str) -> "Plan":
        fields = json.loads(text)
        fields["inputs"] = Inputs(**fields["inputs"])
        fields["metrics"] = {name: Code(**code) for name, code in fields["metrics"].items()}
        return cls(**{each.name: fields[each.name] for each in dataclasses.fields(cls)})

    def to_json(self) -> str:
        return json.dumps(self.as_data())

    def as_data(self) -> dict[str, Any]:
        """Only if each of its metrics is in a file."""
        data = {each.name: getattr(self, each.name) for each in dataclasses.fields(self)}
        metrics = {name: code.as_data() for name, code in self.code.items()}
        return data | {"inputs": self.inputs.as_data(), "metrics": metrics}

    @property
    def code(self) -> dict[str, Code]:
        """The metrics that are in files."""
        return {name: each for name, each in self.metrics.items() if isinstance(each, Code)}

    @cached_property
    def grid(self) -> Grid:
        return grid_of(self.config)

    @cached_property
    def coordinates(self) -> dict[str, Sequence[Any]]:
        """The labels of the dimensions that follow `replicate`."""
        positions = range(self.positions[0], self.positions[1] + 1)
        return {
            "region": self.regions,
            "position": positions,
            "base": BASES,
            "factor": self.factors,
        }

    @cached_property
    def variables(self) -> dict[str, Variable]:
        wanted = (None, *self.grid.sweep["record"])
        recorded = {name: each for name, each in VARIABLES.items() if each.record in wanted}
        return recorded | {name: Variable((), "1", name) for name in self.metrics}

    @cached_property
    def shapes(self) -> dict[str, tuple[int, ...]]:
        """Each variable's shape in one dataset."""
        return {
            name: tuple(len(self.coordinates[dim]) for dim in variable.dims)
            for name, variable in self.variables.items()
        }

    @property
    def dataset_bytes(self) -> int:
        return 8 * sum(map(math.prod, self.shapes.values()))

    def model(self, point: int) -> Model:
        return Model.build(self.grid.settings(self.grid.index(point)), self.inputs)


def grid_of(config: dict[str, Any]) -> Grid:
    (sweep,) = config["sweeps"].values()
    return Grid(sweep, config["scenarios"])
