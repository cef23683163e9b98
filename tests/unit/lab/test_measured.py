"""Measured tables, in the forms that people save them."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import mprasweep
from mprasweep import InputError, dna
from mprasweep.lab.measured import analyse
from mprasweep.lab.measured.reading.options import ReadOptions
from mprasweep.lab.measured.reading.tables import Part, read_table
from mprasweep.schema.scenario import Analysis
from support import build_cube

MODEL = mprasweep.scenario("simple_repression", {"library.size": 150})
TABLE = mprasweep.simulate(MODEL)
CSV = TABLE.to_csv(index=False)
RATIOS = pd.DataFrame({"x": TABLE["seq"], "expression": TABLE["ct_1"] / TABLE["ct_0"]})
REAL = TABLE.astype({"ct_0": float, "ct_1": float})


def text(content, encoding="utf-8"):
    return lambda path: path.write_bytes(content.encode(encoding))


SAVED = {
    "bom.csv": text(CSV, "utf-8-sig"),
    "utf16.txt": text(CSV.replace(",", "\t").replace("\n", "\r\n"), "utf-16"),
    "utf16be.csv": text(CSV, "utf-16-be"),
    "windows.csv": text(f"Expérience n°3 – µ\r\n{CSV}".replace("\n", "\r\n"), "cp1252"),
    "old_mac.csv": text(CSV.replace("\n", "\r")),
    "spaces.txt": text(CSV.replace(",", "   ")),
    "lower_case.csv": text(CSV.lower()),
    "headers.csv": text(CSV.replace("seq,ct_0,ct_1", " Promoter Variant , CT 0,Ct1")),
    "title_and_blanks.csv": text("Run 7, plate 2,\n,,\n" + CSV.replace("\n", "\n\n") + ",,\n"),
    "hint.csv": text("sep=;\n" + CSV.replace(",", ";")),
    "concatenated.csv": text(TABLE[:70].to_csv(index=False) + TABLE[70:].to_csv(index=False)),
    "real_counts.csv": REAL.to_csv,
    "european.csv": lambda path: REAL.to_csv(path, sep=";", decimal=","),
    "quoted.csv": lambda path: REAL.to_csv(path, decimal=",", quoting=1),
    "from_r.txt": lambda path: TABLE.to_csv(path, sep="\t", index_label=False),
    "zipped.csv.gz": TABLE[["ct_1", "seq", "ct_0"]].to_csv,
    "book.xlsx": TABLE.to_excel,
    "expression.csv": lambda path: RATIOS.to_csv(path, sep=";", decimal=","),
}


def footprint_of(path, length=None, estimator="paper"):
    (rows,) = read_table(path, ReadOptions(length=length)).values()
    return analyse.footprint(rows.finish(), Analysis(), estimator, MODEL.tss)


@pytest.mark.parametrize("name", SAVED)
def test_every_saved_form_gives_the_same_footprint(tmp_path, name):
    SAVED[name](tmp_path / name)
    xr.testing.assert_equal(footprint_of(tmp_path / name), mprasweep.footprint(TABLE))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("seq,ct_0,ct_1\nACGT,1,1\nACG,1,1", "row 3: its sequence has 3 bases, but row 2 has 4"),
        ("seq,ct_0,ct_1\nACGT,1,1\n\nACGA,-1,1", "row 4: -1 in ct_0 is negative"),
        ("seq,ct_0,ct_1\nACGT,1.5,1", "row 2: 1.5 in ct_0 is no whole count"),
        ("seq,ct_0,ct_1\nACGT,one,1", "row 2: 'one' in ct_0 is not a number"),
        ("seq,ct_0,ct_1\nACGT,1,inf", "row 2: 'inf' in ct_1"),
        ("seq;ct_0;ct_1\nACGT;1.000;1", "row 2: '1.000' .* thousands"),
        ("seq,ct_0,ct_1\nACGT,1,0,5", "row 2: it has 4 cells"),
        ('seq,ct_0,ct_1\nACGT,1,1\n"ACGA,1,1\nACGC,1,1\nACGG,1,1', "row 3: a quotation mark"),
        ("seq,ct_0,ct_1,CT 1\nACGT,1,1,2", "ct_1 is given twice"),
        ("seq,ct_0,ct_2\nACGT,1,1", "no ct_1"),
        ("seq,ct_0\nACGT,1", "no column holds the measurement"),
        ("seq,ct_0,ct_1,gene\nACGT,1,1,a\nACGT,1,1,", "row 3: some rows name"),
        ("dna,ct_0,ct_1\nACGT,1,1", "no column holds the sequences"),
        ("a,b,c\nACGT,1,1", "no header"),
        ("seq,ct_0,ct_1", "no rows"),
    ],
)
def test_what_is_ambiguous_is_refused(tmp_path, content, message):
    (tmp_path / "t.csv").write_text(content)
    with pytest.raises(InputError, match=f"t.csv.*{message}"):
        footprint_of(tmp_path / "t.csv")


def test_a_cut_off_gzip_is_refused(tmp_path):
    TABLE.to_csv(path := tmp_path / "t.csv.gz")
    path.write_bytes(path.read_bytes()[:-100])
    with pytest.raises(InputError, match="damaged"):
        footprint_of(path)


def test_barcodes_are_noticed_cut_and_summed(tmp_path):
    halves = TABLE.assign(ct_0=TABLE["ct_0"] // 2, ct_1=TABLE["ct_1"] // 3)
    rest = TABLE.assign(ct_0=TABLE["ct_0"] - halves["ct_0"], ct_1=TABLE["ct_1"] - halves["ct_1"])
    rows = pd.concat([halves, rest])
    rows["seq"] += dna.decode_all(np.random.default_rng(0).integers(0, 4, (len(rows), 12)))
    rows.to_csv(path := tmp_path / "t.csv")
    xr.testing.assert_equal(footprint_of(path, 160), mprasweep.footprint(TABLE))
    assert "--length 160" in read_table(path, ReadOptions())[Part()].finish().warnings[0]


def test_every_dropped_row_is_counted(tmp_path):
    wild = MODEL.wild_type
    (tmp_path / "t.csv").write_text(
        f"{CSV}N{wild[1:]},1,1\n{wild},0,4\n{wild},0,1\n{wild},NA,1\n,1,1\n"
    )
    result = footprint_of(tmp_path / "t.csv")
    assert (result.attrs["rows"], result.attrs["variants"]) == (155, 150)
    assert sorted(json.loads(result.attrs["dropped_rows"]).values()) == [1, 1, 1, 2]


def test_sort_seq_bins_give_the_mean_bin(tmp_path):
    reads = np.random.default_rng(0).poisson(2, (150, 10))
    pd.DataFrame(reads).add_prefix("ct_").assign(x=TABLE["seq"]).to_csv(tmp_path / "t.csv")
    by_hand = TABLE[["seq"]].assign(expression=reads @ np.arange(10) / reads.sum(axis=1))
    xr.testing.assert_equal(footprint_of(tmp_path / "t.csv"), mprasweep.footprint(by_hand, tss=115))


def test_promoters_are_split_into_safe_folders(cli):
    mar = mprasweep.simulate(mprasweep.scenario("mar", {"library.size": 150}))
    pd.concat([TABLE.assign(gene="../lac $x^$"), mar.assign(gene="mar")]).sort_index().to_csv(
        "t.csv"
    )
    cli("footprint", "t.csv", "--out", "out")
    assert sorted(path.name for path in Path("out").iterdir()) == ["_lac_x_", "mar"]
    found = xr.load_dataset("out/mar/footprint.nc")
    np.testing.assert_array_equal(found["information"], mprasweep.footprint(mar)["information"])
    names = {"footprint.csv", "footprint.nc", "footprint.pdf", "footprint.png", "sites.csv"}
    names.add("expression.csv")
    assert {path.name for path in Path("out/_lac_x_").iterdir()} == names


@pytest.mark.parametrize("depth", ["null", "3"])
def test_an_exported_cell_reads_back_as_itself(cli, tmp_path, depth):
    cube = build_cube(
        tmp_path,
        """
sweeps:
  s:
    scenario: simple_repression
    set: {library.size: 900, copy_number_cv: 1}
    axes:
      rate: {path: library.mutation_rate, values: [0.05, 0.1]}
      depth: {path: readout.depth, values: [null, 3]}
    replicates: 3
    record: [footprint, shift_matrix]
""",
    )
    cli(
        "simulate",
        "results/cubes/s.nc",
        "--at",
        "rate=0.1",
        f"depth={depth}",
        "--replicate",
        2,
        "--out",
        "cell.csv.gz",
    )
    cli("footprint", "cell.csv.gz", "--out", "out", "--tss", 115, "--wild-type", MODEL.wild_type)
    cell = cube.sel(rate=0.1, depth=depth, replicate=2, drop=True)
    found = xr.load_dataset("out/footprint.nc")
    xr.testing.assert_equal(found["information"], cell["information"])
    xr.testing.assert_allclose(found["shift_matrix"], cell["shift_matrix"], atol=1e-9, rtol=0)
    assert (
        Path("out/footprint.csv")
        .read_text()
        .startswith("position,information,expression_shift,tested\n-115,")
    )
    with pytest.raises(SystemExit, match=r"rate is never 0\.2"):
        cli("simulate", "results/cubes/s.nc", "--at", "rate=0.2", "depth=3")


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: mprasweep.simulate(TABLE.to_dict()),
        lambda: mprasweep.p_bound("constitutive", ["ACGT"]),
        lambda: mprasweep.footprint(MODEL),
        lambda: mprasweep.run_study([]),
        lambda: mprasweep.run_design({"scenario": MODEL}),
    ],
)
def test_the_functions_say_what_they_expected(mistake):
    with pytest.raises(InputError, match="expected"):
        mistake()


def test_simulate_prints_a_scenario(cli):
    assert cli("simulate", "simple_repression", "--set", "library.size=150").out == CSV


def test_a_damaged_workbook_is_read_rightly_or_refused(tmp_path):
    TABLE.to_excel(path := tmp_path / "book.xlsx", index=False)
    sound, refused = path.read_bytes(), 0
    expected = read_table(path, ReadOptions())[Part()].finish().values
    for start in range(0, len(sound), 97):
        for content in (sound[:start], sound[:start] + bytes(40) + sound[start + 40 :]):
            path.write_bytes(content)
            try:
                found = read_table(path, ReadOptions())[Part()].finish().values
            except InputError:
                refused += 1
            else:
                assert (found == expected).all()
    assert refused > 10
