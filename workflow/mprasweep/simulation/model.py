"""A scenario made ready to simulate."""

from dataclasses import dataclass

from mprasweep.binding.architecture import Architecture
from mprasweep.library.mutagenesis import Mutagenesis, mutagenesis
from mprasweep.schema.scenario import Scenario
from mprasweep.simulation.layout import Inputs, Layout
from mprasweep.simulation.rules import check_rules


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """Validated `settings`, with the promoter and the matrices that they name in place."""

    settings: Scenario
    layout: Layout
    mutagenesis: Mutagenesis
    architecture: Architecture

    @classmethod
    def build(cls, settings: Scenario, inputs: Inputs) -> "Model":
        """Raises SettingError if the settings do not fit together."""
        layout = inputs.layout(settings)
        check_rules(settings)
        library = mutagenesis(layout.sequence, settings.library)
        return cls(
            settings, layout, library, Architecture(settings, library.wild_type, layout.sites)
        )

    @property
    def wild_type(self) -> str:
        return self.layout.sequence

    @property
    def tss(self) -> int:
        return self.layout.tss

    def __repr__(self) -> str:
        return f"<Model of {', '.join(self.settings.factors)} on {len(self.wild_type)} bp>"
