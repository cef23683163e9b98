"""Panels about where a promoter's proteins bind, and what they do there."""

from matplotlib.colors import to_rgba

from mprasweep.plots import shapes, style
from mprasweep.plots.page import Box, Page
from mprasweep.plots.states import definitions, states_and_weights
from mprasweep.schema.state_names import RNAP
from mprasweep.simulation.description import describe
from mprasweep.simulation.model import Model


def architecture_title(name: str, model: Model) -> str:
    """A case's name, after its numbers of activators and repressors, such as "(0, 1)".

    A factor is an activator if the wild type's expression is lower without it.
    """
    others = [each for each in describe(model) if each.name != RNAP]
    activators = sum(each.without < 1 for each in others)
    repressors = sum(each.without > 1 for each in others)
    return f"({activators}, {repressors}) {style.words(name)}"


def offsets(page: Page, box: Box, model: Model) -> None:
    """The whole promoter, with RNAP on its own site and on two others."""
    span, colour = model.layout.sites[RNAP].span, style.colours([RNAP])[RNAP]
    length = span.stop - span.start
    last = len(model.wild_type) - length
    farthest = 0 if span.start > last / 2 else last
    places = {
        "a spurious site": farthest,
        "another": (farthest + span.start) // 2,
        "its own site": span.start,
    }
    for row, (label, first) in zip(box.rows(1, 1, 1), places.items(), strict=True):
        scale, floor = (row.width - 24) / len(model.wild_type), row.y + row.height - 1
        shapes.line(page, (row.x, floor), (row.x + row.width - 24, floor), colour=style.GREY)
        width = scale * length
        shapes.block(page, Box(row.x + scale * span.start, floor - 0.45, width, 0.9), colour)
        body = Box(row.x + scale * first, floor - 5, width, 4.3)
        shapes.block(page, body, to_rgba(colour, 0.4), colour, 1.4)
        page.text(body.x + width / 2, floor - 2.8, "P", size=5.5, ha="center")
        page.text(row.x + row.width - 21, floor - 2, label)


def pooled_states(page: Page, box: Box, pooled: Model) -> None:
    """The states of a promoter with `promoter_copies`: alone, and then as one of those copies."""
    alone = Model.build(pooled.settings.model_copy(update={"promoter_copies": None}), pooled.inputs)
    copies = f"{pooled.settings.promoter_copies:,.10g}"
    headings = {
        f"Alone: {definitions(alone)}": alone,
        f"One of $M$ = {copies}: {definitions(pooled)}, with fugacity λ": pooled,
    }
    for row, (heading, model) in zip(box.inset(bottom=7).rows(1, 1), headings.items(), strict=True):
        page.text(row.x + 2, row.y + 3.5, heading)
        states_and_weights(page, row.inset(top=6), model, key=False)
    balance = r"$X = M\,\langle n_X \rangle + N_\mathrm{NS}\,\lambda_X / (1 + \Sigma\,\lambda)$"
    page.text(box.x + 2, box.y + box.height - 3.5, f"Conservation fixes λ:  {balance}")
