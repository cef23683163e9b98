"""A whole fit: from a pilot, and perhaps a scenario to start from, to a fitted scenario."""

import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from mprasweep import dna, limits
from mprasweep.analysis.calling.regression import MAX_WIDTH, MIN_WIDTH
from mprasweep.analysis.naming.catalogue import Naming
from mprasweep.arrays import Floats
from mprasweep.config.sources import Sources
from mprasweep.errors import InputError, sentence, suggest
from mprasweep.lab.fitting.estimate import Estimate, estimate
from mprasweep.lab.fitting.findings import Fit, caveats, matrix_table, parameter_table
from mprasweep.lab.fitting.guess import InitialScenario, initial_scenario, without_factor
from mprasweep.lab.fitting.likelihoods import likelihood_of
from mprasweep.lab.fitting.pilot import PilotData
from mprasweep.lab.fitting.problem import READOUT, Posterior
from mprasweep.lab.fitting.promoter import PromoterResponse
from mprasweep.lab.fitting.scenario import fitted_settings, matrix_file
from mprasweep.progress import Report, unreported
from mprasweep.schema.scenario import Scenario
from mprasweep.schema.state_names import canonical
from mprasweep.schema.validation import validate
from mprasweep.simulation.fast_paths import FIT, unsupported
from mprasweep.simulation.inputs import Inputs
from mprasweep.simulation.model import Model

_WINDOW_WIDTHS = MAX_WIDTH - MIN_WIDTH + 1  # derived: those that the caller tries at each position
_SELECTION_BIAS_NOTE = (
    "The factors are this table's own called sites, so the held-out score is a little kind."
    " Their copies are placeholders."
)


def fit(
    pilot: PilotData,
    model: Model | None,
    tss: int | None,
    fixed: Collection[str],
    alpha: float,
    advance: Report = unreported,
    naming: Naming | None = None,
) -> Fit:
    """With no `model`, one is built from the sites called at `alpha`."""
    if model is None:
        if tss is None:
            raise InputError("give --tss, so that RNAP can be placed; or give a scenario")
        initial = initial_scenario(pilot, tss, alpha, naming)
        posterior, result, warnings = _fit_with_backward_elimination(pilot, initial, fixed, advance)
        notes = [_SELECTION_BIAS_NOTE, *initial.notes, *warnings]
    else:
        _check_fittable(model)
        pilot, notes, warnings = pilot.aligned_to(model.architecture.wild_type), [], []
        posterior, result = _fit_model(pilot, model, fixed, advance)
    pilot_warnings = list(map(sentence, pilot.warnings))
    notes, warnings = notes + pilot_warnings, warnings + pilot_warnings
    promoter, model, counts = posterior.promoter, posterior.promoter.model, _mutation_counts(pilot)

    matrices = {name: matrix_table(posterior, result, name) for name in promoter.factors}
    parameters = parameter_table(posterior, result)
    settings = fitted_settings(model, pilot, parameters["value"].to_dict())
    files = _as_matrix_inputs(
        {matrix_file(n): m[list(dna.BASES)].to_numpy() for n, m in matrices.items()}
    )
    level = (
        result.held_out
        if pilot.used.all()
        else np.where(pilot.used, np.nan, posterior.levels(result.vector)[0])
    )
    held_out = pd.DataFrame(
        {"predicted": np.exp(level), "measured": pilot.expression, "reads": pilot.measured.reads}
    ).dropna()
    notes += caveats(model, pilot, parameters, {n: counts[c] for n, c in promoter.codes.items()})
    scenario = Model.build(validate(Scenario, settings), Inputs({}, files))
    return Fit(scenario, settings, parameters, matrices, held_out, notes, warnings, pilot)


def _as_matrix_inputs(matrices: dict[str, Floats]) -> dict[str, dict[str, Any]]:
    """As `Inputs` holds those that were read from files of these names."""
    return {
        f"file:{file}": {"values": values.tolist(), "source": f"file: {file}"}
        for file, values in matrices.items()
    }


def _fit_with_backward_elimination(
    pilot: PilotData, initial: InitialScenario, fixed: Collection[str], advance: Report
) -> tuple[Posterior, Estimate, list[str]]:
    """Drops a weak call's factor unless it adds ln(windows scanned) to the held-out log likelihood.

    The penalty corrects for the search that found the call. Without it, a design would be sized for
    a factor that may not be there.
    """

    def fit_settings(settings: dict[str, Any]) -> tuple[Posterior, Estimate]:
        return _fit_model(pilot, Model.build(validate(Scenario, settings), sources), fixed, advance)

    settings, sources = initial.settings, Sources("builtin", Path)
    sources.matrices |= _as_matrix_inputs(initial.motifs)
    posterior, result = fit_settings(settings)
    penalty = np.log(_WINDOW_WIDTHS * pilot.measured.wild_type.size)
    warnings = list(map(sentence, initial.warnings))
    for name in initial.weak:
        if any(name in re.split(r"[.+]", path) for path in fixed):
            continue
        reduced_posterior, reduced = fit_settings(without_factor(settings, name))
        if np.nansum((result.log_likelihoods - reduced.log_likelihoods) * result.weights) < penalty:
            layout = posterior.promoter.model.layout
            first, last = layout.ends(layout.sites[name].span)
            warnings.append(
                f"A possible {name.rstrip('0123456789')} at {first} to {last} is left out, as it"
                " hardly helps to predict held-out variants. To keep it, give a scenario."
            )
            settings, posterior, result = without_factor(settings, name), reduced_posterior, reduced
    return posterior, result, warnings


def _fit_model(
    pilot: PilotData, model: Model, fixed: Collection[str], advance: Report
) -> tuple[Posterior, Estimate]:
    promoter, counts = PromoterResponse(model, pilot.mutations), _mutation_counts(pilot)
    if not any(counts[codes].any() for codes in promoter.codes.values()):
        raise InputError(
            "it cannot be fitted: no variant is mutated in any factor's site; check their places"
        )
    likelihood = likelihood_of(pilot.measured, pilot.used)
    posterior = Posterior(promoter, likelihood, _expand_paths(fixed, promoter))
    with threadpool_limits(1):  # on matrices this small, more threads only wait for each other
        return posterior, estimate(posterior, pilot.used.astype(float), advance)


def _mutation_counts(pilot: PilotData) -> np.ndarray:
    """(4 × positions,) how many fitted variants have each mutation."""
    return np.asarray(pilot.mutations.by_base[np.flatnonzero(pilot.used)].sum(axis=0))


def _check_fittable(model: Model) -> None:
    if keys := unsupported(FIT, model.settings):
        raise InputError(f"a scenario with {keys[0]} cannot be fitted; remove it")
    if not model.architecture.states.transcribing.any():
        raise InputError("no state of the scenario transcribes; give RNAP some copies")
    limits.FITTED_STATES.check(len(model.architecture.states), "factors")


def _expand_paths(fixed: Collection[str], promoter: PromoterResponse) -> set[str]:
    """The paths of all that lies at or below these."""
    paths = [*(f"factors.{name}.matrix" for name in promoter.factors), *promoter.names, *READOUT]
    expanded = set()
    for given in fixed:
        keys = [canonical(key) if "+" in key else key for key in given.split(".")]
        if not (matches := [path for path in paths if path.split(".")[: len(keys)] == keys]):
            raise InputError(f"--fix: the fit has no number {given}. {suggest(given, paths)}")
        expanded.update(matches)
    return expanded
