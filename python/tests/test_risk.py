"""A portfolio's risk."""

import numpy as np
import pandas as pd
import pytest

import stopline

MARKET = {"rate": 0.05, "rate_volatility": 0, "spot": 100, "valuation_date": "2027-01-15"}
ROWS = [
    {"symbol": "XYZ", "quantity": 100},
    {"symbol": "XYZ270319P00100000", "quantity": -2, "volatility": 0.2},
]


def test_rows_and_frames_add_up_to_their_prices():
    put = stopline.price(strike=100, expiry="2027-03-19", volatility=0.2, **MARKET)
    for source in (ROWS, pd.DataFrame(ROWS)):
        found = stopline.risk(source, parameters=MARKET, spot_shifts=np.array([-0.1, 0]))
        assert found.totals["value"] == pytest.approx(10_000 - 200 * put.price)
        assert found.underlyings[0]["hedge_shares"] == pytest.approx(200 * put.delta - 100)
        assert [it["spot_shift"] for it in found.scenarios] == [-0.1, 0]
        assert found.to_pandas()["value"].sum() == pytest.approx(found.totals["value"])
        assert len(found.to_polars()) == 2
        assert "Hedge" in repr(found)


def test_position_that_is_left_out_warns_or_raises():
    rows = [*ROWS, {"symbol": "ABC", "quantity": 5}]
    markets = [MARKET | {"root": "XYZ"}]
    with pytest.warns(stopline.ResultWarning, match="left_out"):
        assert stopline.risk(rows, parameters=markets, spot_shifts=0).totals["left_out"] == 1
    with pytest.raises(ValueError, match="ABC"):
        stopline.risk(rows, parameters=markets, spot_shifts=0, errors="raise")
