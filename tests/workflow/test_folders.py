"""What lies in and around the folder of results."""

import os
import shutil
import subprocess
import sys

import pytest

from mprasweep import InputError
from support import outputs_of, project_of, run

SWEEP = "{scenario: constitutive, set: {library.size: 50}, replicates: 1}"
SAMPLED = """
sweeps:
  s:
    scenario: constitutive
    replicates: 1
    axes: {draw: {samples: 2, method: %s, vary: {n: {path: library.size, from: 50, to: 90}}}}
"""
DRAW = "from matplotlib.figure import Figure\ndef draw(cubes):\n    return Figure()\n"


def files_in(folder):
    return {str(file.relative_to(folder)) for file in folder.rglob("*") if file.is_file()}


@pytest.mark.slow
def test_indices_go_when_the_method_no_longer_gives_them(tmp_path):
    for method in ("saltelli", "sobol"):
        (tmp_path / "my.yaml").write_text(SAMPLED % method)
        printed = run("run", "my.yaml", cwd=tmp_path, quiet=True)
    assert not files_in(tmp_path / "results/sensitivity")
    assert files_in(tmp_path / "results/kept") == {"sensitivity/s.csv", "sensitivity/s.png"}
    assert "no longer gives results/sensitivity/s.csv" in printed
    assert "Open results/explorer.html\n" in printed


@pytest.mark.slow
def test_what_is_taken_out_of_a_config_is_put_aside(tmp_path):
    whole = (
        f"sweeps: {{s: {SWEEP}, t: {SWEEP}}}\nscenarios: {{mine: {{extends: mar}}}}\n"
        "figures: {f: {sweeps: [t], script: 'mine.py:draw'}}"
    )
    (tmp_path / "mine.py").write_text(DRAW)
    (tmp_path / "my.yaml").write_text(whole)
    (tmp_path / "other.yaml").write_text(f"sweeps: {{theirs: {SWEEP}}}")
    run("run", "other.yaml", cwd=tmp_path)
    run("run", "my.yaml", cwd=tmp_path)
    results = tmp_path / "results"
    before, cube = files_in(results), (results / "cubes/t.nc").read_bytes()

    (tmp_path / "my.yaml").write_text(f"sweeps: {{s: {SWEEP}}}")
    run("run", "my.yaml", "--dry-run", cwd=tmp_path)
    assert files_in(results) == before
    run("run", "my.yaml", cwd=tmp_path)
    drawn = {"figures/f.pdf", "figures/f.png", "diagrams/mine.pdf", "diagrams/mine.png"}
    assert before - files_in(results) == {"cubes/t.nc", "tables/t.csv", "plots/t.png", *drawn}
    assert [file.read_bytes() for file in results.glob("kept/t-*.nc")] == [cube]
    assert "Nothing to be done" in run("run", "my.yaml", cwd=tmp_path)

    (tmp_path / "my.yaml").write_text(whole)
    rebuilt = outputs_of(run("run", "my.yaml", cwd=tmp_path))
    assert "cubes/t.nc" in rebuilt
    assert not any(file.startswith("shards") for file in rebuilt)


@pytest.mark.slow
def test_a_search_puts_aside_the_cubes_of_the_grid_before_it(tmp_path):
    (tmp_path / "my.yaml").write_text(
        "design: {scenario: constitutive, assay: paper, sizes: [200], mutation_rates: [0.1],"
        " depths: [20], replicates: 3, power: 0.3}"
    )
    run("design", "my.yaml", cwd=tmp_path)
    assert files_in(tmp_path / "results/cubes") == {"design.nc"}
    run("design", "my.yaml", "--set", "design.search=true", cwd=tmp_path)
    assert not files_in(tmp_path / "results/cubes")


@pytest.mark.slow
def test_work_in_progress_can_be_deleted_and_the_whole_moved(tmp_path):
    (folder := tmp_path / "here").mkdir()
    config = (
        "sweeps: {s: {scenario: mar, replicates: 1, axes: {a: {table: cases.csv}}}}\n"
        "figures: {f: {sweeps: [s], script: 'mine.py:draw'}}"
    )
    (folder / "my.yaml").write_text(config)
    (folder / "mine.py").write_text(DRAW)
    (folder / "cases.csv").write_text("case,library.size\nsmall,50\n")
    run("run", "my.yaml", cwd=folder)
    folder = folder.rename(tmp_path / "there")
    (folder / "cases.csv").write_text("case,library.size\r\nsmall,5e1\r\n")
    for part in ("results/shards", "results/plans"):
        shutil.rmtree(folder / part)
    assert "Nothing to be done" in run("run", "my.yaml", cwd=folder)
    (folder / "mine.py").write_text(DRAW + "# edited\n")
    rebuilt = outputs_of(run("run", "my.yaml", cwd=folder))
    assert {file for file in rebuilt if not file.startswith("plans")} == {
        *("figures/f.pdf", "figures/f.png", "explorer.html")
    }


def test_names_that_differ_only_in_case(tmp_path):
    (tmp_path / "my.yaml").write_text(text := f"sweeps: {{Foo: {SWEEP}, foo: {SWEEP}}}")
    assert "'Foo' and 'foo' would share their files" in run("check", "my.yaml", cwd=tmp_path)
    with pytest.raises(InputError, match=r"'Foo' and 'foo'.*rename one"):
        project_of(tmp_path, text).refuse_shared_files(lambda folder: True, tmp_path)


@pytest.mark.parametrize("default", ["default/notes.txt", "default", "profiles/default/notes.txt"])
def test_something_called_default_is_no_profile(tmp_path, default):
    (tmp_path / default).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / default).write_text("notes")
    (tmp_path / "my.yaml").write_text(f"sweeps: {{s: {SWEEP}}}")
    assert "cubes/s.nc" in outputs_of(run("run", "my.yaml", "--dry-run", cwd=tmp_path))


def test_a_default_profile_is_still_used(tmp_path):
    (profile := tmp_path / "profiles/default").mkdir(parents=True)
    (profile / "config.yaml").write_text("dry-run: true\nconfig: [paper=false]")
    printed = run("run", cwd=tmp_path)
    assert "dry-run" in printed
    assert not outputs_of(printed)


@pytest.mark.parametrize("locked", [".", "results", "results/cubes"])
def test_a_read_only_folder_gets_a_plain_message(tmp_path, locked):
    (tmp_path / "my.yaml").write_text(f"sweeps: {{s: {SWEEP}}}")
    (folder := tmp_path / locked).mkdir(parents=True, exist_ok=True)
    folder.chmod(0o555)
    command = [sys.executable, "-m", "mprasweep", "run", "my.yaml"]
    if os.geteuid() == 0:  # without this capability, root must heed a folder's mode too
        command[:0] = "setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    folder.chmod(0o755)
    assert done.stderr.startswith(f"error: cannot write in {folder.resolve()} (Permission denied)")
    assert len(done.stderr.splitlines()) == 1
