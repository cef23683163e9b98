"""The config that builds a cube again, from what that cube holds and nothing else.

A cube may come from anyone. So no file that it names is read, and no code that it names is run.
"""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from mprasweep import __version__
from mprasweep.config.load import Configuration
from mprasweep.config.sources import Sources
from mprasweep.errors import InputError, listing
from mprasweep.files.yaml_file import Document
from mprasweep.schema.config import Config
from mprasweep.schema.design import is_of_a_design
from mprasweep.schema.overlay import merge
from mprasweep.schema.validation import validate
from mprasweep.simulation.inputs import Inputs
from mprasweep.sweep.cube.reading import open_cube
from mprasweep.sweep.grid.plan import VARIABLES

# For validation, in place of the name of a design's sweep, which a config may not use.
_STAND_IN = "of_a_design"


class CubeConfiguration(Configuration):
    """The shipped config is not below it, as its scenarios are whole. `overrides` go over it."""

    def __init__(self, path: Path, overrides: Mapping[str, Any], origin: str) -> None:
        with open_cube(path) as cube:
            attributes, variables = cube.attrs, list(map(str, cube.data_vars))
        try:
            stored, inputs = json.loads(attributes["config"]), json.loads(attributes["inputs"])
            ((name, sweep),) = stored["sweeps"].items()
            content = {key: stored[key] for key in ("seed", "data", "scenarios")}
            content["sweeps"] = {name: {key: sweep[key] for key in sweep if key != "metrics"}}
            known = Inputs(**inputs)
            recorded = {
                n for n, each in VARIABLES.items() if each.record in (None, *sweep["record"])
            }
        except (KeyError, TypeError, ValueError, AttributeError):
            raise InputError(
                f"{path}: the config in this cube is damaged; ask for it again"
            ) from None

        self.files = [Document(str(path), path.parent, {"sweeps": {name: {}}})]
        self._changes = Document(origin, Path(), dict(overrides))
        self.own, self.tables = [*self.files, self._changes], []
        with self.naming_the_file():
            self.config = _validated(merge(content, {**overrides, "paper": False}), name)
        self.sources = Sources(self.config.data, self.locate, known)
        left_out = [each for each in variables if each not in recorded]
        self.warnings = _differences(path, attributes, left_out)

    def locate(self, written: str, within: str = "") -> Path:
        """Only what the user names, and not the cube, is looked for."""
        if not self._changes.names(within or written):
            raise InputError(f"the cube does not hold what it needs of {written}")
        return Path(written).expanduser()


def _validated(content: dict[str, Any], name: str) -> Config:
    if not is_of_a_design(name):
        return validate(Config, content)
    config = validate(Config, content | {"sweeps": {_STAND_IN: content["sweeps"].get(name)}})
    return config.model_copy(update={"sweeps": {name: config.sweeps[_STAND_IN]}})


def _differences(path: Path, attributes: dict[str, Any], left_out: list[str]) -> list[str]:
    """Why the new cube may not be the whole of the old one."""
    found = []
    if left_out:
        found.append(
            f"left out of {path}: {listing(left_out)}. A cube holds no code, so your own metrics"
            " need the config that names them"
        )
    for package, version, consequence in (
        ("mprasweep", __version__, "the manual's page on upgrading lists what was corrected"),
        ("numpy", np.__version__, "its random numbers can differ between versions"),
    ):
        wrote = attributes.get(f"{package}_version", version)
        if wrote != version:
            found.append(f"{path} was made with {package} {wrote}, not {version}; {consequence}")
    return found
