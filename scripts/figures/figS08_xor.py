"""Signal at two repressors' sites under XOR logic, and their ratio."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep import figures as fig

COPIES = 0, 25, 50


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    sweep = fig.at(cubes["double_repression"], logic="XOR")
    few = fig.at(cubes["double_repression_examples"], logic="XOR")
    held, chosen = (
        fig.scenario_at(sweep).settings.factors["r2"].copies,
        fig.pick(few["copies"], *COPIES),
    )
    with fig.Page(152, *cubes.values()) as page:
        (a, b), (c, d) = (row.columns(1, 1) for row in page.body.rows(70, 82))
        box = page.panel(a, f"XOR logic, with {held:,g} of each")
        fig.states_and_weights(page, box, fig.scenario_at(sweep, copies=held))

        xlabel = f"{fig.axis_label(sweep['copies'])}, with {held:,g} r2"
        signals = fig.by_region(sweep, "signal", "r1", "r2")
        fig.mark(
            fig.curves(page, page.panel(b), signals, xlabel, each=True), signals["r1"], *chosen
        )

        ratio, ylabel = (
            xr.Dataset({"ratio": signals["r1"] / signals["r2"]}),
            "Signal at r1 over signal at r2",
        )
        ax = fig.curves(page, page.panel(c), ratio, xlabel, ylabel, log="y", each=True)
        ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())
        ax.axhline(1, color=fig.style.INK, ls=":", lw=0.7)
        ax.axvline(held, color=fig.style.INK, ls=":", lw=0.7)
        page.note("Dotted: equal signals, and equal copies.")

        examples = fig.examples(few, "copies", chosen)
        fig.footprints(page, page.panel(d), examples, first=1, shared=True, crop=True)
        fig.note_differences(page, sweep, few)
    return page.figure
