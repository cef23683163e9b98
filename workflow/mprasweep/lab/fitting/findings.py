"""What a fit found, as tables and in words."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mprasweep import dna
from mprasweep.analysis.normal import Z95
from mprasweep.analysis.ranks import rank_correlation
from mprasweep.arrays import Floats
from mprasweep.lab.fitting.estimate import Estimate
from mprasweep.lab.fitting.pilot import PilotData
from mprasweep.lab.fitting.problem import Posterior
from mprasweep.lab.measured.measurement import about_dropped
from mprasweep.simulation.model import Model

POSITION = "promoter_position"
# Chosen: a parameter is determined if its standard error is under this fraction of its prior SD.
_MAX_ERROR_RATIO = 0.5


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """`scenario` is ready to simulate, and `settings` is the same as a config writes it.

    `parameters` has a row for each energy and noise, and `matrices` a table for each factor, by
    position, as its own strand reads it; both with 95% intervals. `held_out` has `predicted` and
    `measured` expression for variants that the prediction did not see. `warnings` has those of
    the `notes` that may call for another fit.
    """

    scenario: Model
    settings: dict[str, Any]
    parameters: pd.DataFrame
    matrices: dict[str, pd.DataFrame]
    held_out: pd.DataFrame
    notes: list[str]
    warnings: list[str]
    pilot: PilotData

    @property
    def correlation(self) -> float:
        """Spearman's, on the held-out variants."""
        return rank_correlation(*self.held_out[["predicted", "measured"]].to_numpy().T)

    @property
    def predicts(self) -> bool:
        """Whether that is more than chance, by three standard errors."""
        return bool(self.correlation * np.sqrt(len(self.held_out)) > 3)

    @property
    def verdict(self) -> str:
        score = (
            f"On {len(self.held_out):,} held-out variants, Spearman's correlation"
            f" is {self.correlation:.2f}."
        )
        failed = "This fit predicts no better than a constant, so do not design from it."
        return score if self.predicts else f"{failed} {score}"

    @property
    def summary(self) -> str:
        """How the table was read, the verdict, any warnings, the parameters and a caveat."""
        lines = [*self.pilot.measured.notes, *about_dropped(self.pilot.measured.dropped)]
        if not self.pilot.used.all():
            lines.append("left the rows marked `test` out of the fit, and scored it on them")
        table = self.parameters.round(2).to_string(index_names=False)
        head = "\n  ".join([*lines, self.verdict, *self.warnings])
        return f"{head}\n{table}\n{self.pilot.measured.kind.caveat}"

    def __repr__(self) -> str:
        return f"<Fit of {', '.join(self.matrices)}. {self.verdict}>"


def matrix_table(posterior: Posterior, estimate: Estimate, name: str) -> pd.DataFrame:
    promoter = posterior.promoter
    site, span = promoter.model.layout.sites[name], promoter.costs[name]
    columns: dict[str, Floats] = {}
    for suffix, z in (("", 0), ("_low", -Z95), ("_high", Z95)):
        matrix: Floats = np.zeros(site.matrix.size)
        matrix[promoter.codes[name] - 4 * site.index] = (
            estimate.vector[span] + z * estimate.error[span]
        )
        matrix = dna.turned(matrix.reshape(-1, 4)) if site.reverse else matrix.reshape(-1, 4)
        columns |= {base + suffix: column for base, column in zip(dna.BASES, matrix.T, strict=True)}
    positions = promoter.model.layout.positions[site.span][:: -1 if site.reverse else 1]
    return pd.DataFrame(columns, pd.Index(positions, name=POSITION)).round(4)


def parameter_table(posterior: Posterior, estimate: Estimate) -> pd.DataFrame:
    value, error, prior_error = (
        each[posterior.scalars] for each in (estimate.vector, estimate.error, estimate.prior_error)
    )
    table = pd.DataFrame(
        {"value": value, "low": value - Z95 * error, "high": value + Z95 * error},
        pd.Index(posterior.names, name="parameter"),
    )
    table.iloc[-2:] = np.exp(table.iloc[-2:])  # the background and the noise
    status = np.where(error < _MAX_ERROR_RATIO * prior_error, "fitted", "not determined")
    return table.round(4).assign(
        status=np.where(posterior.free[posterior.scalars], status, "fixed")
    )


def caveats(
    model: Model, pilot: PilotData, parameters: pd.DataFrame, mutation_counts: dict[str, np.ndarray]
) -> list[str]:
    notes = [
        "The data cannot tell copies from energy: only copies × exp(−energy) enters. Copies are"
        " kept as given, and the energy is fitted to them."
    ]
    if undetermined := parameters.index[parameters["status"] == "not determined"].tolist():
        notes.append(
            f"The data do not determine {', '.join(undetermined)}; there the fit leans on its"
            " start."
        )
    for name, counts in mutation_counts.items():
        if unseen := int((counts == 0).sum()):
            notes.append(
                f"No variant has {unseen} of the {counts.size} mutations of {name}; their costs"
                " are guesses."
            )
    notes.append(pilot.measured.kind.caveat)
    if model.settings.copy_number_cv:
        notes.append("copy_number_cv is left out; the barcode noise takes its place.")
    return notes
