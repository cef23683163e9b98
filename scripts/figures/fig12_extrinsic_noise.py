"""Signal-to-noise ratio as copy numbers vary from cell to cell."""

from mprasweep.plots import style
from mprasweep.plots.curves import by_region, curves, mark
from mprasweep.plots.footprints import footprints
from mprasweep.plots.page import figure

CVS = 0.2, 2, 100

with figure(height=84) as (page, brief):
    sweep, chosen = brief.cubes["extrinsic_noise"], brief.cubes["extrinsic_noise_examples"]
    left, right = page.body.columns(2, 3)

    ratios = by_region(sweep, "snr", "minus35", "minus10", "repressor")
    xlabel = "Coefficient of variation of copy numbers"
    ax = curves(page, page.panel(left), ratios, xlabel, style.SNR, log="xy")
    mark(ax, ratios["repressor"], *CVS, offset=(0, 18))

    examples = {f"Coefficient of variation {cv}": chosen.example(energy=-15, cv=cv) for cv in CVS}
    footprints(page, page.panel(right), examples, first=1)
