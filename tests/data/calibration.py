"""Fits examples/history/ with SciPy and QuantLib, and prints calibration.json."""

import csv
import json
from datetime import date
from pathlib import Path

import numpy as np
import QuantLib as ql
from numpy.typing import NDArray
from scipy import optimize, stats

Vector = NDArray[np.float64]

FOLDER = Path(__file__).parents[2] / "examples" / "history"
MONTHS = [1, 3, 6, 12, 24, 36, 60, 84, 120, 360]


def rows(name: str) -> list[list[str]]:
    return list(csv.reader((FOLDER / name).read_text().splitlines()))[1:]


def step(dates: list[date]) -> float:
    return (dates[-1] - dates[0]).days / 365 / (len(dates) - 1)


def zero_rates(cells: list[str]) -> list[float]:
    """On 30/360 from the 15th of a month, every time is a whole number of months over 12."""
    today, days, calendar = ql.Date(15, 1, 2027), ql.Thirty360(ql.Thirty360.USA), ql.NullCalendar()
    ql.Settings.instance().evaluationDate = today
    quoted = [(n, float(cell) / 100) for n, cell in zip(MONTHS, cells, strict=True) if cell]
    helpers = []
    for months, rate in quoted:
        tenor = ql.Period(months, ql.Months)
        if months <= 6:
            helper = ql.DepositRateHelper(rate, tenor, 0, calendar, ql.Unadjusted, False, days)
        else:
            coupons = ql.MakeSchedule(today, today + tenor, ql.Period(6, ql.Months))
            helper = ql.FixedRateBondHelper(ql.makeQuoteHandle(100), 0, 100, coupons, [rate], days)
        helpers.append(helper)
    curve = ql.PiecewiseLogLinearDiscount(today, helpers, days)
    return [curve.zeroRate(months / 12, ql.Continuous).rate() for months, _ in quoted]


def hull_white(curves: dict[date, list[float]]) -> dict[str, float]:
    dates, tenors = sorted(curves), np.array(MONTHS[3:9]) / 12
    changes = np.diff([curves[day][3:9] for day in dates], axis=0)
    (kappa, beta), _ = optimize.curve_fit(
        lambda t, kappa, beta: beta * -np.expm1(-kappa * t) / (kappa * t),
        tenors,
        changes.std(axis=0, ddof=1) / np.sqrt(step(dates)),
        [0.1, 0.01],
        ftol=1e-14,
    )
    closes = {date.fromisoformat(day): float(close) for day, close in rows("closes.csv")}
    shared = [[np.log(closes[day]), curves[day][4]] for day in dates if day in closes]
    returns = np.diff(np.log(list(closes.values())))
    return {
        "mean_reversion": kappa,
        "rate_volatility": beta,
        "correlation": np.corrcoef(np.diff(shared, axis=0).T)[0, 1],
        "volatility": returns.std(ddof=1) / np.sqrt(step(list(closes))),
    }


def named(kappa: float, theta: float, beta: float) -> dict[str, float]:
    return {"uncorrected_mean_reversion": kappa, "long_run_rate": theta, "rate_volatility": beta}


def vasicek(rates: Vector, dt: float) -> dict[str, float]:
    slope, intercept = np.polyfit(rates[:-1], rates[1:], 1)
    kappa, variance = -np.log(slope) / dt, np.var(rates[1:] - slope * rates[:-1])
    return named(kappa, intercept / (1 - slope), np.sqrt(2 * kappa * variance / (1 - slope**2)))


def cir(rates: Vector, dt: float) -> dict[str, float]:
    def cost(logs: Vector) -> float:
        kappa, theta, gamma = np.exp(logs)
        scale = gamma**2 * -np.expm1(-kappa * dt) / (4 * kappa)
        freedom, centre = 4 * kappa * theta / gamma**2, rates[:-1] * np.exp(-kappa * dt) / scale
        return float(-stats.ncx2.logpdf(rates[1:], freedom, centre, scale=scale).sum())

    start = np.log([0.3, 0.05, 0.05])
    best = optimize.minimize(cost, start, method="Nelder-Mead", options={"xatol": 1e-8})
    return named(*np.exp(best.x))


def main() -> None:
    curves = {
        date(int(day[6:]), int(day[:2]), int(day[3:5])): zero_rates(cells)
        for day, *cells in rows("yields.csv")
    }
    dt = step([date.fromisoformat(day) for day, _ in rows("rates.csv")])
    rates = np.array([float(rate) / 100 for _, rate in rows("rates.csv")])
    fits = {"hull_white": hull_white(curves), "vasicek": vasicek(rates, dt), "cir": cir(rates, dt)}
    print(json.dumps({"zero_rates": curves[max(curves)], **fits}, indent=2))


if __name__ == "__main__":
    main()
