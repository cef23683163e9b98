"""The cubes and scenarios that a claim may read: only those with the paper's own settings."""

from collections.abc import Callable, Mapping
from typing import Generic, TypeVar

from mprasweep.paper.settings import departure, scenario_departure
from mprasweep.pipeline.jobs.drawing_inputs import DrawingInputs

Kind = TypeVar("Kind")


class NotThePapersError(Exception):
    """A claim asked for something whose settings differ from the paper's. It says which."""


class _Guarded(Generic[Kind]):
    def __init__(self, known: Mapping[str, Kind], differs: Callable[[str, Kind], str]) -> None:
        self._known, self._differs = known, differs

    def __getitem__(self, name: str) -> Kind:
        if name not in self._known:
            raise NotThePapersError(f"no figure reads `{name}`")
        if found := self._differs(name, self._known[name]):
            raise NotThePapersError(found)
        return self._known[name]

    def get(self, name: str) -> Kind | None:
        return self[name] if name in self._known else None


class Evidence:
    def __init__(self, inputs: DrawingInputs) -> None:
        self.cubes = _Guarded(inputs.cubes, departure)
        self.scenarios = _Guarded(inputs.scenarios, scenario_departure)
