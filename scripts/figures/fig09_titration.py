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

        model = scenario_at(sweep)
        alone = Model.build(
            model.settings.model_copy(update={"promoter_copies": None}), model.inputs
        )
        isolated, box = page.panel(b, "One promoter alone, or $M$ that share a pool").rows(34, 44)
        states_and_weights(page, isolated, alone, key=False)
        page.text(
            isolated.x + 2, isolated.y + isolated.height + 1, f"Alone: {definitions(alone)}", size=7
        )
        box = box.inset(top=5)
        states_and_weights(page, box.inset(bottom=11), model, key=False)
        page.text(
            box.x + 2,
            box.y + box.height - 8.5,
            f"In a pool: {definitions(model)}, with fugacity λ",
            size=7,
        )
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
        footprints(page, page.panel(d), examples, first=1, shared=True, crop=True)
    return page.figure
