"""Signal-to-noise ratio for two alphabets, and for 2 to 10 expression bins."""

import numpy as np

from mprasweep.plots import curves, style
from mprasweep.plots.footprints import footprints
from mprasweep.plots.page import figure

ALPHABETS = {"mutated": "Mutated or not", "bases": "Four bases"}
EXAMPLES = ("mutated", 2), ("bases", 2), ("mutated", 10)

with figure(height=110) as (page, brief):
    cube = brief.cubes["binning"]
    left, right = page.body.columns(1, 1.3)
    a, b = left.rows(1, 1)
    regions = "activator", "rnap", "repressor"

    ax = curves.plain_axes(page, page.panel(a), "Alphabet, with 2 bins", style.SNR)
    handles = []
    for i, (region, colour) in enumerate(style.colours(regions).items()):
        ratios = np.array(
            [cube.values("snr", region=region, alphabet=a, bins=2) for a in ALPHABETS]
        )
        x = np.arange(2) + 0.25 * (i - 1)
        handles.append(ax.bar(x, ratios.mean(axis=1), 0.23, color=colour))
        ax.vlines(x, *np.percentile(ratios, [5, 95], axis=1), color=style.INK, lw=0.7)
    ax.set_xticks([0, 1], list(ALPHABETS.values()))
    curves.legend(ax, handles, [style.shown(region) for region in regions])

    lines = curves.by_region(cube, "snr", *regions, alphabet="mutated")
    ax = curves.curves(page, page.panel(b), lines, "Expression bins", style.SNR)
    highest = max(lines.values(), key=lambda curve: curve.mean[0])
    curves.mark(ax, highest, 2, offset=(11, 8))
    curves.mark(ax, highest, 10, first=3)

    examples = {f"{ALPHABETS[a]}, {n} bins": cube.example(alphabet=a, bins=n) for a, n in EXAMPLES}
    footprints(page, page.panel(right), examples, first=1)
