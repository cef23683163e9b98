"""The figure of a fit: its matrices, its predictions, and its footprint beside the real one."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mprasweep import dna
from mprasweep.analysis.normal import Z95
from mprasweep.lab.fitting.findings import Fit
from mprasweep.lab.measured import analyse
from mprasweep.lab.measured.reading.options import ReadOptions
from mprasweep.lab.measured.reading.tables import Part, read_table
from mprasweep.plots import style
from mprasweep.plots.axes import log_scale, plain_axes
from mprasweep.plots.footprints import footprints
from mprasweep.plots.matrices import matrix_and_logo
from mprasweep.plots.page import Box, Page
from mprasweep.schema.scenario import SMOOTHING
from mprasweep.simulation.export import simulated_table
from mprasweep.sweep.cube.reading import smoothed

_TOP, _ROW = 70, 32  # millimetres, for the predictions and for each matrix
_MOST_DOTS, _GROUPS = 1500, 15  # more dots would only hide the groups' means


def plot_fit(fit: Fit) -> Figure:
    with Page(_TOP + 5 + _ROW * len(fit.matrices)) as page:
        top, bottom = page.body.rows(_TOP, 5 + _ROW * len(fit.matrices))
        left, right = top.columns(1, 1.8)
        _predictions(
            page, page.panel(left, f"Held out: Spearman {style.number(fit.correlation, 2)}"), fit
        )
        footprints(page, page.panel(right, "Footprints"), _footprints(fit), shared=True)
        rows = page.panel(bottom, "Fitted matrices").rows(*[1] * len(fit.matrices))
        for row, (name, table) in zip(rows, fit.matrices.items(), strict=True):
            costs, high = table[list(dna.BASES)].to_numpy(), table.filter(like="_high").to_numpy()
            error = np.median((high - costs)[high != costs]) if (high != costs).any() else 0
            known = (
                f"a typical cost is known to ±{error:.2f} {style.KBT}" if error else "held fixed"
            )
            if turned := len(table) > 1 and table.index[0] > table.index[1]:
                costs, known = dna.turned(costs), f"{known}; shown as the top strand reads"
            positions = table.index.to_numpy()[:: -1 if turned else 1]
            matrix_and_logo(page, row, positions, costs, f"{style.shown(name, 30)}: {known}")
        page.note("In a matrix, red is a mutation that weakens binding.")
    return page.figure


def _predictions(page: Page, box: Box, fit: Fit) -> Axes:
    table = fit.held_out.assign(
        predicted=fit.held_out["predicted"] / fit.held_out["predicted"].mean()
    )
    measured = f"Measured {fit.pilot.measured.kind.quantity}"
    ax = plain_axes(page, box.inset(top=-3), "Predicted expression, over its mean", measured)
    some = table.iloc[:: 1 + len(table) // _MOST_DOTS]
    ax.plot(some["predicted"], some["measured"], ".", ms=1.5, color=style.GREY, alpha=0.35, mew=0)
    groups = table.groupby(table["predicted"].rank(method="first") * _GROUPS // (len(table) + 1))
    means, errors = groups.mean(), groups["measured"].sem()
    ax.errorbar(
        means["predicted"],
        means["measured"],
        Z95 * errors,
        fmt="o-",
        ms=2.5,
        lw=0.9,
        color=style.BLUE,
    )
    high = max(table["measured"].quantile(0.97), (means["measured"] + 2 * errors).max())
    ax.set_ylim(-0.03 * high, 1.1 * high)
    if means["predicted"].max() > 10 * means["predicted"].min():
        log_scale(ax, "x")
    else:
        ax.set_xlim(0, 1.1 * max(table["predicted"].quantile(0.99), means["predicted"].max()))
    page.note(f"Dots: variants; blue: means of {_GROUPS} equal groups, with 95% intervals.")
    return ax


def _footprints(fit: Fit) -> dict[str, xr.Dataset]:
    model, real = fit.scenario, fit.pilot.measured
    table, reading = simulated_table(model, 0, 0), ReadOptions(keep_odd=True)
    simulated = read_table(table, reading, lambda _: model.wild_type)[Part()].finish()
    regions = {name: model.layout.ends(site.span) for name, site in model.layout.sites.items()}
    examples = {}
    for title, each in (("Measured", real), ("Simulated from the fit", simulated)):
        found = analyse.footprint(each, model.settings.analysis, "paper", model.tss)
        label = f"{title}: {found.attrs['variants']:,} variants"
        examples[label] = smoothed(found, SMOOTHING).assign_attrs(regions=regions)
    return examples
