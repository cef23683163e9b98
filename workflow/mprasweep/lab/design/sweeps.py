"""The `design` section of a config, as ordinary sweeps.

Each kind of library has a sweep, and under a real assay a second one, with more noise.
"""

from typing import Any, NamedTuple

from mprasweep.config.load import Configuration
from mprasweep.errors import SettingError, suggest
from mprasweep.lab.design.budget import check_changes, design_axis, discovery_sweep
from mprasweep.lab.design.intervals import too_few_replicates
from mprasweep.schema.assays import PRESETS
from mprasweep.schema.config import Sweep
from mprasweep.schema.design import AXES
from mprasweep.simulation.model import Model

DESIGN = "design"


class DesignSweep(NamedTuple):
    """`library` is its name in `design.libraries`, if that is given."""

    sweep: Sweep
    library: str | None
    noisier: bool


def design_sweeps(configuration: Configuration) -> dict[str, DesignSweep]:
    """By the name of each one's cube."""
    if configuration.config.design.discover:
        return {DESIGN: DesignSweep(discovery_sweep(configuration)[0], None, False)}
    design, name = configuration.config.design, _scenario_name(configuration)
    if design.search and (problem := too_few_replicates(design.replicates, design.power)):
        raise SettingError("design.replicates", problem)
    axes: dict[str, Any] = {
        axis: design_axis(axis, getattr(design, key))
        for axis, (_, key, _) in AXES.items()
        if getattr(design, key) is not None
    }
    check_changes(design, axes)

    sweeps, assay = {}, chosen_assay(configuration)[0]
    for number, (library, keys) in enumerate((design.libraries or {"": None}).items(), 1):
        changes = design.set | {"assay": assay} | _library_changes(library, keys or {})
        largest = {each["path"]: each["values"][-1] for each in axes.values()}
        try:
            model = configuration.model(name, changes | largest)
        except SettingError as error:
            where = (
                f"design.libraries.{library}" if keys and error.key.startswith("library") else ""
            )
            raise SettingError(where or _config_key(error.key, design.set), str(error)) from None
        for factor in design.pilot.keys() - model.settings.factors.keys():
            hint = suggest(factor, model.settings.factors)
            raise SettingError(f"design.pilot.{factor}", f"the scenario has no such factor. {hint}")
        sweep = {
            "scenario": name,
            "label": f"Designs for {name}",
            "axes": axes | _fixed_axes(model, axes),
            "replicates": design.replicates,
            "record": ["found"],
        }
        cube = DESIGN if number == 1 else f"{DESIGN}+{number}"
        sweeps[cube] = DesignSweep(
            Sweep.model_validate(sweep | {"set": changes}), library or None, False
        )
        noise = upper_quartile_noise(assay)
        if model.settings.readout.barcode_noise < noise:
            more = {"set": changes | {"readout.barcode_noise": noise}}
            sweeps[f"{cube}+noisier"] = DesignSweep(
                Sweep.model_validate(sweep | more), library or None, True
            )
    return sweeps


def upper_quartile_noise(assay: str) -> float:
    """The upper quartile of `barcode_noise` in real experiments of this kind; 0 for the paper's."""
    return float(PRESETS.get(assay, {}).get("noisier", 0))


def chosen_assay(configuration: Configuration) -> tuple[str, str]:
    """The assay to design for, and the key that says so; none, if it is assumed."""
    design, name = configuration.config.design, _scenario_name(configuration)
    if design.assay and design.set.get("assay") not in (None, design.assay):
        raise SettingError("design.set.assay", "design.assay names another; keep one")
    scenario = configuration.scenario(name, "design.scenario")
    readout = {
        **(scenario.get("readout") or {}),
        **(design.set["readout"] if isinstance(design.set.get("readout"), dict) else {}),
    }
    sorts = readout.get("sort_bins") or design.set.get("readout.sort_bins")
    for assay, key in (
        (design.assay, "design.assay"),
        (design.set.get("assay"), "design.set"),
        (scenario.get("assay"), f"scenarios.{name}.assay"),
        (sorts and "sort_seq", "readout.sort_bins"),
    ):
        if assay:
            return assay, key
    return "reg_seq", ""


def _scenario_name(configuration: Configuration) -> str:
    design, own = configuration.config.design, configuration.own_names("scenarios")
    if design.scenario is None and len(own) != 1:
        hint = suggest("", own or configuration.config.scenarios)
        raise SettingError("design.scenario", f"say which scenario to design for. {hint}")
    return design.scenario or own[0]


def _library_changes(library: str, keys: dict[str, Any]) -> dict[str, Any]:
    for key, plural in (
        ("size", "sizes"),
        ("mutation_rate", "mutation_rates"),
        ("barcodes", "barcodes"),
    ):
        if key in keys:
            raise SettingError(f"design.libraries.{library}.{key}", f"give it as design.{plural}")
    # Naming one source of variants takes the scenario's other one away.
    others = {"kind": "random", "window": None} if keys.get("fasta") else {}
    if "kind" in keys:
        others["fasta"] = None
    return {f"library.{key}": value for key, value in (others | keys).items()}


def _config_key(key: str, changes: dict[str, Any]) -> str:
    plural = {path: f"design.{name}" for path, name, _ in AXES.values()}
    return f"design.set.{key}" if key in changes else plural.get(key, DESIGN)


def _fixed_axes(model: Model, axes: dict[str, Any]) -> dict[str, Any]:
    """Where a library has a size or a rate of its own, that is the axis' one value."""
    library, fixed = model.mutagenesis, {}
    if library.fixed_size:
        fixed["size"] = float(library.size)
    if library.settings.fasta or library.settings.kind != "random":
        fixed["rate"] = round(library.mutations / (library.window.stop - library.window.start), 4)
    return {axis: axes[axis] | {"values": [value]} for axis, value in fixed.items()}
