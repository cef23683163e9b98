"""Other tables of the kinds in reference/test_toy_tables.py."""

import gzip
import pickle
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mprasweep
import toys
from mprasweep import InputError, dna, limits
from mprasweep.lab.measured.reading import barcode_map, collector, mutation_names
from mprasweep.lab.measured.reading.mutation_names import changes_in
from mprasweep.lab.measured.reading.options import ReadOptions
from mprasweep.lab.study.plan import StudyOptions, plan_study

RNG = np.random.default_rng(24)
WILD = toys.SEQUENCE
TABLE = toys.table(toys.at_rates(0.1, RNG, 300), RNG).drop_duplicates("seq", ignore_index=True)
SEQ, DNA, RNA = (TABLE[name] for name in TABLE)
TAGS = pd.Series(dna.decode_all(RNG.integers(0, 4, (len(TABLE), 15))))
NAMES = pd.Series([f"v{number}" for number in TABLE.index])
TURNED = SEQ.map(dna.reverse_complement)
BINS = pd.DataFrame(RNG.poisson(2, (len(TABLE), 11)), columns=range(1, 12))


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(name, *columns, header=False, **options):
    Path(name).parent.mkdir(exist_ok=True)
    pd.concat(columns, axis=1).to_csv(name, index=False, header=header, **options)
    return name


def rows_of(table):
    return sorted(table.filter(regex="^(seq|ct_)").values.tolist())


def assert_is_the_table(found, dropped=None):
    assert rows_of(found) == rows_of(TABLE)
    assert found.attrs["dropped"] == (dropped or {})


def named(form="{old}{at}{new}", between=" ", whole="{}", first=1, skip_zero=False, same="WT"):
    def name(sequence):
        changes = [
            form.format(old=old, at=i + first + (skip_zero and i + first >= 0), new=new)
            for i, (old, new) in enumerate(zip(WILD, sequence, strict=True))
            if old != new
        ]
        return whole.format(between.join(changes)) if changes else same

    return SEQ.map(name)


HGVS = "{at}{old}>{new}"


@pytest.mark.parametrize(
    "names",
    [
        *(named(between=mark) for mark in ",;:+_|"),
        named(between=", ").str.lower(),
        named(whole="toy_{}", between="_", same="toy_wt"),
        named(HGVS, ";", "c.[{}]", same="c.="),
        named(HGVS, ";", "NC_000913.3:g.[{}]", same="_wt"),
        named("n." + HGVS, " "),
        named(HGVS, ";", "r.[{}]").str.lower().str.replace("t>", "u>"),
        named(HGVS, ";"),
    ],
)
@pytest.mark.parametrize("title", ["variant", "anything"])
def test_mutation_names(names, title):
    file = saved("t.csv", names, DNA, RNA, header=[title, "dna", "rna"])
    assert_is_the_table(mprasweep.read_table(file, WILD))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        *((name, []) for name in ("", "=", "n.=", "WT", "_wt", "wild-type", "ref:c.=", "n.7T=")),
        *((name, None) for name in ("n.7del", "c.[3A>G;7_8insA]", "7dupT", "T7-", "del7", "7TA>T")),
        ("n.7_8delinsG", None),
        ("n.7_8delinsGA", [(7, "", "G"), (8, "", "A")]),
        ("T-35G A+4C", [(-35, "T", "G"), (4, "A", "C")]),
    ],
)
def test_what_a_name_means(name, expected):
    assert changes_in(name) == expected


@pytest.mark.parametrize("name", ["p.Ala7Gly", "Q7R_T8G", "c.5+3T>G", "control", "T7G oops"])
def test_a_name_that_is_not_understood(name):
    with pytest.raises(ValueError, match="not understood"):
        changes_in(name)


@pytest.mark.parametrize(
    ("first", "skip_zero"), [(0, False), (-40, False), (-40, True), (901, False)]
)
def test_the_suggested_offset_works(cli, first, skip_zero):
    names = pd.concat([named(HGVS, ";", first=first, skip_zero=skip_zero), pd.Series(["7del"])])
    TABLE.reindex([*TABLE.index, 0]).assign(seq=names.values).to_csv("t.csv", index=False)
    with pytest.raises(SystemExit, match=f"t.csv, row 2: .*give --first-position {first}$"):
        cli("footprint", "t.csv", "--wild-type", WILD, "--out", "out")
    found = mprasweep.read_table("t.csv", WILD, first_position=first)
    assert_is_the_table(found, {mutation_names.INDEL: 1})
    with pytest.raises(InputError, match=r"named by their mutations.*wild_type"):
        mprasweep.read_table("t.csv")


@pytest.mark.parametrize("share", [0.01, 0.4])
@pytest.mark.parametrize(
    ("forward", "reverse", "options"),
    [
        (SEQ, TURNED, {"wild_type": WILD.replace("T", "u")}),
        (SEQ + TAGS, TURNED + TAGS, {"length": 60}),
        (SEQ + TAGS, TAGS + TURNED, {"length": 60}),
        ("GATTACA" + SEQ + TAGS, TAGS + TURNED + "TGTAATC", {"wild_type": WILD}),
    ],
)
@pytest.mark.filterwarnings("ignore:.*turned round")
def test_both_strands(share, forward, reverse, options):
    reads = forward.where(TABLE.index >= share * len(TABLE), reverse)[::-1]
    assert_is_the_table(mprasweep.read_table(TABLE[::-1].assign(seq=reads), **options))


@pytest.mark.parametrize("names", [named(), named(HGVS, ";", "n.[{}]")])
def test_mutation_names_in_files_of_spaces(names):
    files = [saved("dna.txt", DNA, names, sep=" "), saved("rna.txt", RNA, names, sep=" ")]
    assert_is_the_table(mprasweep.read_table(files, WILD))


def test_the_wild_type_or_the_barcodes_say_which_strand_is_the_promoters():
    most = TABLE.index < 200
    assert_is_the_table(mprasweep.read_table(TABLE.assign(seq=TURNED.where(most, SEQ)), WILD))
    reads = (TAGS + TURNED).where(most, SEQ + TAGS)
    with pytest.warns(UserWarning, match="turned round 200 rows .* a guess"):
        assert_is_the_table(mprasweep.read_table(TABLE.assign(seq=reads), length=60))


def test_many_rows_of_other_lengths_are_refused_with_advice_that_works():
    TABLE.assign(seq=SEQ.where(TABLE.index % 3 > 0, SEQ.str[1:])).to_csv("t.csv")
    with pytest.raises(InputError, match=r"t\.csv, row 2: .* Give length=60"):
        mprasweep.read_table("t.csv")
    found = mprasweep.read_table("t.csv", length=60)
    assert found.attrs["dropped"] == {collector.OTHER_LENGTH: len(TABLE[::3])}


@pytest.mark.parametrize("cell", ["Inf", "-inf", "#DIV/0!"])
def test_an_infinite_logarithm(cell):
    logs = np.log10(RNA + 1).astype(str).where(TABLE.index != 5, cell)
    found = mprasweep.read_table(
        saved("t.csv", SEQ, logs, header=["seq", "score"]), log_ratio="score", log_base=10
    )
    np.testing.assert_allclose(found["expression"], (RNA + 1).drop(5))
    assert found.attrs["dropped"] == {collector.INFINITE: 1}


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (TABLE.rename(columns={"seq": "sequence"}).assign(X=TABLE.index + 1), {}),
        (TABLE.rename(columns={"seq": "Construct"}).assign(seq=NAMES, barcode=TAGS * 2), {}),
        (TABLE.assign(note="a;b|c", more="x"), {}),
        (TABLE.assign(note="a,b"), {"sep": ";"}),
        (TABLE.assign(note="a;b"), {"sep": " "}),
        (
            pd.DataFrame(
                {"seq": SEQ, "dna": DNA, "rna": RNA, "dna_cpm": DNA / 7, "rna_x": RNA / 7}
            ),
            {},
        ),
    ],
)
def test_columns_are_chosen_by_what_they_hold(table, options):
    table.to_csv("t.csv", index=False, **options)
    assert_is_the_table(mprasweep.read_table("t.csv"))


def test_normalised_columns_alone_give_their_ratio():
    table = pd.DataFrame({"seq": SEQ, "DNA_norm": DNA / 7, "RNA_norm": RNA / 7, "gc": 0.5})
    found = mprasweep.read_table(table)
    np.testing.assert_allclose(found["expression"], RNA / DNA)
    assert found.attrs["columns"]["DNA_norm"] == "normalised DNA"
    assert found.attrs["unused_columns"] == ["gc"]


def test_more_replicates_of_dna_than_of_rna():
    table = TABLE.assign(ct_0=DNA // 2, ct_0_rep2=DNA - DNA // 2)
    assert_is_the_table(mprasweep.read_table(table))


@pytest.mark.parametrize(
    "library",
    [
        lambda: saved("pool.txt", NAMES, SEQ, sep=" "),
        lambda: saved("pool.csv", SEQ.str.replace("T", "U"), NAMES),
        lambda: saved(
            "pool.tab.gz", NAMES, TAGS, SEQ, sep="\t", header=["Design", "Tag", "Insert"]
        ),
        lambda: saved("pool.fa", ">" + NAMES, SEQ, sep=";", encoding="utf-16"),
    ],
)
def test_a_library_that_is_a_table(library):
    counts = pd.DataFrame({"id": TABLE.index, "construct": NAMES, "ct_0": DNA, "ct_1": RNA})
    assert_is_the_table(mprasweep.read_table(counts, library=library()))


def test_what_mpraflow_and_mprasnakeflow_write():
    library, barcodes = saved("design.csv", NAMES, SEQ), 1 + TABLE.index % 4
    flow = pd.DataFrame({"name": NAMES, "dna_count": DNA / 7.1, "rna_count": RNA / 7.1})
    flow = flow.assign(ratio=RNA / DNA, log2=np.log2((RNA + 1) / DNA), n_obs_bc=barcodes)
    pd.concat([flow, flow[:1].assign(name="no_BC")]).to_csv("flow.tsv", sep="\t", index=False)
    found = mprasweep.read_table("flow.tsv", library=library, min_barcodes=2)
    np.testing.assert_allclose(found["expression"], (RNA / DNA)[barcodes > 1])
    assert sorted(found.attrs["dropped"].values()) == [1, (barcodes == 1).sum()]
    header = ["barcode", "oligo_name", "dna_count_1", "rna_count_1"]
    snake = saved("barcode.tsv.gz", TAGS, NAMES, DNA, RNA, sep="\t", header=header)
    assert_is_the_table(mprasweep.read_table(snake, library=library))


MAPS = {
    "bare": lambda: {"barcode_map": saved("map.txt", TAGS, SEQ, sep="\t")},
    "turned": lambda: {"barcode_map": saved("map.csv", SEQ, TAGS.map(dna.reverse_complement))},
    "titled": lambda: {"barcode_map": saved("m.gz", SEQ, TAGS.str.lower(), DNA, header=[*"abc"])},
    "mutations": lambda: {
        "barcode_map": saved("map.csv", TAGS, named(between=";")),
        "wild_type": WILD,
    },
    "names": lambda: {
        "barcode_map": saved("map.tsv", TAGS, NAMES, "60M;NM:i:" + DNA.astype(str), DNA, sep="\t"),
        "library": saved("pool.csv", NAMES, SEQ),
    },
}
COUNTS = {
    "uniq": lambda: [
        saved("lac_1_RNA_counts.tsv", RNA[RNA > 0], TAGS[RNA > 0], sep=" "),
        saved("lac_1_DNA_counts.tsv.gz", DNA[::-1], TAGS[::-1], sep=" "),
    ],
    "folders": lambda: [
        saved("plasmid/counts.csv", TAGS, DNA, header=["BC", "n"]),
        saved("cDNA/counts.csv", RNA, TAGS.str.lower(), header=["umis", "sequence"], sep=";"),
    ],
    "titles": lambda: [
        saved("s1.csv", TAGS, RNA, header=["barcode", "RNA count"]),
        saved("s2.csv", TAGS, DNA, header=["barcode", "DNA count"]),
    ],
    "numbered": lambda: [saved("ct_0.txt", TAGS, DNA), saved("ct_1.txt", TAGS, RNA)],
    "one": lambda: saved("t.csv", TAGS, DNA, RNA, header=["barcode", "DNA", "RNA"]),
    "bare": lambda: saved("t.tsv", TAGS, DNA, RNA, sep="\t"),
}


@pytest.mark.parametrize("counts", COUNTS)
@pytest.mark.parametrize("known", MAPS)
def test_counts_by_barcode(counts, known):
    assert_is_the_table(mprasweep.read_table(COUNTS[counts](), **MAPS[known]()))


@pytest.mark.parametrize("counted", [True, False])
def test_a_barcode_of_two_variants_needs_a_clear_majority(counted):
    entries = pd.DataFrame({"barcode": TAGS, "seq": SEQ, "reads": 4})
    rivals = pd.DataFrame({"barcode": TAGS[:2], "seq": SEQ[5], "reads": [2, 3]})
    entries = pd.concat([rivals, entries], ignore_index=True)
    entries = entries if counted else entries.loc[entries.index.repeat(entries.pop("reads"))]
    entries.to_csv("map.csv")
    found = mprasweep.read_table(COUNTS["one"](), barcode_map="map.csv")
    assert rows_of(found) == rows_of(TABLE.drop(1))
    assert found.attrs["dropped"] == {barcode_map.CONTESTED: 1}


def test_a_map_past_the_limit_is_refused_before_it_is_read():
    with gzip.open("map.gz", "wb", compresslevel=1) as file:
        file.write(b"no header, and no barcode\n" + b"x\n" * (limits.MAPPED_BARCODES.most + 200))
    with pytest.raises(InputError, match=r"map\.gz: past the limit of 20,000,000"):
        mprasweep.read_table(COUNTS["one"](), barcode_map="map.gz")


def bin_files(form):
    return [saved(form.format(n), SEQ[BINS[n] > 0], BINS[n][BINS[n] > 0]) for n in BINS]


@pytest.mark.parametrize("form", ["bin{}.txt", "lac_Bin_{0}_S{0}.csv.gz", "gate{:02}/counts.csv"])
def test_bin_files_in_any_order(form):
    files = [*sorted(bin_files(form)), saved("unsorted.txt", SEQ, DNA)]
    found = mprasweep.read_table(files)
    assert rows_of(found) == sorted(pd.concat([SEQ, BINS], axis=1).values.tolist())
    assert found.attrs["unused_columns"] == ["unsorted.txt"]


def test_options_name_files_as_they_name_columns():
    files = [saved("high.txt", SEQ, RNA), saved("low.txt", SEQ.repeat(DNA))]
    with pytest.raises(InputError, match=r"each read as a column of counts: .*`sort_bins`"):
        mprasweep.read_table(files)
    assert_is_the_table(mprasweep.read_table(files, sort_bins=["low.txt", "high.txt"]))
    assert_is_the_table(mprasweep.read_table(files, dna="low", rna="high"))
    files = [*bin_files("bin{}.txt"), saved("bin0.txt", SEQ, DNA)]
    assert mprasweep.read_table(files, unsorted="bin0.txt").attrs["unused_columns"] == ["bin0.txt"]


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ("reads.fastq", {}, "reads.fastq: it holds reads .* MPRAsnakeflow"),
        (["a.csv", "b.csv"], {}, "a.csv, row 1: .* one column of counts.*study"),
        (["dna.csv", "other.csv"], {}, "not of one table.*barcode_map"),
        (["a.csv", "a.csv"], {}, "given twice"),
        ("t.csv", {}, "barcode seems to hold barcodes.*barcode_map"),
        ("t.csv", {"barcode_map": "map.pickle"}, "pickle"),
        ("t.csv", {"barcode_map": "names.csv"}, "names.csv, row 1: .*library"),
        ("t.csv", {"barcode_map": "other.csv"}, "no row can be used.*not in the map"),
        ("a.csv", {"min_reads": 10**6}, "no row can be used.*min_reads"),
        ("a.csv", {"log_base": "e"}, "read as counts"),
    ],
)
def test_refusals_say_what_to_do(table, options, message):
    Path("reads.fastq").write_text(f"@read1 x\n{WILD}\n+\n{'F' * 60}\n" * 9)
    Path("map.pickle").write_bytes(pickle.dumps({"v1": [TAGS[1]]}))
    saved("dna.csv", TAGS + "ACGTA", DNA)
    for name in "ab":
        TABLE.to_csv(f"{name}.csv", index=False)
    COUNTS["one"](), saved("names.csv", TAGS, NAMES), saved("other.csv", TAGS + "A", SEQ)
    with pytest.raises(InputError, match=message):
        mprasweep.read_table(table, **options)


def test_rows_with_few_reads_go_first_and_then_variants_with_few_barcodes():
    rows = pd.concat([TABLE, TABLE[:200].assign(ct_0=DNA[::-1].values[:200])], ignore_index=True)
    deep = rows[rows["ct_0"] >= 25]
    expected = deep[deep.duplicated("seq", keep=False)]
    found = mprasweep.read_table(rows, min_reads=25, min_barcodes=2)
    assert found.index.tolist() == expected.index.tolist()
    assert list(found.attrs["dropped"].values()) == [
        len(rows) - len(deep),
        len(deep) - len(expected),
    ]
    # A barcode that is read again in a second replicate is still one barcode.
    twice = pd.concat([rows.assign(replicate=1), rows.assign(replicate=2)], ignore_index=True)
    assert len(mprasweep.read_table(twice, min_reads=25, min_barcodes=2)) == 2 * len(expected)


def test_a_spreadsheets_error_in_the_first_column_is_no_comment():
    counts = DNA.astype(str).where(TABLE.index != 3, "#DIV/0!")
    with pytest.raises(InputError, match=r"dna\.csv, row 4: '#DIV/0!'"):
        mprasweep.read_table([saved("dna.csv", counts, SEQ), saved("rna.csv", RNA, SEQ)])


def study_of(rows, **options):
    sheet = pd.DataFrame(rows).assign(promoter="toy", condition="LB")
    return mprasweep.run_study(sheet, progress=False, **options)


def test_a_study_of_tables_in_several_files():
    rna, dna_ = COUNTS["uniq"]()
    found = study_of({"dna": [dna_], "rna": [rna]}, **MAPS["bare"]())
    TABLE.to_csv("whole.csv")
    pd.testing.assert_frame_equal(found.sites, study_of({"file": ["whole.csv"]}).sites)
    assert f"{dna_} as DNA; {rna} as RNA" in found.quality["notes"][0]
    files = [*bin_files("f{}.txt")[::-1], saved("all.txt", SEQ, DNA)]
    found = study_of({"file": files, "bin": [*BINS.columns[::-1], "unsorted"]})
    assert found.quality["reads"].tolist() == [BINS.values.sum()]
    assert re.search("f1.txt, f2.txt, .*f11.txt as Sort-Seq bins", found.quality["notes"][0])


def test_a_studys_digest_follows_the_map_and_every_file():
    rna, dna_ = COUNTS["uniq"]()
    Path("s.csv").write_text(f"dna,rna,promoter,condition\n{dna_},{rna},toy,LB\n")
    options, digests = StudyOptions(ReadOptions(**MAPS["names"]()), None, "", 0.05, 0), set()
    for changed in ("s.csv", "map.tsv", "pool.csv", dna_, rna):
        Path(changed).write_bytes(Path(changed).read_bytes() + b"\n")
        digests.add(plan_study(Path("s.csv"), None, options, "").promoters[0].digest)
    assert len(digests) == 5


@pytest.mark.parametrize("wild_type", ["lac", "two.fa"])
def test_a_promoter_in_two_cases_is_told_of(wild_type):
    Path("two.fa").write_text(f">lac\n{WILD}\n>mar\n{WILD}\n")
    sheet = pd.DataFrame({"file": COUNTS["one"](), "promoter": ["lac", "LAC"], "condition": "LB"})
    with pytest.raises(InputError, match="'LAC' and, in row 2, 'lac' differ only in case"):
        mprasweep.run_study(sheet, wild_type)
