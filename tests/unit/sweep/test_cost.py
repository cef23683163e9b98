"""How estimates must grow. Nothing is timed here; tests/benchmarks/estimates.py does that."""

import itertools

import pytest

from mprasweep.config.load import Configuration
from mprasweep.sweep.grid.plan import WINDOW_BYTES
from mprasweep.sweep.grid.planner import plan_sweep

DRIVE = {"drive": {"rnap+a0>a0": 2}}


def planned(changes=None, scenario="constitutive", **sweep):
    sweep = {"scenario": scenario, "set": changes or {}, "replicates": 20} | sweep
    configuration = Configuration(overrides={"sweeps": {"s": sweep}})
    return plan_sweep(configuration, "s", configuration.config.sweeps["s"], "sweeps.s")


def seconds(*arguments, **sweep):
    """Of the mean dataset."""
    sweep = planned(*arguments, **sweep)
    return sweep.seconds.sum() / sweep.plan.grid.datasets


def axis(path, labels):
    return {path.rpartition(".")[2]: {"path": path, "values": labels}}


def energies(count=50):
    """An axis whose points share one library."""
    return axis("factors.rnap.energy", {"from": -6, "to": -3, "count": count})


def activators(count, copies=50):
    """With RNAP, they have 2 ** (count + 1) states."""
    changes = {}
    for number in range(count):
        site = {"start": -112 + 10 * number, "matrix": {"length": 10}}
        changes[f"factors.a{number}"] = site | {"energy": -11, "copies": copies}
        changes[f"interactions.rnap+a{number}"] = -1
    return changes


def test_a_drive_costs_nearly_the_cube_of_its_states():
    costs = [seconds(activators(count) | DRIVE, axes=energies()) for count in (4, 5, 6)]
    assert all(larger > 6 * smaller for smaller, larger in itertools.pairwise(costs))


def test_a_drive_costs_more_where_its_rates_need_logarithms():
    strong = {"drive": {"rnap+a0>a0": 80}}
    linear, logarithmic = (seconds(activators(2) | d, axes=energies()) for d in (DRIVE, strong))
    assert logarithmic > 3 * linear


def test_a_factor_that_is_absent_at_one_end_costs_in_full_at_all_other_points():
    copies = axis("factors.a3.copies", [0, 1, 10, 1000])
    absent, *present = planned(activators(4) | DRIVE, axes=copies).seconds
    assert min(present) == max(present) > 3 * absent


def test_titration_costs_more_where_factors_bind_each_other_tightly():
    loose = activators(2, copies=20) | {"promoter_copies": 50}
    tight = loose | {"interactions.a0+a1": -10}
    assert seconds(tight, axes=energies()) > 3 * seconds(loose, axes=energies())


def test_found_costs_more_than_sites_where_sites_overlap():
    sites, found = (seconds({"assay": "reg_seq"}, "mar", record=[r]) for r in ("sites", "found"))
    assert found > 1.3 * sites


def test_a_scan_is_shared_along_energies_but_not_along_scales():
    scan = {"factors.rnap.scan": True}
    scales = axis("factors.rnap.matrix_scale", {"from": 0.5, "to": 2, "count": 50})
    assert seconds(scan, axes=scales) > 10 * seconds(scan, axes=energies())


@pytest.mark.parametrize("apart", [{"replicates": 20_000}, {"shards": 50}])
def test_points_share_no_library_across_windows_or_shards(apart):
    assert seconds(axes=energies(), **apart) > 4 * seconds(axes=energies())


def test_a_library_that_is_too_large_to_keep_is_hardly_shared():
    kept, redrawn = (seconds({"library.size": n}, axes=energies()) / n for n in (10**5, 10**6))
    assert redrawn > 4 * kept


def test_pcr_is_continued_only_along_rising_cycles():
    rising, falling = (axis("readout.pcr_cycles", list(range(21))[::step]) for step in (1, -1))
    assert seconds(axes=falling) > 4 * seconds(axes=rising)
    assert seconds(axes=rising, shards=21) == pytest.approx(seconds(axes=falling, shards=21))


def test_a_small_job_asks_for_little_memory():
    assert 80 < planned().memory_mb < 165  # it takes 55 MB, and 81 MB with every import


def test_calling_on_a_long_promoter_holds_the_covariance_of_its_positions():
    changes = {"promoter": {"sequence": "ACGT" * 1250, "tss": 100}, "library.size": 100}
    plain, called = (planned(changes, record=record).memory_mb for record in ([], ["sites"]))
    assert called - plain > 2 * 8 * 5000**2 / 1e6


def test_a_large_cube_has_room_for_the_windows_of_its_gathering():
    small, large = (planned(axes=energies(), replicates=count).memory_mb for count in (1, 5000))
    assert large - small > 3 * WINDOW_BYTES / 1e6


def test_a_large_plan_costs_memory():
    few, many = (planned(axes=energies(n), replicates=1, record=[]) for n in (5000, 100_000))
    assert many.memory_mb - few.memory_mb > 2 * len(many.plan.to_json()) / 1e6 + 5
