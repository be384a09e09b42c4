"""Calls every operation through the client that openapi-python-client generates.

Run by .ci/clients, as `use_client.py URL KEY`. The expected values are the paper's example's.
"""

import importlib
import io
import pkgutil
import sys
from math import isclose, log

import stopline_client
from stopline_client import AuthenticatedClient, models
from stopline_client.api.operations import health, metrics, ready
from stopline_client.api.pricing import (
    boundary,
    calibrate,
    chain,
    file_kind,
    implied_volatility,
    implied_volatility_book,
    price,
    price_book,
    risk,
    simulate_hedge,
    smile,
    solve,
)
from stopline_client.types import File

RATE, SPOT, PRICE = 0.0478, 82.11, 22.6687


def check_surface(client: AuthenticatedClient) -> str:
    paper = models.Parameters(
        strike=100,
        maturity=1,
        volatility=0.4,
        correlation=0.5,
        mean_reversion=0.3,
        long_run_rate=0.05,
        rate_volatility=0.01,
    )
    solved = solve.sync(client=client, body=paper)
    assert isinstance(solved, models.Boundary), solved
    grid = boundary.sync(client=client, surface_id=solved.surface_id, t=[0, 1], r=[RATE, 0.1])
    assert isinstance(grid, models.Boundary) and isinstance(grid.boundary, list), grid
    assert isclose(grid.boundary[0][0] or 0, 58.52, abs_tol=0.03), grid
    assert grid.boundary[1] == [100, 100], grid
    return solved.surface_id


def check_prices(client: AuthenticatedClient, surface_id: str) -> None:
    quote = price.sync(client=client, surface_id=surface_id, r=RATE, x=SPOT)
    assert isinstance(quote, models.Quote) and isclose(quote.price, PRICE, abs_tol=2e-4), quote
    one = models.PriceRequest(surface_id=surface_id, r=RATE, x=SPOT)
    assert price_book.sync(client=client, body=one) == quote

    one.rows = [models.PriceRequestRow(label="A-1"), models.PriceRequestRow(label=2, x=-1)]
    book = price_book.sync(client=client, body=one)
    assert isinstance(book, models.QuoteBook) and book.failed == 1, book
    good, bad = book.rows
    assert isinstance(good, models.QuoteRow) and (good.label, good.price) == ("A-1", quote.price)
    assert isinstance(bad, models.FailedRow) and (bad.label, bad.error.errors[0].field) == (2, "x")

    problem = price.sync(client=client, surface_id=surface_id, r=4.78, x=SPOT)
    assert isinstance(problem, models.Problem) and problem.errors[0].field == "r", problem


def check_volatilities(client: AuthenticatedClient, surface_id: str) -> None:
    found = implied_volatility.sync(
        client=client, surface_id=surface_id, r=RATE, x=SPOT, price=PRICE
    )
    assert isinstance(found, models.ImpliedVolatility), found
    assert isclose(found.implied_volatility, 0.4, abs_tol=1e-4), found
    rows = [models.ImpliedVolatilityRequestRow(label="A-1", price=value) for value in (PRICE, 1)]
    request = models.ImpliedVolatilityRequest(surface_id=surface_id, r=RATE, x=SPOT, rows=rows)
    book = implied_volatility_book.sync(client=client, body=request)
    assert isinstance(book, models.ImpliedVolatilityBook), book
    good, bad = book.rows
    assert isinstance(good, models.ImpliedVolatilityRow) and isinstance(bad, models.FailedRow)
    assert (good.label, good.implied_volatility) == ("A-1", found.implied_volatility), good


def check_simulation(client: AuthenticatedClient, surface_id: str) -> None:
    request = models.HedgeSimulationRequest(surface_id=surface_id, r=RATE, x=SPOT, paths=5, steps=2)
    report = simulate_hedge.sync(client=client, body=request)
    assert isinstance(report, models.HedgeSimulation), report
    assert isclose(report.price, PRICE, abs_tol=2e-4) and len(report.sample_paths) == 5, report


def check_calibration(client: AuthenticatedClient) -> None:
    """The last day's par yields are all 4%, paid twice a year."""
    days = [(f"2027-01-{day:02}", 4 + (31 - day) % 3 / 100) for day in range(1, 32)]
    rows = [{"date": date, "1 Yr": par, "2 Yr": par, "5 Yr": par} for date, par in days]
    request = models.CalibrationRequest(yields=[models.HistoryRow.from_dict(row) for row in rows])
    fit = calibrate.sync(client=client, body=request)
    assert isinstance(fit, models.Calibration) and isinstance(fit.parameters.curve, list), fit
    assert isclose(fit.parameters.curve[-1].zero_rate, 2 * log(1.02), abs_tol=1e-4), fit

    lines = ["Date,1 Yr,2 Yr,5 Yr", *(f"{date},{par},{par},{par}" for date, par in days)]
    file = File(io.BytesIO("\n".join(lines).encode()), "yields.csv", "text/csv")
    form = models.CalibrationForm(yields=file, years=1)
    assert calibrate.sync(client=client, body=form) == fit


def check_chain(client: AuthenticatedClient) -> None:
    """Black and Scholes's call is worth 10.4506 at a volatility of 0.2, with a delta of 0.6368."""
    quoted = models.ChainBodyRow(symbol="XYZ280115C00100000", bid=10.4406, ask=10.4606)
    unquoted = models.ChainBodyRow(symbol="XYZ280115P00100000", bid=0, ask=None)
    body = models.ChainBody(rows=[quoted, unquoted], valuation_date="2027-01-15", rate_volatility=0)
    valued = chain.sync(client=client, body=body, r=0.05, x=100)
    assert isinstance(valued, models.Chain) and valued.spot == 100, valued
    call, put = valued.rows
    assert (call.status, put.status, put.implied_volatility) == ("ok", "no_quote", None), valued
    assert isclose(call.implied_volatility or 0, 0.2, abs_tol=1e-4), call
    assert isclose(call.delta or 0, 0.6368, abs_tol=1e-3), call


def check_smile_and_risk(client: AuthenticatedClient) -> None:
    """The same call, and two more at its volatility."""
    prices = {100: 10.4506, 110: 6.0401, 120: 3.2475}
    rows = [
        {"symbol": f"XYZ280115C00{strike}000", "bid": mid - 0.01, "ask": mid + 0.01}
        for strike, mid in prices.items()
    ]
    market = {"valuation_date": "2027-01-15", "rate_volatility": 0, "r": 0.05, "x": 100}
    fit = smile.sync(client=client, body=models.ChainBody.from_dict(market | {"rows": rows}))
    assert isinstance(fit, models.Smile), fit

    held = {"rows": [{"symbol": "XYZ280115C00100000", "quantity": 2}]}
    found = risk.sync(
        client=client, body=models.RiskBody.from_dict(fit.parameters.to_dict() | held)
    )
    assert isinstance(found, models.Risk) and isclose(found.totals.value, 2090.12, abs_tol=2), found


def check_file_kind(client: AuthenticatedClient) -> None:
    told = file_kind.sync(client=client, body=File(io.BytesIO(b"strike,bid,ask\n100,3.55,3.65\n")))
    assert isinstance(told, models.FileDescription), told
    assert (told.kind, told.sheets) == (models.FileKind.CHAIN, []), told


def check_operations(client: AuthenticatedClient) -> None:
    for status in health.sync(client=client), ready.sync(client=client):
        assert isinstance(status, models.Status) and status.status == "ok", status
    text = metrics.sync(client=client)
    assert isinstance(text, str) and "stopline_cache_entries" in text, text


def main(url: str, key: str) -> None:
    for module in pkgutil.walk_packages(stopline_client.__path__, "stopline_client."):
        importlib.import_module(module.name)
    client = AuthenticatedClient(url, token=key, raise_on_unexpected_status=True)
    surface_id = check_surface(client)
    check_prices(client, surface_id)
    check_volatilities(client, surface_id)
    check_simulation(client, surface_id)
    check_calibration(client)
    check_chain(client)
    check_smile_and_risk(client)
    check_file_kind(client)
    check_operations(client)


if __name__ == "__main__":
    main(*sys.argv[1:])
