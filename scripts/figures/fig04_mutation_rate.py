"""Signal against mutation rate, and footprints under two biased spectra."""

from mprasweep.plots.curves import by_region, curves, mark
from mprasweep.plots.footprints import footprint, footprints
from mprasweep.plots.page import figure

RATES = 0.04, 0.1, 0.2
SPECTRA = {"transitions": "Only A ↔ G and C ↔ T", "gc_to_at": "Only G → A and C → T (not smoothed)"}

with figure(height=122) as (page, brief):
    rates, spectra = brief.cubes["mutation_rate"], brief.cubes["mutation_spectrum"]
    top, bottom = page.body.rows(84, 38)
    left, right = top.columns(2, 3)

    signals = by_region(rates, "signal", "rnap", "repressor")
    ax = curves(page, page.panel(left), signals, "Mutation rate (per base)")
    mark(ax, signals["repressor"], *RATES)

    examples = {f"Mutation rate {rate}": rates.example(rate=rate) for rate in RATES}
    footprints(page, page.panel(right), examples, first=1)

    for box, (name, title) in zip(page.panel(bottom).columns(1, 1), SPECTRA.items(), strict=True):
        footprint(page, box, spectra.example(spectrum=name), title)
