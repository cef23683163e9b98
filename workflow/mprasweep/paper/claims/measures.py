"""What the claims' words mean, as tests on numbers. All are on means over replicates."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from mprasweep.analysis.ranks import rank_correlation
from mprasweep.arrays import Floats
from mprasweep.paper.claims.evidence import Evidence
from mprasweep.paper.signals import in_region
from mprasweep.sweep.cube.reading import at, scenario_at

# Our reading of the paper's words. `MEANINGS` says what each number is.
CLEAR = 2.0
TREND, CHANGE, FLAT = 0.8, 1.1, 0.1

MEANINGS = f"""\
A site is *above the noise* if its signal is more than {CLEAR:g} times the noise, and otherwise \
*at noise level*. A curve *rises* or *falls* if its ends differ that way by a factor of {CHANGE} \
or more, and its rank correlation with the axis is beyond {TREND} (or its whole course is within \
{FLAT:.0%} of its range of a curve that never turns back). It is *flat* if it stays within \
{FLAT:.0%} of its mean. All are judged on means over replicates."""


class Finding(NamedTuple):
    measured: str
    holds: bool

    def __and__(self, other: "Finding") -> "Finding":
        return Finding(f"{self.measured}; {other.measured}", self.holds and other.holds)


class Claim(NamedTuple):
    """`figure` is the start of a figure's name."""

    figure: str
    text: str
    check: Callable[[Evidence], Finding]


def all_of(*findings: Finding) -> Finding:
    return Finding("; ".join(f.measured for f in findings), all(f.holds for f in findings))


def course(cube: xr.Dataset, variable: str, region: str, /, **labels: Any) -> xr.DataArray:
    """A region's mean `signal` or `snr`, in order along any axis that is not named."""
    mean = in_region(at(cube, **labels)[variable], region).mean("replicate")
    return mean.sortby(list(mean.dims)) if mean.dims else mean


def _rises(values: Floats) -> bool:
    steady = rank_correlation(values, np.arange(values.size, dtype=float)) > TREND
    setback = (np.maximum.accumulate(values) - values).max()
    return bool(steady or setback < FLAT * np.ptp(values))


def rises(name: str, curve: xr.DataArray) -> Finding:
    y = curve.to_numpy()
    return Finding(f"{name} {y[0]:.3g} → {y[-1]:.3g}", _rises(y) and bool(y[-1] >= CHANGE * y[0]))


def falls(name: str, curve: xr.DataArray) -> Finding:
    y = curve.to_numpy()
    return Finding(f"{name} {y[0]:.3g} → {y[-1]:.3g}", _rises(-y) and bool(y[0] >= CHANGE * y[-1]))


def flat(name: str, values: Floats) -> Finding:
    departure = float(np.abs(values / values.mean() - 1).max())
    return Finding(f"{name} within {departure:.1%} of {values.mean():.3g}", departure <= FLAT)


def over_noise(cube: xr.Dataset, region: str, /, **labels: Any) -> Floats:
    """Mean signal over mean noise, along any axis that is not named."""
    cell = at(cube, **labels)
    signal, noise = in_region(cell["signal"], region), cell["noise"]
    return (signal.mean("replicate") / noise.mean("replicate")).to_numpy()


def above_noise(name: str, ratios: Floats) -> Finding:
    return Finding(f"{name} {ratios.min():.3g} × noise", bool(ratios.min() > CLEAR))


def at_noise(name: str, ratios: Floats) -> Finding:
    return Finding(f"{name} {ratios.max():.3g} × noise", bool(ratios.max() <= CLEAR))


def sites_of(cube: xr.Dataset) -> list[tuple[str, str]]:
    """Each architecture of a cube with each of its regions."""
    names = cube["architecture"].values.tolist()
    return [
        (a, region) for a in names for region in scenario_at(cube, architecture=a).layout.regions
    ]


def every_site_stands_out(cube: xr.Dataset) -> Finding:
    ratios = {(a, r): over_noise(cube, r, architecture=a) for a, r in sites_of(cube)}
    architecture, region = min(ratios, key=lambda site: float(ratios[site]))
    return above_noise(f"the weakest, {region} of {architecture},", ratios[architecture, region])
