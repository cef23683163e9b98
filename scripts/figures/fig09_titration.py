"""Extra copies of the promoter soak up the repressor, and its signal."""

from mprasweep.paper.panels.cells import cell
from mprasweep.plots.curves import by_region, curves, mark
from mprasweep.plots.footprints import footprints
from mprasweep.plots.page import figure
from mprasweep.plots.states import states_and_weights

with figure(height=116) as (page, brief):
    sweep, chosen = brief.cubes["titration"], brief.cubes["titration_examples"]
    top, bottom = page.body.rows(50, 66)
    a, b = top.columns(1.15, 1)
    genome, plasmids = page.panel(a, "One site in the genome, or many on plasmids").columns(1, 1)
    cell(page, genome, plasmids=0, repressors=4, caption="Genome: repressors to spare")
    cell(page, plasmids, plasmids=8, repressors=4, caption="Plasmids: most sites are free")

    model = sweep.model()
    box = page.panel(b, "States, with factors shared among $M$ promoters")
    states_and_weights(page, box.inset(bottom=6), model)
    balance = r"$X = M\,\langle n_X \rangle + N_\mathrm{NS}\,\lambda_X / (1 + \Sigma\,\lambda)$"
    page.text(box.x + 2, box.y + box.height - 4, f"Conservation fixes λ:  {balance}")

    c, d = bottom.columns(2, 3)
    repressors = model.settings.factors["repressor"].copies
    signals = by_region(sweep, "signal", "repressor", "noise")
    signals = {name: curve._replace(x=curve.x / repressors) for name, curve in signals.items()}
    ax = curves(page, page.panel(c), signals, "Binding sites per repressor")
    counts = chosen.labels("promoters")
    mark(ax, signals["repressor"], *(n / repressors for n in counts), offset=(11, 8))
    examples = {f"Promoter copies: {n}": chosen.example(promoters=n) for n in counts}
    footprints(page, page.panel(d), examples, first=1)
