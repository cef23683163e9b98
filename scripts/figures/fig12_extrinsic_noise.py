"""Signal-to-noise ratio as copy numbers vary from cell to cell."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep import figures as fig

CVS = 0.2, 2, 100


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    sweep, few = cubes["extrinsic_noise"], cubes["extrinsic_noise_examples"]
    own_energy = fig.scenario_at(sweep).settings.factors["repressor"].energy
    (energy,) = fig.pick(few["energy"], own_energy)
    few, chosen = fig.at(few, energy=energy), fig.pick(few["cv"], *CVS)
    with fig.Page(84, *cubes.values()) as page:
        left, right = page.body.columns(2, 3)

        ratios = fig.by_region(sweep, "snr")
        ax = fig.curves(page, page.panel(left), ratios, ylabel=fig.style.SNR, log="x")
        fig.mark(ax, fig.by_region(few, "snr")["repressor"], *chosen)

        examples = fig.examples(few, "cv", chosen)
        fig.footprints(page, page.panel(right), examples, first=1, shared=True, crop=True)
        fig.note_differences(page, sweep, few)
        page.note("CV: coefficient of variation.")
    return page.figure
