"""A data frame in, and one of the same kind out. At expiry, a price is the payoff."""

import datetime

import numpy as np
import pandas as pd
import polars as pl
import pytest

import stopline

EXPIRED = dict(maturity=0, volatility=0.2, rate=0.05, rate_volatility=0)
each_library = pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])


@each_library
def test_a_frame_keeps_its_kind_and_its_columns(frame):
    book = frame(
        {"trade": ['a,"b"\nc', "d", None], "Strike": [100, 90, None], "cp": ["P", "C", "C"]}
    )
    with pytest.warns(stopline.Notice, match='option_type.*"cp"'):
        priced = stopline.price(book, spot=95, **EXPIRED)
    assert type(priced) is frame
    assert list(priced.columns[:4]) == ["trade", "Strike", "cp", "price"]
    np.testing.assert_array_equal(priced["price"], [5, 5, np.nan])
    assert priced["error"][2].startswith("strike: is required")
    assert priced["trade"][0] == 'a,"b"\nc'
    assert len(book.columns) == 3


def test_pandas_keeps_its_index_and_a_named_one_is_read():
    book = pd.DataFrame({"spot": [80, 70, 60]}, index=pd.Index([100, 100, 90], name="strike"))
    priced = stopline.price(book, **EXPIRED)
    assert priced.index.equals(book.index)
    assert priced["price"].tolist() == [20, 30, 30]


@each_library
def test_keywords_fill_what_a_row_leaves_out(frame):
    book = frame({"Last": [80.0, None, 70.0]})
    fields = dict(spot=50, strike=[100, 101, 102], column={"spot": "Last"}, **EXPIRED)
    assert list(stopline.price(book, **fields)["price"]) == [20, 51, 32]


@each_library
def test_dates_and_dividends_are_read_from_cells(frame):
    ex_date = datetime.date(2027, 3, 19)
    book = frame({"expiry": [ex_date], "dividends": [[{"date": ex_date, "amount": 2.0}]]})
    market = dict(strike=100, volatility=0.2, rate=0.04, spot=100, rate_volatility=0)
    priced = stopline.price(book, valuation_date="2027-02-17", **market)
    assert priced["price"][0] == pytest.approx(3.237955, abs=1e-3)


@each_library
def test_a_result_can_be_priced_again_and_inverted(frame):
    market = dict(maturity=0.2, spot=100, rate=0.05, kappa=0.3, beta=0, accuracy="fast")
    priced = stopline.price(frame({"strike": [100], "theta": [0.05]}), volatility=0.2, **market)
    assert priced["long_run_rate"][0] == 0.05
    assert priced["theta"][0] < 0
    assert stopline.price(priced, volatility=0.2, **market).equals(priced)
    found = stopline.implied_volatility(priced, **market)
    assert found["implied_volatility"][0] == pytest.approx(0.2, abs=1e-3)


@each_library
def test_a_frame_of_no_rows_has_every_column(frame):
    empty = frame({"strike": [100], "spot": [90]})[:0]
    priced = stopline.price(empty, **EXPIRED)
    assert len(priced) == 0
    assert {"price", "delta", "error"} <= set(priced.columns)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"strike": [100], "spot": [90], "dividend_yeld": [0.01]}, "looks like dividend_yield"),
        ({"strike": [100], "undl": [90]}, "x: is required.*spot=undl"),
    ],
)
def test_a_column_that_was_meant_for_a_field_is_not_passed_over(columns, message):
    with pytest.raises(ValueError, match=message):
        stopline.price(pd.DataFrame(columns), **EXPIRED)


def test_a_table_is_a_frame_whose_length_arrays_share():
    with pytest.raises(ValueError, match="table: got a dict"):
        stopline.price({"strike": [100]}, **EXPIRED)
    with pytest.raises(ValueError, match="the table has 1 rows"):
        stopline.price(pd.DataFrame({"strike": [100]}), spot=[1, 2], **EXPIRED)
