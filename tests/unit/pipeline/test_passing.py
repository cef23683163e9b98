import re
from pathlib import Path

import pytest
import yaml

from mprasweep.errors import InputError
from mprasweep.pipeline.runner.flags import sort_out
from mprasweep.pipeline.runner.profiles import PROFILE
from support import ROOT


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "line",
    [
        "./results/cubes/s.nc my.yaml --cores 2",
        "my.yaml ./results/cubes/s.nc --cores 2",
        "--cores 2 my.yaml results//cubes/s.nc",
        "my.yaml --config seed=1 ./results/cubes/s.nc --cores 2",
        "my.yaml --cores 2 {here}/results/cubes/s.nc",
        "my.yaml --cores 2 out/cubes/s.nc",
    ],
)
def test_a_target_in_any_place_and_spelling(line, tmp_path):
    passed = sort_out([word.format(here=tmp_path) for word in line.split()], Path("out"))
    assert passed.targets == ["results/cubes/s.nc"]
    assert (passed.files, passed.words) == ([Path("my.yaml")], ["--cores", "2"])


@pytest.mark.parametrize(
    "words",
    [
        ["--slurm-partition-config", "x.yaml"],
        ["--report", "results/report.html"],
        ["--cores", "all"],
        ["-nc", "all"],
        ["--quiet", "all"],
        ["--forcerun", "results/cubes/a.nc", "results/cubes/b.nc"],
    ],
)
def test_an_option_keeps_its_values(words):
    passed = sort_out([*words, "my.yaml"])
    assert (passed.words, passed.files, passed.targets) == (words, [Path("my.yaml")], [])


@pytest.mark.parametrize("words", ["-n", "--cores=2", "--cores 2", "--cores all"])
def test_a_rule_that_no_option_takes_is_a_target(words):
    passed = sort_out([*words.split(), "all"])
    assert (passed.words, passed.targets) == (words.split(), ["all"])


def test_a_folder_named_slurm_is_a_profile_only_if_it_holds_one():
    Path("slurm").mkdir()
    assert sort_out(["--profile=slurm"]).words == ["--profile", str(PROFILE)]
    Path("slurm/config.yaml").touch()
    assert sort_out(["--profile", "slurm"]).words == ["--profile", "slurm"]


def test_config_is_read_as_yaml():
    passed = sort_out(["--config", "seed=1_000", "paper=null", "data='12'", "slurm={account: 007}"])
    assert passed.config == {"seed": 1000, "paper": None, "data": "12", "slurm": {"account": "007"}}
    assert sort_out(["--config", "my.yaml", "seed=1"]).files == [Path("my.yaml")]
    with pytest.raises(InputError, match="seed: there is no such file"):
        sort_out(["--config", "seed"])


@pytest.mark.parametrize(
    ("line", "words", "config", "targets"),
    [
        ("-kC seed=1 my.yaml", "-k", {"seed": 1}, []),
        ("-Cseed=1 my.yaml", "", {"seed": 1}, []),
        ("--config=seed=1 my.yaml", "", {"seed": 1}, []),
        ("-q my.yaml design", "-q", {}, ["design"]),
        ("-kR ./results/a.nc my.yaml", "-kR results/a.nc", {}, []),
        (
            "--forcer results/a.nc results/b.nc my.yaml",
            "--forcer results/a.nc results/b.nc",
            {},
            [],
        ),
        ("-R shard -- my.yaml results/a.nc", "-R shard", {}, ["results/a.nc"]),
        ("my.yaml --profi slurm", f"--profi {PROFILE}", {}, []),
    ],
)
def test_joined_and_shortened_options(line, words, config, targets):
    passed = sort_out(line.split())
    assert (" ".join(passed.words), passed.config, passed.targets) == (words, config, targets)
    assert passed.files == [Path("my.yaml")]


def test_the_conda_environment_stands_alone_with_the_same_pins():
    environment = yaml.safe_load((ROOT / "envs/environment.yaml").read_text())
    pins = environment["dependencies"][-1]["pip"]
    assert set(pins) <= set((ROOT / "envs/requirements.txt").read_text().split())
    listed = (
        (ROOT / "pyproject.toml").read_text().partition("dependencies = [")[2].partition("]")[0]
    )
    wanted = re.findall(r'"([\w-]+)>=', listed.lower())
    assert [pin.partition("==")[0].lower() for pin in pins] == wanted
