"""Extra copies of the promoter soak up the repressor, and its signal."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep.cube.reading import footprint_at, scenario_at
from mprasweep.paper.panels.cells import cell
from mprasweep.paper.signals import by_region
from mprasweep.plots.curves import curves, mark
from mprasweep.plots.footprints import footprints
from mprasweep.plots.page import Page
from mprasweep.plots.states import states_and_weights


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    sweep, chosen = cubes["titration"], cubes["titration_examples"]
    with Page(116, *cubes.values()) as page:
        top, bottom = page.body.rows(50, 66)
        a, b = top.columns(1.15, 1)
        genome, plasmids = page.panel(a, "One site in the genome, or many on plasmids").columns(
            1, 1
        )
        cell(page, genome, plasmids=0, repressors=4, caption="Genome: repressors to spare")
        cell(page, plasmids, plasmids=8, repressors=4, caption="Plasmids: most sites are free")

        model = scenario_at(sweep)
        box = page.panel(b, "States, with factors shared among $M$ promoters")
        states_and_weights(page, box.inset(bottom=6), model)
        balance = r"$X = M\,\langle n_X \rangle + N_\mathrm{NS}\,\lambda_X / (1 + \Sigma\,\lambda)$"
        page.text(box.x + 2, box.y + box.height - 4, f"Conservation fixes λ:  {balance}")

        c, d = bottom.columns(2, 3)
        repressors = model.settings.factors["repressor"].copies
        signals = by_region(sweep, "signal", "repressor", "noise")
        signals = signals.assign_coords(promoters=signals["promoters"] / repressors)
        ax = curves(page, page.panel(c), signals, "Binding sites per repressor")
        counts = chosen["promoters"].values.tolist()
        mark(ax, signals["repressor"], *(n / repressors for n in counts), offset=(11, 8))
        examples = {f"Promoter copies: {n}": footprint_at(chosen, promoters=n) for n in counts}
        footprints(page, page.panel(d), examples, first=1)
    return page.figure
