"""The tests run on an installed package, which may be unoptimised, so they solve little."""

from pathlib import Path

import pandas as pd
import pytest


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[2]


@pytest.fixture
def put():
    """A short put at a constant rate, without its spot."""
    return dict(
        strike=100, maturity=0.2, volatility=0.2, rate=0.05, rate_volatility=0, accuracy="fast"
    )


@pytest.fixture(scope="session")
def paper():
    """The paper's put."""
    market = dict(correlation=0.5, mean_reversion=0.3, long_run_rate=0.05, rate_volatility=0.01)
    return dict(strike=100, maturity=1, volatility=0.4, **market)


@pytest.fixture
def listed():
    """The market of `quotes`."""
    market = dict(spot=102.4, rate=0.04, rate_volatility=0, dividend_yield=0.02, accuracy="fast")
    return dict(valuation_date="2027-01-15", dividends={"2027-02-18": 0.8}, **market)


@pytest.fixture
def quotes(root):
    """A few contracts that QuantLib priced at known volatilities."""
    return pd.read_csv(root / "tests/data/quantlib_chain.csv", nrows=4)
