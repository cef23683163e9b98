"""Checks that a scenario's rules name real factors, and that its mechanisms can be combined."""

import math

from mprasweep import limits
from mprasweep.errors import SettingError, suggest
from mprasweep.schema.scenario import Scenario
from mprasweep.schema.state_names import EMPTY, INACTIVE, RNAP, members
from mprasweep.simulation.binding.architecture import all_states, log_sigma


def check_rules(scenario: Scenario, variants: int) -> None:
    factors = list(scenario.factors)
    for name in factors:
        if name == EMPTY or name.endswith(INACTIVE):
            raise SettingError(f"factors.{name}", "states use this name; choose another")
    species = factors + [name + INACTIVE for name in factors if scenario.factors[name].induction]
    for state in scenario.exclusions:
        if len(_members(state, factors, "exclusions")) < 2:
            raise SettingError("exclusions", f"'{state}' needs two or more factors, joined by +")
    for state in scenario.silent:
        if {RNAP, *scenario.rates}.isdisjoint(_members(state, factors, "silent")):
            raise SettingError("silent", f"'{state}' cannot transcribe anyway; add {RNAP} to it")
    for pair in scenario.interactions:
        if len(_members(pair, species, f"interactions.{pair}")) != 2:
            raise SettingError(f"interactions.{pair}", "name two factors, joined by +")
    for pair in scenario.loops:
        _check_loop(scenario, pair)
    all_states(scenario, factors)
    if scenario.drive:
        _check_drive(scenario, species)
    if scenario.promoter_copies is not None:
        _check_titration(scenario, variants)


def _members(state: str, known: list[str], key: str) -> tuple[str, ...]:
    names = members(state)
    for name in names:
        if name not in known:
            raise SettingError(key, f"there is no factor '{name}'. {suggest(name, known)}")
    if len({name.removesuffix(INACTIVE) for name in names}) < len(names):
        raise SettingError(key, f"'{state}' names a factor twice; name each once")
    return names


def _check_loop(scenario: Scenario, pair: str) -> None:
    key, names = f"loops.{pair}", _members(pair, list(scenario.factors), f"loops.{pair}")
    if len(names) != 2:
        raise SettingError(key, "name two sites, joined by +")
    first, second = (scenario.factors[name] for name in names)
    if first.copies != second.copies:
        paths = ", ".join(f"factors.{name}.copies" for name in names)
        raise SettingError(
            key,
            f"a loop is one protein on two sites, but their copies are {first.copies:g} and"
            f" {second.copies:g}. Make them equal; an axis moves both with `path: [{paths}]`",
        )
    for other, used in (
        ("drive", scenario.drive),
        ("promoter_copies", scenario.promoter_copies),
        ("induction", first.induction or second.induction),
        ("scan", first.scan or second.scan),
    ):
        if used:
            raise SettingError(key, f"loops cannot be combined with {other}; remove one of the two")


def _check_drive(scenario: Scenario, species: list[str]) -> None:
    if scenario.promoter_copies is not None:
        raise SettingError(
            "drive",
            "drive cannot be combined with promoter_copies: titration's fugacities hold at"
            " equilibrium only. Remove one of the two",
        )
    states = all_states(scenario, list(scenario.factors))
    limits.DRIVEN_STATES.check(len(states), "drive")
    for edge in scenario.drive:
        if edge not in states.edge_names:
            for state in edge.split(">"):
                _members(state, species, f"drive.{edge}")
            problem = "no such unbinding step joins two states of this promoter"
            raise SettingError(f"drive.{edge}", f"{problem}. {suggest(edge, states.edge_names)}")


def _check_titration(scenario: Scenario, variants: int) -> None:
    """Refuse what is all but sure to leave a cell with more factors than places for them."""
    copies = [factor.copies for factor in scenario.factors.values()]
    crowded = sum(copies) >= scenario.nonspecific_sites
    if scenario.copy_number_cv and max(copies) and not crowded:
        z = math.log(scenario.nonspecific_sites / max(copies)) / log_sigma(scenario.copy_number_cv)
        crowded = variants * math.erfc(z / math.sqrt(2)) / 2 >= 1
    if crowded:
        raise SettingError(
            "promoter_copies",
            "titration has no solution in a cell with more factors than nonspecific_sites;"
            " lower copies or copy_number_cv",
        )
