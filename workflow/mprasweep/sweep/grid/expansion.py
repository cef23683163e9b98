"""Writing out the axes that a config only describes: samples, tables, records and ensembles.

Each becomes labelled `cases`, settings that `vary` together along it, or both. That is itself a
config, so a cube can be made again with no table, no ensemble and no sampler.
"""

from typing import Any, NamedTuple

import numpy as np

from mprasweep import limits
from mprasweep.config.load import Configuration
from mprasweep.errors import InputError, SettingError, suggest
from mprasweep.files.cases import read_cases
from mprasweep.files.yaml_file import Document
from mprasweep.schema.config import RECORD, Axis, Sweep
from mprasweep.schema.ensembles import Ensemble, Varied
from mprasweep.schema.overlay import change
from mprasweep.schema.scenario import Scenario
from mprasweep.schema.validation import validate
from mprasweep.simulation.model import Model
from mprasweep.simulation.seeds import stream
from mprasweep.sweep.grid import sampling
from mprasweep.sweep.grid.axes import check_paths, takes_whole_numbers
from mprasweep.sweep.grid.points import SCENARIO


class Expanded(NamedTuple):
    """`scenarios` has an ensemble's own. `rows` has, by axis, each case's row in its table."""

    sweep: Sweep
    scenarios: dict[str, dict[str, Any]]
    rows: dict[str, list[str]]


def expanded(configuration: Configuration, sweep: Sweep, key: str) -> Expanded:
    axes, scenarios, rows = dict(sweep.axes), dict[str, Any](), dict[str, list[str]]()
    for name, axis in sweep.axes.items():
        where, written = f"{key}.axes.{name}", dict[str, Any]()
        if axis.table:
            written, rows[name] = _table(configuration, axis.table, f"{where}.table")
        elif axis.values == "all":
            written = {"path": RECORD, "values": _records(configuration, sweep, key, where)}
        elif (
            axis.samples and not axis.ensemble and any(v.values is None for v in axis.vary.values())
        ):
            written = _sampled(axis, configuration.config.seed, name, where)
        if written:
            axes[name] = validate(Axis, written | {"label": axis.label}, where)
    for name, axis in sweep.axes.items():
        if axis.ensemble:  # last, as it leaves alone what any other axis sets
            where, others = f"{key}.axes.{name}", [p for each in axes.values() for p in each.paths]
            if scenarios or sweep.scenario or SCENARIO in (*sweep.set, *others):
                raise SettingError(where, "an ensemble brings its own scenarios; name no other")
            written, scenarios[axis.ensemble] = _ensemble(
                configuration, axis, name, where, [*sweep.set, *others]
            )
            axes[name] = validate(Axis, written | {"label": axis.label}, where)
    named = {"scenario": next(iter(scenarios))} if scenarios else {}
    return Expanded(sweep.model_copy(update={"axes": axes, **named}), scenarios, rows)


def _table(configuration: Configuration, file: str, key: str) -> tuple[dict[str, Any], list[str]]:
    try:
        rows, columns = read_cases(path := configuration.locate(file))
    except InputError as error:
        raise SettingError(key, str(error)) from None
    configuration.tables.append(Document(str(path), path.parent, columns))
    vary = {name: {"path": name, "values": values} for name, values in columns.items()}
    return {"cases": dict.fromkeys(rows), "vary": vary}, [f"{path}, row {n}" for n in rows.values()]


def _records(configuration: Configuration, sweep: Sweep, key: str, where: str) -> list[str]:
    changes = dict(sweep.set)
    scenario = configuration.scenario(
        changes.pop(SCENARIO, sweep.scenario or ""), f"{key}.scenario"
    )
    try:
        return configuration.records(change(scenario, changes))
    except InputError as error:
        raise SettingError(f"{where}.values", str(error)) from None


def _values(vary: dict[str, Varied], shares: np.ndarray, key: str) -> dict[str, Any]:
    """`shares` is (points, settings), each from 0 to 1."""
    written = {}
    for (name, varied), column in zip(vary.items(), shares.T, strict=True):
        if varied.values is not None or not varied.path:
            raise SettingError(f"{key}.vary.{name}", "to be sampled, it needs path, from and to")
        check_paths(list(varied.path), f"{key}.vary.{name}.path", listed=True)
        values = sampling.along(varied, column, takes_whole_numbers(varied.path))
        written[name] = varied.model_dump(include={"path", "scale", "label"}) | {"values": values}
    return written


def _sampled(axis: Axis, seed: int, name: str, key: str) -> dict[str, Any]:
    samples, saltelli = axis.samples or 0, axis.method == "saltelli"
    limits.SAMPLED_POINTS.check(samples * (len(axis.vary) + 2 if saltelli else 1), f"{key}.samples")
    points = sampling.sobol_points(seed, name, samples, len(axis.vary), saltelli)
    return {"samples": samples, "method": axis.method, "vary": _values(axis.vary, points, key)}


def _ensemble(
    configuration: Configuration, axis: Axis, name: str, key: str, taken: list[str]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The axis, and the scenario that its cases change. It draws none of the paths `taken`."""
    declared, seed, samples = (
        configuration.config.ensembles,
        configuration.config.seed,
        axis.samples or 0,
    )
    if axis.ensemble not in declared:
        hint = suggest(axis.ensemble, declared)
        raise SettingError(f"{key}.ensemble", f"there is no ensemble '{axis.ensemble}'. {hint}")
    limits.ENSEMBLE_PROMOTERS.check(samples, f"{key}.samples")
    ensemble, own = declared[axis.ensemble], f"ensembles.{axis.ensemble}"
    cases = list(
        sampling.promoters(ensemble, _rnap(configuration, ensemble, own), seed, name, samples)
    )
    shares = [stream(seed, 0, f"ensemble {each}", name).random(samples) for each in ensemble.vary]
    vary = _values(ensemble.vary, np.reshape(shares, (-1, samples)).T, own)
    vary = {each: v for each, v in vary.items() if not set(v["path"]) & set(taken)}
    for kind in ensemble.sites:
        names = {f"factors.{kind}{n}" for n in range(limits.FACTORS.most)}
        counts = [len(names & case.keys()) for case in cases]
        vary[f"{kind}_sites"] = {"values": counts, "label": f"{kind} sites"}
    labelled = {str(number): case for number, case in enumerate(cases)}
    return {"samples": samples, "cases": labelled, "vary": vary}, ensemble.scenario


def _rnap(configuration: Configuration, ensemble: Ensemble, key: str) -> tuple[int, np.ndarray]:
    """The index of RNAP's site, and its matrix as the forward strand reads it."""
    blank = {"promoter": {"sequence": "A" * ensemble.length, "tss": ensemble.tss}}
    try:
        settings = validate(Scenario, change(ensemble.scenario, blank))
        site = Model.build(settings, configuration.sources).layout.sites["rnap"]
    except SettingError as error:
        raise SettingError(f"{key}.scenario.{error.key}", error.problem) from None
    return site.index, site.matrix
