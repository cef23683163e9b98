"""The shipped config with users' files laid over it."""

import itertools
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from mprasweep import limits
from mprasweep.config.overrides import idle, idle_changes, namesake
from mprasweep.config.sources import Sources
from mprasweep.errors import InputError, SettingError, suggest
from mprasweep.files.code import Code
from mprasweep.files.yaml_file import Document, read_yaml
from mprasweep.home import HOME
from mprasweep.schema.config import RECORD, Config
from mprasweep.schema.overlay import change, merge
from mprasweep.schema.scenario import Scenario
from mprasweep.schema.validation import validate
from mprasweep.simulation import regions
from mprasweep.simulation.model import Model
from mprasweep.simulation.warnings import about_meaning

SHIPPED = ("config.yaml", "scenarios.yaml", "ensembles.yaml", "sweeps.yaml", "figures.yaml")


@cache
def _shipped() -> list[Document]:
    return [read_yaml(HOME / "config" / name) for name in SHIPPED]


def _shipped_scenarios() -> set[str]:
    return {name for document in _shipped() for name in document.content.get("scenarios", ())}


def shipped_axes(sweeps: Iterable[str]) -> list[str]:
    """The names of the axes of those of these sweeps that are shipped."""
    shipped = (document.content.get("sweeps", {}) for document in _shipped())
    found = [each[name] for each, name in itertools.product(shipped, sweeps) if name in each]
    return [axis for sweep in found for axis in sweep.get("axes", ())]


def _namesakes(
    below: dict[str, Any], document: Document, section: str
) -> Iterator[tuple[str, dict[str, Any], dict[str, Any]]]:
    new, old = document.content.get(section), below.get(section)
    if isinstance(new, dict) and isinstance(old, dict):
        for name, entry in new.items():
            parts: list[Any] = [entry, old.get(name)]
            if all(isinstance(part, dict) for part in parts):
                listed = (part.get(key) for part in parts for key in ("axes", "factors"))
                if all(isinstance(each, dict | None) for each in listed):
                    yield name, entry, old[name]


def _keys(section: Any) -> list[str]:
    return list(section) if isinstance(section, Mapping) else []


def _holds(content: Any, keys: list[str]) -> bool:
    for key in keys:
        content = content.get(key) if isinstance(content, dict) else None
    return content not in (None, {})


class Configuration:
    """A whole config. `overrides` go over the files, as `--config` does, and come from `origin`.

    Without `check`, no file that it names is read until that is asked for.
    """

    def __init__(
        self,
        files: Sequence[str | Path | Document] = (),
        overrides: Mapping[str, Any] | None = None,
        origin: str = "the command line",
        check: bool = True,
    ) -> None:
        self.files = [
            each if isinstance(each, Document) else read_yaml(Path(each)) for each in files
        ]
        self.own = list(self.files)
        if overrides:
            self.own.append(Document(origin, Path(), dict(overrides)))
        self.warnings: list[str] = []
        self.tables: list[Document] = []  # of cases, whose cells may name files too
        merged: dict[str, Any] = {}
        for document in (*_shipped(), *self.own):
            try:
                merged = merge(self._make_room(merged, document), document.content)
            except SettingError as error:
                raise InputError(f"{document.name}: {error}") from None
        with self.naming_the_file():
            self.config = validate(Config, merged)
            self.sources = Sources(self.config.data, self.locate)
            if check:
                self._check_data()
                self._check_scenarios()

    def _check_scenarios(self) -> None:
        for name in self.own_names("scenarios"):
            meant = about_meaning(self.example(name))
            self.warnings += [*self._surprises(name), *(f"scenarios.{name}: {w}" for w in meant)]

    def _surprises(self, name: str) -> Iterator[str]:
        """What a user's scenario inherits, where they seem not to expect it."""
        shipped = name in _shipped_scenarios()
        for document in self.own:
            if isinstance(own := (document.content.get("scenarios") or {}).get(name), dict) and own:
                yield from idle(self.scenario(name), own, f"scenarios.{name}")
                yield from namesake(name, own, self.scenario(name)) if shipped else ()

    def _make_room(self, below: dict[str, Any], document: Document) -> dict[str, Any]:
        """Users' names meet the paper's by chance too. A sweep that stands alone replaces its
        namesake; anything else that looks new is merged, with a warning.
        """
        for name, sweep, old in _namesakes(below, document, "sweeps"):
            if "scenario" in sweep and "axes" in sweep:
                below = merge(below, {"sweeps": {name: None}})
            elif "scenario" in sweep or set(sweep.get("axes") or ()) - set(old.get("axes") or ()):
                self.warnings.append(f"sweeps.{name} adds to the sweep that has this name already")
        for name, figure, old in _namesakes(below, document, "figures"):
            if figure.get("script"):  # what the old script needed is not known of the new one
                kept = {key: value for key, value in old.items() if key != "needs"}
                below = below | {"figures": below["figures"] | {name: kept}}
        return below

    def own_names(self, section: str) -> list[str]:
        """The scenarios, sweeps or figures that the user's files add or change."""
        given = (name for document in self.own for name in document.content.get(section) or ())
        return [name for name in dict.fromkeys(given) if name in getattr(self.config, section)]

    def knows(self, section: str, name: str) -> bool:
        """Whether it has such a scenario, sweep or figure, or would but for the overrides."""
        written = (each.content.get(section) or {} for each in self.files)
        return name in getattr(self.config, section) or any(each.get(name) for each in written)

    @property
    def has_own_work(self) -> bool:
        """Whether the user's files ask for something of their own, rather than adjust the paper."""
        new = set(self.own_names("scenarios")) - _shipped_scenarios()
        scripts = any(figure.script for figure in self.config.figures.values())
        return bool(new or scripts or self.own_names("sweeps") or self.asks_for_design)

    def file_of(self, scenario: str) -> str:
        """The name of the user's last file that has this scenario, or else of any; or ""."""
        having = [each for each in self.files if scenario in (each.content.get("scenarios") or ())]
        return Path((having or self.files)[-1].name).name if self.files else ""

    def unwritten(self, scenario: str) -> dict[str, Any]:
        """The seed, promoter and library, if overrides may have made them other than the files'."""
        given = {key for document in self.own[len(self.files) :] for key in document.content}
        own = self.scenario(scenario) if "scenarios" in given else {}
        seed = {"seed": self.config.seed} if "seed" in given else {}
        return seed | {key: own[key] for key in ("promoter", "library") if key in own}

    @property
    def asks_for_design(self) -> bool:
        """A file's `design: {search: true}` says only how to design, should that be asked for."""
        sections = [each.content.get("design", {"search": False}) for each in self.files]
        commanded = any("design" in each.content for each in self.own[len(self.files) :])
        return commanded or any(set(each or ()) != {"search"} for each in sections)

    def scenario(self, name: str, key: str = "scenario") -> dict[str, Any]:
        """A scenario with what it inherits, not yet validated. `key` is where it was named."""
        line: list[str] = []
        parent: Any = name
        while parent is not None:
            if not isinstance(parent, str) or parent not in self.config.scenarios:
                hint = suggest(parent, self.config.scenarios)
                raise SettingError(key, f"there is no scenario '{parent}'. {hint}")
            if parent in line:
                circle = " > ".join([*line, parent])
                raise SettingError(key, f"scenarios extend each other ({circle}); break the circle")
            line.append(parent)
            limits.NESTING.check(len(line), key)
            key = f"scenarios.{parent}.extends"
            parent = self.config.scenarios[parent].get("extends")
        merged: dict[str, Any] = {}
        for each in reversed(line):
            merged = merge(merged, self.config.scenarios[each])
            merged.pop("extends", None)
        return change(merged, self._regions_moved(line[::-1], merged))

    def _regions_moved(self, line: list[str], whole: dict[str, Any]) -> dict[str, Any]:
        """A region is where the last file to give it says, unless its factor has moved since.

        `line` has the scenarios that make up the `whole`, from the first ancestor.
        """
        so_far: dict[str, Any] = {}
        written_with: dict[str, dict[str, Any]] = {}
        for name in line if regions.fixed_regions(whole) else ():
            for document in (*_shipped(), *self.own):
                layer = (document.content.get("scenarios") or {}).get(name)
                if isinstance(layer, dict):
                    so_far = merge(so_far, {k: v for k, v in layer.items() if k != "extends"})
                    written_with |= dict.fromkeys(_keys(layer.get("regions")), so_far)
        moved: dict[str, Any] = {}
        for region, before in written_with.items():
            moved |= regions.followed(before, whole, [region], self.sources)
        return moved

    def following(self, scenario: dict[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
        """The further changes with which regions follow the factors that `changes` move."""
        if "regions" in changes and not isinstance(changes["regions"], Mapping):
            return {}
        given = {path.split(".")[1] for path in changes if path.startswith("regions.")}
        free = regions.fixed_regions(scenario).keys() - given - set(_keys(changes.get("regions")))
        with suppress(SettingError):  # which is raised again where its place is known
            return regions.followed(scenario, change(scenario, changes), free, self.sources)
        return {}

    def model(self, name: str, changes: Mapping[str, Any] | None = None) -> Model:
        """A scenario ready to simulate, after `changes` by dotted path."""
        given, changes = self.scenario(name), changes or {}
        try:
            changed = change(change(given, changes), self.following(given, changes))
            return Model.build(validate(Scenario, changed), self.sources)
        except SettingError as error:
            key = error.key if changes else f"scenarios.{name}.{error.key}".rstrip(".")
            raise SettingError(key, error.problem) from None

    def example(self, name: str) -> Model:
        """A scenario to show. One that leaves its record to an axis has its file's first."""
        axes = (axis for sweep in self.config.sweeps.values() for axis in sweep.axes.values())
        swept = any(axis.table or RECORD in axis.paths for axis in axes)
        promoter = (scenario := self.scenario(name)).get("promoter")
        if swept and isinstance(promoter, dict) and "record" not in promoter:
            with suppress(InputError):  # which the scenario as it stands words better
                return self.model(name, {RECORD: self.records(scenario)[0]})
        return self.model(name)

    def records(self, scenario: dict[str, Any]) -> list[str]:
        """The names of those in the file of a scenario's promoter."""
        given = scenario.get("promoter")
        if not (file := isinstance(given, dict) and (given.get("file") or given.get("fasta"))):
            raise InputError("`all` needs a file of promoters; give the scenario a promoter.file")
        return self.sources.records(str(file)).names()

    def code(self, written: str, key: str) -> Code:
        """The user's function `FILE.py:FUNCTION`, found but not run. `key` is where it is named."""
        file, _, function = written.rpartition(":")
        try:
            return Code.find(self.locate(file, written), function)
        except InputError as error:
            raise SettingError(key, str(error)) from None

    def warnings_for(self, name: str, changes: Mapping[str, Any], model: Model) -> list[str]:
        """For one scenario that is used by itself, as `model` gave it."""
        own = [
            w.removeprefix(f"scenarios.{name}: ")
            for w in self.warnings
            if re.match(rf"scenarios\.{re.escape(name)}[.: ]", w)
        ]
        return list(
            dict.fromkeys(
                [*own, *idle_changes(self.scenario(name), changes, ""), *about_meaning(model)]
            )
        )

    @contextmanager
    def naming_the_file(self) -> Iterator[None]:
        """Adds to a SettingError the file and line where its key is, or comes nearest to being."""
        try:
            yield
        except SettingError as error:
            raise InputError(f"{self._place(error.key)}: {error}") from None

    def _place(self, key: str) -> str:
        parts = key.split(".")
        for depth in range(len(parts), 0, -1):
            start = ".".join(parts[:depth])
            for document in reversed(self.own):
                if start in document.lines:
                    return f"{document.name}, line {document.lines[start]}"
                if not document.lines and _holds(document.content, parts[:depth]):
                    return document.name
        return self.own[0].name if self.own else str(HOME / "config")

    def locate(self, written: str, within: str = "") -> Path:
        """A relative path starts from the folder of the file that gives it, `within` a value."""
        for document in reversed([*self.tables, *self.own]):
            if document.names(within or written):
                return document.locate(written)
        return Path(written).expanduser()

    def _check_data(self) -> None:
        data, words = self.config.data, ("builtin", "published")
        if data not in words and not self.locate(data).is_dir():
            hint = suggest(data, words, or_list=False) or "Use builtin, published or a folder."
            raise SettingError("data", f"there is no folder '{self.locate(data)}'. {hint}")
