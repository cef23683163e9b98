"""What the words of the paper's claims mean."""

from types import SimpleNamespace

import pytest
import xarray as xr

import mprasweep
from mprasweep.paper.claims.main_text import shifts_have_their_signs
from mprasweep.paper.claims.measures import falls, rises


@pytest.mark.parametrize(
    ("values", "rising"),
    [([1, 2, 3, 4], True), ([1, 1, 1, 2], True), ([1, 4, 0.5, 2], False), ([0, 0, 0, 0], False)],
)
def test_which_curves_rise_and_fall(values, rising):
    curve = xr.DataArray(values).astype(float)
    assert rises("", curve).holds == falls("", curve[::-1]).holds == rising


def test_a_region_named_rnap_is_no_repressor():
    cases = {"own": {"regions": None}}
    sweep = {"scenario": "simple_repression", "axes": {"architecture": {"cases": cases}}}
    cube = mprasweep.run_sweep(sweep | {"replicates": 1})
    found = shifts_have_their_signs(SimpleNamespace(cubes={"architectures": cube}))
    assert found == ("2 of 2 regions have their sign", True)
