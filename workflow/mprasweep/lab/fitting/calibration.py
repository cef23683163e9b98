"""Making a fit's sites as easy to find in simulation as they were in the pilot.

A fit is made to predict, so it shrinks what the data show only weakly, and a design from it would
ask for far too much. Here each factor is strengthened, or weakened, until the simulated z of its
strongest call is the pilot's own. The fitted scenario stays as it is: these are a design's changes.
"""

import math
from collections import Counter
from typing import Any

import numpy as np

from mprasweep.analysis.calling.search import Search
from mprasweep.analysis.calling.sites import Call, detects
from mprasweep.arrays import Floats
from mprasweep.lab.fitting.pilot import PilotData
from mprasweep.schema.overlay import change
from mprasweep.schema.scenario import Scenario
from mprasweep.simulation.description import describe
from mprasweep.simulation.model import Model
from mprasweep.simulation.replicate import Replicate
from mprasweep.sweep.scoring import Scorer

# All are chosen. `tests/benchmarks/fit.py DATA blind` checks the designs that result.
_MAX_ITERATIONS, _DATASETS, _VARIANTS = 8, 3, 4000  # a z of 5 in 1,300 variants is known to 7%
_LOG_Z_TOLERANCE = 0.05  # a tenth in library size, which goes as 1 / z²
_MAX_LOG_STRENGTH = math.log(4)  # past a factor of 4, the fit says nothing of the site


def pilot_design(model: Model, settings: dict[str, Any], pilot: PilotData) -> dict[str, Any]:
    """The keys `pilot` and `set` of a design. `settings` is `model` as a config writes it."""
    search = Search.of(pilot.mutations.among(pilot.used), pilot.measured.readings)
    by_factor = {} if search is None else _calls_by_factor(model, search.calls)
    if search is None or not by_factor:
        return {}
    calls, size = search.calls, model.mutagenesis.size
    z_of = dict(zip(calls, np.abs(search.z_of(calls)).clip(1).tolist(), strict=True))
    design = {
        "pilot": {
            name: round(max(map(z_of.__getitem__, on_site)), 1)
            for name, on_site in by_factor.items()
        }
    }
    # A call that either of two factors could cause says nothing of the strength of one.
    n_factors = Counter(call for on_site in by_factor.values() for call in on_site)
    unambiguous = {
        name: [call for call in on_site if n_factors[call] == 1]
        for name, on_site in by_factor.items()
    }
    strongest = {
        name: max(on_site, key=z_of.__getitem__) for name, on_site in unambiguous.items() if on_site
    }
    if not strongest:
        return design
    indices = [calls.index(call) for call in strongest.values()]
    signs = np.sign([call.z for call in strongest.values()])
    target_z = np.array([z_of[call] for call in strongest.values()])
    # Some of the library's variants are not seen, and the pilot's test rows were not searched.
    resized = {"library.size": math.ceil(size * _VARIANTS / pilot.used.size)}

    def log_z_residuals(changes: dict[str, Any]) -> Floats:
        tried = Model.build(
            Scenario.model_validate(change(settings, changes | resized)), model.inputs
        )
        z = _simulated_z(tried, calls)[indices] * math.sqrt(pilot.used.sum() / _VARIANTS)
        return np.log(target_z / np.maximum(signs * z, 0.5))

    log_strengths, iterates = np.zeros(len(strongest)), []
    for _ in range(_MAX_ITERATIONS):
        changes = _strength_changes(
            settings, dict(zip(strongest, np.exp(log_strengths).tolist(), strict=True))
        )
        residuals = log_z_residuals(changes)
        # The weakest sites set a design, so their residuals count most.
        iterates.append((float(np.sum((residuals / target_z) ** 2)), changes))
        if np.abs(residuals).max() < _LOG_Z_TOLERANCE:
            break
        # Half steps, as z can go as strength squared.
        log_strengths = np.clip(
            log_strengths + residuals.clip(-1, 1) / 2, -_MAX_LOG_STRENGTH, _MAX_LOG_STRENGTH
        )
    return design | {"set": min(iterates, key=lambda each: each[0])[1]}


def _calls_by_factor(model: Model, calls: list[Call]) -> dict[str, list[Call]]:
    """For each factor that has any: the calls on its site with the sign that it should give."""
    by_factor = {
        row.name: [
            call
            for call in calls
            if detects([call], model.layout.sites[row.name].span)
            and (row.without > 1) == (call.z > 0)
        ]
        for row in describe(model)
    }
    return {name: on_site for name, on_site in by_factor.items() if on_site}


def _strength_changes(settings: dict[str, Any], strengths: dict[str, float]) -> dict[str, float]:
    """Multiplies a factor's mutation costs by its strength; a regulator's binding constant and
    interaction energies too.
    """
    changes = {}
    for name, strength in strengths.items():
        if strength == 1:
            continue
        factor = settings["factors"][name]
        changes[f"factors.{name}.matrix_scale"] = strength
        if name != "rnap" and not factor.get("transcribes"):
            changes[f"factors.{name}.energy"] = factor["energy"] - math.log(strength)
            for pair, energy in settings.get("interactions", {}).items():
                if name in pair.split("+"):
                    changes[f"interactions.{pair}"] = energy * strength
    return {path: round(value, 3) for path, value in changes.items()}


def _simulated_z(model: Model, calls: list[Call]) -> Floats:
    """(calls,) each call's z, as a mean over simulated datasets."""
    z = []
    for number in range(_DATASETS):
        replicate = Replicate(model.mutagenesis, 0, number)
        (counts,) = replicate.counts([model])
        search = Scorer(replicate, model).search(model, counts)
        z.append(search.z_of(calls) if search else np.zeros(len(calls)))
    return np.asarray(np.nan_to_num(z).mean(axis=0))
