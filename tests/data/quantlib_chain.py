"""Prints quantlib_chain.csv: American options at known volatilities and a known borrow."""

import math

import QuantLib as ql

TODAY = ql.Date(15, 1, 2027)
SPOT, RATE = 102.4, 0.04
YIELDS = {ql.Date(16, 4, 2027): 0.02, ql.Date(17, 9, 2027): -0.005}
EX_DATES, DIVIDEND = [ql.Date(18, 2, 2027), ql.Date(20, 5, 2027)], 0.8
STRIKES = [90, 100, 105, 115]
# The bid and the ask are priced this far from the volatility, so the mid is within 1e-5 of it.
HALF_SPREAD = 0.001
NODES = 1500
DAY_COUNT = ql.Actual365Fixed()


def flat(rate: float) -> ql.YieldTermStructureHandle:
    return ql.YieldTermStructureHandle(ql.FlatForward(TODAY, rate, DAY_COUNT))


def priced(kind: int, expiry: ql.Date, strike: float, volatility: float) -> ql.VanillaOption:
    surface = ql.BlackConstantVol(TODAY, ql.NullCalendar(), volatility, DAY_COUNT)
    process = ql.BlackScholesMertonProcess(
        ql.QuoteHandle(ql.SimpleQuote(SPOT)),
        flat(YIELDS[expiry]),
        flat(RATE),
        ql.BlackVolTermStructureHandle(surface),
    )
    # The stock drops after the close before the ex-date.
    drops = [date - 1 for date in EX_DATES if date <= expiry]
    dividends = ql.DividendVector(drops, [DIVIDEND] * len(drops))
    payoff = ql.PlainVanillaPayoff(kind, strike)
    option = ql.VanillaOption(payoff, ql.AmericanExercise(TODAY, expiry))
    option.setPricingEngine(ql.FdBlackScholesVanillaEngine(process, dividends, NODES, NODES, 2))
    return option


def main() -> None:
    ql.Settings.instance().evaluationDate = TODAY
    print("option_type,expiry,strike,bid,ask,known_volatility,known_yield,known_delta")
    for expiry, dividend_yield in YIELDS.items():
        for strike in STRIKES:
            volatility = round(0.3 - 0.2 * math.log(strike / SPOT), 3)
            for name, kind in [("call", ql.Option.Call), ("put", ql.Option.Put)]:
                bid = priced(kind, expiry, strike, volatility - HALF_SPREAD)
                ask = priced(kind, expiry, strike, volatility + HALF_SPREAD)
                delta = (bid.delta() + ask.delta()) / 2
                quote = f"{bid.NPV():.5f},{ask.NPV():.5f}"
                known = f"{volatility},{dividend_yield},{delta:.4f}"
                print(f"{name},{expiry.ISO()},{strike},{quote},{known}")


if __name__ == "__main__":
    main()
