"""What `mprasweep design` is asked."""

import re
from typing import Annotated, Any, Self

from pydantic import model_validator

from mprasweep.schema.assays import Assay
from mprasweep.schema.fields import (
    Changes,
    Count,
    FileName,
    NonNegative,
    Positive,
    Replicates,
    Settings,
    Values,
    number,
    setting,
)

# Each axis of a design's cube: its setting, the key that lists its values, and its label.
AXES = {
    "size": ("library.size", "sizes", "library size"),
    "rate": ("library.mutation_rate", "mutation_rates", "mutation rate"),
    "depth": ("readout.depth", "depths", "read depth"),
    "barcodes": ("library.barcodes", "barcodes", "barcodes"),
}

# The names of a design's sweeps. No sweep of a user can have a + in its name.
SWEEP_NAMES = r"design(?:\+\w+)*"


def is_of_a_design(sweep: str) -> bool:
    return re.fullmatch(SWEEP_NAMES, sweep) is not None


class Prices(Settings):
    oligo: NonNegative = setting("The price of one variant of the pool.")
    million_reads: NonNegative = setting("The price of a million reads.")


class Budget(Settings):
    oligos: Count | None = setting("The most oligos, for all promoters together.", None)
    million_reads: Positive | None = setting("The most reads, DNA and RNA together.", None)
    money: Positive | None = setting("The most that both may cost, at `design.prices`.", None)


class Design(Settings):
    scenario: str | None = setting("The scenario; by default, the only one in your file.", None)
    set: Changes = setting("Settings to change in it, by dotted path.", {})
    assay: Assay | None = setting(
        "The assay to assume: by default the scenario's, if it names one, or else `reg_seq`.", None
    )
    sizes: Values = setting("Library sizes to try.", [100, 200, 500, 1000, 2000, 5000, 10000])
    mutation_rates: Values = setting("Mutation rates to try.", [0.05, 0.1, 0.15])
    depths: Values = setting("Read depths to try.", [2, 10, 50])
    barcodes: Values | None = setting(
        "Barcodes for each variant to try; by default, the assay's.", None
    )
    libraries: dict[FileName, dict[str, Any] | None] = setting(
        "Kinds of library to compare, by name, each with keys of `library`: `{scrambled: {kind:"
        " tiles}}`. By default, the scenario's.",
        {},
    )
    prices: Prices | None = setting("With these, the cheapest design is named.", None)
    replicates: Replicates = setting("Simulated experiments for each design.", 100)
    power: Annotated[float, *number(gt=0, lt=1)] = setting(
        "The wanted chance of finding every site.", 0.9
    )
    search: bool = setting("Find the same answer, but simulate only what it takes.", False)
    pilot: dict[str, Positive] = setting(
        "Written by `fit`: the z of each site that the pilot showed. Only those must be found.", {}
    )
    discover: str | None = setting(
        "In place of `scenario`: design for unknown promoters like this ensemble's, such as"
        " `e_coli`. `replicates` is then the number of promoters to simulate, by default 128.",
        None,
    )
    promoters: Count | None = setting("With `discover`: how many promoters you have.", None)
    budget: Budget | None = setting("With `discover`: what you can spend.", None)

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if not self.discover:
            if self.promoters or self.budget:
                raise ValueError("promoters and budget go with discover; add `discover: e_coli`")
            return self
        if self.scenario or self.libraries or self.pilot:
            raise ValueError("discover takes no scenario, libraries or pilot; remove them")
        if not (self.promoters and (budget := self.budget)):
            raise ValueError("discover needs promoters, and budget: {oligos: N, million_reads: N}")
        if budget.money and not self.prices:
            raise ValueError("a budget of money needs prices: {oligo: N, million_reads: N}")
        for most, price in (("oligos", "oligo"), ("million_reads",) * 2):
            if not (getattr(budget, most) or (budget.money and getattr(self.prices, price))):
                raise ValueError(f"the budget sets no limit on {most}; give budget.{most}")
        return self
