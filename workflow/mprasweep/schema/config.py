"""The settings of a whole run: its sweeps, its figures and where it runs."""

import re
from functools import cache
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, model_validator

from mprasweep import limits
from mprasweep.schema.design import Design
from mprasweep.schema.ensembles import Ensemble, Varied
from mprasweep.schema.fields import (
    Changes,
    Count,
    FileName,
    Name,
    Natural,
    Real,
    Replicates,
    Settings,
    Values,
    Words,
    listed,
    setting,
    within,
)
from mprasweep.schema.paths import Leaf, describe, step
from mprasweep.schema.scenario import Scenario

RECORD = "promoter.record"
# The names in a table of sensitivity indices, and in a cube, which no axis may take.
_INDICES = {"setting", "replicate_noise"} | {
    name + end for name in ("first", "total") for end in ("", "_low", "_high")
}
CUBE_NAMES = {
    *("replicate", "region", "position", "base", "factor"),
    *("signal", "snr", "noise", "information", "expression_shift", "shift_matrix"),
    *("detected", "false_calls"),
}


def _slurm_name(given: object) -> str:
    name = str(given) if type(given) is int else given
    if not (isinstance(name, str) and re.fullmatch(r"\w[\w@.,:+/-]{0,199}", name)):
        raise ValueError(f"'{name}' is no SLURM name; use letters, digits and _ @ . , : + / -")
    return name


def _cube_name(name: str) -> str:
    if name in CUBE_NAMES:
        raise ValueError(f"cubes already use the name '{name}'; choose another")
    return name


def _column_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w.+>-]{0,199}", name):
        raise ValueError(f"'{name}' cannot be a name; use letters, digits and _, a letter first")
    return _cube_name(name)


def _sweep_name(name: str) -> str:
    if name == "design":
        raise ValueError("`mprasweep design` uses this name; give the sweep another")
    return name


def _function(written: str) -> str:
    file, _, function = written.rpartition(":")
    if not (file.endswith(".py") and function.isidentifier()):
        raise ValueError(f"'{written}' does not name a function; write \"FILE.py:FUNCTION\"")
    return written


def _with_sites(record: tuple[str, ...]) -> tuple[str, ...]:
    return (*record, "sites") if "found" in record else record


CubeName = Annotated[Name, AfterValidator(_cube_name)]
ColumnName = Annotated[str, AfterValidator(_column_name)]
Function = Annotated[str, AfterValidator(_function)]


class Range(Settings):
    first: Real = setting("The first value.", alias="from")
    last: Real = setting("The last value.", alias="to")
    step: Real | None = setting("The distance between values.", None)
    count: Annotated[Count, within(limits.AXIS_VALUES)] | None = setting("Or their number.", None)
    scale: Literal["linear", "log"] = setting("How `count` values are spaced.", "linear")

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if (self.step is None) == (self.count is None):
            raise ValueError("give either step or count")
        if self.scale == "log" and (self.count is None or min(self.first, self.last) <= 0):
            raise ValueError("a log scale needs count, and both ends above 0")
        if self.count == 1 and self.first != self.last:
            raise ValueError("one value cannot reach both ends; raise count")
        return self


class Axis(Settings):
    path: Words = setting("The dotted path of a setting, or several to move together.", ())
    values: Values | Literal["all"] | None = setting(
        "A list, or a range with the keys below. For `promoter.record`, `all` is the whole file.",
        None,
    )
    cases: dict[str, Changes | None] | None = setting(
        "Instead of `path`: labelled cases, each a mapping of dotted paths (or `scenario`) to"
        " values.",
        None,
    )
    table: str | None = setting(
        "Or a table of cases: a label, and then a column for each dotted path.", None
    )
    samples: Count | None = setting("Or so many points, drawn from `vary` or `ensemble`.", None)
    method: Literal["sobol", "saltelli"] = setting(
        "`sobol` spreads them evenly. `saltelli` makes each into one point for every setting and"
        " two more, from which `mprasweep.sensitivity` tells what matters.",
        "sobol",
    )
    vary: Annotated[dict[ColumnName, Varied], within(limits.VARIED)] = setting(
        "The settings to sample, by name. Each becomes a coordinate along the axis.", {}
    )
    ensemble: str | None = setting("The ensemble to draw promoters from, such as `e_coli`.", None)
    label: str | None = setting("What plots call the axis.", None)

    @property
    def paths(self) -> list[str]:
        """All that it sets."""
        cases = (path for case in (self.cases or {}).values() for path in case or ())
        return [*self.path, *cases, *(path for each in self.vary.values() for path in each.path)]

    @model_validator(mode="before")
    @classmethod
    def _is_a_mapping(cls, given: Any) -> Any:
        if isinstance(given, list):
            raise ValueError("write an axis as `name: {path: library.size, values: [100, 200]}`")
        return given

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        plain, own = self.path or self.values is not None, self.cases is not None or self.vary
        if sum(map(bool, (plain, own, self.table, self.ensemble))) != 1:
            raise ValueError("give one of: path and values, cases, table, vary or ensemble")
        if plain and not (self.path and self.values):
            raise ValueError("give path and at least one value")
        if self.cases == {}:
            raise ValueError("give at least one case")
        if self.values == "all" and self.path != (RECORD,):
            raise ValueError(f"only {RECORD} has `all`; list the values")
        drawn = self.ensemble or any(each.values is None for each in self.vary.values())
        if (drawn and not self.samples) or (self.samples and not (self.ensemble or self.vary)):
            raise ValueError("samples goes with vary or ensemble; give both")
        if self.method == "saltelli" and not (self.vary and (self.samples or 0) > 1):
            raise ValueError("saltelli needs vary, and 2 samples or more")
        if drawn and self.cases:
            raise ValueError("sample on one axis, and give the cases another")
        return self


class Sweep(Settings):
    scenario: str | None = setting("The scenario to vary, unless every case names one.", None)
    label: str | None = setting("What plots and the explorer call the sweep.", None)
    set: Changes = setting("Settings to change at every point, by dotted path.", {})
    axes: Annotated[dict[CubeName, Axis], within(limits.AXES)] = setting(
        "The grid is their full product. Each becomes a dimension, in this order.", {}
    )
    replicates: Replicates = setting("Datasets at each point.", 20)
    record: Annotated[
        tuple[Literal["footprint", "shift_matrix", "sites", "found"], ...],
        BeforeValidator(listed),
        AfterValidator(_with_sites),
    ] = setting(
        "What to keep beside the metrics: any of `footprint`, `shift_matrix`, `sites` and `found`.",
        ("footprint",),
    )
    metrics: dict[CubeName, Function] = setting(
        "Variables of your own, each `FILE.py:FUNCTION`. The function takes a dataset's table and"
        " its scenario, and returns a number.",
        {},
    )
    shards: Annotated[Count, within(limits.SHARDS)] | None = setting(
        "Jobs to split it into. By default, chosen from the estimated cost.", None
    )

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        for name in self.metrics.keys() & self.axes.keys():
            raise ValueError(f"'{name}' names both a metric and an axis; rename one")
        if any(axis.method == "saltelli" for axis in self.axes.values()):
            for name in {
                n for n, axis in self.axes.items() if axis.method != "saltelli"
            } & _INDICES:
                raise ValueError(f"sensitivity indices use the name '{name}'; choose another")
        if "found" in self.record and "found" in (*self.axes, *self.metrics):
            raise ValueError("`record` uses the name 'found'; give the axis or metric another")
        return self


def _path(path: str) -> str:
    describe(path)
    return path


SettingPath = Annotated[str, AfterValidator(_path)]


class Needs(Settings):
    axes: dict[str, SettingPath | tuple[str, ...]] = setting(
        "The axes that it draws. For each, the path that it must set; or a list, perhaps empty, of"
        " the cases that it must have. Any other axis gives a page for each value.",
        {},
    )
    regions: Words = setting("The regions that it draws; `rnap` may be the two boxes.", ())
    record: Words = setting("What the sweep must record.", ())
    settings: dict[SettingPath, Any] = setting(
        "By dotted path, a value that a setting must have; `any` for one that must be set; or for a"
        " section, a list of all its keys.",
        {},
    )


class Figure(Settings):
    caption: str = setting("One sentence on what it shows.", "")
    sweeps: Words = setting("The sweeps whose cubes it reads.", ())
    scenarios: Words = setting("The scenarios that it draws.", ())
    script: Function | None = setting(
        "`FILE.py:FUNCTION`. The function takes the cubes by name, and returns a Matplotlib"
        " figure. By default, the workflow's `scripts/figures/NAME.py`.",
        None,
    )
    needs: dict[str, Needs] = setting(
        "By the name of a sweep or a scenario, what the figure needs of it. That is checked before"
        " any job.",
        {},
    )

    @property
    def known_axes(self) -> dict[str, list[str]] | None:
        """By sweep, if it says so."""
        if not self.needs:
            return None
        return {name: list(self.needs.get(name, Needs()).axes) for name in self.sweeps}


_SlurmName = Annotated[str, BeforeValidator(_slurm_name)]


class Slurm(Settings):
    account: _SlurmName | None = setting(
        "The account to charge; by default, the cluster's choice.", None
    )
    partition: _SlurmName | None = setting(
        "The partition to use; by default, the cluster's choice.", None
    )


class Config(Settings):
    seed: Natural = setting("The root of every random number.", 2024)
    data: str = setting(
        "Where the `rnap` and `laci` matrices come from: `builtin`, `published` (downloaded), or"
        " a folder that holds the published files.",
        "builtin",
    )
    paper: bool | None = setting(
        "Build the paper. By default, only if your file has no sweep, design, script or new"
        " scenario.",
        None,
    )
    slurm: Slurm = setting("Used with `--profile slurm`.", Slurm())
    scenarios: dict[FileName, dict[str, Any]] = setting(
        "Scenarios, by name. `scenarios.yaml` has the shipped ones.", {}
    )
    sweeps: dict[Annotated[FileName, AfterValidator(_sweep_name)], Sweep] = setting(
        "Sweeps, by name. One with both `scenario` and `axes` replaces a shipped namesake.", {}
    )
    ensembles: dict[FileName, Ensemble] = setting(
        "Distributions over promoters, by name. `ensembles.yaml` has `e_coli`.", {}
    )
    design: Design = setting("What `mprasweep design` tries.", Design())
    figures: dict[FileName, Figure] = setting("Figures, by name: yours, and the paper's.", {})


@cache
def is_text(path: str) -> bool:
    """Whether a dotted path, in a config or in a scenario, names a setting that is only text.

    There `0123` and `1.10` are kept as they were typed.
    """
    inner = re.sub(r"^scenarios\.[^.]+\.|^(sweeps|design)\b.*?\.(set|cases\.[^.]+)\.", "", path)
    if inner.endswith(("extends", "scenario")):
        return True
    leaf: Leaf | None = Leaf(Config if inner.split(".")[0] in Config.model_fields else Scenario, "")
    for key in inner.split("."):
        leaf = leaf and step(leaf, key)
    return leaf is not None and leaf.kinds == [str]
