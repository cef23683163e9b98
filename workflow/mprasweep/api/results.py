"""What a design and a study give back. Each shows itself in a notebook, and can be plotted."""

import html
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import xarray as xr

from mprasweep.api.calls import spelt
from mprasweep.errors import InputError, suggest
from mprasweep.lab.design.advice import answer
from mprasweep.lab.design.discovery import DiscoveryPower
from mprasweep.lab.design.discovery_advice import discovery_advice
from mprasweep.lab.design.sweeps import DESIGN
from mprasweep.lab.study.results import Results, remarks, summary
from mprasweep.pipeline.runner.start import Outcome

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class _Advised:
    """What shows itself as its `advice`, which is Markdown."""

    advice: str

    def __repr__(self) -> str:
        return self.advice

    _repr_markdown_ = __repr__


class Design(_Advised):
    """`power` and `power_noisier` are as in their CSV files; the second may be None.

    `chosen` has the design's size, rate and depth, or is None if none is enough. `advice` says it
    in words, as Markdown. `cubes` has the simulations, and `run` is the workflow's, if it ran.
    """

    def __init__(
        self, cubes: dict[str, xr.Dataset], asked: dict[str, Any], run: Outcome | None = None
    ) -> None:
        self._power, noisier, self.advice = answer(cubes, asked)
        self.power, self.power_noisier = self._power.shown, noisier and noisier.shown
        chosen, self.cubes, self.run = self._power.chosen, cubes, run
        self.chosen = None if chosen is None else chosen.drop("site").to_dict()

    def plot(self) -> "Figure":
        """Each site's chance of a call, against library size."""
        from mprasweep.plots.power import plot_power

        return plot_power(self._power)


class Discovery(_Advised):
    """`discovery` is as its CSV file, and `chosen` is its best row.

    `sites` has what that design finds, by kind and strength. `advice` says it in words, as
    Markdown. `cubes` has the simulations, and `run` is the workflow's, if it ran.
    """

    def __init__(
        self, cubes: dict[str, xr.Dataset], asked: dict[str, Any], run: Outcome | None = None
    ) -> None:
        self._shares = shares = DiscoveryPower.of(cubes[DESIGN], asked)
        self.discovery, self.sites = shares.table, shares.by_kind(shares.best())
        self.chosen, self.cubes, self.run = shares.best().drop("doubled").to_dict(), cubes, run
        self.advice = discovery_advice(shares, asked["discover"])

    def plot(self) -> "Figure":
        """The share of sites that each way of spending finds, and which those are."""
        from mprasweep.plots.discovery import plot_discovery

        return plot_discovery(self._shares)


class Study:
    """`sites`, `differences`, `quality` and `factors` are as in their CSV files.

    `footprints` is study.nc. `run` is the workflow's, if it ran.
    """

    def __init__(self, results: Results, run: Outcome | None = None) -> None:
        self.footprints, self.sites, self.differences, self.quality, self.factors = results
        self.run, self._summary = run, spelt("\n".join([summary(results), *remarks(results)]))

    def plot(self, promoter: str | None = None, conditions: Sequence[str] = ()) -> "Figure":
        """A promoter's picture, by default the first's; or its footprints in `conditions`."""
        from mprasweep.plots.measured import plot_conditions, plot_promoter

        usable = (self.footprints["variants"] > 0).to_series()
        pairs = list(usable.index[usable])
        promoter = promoter or next((each for each, _ in pairs), "")
        if not (known := [condition for each, condition in pairs if each == promoter]):
            hint = suggest(promoter, (each for each, _ in pairs))
            raise InputError(f"no usable table is of '{promoter}'. {hint}")
        conditions = [conditions] if isinstance(conditions, str) else list(conditions)
        for condition in set(conditions) - set(known):
            raise InputError(f"{promoter} has no '{condition}'. {suggest(condition, known)}")
        sites, factors = (each[each["promoter"] == promoter] for each in (self.sites, self.factors))
        own = self.footprints.sel(promoter=promoter, condition=conditions or known)
        plot = plot_conditions if conditions else plot_promoter
        return plot(own, sites, factors.to_dict("records"))

    def __repr__(self) -> str:
        return self._summary

    def _repr_html_(self) -> str:
        shown: dict[str, Any] = {"max_rows": 12, "float_format": "{:.3g}".format}
        tables = (f"<h4>{n}</h4>{vars(self)[n].to_html(**shown)}" for n in ("sites", "differences"))
        return f"<pre>{html.escape(self._summary)}</pre>{''.join(tables)}"
