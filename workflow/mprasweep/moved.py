"""Import paths of released versions, forwarded to where those modules are now."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# Below `mprasweep`. A package takes its modules with it.
MOVED = {
    "binding": "simulation.binding",
    "library": "simulation.library",
    "readout": "simulation.readout",
    "cube": "sweep.cube",
    "grid": "sweep.grid",
    "simulation.batch": "sweep.batch",
    "simulation.scoring": "sweep.scoring",
    "design": "lab.design",
    "fitting": "lab.fitting",
    "measured": "lab.measured",
    "pool": "lab.pool",
    "study": "lab.study",
    "pages": "plots.pages",
    "jobs": "pipeline.jobs",
    "runner": "pipeline.runner",
}


def current_name(module: str) -> str:
    for old, new in MOVED.items():
        if f"{module}.".startswith(f"mprasweep.{old}."):
            return module.replace(f"mprasweep.{old}", f"mprasweep.{new}", 1)
    return module


class Forwarder:
    """A finder and loader for `sys.meta_path`. An old name gives the same module as the new one."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        if current_name(name) == name:
            return None
        return ModuleSpec(name, self)  # type: ignore[arg-type]  # importlib.abc is slow to import

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(current_name(module.__name__))
