"""Signal-to-noise ratio against library size."""

from mprasweep.plots import style
from mprasweep.plots.curves import by_region, curves, mark
from mprasweep.plots.footprints import footprints
from mprasweep.plots.page import figure

with figure(height=84) as (page, brief):
    sizes, small = brief.cubes["library_size"], brief.cubes["library_size_examples"]
    left, right = page.body.columns(2, 3)

    ratios = by_region(sizes, "snr", "minus35", "minus10", "repressor")
    ax = curves(page, page.panel(left), ratios, "Library size (variants)", style.SNR, log="xy")
    mark(ax, ratios["repressor"], *small.labels("size"), offset=(9, -12))

    examples = {f"{size:,} variants": small.example(size=size) for size in small.labels("size")}
    footprints(page, page.panel(right), examples, first=1)
