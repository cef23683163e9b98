import numpy as np
import pandas as pd
import pytest

import mprasweep
from mprasweep.analysis.calling.regression import MAX_WIDTH, MIN_WIDTH
from mprasweep.analysis.calling.significance import scan_p_value
from mprasweep.analysis.calling.sites import Call, count_false, detects
from support import build_cube


def test_calls_have_their_places_and_directions():
    table = mprasweep.simulate(mprasweep.scenario("repression_activation", {"readout.depth": 20}))
    sites = mprasweep.call_sites(table)
    assert sites.iloc[0, :3].tolist() == [-70, -56, "activator_or_rnap"]
    assert sites.iloc[-1, :3].tolist() == [5, 19, "repressor"]
    assert sites["start"].iloc[1:-1].between(-41, -1).all()


def test_a_fixed_count_does_not_make_neutral_positions_look_like_sites(tmp_path):
    cube = build_cube(
        tmp_path,
        "sweeps: {s: {scenario: simple_activation, set: {library.size: 60000},"
        " replicates: 6, record: [sites]}}",
    )
    assert cube["detected"].all()
    assert cube["false_calls"].sum() <= 1


def test_an_absent_factor_is_not_detected_and_a_weak_one_is(tmp_path):
    cube = build_cube(
        tmp_path,
        """
sweeps:
  s:
    scenario: simple_repression
    set: {factors.repressor.energy: -11.5, library.size: 1000}
    axes: {copies: {path: factors.repressor.copies, values: [0, 10]}}
    replicates: 40
    record: [sites]
""",
    )
    absent, weak = cube["detected"].sel(factor="repressor").mean("replicate")
    assert absent <= 0.05
    assert weak >= 0.9


def test_a_site_is_detected_by_the_few_bases_of_it_that_a_spectrum_mutates():
    sweep = {
        "scenario": "constitutive",
        "set": {"assay": "reg_seq", "library.spectrum": "gc_to_at"},
    }
    cube = mprasweep.run_sweep(sweep | {"replicates": 10, "record": ["sites"]})
    assert cube["detected"].all()


def test_few_expressed_variants_give_few_false_calls():
    table = mprasweep.simulate(mprasweep.scenario("constitutive", {"library.size": 400}))
    rng = np.random.default_rng(3)
    runs = (table.assign(ct_0=1, ct_1=(rng.random(400) < 0.015).astype(int)) for _ in range(200))
    assert np.mean([not mprasweep.call_sites(run).empty for run in runs]) <= 0.05


@pytest.mark.parametrize("length", [40, 160])
def test_significance_is_that_of_a_simulated_scan(length):
    walks = np.random.default_rng(0).standard_normal((10_000, length + 1)).cumsum(axis=1)
    widths = range(MIN_WIDTH, MAX_WIDTH + 1)
    best = np.max(
        [np.abs(walks[:, w:] - walks[:, :-w]).max(axis=1) / w**0.5 for w in widths], axis=0
    )
    for p in (0.2, 0.05, 0.01):
        assert scan_p_value(np.quantile(best, 1 - p), length) == pytest.approx(p, rel=0.3)


@pytest.mark.parametrize("sequences", [["ACGT"] * 30, ["AC", "AG"] * 15, ["ACGTACGT", "ACGTACGA"]])
def test_tables_with_nothing_to_find(sequences):
    with pytest.warns(UserWarning, match="too few"):
        assert mprasweep.call_sites(pd.DataFrame({"seq": sequences, "ct_0": 2, "ct_1": 5})).empty


def test_scoring():
    calls = [Call(0, 13, 5, 0), Call(40, 50, 5, 0)]
    assert [detects(calls, slice(start, 30)) for start in (9, 10)] == [True, False]
    assert [count_false(calls, [slice(start, 30)]) for start in (12, 13)] == [1, 2]
