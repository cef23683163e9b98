"""A whole fit, and what it found as a scenario and as tables."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from mprasweep import dna
from mprasweep.analysis.calling.effects import Z95
from mprasweep.analysis.ranks import rank_correlation
from mprasweep.arrays import Floats
from mprasweep.config.sources import Sources
from mprasweep.errors import InputError, suggest
from mprasweep.fitting.estimate import Estimate, estimate
from mprasweep.fitting.guess import guess_scenario, without
from mprasweep.fitting.likelihoods import likelihood_of
from mprasweep.fitting.pilot import Pilot
from mprasweep.fitting.problem import Problem
from mprasweep.fitting.promoter import Promoter
from mprasweep.fitting.scenario import fitted_settings, matrix_file
from mprasweep.schema.scenario import Scenario
from mprasweep.schema.state_names import canonical
from mprasweep.schema.validation import validate
from mprasweep.simulation.layout import Inputs
from mprasweep.simulation.model import Model

# A number is the data's if they cut its standard error to this share of its prior's.
_DETERMINED = 0.5
_MOST_STATES = 1024
_WIDTHS = 21  # that the caller tries at each position


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """`scenario` is ready to simulate, and `settings` is the same as a config writes it.

    `parameters` has a row for each energy and noise, and `matrices` a table for each factor, by
    position, as its own strand reads it; both with 95% intervals. `held_out` has `predicted` and
    `measured` expression for variants that the prediction did not see.
    """

    scenario: Model
    settings: dict[str, Any]
    parameters: pd.DataFrame
    matrices: dict[str, pd.DataFrame]
    held_out: pd.DataFrame
    notes: list[str]
    pilot: Pilot

    @property
    def correlation(self) -> float:
        """Spearman's, on the held-out variants."""
        return rank_correlation(*self.held_out[["predicted", "measured"]].to_numpy().T)

    @property
    def predicts(self) -> bool:
        """Whether that is clearly more than chance."""
        return bool(self.correlation * np.sqrt(len(self.held_out)) > 3)

    @property
    def verdict(self) -> str:
        found = f"On {len(self.held_out):,} held-out variants, Spearman's correlation"
        found += f" is {self.correlation:.2f}."
        if self.predicts:
            return found
        return f"This fit predicts no better than a constant, so do not design from it. {found}"

    def __repr__(self) -> str:
        return f"<Fit of {', '.join(self.matrices)}. {self.verdict}>"


def fit(
    pilot: Pilot,
    model: Model | None,
    tss: int | None,
    fixed: Collection[str],
    alpha: float,
    advance: Callable[[int], object] = int,
) -> Fit:
    """With no `model`, one is built from the sites called at `alpha`."""
    if model is None:
        if tss is None:
            raise InputError("give --tss, so that RNAP can be placed; or give a scenario")
        problem, found, notes = _from_calls(pilot, tss, fixed, alpha, advance)
    else:
        _check(model)
        pilot, notes = pilot.on(model.architecture.wild_type), []
        problem, found = _solved(pilot, model, fixed, advance)
    promoter, model, seen = problem.promoter, problem.promoter.model, _seen(pilot)

    matrices = {name: _matrix(problem, found, name) for name in promoter.factors}
    parameters = _parameters(problem, found)
    settings = fitted_settings(model, pilot, parameters["value"].to_dict())
    files = {
        f"file:{file}": {
            "values": table[list(dna.BASES)].values.tolist(),
            "source": f"file: {file}",
        }
        for file, table in zip(map(matrix_file, matrices), matrices.values(), strict=True)
    }
    level = (
        found.held_out
        if pilot.used.all()
        else np.where(pilot.used, np.nan, problem.levels(found.vector)[0])
    )
    held_out = pd.DataFrame(
        {"predicted": np.exp(level), "measured": pilot.expression, "reads": pilot.measured.reads}
    ).dropna()
    notes += _caveats(model, pilot, parameters, {n: seen[c] for n, c in promoter.codes.items()})
    scenario = Model.build(validate(Scenario, settings), Inputs({}, files))
    return Fit(scenario, settings, parameters, matrices, held_out, notes, pilot)


def _from_calls(
    pilot: Pilot, tss: int, fixed: Collection[str], alpha: float, advance: Callable[[int], object]
) -> tuple[Problem, Estimate, list[str]]:
    """A weak call's factor stays only if it predicts held-out variants well enough to pay for the
    search that found it. Otherwise a design would be sized for a factor that may not be there.
    """

    def solved(settings: dict[str, Any]) -> tuple[Problem, Estimate]:
        model = Model.build(validate(Scenario, settings), Sources("builtin", Path))
        return _solved(pilot, model, fixed, advance)

    settings, weak = guess_scenario(pilot, tss, alpha)
    problem, found = solved(settings)
    price = np.log(_WIDTHS * pilot.measured.wild_type.size)
    notes = [
        "The factors are this table's own called sites, so the held-out score is a little kind."
        " Their copies are placeholders."
    ]
    for name in weak:
        if any(name in re.split(r"[.+]", path) for path in fixed):
            continue
        simpler = solved(without(settings, name))
        if np.nansum((found.scores - simpler[1].scores) * found.weights) < price:
            layout = problem.promoter.model.layout
            first, last = layout.ends(layout.sites[name].span)
            notes.append(
                f"A possible {name.rstrip('0123456789')} at {first} to {last} is left out, as it"
                " hardly helps to predict held-out variants. To keep it, give a scenario."
            )
            settings, (problem, found) = without(settings, name), simpler
    return problem, found, notes


def _solved(
    pilot: Pilot, model: Model, fixed: Collection[str], advance: Callable[[int], object]
) -> tuple[Problem, Estimate]:
    promoter, seen = Promoter(model, pilot.mutations), _seen(pilot)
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
    if len(model.architecture.states) > _MOST_STATES:
        raise InputError(f"past the limit of {_MOST_STATES:,} states in a fit; use fewer factors")


def _expanded(fixed: Collection[str], promoter: Promoter) -> set[str]:
    """The paths of all that lies at or below these."""
    paths = [f"factors.{name}.matrix" for name in promoter.factors]
    paths += [*promoter.names, "readout.background", "readout.barcode_noise"]
    found = set()
    for given in fixed:
        keys = [canonical(key) if "+" in key else key for key in given.split(".")]
        if not (below := [path for path in paths if path.split(".")[: len(keys)] == keys]):
            raise InputError(f"--fix {given}: the fit has no such number. {suggest(given, paths)}")
        found.update(below)
    return found


def _matrix(problem: Problem, found: Estimate, name: str) -> pd.DataFrame:
    promoter = problem.promoter
    site, span = promoter.model.layout.sites[name], promoter.costs[name]
    columns: dict[str, Floats] = {}
    for suffix, errors in (("", 0), ("_low", -Z95), ("_high", Z95)):
        matrix: Floats = np.zeros(site.matrix.size)
        matrix[promoter.codes[name] - 4 * site.index] = (
            found.vector[span] + errors * found.error[span]
        )
        matrix = matrix.reshape(-1, 4)[:: -1 if site.reverse else 1, :: -1 if site.reverse else 1]
        columns |= {base + suffix: column for base, column in zip(dna.BASES, matrix.T, strict=True)}
    positions = promoter.model.layout.positions[site.span][:: -1 if site.reverse else 1]
    return pd.DataFrame(columns, pd.Index(positions, name="promoter_position")).round(4)


def _parameters(problem: Problem, found: Estimate) -> pd.DataFrame:
    value, error, before = (
        each[problem.named] for each in (found.vector, found.error, found.prior_error)
    )
    table = pd.DataFrame(
        {"value": value, "low": value - Z95 * error, "high": value + Z95 * error},
        pd.Index(problem.names, name="parameter"),
    )
    table.iloc[-2:] = np.exp(table.iloc[-2:])  # the background and the noise
    status = np.where(error < _DETERMINED * before, "fitted", "not determined")
    return table.round(4).assign(status=np.where(problem.free[problem.named], status, "fixed"))


def _caveats(
    model: Model, pilot: Pilot, parameters: pd.DataFrame, seen: dict[str, np.ndarray]
) -> list[str]:
    notes = [
        "The data cannot tell copies from energy: only copies × exp(−energy) enters. Copies are"
        " kept as given, and the energy is fitted to them."
    ]
    if open_ := parameters.index[parameters["status"] == "not determined"].tolist():
        notes.append(
            f"The data do not determine {', '.join(open_)}, which owe much to where they began."
        )
    for name, counts in seen.items():
        if unseen := int((counts == 0).sum()):
            notes.append(
                f"No variant has {unseen} of the {counts.size} mutations of {name}; their costs"
                " are guesses."
            )
    if pilot.measured.kind == "bins":
        notes.append(
            "Bins keep only the order of cells, so the matrices' scale trades against the noise"
            " and the background."
        )
    if pilot.measured.kind == "expression":
        notes.append(
            "The table has no counts, so the noise includes that of counting, and the depth"
            " is the preset's."
        )
    if model.settings.copy_number_cv:
        notes.append("copy_number_cv is left out; the barcode noise takes its place.")
    return notes
