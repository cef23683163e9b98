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
from mprasweep.fitting.estimate import Estimate, estimate
from mprasweep.fitting.findings import Fit, caveats, matrix_table, parameter_table
from mprasweep.fitting.guess import Guess, guess_scenario, without
from mprasweep.fitting.likelihoods import likelihood_of
from mprasweep.fitting.pilot import Pilot
from mprasweep.fitting.problem import READOUT, Problem
from mprasweep.fitting.promoter import PromoterResponse
from mprasweep.fitting.scenario import fitted_settings, matrix_file
from mprasweep.progress import Report, unreported
from mprasweep.schema.scenario import Scenario
from mprasweep.schema.state_names import canonical
from mprasweep.schema.validation import validate
from mprasweep.simulation.inputs import Inputs
from mprasweep.simulation.model import Model

_WIDTHS = MAX_WIDTH - MIN_WIDTH + 1  # that the caller tries at each position
_OWN_SITES = (
    "The factors are this table's own called sites, so the held-out score is a little kind."
    " Their copies are placeholders."
)


def fit(
    pilot: Pilot,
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
        guess = guess_scenario(pilot, tss, alpha, naming)
        problem, found, warnings = _from_calls(pilot, guess, fixed, advance)
        notes = [_OWN_SITES, *guess.notes, *warnings]
    else:
        _check(model)
        pilot, notes, warnings = pilot.on(model.architecture.wild_type), [], []
        problem, found = _solved(pilot, model, fixed, advance)
    wild = list(map(sentence, pilot.warnings))
    notes, warnings = notes + wild, warnings + wild
    promoter, model, seen = problem.promoter, problem.promoter.model, _seen(pilot)

    matrices = {name: matrix_table(problem, found, name) for name in promoter.factors}
    parameters = parameter_table(problem, found)
    settings = fitted_settings(model, pilot, parameters["value"].to_dict())
    files = _as_files({matrix_file(n): m[list(dna.BASES)].to_numpy() for n, m in matrices.items()})
    level = (
        found.held_out
        if pilot.used.all()
        else np.where(pilot.used, np.nan, problem.levels(found.vector)[0])
    )
    held_out = pd.DataFrame(
        {"predicted": np.exp(level), "measured": pilot.expression, "reads": pilot.measured.reads}
    ).dropna()
    notes += caveats(model, pilot, parameters, {n: seen[c] for n, c in promoter.codes.items()})
    scenario = Model.build(validate(Scenario, settings), Inputs({}, files))
    return Fit(scenario, settings, parameters, matrices, held_out, notes, warnings, pilot)


def _as_files(matrices: dict[str, Floats]) -> dict[str, dict[str, Any]]:
    """As `Inputs` holds those that were read from files of these names."""
    return {
        f"file:{file}": {"values": values.tolist(), "source": f"file: {file}"}
        for file, values in matrices.items()
    }


def _from_calls(
    pilot: Pilot, guess: Guess, fixed: Collection[str], advance: Report
) -> tuple[Problem, Estimate, list[str]]:
    """A weak call's factor stays only if it predicts held-out variants well enough to pay for the
    search that found it. Otherwise a design would be sized for a factor that may not be there.
    """

    def solved(settings: dict[str, Any]) -> tuple[Problem, Estimate]:
        return _solved(pilot, Model.build(validate(Scenario, settings), sources), fixed, advance)

    settings, sources = guess.settings, Sources("builtin", Path)
    sources.matrices |= _as_files(guess.motifs)
    problem, found = solved(settings)
    price = np.log(_WIDTHS * pilot.measured.wild_type.size)
    warnings = list(map(sentence, guess.warnings))
    for name in guess.weak:
        if any(name in re.split(r"[.+]", path) for path in fixed):
            continue
        simpler = solved(without(settings, name))
        if np.nansum((found.scores - simpler[1].scores) * found.weights) < price:
            layout = problem.promoter.model.layout
            first, last = layout.ends(layout.sites[name].span)
            warnings.append(
                f"A possible {name.rstrip('0123456789')} at {first} to {last} is left out, as it"
                " hardly helps to predict held-out variants. To keep it, give a scenario."
            )
            settings, (problem, found) = without(settings, name), simpler
    return problem, found, warnings


def _solved(
    pilot: Pilot, model: Model, fixed: Collection[str], advance: Report
) -> tuple[Problem, Estimate]:
    promoter, seen = PromoterResponse(model, pilot.mutations), _seen(pilot)
    if not any(seen[codes].any() for codes in promoter.codes.values()):
        raise InputError(
            "it cannot be fitted: no variant is mutated in any factor's site; check their places"
        )
    likelihood = likelihood_of(pilot.measured, pilot.used)
    problem = Problem(promoter, likelihood, _expanded(fixed, promoter))
    with threadpool_limits(1):  # on matrices this small, more threads only wait for each other
        return problem, estimate(problem, pilot.used.astype(float), advance)


def _seen(pilot: Pilot) -> np.ndarray:
    """How many fitted variants have each mutation."""
    return np.asarray(pilot.mutations.by_base[np.flatnonzero(pilot.used)].sum(axis=0))


def _check(model: Model) -> None:
    settings = model.settings
    for key, used in (
        ("drive", settings.drive),
        ("promoter_copies", settings.promoter_copies),
        ("scan", any(factor.scan for factor in settings.factors.values())),
    ):
        if used:
            raise InputError(f"a scenario with {key} cannot be fitted; remove it")
    if not model.architecture.states.transcribing.any():
        raise InputError("no state of the scenario transcribes; give RNAP some copies")
    limits.FITTED_STATES.check(len(model.architecture.states), "factors")


def _expanded(fixed: Collection[str], promoter: PromoterResponse) -> set[str]:
    """The paths of all that lies at or below these."""
    paths = [f"factors.{name}.matrix" for name in promoter.factors]
    paths += [*promoter.names, *READOUT]
    found = set()
    for given in fixed:
        keys = [canonical(key) if "+" in key else key for key in given.split(".")]
        if not (below := [path for path in paths if path.split(".")[: len(keys)] == keys]):
            raise InputError(f"--fix: the fit has no number {given}. {suggest(given, paths)}")
        found.update(below)
    return found
