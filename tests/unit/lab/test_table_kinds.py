"""Other tables of the kinds in reference/test_ordinary_tables.py."""

import numpy as np
import pandas as pd
import pytest

import mprasweep
from mprasweep import InputError, dna
from mprasweep.analysis.measurements import BINS
from mprasweep.lab.measured.reading import register
from mprasweep.lab.measured.reading.options import ReadOptions
from mprasweep.lab.measured.reading.tables import read_table


def simulated(name="simple_repression", seed=0, **changes):
    changes = {"library.size": 400, "readout.depth": 20} | changes
    return mprasweep.simulate(mprasweep.scenario(name, changes), seed)


TABLE, LAC = simulated(), mprasweep.scenario("constitutive").wild_type
DNA, RNA = TABLE["ct_0"], TABLE["ct_1"]
MORE = np.random.default_rng(0).poisson(RNA)


@pytest.fixture
def read(tmp_path):
    def call(table, wild_type=None, **options):
        table.to_csv(tmp_path / "t.csv", index=False)
        (rows,) = read_table(
            tmp_path / "t.csv", ReadOptions.of(options), lambda _: wild_type
        ).values()
        return rows.finish()

    return call


def with_columns(**columns):
    return pd.DataFrame({"seq": TABLE["seq"], **columns})


@pytest.mark.parametrize(
    ("columns", "options", "expected"),
    [
        ({"RNA": RNA, "DNA": DNA, "rna_dna_ratio": 1.5}, {}, (DNA, RNA)),
        ({"plasmid reads": DNA, "cDNA reads": RNA}, {}, (DNA, RNA)),
        ({"DNA": DNA, "RNA1": RNA, "RNA2": MORE}, {}, (DNA, RNA + MORE)),
        (
            {"rep2_rna": MORE, "rep1_dna": DNA, "rep1_rna": RNA, "rep2_dna": DNA},
            {},
            (2 * DNA, RNA + MORE),
        ),
        ({"ct_0": DNA, "ct_1": RNA, "ct_1_r2": MORE}, {}, (DNA, RNA + MORE)),
        ({"dna": DNA, "rna_LB": RNA, "rna_M9": MORE}, {"rna": ("rna_M9",)}, (DNA, MORE)),
        ({"a": DNA, "b": RNA}, {"dna": ("a",), "rna": ("b",)}, (DNA, RNA)),
        ({"lo": DNA, "mid": RNA, "hi": MORE}, {"sort_bins": ["lo", "mid", "hi"]}, (DNA, RNA, MORE)),
        ({"Bin 1": DNA, "Bin 2": RNA, "Bin 3": MORE}, {}, (DNA, RNA, MORE)),
        ({"ln_ratio": np.log(RNA + 0.5), "log_se": 1}, {}, (1 + 0 * RNA, RNA + 0.5)),
        ({"log10FC": np.log10(RNA + 0.5)}, {}, (1 + 0 * RNA, RNA + 0.5)),
        ({"score": np.log2(RNA + 0.5)}, {"log_ratio": "score"}, (1 + 0 * RNA, RNA + 0.5)),
        ({"expression_1": RNA, "expression_2": MORE}, {}, (2 + 0 * RNA, RNA + MORE)),
    ],
)
def test_columns(read, columns, options, expected):
    np.testing.assert_allclose(read(with_columns(**columns), **options).values, expected)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (with_columns(dna=DNA, rna_LB=RNA, rna_M9=MORE), "lb, m9, which may be conditions.*--rna"),
        (with_columns(ct_0=DNA, ct_1=RNA, ct_0_hot=DNA, ct_1_hot=RNA), "conditions or replicates"),
        (with_columns(ct_0=DNA, ct_1=RNA, ct_2=MORE, ct_3=MORE + 1), "--rna ct_1,ct_2,ct_3"),
        (with_columns(y=RNA - 1), "negative; if it is a logarithm, give --log-ratio y"),
        (with_columns(bin="high", ct=RNA), "row 2: 'high' is no bin"),
        (pd.concat([TABLE.assign(iptg=0), TABLE.assign(iptg=1)]), "--condition-column iptg"),
        (pd.concat([TABLE.assign(sample=name) for name in "abc"]), "--replicate-column sample"),
    ],
)
def test_what_reads_two_ways_is_refused(read, table, message):
    with pytest.raises(InputError, match=message):
        read(table)


@pytest.mark.parametrize("depth", [1.3, 30])
@pytest.mark.parametrize("bins", [3, 4, 8])
def test_real_bins_from_0_are_neither_refused_nor_doubted(read, bins, depth):
    changes = {"assay": "sort_seq", "readout.sort_bins": bins, "readout.depth": depth}
    table = simulated(**changes, **{"library.size": 3000})
    measured = read(table.set_axis(["seq", *(f"ct_{k}" for k in range(bins))], axis=1))
    assert (measured.kind, len(measured.values), measured.warnings) == (BINS, bins, [])


def test_the_long_form_equals_the_wide(read):
    wide = simulated(assay="sort_seq", **{"readout.sort_bins": 4})
    long = wide.assign(ct_0=3).melt("seq", var_name="bin", value_name="count")
    long = long.assign(bin=long["bin"].str.replace("ct_", "bin"))
    np.testing.assert_array_equal(read(long, unsorted="bin0").values, read(wide).values)


@pytest.mark.parametrize("change", [-1, -2, -9, 1, 3])
@pytest.mark.parametrize("side", ["left", "right"])
def test_insertions_and_deletions_from_either_end(read, change, side):
    def damaged(sequence, place):
        sequence = sequence[:place] + "GCA"[: max(change, 0)] + sequence[place + max(-change, 0) :]
        return (sequence + "CTGAGTCAG")[:160] if side == "left" else ("CTGAGTCAG" + sequence)[-160:]

    other = simulated(seed=1)[:24]
    other["seq"] = list(map(damaged, other["seq"], range(20, 140, 5)))
    measured = read(pd.concat([other, TABLE]))
    assert measured.dropped == {register.SHIFTED: 24}
    np.testing.assert_array_equal(measured.values, [DNA, RNA])


@pytest.mark.parametrize(
    "library",
    [
        {"mutation_rate": 0.25},
        {"mutation_rate": 0.7},
        {"kind": "singles"},
        {"window": [25, 44], "mutation_rate": 0.75},
        {"spectrum": "transitions"},
    ],
)
def test_sound_libraries_lose_no_row(read, library):
    assert read(simulated(library=library, **{"library.size": 3000}), LAC).dropped == {}


@pytest.mark.parametrize(("others", "wild_type"), [(380, None), (1500, LAC)])
def test_many_foreign_rows(read, others, wild_type):
    foreign = simulated("mar", **{"library.size": others})
    measured = read(pd.concat([foreign, TABLE]), wild_type)
    assert (sum(measured.dropped.values()), dna.decode(measured.wild_type)) == (len(foreign), LAC)


def test_reads_of_the_other_strand_between_a_primer_and_a_barcode(read):
    barcodes = dna.decode_all(np.random.default_rng(0).integers(0, 4, (len(TABLE), 15)))
    turned = TABLE["seq"].map(lambda each: dna.decode(3 - dna.encode(each)[::-1]))
    measured = read(TABLE.assign(seq="GATTACA" + turned + barcodes), LAC)
    np.testing.assert_array_equal(measured.packed, read(TABLE).packed)
