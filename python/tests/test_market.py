"""Chains and calibrations, against QuantLib's and SciPy's results in tests/data."""

import io
import json
import pickle
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import polars as pl
import pytest

import stopline

pytestmark = pytest.mark.filterwarnings("ignore::stopline.StoplineWarning")


def test_a_file_gives_a_chain_with_the_known_volatilities(quotes, listed, tmp_path):
    quotes.to_csv(path := tmp_path / "chain.csv", index=False)
    with pytest.warns(stopline.Notice, match="bid"):
        chain = stopline.chain(path, **listed)
    assert chain.implied_volatility == pytest.approx(quotes["known_volatility"], abs=1e-3)
    assert chain.delta == pytest.approx(quotes["known_delta"], abs=5e-3)
    assert (len(chain), chain.spot, set(chain.status)) == (4, listed["spot"], {"ok"})

    loaded = pickle.loads(pickle.dumps(chain))
    assert loaded.to_pandas().equals(chain.to_pandas())
    assert repr(loaded).startswith("Chain of 4: 4 ok\n")
    assert "2027-04-16" in "".join(ElementTree.fromstring(loaded._repr_svg_()).itertext())


def test_a_frame_gives_a_frame_with_its_labels(quotes, listed):
    quotes = quotes[:2].set_axis(["a", "b"]).astype({"expiry": "datetime64[ns]"})
    valued = stopline.chain(quotes, **listed)
    assert valued.index.tolist() == ["a", "b"]
    assert valued["implied_volatility"].tolist() == pytest.approx([0.326] * 2, abs=1e-3)

    in_polars = stopline.chain(pl.DataFrame(quotes.to_dict("list")), **listed)
    assert in_polars["implied_volatility"].to_list() == valued["implied_volatility"].tolist()


def test_two_sides_share_their_rows_label(listed):
    sides = {"call_bid": 0, "call_ask": 0, "strike": [90, 100], "put_bid": 0, "put_ask": 0}
    valued = stopline.chain(pd.DataFrame(sides, index=[7, 8]), expiry="2027-04-16", **listed)
    assert valued.index.tolist() == [7, 7, 8, 8]
    assert valued["option_type"].tolist() == ["call", "put"] * 2


def test_a_bad_row_is_invalid_or_raises(listed):
    text = "type,expiry,strike,bid,ask\nput,2027-04-16,many,1,2\nput,2027-04-16,90,0,0\n"
    chain = stopline.chain(io.StringIO(text), **listed)
    assert chain.status.tolist() == ["invalid", "no_quote"]
    assert np.isnan(chain.implied_volatility).all()
    with pytest.raises(ValueError, match="line 2.*many"):
        stopline.chain(text.encode(), errors="raise", **listed)


def test_a_bad_chain_raises(quotes, listed, tmp_path):
    with pytest.raises(ValueError, match="x: is required"):
        stopline.chain(quotes, **{**listed, "spot": None})
    with pytest.raises(ValueError, match="file: "):
        stopline.chain(b"\0\1\2", **listed)
    with pytest.raises(FileNotFoundError):
        stopline.chain(tmp_path / "absent.csv", **listed)


@pytest.fixture(scope="module")
def history(root):
    return root / "examples/history"


@pytest.fixture(scope="module")
def fit(history):
    return stopline.calibrate(yields=history / "yields.csv", stock_history=history / "closes.csv")


def test_a_calibration_meets_its_reference_and_prices(fit, root):
    expected = json.loads((root / "tests/data/calibration.json").read_text())
    curve = [pillar["zero_rate"] for pillar in fit.parameters["curve"]]
    assert curve == pytest.approx(expected["zero_rates"], abs=1e-5)
    for name, value in expected["hull_white"].items():
        assert fit.estimates[name]["value"] == pytest.approx(value, rel=1e-2)
    assert "95%" in repr(pickle.loads(pickle.dumps(fit)))

    quote = stopline.price(strike=100, maturity=0.05, volatility=0.2, spot=50, **fit.parameters)
    assert (quote.price, quote.r) == (50, pytest.approx(curve[0]))


@pytest.mark.parametrize(
    "form",
    [
        lambda closes: closes,
        lambda closes: closes.rename("XYZ").rename_axis(None).tz_localize("America/New_York"),
        lambda closes: closes.to_frame(),
        lambda closes: [closes[:50], closes[50:]],
        lambda closes: closes.to_dict(),
        lambda closes: closes.reset_index().to_dict("records"),
        lambda closes: pl.DataFrame(closes.reset_index().to_dict("list")),
    ],
)
def test_a_history_in_memory_is_as_good_as_its_file(fit, history, form):
    closes = pd.read_csv(history / "closes.csv", index_col=0, parse_dates=True)["Close"]
    yields = pd.read_csv(history / "yields.csv")
    assert (
        stopline.calibrate(yields=yields, stock_history=form(closes)).parameters == fit.parameters
    )


def test_a_calibrations_warnings_are_raised(history):
    with pytest.warns(stopline.ResultWarning, match="^not_estimated: "):
        stopline.calibrate(yields=str(history / "yields.csv"))


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"yeilds": "yields.csv"}, "did you mean yields"),
        ({"stock_history": [1.0, 2.0]}, "stock_history: .* values with their dates"),
        ({}, "yields"),
    ],
)
def test_a_bad_calibration_raises(fields, message):
    with pytest.raises(ValueError, match=message):
        stopline.calibrate(**fields)


def test_parameters_act_as_a_file_does(quotes, listed, tmp_path):
    """A keyword overrides the quotes' day, and a parameter file does not."""
    day = listed.pop("valuation_date")
    quotes, market = quotes.assign(quote_date=day), {**listed, "valuation_date": "2027-01-04"}
    del market["dividends"]
    path = tmp_path / "market.json"
    path.write_text(json.dumps({"parameters": market}))
    for parameters in (market, path):
        with pytest.warns(stopline.Notice, match="2027-01-04"):
            valued = stopline.chain(quotes, parameters=parameters, dividends=listed["dividends"])
        assert valued["implied_volatility"].tolist() == pytest.approx(
            quotes["known_volatility"].tolist(), abs=1e-3
        )
        assert valued["expiry"].tolist() == [pd.Timestamp("2027-04-16")] * 4

    market = {"rate": 0.05, "rate_volatility": 0, "spot": 1, "strike": 100, "volatility": 0.2}
    priced = stopline.price(parameters=market, maturity=0, spot=[80, 90])
    assert priced.price.tolist() == [20, 10]
    assert stopline.Surface(parameters=market, maturity=0).price(spot=70).price == 30


def test_a_back_test_keeps_its_columns_and_takes_histories(quotes, listed):
    paid = {"2027-02-18": 0.8, "2027-05-20": 0.8}
    del listed["dividends"]
    quotes = quotes.assign(account=["007", "008"] * 2, lots=[1, 2, 3, 4])
    valued = stopline.chain(quotes, dividend_history=paid, keep=["account", "lots"], **listed)
    assert valued.columns[-3:].tolist() == ["account", "lots", "error"]
    assert valued[["account", "lots"]].equals(quotes[["account", "lots"]].astype({"lots": float}))
    known = quotes["known_volatility"].tolist()
    assert valued["implied_volatility"].tolist() == pytest.approx(known, abs=1e-3)

    listed["dividends"] = paid
    priced = stopline.price(valued, **listed)
    assert priced["price"].tolist() == pytest.approx(valued["price"].tolist(), abs=3e-3)
    assert "vega" not in priced
