"""Settings that are legal, but unlikely to be what was meant. They earn a warning."""

from collections.abc import Iterator

import numpy as np

from mprasweep.schema.state_names import INACTIVE, members
from mprasweep.simulation.layout import Inputs
from mprasweep.simulation.model import Model


def about_model(model: Model) -> Iterator[str]:
    settings, layout = model.settings, model.layout
    for name in model.architecture.present:
        site = layout.sites[name].span
        if not any(r.start < site.stop and site.start < r.stop for r in layout.regions.values()):
            yield (
                f"no region touches the site of {name}, so its signal counts as noise; add"
                f" `regions: {{{name}: {name}}}`"
            )
    window = model.mutagenesis.window
    for name in model.architecture.present:
        site, scans = layout.sites[name].span, layout.sites[name].scan
        if not scans and (site.stop <= window.start or window.stop <= site.start):
            yield f"the site of {name} lies outside library.window, so it cannot be seen"
    if model.mutagenesis.mutations > 0.6 * len(model.wild_type) and settings.library.fasta:
        yield f"the variants of {settings.library.fasta} are unlike the promoter; check the strand"
    for pair, energy in settings.interactions.items():
        if energy and members(pair.replace(INACTIVE, "")) in map(members, settings.exclusions):
            yield f"interactions.{pair} has no effect, as exclusions forbids that pair"


def about_inputs(inputs: Inputs) -> Iterator[str]:
    for matrix in inputs.matrices.values():
        values = np.array(matrix["values"])
        sums = values.sum(axis=1)
        # Energies relative to the best base can have equal sums too, but then each row has one 0.
        relative = ((values == 0).sum(axis=1) == 1).all()
        if values.min() >= 0 and np.ptp(sums) < 0.03 * sums.mean() and not relative:
            name = matrix["source"].partition(": ")[2]
            yield f"{name} looks like counts or frequencies, not energies; give -ln of them"
