"""Fitting a scenario to a table."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any

from mprasweep import outputs
from mprasweep.analysis.calling.sites import ALPHA
from mprasweep.analysis.naming.catalogue import NAMING_ALPHA
from mprasweep.api.calls import expect, public, spelt
from mprasweep.api.options import READING
from mprasweep.api.scenarios import SCENARIO, configuration_of, named
from mprasweep.api.tables import Source, Table
from mprasweep.config.motifs import naming_from
from mprasweep.errors import InputError, suggest, warn
from mprasweep.files.atomic import write_text
from mprasweep.files.originals import refuse_to_overwrite
from mprasweep.lab.fitting import fit as fitting
from mprasweep.lab.fitting.calibration import pilot_design
from mprasweep.lab.fitting.findings import Fit
from mprasweep.lab.fitting.pilot import PilotData
from mprasweep.lab.fitting.scenario import matrix_file, stale_matrix_warnings, write_scenario
from mprasweep.progress import progress
from mprasweep.simulation.model import Model


@public(READING, out="A folder for the report, and for fitted.yaml, which `run_design` takes.")
def fit(
    table: Table,
    scenario: Model | str | None = None,
    *,
    wild_type: str | None = None,
    tss: int | None = None,
    fix: Collection[str] = (),
    alpha: float = ALPHA,
    motifs: str | Path | None = None,
    motif_alpha: float = NAMING_ALPHA,
    out: str | Path | None = None,
    config: str | Path | None = None,
    data: str | Path | None = None,
    promoter: str | None = None,
    condition: str | None = None,
    **reading: Any,
) -> Fit:
    """Fit a scenario's matrices, energies and noise to a table.

    Args:
        table: A DataFrame or a file's path. Rows whose `set` is `test` only score the fit.
        scenario: The one to start from, or its name. By default it is the only one of `config`;
            with no `config`, one is built from the table's called sites.

    Returns:
        The fitted `scenario`, its `parameters` and `matrices`, and `held_out` predictions.

    Example:
        >>> fitted = mprasweep.fit("counts.csv", tss=115, out="fit")
        >>> list(fitted.matrices), fitted.predicts
        (['rnap', 'repressor1'], True)
    """
    model, source = _start(scenario, config, data), Source(table, wild_type, True, reading)
    if model and motifs:
        raise InputError(
            "--motifs is for a fit with no scenario, which names the sites that it calls; leave it"
            " out, and give each factor its motif as `matrix: {file: FILE, motif: NAME}`"
        )
    naming = naming_from(motifs, motif_alpha)
    parts = source.chosen(promoter, condition, apart=("subset",))
    if out is not None:
        matrices = map(matrix_file, model.settings.factors if model else ())
        refuse_to_overwrite(Path(out, n) for n in (outputs.FITTED, outputs.PARAMETERS, *matrices))
    with source.naming(), progress("rounds of cross-validation") as advance:
        if all(part.subset for part in parts):
            raise InputError("it has no rows to fit; check --promoter, --condition and `set`")
        pilot = PilotData.of(*(parts[part] for part in sorted(parts, key=lambda part: part.subset)))
        found = fitting.fit(pilot, model, source.start(tss), fix, alpha, advance, naming)
    if out is not None:
        _write(found, Path(out), source.name)
    return replace(found, warnings=[*map(spelt, found.warnings)], notes=[*map(spelt, found.notes)])


def _start(scenario: Model | str | None, config: Any, data: Any) -> Model | None:
    expect(scenario, Model | str | None, SCENARIO)
    if isinstance(scenario, Model) or not (scenario or config):
        return scenario or None
    configuration = configuration_of(config, data=data)
    if len(own := configuration.own_names("scenarios")) != 1 and not scenario:
        raise InputError(
            f"{config}: say which scenario to fit, with --scenario. {suggest('', own)}"
        )
    return named(configuration, scenario or own[0], None)


def _write(found: Fit, folder: Path, title: str) -> None:
    # Without a folder, a fit does not wait for Matplotlib.
    from mprasweep.plots.fit import plot_fit
    from mprasweep.plots.page import save
    from mprasweep.plots.pages.fit import fit_page

    write_scenario(
        found.settings,
        found.matrices,
        folder,
        pilot_design(found.scenario, found.settings, found.pilot),
    )
    write_text(folder / outputs.PARAMETERS, found.parameters.to_csv(lineterminator="\n"))
    pdf, png = (folder / name for name in outputs.FIT_FIGURES)
    save(plot_fit(found), pdf, png)
    write_text(folder / outputs.REPORT, fit_page(found, title, png.read_bytes()))
    for warning in stale_matrix_warnings(folder, found.matrices):
        warn(warning)
