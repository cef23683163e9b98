"""From a design sweep: the chance of finding each site, and the smallest design that does."""

import csv
import io
import itertools
from dataclasses import dataclass

import numpy as np
import xarray as xr

from mprasweep.arrays import Floats
from mprasweep.cube.credit import credit
from mprasweep.cube.reading import scenario_at
from mprasweep.design.intervals import Chance, wilson

AXES = "size", "rate", "depth"
ALL = "all sites"


@dataclass(frozen=True)
class Power:
    """`chances` has each factor that is present, and `ALL` for finding them in one experiment."""

    cube: xr.Dataset
    wanted: float
    chances: dict[str, Chance]
    false_calls: Floats

    @classmethod
    def of(cls, cube: xr.Dataset, wanted: float) -> "Power":
        present = scenario_at(cube).architecture.present
        found = {name: cube["detected"].sel(factor=name).values == 1 for name in present}
        found[ALL] = np.all(list(found.values()), axis=0)
        chances = {name: wilson(hits.mean(axis=-1), hits.shape[-1]) for name, hits in found.items()}
        return cls(cube, wanted, chances, (cube["false_calls"].values > 0).mean(axis=-1))

    def design(self, index: tuple[int, ...]) -> list[float]:
        return [self.cube[axis][i].item() for axis, i in zip(AXES, index, strict=True)]

    @property
    def smallest(self) -> tuple[int, ...] | None:
        """The fewest variants, then the fewest reads, whose whole interval reaches the power.

        Asking that of the interval keeps the luckiest of many estimates from being chosen.
        """
        low = self.chances[ALL].low
        enough = [tuple(index) for index in np.argwhere(low >= self.wanted).tolist()]
        return min(enough, key=lambda i: (i[0], i[2], -low[i]), default=None)

    def table(self) -> str:
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow([*AXES, "site", "power", "low", "high", "any_false_call"])
        for index, (site, chance) in itertools.product(
            np.ndindex(self.false_calls.shape), self.chances.items()
        ):
            numbers = (round(float(each[index]), 4) for each in (*chance, self.false_calls))
            writer.writerow([*self.design(index), site, *numbers])
        return text.getvalue()

    def advice(self) -> str:
        overall, index, trials = self.chances[ALL], self.smallest, self.cube.sizes["replicate"]
        goal = f"finds every site with a chance of {100 * self.wanted:g}% or more"
        lead = f"The smallest design that {goal} is"
        if index is None:
            index = tuple(map(int, np.unravel_index(overall.value.argmax(), overall.value.shape)))
            lead = f"No design in range {goal}. The best of them is"
        size, rate, depth = self.design(index)
        lines = [
            f"# {self.cube.title}",
            "",
            f"{lead} **{size:,} variants, at mutation rate {rate:g} and depth {depth:g}**"
            f" ({2 * size * depth:,.0f} DNA and RNA reads in all).",
            "",
            "| Site | Chance of a call | 95% interval |",
            "|---|---|---|",
            *(
                f"| {site} | {value[index]:.0%} | {low[index]:.1%} to {high[index]:.1%} |"
                for site, (value, low, high) in self.chances.items()
            ),
            "",
            f"Each design was simulated {trials} times, and counts only if its whole interval"
            f" reaches the power. {credit(self.cube)}",
        ]
        if self.smallest is None and overall.value[index] >= self.wanted:
            lines += [
                "",
                "That one may well be enough: raise design.replicates to narrow its interval.",
            ]
        sites = scenario_at(self.cube).layout.sites
        for (a, one), (b, other) in itertools.combinations(sites.items(), 2):
            if one.span.start < other.span.stop and other.span.start < one.span.stop:
                shared = f"The sites of {a} and {b} overlap, so a call on one can count for both"
                lines += ["", f"**{shared}.** The weaker may need a larger design than this."]
        return "\n".join(lines) + "\n"
