"""Fitting a scenario to a table."""

import warnings
from collections.abc import Collection
from pathlib import Path
from typing import Any

import pandas as pd

from mprasweep.analysis.calling.sites import ALPHA
from mprasweep.api.arguments import expect
from mprasweep.api.datasets import measurement_of, tss_of
from mprasweep.files.atomic import write_text
from mprasweep.files.sheets import column_name
from mprasweep.fitting import fit as fitting
from mprasweep.fitting.findings import Fit
from mprasweep.fitting.pilot import Pilot
from mprasweep.fitting.scenario import left_over, write_scenario
from mprasweep.measured.reading.columns import SUBSET, TEST
from mprasweep.simulation.model import Model


def fit(
    table: pd.DataFrame,
    scenario: Model | None = None,
    *,
    wild_type: str | None = None,
    tss: int | None = None,
    fix: Collection[str] = (),
    alpha: float = ALPHA,
    out: str | Path | None = None,
    **reading: Any,
) -> Fit:
    """Fit a scenario's matrices, energies and noise; with none, build one from the called sites.

    `fix` has dotted paths to hold as they are, such as `factors.rnap.matrix`. Other keywords are
    the command's options for reading. The result has `scenario`, `parameters`, `matrices` and
    `held_out`; with `out`, it is also written to that folder, as the command does.
    """
    expect(table, pd.DataFrame, "a DataFrame, as from pandas.read_csv")
    expect(scenario, Model | None, "a scenario, from mprasweep.scenario(name)")
    tested = pd.Series(False, table.index)
    for name in table.columns:
        if column_name(str(name)) in SUBSET:
            tested |= table[name].astype(str).str.strip().str.lower() == TEST
    parts = (
        measurement_of(rows, wild_type, True, reading)
        for rows in (table[~tested], table[tested])[: 1 + tested.any()]
    )
    fixed = [fix] if isinstance(fix, str) else fix
    found = fitting.fit(Pilot.of(*parts), scenario, tss_of(table, tss), fixed, alpha)
    if out is not None:
        write_fit(found, Path(out), "a table")
        for warning in left_over(Path(out), found.matrices):
            warnings.warn(warning, stacklevel=2)
    return found


def write_fit(found: Fit, folder: Path, title: str) -> None:
    # Without a folder, a fit does not wait for Matplotlib.
    from mprasweep.pages.fit import fit_page
    from mprasweep.plots.fit import plot_fit
    from mprasweep.plots.page import save

    write_scenario(found.settings, found.matrices, folder)
    write_text(folder / "parameters.csv", found.parameters.to_csv(lineterminator="\n"))
    save(plot_fit(found), folder / "fit.pdf", folder / "fit.png")
    write_text(folder / "report.html", fit_page(found, title, (folder / "fit.png").read_bytes()))
