"""A scenario made ready to simulate."""

from dataclasses import dataclass
from typing import Any

from mprasweep.binding.architecture import Architecture
from mprasweep.library.mutagenesis import Mutagenesis, mutagenesis
from mprasweep.schema.scenario import Scenario
from mprasweep.simulation.layout import Inputs, Layout, matrix_key
from mprasweep.simulation.rules import check_rules


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """Validated `settings`, with the promoter and the matrices that they name in place."""

    settings: Scenario
    layout: Layout
    mutagenesis: Mutagenesis
    architecture: Architecture
    inputs: Inputs

    @classmethod
    def build(cls, settings: Scenario, inputs: Inputs) -> "Model":
        """Raises SettingError if the settings do not fit together."""
        layout = inputs.layout(settings)
        check_rules(settings)
        library = mutagenesis(layout.sequence, settings.library)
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
    def matrices(self) -> dict[str, dict[str, Any]]:
        """The matrices that it reads, as `Inputs` holds them."""
        named = (each.matrix for each in self.settings.factors.values() if not each.matrix.length)
        return {matrix_key(matrix): self.inputs.matrix(matrix) for matrix in named}

    def __repr__(self) -> str:
        return f"<Model of {', '.join(self.settings.factors)} on {len(self.wild_type)} bp>"
