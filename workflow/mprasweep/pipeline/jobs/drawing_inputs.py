"""What a figure, a diagram or a page is made from: cubes, and scenarios of the config."""

import json
from pathlib import Path
from typing import Any

from mprasweep.outputs import CUBE, folder_of
from mprasweep.schema.scenario import Scenario
from mprasweep.simulation.inputs import Inputs
from mprasweep.simulation.model import Model
from mprasweep.sweep.cube.reading import open_cube


class DrawingInputs:
    """From a file in results/plans, as `DrawingJobs.describe` gives it. `fields` is all of it."""

    def __init__(self, path: Path) -> None:
        self.fields: dict[str, Any] = json.loads(path.read_text(encoding="utf-8"))
        self.cubes = {
            name: open_cube(folder_of(path) / CUBE.format(sweep=name))
            for name in self.fields["sweeps"]
        }
        inputs = Inputs(**self.fields["inputs"])
        self.scenarios = {
            name: Model.build(Scenario.model_validate(settings), inputs)
            for name, settings in self.fields["scenarios"].items()
        }
