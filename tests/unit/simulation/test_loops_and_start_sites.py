import math
import random

import numpy as np
import pytest

import mprasweep
import oracle
from mprasweep import InputError
from mprasweep.plots.diagram import plot_diagram
from mprasweep.simulation.description import describe

SITES = 4_641_652
P2 = {"start": -105, "matrix": "rnap", "energy": -4, "copies": 5000, "transcribes": 0.5}


def wild_type(name, changes):
    model = mprasweep.scenario(name, changes)
    return mprasweep.p_bound(model, [model.wild_type])[0]


@pytest.mark.parametrize("copies", [1, 10, 900])
@pytest.mark.parametrize("cost", [-3, 8, 30])
def test_a_loop_in_closed_form(copies, cost):
    changes = {"loops.o3+o1": cost, "factors.o1.copies": copies, "factors.o3.copies": copies}
    p, r1, r3 = (n / SITES * math.exp(e) for n, e in ((5000, 5), (copies, 15.7), (copies, 9.3)))
    loop = r1 * math.exp(9.3 - cost)
    expected = p * (1 + r3) / ((1 + p + r1) * (1 + r3) + loop)
    assert wild_type("lac_looping", changes) == pytest.approx(expected, rel=1e-9)


def test_an_auxiliary_operator_strengthens_repression():
    """With a weak promoter, repression is 1 + r1 (1 + exp(-ε3 - ΔF) / (1 + r3)): Bintu et al."""
    weak, r1, r3 = {"factors.rnap.energy": 15}, *(10 / SITES * math.exp(e) for e in (15.7, 9.3))
    free = wild_type("constitutive", weak)
    looped, alone = (free / wild_type("lac_looping", weak | c) for c in ({}, {"loops": None}))
    assert alone == pytest.approx(1 + r1, rel=1e-6)
    assert looped == pytest.approx(1 + r1 * (1 + math.exp(1.3) / (1 + r3)), rel=1e-6)
    assert looped > 4 * alone


@pytest.mark.parametrize("exclusive", [False, True])
def test_two_start_sites_in_closed_form(exclusive):
    p, q = (5000 / SITES * math.exp(e) for e in (5, 4))
    expected = (p + q / 2) / (1 + p + q) if exclusive else p / (1 + p) + q / 2 / (1 + q)
    changes = {"factors.p2": P2, "exclusions": ["rnap+p2"] * exclusive}
    assert wild_type("constitutive", changes) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_mutants_agree_with_the_oracle(seed):
    rng = random.Random(seed)
    o2 = {
        "start": 22,
        "matrix": "laci",
        "energy": -13,
        "copies": 10,
        "transcribes": rng.choice([0, 0.1]),
    }
    rules = {
        "interactions": {pair: rng.uniform(-3, 2) for pair in ("o1+o3", "rnap+o3", "o2+p2")},
        "exclusions": rng.sample(["rnap+o1", "p2+o3", "rnap+p2", "o2+o3+p2"], 2),
        "silent": rng.sample(["p2+o2", "rnap+o3"], 1),
        "loops": {pair: rng.uniform(5, 12) for pair in ("o1+o3", "o1+o2", "o2+o3")[: seed % 4]},
    }
    changes = {"factors": {"p2": P2, "o2": o2}, "library.size": 15, **rules}
    model = mprasweep.scenario("lac_looping", changes | {"loops": {"o1+o3": None} | rules["loops"]})
    factors = {
        name: {**factor.model_dump(exclude_none=True), "start": site.index, "matrix": site.matrix}
        for (name, factor), site in zip(
            model.settings.factors.items(), model.layout.sites.values(), strict=True
        )
    }
    variants = mprasweep.simulate(model)["seq"]
    expected = [oracle.mean_rate(each, model.wild_type, factors, rules) for each in variants]
    np.testing.assert_allclose(mprasweep.p_bound(model, variants), expected, rtol=1e-9)


def test_the_two_sites_of_a_loop_see_one_copy_number():
    changes = {"copy_number_cv": 2, "library.mutation_rate": 0, "readout.scale": 1e12}
    model = mprasweep.scenario("lac_looping", changes)
    assert model.architecture.proteins == ["rnap", "o1", "o1"]


def test_a_loop_fills_both_sites_and_is_drawn():
    model = mprasweep.scenario("lac_looping", {"loops.o1+o3": -10})
    assert [round(row.occupancy, 3) for row in describe(model)] == [0, 1, 1]
    assert "O1·O3" in " ".join(text.get_text() for text in plot_diagram(model, "loop").texts)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"factors.o1.copies": 5}, r"path: \[factors.o1.copies, factors.o3.copies\]"),
        ({"promoter_copies": 5}, "loops cannot be combined with promoter_copies"),
        ({"drive.rnap>empty": 1}, "loops cannot be combined with drive"),
        ({"factors.o3.scan": True}, "loops cannot be combined with scan"),
        ({"loops.o1+o2": 1}, "no factor 'o2'"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(InputError, match=message):
        mprasweep.scenario("lac_looping", changes)
