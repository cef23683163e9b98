import gc
import itertools
import weakref

import numpy as np
import pytest
from scipy import stats

import mprasweep
from mprasweep import dna
from mprasweep.simulation import replicate
from mprasweep.simulation.readout import molecules
from mprasweep.simulation.replicate import Replicate
from mprasweep.sweep import batch


def draw(changes, name="constitutive"):
    model = mprasweep.scenario(name, changes)
    table = mprasweep.simulate(model)
    return dna.encode_all(table["seq"].tolist(), len(model.wild_type)), dna.encode(model.wild_type)


@pytest.mark.parametrize(
    ("rate", "expected"), [(0, 0), (0.1, 10), (0.29, 29), (0.295, 29), (1, 100)]
)
def test_fixed_count(rate, expected):
    promoter = {"sequence": "ACGT" * 25, "tss": 60}
    bases, wild_type = draw({"promoter": promoter, "library": {"mutation_rate": rate, "size": 300}})
    assert set((bases != wild_type).sum(axis=1)) == {expected}


@pytest.mark.parametrize("rate", [0.1, 0.7])
@pytest.mark.parametrize("count", ["fixed", "binomial"])
def test_every_mutation_is_equally_likely(count, rate):
    bases, wild_type = draw({"library": {"count": count, "mutation_rate": rate, "size": 20000}})
    seen = (bases[..., None] == np.arange(4)).sum(axis=0)[np.arange(4) != wild_type[:, None]]
    assert stats.chisquare(seen).pvalue > 1e-4
    mutations = (bases != wild_type).sum(axis=1)
    assert mutations.mean() == pytest.approx(160 * rate, rel=0.01)
    assert mutations.var() == pytest.approx(
        160 * rate * (1 - rate) * (count == "binomial"), rel=0.05
    )


@pytest.mark.parametrize(
    ("spectrum", "allowed"), [("transitions", {"AG", "GA", "CT", "TC"}), ("gc_to_at", {"GA", "CT"})]
)
def test_named_spectra(spectrum, allowed):
    bases, wild_type = draw({"library.spectrum": spectrum})
    variants, positions = np.nonzero(bases != wild_type)
    changes = zip(
        dna.decode(wild_type[positions]), dna.decode(bases[variants, positions]), strict=True
    )
    assert set(map("".join, changes)) == allowed
    assert set(np.bincount(variants)) == {16}


def test_a_table_of_weights():
    spectrum = [[0, 3, 1, 0], [1, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0]]
    bases, wild_type = draw({"library": {"spectrum": spectrum, "count": "binomial"}})
    from_a, from_c = bases[:, wild_type == 0], bases[:, wild_type == 1]
    assert (from_a == 1).mean() / (from_a == 2).mean() == pytest.approx(3, rel=0.05)
    assert (from_a != 0).mean() / (from_c != 1).mean() == pytest.approx(4, rel=0.05)
    assert (bases == wild_type)[:, wild_type > 1].all()


def test_counts_follow_the_formula():
    model = mprasweep.scenario("simple_repression")
    table = mprasweep.simulate(model, seed=1)
    rna = np.floor(0.1 + 100 * table["ct_0"] * mprasweep.p_bound(model, table["seq"]))
    assert (table["ct_1"] == rna).all()
    assert table["ct_0"].min() == 1
    assert table["ct_0"].mean() == pytest.approx(1 / (1 - np.exp(-0.1)), rel=0.05)


def test_a_library_is_shared_by_models_but_not_by_seeds_or_replicates():
    one, other = mprasweep.scenario("simple_repression"), mprasweep.scenario("simple_activation")
    first = mprasweep.simulate(one)[["seq", "ct_0"]]
    assert first.equals(mprasweep.simulate(other)[["seq", "ct_0"]])
    for table in (mprasweep.simulate(one, seed=1), mprasweep.simulate(one, replicate=1)):
        assert not set(table["seq"]) & set(first["seq"])


def test_copy_number_noise_is_log_normal_about_the_median():
    changes = {"library.mutation_rate": 0, "copy_number_cv": 2, "readout.scale": 1e12}
    table = mprasweep.simulate(mprasweep.scenario("constitutive", changes))
    p_bound = table["ct_1"] / table["ct_0"] / 1e12
    copies = p_bound / (1 - p_bound) * 4641652 * np.exp(-5)
    assert stats.kstest(np.log(copies / 5000) / np.sqrt(np.log(5)), stats.norm.cdf).pvalue > 1e-3


def test_pcr_grows_by_its_efficiency():
    grown = molecules.amplify(np.full(2000, 50.0), 10, 0.5, np.random.default_rng(0))
    assert grown.mean() == pytest.approx(50 * 1.5**10, rel=0.01)
    assert grown.std() / grown.mean() == pytest.approx(np.sqrt(1 / 3 / 50), rel=0.1)


@pytest.mark.parametrize("scale", [100, 1e7])
def test_sampling_keeps_expression_and_drops_the_unseen(scale):
    share = 0.5 / scale
    whole = mprasweep.simulate(mprasweep.scenario("simple_repression", {"readout.scale": scale}))
    part = mprasweep.simulate(
        mprasweep.scenario(
            "simple_repression", {"readout": {"scale": scale, "sampled_fraction": share}}
        )
    )
    assert len(part.merge(whole)) == len(part)
    assert len(part) == pytest.approx((1 - (1 - share) ** whole["ct_1"]).sum(), rel=0.08)


def test_depth_gives_that_many_reads():
    table = mprasweep.simulate(mprasweep.scenario("simple_repression", {"readout.depth": 20}))
    assert table["ct_0"].min() == 1
    assert 4500 < len(table) < 5000
    np.testing.assert_allclose(table[["ct_0", "ct_1"]].sum() / 5000, 20, rtol=0.02)


def test_a_library_too_large_to_keep_gives_the_same_values(monkeypatch):
    changes = {"library.size": 20000, "copy_number_cv": 1}
    models = [
        mprasweep.scenario("simple_repression", changes | {"factors.rnap.energy": e})
        for e in (-5, -7)
    ]
    (kept,) = batch.run(models, range(1), 0, ["footprint"])
    monkeypatch.setattr(replicate, "KEPT_NUMBERS", 0)
    (redrawn,) = batch.run(models, range(1), 0, ["footprint"])
    np.testing.assert_equal(redrawn.values, kept.values)


@pytest.mark.parametrize("error_rate", [0, 0.01])
def test_a_replicates_library_is_freed_with_no_collection(error_rate):
    changes = {"library.size": 100, "assay": "reg_seq", "readout.error_rate": error_rate}
    model = mprasweep.scenario("simple_repression", changes)
    replicate = Replicate(model.mutagenesis, 0, 0)
    list(replicate.counts([model]))
    blocks = itertools.chain(replicate.variants, replicate.recorded(model))
    kept = [weakref.ref(replicate), *(weakref.ref(block) for _, block in blocks)]
    gc.disable()
    try:
        del replicate, blocks
        assert all(each() is None for each in kept)
    finally:
        gc.enable()


@pytest.mark.parametrize(
    ("path", "values"),
    [
        ("factors.repressor.copies", [0, 1, 10]),
        ("factors.rnap.copies", [0, 100]),
        ("factors.repressor.energy", [-10, -900]),
        ("factors.repressor.matrix_scale", [1, 2]),
        ("interactions.rnap+repressor", [0, -2]),
        ("readout.scale", [1e-9, 10, 1000]),
        ("readout.background", [0, 0.1]),
        ("readout.pcr_cycles", [0, 2]),
        ("copy_number_cv", [0, 0.5]),
        ("promoter_copies", [None, 20]),
    ],
)
@pytest.mark.parametrize("analysis", [{"bins": 2}, {"bins": 4}, {"threshold": "median"}])
def test_datasets_in_a_stack_are_what_each_would_be_alone(path, values, analysis):
    base = {"library.size": 200, "analysis": analysis, "exclusions": None}
    base |= {"interactions.rnap+repressor": 4}
    models = [
        mprasweep.scenario("simple_repression", base | {path: value, "factors.rnap.energy": energy})
        for value in values
        for energy in (-5, -7)
    ]
    for some in (models, models[:2], models[-2:]):
        for together in batch.run(some, range(1), 0, ["footprint"]):
            for row, member in enumerate(together.members):
                (alone,) = batch.run([some[member]], range(1), 0, ["footprint"])
                for name, value in alone.values.items():
                    np.testing.assert_array_equal(together.values[name][row], value[0])
