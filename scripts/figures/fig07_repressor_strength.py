"""Signal against the repressor's binding energy and copy number."""

from mprasweep.plots.curves import by_region, curves, mark
from mprasweep.plots.footprints import footprints
from mprasweep.plots.page import figure
from mprasweep.plots.style import KBT, number

ENERGIES = -20, -10

with figure(height=128) as (page, brief):
    energies, copies = brief.cubes["repressor_energy"], brief.cubes["repressor_copies"]
    chosen = brief.cubes["repressor_copies_examples"]
    (a, b), (c, d) = (row.columns(2, 3) for row in page.body.rows(1, 1))

    signals = by_region(energies, "signal", "rnap", "repressor", "noise")
    ax = curves(page, page.panel(a), signals, f"Repressor binding energy ({KBT})")
    mark(ax, signals["repressor"], *ENERGIES)
    examples = {f"Binding energy {number(e)} {KBT}": energies.example(energy=e) for e in ENERGIES}
    footprints(page, page.panel(b), examples, first=1)

    signals = by_region(copies, "signal", "rnap", "repressor", "noise")
    ax = curves(page, page.panel(c), signals, "Repressors per cell")
    points = chosen.curve("signal", "repressor")
    mark(ax, points, *points.x, first=3, offset=(11, 8))
    examples = {
        f"Repressors per cell: {n}": chosen.example(copies=n) for n in chosen.labels("copies")
    }
    footprints(page, page.panel(d), examples, first=3)
