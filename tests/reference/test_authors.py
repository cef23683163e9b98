"""Agreement with values from the authors' own code, on the published matrices."""

import json
import math

import numpy as np
import pytest

import mprasweep
from mprasweep.sweep import batch
from support import SHARED, shared

REPLICATES = 30


def cases(name):
    """A run's cases; where the file is absent, one that will say so."""
    path = SHARED / "reference" / name
    return range(len(json.loads(path.read_text())["cases"]) if path.exists() else 1)


def load(name, number):
    reference = json.loads(shared(f"reference/{name}").read_text())
    case = reference["cases"][number]
    return (
        reference,
        case,
        mprasweep.scenario(case["scenario"], case["set"], data=shared("data/published")),
    )


@pytest.mark.parametrize("number", cases("p_bound.json"))
def test_p_bound(number):
    reference, case, model = load("p_bound.json", number)
    found = mprasweep.p_bound(model, reference["sequences"])
    np.testing.assert_allclose(found, case["p_bound"], rtol=1e-9)


@pytest.mark.parametrize("number", cases("signals.json"))
def test_signals(number):
    reference, case, model = load("signals.json", number)
    results = [each.values for each in batch.run([model], range(REPLICATES), 2024, [])]
    signal = np.concatenate([values["signal"] for values in results]).mean(axis=0)
    found = dict(zip(model.layout.regions, signal, strict=True))
    found["noise"] = np.concatenate([values["noise"] for values in results]).mean()
    for name, expected in (case["signal"] | {"noise": case["noise"]}).items():
        allowed = 5 * expected["sd"] * math.sqrt(1 / reference["replicates"] + 1 / REPLICATES)
        assert found[name] == pytest.approx(expected["mean"], abs=allowed), name
