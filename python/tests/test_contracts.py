"""Styles of exercise, futures, term volatility, the perpetual put and decisions."""

import datetime
import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import stopline

DATA = Path(__file__).parents[2] / "tests/data"
CASES = json.loads((DATA / "other_contracts.json").read_text())
CONSTANT = {"strike": 100, "volatility": 0.2, "rate": 0.05, "rate_volatility": 0}


@pytest.mark.parametrize("case", CASES[:5] + CASES[-1:])
def test_contract_has_its_reference_price(case):
    expected = pytest.approx(case["expected"]["price"], abs=1e-3 + case["uncertainty"])
    assert stopline.price(**case["request"]).price == expected


def test_exercise_dates_are_one_list_unless_they_are_nested():
    put = {**CONSTANT, "spot": 90, "maturity": 1, "exercise_style": "bermudan"}
    put["valuation_date"] = "2027-01-01"
    one = stopline.price(exercise_dates=[0.2, 0.4], **put).price
    days = [datetime.date(2027, 3, 15), datetime.date(2027, 5, 27)]
    for dates in (days, np.array([0.2, 0.4]), pd.Series(days), pd.DatetimeIndex(days), "0.2,0.4"):
        assert stopline.price(exercise_dates=dates, **put).price == one
    each = stopline.price(exercise_dates=[[0.2, 0.4], [0.2]], **put).price
    assert each[0] == one > each[1]


def test_volatility_curve_may_be_by_date():
    put = {**CONSTANT, "volatility": None, "spot": 90, "maturity": 1}
    by_time = stopline.price(volatility_curve={0.2: 0.3, 1: 0.2}, **put).price
    dated = [{"date": "2027-03-15", "volatility": 0.3}, {"time": 1, "volatility": 0.2}]
    assert (
        stopline.price(volatility_curve=dated, valuation_date="2027-01-01", **put).price == by_time
    )


def test_perpetual_surface_has_mertons_boundary_after_a_pickle():
    surface = pickle.loads(pickle.dumps(stopline.Surface(maturity="perpetual", **CONSTANT)))
    assert surface.boundary(rate=0.05) == pytest.approx(100 * 0.1 / 0.14)
    assert "perpetual" in repr(surface)


def test_decisions_are_columns():
    put = {**CONSTANT, "maturity": 1, "valuation_date": "2027-01-04", "spot": [70, 100, 300]}
    quote = stopline.price(decisions=True, **put)
    assert quote.decision_date.tolist() == ["2027-01-04", "2027-01-04", None]
    # A day's interest on the strike.
    assert quote.cost_of_not_exercising.tolist() == pytest.approx([5 / 365, 0, 0], abs=1e-4)
    with pytest.raises(AttributeError, match="decisions=True"):
        _ = stopline.price(**put).critical_spot
