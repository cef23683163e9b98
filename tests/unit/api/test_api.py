"""The public functions: their docstrings, their arguments, and `read_table`."""

import ast
import doctest
import inspect
import re
import runpy
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mprasweep
from mprasweep import InputError
from mprasweep.api.calls import OPTIONS_OF
from mprasweep.api.options import PROSE, with_keywords
from mprasweep.home import PACKAGE
from support import ROOT, run, shared

FUNCTIONS = [name for name in mprasweep.__all__ if name.islower()]
TABLE = mprasweep.simulate("simple_repression", changes={"assay": "reg_seq", "library.size": 2000})


@pytest.fixture(autouse=True)
def counts(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    TABLE.to_csv("counts.csv", index=False)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_docstring_explains_each_argument_and_its_example_runs(name):
    doc = (function := getattr(mprasweep, name)).__doc__
    own = [
        p.name for p in inspect.signature(function).parameters.values() if p.kind != p.VAR_KEYWORD
    ]
    explained = re.findall(r"^    (\w+): \S", doc.partition("Returns:\n    ")[0], re.MULTILINE)
    assert sorted(explained) == sorted({*own, *OPTIONS_OF[name]})
    example = doctest.DocTestParser().get_doctest(doc, {"mprasweep": mprasweep}, name, None, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert tried
    assert not failed


def test_the_api_page_is_up_to_date():
    page = runpy.run_path(str(ROOT / "scripts/write_api_page.py"))["page"]()
    assert page == (ROOT / "docs/api.md").read_text(encoding="utf-8"), "run `make docs`"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mprasweep.call_sites(TABLE, alpha=5), "^`alpha`: 5 should be less than 1"),
        (lambda: mprasweep.call_sites(TABLE, alpha=float("nan")), "^`alpha`"),
        (lambda: mprasweep.footprint(TABLE, tss=-115), "^`tss`: .*give 115"),
        (lambda: mprasweep.simulate("mar", replicate=-1), "^`replicate`"),
        (lambda: mprasweep.footprint(TABLE, estimator="read"), "Did you mean 'reads'"),
        (lambda: mprasweep.footprint(TABLE, lenght=160), "Did you mean 'length'"),
        (lambda: mprasweep.footprint(TABLE.assign(medium=TABLE.index % 2)), "with `condition`"),
    ],
)
def test_arguments_are_checked(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_numpys_numbers_and_paths_are_arguments_too():
    Path("wt.fa").write_text(f">lac\n{TABLE.attrs['wild_type']}\n")
    found = mprasweep.call_sites(TABLE, Path("wt.fa"), tss=np.int64(115), alpha=np.float32(0.01))
    assert found[["start", "end"]].equals(mprasweep.call_sites(TABLE, "lac")[["start", "end"]])


def test_messages_name_keywords():
    message = "give --dna ct_0 --rna ct_1,ct_2; or --length 160, or --sort-bins and --unlock"
    expected = "give dna='ct_0' rna=['ct_1', 'ct_2']; or length=160, or `sort_bins` and --unlock"
    assert with_keywords(message) == expected
    with pytest.warns(UserWarning, match="`tss` lies past") as warned:
        mprasweep.call_sites("counts.csv", tss=500)
    assert warned[0].filename == __file__


def test_no_word_of_a_message_is_taken_for_a_flags_value():
    for path in PACKAGE.rglob("*.py"):
        if path.parent.name not in ("cli", "runner"):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                if isinstance(node, ast.Constant) and isinstance(node.value, str):
                    words = set(re.findall(r"(?:^|\s)--[a-z-]+ ([a-z]+)\b(?![_.])", node.value))
                    assert words <= {*PROSE, "fit", "study", "slurm", "e"}, path


@pytest.mark.parametrize("source", ["path", "frame", "scenario"])
def test_a_fit_does_not_write_over_what_it_was_given(source):
    Path("rnap_matrix.csv").write_text(matrix := "A,C,G,T\n" + "0.5,1.5,0,2\n" * 41)
    Path("my.yaml").write_text(
        "scenarios: {a: {extends: mar, factors: {rnap: {matrix: rnap_matrix.csv}}}}"
    )
    Path("counts.csv").rename("parameters.csv")
    arguments = {
        "path": lambda: ["parameters.csv"],
        "frame": lambda: [mprasweep.read_table("parameters.csv")],
        "scenario": lambda: [TABLE, mprasweep.scenario("a", config="my.yaml")],
    }[source]()
    mprasweep.simulate("mar")  # another call between them makes no difference
    with pytest.raises(InputError, match="would be written over; give another `out`"):
        mprasweep.fit(*arguments, tss=115, out=".")
    assert Path("rnap_matrix.csv").read_text() == matrix


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("file", "options"),
    [
        ("indel-rows/reads.csv.gz", {"length": 160}),
        ("primer-flanks/counts.csv", {"wild_type": "lac"}),
        ("replicate-columns/wide.csv", {}),
        ("replicate-columns/rna_twice.csv", {"dna": "ct_0", "rna": ["ct_1", "ct_2"]}),
        ("sortseq-library-bin/with_library.csv.gz", {"unsorted": "ct_0"}),
        ("column-names/log2.csv", {}),
        ("column-names/long_bins.csv", {}),
        ("short-dimension/counts.xlsx", {}),
        ("batch-depth/counts.csv.gz", {}),
    ],
)
def test_a_table_that_was_read_gives_what_its_file_does(file, options):
    table = mprasweep.read_table(path := shared(f"inputs/{file}"), **options)
    assert mprasweep.footprint(table).equals(mprasweep.footprint(path, **options))
    pd.testing.assert_frame_equal(
        mprasweep.call_sites(table), mprasweep.call_sites(path, **options)
    )


def test_a_table_keeps_its_row_numbers_and_its_parts():
    both = pd.concat([TABLE.assign(condition="x"), TABLE[:500].assign(condition="y")])
    both.assign(ct_1=both["ct_1"].mask(np.arange(len(both)) == 1)).to_csv("t.csv", index=False)
    table = mprasweep.read_table("t.csv")
    assert (table.index[:2].tolist(), table.attrs["dropped"]) == ([2, 4], {"a missing value": 1})
    assert mprasweep.footprint(table, condition="y").equals(
        mprasweep.footprint(TABLE[:500], tss=None).assign_coords(position=np.arange(160))
    )


def test_many_dropped_rows_get_a_warning():
    with pytest.warns(UserWarning, match="rows with a missing value"):
        mprasweep.footprint(TABLE.assign(ct_1=TABLE["ct_1"].mask(TABLE["ct_1"] == 0)))


def test_a_bad_argument_is_not_blamed_on_a_good_line_of_the_file():
    Path("my.yaml").write_text("design: {scenario: mar, sizes: [300]}")
    with pytest.raises(InputError, match=r"^the arguments: design\.sizes"):
        mprasweep.run_design({"sizes": 300}, config="my.yaml")


@pytest.mark.parametrize("write", [mprasweep.write_dataset, mprasweep.write_library])
def test_the_ending_of_an_output_counts_in_any_case(write, tmp_path):
    write("constitutive", tmp_path / "OUT.TSV", changes={"library.size": 5})
    assert "\t" in (tmp_path / "OUT.TSV").read_text().splitlines()[0]
    with pytest.raises(ValueError, match="name a file that ends in"):
        write("constitutive", tmp_path / "OUT.XLSX")


def test_commands_work_without_docstrings(tmp_path):
    stripped = [sys.executable, "-OO", "-m", "mprasweep"]
    usual = run("footprint", "--help", cwd=tmp_path)
    assert "The positions to smooth the figure over." in usual
    assert run("footprint", "--help", cwd=tmp_path, command=stripped) == usual


def test_every_public_name_can_be_imported():
    assert all(hasattr(mprasweep, name) for name in mprasweep.__all__)
