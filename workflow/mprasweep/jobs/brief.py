"""What a figure, a diagram or the claims are made from: cubes, and scenarios of the config."""

import json
from pathlib import Path
from typing import Any

from mprasweep.cube.reading import Cube
from mprasweep.schema.scenario import Scenario
from mprasweep.simulation.layout import Inputs
from mprasweep.simulation.model import Model


class Brief:
    def __init__(self, path: Path) -> None:
        self.fields: dict[str, Any] = json.loads(path.read_text(encoding="utf-8"))
        self.cubes = {name: Cube(f"results/cubes/{name}.nc") for name in self.fields["sweeps"]}
        self._inputs = Inputs(**self.fields["inputs"])
        self.models = {
            name: Model.build(Scenario.model_validate(settings), self._inputs)
            for name, settings in self.fields["scenarios"].items()
        }

    @property
    def inputs(self) -> list[Inputs]:
        return [self._inputs, *(cube.inputs for cube in self.cubes.values())]


def credit(inputs: list[Inputs]) -> str:
    """A sentence that says which matrices were used."""
    names = {"rnap": "RNAP", "laci": "LacI", "crp": "CRP"}
    kinds = {"builtin": "built-in stand-in", "published": "published", "logomaker": "published"}
    used: dict[str, dict[str, None]] = {}
    for each in inputs:
        for key, matrix in each.matrices.items():
            kind, _, detail = matrix["source"].partition(": ")
            used.setdefault(kinds.get(kind, "from file"), {})[names.get(key, detail)] = None
    parts = [f"{', '.join(matrices)} ({kind})" for kind, matrices in used.items()]
    return f"Energy matrices: {'; '.join(parts)}." if parts else ""
