"""Studies of simulated tables, without Snakemake."""

import dataclasses

import numpy as np
import pandas as pd
import pytest

import mprasweep
import toys
from mprasweep import InputError, dna, limits
from mprasweep.analysis.calling.effects import PoissonFit
from mprasweep.analysis.calling.mutations import Mutations
from mprasweep.analysis.calling.near_copies import parent_variants
from mprasweep.analysis.calling.readings import Readings
from mprasweep.analysis.measurements import COUNTS
from mprasweep.lab.measured.reading.options import ReadOptions
from mprasweep.lab.study.plan import StudyOptions, plan_study
from mprasweep.lab.study.results import count_sites, gather, remarks, summary
from mprasweep.lab.study.samples import read_samples
from mprasweep.simulation.library.variants import Variants

SETTINGS = StudyOptions(ReadOptions(), 115, "", 0.01, 0.0)
HEADER = "file,promoter,condition,replicate\n"


def simulated(name="simple_repression", **changes):
    changes = {"assay": "reg_seq", "library.size": 2500} | changes
    return mprasweep.simulate(mprasweep.scenario(name, changes))


def thinned(table, share, seed=0):
    counts = np.random.default_rng(seed).binomial(table[["ct_0", "ct_1"]], share)
    return table.assign(ct_0=counts[:, 0], ct_1=counts[:, 1])


@pytest.fixture
def study(tmp_path, monkeypatch):
    def call(sheet, wild_type=None, settings=SETTINGS, **tables):
        for name, table in tables.items():
            table.to_csv(tmp_path / name, index=False)
        (tmp_path / "samples.csv").write_text(sheet, encoding="utf-8")
        return gather(plan_study(tmp_path / "samples.csv", wild_type, settings, ""))

    monkeypatch.chdir(tmp_path)
    return call


def test_a_lost_site_differs_and_a_shallow_table_does_not(study):
    deep = simulated(**{"readout.depth": 100})
    found = study(
        HEADER + "a,lac,plain\nb,lac,induced\nc,lac,shallow",
        a=deep,
        b=simulated(**{"factors.repressor.copies": 0}),
        c=thinned(deep, 0.02),
    )
    repressor = found.sites.query("start <= 8 <= end")
    assert (set(repressor["condition"]), set(repressor["kind"])) == (
        {"plain", "shallow"},
        {"repressor"},
    )
    assert set(found.differences["condition"]) == {"induced"}
    lost = found.differences.query("start <= 8 <= end").iloc[0]
    assert lost["difference"] == pytest.approx(lost["effect"] - lost["reference_effect"])
    assert lost["difference_high"] < 0 < lost["reference_effect"]


def test_replicates_in_files_columns_or_rows_are_used_alike(study):
    table = simulated(**{"readout.depth": 200})
    first, second = thinned(table, 0.1), thinned(table, [0.1, 0.5], seed=1)
    files = study(HEADER + "a,lac,LB,1\nb,lac,LB,2", a=first, b=second)
    assert files.quality["replicate_agreement"].between(0.5, 0.99).all()
    wide = first.assign(ct_0_rep2=second["ct_0"], ct_1_rep2=second["ct_1"])
    long = pd.concat([first.assign(replicate=1), second.assign(replicate=2)])
    for one in (wide, long):
        found = study(HEADER + "c,lac,LB", c=one)
        np.testing.assert_allclose(found.footprints["information"], files.footprints["information"])
        assert found.quality["replicate_agreement"][0] == pytest.approx(
            files.quality["replicate_agreement"].mean()
        )


def test_a_site_too_weak_for_any_condition_shows_in_all_together(study):
    table = simulated(**{"library.size": 6000, "readout.depth": 50})
    tables = {f"t{i}": thinned(table, 0.002, seed=i) for i in range(20)}

    def calls(sites):
        return not sites.query("direction == 'repressor' and start <= 15 and end >= 5").empty

    assert np.mean([calls(mprasweep.call_sites(each)) for each in tables.values()]) < 0.3
    assert calls(study(HEADER + "\n".join(f"{n},lac,{n}" for n in tables), **tables).sites)


@pytest.mark.parametrize("own", [(20, 23, 0.35), (20, 20, -1.2), (33, 36, 0.35), (46, 49, -1.4)])
def test_a_site_that_one_table_alone_shows_is_kept(study, own):
    rng = np.random.default_rng(0)
    mutated = toys.at_rates(0.1, rng)
    tables = {f"t{i}": toys.table(mutated, np.random.default_rng(1)) for i in range(8)}
    tables = {name: thinned(each, 0.5, seed=i) for i, (name, each) in enumerate(tables.items())}
    tables["t5"] = toys.table(mutated, np.random.default_rng(1), (*toys.SITES, own))
    settings = dataclasses.replace(SETTINGS, tss=None)
    sites = study(
        HEADER + "\n".join(f"{n},toy,{n}" for n in tables), None, settings, **tables
    ).sites
    kept = sites[(sites["start"] == own[0]) & (sites["effect"] * own[2] > 0)]
    assert kept[["condition", "end"]].values.tolist() == [["t5", own[1]]]


def test_a_study_says_what_is_untested_and_which_rows_are_wild(study):
    table = simulated(**{"library.window": [-80, 20]})
    table.loc[7, "ct_1"] = 10**6
    found = study(HEADER + "a,lac,LB", a=table)
    assert found.quality["untested"].tolist() == ["-115 to -81, 21 to 44"]
    assert "row 9" in found.quality["notes"][0]
    tested = found.footprints["tested"].squeeze().to_series()
    assert tested.index[tested == 1].tolist() == list(range(-80, 21))


def test_tables_of_no_use_get_a_reason_and_stop_nothing(study):
    table = simulated(**{"library.size": 300})
    tables = {
        "good": table,
        "tiny": table[:9],
        "silent": table.assign(ct_1=0),
        "foreign": simulated("mar", **{"library.size": 100}),
        "broken": table.assign(ct_1="x"),
        "mixed": pd.concat([table.assign(condition="x"), table.assign(condition="y")]),
    }
    rows = "\n".join(f"{name},lac,{name}" for name in [*tables, "absent"])
    found = study(f"{HEADER}{rows}\ntiny,other,good", **tables)
    reasons = [
        "",
        "variants have",
        "no RNA",
        "another promoter",
        "broken, row 2",
        "no 'mixed'",
        "no such file",
        "variants have",
    ]
    assert [a in b for a, b in zip(reasons, found.quality["reason"], strict=True)] == [True] * 8
    assert found.quality["usable"].tolist() == [True] + [False] * 7
    assert found.footprints["information"].notnull().any("position").sum() == 1


def test_one_file_can_hold_several_promoters_and_conditions(study):
    tables = {"lac": simulated(), "mar": simulated("mar")}
    both = pd.concat(t.assign(gene=p, condition=c) for p, t in tables.items() for c in "xy")
    found = study("file,promoter,condition,tss\nt,lac,x,115\nt,mar,y,114", t=both)
    for promoter, condition in (("lac", "x"), ("mar", "y")):
        own = found.footprints["information"].loc[promoter, condition].dropna("position")
        expected = mprasweep.footprint(tables[promoter])["information"]
        assert own.reset_coords(drop=True).equals(expected)


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        ("file,promoter,condtion\na,b,c", "row 1: there is no column 'condition'"),
        (HEADER + "a,lac,", "row 2: its condition is empty"),
        (HEADER + "a,lac,LB\n./a,lac,LB", "row 3: row 2 has this file"),
        (HEADER + "a,lac,LB,1\nb,lac,LB,1", "row 3: row 2 is replicate 1"),
        (HEADER + "gone,lac,LB", "row 2: there is no file"),
        (HEADER + "a,lac,M9", "no condition 'LB'"),
        (HEADER + "a,lac,LB\na,lacc,LB", "row 3: .*'lacc'. Did you mean 'lac'"),
        (HEADER + "".join(f"a,lac,c{i}\n" for i in range(201)), "row 202: past the limit of 200"),
    ],
)
def test_bad_sheets_are_refused(study, tmp_path, sheet, message):
    assert limits.STUDY_CONDITIONS.most == 200
    (tmp_path / "wt.fa").write_text(">lac\nACGT\n>mar\nACGA\n")
    with pytest.raises(InputError, match=message):
        study(sheet, "wt.fa", dataclasses.replace(SETTINGS, reference="LB"), a=pd.DataFrame())


def test_near_copies_join_their_family_in_a_random_library_only():
    def heads(sequences):
        bases, wild_type = (
            dna.encode_all(sequences, 160),
            mprasweep.scenario("constitutive").wild_type,
        )
        mutations = Mutations.of(Variants.from_bases(bases, dna.encode(wild_type)))
        size = len(bases)
        reads = np.tile(1000.0 - np.arange(size) / size, (2, 1))
        return parent_variants(
            mutations, Readings.of(COUNTS, size, np.arange(size), reads)
        ).tolist()

    variants = simulated(**{"library.size": 500})["seq"].unique().tolist()
    copies = [each[:50] + "AC" + each[52:] for each in variants[:100]]
    assert heads(variants + copies) == [*range(len(variants)), *range(100)]
    for library in ({"kind": "singles"}, {"kind": "tiles"}):
        variants = simulated(library=library)["seq"].unique().tolist()
        assert heads(variants) == list(range(len(variants)))


@pytest.mark.parametrize("depth", [1, 50])
def test_intervals_of_effects_cover_the_truth_at_any_depth(depth):
    rng, truth, covered = np.random.default_rng(0), np.array([-0.8, 0.4]), []
    for _ in range(300):
        counts, reads = rng.poisson(0.8, (1000, 2)).astype(float), rng.geometric(0.1, 1000)
        rna = rng.poisson(depth / 10 * reads * 2 ** (counts @ truth) * rng.lognormal(0, 0.8, 1000))
        found = PoissonFit(counts.T, np.zeros((0, 1000)), 1.0 * reads, 1.0 * rna).effects()
        covered += (np.abs(found.log2 - truth) < 1.96 * found.error).tolist()
    assert 0.92 <= np.mean(covered) <= 0.98


def test_calls_are_ranked_and_can_be_held_to_a_least_effect():
    table = mprasweep.simulate(mprasweep.scenario("simple_activation", {"library.size": 40_000}))
    sites = mprasweep.call_sites(table)
    assert (sites["p_value"] > 0).all()
    assert sites.sort_values("rank")["effect"].abs().is_monotonic_decreasing
    assert 0 < len(mprasweep.call_sites(table, min_effect=0.3)) < len(sites)
    kinds = sites.sort_values("rank").head(4).set_index("start")["kind"]
    assert (set(kinds[kinds.index < -45]), set(kinds[kinds.index >= -45])) == (
        {"activator"},
        {"rnap"},
    )


def test_two_spellings_of_an_accent_are_one_name(tmp_path):
    sheet = "file,promoter,condition,replicate\na.csv,p,\u00e9,1\nb.csv,p,e\u0301,2\n"
    (tmp_path / "samples.csv").write_text(sheet, encoding="utf-8")
    assert {each.condition for each in read_samples(tmp_path / "samples.csv")} == {"\u00e9"}


def test_what_keeps_a_study_from_comparing_is_said(study):
    table = simulated()
    found = study(HEADER + "a,lac,LB\nb,Lac,M9\nmissing,mar,LB\na,mar,lb", a=table, b=table)
    said = "\n".join(remarks(found))
    assert "no usable table of LB: Lac, mar" in said
    assert "'lac' and 'Lac' differ only in case" in said
    assert "'LB' and 'lb' differ only in case" in said
    assert "start site" not in said


def test_one_record_serves_one_promoter(study, tmp_path):
    (tmp_path / "one.fa").write_text(f">lac\n{simulated().attrs['wild_type']}\n")
    with pytest.raises(InputError, match="row 3: one wild type cannot serve several"):
        study(HEADER + "a,lac,LB\na,mar,M9", "one.fa", a=simulated())


@pytest.mark.parametrize(("tss", "expected"), [(100, "about 115"), (None, "the first base")])
def test_a_wrong_or_missing_start_site_is_said(study, tss, expected):
    settings = dataclasses.replace(SETTINGS, tss=tss)
    assert expected in "".join(remarks(study(HEADER + "a,lac,LB", None, settings, a=simulated())))


def test_the_printed_count_has_each_protein_once(study):
    results = study(HEADER + "a,lac,LB\nb,lac,M9", a=simulated(), b=simulated())
    assert results.sites["start"].nunique() > 2
    assert "sites: 2, called in" in summary(results)
    lone = results.sites.head(1).assign(start=-100, end=-100, kind="single_base")
    more = results._replace(sites=pd.concat([results.sites.query("start < end"), lone]))
    assert "sites: 2, called in" in summary(more)
    assert "single positions: 1;" in summary(more)


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        (("a", -14, -8, "rnap", -5, ""), 3),
        (("a", 5, 10, "rnap", -5, ""), 4),
        (("b", -14, -8, "rnap", -5, ""), 4),
        (("a", -83, -79, "unknown", -5, ""), 3),
        (("a", -82, -79, "unknown", -5, ""), 4),
        (("a", -83, -79, "repressor", 5, ""), 4),
        (("a", -95, -90, "unknown", 3, ""), 3),
        (("a", 30, 34, "repressor", 5, "LacI"), 3),
    ],
)
def test_which_pieces_are_one_site(other, expected):
    rows = [
        ("a", -95, -90, "activator", -9, ""),
        ("a", -36, -31, "rnap", -9, ""),
        ("a", 14, 18, "repressor", 9, "LacI"),
    ]
    columns = ["promoter", "start", "end", "kind", "z", "factor"]
    sites = pd.DataFrame([*rows, other], columns=columns)
    sites["direction"] = np.where(sites["z"] > 0, "repressor", "activator_or_rnap")
    assert count_sites(sites, pd.DataFrame({"factor": ["LacI"]})) == expected
