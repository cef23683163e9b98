"""Barcodes, their noise, background and sorting."""

import random

import numpy as np
import pytest
from scipy import stats

import mprasweep
import oracle
from mprasweep import InputError, dna
from mprasweep.analysis import quality
from mprasweep.analysis.calling.mutations import Mutations
from mprasweep.simulation.library.variants import Variants
from mprasweep.simulation.readout.counts import redrawn
from mprasweep.simulation.readout.misreads import Misreads
from mprasweep.simulation.replicate import Replicate


def dataset(changes):
    """The counts, each variant's p_bound, and the clones as the oracle takes them."""
    model = mprasweep.scenario("simple_repression", changes)
    drawn = Replicate(model.mutagenesis, 0, 0)
    (counts,), ((_, block),) = drawn.counts([model]), drawn.variants
    codes = counts.barcodes
    clones = zip(codes.spread(np.arange(block.size)), codes.dna, codes.luck, strict=True)
    return counts, model.architecture.p_bound(block).tolist(), list(clones)


def test_barcodes_are_as_many_as_the_oracles():
    counts, _, _ = dataset({"library.barcodes": 3.7})
    plain = oracle.barcodes(5000, 3.7, random.Random(0))
    assert stats.ks_2samp(np.bincount(counts.barcodes.variant), np.bincount(plain)).pvalue > 0.01


def test_reg_seq_reads_are_poisson_about_the_oracles():
    readout = {"barcode_noise": 0.8, "background": 0.5, "depth": 40}
    counts, p_bounds, clones = dataset({"library.barcodes": 2.5, "readout": readout})
    expected = np.array(oracle.reg_seq(p_bounds, clones, 0.8, 0.5, 40))
    np.testing.assert_allclose(counts.expected, expected, rtol=1e-9)
    assert ((counts.columns - expected) ** 2 / expected).mean() == pytest.approx(1, abs=0.05)
    assert stats.kstest([z for _, _, z in clones], stats.norm.cdf).pvalue > 0.01


def test_sorting_agrees_with_the_oracles_cells():
    readout = {"barcode_noise": 0.6, "background": 0.2, "depth": 50, "sort_bins": 4}
    counts, p_bounds, clones = dataset(
        {"library": {"size": 20, "barcodes": 1.5}, "readout": readout}
    )
    expected = np.array(oracle.sort_seq(p_bounds, clones, 0.6, 0.2, 50, 4, random.Random(0)))
    # The dimmest clone has a thousand cells, so its shares are known to 0.016.
    shares = [each / np.sum(each, axis=0) for each in (counts.expected, expected)]
    np.testing.assert_allclose(*shares, atol=0.05)
    np.testing.assert_allclose(np.sum(counts.expected, axis=1), 250)


def test_a_twins_reads_are_poisson_and_move_as_little_as_they_can():
    rng, old = np.random.default_rng(0), np.full(40_000, 8.0)
    reads, new = rng.poisson(old), np.tile([6.0, 11.0], 20_000)
    twin = redrawn(reads, old, new, rng).reshape(-1, 2)
    np.testing.assert_allclose([twin.mean(axis=0), twin.var(axis=0)], [[6, 11]] * 2, rtol=0.04)
    assert (np.sign(twin.ravel() - reads) * np.sign(new - old) >= 0).all()


def test_rna_has_its_own_depth_and_pcr_copies_spread_it():
    readout = {"depth": 40, "rna_ratio": 0.25, "reads_per_molecule": 4}
    counts, p_bounds, clones = dataset({"library.barcodes": 2, "readout": readout})
    expected = 0.25 * np.array(oracle.reg_seq(p_bounds, clones, 0, 0, 40)[1])
    assert counts.columns[1].sum() == pytest.approx(expected.sum(), rel=0.04)
    # A Poisson number of molecules, each with a geometric number of reads.
    assert (counts.columns[1] == 0).mean() == pytest.approx(np.exp(-expected / 4).mean(), abs=0.02)
    assert ((counts.columns[1] - expected) ** 2).sum() / expected.sum() == pytest.approx(7, rel=0.2)


def test_abundance_is_as_uneven_as_asked():
    even, uneven = (
        dataset({"library": {"barcodes": 2, "abundance_spread": spread}})[0].dna
        for spread in (0, 0.7)
    )
    assert np.log(uneven / even)[even > 20].std() == pytest.approx(0.7, rel=0.1)


def test_an_error_can_change_a_mutation_or_undo_it():
    rng = np.random.default_rng(0)
    wild_type, rate = np.arange(20, dtype=np.uint8) % 4, 0.3
    bases = ((wild_type + rng.integers(0, 4, (2000, 20))) % 4).astype(np.uint8)
    misreads = Misreads(np.arange(len(bases)), wild_type.size, rate, rng)
    ((_, block),) = misreads.of(Variants.from_bases(bases, wild_type), keep=False)
    read = block.bases(wild_type)
    for own in bases == wild_type, bases != wild_type:
        steps = ((read[misreads.recorded] - bases) % 4)[own]
        expected = [1 - rate, *[rate / 3] * 3]
        np.testing.assert_allclose(np.bincount(steps) / steps.size, expected, atol=0.02)
    # No slot holds a mutation that was replaced, or the wild type's own base.
    listed = (block.codes < 4 * wild_type.size).sum(axis=0)
    np.testing.assert_array_equal(listed, (read != wild_type).sum(axis=1))


def test_errors_change_the_recorded_bases_and_no_count():
    settings = {"assay": "reg_seq", "library.size": 9000, "readout.depth": 2000}
    true, read = (
        mprasweep.simulate(mprasweep.scenario("mar", settings | {"readout.error_rate": rate}))
        for rate in (0, 0.004)
    )
    true, read = (
        each.drop_duplicates(["ct_0", "ct_1"], keep=False).sort_values(["ct_0", "ct_1"])
        for each in (true, read)
    )
    np.testing.assert_array_equal(true[["ct_0", "ct_1"]], read[["ct_0", "ct_1"]])
    length = len(true["seq"].iloc[0])
    first, second = (dna.encode_all(each["seq"].tolist(), length) for each in (true, read))
    assert (first != second).mean() == pytest.approx(0.004, rel=0.05)


def test_the_new_settings_are_axes_and_a_cube_scores_its_tables_calls():
    paths = {"error_rate": [0, 0.003], "rna_ratio": [0.05, 1]}
    axes = {key: {"path": f"readout.{key}", "values": values} for key, values in paths.items()}
    settings = {"assay": "sparse_reg_seq", "library.size": 800}
    sweep = {"scenario": "simple_repression", "set": settings, "axes": axes, "record": ["sites"]}
    detected = mprasweep.run_sweep(sweep | {"replicates": 3})["detected"].sel(factor="repressor")
    assert 0 < detected.mean() < 1
    for (error_rate, ratio, replicate), expected in detected.to_series().items():
        own = {"readout": {"error_rate": error_rate, "rna_ratio": ratio}}
        model = mprasweep.scenario("simple_repression", settings | own)
        calls = mprasweep.call_sites(mprasweep.simulate(model, replicate=replicate))
        assert (calls["end"].clip(upper=20) - calls["start"].clip(lower=0) >= 3).any() == expected


def test_sparse_reg_seq_leaves_as_many_variants_without_rna_as_real_tables():
    settings = {"assay": "sparse_reg_seq", "library.size": 1400}
    shares = []
    for name in ("constitutive", "simple_repression", "simple_activation", "mar"):
        sums = mprasweep.simulate(mprasweep.scenario(name, settings)).groupby("seq").sum()
        shares.append((sums.query("ct_0 > 0")["ct_1"] == 0).mean())
    assert np.median(shares) == pytest.approx(0.44, abs=0.08)


def test_a_preset_is_only_defaults():
    preset = mprasweep.scenario("mar", {"assay": "reg_seq", "readout.depth": 7})
    keys = preset.settings.model_dump(include={"library", "readout"})
    assert (keys["readout"]["depth"], keys["readout"]["barcode_noise"]) == (7, 1.06)
    assert mprasweep.simulate(preset).equals(mprasweep.simulate(mprasweep.scenario("mar", keys)))


def test_new_keys_at_their_defaults_change_nothing():
    new = {"assay": "paper", "library.barcodes": 1, "library.window": [-115, 44]}
    new |= {"readout": {"barcode_noise": 0, "background": 0, "rna_ratio": 1, "error_rate": 0}}
    first, second = (
        mprasweep.simulate(mprasweep.scenario("simple_repression", {"readout.depth": 5} | each))
        for each in ({}, new)
    )
    assert first.equals(second)


@pytest.mark.parametrize("more", [{}, {"readout.pcr_cycles": 3}, {"readout.sampled_fraction": 0.5}])
def test_a_weak_promoter_is_not_floored(more):
    changes = {"assay": "reg_seq", "factors.rnap.energy": 9, "library.size": 2000} | more
    table = mprasweep.simulate(mprasweep.scenario("constitutive", changes))
    assert table["ct_1"].sum() == pytest.approx(table["ct_0"].sum(), rel=0.03)
    assert mprasweep.call_sites(table)["start"].between(-41, -1).any()


@pytest.mark.parametrize(
    "changes",
    [
        {"assay": "reg_seq", "library.size": 9000, "readout.depth": 4},
        {"assay": "sort_seq"},
        {"assay": "sort_seq", "readout.sort_bins": 2, "library.barcodes": 3},
        {"library.barcodes": 3, "readout.barcode_noise": 1},
        {"assay": "sparse_reg_seq", "library.abundance_spread": 1},
        {"assay": "sort_seq", "readout.error_rate": 0.01, "library.size": 9000},
    ],
)
def test_a_table_of_barcodes_gives_its_cubes_cell(changes):
    cube = mprasweep.run_sweep({"scenario": "simple_repression", "set": changes, "replicates": 1})
    table = mprasweep.simulate(mprasweep.scenario("simple_repression", changes))
    assert set(table["seq"].str.len()) == {160}
    np.testing.assert_array_equal(mprasweep.footprint(table)["information"], cube["information"][0])


def test_reg_seq_is_as_noisy_as_real_tables():
    found = []
    for name in ("constitutive", "simple_repression", "simple_activation", "mar"):
        model = mprasweep.scenario(
            name, {"assay": "reg_seq", "library.size": 1400, "readout.depth": 20}
        )
        table = mprasweep.simulate(model)
        sums = table.groupby("seq").sum()
        bases = dna.encode_all(list(sums.index), 160)
        mutations = Mutations.of(Variants.from_bases(bases, model.architecture.wild_type))
        columns = table["seq"].factorize()[0], table["ct_0"].values, table["ct_1"].values
        ratios = (sums["ct_1"] / sums["ct_0"]).values
        found.append(
            (quality.barcode_spread(*columns), quality.explained_variance(mutations, ratios))
        )
    spread, explained = np.mean(found, axis=0)
    assert 1.0 <= spread <= 1.35
    assert 0.05 <= explained <= 0.30


def test_leaving_one_out_is_what_it_says(monkeypatch):
    monkeypatch.setattr(quality, "_PENALTIES", np.array([3.0]))
    rng = np.random.default_rng(0)
    x = (rng.random((30, 5)) < 0.4).astype(float)
    y = x @ rng.normal(size=5) + rng.normal(size=30)
    rest, values = x[1:] - x[1:].mean(axis=0), y[1:] - y[1:].mean()
    fit = np.linalg.solve(rest.T @ rest + 3 * np.eye(5), rest.T @ values)
    assert quality.held_out(x, y)[1][0] == pytest.approx(
        y[1:].mean() + (x[0] - x[1:].mean(axis=0)) @ fit
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"assay": "regseq"}, "'reg_seq'"),
        ({"readout.sort_bins": 4}, "needs depth"),
        ({"assay": "sort_seq", "readout.pcr_cycles": 4}, "act on RNA"),
        ({"library.barcodes": 0.5}, "barcodes"),
        ({"readout.rna_ratio": 0.5}, "rna_ratio needs a depth"),
        ({"assay": "sort_seq", "readout.reads_per_molecule": 3}, "no sort_bins"),
        ({"library": {"barcodes": 100, "size": 1e6}}, "limit of 50,000,000 barcodes"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(InputError, match=message):
        mprasweep.scenario("constitutive", changes)


@pytest.mark.parametrize(
    ("assay", "key", "values"),
    [
        ("reg_seq", "readout.depth", [5, 40]),
        ("reg_seq", "readout.barcode_noise", [0.3, 1]),
        ("reg_seq", "readout.sampled_fraction", [0.001, 0.002]),
        ("reg_seq", "library.barcodes", [2, 4]),
        ("sort_seq", "readout.barcode_noise", [0.3, 1]),
        ("sort_seq", "library.abundance_spread", [0, 1]),
    ],
)
def test_datasets_that_share_draws_are_what_each_would_be_alone(assay, key, values):
    base = {"assay": assay, "library.size": 300}
    models = [
        mprasweep.scenario("simple_repression", base | {key: v, "factors.repressor.copies": n})
        for v in values
        for n in (1, 100)
    ]
    together = list(Replicate(models[0].mutagenesis, 0, 0).counts(models))
    for model, counts in zip(models, together, strict=True):
        (alone,) = Replicate(model.mutagenesis, 0, 0).counts([model])
        np.testing.assert_array_equal(counts.columns, alone.columns)
