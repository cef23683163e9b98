"""The promises to users of version 0.3.0, which wrote or read every file in the folder `0.3.0`.

Only public names are used, so these tests hold however the modules are arranged. A later version
may add flags, parameters, files, variables, and columns after the old ones.
"""

import inspect
import io
import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml

import mprasweep
from support import run, shared

HERE = Path(__file__).parent / "0.3.0"
CONFIG = HERE / "config.yaml"
INPUTS = ["config.yaml", "budget.yaml", "promoters.fa", "operator.csv", "strains.csv", "pool.csv"]
COMMANDS = yaml.safe_load((HERE / "commands.yaml").read_text("utf-8"))
FLAGS = yaml.safe_load((HERE / "flags.yaml").read_text("utf-8"))
SIGNATURES = yaml.safe_load((HERE / "signatures.yaml").read_text("utf-8"))
COLUMNS = yaml.safe_load((HERE / "columns.yaml").read_text("utf-8"))

# Each stored cube, and a cell of it.
CELLS = {
    "sobol": {"draw": 2},
    "saltelli": {"draw": 21},
    "strains": {"strain": "weak operator"},
    "genes": {"gene": "beta"},
    "ensemble": {"promoter": 2},
}
# Parts of the caller work in single precision, which processors round differently. That moves
# the logarithm of a p-value by about 1e-5 of itself, and other numbers by less.
ROUNDING = 1e-5
LOG_P_ROUNDING = 1e-4
LAST_DECIMAL = 1.5e-4  # for numbers that are given to four decimals


@pytest.fixture
def folder(tmp_path):
    """A user's folder, with the config and the files that it names."""
    for name in INPUTS:
        shutil.copy(HERE / name, tmp_path)
    return tmp_path


def stored_cube(name):
    return xr.load_dataset(HERE / "cubes" / f"{name}.nc")


def assert_same_arrays(new, old):
    assert old.attrs.keys() - {"digest", "basis", "config_files"} <= new.attrs.keys()
    for name, array in old.variables.items():
        assert new[name].dims == array.dims, name
        if array.dtype.kind == "f":
            rounding = ROUNDING if name == "z" or array.dtype == np.float32 else 1e-9
            np.testing.assert_allclose(new[name], array, rounding, rounding, err_msg=name)
        else:
            np.testing.assert_array_equal(new[name], array, err_msg=name)


def assert_table(table, name, atol=0, rtol=ROUNDING):
    """The table begins with the columns of the stored one, and has their values."""
    old = pd.read_csv(HERE / "tables" / f"{name}.csv")
    new = pd.read_csv(io.StringIO(table.to_csv(index=False)))
    new = new.iloc[:, : old.shape[1]]
    assert list(new) == list(old)
    for column in old.filter(like="p_value"):
        logs = np.log10(new.pop(column)), np.log10(old.pop(column))
        np.testing.assert_allclose(*logs, rtol=max(rtol, LOG_P_ROUNDING), err_msg=column)
    pd.testing.assert_frame_equal(new, old, check_dtype=False, rtol=rtol, atol=atol)


def assert_csv(file, name):
    """The same for a file, in which numbers are rounded to four digits or more."""
    assert_table(pd.read_csv(file), name, rtol=1e-3)


def assert_files(step, folder):
    for file in step.get("leaves", []):
        assert (folder / file).stat().st_size, file
    for file, kind in step.get("tables", {}).items():
        table = pd.read_csv(folder / file, sep="\t" if ".tsv" in file else ",")
        assert list(table)[: len(COLUMNS[kind])] == COLUMNS[kind], file


def follow(group, folder):
    """Runs a group of commands.yaml, and checks what each command leaves."""
    for step in COMMANDS[group]:
        run(*shlex.split(step["command"]), cwd=folder, quiet=True)
        assert_files(step, folder)


def small_table(seed=1, changes=None):
    return mprasweep.simulate("alpha", seed, config=CONFIG, changes=changes)


# Commands


@pytest.mark.parametrize("command", FLAGS)
def test_a_command_keeps_its_flags(command, cli, capsys):
    with pytest.raises(SystemExit, match=r"^0$"):
        cli(command, "--help")
    listed = re.findall(r"^  (-\S.*?)(?:  |$)", capsys.readouterr().out, re.MULTILINE)
    flags = {form.split()[0] for line in listed for form in line.split(", ")}
    assert set(FLAGS[command]) <= flags


def test_the_version_is_given(cli, capsys):
    with pytest.raises(SystemExit, match=r"^0$"):
        cli("--version")
    assert mprasweep.__version__ in capsys.readouterr().out


@pytest.mark.slow
def test_run_writes_the_stored_cubes(folder):
    follow("run", folder)
    for name in CELLS:
        cube = xr.load_dataset(folder / "results" / "cubes" / f"{name}.nc")
        assert_same_arrays(cube, stored_cube(name))
    assert_csv(folder / "results/tables/strains.csv", "strains")
    assert_csv(folder / "results/sensitivity/saltelli.csv", "sensitivity_file")

    other = xr.load_dataset(folder / "other/cubes/genes.nc")
    expected = mprasweep.run_sweep("genes", seed=4, config=CONFIG, progress=False)
    assert_same_arrays(other, expected.sel(replicate=[0]))

    cell = mprasweep.simulate(stored_cube("strains"), replicate=1, at=CELLS["strains"])
    assert pd.read_csv(folder / "cell.tsv", sep="\t").to_dict("list") == cell.to_dict("list")


def write_counts_by_barcode(table, folder):
    digits = [np.base_repr(row, 4).zfill(10) for row in range(len(table))]
    table = table.assign(barcode=[each.translate(str.maketrans("0123", "ACGT")) for each in digits])
    table[["barcode", "seq"]].to_csv(folder / "map.csv", index=False)
    table[["barcode", "ct_0"]].to_csv(folder / "dna.txt", sep="\t", index=False, header=False)
    table[["barcode", "ct_1"]].to_csv(folder / "rna.txt", sep="\t", index=False, header=False)


def write_counts_by_mutation(table, folder):
    wild_type = table.attrs["wild_type"]

    def mutations(sequence):
        pairs = enumerate(zip(wild_type, sequence, strict=True))
        return " ".join(f"{old}{index}{new}" for index, (old, new) in pairs if old != new)

    named = pd.DataFrame(
        {
            "changes": table["seq"].map(mutations),
            "before": table["ct_0"],
            "after": table["ct_1"],
            "gene_name": "alpha",
            "broth": "LB",
        }
    )
    named.to_csv(folder / "mutations.csv", index=False)


@pytest.mark.slow
def test_footprint_reads_each_layout_alike(folder):
    table = small_table()
    write_counts_by_barcode(table, folder)
    write_counts_by_mutation(table, folder)
    follow("footprint", folder)
    for out in ("by_barcode", "by_mutation"):
        assert_csv(folder / out / "sites.csv", "footprint_sites")


@pytest.mark.slow
def test_the_example_study_gives_its_results(folder):
    follow("study", folder)
    for name in ("sites", "differences", "factors"):
        assert_csv(folder / "study" / f"{name}.csv", f"study_{name}")
    new = xr.load_dataset(folder / "study/study.nc")
    assert_same_arrays(new, xr.load_dataset(HERE / "study.nc"))


@pytest.mark.slow
def test_a_study_puts_its_sites_on_the_genome(folder):
    (folder / "samples.csv").write_text("file,promoter,condition\nalpha.csv,alpha,LB\n")
    follow("tracks", folder)
    bed = pd.read_csv(folder / "located/sites.bed", sep="\t", header=None, comment="#")
    assert_table(bed.add_prefix("field_"), "bed")


def settings_in(tree, path=""):
    """Each value of a nested config, by its dotted path."""
    if isinstance(tree, list):
        tree = dict(enumerate(tree))
    if not isinstance(tree, dict):
        return {path: tree}
    found = {}
    for key, branch in tree.items():
        found |= settings_in(branch, f"{path}.{key}")
    return found


@pytest.mark.slow
def test_fit_writes_the_stored_config(folder):
    follow("fit", folder)
    old = settings_in(yaml.safe_load((HERE / "fit/fitted.yaml").read_text("utf-8")))
    new = settings_in(yaml.safe_load((folder / "fit/fitted.yaml").read_text("utf-8")))
    assert {path: new[path] for path in old} == pytest.approx(old, abs=LAST_DECIMAL)
    for name in ("rnap_matrix.csv", "LacI_matrix.csv"):
        old = pd.read_csv(HERE / "fit" / name)
        new = pd.read_csv(folder / "fit" / name)
        np.testing.assert_allclose(new[list(old)], old, atol=LAST_DECIMAL)


@pytest.mark.slow
def test_design_searches_compares_and_discovers(folder):
    follow("design", folder)
    assert_csv(folder / "searched/design/power.csv", "searched_power")
    assert_csv(folder / "grid/design/power.csv", "grid_power")
    assert_csv(folder / "budget/design/discovery.csv", "discovery")
    assert "found" in xr.load_dataset(folder / "searched/design/searched.nc", group="design")


# Pools


@pytest.mark.parametrize("step", COMMANDS["library"], ids=lambda step: step["leaves"][0])
def test_a_seed_writes_its_pool_byte_for_byte(step, folder, cli):
    (folder / "pool.csv").unlink()
    cli(*shlex.split(step["command"]))
    for name in step["leaves"]:
        assert (folder / name).read_bytes() == (HERE / name).read_bytes(), name


def sequences_in(file):
    if file.suffix in (".fa", ".fasta"):
        records = [each.split("\n", 1) for each in file.read_text("utf-8").split(">")[1:]]
        return {title.split()[0]: bases.replace("\n", "") for title, bases in records}
    table = pd.read_csv(file, sep="\t" if file.suffix == ".tsv" else ",")
    return dict(zip(table["name"], table["sequence"], strict=True))


@pytest.mark.parametrize(
    ("file", "record", "prefix", "flank", "size"),
    [
        ("pool.csv", "alpha", "alpha_", 8, 60),
        ("pool.csv", "beta", "beta_", 8, 60),
        ("tiles.fasta", "alpha", "", 8, 16),
        ("plain.tsv", "alpha", "", 0, 10),
    ],
)
def test_a_pool_is_read_as_a_library(file, record, prefix, flank, size):
    changes = {"assay": "paper", "promoter.record": record, "library.fasta": str(HERE / file)}
    expected = [
        bases[flank : flank + 80]
        for name, bases in sequences_in(HERE / file).items()
        if name.startswith(prefix)
    ]
    assert len(expected) == size
    assert small_table(changes=changes)["seq"].tolist() == expected


def test_a_pool_names_the_variants_of_a_table():
    oligos = sequences_in(HERE / "pool.csv")
    names = [name for name in oligos if name.startswith("beta_")]
    counts = pd.DataFrame({"oligo": names, "dna": 10, "rna": range(len(names))})
    table = mprasweep.read_table(
        counts, str(HERE / "promoters.fa"), library=HERE / "pool.csv", name_column="oligo"
    )
    assert table["seq"].tolist() == [oligos[name][8:-8] for name in names]


# Programs


def spelt(parameter):
    if parameter.default is parameter.empty:
        return parameter.name
    return f"{parameter.name}={parameter.default!r}"


def signature_of(function):
    """Its parameters by kind, in order. `options` are the keywords that only its help names."""
    parameters = inspect.signature(function).parameters
    found = {"positional_or_keyword": [], "keyword_only": [], "options": []}
    for each in parameters.values():
        if each.kind is each.VAR_KEYWORD:
            named = re.findall(r"^    (\w+): ", inspect.getdoc(function), re.MULTILINE)
            found["options"] = [name for name in named if name not in parameters]
        else:
            found.setdefault(each.kind.name.lower(), []).append(spelt(each))
    return found


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_function_only_extends_its_parameters(name):
    assert name in mprasweep.__all__
    old = SIGNATURES[name]
    new = signature_of(getattr(mprasweep, name))
    positional = old["positional_or_keyword"]
    assert new["positional_or_keyword"][: len(positional)] == positional

    kept = {*positional, *old.get("keyword_only", [])}
    declared = {*new["positional_or_keyword"], *new["keyword_only"]}
    assert kept <= declared
    assert all("=" in added for added in declared - kept)
    assert "positional_only" not in new

    keywords = {each.partition("=")[0] for each in declared} | set(new["options"])
    assert set(old.get("options", [])) <= keywords


def test_errors_keep_their_classes():
    assert {"InputError", "RunError"} <= set(mprasweep.__all__)
    assert issubclass(mprasweep.InputError, ValueError)
    assert issubclass(mprasweep.RunError, RuntimeError)
    with pytest.raises(mprasweep.InputError):
        mprasweep.scenario("simple_repression", {"library.size": -1})


def test_a_program_checks_and_runs_a_config(folder, monkeypatch):
    monkeypatch.chdir(folder)
    check = mprasweep.check_config("config.yaml")
    assert "alpha" in check.text
    assert check.warnings == []
    weak = {"extends": "simple_repression", "factors": {"repressor": {"energy": -2}}}
    Path("weak.yaml").write_text(yaml.safe_dump({"scenarios": {"weak": weak}}))
    (warning,) = mprasweep.check_config("weak.yaml").warnings
    assert "repressor" in warning

    outcome = mprasweep.run_workflow(
        "config.yaml", ["out/cubes/genes.nc"], out="out", snakemake=["--cores", "1"]
    )
    assert outcome.built is True
    assert outcome.folder.resolve() == (folder / "out").resolve()
    assert isinstance(outcome.jobs, int)
    assert_same_arrays(xr.load_dataset(outcome.folder / "cubes/genes.nc"), stored_cube("genes"))


def test_a_program_draws_and_analyses_a_table():
    model = mprasweep.scenario("alpha", config=CONFIG)
    assert (model.tss, len(model.wild_type)) == (50, 80)
    assert model.settings.factors["repressor"].copies == 100
    assert mprasweep.p_bound(model, model.wild_type) == pytest.approx([0.012423705])

    pool = mprasweep.draw_library(model, 1)
    assert list(pool)[:3] == ["name", "sequence", "mutations"]
    assert pool.loc[0, "mutations"] == "T-40C,T-39C,A-31G,G-23A,A-9T,T-1G,C+7G,A+28T"

    table = mprasweep.simulate(model, 1)
    assert set(table["seq"]) <= set(pool["sequence"])
    assert_table(mprasweep.variant_expression(table).head(4), "expression")
    sites = mprasweep.call_sites(table)
    assert_table(sites, "footprint_sites")
    assert sites.attrs["untested"] == []
    assert any("RNAP" in note for note in sites.attrs["notes"])


def test_a_program_analyses_a_table_into_a_folder(tmp_path):
    (analysis,) = mprasweep.analyse_table(small_table(), tmp_path, tss=50)
    assert_table(analysis.sites, "footprint_sites")
    assert analysis.footprint["information"].sum() == pytest.approx(0.30032337)
    assert isinstance(analysis.summary, str)


def test_a_program_designs():
    grid = {"sizes": [60, 500], "mutation_rates": [0.1], "depths": [20], "replicates": 10}
    design = mprasweep.run_design(grid, scenario="alpha", power=0.6, config=CONFIG, progress=False)
    assert [design.chosen[key] for key in ("size", "rate", "depth")] == [500, 0.1, 20]
    assert_table(design.power, "power")
    assert_table(design.power_noisier, "power_noisier")
    assert design.cubes["design"]["found"].sum() == 24
    assert design.cubes["design+noisier"]["found"].sum() == 21
    assert "500" in design.advice
    assert design.run is None
    assert design.plot().axes


def test_a_program_spends_a_budget():
    discovery = mprasweep.run_design(HERE / "budget.yaml", progress=False)
    assert_table(discovery.discovery, "discovery")
    assert_table(discovery.sites, "discovery_sites")
    chosen = {"size": 1000, "mutation_rate": 0.1, "barcodes": 4, "depth": 30, "share_found": 5 / 9}
    assert {key: discovery.chosen[key] for key in chosen} == pytest.approx(chosen)
    assert "found" in discovery.cubes["design"]
    assert "1,000" in discovery.advice
    assert discovery.run is None
    assert discovery.plot().axes


def test_a_program_studies(tmp_path):
    mprasweep.write_starter(tmp_path / "example", study=True)
    study = mprasweep.run_study(
        tmp_path / "example/samples.csv",
        str(tmp_path / "example/promoters.fa"),
        tss=115,
        motifs=tmp_path / "example/motifs.meme",
        progress=False,
    )
    assert_table(study.sites, "study_sites")
    assert_table(study.differences, "study_differences")
    assert_table(study.factors[COLUMNS["study_factors"]], "study_factors")
    assert list(study.quality)[: len(COLUMNS["quality"])] == COLUMNS["quality"]
    assert study.quality["usable"].tolist() == [True] * 4
    assert_same_arrays(study.footprints, xr.load_dataset(HERE / "study.nc"))
    assert study.run is None
    assert study.plot("activated").axes


def test_a_program_fits():
    fitted = mprasweep.fit(small_table(11, {"library.size": 1500}))
    assert_table(fitted.parameters.reset_index(), "parameters", LAST_DECIMAL)
    assert list(fitted.matrices) == ["rnap", "repressor1"]
    assert_table(fitted.matrices["repressor1"].reset_index(), "matrix", LAST_DECIMAL)
    assert fitted.predicts
    held_out = fitted.held_out
    assert held_out["predicted"].corr(held_out["measured"]) == pytest.approx(0.49180, abs=1e-4)
    assert fitted.settings["library"]["size"] == 1454
    assert fitted.scenario.settings.factors["repressor1"].start == 2
    assert fitted.warnings == []
    assert any("factors.rnap.energy" in note for note in fitted.notes)


# Stored results


@pytest.mark.parametrize("name", CELLS)
def test_the_config_gives_its_cubes(name):
    cube = mprasweep.run_sweep(name, config=CONFIG, progress=False)
    assert_same_arrays(cube, stored_cube(name))


@pytest.mark.parametrize("name", CELLS)
def test_a_cube_is_plotted(name):
    assert mprasweep.plot_sweep(stored_cube(name)).axes


@pytest.mark.parametrize("name", CELLS)
def test_a_cube_alone_simulates_its_cell_again(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(HERE / "cubes" / f"{name}.nc", "cube.nc")
    cell = stored_cube(name).sel(CELLS[name]).isel(replicate=-1)
    table = mprasweep.simulate("cube.nc", replicate=cell["replicate"].item(), at=CELLS[name])
    bits = mprasweep.footprint(table)["information"]
    if "information" in cell:
        np.testing.assert_allclose(bits, cell["information"], atol=1e-12)
    else:
        signal = bits.rolling(position=3, center=True).mean().sel(position=slice(4, 15)).mean()
        assert signal.item() == pytest.approx(cell["signal"].sel(region="repressor").item())


def test_the_config_inside_a_cube_builds_it_again(folder):
    old = stored_cube("strains")
    (folder / "inside.yaml").write_text(old.attrs["config"], "utf-8")
    new = mprasweep.run_sweep("strains", config=folder / "inside.yaml", progress=False)
    assert_same_arrays(new, old)


def test_a_cube_gives_its_sensitivity():
    shares = mprasweep.sensitivity(stored_cube("saltelli"), "signal")
    assert_table(shares.to_dataframe(["setting", "region"]).reset_index(), "sensitivity", 1e-9)


def test_a_fitted_config_gives_its_counts_and_its_design():
    config = HERE / "fit" / "fitted.yaml"
    table = mprasweep.simulate("fitted", seed=3, config=config)
    assert (len(table), table["ct_0"] @ table["ct_1"]) == (16449, 1_192_233)
    changes = {"design.sizes": [200, 1000], "design.replicates": 8}
    design = mprasweep.run_design(config, power=0.5, changes=changes, progress=False)
    assert_table(design.power, "fitted_power")


# Calls

REPRESSED = {"assay": "reg_seq", "library.size": 2000}
SEEDED = {
    "paper": ("simple_repression", {"library.size": 2000}),
    "reg_seq": ("simple_repression", REPRESSED),
    "sparse_reg_seq": ("simple_activation", {"assay": "sparse_reg_seq"}),
    "sort_seq": ("repression_activation", {"assay": "sort_seq", "library.size": 10000}),
    "binomial": ("double_repression_or", REPRESSED | {"library.count": "binomial"}),
    "window": ("simple_repression", REPRESSED | {"library.window": [-45, 25]}),
    "tiles": ("simple_repression", REPRESSED | {"library.kind": "tiles"}),
    "singles": (
        "simple_repression",
        REPRESSED | {"library.kind": "singles", "library.barcodes": 20, "readout.depth": 400},
    ),
}
REG_SEQ = [
    "aphA Anaero",
    "araAB xylara",
    "coaA LB",
    "dicC M9",
    "ftsK heat",
    "idnK 0cAMP",
    "mscM LB",
    "rapA Fe",
    "tig LB",
    "ybjL 500cAMP",
    "ykgE Anaero",
    "znuCB metal",
]
SORT_SEQ = ["sortseq", "sortseq_crp-wt", "sortseq_full-0", "sortseq_full-150"]


def assert_calls(sites, name):
    calls = pd.read_csv(HERE / "calls.csv")
    old = calls[calls["table"] == name]
    assert len(old)
    for column in ("start", "end", "kind", "direction"):
        assert sites[column].tolist() == old[column].tolist(), column
    for column in ("z", "effect"):
        np.testing.assert_allclose(sites[column], old[column], rtol=ROUNDING, err_msg=column)
    np.testing.assert_allclose(np.log10(sites["p_value"]), old["log10_p"], rtol=LOG_P_ROUNDING)


@pytest.mark.parametrize("name", SEEDED)
def test_a_seeded_table_gives_its_calls(name):
    scenario, changes = SEEDED[name]
    table = mprasweep.simulate(scenario, seed=5, changes=changes)
    assert_calls(mprasweep.call_sites(table), name)


def test_a_table_in_batches_gives_its_calls():
    batches = []
    for batch, (window, ratio) in enumerate([([-115, -21], 1), ([-20, 44], 4)]):
        changes = REPRESSED | {"library.window": window, "readout.rna_ratio": ratio}
        table = mprasweep.simulate("simple_repression", seed=batch, changes=changes)
        batches.append(table.assign(batch=batch))
    table = pd.concat(batches, ignore_index=True)
    assert_calls(mprasweep.call_sites(table, "lac", tss=115, sum_barcodes=True), "batches")


@pytest.mark.filterwarnings("ignore:.*wild barcode")
@pytest.mark.parametrize("name", REG_SEQ)
def test_a_real_reg_seq_table_gives_its_calls(name):
    study = shared("data/regseq")
    promoter, condition = name.split()
    samples = pd.read_csv(study / "samples.csv", index_col=["promoter", "condition"])
    wild_type = sequences_in(study / "wild_types.fa")[promoter]
    file = study / samples["file"].to_dict()[promoter, condition]
    assert_calls(mprasweep.call_sites(file, wild_type, tss=115, length=160), name)


@pytest.mark.parametrize("name", SORT_SEQ)
def test_a_real_sort_seq_table_gives_its_calls(name):
    file = shared(f"data/sortseq/{name}_data.csv.gz")
    assert_calls(mprasweep.call_sites(file, tss=75, unsorted="ct_0"), name)
