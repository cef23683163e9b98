"""What keeps every design from finding a site, and can be told without simulating."""

from collections.abc import Iterator

import numpy as np

from mprasweep.simulation.model import Model

_NO_EFFECT = 1e-9  # kBT; chosen, to allow only for rounding error


def obstacles(model: Model) -> Iterator[str]:
    window = model.mutagenesis.window
    for name in model.architecture.present:
        site, factor = model.layout.sites[name], model.settings.factors[name]
        if site.scan:
            continue
        if site.span.stop <= window.start or site.span.start >= window.stop:
            yield f"no design can find {name}, as its site lies outside library.window; widen that"
        elif np.ptp(site.matrix, axis=1).max() * abs(factor.matrix_scale) < _NO_EFFECT:
            yield f"no design can find {name}, as no mutation changes its binding; check its matrix"
