"""QuantLib's engines for the same options, with Stopline's names for the parameters."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import QuantLib as ql

TODAY = ql.Date(1, 1, 2026)
DAYS_A_YEAR = 365
DAY_COUNT = ql.Actual365Fixed()
ql.Settings.instance().evaluationDate = TODAY

Pricing = Callable[[], float]


@dataclass(frozen=True)
class Put:
    """An American put under a Vasicek rate. QuantLib needs a whole number of days to expiry."""

    strike: float
    maturity: float
    volatility: float
    correlation: float
    mean_reversion: float
    long_run_rate: float
    rate_volatility: float
    dividend_yield: float = 0.0

    @property
    def days(self) -> int:
        return round(self.maturity * DAYS_A_YEAR)

    def bond_price(self, rate: float, horizon: float) -> float:
        kappa, beta = self.mean_reversion, self.rate_volatility
        duration = -math.expm1(-kappa * horizon) / kappa
        long_yield = self.long_run_rate - beta**2 / (2 * kappa**2)
        convexity = beta**2 * duration**2 / (4 * kappa)
        return math.exp(long_yield * (duration - horizon) - convexity - rate * duration)


class ListedOption:
    """`FdBlackScholesVanillaEngine` with a constant rate, on 200 steps and 400 nodes.

    With `is_extrapolated` it is Richardson's value from 50 and 100 steps on 800 nodes. That is the
    cheapest set-up found whose volatilities are all within 1e-4 on a chain like SPY's.
    """

    def __init__(
        self,
        is_call: bool,
        strike: float,
        days: int,
        spot: float,
        rate: float,
        dividends: list[tuple[int, float]],
        *,
        is_extrapolated: bool = False,
    ) -> None:
        self.volatility = ql.SimpleQuote(0.2)
        handle = ql.QuoteHandle(self.volatility)
        level = ql.BlackConstantVol(TODAY, ql.NullCalendar(), handle, DAY_COUNT)
        stock = ql.BlackScholesMertonProcess(
            quote(spot), flat(0), flat(rate), ql.BlackVolTermStructureHandle(level)
        )
        paid = [ql.FixedDividend(amount, TODAY + day) for day, amount in dividends]
        payoff = ql.PlainVanillaPayoff(ql.Option.Call if is_call else ql.Option.Put, strike)
        self.terms = []
        grids = [(-1, 50, 800), (2, 100, 800)] if is_extrapolated else [(1, 200, 400)]
        for weight, steps, nodes in grids:
            option = ql.VanillaOption(payoff, ql.AmericanExercise(TODAY, TODAY + days))
            engine = ql.FdBlackScholesVanillaEngine(stock, ql.DividendSchedule(paid), steps, nodes)
            option.setPricingEngine(engine)
            self.terms.append((weight, option))

    def price(self, volatility: float) -> float:
        self.volatility.setValue(volatility)
        return float(sum(weight * option.NPV() for weight, option in self.terms))

    def invert(self, price: float, start: float) -> float:
        """Secants, until a step is under 1e-4."""
        before, latest = start, 0.99 * start
        excess_before = self.price(before) - price
        for _ in range(20):
            excess = self.price(latest) - price
            if excess == excess_before:
                break
            step = excess * (latest - before) / (excess - excess_before)
            before, excess_before, latest = latest, excess, max(latest - step, 0.5 * latest)
            if abs(step) < 1e-4:
                break
        return latest


def on_a_grid(put: Put, rate: float, spot: float, nodes: tuple[int, int, int]) -> Pricing:
    """The Heston-Hull-White grid in t, x and r, with the variance frozen, on Vasicek's curve."""
    days = range(put.days + 30)
    bonds = [put.bond_price(rate, day / DAYS_A_YEAR) for day in days]
    dates = [TODAY + day for day in days]
    curve = ql.YieldTermStructureHandle(ql.DiscountCurve(dates, bonds, DAY_COUNT))
    variance = put.volatility**2
    stock = ql.HestonProcess(
        curve, flat(put.dividend_yield), quote(spot), variance, 1.0, variance, 1e-6, 0.0
    )
    rates = ql.HullWhiteProcess(curve, put.mean_reversion, put.rate_volatility)
    times, spots, short_rates = nodes
    engine = ql.FdHestonHullWhiteVanillaEngine(
        ql.HestonModel(stock), rates, put.correlation, times, spots, 2, short_rates, 0, False
    )
    return pricing(put, engine)


def at_a_constant_rate(put: Put, rate: float, spot: float, *, fast: bool) -> Pricing:
    """QdFp, with its fast scheme or its most precise. The rate's own parameters are ignored."""
    volatility = ql.BlackConstantVol(TODAY, ql.NullCalendar(), put.volatility, DAY_COUNT)
    stock = ql.BlackScholesMertonProcess(
        quote(spot),
        flat(put.dividend_yield),
        flat(rate),
        ql.BlackVolTermStructureHandle(volatility),
    )
    engine = ql.QdFpAmericanEngine
    scheme = engine.fastScheme() if fast else engine.highPrecisionScheme()
    return pricing(put, engine(stock, scheme))


def pricing(put: Put, engine: ql.PricingEngine) -> Pricing:
    """A function that prices afresh at each call, with all set-up done beforehand."""
    payoff = ql.PlainVanillaPayoff(ql.Option.Put, put.strike)
    option = ql.VanillaOption(payoff, ql.AmericanExercise(TODAY, TODAY + put.days))
    option.setPricingEngine(engine)

    def price() -> float:
        option.recalculate()
        return float(option.NPV())

    return price


def flat(rate: float) -> ql.YieldTermStructureHandle:
    return ql.YieldTermStructureHandle(ql.FlatForward(TODAY, rate, DAY_COUNT))


def quote(value: float) -> ql.QuoteHandle:
    return ql.QuoteHandle(ql.SimpleQuote(value))
