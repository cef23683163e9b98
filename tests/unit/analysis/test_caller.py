"""The caller on each kind of library and of counts, and beside its plain twin."""

import numpy as np
import pandas as pd
import pytest

import mprasweep
import plain_caller
import toys
from mprasweep import dna
from mprasweep.analysis.calling.effects import PoissonFit
from mprasweep.analysis.calling.mutations import ColumnSubset, Mutations
from mprasweep.analysis.calling.regression import Regression
from mprasweep.analysis.calling.scan import Scan
from mprasweep.simulation.library.variants import Variants
from toys import LENGTH, SEQUENCE, SITES, SIZE, assert_sites

pytestmark = pytest.mark.filterwarnings("error")

# How to draw which positions are mutated, and the sites that this reaches.
LIBRARIES = {
    "binomial": (lambda rng: toys.at_rates(0.1, rng), SITES),
    "fixed": (lambda rng: toys.so_many(6, rng), SITES),
    "uneven": (lambda rng: toys.at_rates(rng.uniform(0.03, 0.25, LENGTH), rng), SITES),
    "window": (lambda rng: toys.at_rates(toys.window(8, 32, 0.15), rng), SITES[:2]),
    "one site": (lambda rng: toys.at_rates(toys.window(44, 51, 0.3), rng), SITES[2:]),
}


@pytest.fixture
def rng():
    return np.random.default_rng(20)


def call(table, **options):
    return mprasweep.call_sites(table, SEQUENCE, **{"sum_barcodes": False} | options)


def in_batches(mutated, rng):
    """Variants with a mutation at 18 to 22 were sequenced apart, at five times the RNA depth."""
    table, apart = toys.table(mutated, rng), mutated[:, 18:23].any(axis=1)
    return table.assign(ct_1=table["ct_1"] * np.where(apart, 5, 1), batch=apart.astype(int))


@pytest.mark.parametrize("library", LIBRARIES)
def test_calls_are_the_true_sites_and_the_plain_callers(library, rng):
    draw, expected = LIBRARIES[library]
    table = in_batches(mutated := draw(rng), rng)
    assert_sites(found := call(table), expected)
    columns = table[["ct_0", "ct_1", "batch"]].to_numpy().T
    starts, stops, z = np.array(plain_caller.calls(mutated, *columns, bar=4.2)).T
    assert (found["start"].tolist(), (found["end"] + 1).tolist()) == (list(starts), list(stops))
    # The twin weighs all variants alike, and so has a little less evidence.
    np.testing.assert_allclose(found["z"], z, rtol=0.15)
    counts = np.array([mutated[:, a : b + 1].sum(axis=1) for a, b, _ in expected]).T
    np.testing.assert_allclose(found["effect"], plain_caller.effects(counts, *columns), atol=0.01)


@pytest.mark.parametrize("library", LIBRARIES)
def test_each_windows_variance_is_that_of_its_own_regression(library, rng):
    mutated = LIBRARIES[library][0](rng)
    bases = dna.encode_all(toys.table(mutated, rng)["seq"].tolist(), LENGTH)
    weights, covariates = rng.uniform(0.2, 2, SIZE), np.vstack([np.ones(SIZE), rng.random(SIZE)])
    mutations = Mutations.of(Variants.from_bases(bases, toys.WILD_TYPE))
    regression = Regression(mutations, mutated.any(axis=0), weights, covariates)
    scan = Scan(regression)
    for held in (slice(10, 14), slice(45, 49)):
        regression.add_window(held)
        covariates = np.vstack([covariates, mutated[:, held].sum(axis=1)])
    variances = scan._window_variances()
    for start, stop in plain_caller.windows(np.ones(LENGTH, dtype=bool)):
        counts = (mutated * regression.unselected)[:, start:stop].sum(axis=1)
        expected = weights @ plain_caller.left_of(counts, covariates.T, weights) ** 2
        assert variances[stop - start - 1, start] == pytest.approx(expected, rel=1e-4, abs=1e-2)


@pytest.mark.parametrize("library", LIBRARIES)
def test_sparse_products_are_those_of_the_dense_matrix(library, rng):
    bases = dna.encode_all(toys.table(LIBRARIES[library][0](rng), rng)["seq"].tolist(), LENGTH)
    kept = rng.random(SIZE) < 0.9
    mutations = Mutations.of(Variants.from_bases(bases, toys.WILD_TYPE)).among(kept)
    mutated = bases[kept] != toys.WILD_TYPE
    dense = ((bases[kept, :, None] == np.arange(4)) & mutated[..., None]).reshape(-1, 4 * LENGTH)
    weights, picked = rng.random(len(dense)), ColumnSubset(mutations)
    together = (mutated.T * weights) @ mutated
    np.testing.assert_allclose(mutations.gram(weights), together, rtol=1e-5)
    for share in 0.2, 1, 0.5:  # each pick must add to the last
        positions = rng.random(LENGTH) < share
        picked.add(np.flatnonzero(positions.repeat(4) & dense.any(axis=0)))
        effects, columns = rng.random(picked.codes.size), dense[:, picked.codes]
        np.testing.assert_allclose(picked.totals(weights), weights @ columns)
        np.testing.assert_allclose(picked.predict(effects), columns @ effects)
        np.testing.assert_array_equal(mutations.all_counts(positions), mutated @ (1 * positions))


@pytest.mark.parametrize("form", ["rows", "columns", "long", "expression"])
def test_batches_have_their_own_scale_in_any_form_of_table(form, rng):
    table = in_batches(toys.at_rates(0.1, rng), rng)
    assert 20 in call(table.drop(columns="batch")).eval("(start + end) // 2").tolist()
    if form == "columns":
        own = {
            f"ct_{column}_rep{batch + 1}": table[f"ct_{column}"] * (table["batch"] == batch)
            for batch in (0, 1)
            for column in (0, 1)
        }
        table = table[["seq"]].assign(**own)
    elif form == "long":
        table = table.melt(["seq", "batch"], var_name="bin", value_name="ct")
        table["bin"] = table["bin"].str[-1].astype(int)
    elif form == "expression":
        table = table[["seq", "batch"]].assign(expression=table["ct_1"] / table["ct_0"])
    assert_sites(call(table, sum_barcodes=True))


@pytest.mark.parametrize("column", ["ct_0", "ct_1"])
def test_wild_barcodes_are_named_and_move_nothing(column, rng):
    table = toys.table(mutated := toys.at_rates(0.1, rng), rng)
    table.index = [f"bc{number}" for number in range(SIZE)]
    rows = table.index[mutated[:, 10]][:3]
    spoilt = table.assign(**{column: table[column].mask(table.index.isin(rows), 100_000)})
    with pytest.warns(UserWarning, match="left out 3 wild barcodes") as warned:
        found = call(spoilt)
    assert all(f"row {row}" in str(warned[0].message) for row in rows)
    assert_sites(found, call(table)[["start", "end", "effect"]], effects_within=0.01)


def test_read_errors_beside_a_window_are_untested(rng):
    # A misread base is in the sequence that was read, and not in the promoter that was measured.
    table = toys.table(toys.so_many(4, rng, 4, 36, 6000), rng)
    bases = dna.encode_all(table["seq"].tolist(), LENGTH)
    table["seq"] = dna.decode_all((bases + toys.at_rates(0.002, rng, 6000)).astype(np.uint8) % 4)
    with pytest.warns(UserWarning, match="cannot tell what is neutral"):
        found = call(table)
    assert_sites(found, SITES[:2])
    assert found.attrs["untested"] == [(0, 3), (37, 59)]
    result = mprasweep.footprint(table, SEQUENCE, sum_barcodes=False)
    assert result["position"][result["tested"]].values.tolist() == list(range(4, 37))
    hatched = [p for p in mprasweep.plot_footprint(result, found).axes[0].patches if p.get_hatch()]
    assert [(p.get_x(), p.get_width()) for p in hatched] == [(-0.5, 4), (36.5, 23)]


def test_an_untested_position_inside_a_site_is_in_no_call(rng):
    found = call(toys.table(toys.at_rates(0.1 * (np.arange(LENGTH) != 47), rng), rng))
    assert found[["start", "end"]].values.tolist()[2:] == [[44, 46], [48, 51]]
    assert found["rank"].tolist()[2:] == [3, 3]


def test_wild_type_controls_tell_what_is_neutral(rng):
    mutated = toys.so_many(3, rng, 8, 17)
    with pytest.warns(UserWarning, match="cannot tell what is neutral"):
        call(toys.table(mutated, rng))
    mutated[:60] = False
    assert_sites(call(toys.table(mutated, rng)), SITES[:1])


@pytest.mark.parametrize("effect", [-1.5, 1.5])
def test_a_single_position_is_neither_dropped_nor_widened(effect, rng):
    sites = SITES[0], (20, 20, effect)
    found = call(toys.table(toys.at_rates(0.1, rng), rng, sites))
    assert_sites(found, sites)
    assert found[["kind", "mutation"]].values.tolist()[1] == ["single_position", ""]


def test_a_single_base_is_named(rng):
    table = toys.table(toys.at_rates(0.1, rng), rng, SITES[:1])
    new = dna.BASES[(toys.WILD_TYPE[20] + 1) % 4]
    table["ct_1"] *= np.where(table["seq"].str[20] == new, 8, 1)
    found = call(table, tss=30)
    assert_sites(found, [(-22, -17, -1), (-10, -10, 3)], effects_within=0.2)
    assert found[["kind", "mutation"]].values.tolist()[1] == [
        "single_base",
        f"{SEQUENCE[20]}-10{new}",
    ]


def test_singles_with_barcodes(rng):
    mutated = np.eye(LENGTH, dtype=bool).repeat(30, axis=0)
    table = pd.concat([toys.table(each, rng) for each in (mutated, mutated[:30] & False)])
    assert_sites(call(table, sum_barcodes=True))


@pytest.mark.parametrize("fold", [30, 1 / 8])
def test_among_singles_barcodes_that_agree_are_a_base_and_one_alone_is_wild(fold, rng):
    table = toys.table(np.eye(LENGTH, dtype=bool).repeat(30, axis=0), rng, SITES[:1])
    own = table["seq"] == table["seq"][20 * 30]
    table["ct_1"] = (table["ct_1"] * np.where(own, fold, 1)).astype(int)
    table.loc[40 * 30, "ct_1"] = 100_000
    with pytest.warns(UserWarning, match="1 wild barcode, .*: row 1200$"):
        found = call(table, sum_barcodes=True)
    assert found["kind"].tolist()[1:] == ["single_base"]
    assert found.loc[1, "effect_low"] < np.log2(fold) < found.loc[1, "effect_high"]


@pytest.mark.parametrize("assay", ["reg_seq", "sort_seq", "paper"])
def test_the_minus_10_box_is_called_where_only_rnaps_site_is_mutated(assay):
    changes = {"assay": assay, "library.window": [-39, -4], "library.size": 5000}
    model = mprasweep.scenario("constitutive", changes)
    for seed in range(8):
        with pytest.warns(UserWarning, match="cannot tell what is neutral"):
            found = mprasweep.call_sites(mprasweep.simulate(model, seed))
        assert found.query("start <= -11 <= end")["direction"].tolist() == ["activator_or_rnap"]
        assert found["start"].min() >= -39
        assert found["end"].max() <= -4


def test_a_second_promoter_is_a_finding_and_a_wrong_start_site_a_warning():
    second = {"start": -105, "matrix": "rnap", "energy": -4, "copies": 5000, "transcribes": 1}
    site = mprasweep.scenario("constitutive").wild_type[74:115]
    changes = {"factors.second": second, "promoter.edits": {-105: site}}
    found = mprasweep.call_sites(mprasweep.simulate(mprasweep.scenario("constitutive", changes)))
    assert "may also bind" in found.attrs["notes"][0]
    assert "-10 box at -76, and start transcription near -64" in found.attrs["notes"][0]
    with pytest.warns(UserWarning, match="near 25; check `tss`, which would then be about 115"):
        mprasweep.call_sites(mprasweep.simulate(mprasweep.scenario("constitutive")), tss=90)


def test_effects_have_their_last_signs_before_the_fit_has_settled(rng):
    early = 0
    for _ in range(200):
        counts, reads = 1.0 * rng.poisson(1, (4, 300)), 1.0 * rng.geometric(0.1, 300)
        # Effects of very different sizes, under which a few variants have most of the RNA.
        truth = rng.normal(0, 1, 4) * [0.02, 0.2, 0.5, 1]
        rna = 1.0 * rng.poisson(reads * np.exp(truth @ counts + rng.normal(0, 1.5, 300)))
        asked, unasked = (PoissonFit(counts, np.zeros((0, 300)), reads, rna) for _ in range(2))
        signs, log2 = asked.signs(), unasked.effects().log2
        early += asked._steps < unasked._steps
        np.testing.assert_array_equal(signs, np.sign(log2))
        np.testing.assert_array_equal(asked.effects().log2, log2)
    assert early > 100
