"""A scenario made ready to simulate."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from mprasweep import limits
from mprasweep.errors import SettingError
from mprasweep.schema.scenario import Scenario
from mprasweep.simulation.binding.architecture import Architecture
from mprasweep.simulation.fast_paths import STACKED_READOUT, unsupported
from mprasweep.simulation.inputs import Inputs, matrix_key
from mprasweep.simulation.layout import Layout, layout_of
from mprasweep.simulation.library.kinds import mutagenesis
from mprasweep.simulation.library.mutagenesis import Mutagenesis
from mprasweep.simulation.rules import check_rules


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """A scenario: its validated `settings`, and a `layout` with its `sites` and `region_ends`."""

    settings: Scenario
    layout: Layout
    mutagenesis: Mutagenesis
    architecture: Architecture
    inputs: Inputs

    @classmethod
    def build(cls, settings: Scenario, inputs: Inputs) -> "Model":
        """Raises SettingError if the settings do not fit together."""
        layout = layout_of(settings, inputs)
        library = mutagenesis(
            layout.sequence, layout.tss, settings.library, _listed(settings, inputs, layout)
        )
        limits.BARCODES.check(library.size * settings.library.barcodes, "library.barcodes")
        errors = settings.readout.error_rate * len(layout.sequence) * settings.library.barcodes
        limits.MISREAD_BASES.check(library.size * errors, "readout.error_rate")
        check_rules(settings, library.size)
        return cls(
            settings,
            layout,
            library,
            Architecture(settings, library.wild_type, layout.sites),
            inputs,
        )

    @property
    def wild_type(self) -> str:
        return self.layout.sequence

    @property
    def tss(self) -> int:
        return self.layout.tss

    @property
    def sequences(self) -> int:
        """About how many a dataset records: the variants, and their misread copies."""
        misread = 1 - (1 - self.settings.readout.error_rate) ** len(self.wild_type)
        return round(self.mutagenesis.size * (1 + misread * self.settings.library.barcodes))

    @cached_property
    def noise_free_scale(self) -> float | None:
        """`readout.scale`, if that is all there is to its readout."""
        return None if unsupported(STACKED_READOUT, self.settings) else self.settings.readout.scale

    @property
    def matrices(self) -> dict[str, dict[str, Any]]:
        """The matrices that it reads, as `Inputs` holds them."""
        named = (each.matrix for each in self.settings.factors.values() if not each.matrix.length)
        return {matrix_key(matrix): self.inputs.matrix(matrix) for matrix in named}

    def __repr__(self) -> str:
        return f"<Model of {', '.join(self.settings.factors)} on {len(self.wild_type)} bp>"


def _listed(settings: Scenario, inputs: Inputs, layout: Layout) -> str:
    if (fasta := settings.library.fasta) is None:
        return ""
    listed = inputs.library(fasta, layout.sequence)
    if listed["length"] != len(layout.sequence):
        raise SettingError(
            "library.fasta",
            f"the variants of {fasta} have {listed['length']} bases, and the promoter"
            f" {len(layout.sequence)}; cut off any primer sites and barcodes",
        )
    return listed["variants"]
