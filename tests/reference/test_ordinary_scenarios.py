"""The matrices, promoters and configs of ../shared/inputs."""

import numpy as np
import pytest

import mprasweep
from mprasweep import InputError
from support import shared

pytestmark = pytest.mark.filterwarnings("error")


def costs(file, **keys):
    matrix = {"file": str(shared(f"inputs/{file}")), **keys}
    model = mprasweep.scenario("simple_repression", {"factors.repressor.matrix": matrix})
    return model.layout.sites["repressor"].matrix


@pytest.mark.parametrize("name", ["suffix", "units"])
def test_headers_in_another_order(name):
    found = costs(f"matrix-header-order/{name}.csv")
    np.testing.assert_array_equal(found, costs("matrix-header-order/plain.csv"))
    assert found[0].tolist() == [0, 1, 2, 4]


def test_a_file_with_no_extension():
    model = mprasweep.scenario("mine", config=shared("inputs/matrix-no-extension/my.yaml"))
    assert model.layout.sites["repressor"].matrix[0].tolist() == [0, 1, 2, 4]


@pytest.mark.parametrize(
    ("name", "kind", "within"),
    [
        ("even_counts", "counts", 0.006),
        ("log_odds", "log_odds", 0.006),
        ("uneven_counts", "counts", 0.25),
        ("minus_ln", "energies", 0.4),  # it has no pseudocount
    ],
)
def test_other_kinds_told_and_untold(name, kind, within):
    found = costs(f"matrix-not-energies/{name}.csv", kind=kind)
    np.testing.assert_allclose(found, costs("matrix-not-energies/energies.csv"), atol=within)
    with pytest.raises((InputError, UserWarning), match=f"kind: {kind}"):
        costs(f"matrix-not-energies/{name}.csv")


@pytest.mark.parametrize("name", ["bars.txt", "m.jaspar", "m.transfac", "m.meme"])
def test_motif_formats(name):
    # MEME's three digits leave 0.016 uncertain by 3%.
    within = 0.035 if name == "m.meme" else 0.006
    expected = costs("matrix-not-energies/energies.csv")
    np.testing.assert_allclose(costs(f"motif-formats/{name}"), expected, atol=within)


@pytest.mark.parametrize(
    ("name", "record"), [("p.gb", None), ("p.dna", None), ("two.fa", "lac wild type")]
)
def test_promoter_files(name, record):
    promoter = {"file": str(shared(f"inputs/promoter-files/{name}")), "tss": 115}
    model = mprasweep.scenario(
        "constitutive", {"promoter": promoter | ({"record": record} if record else {})}
    )
    assert model.wild_type == mprasweep.scenario("constitutive").wild_type


def test_a_namesake_scenario():
    config = shared("inputs/namesake-scenario/my.yaml")
    mprasweep.scenario("mine", config=config)
    with pytest.warns(UserWarning, match="gains its activator.*another name"):
        mprasweep.scenario("simple_activation", config=config)
