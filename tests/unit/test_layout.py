"""What may import what, and that the digests of jobs see it all."""

import ast
import importlib
import re

import pytest

from mprasweep.home import PACKAGE
from mprasweep.moved import MOVED, current_name
from mprasweep.pipeline.jobs.source import imports
from support import ROOT

LOWEST_FIRST = """arrays digests errors limits dna home moved outputs progress schema files
    simulation analysis config sweep lab plots figures pipeline paper drawing api cli"""


def imported_by(path):
    """The names below `mprasweep` that a file imports, by a real parser."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            assert not any(alias.name.startswith("mprasweep.") for alias in node.names), path
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, path
            if node.module.startswith("mprasweep"):
                yield from ([*node.module.split(".")[1:], alias.name] for alias in node.names)


def test_source_digests_see_every_import():
    for path in [*PACKAGE.rglob("*.py"), *(ROOT / "scripts").rglob("*.py")]:
        places = (
            PACKAGE.joinpath(*parts[:cut]) for parts in imported_by(path) for cut in (-1, None)
        )
        expected = {
            place.with_suffix(".py") for place in places if place.with_suffix(".py").is_file()
        }
        assert {each for each in imports(path) if each.suffix == ".py"} == expected, path


def test_commands_reach_the_science_only_through_the_api():
    for path in (PACKAGE / "cli").glob("*.py"):
        assert {parts[0] for parts in imported_by(path)} <= {"api", "cli", "errors", "outputs"}, (
            path
        )


def test_only_the_runner_imports_snakemake():
    importing = re.compile(r"^ *(from|import) snakemake", re.MULTILINE)
    found = {
        p.relative_to(PACKAGE) for p in PACKAGE.rglob("*.py") if importing.search(p.read_text())
    }
    assert set(map(str, found)) == {"pipeline/runner/internals.py", "pipeline/runner/console.py"}


def test_no_import_points_upward():
    rank = {name: i for i, name in enumerate(LOWEST_FIRST.split())} | {"__version__": 0}
    for path in PACKAGE.rglob("*.py"):
        own = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        if not own.startswith("__"):
            assert all(rank[parts[0]] <= rank[own] for parts in imported_by(path)), path


def test_unit_tests_mirror_the_packages():
    packages = {path.parent.name for path in PACKAGE.glob("*/__init__.py")}
    assert len(packages) == 12
    assert {path.parent.name for path in ROOT.glob("tests/unit/*/test_*.py")} <= packages


@pytest.mark.parametrize("old", [*MOVED, "cube.reading", "measured.reading.tables"])
def test_an_old_import_path_gives_the_same_module(old):
    module = importlib.import_module(f"mprasweep.{old}")
    assert module.__name__ == current_name(f"mprasweep.{old}") != f"mprasweep.{old}"
    assert module is importlib.import_module(module.__name__)


def test_an_old_path_to_no_module_is_an_import_error():
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("mprasweep.cube.absent")
