"""The `design` section of a config, as an ordinary sweep."""

from mprasweep.config.load import Configuration
from mprasweep.errors import SettingError, suggest
from mprasweep.grid.axes import expand
from mprasweep.schema.config import Sweep

DESIGN = "design"
_AXES = {
    "size": ("library.size", "sizes", "library size"),
    "rate": ("library.mutation_rate", "mutation_rates", "mutation rate"),
    "depth": ("readout.depth", "depths", "read depth"),
}


def design_sweep(configuration: Configuration) -> Sweep:
    design, own = configuration.config.design, configuration.own_names("scenarios")
    if design.scenario is None and len(own) != 1:
        hint = suggest("", own or configuration.config.scenarios)
        raise SettingError("design.scenario", f"say which scenario to design for. {hint}")
    axes = {}
    for name, (path, key, label) in _AXES.items():
        if path in design.set:
            raise SettingError(f"design.set.{path}", f"give it as design.{key} instead")
        values = expand(getattr(design, key), (path,), f"design.{key}")
        if not all(isinstance(value, int | float) for value in values):
            raise SettingError(f"design.{key}", "give numbers only")
        axes[name] = {"path": path, "values": sorted(values), "label": label}
    scenario = design.scenario or own[0]
    return Sweep.model_validate(
        {
            "scenario": scenario,
            "label": f"Designs for {scenario}",
            "set": design.set,
            "axes": axes,
            "replicates": design.replicates,
            "record": ["sites"],
        }
    )
