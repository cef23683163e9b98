"""Signal at two repressors' sites under XOR logic, and their ratio."""

from mprasweep.plots import style
from mprasweep.plots.curves import by_region, curves, mark
from mprasweep.plots.footprints import footprints
from mprasweep.plots.page import figure
from mprasweep.plots.states import states_and_weights

COPIES = 0, 25, 50

with figure(height=152) as (page, brief):
    sweep, chosen = brief.cubes["double_repression"], brief.cubes["double_repression_examples"]
    (a, b), (c, d) = (row.columns(1, 1) for row in page.body.rows(70, 82))
    held = sweep.model(logic="XOR").settings.factors["r2"].copies
    states_and_weights(page, page.panel(a, "XOR logic"), chosen.model(logic="XOR", copies=held))

    xlabel = f"r1 per cell, with {held:g} r2"
    signals = by_region(sweep, "signal", "r1", "r2", logic="XOR")
    ax = curves(page, page.panel(b), signals, xlabel, each=True)
    mark(ax, chosen.curve("signal", "r1", logic="XOR"), *COPIES)

    ratio = signals["r1"]._replace(y=signals["r1"].y / signals["r2"].y)
    ax = curves(
        page, page.panel(c), {"ratio": ratio}, xlabel, "Signal at r1 over signal at r2", each=True
    )
    ax.plot([0, held, held], [1, 1, 0], color=style.INK, ls=":", lw=0.7)
    ax.annotate("1 at equal copies", (0, 1), (0, 3), textcoords="offset points")

    examples = {f"{n} r1 per cell": chosen.example(logic="XOR", copies=n) for n in COPIES}
    footprints(page, page.panel(d), examples, first=1)
