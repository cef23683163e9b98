"""Naming a call's factor, and what is written and drawn of that."""

import math

import numpy as np
import pandas as pd
import pytest
import yaml

import motifs
import mprasweep
from mprasweep import InputError, dna, limits
from mprasweep.analysis.calling.sites import Call
from mprasweep.analysis.naming.scores import MotifScorer
from mprasweep.config.motifs import read_catalogue
from mprasweep.files.loci import Locus, locus_in
from mprasweep.simulation.binding.conversion import as_energies
from support import run

COUNTS = motifs.invented(np.random.default_rng(1))
# Two halves with nothing between them, as a dimer reads its site.
HALF = np.array([[0, 0, 0, 20], [0, 0, 20, 0], [0, 20, 0, 0], [0, 0, 20, 0], [20, 0, 0, 0]])
COUNTS["Dimer"] = np.vstack([HALF, np.full((12, 4), 5), dna.turned(HALF)])


def reads_of(name, folder, start=5, reverse=False, seed=0, size=3000):
    counts = COUNTS[name]
    site = dna.decode(counts.argmax(axis=1).astype(np.uint8))
    energies = as_energies(counts, "counts", 0.5, None)
    scenario = motifs.planted(site, energies, folder, start, reverse)
    scenario |= {"assay": "reg_seq", "library": {"size": size}}
    (config := folder / "my.yaml").write_text(yaml.safe_dump({"scenarios": {"s": scenario}}))
    return mprasweep.simulate("s", seed, config=config)


@pytest.fixture
def known(tmp_path):
    return motifs.write_jaspar(COUNTS, tmp_path / "known.jaspar")


def plain_fit(motif, wild_type, costs, weights, start, reverse):
    """The match and the correlation at one place, a base at a time."""
    logs, energies = (dna.turned(each) if reverse else each for each in motif[1:])
    shares = np.bincount([*wild_type, *(3 - wild_type)], minlength=4) + 20
    match, pairs = 0, []
    for row, index in enumerate(range(start, start + len(logs))):
        if 0 <= index < wild_type.size:
            own = wild_type[index]
            match += logs[row, own] - math.log(shares[own] / shares.sum())
            pairs += [
                (energies[row, base] - energies[row, own], costs[index, base], weights[index, base])
                for base in range(4)
            ]
    predicted, measured, weight = np.array(pairs).T
    products = np.cov(predicted, measured, aweights=weight)
    return match, products[0, 1] / math.sqrt(products[0, 0] * products[1, 1])


@pytest.mark.parametrize("call", [Call(20, 31, 5, 0), Call(0, 6, 5, 0), Call(44, 50, 5, 0)])
def test_scores_equal_their_plain_twin(known, call):
    rng, catalogue = np.random.default_rng(0), read_catalogue(known)
    wild_type, costs = rng.integers(4, size=50), rng.normal(size=(50, 4))
    weights = rng.uniform(1, 9, (50, 4)) * (np.arange(4) != wild_type[:, None])
    for stack in catalogue.stacks:
        fits, motif = MotifScorer(wild_type, costs, weights).fits(stack, call), stack.numbers[-1]
        expected = [
            plain_fit(catalogue.motifs[motif], wild_type, costs, weights, *place)
            for place in zip(fits.starts, fits.reverse, strict=True)
        ]
        found = np.column_stack([fits.match[-1], fits.correlation[-1]])
        np.testing.assert_allclose(found, expected, atol=1e-4)
        assert fits.reverse.mean() == 0.5


@pytest.mark.parametrize(("start", "reverse"), [(5, False), (8, True), (-70, True)])
def test_a_planted_motif_is_named_in_its_place(tmp_path, known, start, reverse):
    reads = reads_of("Tf3", tmp_path, start, reverse)
    sites = mprasweep.call_sites(reads, motifs=known)
    (factor,) = sites.attrs["factors"]
    strand, bases = "reverse" if reverse else "forward", reads.attrs["wild_type"]
    assert [factor[key] for key in ("factor", "start", "end", "strand", "runners_up")] == [
        *("Tf3", start, start + 15, strand, "")
    ]
    assert np.corrcoef(np.ravel(factor["measured"]), np.ravel(factor["motif"]))[0, 1] > 0.6
    assert set(sites.query("kind == 'rnap'")["factor"]) == {""}
    assert list(sites["bases"]) == [bases[115 + s.start : 116 + s.end] for s in sites.itertuples()]
    plain = mprasweep.call_sites(reads)
    pd.testing.assert_frame_equal(sites[plain.columns], plain)
    assert "factor" not in plain


def test_a_match_whose_effects_are_another_factors_gets_no_name(tmp_path):
    """The impostor has the same best site, but cares for the positions that the factor ignores."""
    best = np.eye(4, dtype=int)[COUNTS["Tf3"].argmax(axis=1)]
    even = (np.arange(16) % 2 == 0)[:, None]
    COUNTS["Even"], impostor = (np.where(own, 20 * best, 4 + 4 * best) for own in (even, ~even))
    reads, own = reads_of("Even", tmp_path), COUNTS.pop("Even")
    others = {name: each for name, each in COUNTS.items() if name != "Tf3"}
    names = [
        set(mprasweep.call_sites(reads, motifs=file)["factor"]) - {""}
        for each in (own, impostor)
        for file in [motifs.write_jaspar(others | {"It": each}, tmp_path / "m.jaspar")]
    ]
    assert names == [{"It"}, set()]


def test_false_names_are_as_rare_as_is_claimed(tmp_path):
    rng, reads, names = np.random.default_rng(0), reads_of("Tf3", tmp_path, size=1000), []
    for _ in range(40):
        file = motifs.write_jaspar(motifs.shuffled(COUNTS, rng), tmp_path / "m.jaspar")
        sites = mprasweep.call_sites(reads, motifs=file, motif_alpha=0.3)
        names += list(sites.query("kind == 'repressor'")["factor"] != "")
    assert 0.1 < np.mean(names) < 0.5


def test_relatives_are_runners_up_whatever_their_order(tmp_path):
    reads, cousin = reads_of("Tf3", tmp_path), COUNTS["Tf3"] + 1
    found = []
    for each in (COUNTS | {"Cousin": cousin}, {"Cousin": cousin} | COUNTS):
        file = motifs.write_jaspar(each, tmp_path / "m.jaspar")
        found += mprasweep.call_sites(reads, motifs=file).attrs["factors"]
    assert found[0] == found[1]
    assert {found[0]["factor"], found[0]["runners_up"]} == {"Tf3", "Cousin"}


def test_a_dimers_halves_are_shown_as_one(tmp_path, known, cli):
    reads_of("Dimer", tmp_path).to_csv("reads.csv", index=False)
    command = "footprint", "reads.csv", "--tss", 115, "--out", "out"
    printed = cli(*command, "--motifs", known).out
    assert printed.count("Dimer binds at 5 to 26") == 1
    (factor,) = pd.read_csv("out/factors.csv").itertuples()
    halves = pd.read_csv("out/sites.csv").query("factor == 'Dimer'")
    assert len(halves) == factor.calls == 2
    sites = mprasweep.call_sites("reads.csv", tss=115, motifs=known)
    figure = mprasweep.plot_footprint(mprasweep.footprint("reads.csv", tss=115), sites)
    assert sum(text.get_text().startswith("Dimer (R") for text in figure.texts) == 1
    assert [ax.get_ylabel() for ax in figure.axes[-2:]] == ["Measured", "Motif"]
    cli(*command)
    assert not (tmp_path / "out/factors.csv").exists()


def test_a_fit_starts_from_the_motif_and_takes_its_name(tmp_path):
    file = motifs.write_jaspar({"H-NS": COUNTS["Tf3"], "x": COUNTS["Tf4"]}, tmp_path / "m.jaspar")
    reads = reads_of("Tf3", tmp_path, reverse=True, size=1000)
    fits = [mprasweep.fit(reads, motifs=each, out=tmp_path / "fit") for each in (None, file)]
    assert list(fits[1].matrices) == ["rnap", "H_NS"]
    assert (
        mprasweep.scenario("fitted", config=tmp_path / "fit/fitted.yaml")
        .settings.factors["H_NS"]
        .start
        == 5
    )
    truth = dna.turned(as_energies(COUNTS["Tf3"], "counts", 0.5, None))
    fitted = fits[1].matrices["H_NS"][list("ACGT")].to_numpy()
    centred = [(each - each.mean(axis=1, keepdims=True)).ravel() for each in (truth, fitted)]
    assert np.corrcoef(centred)[0, 1] > 0.9
    scores = [each.held_out[["predicted", "measured"]].corr("spearman").iloc[0, 1] for each in fits]
    assert scores[1] > scores[0]
    with pytest.raises(InputError, match="for a fit with no scenario"):
        mprasweep.fit(reads, "simple_repression", motifs=file)


@pytest.mark.slow
def test_a_study_names_draws_and_places_its_sites(tmp_path):
    name = "=A;b"
    file = motifs.write_jaspar(COUNTS | {name: COUNTS["Dimer"]}, tmp_path / "m.jaspar")
    file.write_text(file.read_text().replace("Dimer", "Twin"))
    (reads := reads_of("Dimer", tmp_path)).to_csv(tmp_path / "reads.csv", index=False)
    bases = reads.attrs["wild_type"]
    genome = "C" * 1000 + bases + "C" * 840 + dna.reverse_complement(bases)
    titles = "up::chr:1000-1160(+)", "down chr:c2160-2001", "a/b"
    (tmp_path / "wild.fa").write_text("".join(f">{title}\n{bases}\n" for title in titles))
    rows = "".join(f"reads.csv,{promoter},LB\n" for promoter in ("up", "down", "a/b"))
    (tmp_path / "samples.csv").write_text(f"file,promoter,condition\n{rows}")
    command = "study", "samples.csv", "--wild-type", "wild.fa", "--tss", 115, "--out", "out"
    assert "named: 3" in run(*command, "--motifs", file, cwd=tmp_path)

    out = tmp_path / "out"
    assert list(pd.read_csv(out / "factors.csv")["factor"]) == [f"'{name}"] * 3
    assert {p.name for p in (out / "promoters").iterdir()} == {
        f"{promoter}.{kind}" for promoter in ("up", "down", "a_b") for kind in ("png", "pdf")
    }
    bed = pd.read_csv(out / "sites.bed", sep="\t", header=None, skiprows=1).set_index(3)
    up, down = (genome[slice(*bed.loc[f"{each}_{name}", 1:2])] for each in ("up", "down"))
    assert up == dna.reverse_complement(down) == bases[120:142]
    assert bed.loc[f"up_{name}", 5] != bed.loc[f"down_{name}", 5]
    gff = pd.read_csv(out / "sites.gff3", sep="\t", header=None, comment="#")
    assert (list(gff[3] - 1), list(gff[4])) == (list(bed[1]), list(bed[2]))
    assert gff[8].str.contains("Name=up_%3DA%3Bb;").sum() == 1

    motifs.write_jaspar({"Other": COUNTS["Dimer"]}, file)
    run(*command, "--motifs", file, cwd=tmp_path)
    assert set(pd.read_csv(out / "factors.csv")["factor"]) == {"Other"}


@pytest.mark.parametrize(
    ("title", "reverse"),
    [
        ("lac::NC_1.3:100-260(+)", False),
        ("NC_1.3:100-260(-)", True),
        ("lac NC_1.3:101-260", False),
        ("lac NC_1.3:101-260/rc", True),
        ("NC_1.3:c260-101 Escherichia coli", True),
        ("lac range=NC_1.3:101-260 5'pad=0 3'pad=0 strand=- repeatMasking=none", True),
        ("lac range=NC_1.3:101-260 5'pad=0 3'pad=0 strand=+ repeatMasking=none", False),
        ("lac dna:chromosome chromosome:ASM584v2:NC_1.3:101:260:-1", True),
        ("lac dna:chromosome chromosome:ASM584v2:NC_1.3:101:260:1", False),
    ],
)
def test_coordinates_in_a_title(title, reverse):
    assert locus_in(title, 160) == Locus("NC_1.3", 100, 260, reverse)
    with pytest.raises(InputError, match="but it has 150 bases"):
        locus_in(title, 150)
    assert locus_in("lacZ, from -115 to +44", 160) is None


def test_motifs_past_a_limit_are_refused_before_the_table_is_read(tmp_path):
    many = {f"m{number}": HALF for number in range(limits.MOTIFS.most + 1)}
    for counts, problem in ((many, "5,000 motifs"), ({"Long": HALF.repeat(21, 0)}, "Long: .*100")):
        with pytest.raises(InputError, match=problem):
            mprasweep.call_sites("absent.csv", motifs=motifs.write_jaspar(counts, tmp_path / "m"))
