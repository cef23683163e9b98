"""Drawing the points of a sampled axis, and the promoters of an ensemble."""

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from mprasweep import dna, limits
from mprasweep.arrays import Floats
from mprasweep.schema.ensembles import Ensemble, SiteKind, Span
from mprasweep.schema.scenario import Scenario
from mprasweep.simulation.seeds import stream

_DIGITS = 6  # more than any setting is known to, and short in a cube's config
# A site's `weight` is set through its energy, at these copies and the default genome's sites.
_COPIES, _NONSPECIFIC = 100, Scenario.model_fields["nonspecific_sites"].default
_TRIES = 20  # to place a site where it overlaps no other


def sobol_points(seed: int, axis: str, samples: int, settings: int, saltelli: bool) -> Floats:
    """(points, settings) in the unit cube. More `samples` only add rows.

    In Saltelli's scheme a sample is the rows A, A with each setting in turn from B, and B.
    """
    from scipy.stats import qmc  # a grid does not wait for it

    rng = stream(seed, 0, "samples", axis)
    with warnings.catch_warnings(action="ignore"):  # that a power of 2 would be more even
        points = qmc.Sobol(settings * (1 + saltelli), seed=rng).random(samples)
    if not saltelli:
        return points
    from_b = np.vstack([np.zeros(settings), np.eye(settings), np.ones(settings)]) > 0
    first, second = points[:, None, :settings], points[:, None, settings:]
    return np.where(from_b, second, first).reshape(-1, settings)


def along(span: Span, shares: Floats, whole: bool = False) -> list[Any]:
    """The values at these shares of a range. Whole numbers reach both its ends."""
    assert span.first is not None
    assert span.last is not None
    whole |= span.whole
    low, high = (np.ceil(span.first), np.floor(span.last) + 1) if whole else (span.first, span.last)
    values = low * (high / low) ** shares if span.scale == "log" else low + (high - low) * shares
    if whole:
        return np.floor(values).clip(low, high - 1).astype(int).tolist()
    # Rounding must not blur a narrow range far from 0.
    digits = _DIGITS + int(
        np.log10(max(abs(low), abs(high), 1e-300) / ((high - low) or np.inf) + 1)
    )
    return [min(max(float(f"{value:.{digits}g}"), low), high) for value in values.tolist()]


def promoters(
    ensemble: Ensemble, rnap: tuple[int, Floats], seed: int, axis: str, samples: int
) -> Iterator[dict[str, Any]]:
    """Each one's settings, by dotted path. `rnap` is the index of RNAP's site, and its matrix."""
    odds = np.tile(
        [1 - ensemble.gc, ensemble.gc, ensemble.gc, 1 - ensemble.gc], (ensemble.length, 1)
    )
    first, matrix = rnap
    odds[first : first + len(matrix)] *= np.exp(
        -(matrix - matrix.min()) / ensemble.rnap_temperature
    )
    thresholds = odds.cumsum(axis=1)[:, :3] / odds.sum(axis=1, keepdims=True)
    for number in range(samples):
        rng = stream(seed, number, "ensemble", axis)
        bases = (rng.random((ensemble.length, 1)) > thresholds).sum(axis=1).astype(np.uint8)
        case: dict[str, Any] = {"promoter": {"sequence": dna.decode(bases), "tss": ensemble.tss}}
        taken, room = np.zeros(ensemble.length, dtype=bool), limits.FACTORS.most // 2
        for kind, declared in sorted(ensemble.sites.items()):
            drawn = (
                _site(declared, ensemble, taken, rng) for _ in range(rng.poisson(declared.count))
            )
            sites = sorted(list(filter(None, drawn))[:room], key=lambda site: site["start"])
            room -= len(sites)
            for name, site in ((f"{kind}{n}", site) for n, site in enumerate(sites, 1)):
                if (interaction := site.pop("interaction")) is None:
                    case.setdefault("exclusions", []).append(f"rnap+{name}")
                else:
                    case[f"interactions.rnap+{name}"] = interaction
                case[f"factors.{name}"] = site
        yield case


def _site(
    kind: SiteKind, ensemble: Ensemble, taken: np.ndarray, rng: np.random.Generator
) -> dict[str, Any] | None:
    """It marks its bases as `taken`. None if it finds no room."""

    def drawn(span: Any, whole: bool = False) -> Any:
        return None if span is None else along(span, rng.random(1), whole)[0]

    for _ in range(_TRIES):
        width = max(drawn(kind.width, whole=True), 1)
        first = drawn(kind.centre, whole=True) - width // 2 + ensemble.tss
        if 0 <= first <= ensemble.length - width and not taken[first : first + width].any():
            taken[first : first + width] = True
            shape = 1 / max(kind.unevenness, 1e-6) ** 2  # the floor keeps an even site's finite
            costs = drawn(kind.cost) * rng.gamma(shape, 1 / shape, width)
            return {
                "start": first - ensemble.tss,
                "matrix": {"length": width, "cost": costs.round(2).tolist()},
                "energy": round(float(np.log(_COPIES / _NONSPECIFIC / drawn(kind.weight))), 3),
                "copies": _COPIES,
                "interaction": drawn(kind.interaction),
            }
    return None
