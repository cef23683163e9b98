"""What the words of the paper's claims mean."""

import pytest
import xarray as xr

from mprasweep.paper.claims.measures import falls, rises


@pytest.mark.parametrize(
    ("values", "rising"),
    [([1, 2, 3, 4], True), ([1, 1, 1, 2], True), ([1, 4, 0.5, 2], False), ([0, 0, 0, 0], False)],
)
def test_which_curves_rise_and_fall(values, rising):
    curve = xr.DataArray(values).astype(float)
    assert rises("", curve).holds == falls("", curve[::-1]).holds == rising
