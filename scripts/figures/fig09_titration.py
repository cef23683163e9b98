"""Extra copies of the promoter soak up the repressor, and its signal."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep.cube.reading import footprint_at, scenario_at
from mprasweep.paper.panels.cells import cell
from mprasweep.paper.signals import by_region
from mprasweep.plots.curves import curves, mark
from mprasweep.plots.footprints import footprints
from mprasweep.plots.page import Page
from mprasweep.plots.states import definitions, states_and_weights
from mprasweep.simulation.model import Model


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    sweep, chosen = cubes["titration"], cubes["titration_examples"]
    with Page(146, *cubes.values()) as page:
        top, bottom = page.body.rows(80, 66)
        a, b = top.columns(2, 3)
        genome, plasmids = (
            page.panel(a, "One site in the genome, or many on plasmids")
            .inset(left=14, right=14)
            .rows(1, 1)
        )
        cell(page, genome, plasmids=0, repressors=4, caption="Genome: repressors to spare")
        cell(page, plasmids, plasmids=8, repressors=4, caption="Plasmids: most sites are free")

        counts = chosen["promoters"].values.tolist()
        pooled = scenario_at(chosen, promoters=max(counts))
        alone = Model.build(
            pooled.settings.model_copy(update={"promoter_copies": None}), pooled.inputs
        )
        headings = {
            f"Alone: {definitions(alone)}": alone,
            f"One of $M$ = {max(counts)}: {definitions(pooled)}, with fugacity λ": pooled,
        }
        box = page.panel(b, "An isolated promoter, and one that shares a pool")
        for row, (heading, model) in zip(
            box.inset(bottom=7).rows(1, 1), headings.items(), strict=True
        ):
            page.text(row.x + 2, row.y + 3.5, heading)
            states_and_weights(page, row.inset(top=6), model, key=False)
        balance = r"$X = M\,\langle n_X \rangle + N_\mathrm{NS}\,\lambda_X / (1 + \Sigma\,\lambda)$"
        page.text(box.x + 2, box.y + box.height - 3.5, f"Conservation fixes λ:  {balance}")

        c, d = bottom.columns(2, 3)
        repressors = pooled.settings.factors["repressor"].copies
        signals = by_region(sweep, "signal", "repressor", "noise")
        signals = signals.assign_coords(promoters=signals["promoters"] / repressors)
        ax = curves(page, page.panel(c), signals, "Binding sites per repressor")
        mark(ax, signals["repressor"], *(n / repressors for n in counts))
        examples = {f"Promoter copies: {n}": footprint_at(chosen, promoters=n) for n in counts}
        footprints(page, page.panel(d), examples, first=1, shared=True, crop=True)
    return page.figure
