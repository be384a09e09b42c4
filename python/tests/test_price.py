"""`price` and `implied_volatility` by keywords. Expected values are those of tests/data."""

import datetime
import json
import math
import zoneinfo

import numpy as np
import pandas as pd
import polars as pl
import pyarrow
import pytest

import stopline


def test_scalars_give_the_papers_quote_as_scalars(paper):
    quote = stopline.price(rate=0.0478, spot=82.11, greeks="all", **paper)
    assert type(quote.price) is float
    assert quote.price == pytest.approx(22.66869, abs=1e-3)
    assert quote.delta == pytest.approx(-0.6127, abs=1e-3)
    assert quote.bond_hedge_ratio == pytest.approx(44.83, rel=1e-2)
    assert (quote.exercise, quote.engine, quote.warnings, quote.error) == (False, "point", "", None)
    assert math.isnan(quote.boundary)
    assert quote.vega > 0


def test_implied_volatility_inverts_the_papers_price(paper):
    market = dict(paper)
    del market["volatility"]
    found = stopline.implied_volatility(price=22.66869, rate=0.0478, spot=82.11, **market)
    assert found.implied_volatility == pytest.approx(0.4, abs=1e-4)
    assert (found.engine, found.solves) == ("point", 0)


def test_a_search_on_surfaces_names_their_engine(put):
    del put["volatility"]
    found = stopline.implied_volatility(price=3.2, spot=100, engine="integral", **put)
    assert found.engine == "integral"
    assert found.solves > 0


def test_dated_contracts_meet_their_reference(root):
    cases = json.loads((root / "tests/data/contract_cases.json").read_text())
    dated = [case for case in cases if "expiry" in case["request"]]
    assert len(dated) > 5
    for case in dated:
        price = stopline.price(**case["request"]).price
        assert price == pytest.approx(case["expected"]["price"], abs=1e-3), case["name"]


def test_keywords_broadcast_and_a_row_depends_on_itself_alone(put):
    spots, types = np.array([[90], [105]]), ["put", "call", "P"]
    quote = stopline.price(spot=spots, option_type=types, **put)
    assert {column.shape for column in quote.to_dict().values()} == {(2, 3)}
    for row, column in np.ndindex(2, 3):
        alone = stopline.price(spot=spots[row, 0], option_type=types[column], threads=1, **put)
        assert quote.price[row, column] == alone.price


@pytest.mark.parametrize(
    "spots",
    [
        [50, 60.0],
        (50, "60"),
        range(50, 70, 10),
        np.array([50, 60], dtype=np.uint8),
        np.array([50, 60], dtype=">f4"),
        np.array([60.0, 0, 50])[::-2],
        pd.Series([50, 60], dtype="Int64"),
        pd.Categorical([50, 60]),
        pl.Series([50, 60]).cast(pl.Decimal(10, 2)),
    ],
)
def test_any_array_is_ordinary_input(put, spots):
    assert stopline.price(spot=spots, t=0.2, **put).price.tolist() == [50, 40]


@pytest.mark.parametrize(
    "spots",
    [
        [50, None],
        [50, math.nan],
        [50, pd.NA],
        np.ma.array([50, 60], mask=[False, True]),
        pd.Series([50, None], dtype="Float64"),
        pl.Series([50, None]),
    ],
)
def test_a_missing_value_spoils_only_its_row(put, spots):
    quote = stopline.price(spot=spots, t=0.2, **put)
    np.testing.assert_array_equal(quote.price, [50, math.nan])
    assert quote.error[0] is None
    assert quote.error[1].startswith("x: is required")
    assert quote.engine.tolist() == ["point", None]


def test_a_missing_value_that_takes_a_default_is_noticed(put):
    with pytest.warns(stopline.Notice, match="option_type is missing") as caught:
        quote = stopline.price(spot=50, t=0.2, option_type=["call", None], **put)
    assert quote.price.tolist() == [0, 50]
    assert caught[0].filename == __file__


NEW_YORK = zoneinfo.ZoneInfo("America/New_York")
MORNING = datetime.datetime(2027, 2, 17, 10)


@pytest.mark.parametrize(
    ("start", "end"),
    [
        (MORNING, datetime.date(2027, 2, 19)),
        (np.datetime64(MORNING, "ns"), np.array(["2027-02-19"], dtype="datetime64[ns]")),
        (pd.Series([MORNING]), pd.Timestamp("2027-02-19")),
        (pl.Series([MORNING]), pl.Series([datetime.date(2027, 2, 19)])),
        (pd.Series([MORNING]).dt.tz_localize(NEW_YORK), "2027-02-19"),
        (pl.Series([MORNING]).dt.replace_time_zone(NEW_YORK.key), ["2027-02-19"]),
        (MORNING.replace(microsecond=5), np.datetime64("2027-02-19")),
    ],
)
def test_dates_keep_their_time_and_their_zone(start, end):
    market = dict(strike=100, volatility=0.2, rate=0.04, spot=100, rate_volatility=0)
    price = stopline.price(valuation_date=start, expiry=end, **market).price
    assert price == pytest.approx(0.615373, abs=1e-3)


EX_DATE = datetime.date(2027, 3, 19)
DATED = dict(strike=100, volatility=0.2, rate=0.04, spot=100, rate_volatility=0)
DATED |= dict(valuation_date="2027-02-17", expiry=EX_DATE)


@pytest.mark.parametrize(
    "dividends",
    [
        [(EX_DATE, 2)],
        [{"date": "2027-03-19", "amount": 2}],
        {EX_DATE: 2},
        zip([EX_DATE], [2], strict=True),
        np.array([[29 / 365, 2]]),
        pd.Series([2.0], index=pd.DatetimeIndex([EX_DATE], tz=NEW_YORK)),
        pl.DataFrame({"date": [EX_DATE], "amount": [2]}),
    ],
)
def test_dividends_take_any_usual_form(dividends):
    assert stopline.price(dividends=dividends, **DATED).price == pytest.approx(3.237955, abs=1e-3)


def test_a_list_that_is_changed_in_place_is_read_again():
    dividends = [{"date": "2027-03-19", "amount": 1.0}]
    assert stopline.price(dividends=dividends, **DATED).price < 3
    dividends[0]["amount"] = 2.0
    assert stopline.price(dividends=dividends, **DATED).price == pytest.approx(3.237955, abs=1e-3)


def test_each_row_may_have_its_own_dividends():
    prices = stopline.price(dividends=[[(EX_DATE, 2)], [], "2027-03-19:2"], **DATED).price
    assert prices[0] == prices[2] == pytest.approx(3.237955, abs=1e-3)
    assert prices[1] == stopline.price(**DATED).price


def test_rows_that_need_surfaces_keep_their_order(put):
    option = {**put, "engine": "integral", "spot": 95}
    volatilities, strikes = [0.2, 0.3, 0.2], [100, 100, 90]
    quote = stopline.price(**{**option, "volatility": volatilities, "strike": strikes})
    assert set(quote.engine) == {"integral"}
    for row, (volatility, strike) in enumerate(zip(volatilities, strikes, strict=True)):
        alone = stopline.price(**{**option, "volatility": volatility, "strike": strike})
        assert (quote.price[row], quote.boundary[row]) == (alone.price, alone.boundary)


def test_no_rows_give_empty_arrays(put):
    assert stopline.price(spot=np.empty((0, 3)), **put).price.shape == (0, 3)


def test_a_bad_row_gives_its_reason_or_raises(put):
    spots = [50, -1, math.inf, "many", True, 10**400, "\ud800"]
    quote = stopline.price(spot=spots, t=0.2, **put)
    assert quote.price[0] == 50
    assert np.isnan(quote.price[1:]).all()
    assert all(error.startswith("x: got ") for error in quote.error[1:])
    with pytest.raises(ValueError, match="^row 1: x: got -1"):
        stopline.price(spot=spots, t=0.2, errors="raise", **put)


def test_a_price_that_no_volatility_fits_is_a_bad_row(put):
    del put["volatility"]
    found = stopline.implied_volatility(price=5, spot=80, **put)
    assert math.isnan(found.implied_volatility)
    assert found.error.startswith("price: 5 ")


@pytest.mark.parametrize("spot", [100, [90, 100], []])
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"volatilty": 0.2}, "did you mean volatility"),
        ({"volatility": -1, "strike": None}, "strike: is required.*volatility: got -1"),
        ({"volatility": math.nan}, "volatility: .* must be a finite number"),
        ({"x": 100}, "x and spot are the same field"),
        ({"dividends": "2027-03-19:2"}, "valuation_date: is required"),
        ({"gamma": 0.1}, "gamma: the vasicek model does not use it"),
        ({"t": 1}, "t: got 1"),
        ({"curve": [(1, 0.05)]}, "curve: .* does not use it"),
        ({"maturity": np.timedelta64(30, "D")}, "maturity: .* must be a number"),
        ({"dividends": [{"when": 1, "amount": 2}]}, "dividends: .* exactly the members"),
        ({"greeks": np.array([["all"]])}, "greeks: .* cannot be an array"),
        ({"threads": 0}, "threads: got 0"),
        ({"errors": "ignore"}, "errors: got 'ignore'"),
    ],
)
def test_a_bad_call_raises_whatever_its_rows(put, spot, change, message):
    with pytest.raises(ValueError, match=message):
        stopline.price(spot=spot, **{**put, **change})


def test_an_engine_that_cannot_serve_is_a_bad_call(paper):
    with pytest.raises(ValueError, match="engine: the point engine needs"):
        stopline.price(model="cir", engine="point", rate=0.05, spot=[90, 100], **paper)


def test_arrays_must_agree(put):
    with pytest.raises(ValueError, match=r"spot \(2,\), t \(3,\)"):
        stopline.price(spot=[1, 2], t=[0, 0, 0], **put)
    with pytest.raises(ValueError, match="index differs"):
        stopline.price(spot=pd.Series([1, 2]), t=pd.Series([0, 0.1], index=[1, 0]), **put)


def test_a_rows_warning_is_in_its_column_and_is_raised_once(paper):
    option = {**paper, "model": "cir", "rate_volatility": 0.2, "maturity": 0.02, "accuracy": "fast"}
    with pytest.warns(stopline.ResultWarning, match="^feller_violated: ") as caught:
        quote = stopline.price(rate=0.05, spot=[90, 100], **option)
    assert quote.warnings.tolist() == ["feller_violated"] * 2
    assert len(caught) == 1


def test_a_result_prints_and_converts(put):
    quote = stopline.price(spot=np.arange(1000), t=0.2, **put)
    assert "[100, 99, 98, ..., 0, 0, 0]" in repr(quote)
    assert quote.to_pandas()["price"][1] == quote.to_polars()["price"][1] == quote["price"][1] == 99
    assert stopline.price(spot=1, t=0.2, **put).to_polars()["error"].to_list() == [None]
    with pytest.raises(AttributeError, match='greeks="all"'):
        _ = quote.vega


def test_nothing_is_lost_on_the_way_from_an_array():
    market = dict(strike=100, volatility=0.2, rate=0.04, rate_volatility=0, spot=100)
    close = pd.Timestamp("2027-01-15T16:00", tz="America/New_York")
    noon = dict(valuation_date="2027-01-15T12:00-05:00", **market)
    zoned = stopline.price(expiry=pyarrow.array([close]), **noon).price[0]
    assert zoned == pytest.approx(stopline.price(maturity=4 / 24 / 365, **market).price)

    types = np.array(["call", np.nan], dtype=np.dtypes.StringDType(na_object=np.nan))
    with pytest.warns(stopline.Notice, match="option_type is missing"):
        stopline.price(option_type=types, maturity=0, **market)

    with pytest.raises(ValueError, match="index it by ex-date"):
        stopline.price(dividends=pd.Series([0.5, 0.5]), maturity=2, **market)
