from collections import Counter

import numpy as np
import pandas as pd
import pytest

import mprasweep
import oracle
from mprasweep.analysis.metrics import metrics, smooth
from mprasweep.paper.closed_forms import (
    TOY_LIBRARIES,
    analytic_footprint,
    optimal_rate,
    toy_footprint,
)
from mprasweep.sweep import batch


@pytest.mark.parametrize("readout", [{}, {"depth": 2}, {"sampled_fraction": 0.05}])
@pytest.mark.parametrize(
    "analysis", [{}, {"threshold": "median"}, {"bins": 5}, {"alphabet": "bases", "bins": 3}]
)
def test_equals_the_oracle(analysis, readout):
    changes = {
        "library": {"size": 201, "count": "binomial"},
        "analysis": analysis,
        "readout": readout,
    }
    model = mprasweep.scenario("simple_repression", changes)
    table = mprasweep.simulate(model)
    expression = (table["ct_1"] / table["ct_0"]).tolist()
    bits, shifts = oracle.footprint(table["seq"].tolist(), expression, model.wild_type, **analysis)

    (batched,) = batch.run([model] * 5, range(1), 2024, ["footprint", "shift_matrix"])
    in_sweep = {name: values[4] for name, values in batched.values.items()}
    for found in (mprasweep.footprint(table, model.wild_type, **analysis), in_sweep):
        np.testing.assert_allclose(found["information"], bits, atol=1e-12)
        np.testing.assert_allclose(found["shift_matrix"], shifts, atol=1e-9)
        np.testing.assert_allclose(found["expression_shift"], shifts.sum(axis=1), atol=1e-9)


def test_read_weighted_estimator():
    model = mprasweep.scenario("simple_repression", {"library.size": 100})
    table = mprasweep.simulate(model)
    table.loc[:10, "ct_0"] = 0
    found = mprasweep.footprint(table, estimator="reads")["information"]
    for position in (80, 104, 120):
        reads = Counter()
        for sequence, dna, rna in table.itertuples(index=False):
            mutated = sequence[position] != model.wild_type[position]
            reads.update({(mutated, "dna"): dna, (mutated, "rna"): rna})
        assert found[position] == pytest.approx(oracle.information(reads), abs=1e-12)


def test_no_expression_at_all_gives_zeros():
    table = pd.DataFrame({"seq": ["ACGT", "ACGA", "TCGT"], "ct_0": 3, "ct_1": 0})
    assert not mprasweep.footprint(table, "ACGT").drop_vars("tested").to_dataarray().any()


def test_smoothing_and_metrics():
    values = np.array([[3.0, 0, 0, 9, 0, 6]])
    np.testing.assert_allclose(smooth(values, 3), [[1.5, 1, 3, 3, 5, 3]])
    np.testing.assert_allclose(smooth(values, 99), 3)
    signal, noise, snr = metrics(values, [slice(2, 5)], 3)
    np.testing.assert_allclose([signal[0, 0], noise[0], snr[0, 0]], [11 / 3, 5.5 / 3, 2])


def test_simulation_converges_on_the_analytic_footprint():
    changes = {
        "factors.rnap.matrix": {"length": 20},
        "library.count": "binomial",
        "readout.scale": 1e6,
    }
    errors = []
    for size in (1000, 16_000, 256_000):
        model = mprasweep.scenario("constitutive", changes | {"library.size": size})
        (result,) = batch.run([model], range(1), 2024, ["footprint"])
        exact = analytic_footprint(model).information
        errors.append(np.sqrt(np.mean((result.values["information"][0] - exact) ** 2)))
    # Sixteen times the variants should give a quarter of the error.
    assert errors[0] > 2 * errors[1] > 4 * errors[2]
    assert errors[2] < 0.02 * exact.max()
    assert np.count_nonzero(exact) == 20


def test_closed_forms():
    assert optimal_rate(10, 5000, -15, -5) == pytest.approx(0.1007, abs=5e-5)
    assert optimal_rate(1, 1e5, -12, -10) < 0
    assert [toy_footprint(library) for library in TOY_LIBRARIES.values()] == [[0, 1], [1, 1]]
