"""Seeded random options with a strike of 1, as the fields of a request."""

import math
import random
from typing import Any

Fields = dict[str, Any]


def log_uniform(rng: random.Random, least: float, most: float) -> float:
    return math.exp(rng.uniform(math.log(least), math.log(most)))


def contract(rng: random.Random, maturity: float, volatility: float) -> Fields:
    spot = math.exp(rng.uniform(-2, 2) * min(0.5, volatility * math.sqrt(maturity)))
    terms = {"strike": 1, "maturity": maturity, "volatility": volatility, "x": spot}
    return {**terms, "option_type": rng.choice(["put", "call"])}


def listed(rng: random.Random) -> Fields:
    """To three years, on a curve. Most have quarterly dividends, some on the eve of expiry."""
    maturity = rng.choice([log_uniform(rng, 0.003, 3), rng.uniform(0.05, 3)])
    option = contract(rng, maturity, log_uniform(rng, 0.08, 0.9))
    level, slope = rng.uniform(-0.003, 0.06), rng.uniform(-0.015, 0.02)
    pillars = [0.08, 0.25, 0.5, 1, 2, 3]
    option |= {
        "model": "hull_white",
        "curve": [{"time": t, "zero_rate": level - slope * math.expm1(-t / 1.5)} for t in pillars],
        "mean_reversion": log_uniform(rng, 0.01, 0.6),
        "rate_volatility": rng.uniform(0.003, 0.02),
        "correlation": rng.uniform(-0.6, 0.6),
        "dividend_yield": rng.choice([0, rng.uniform(-0.04, 0.06)]),
    }
    if rng.random() < 0.6:
        last = maturity - rng.choice([1 / 365, rng.uniform(0, 0.25), rng.uniform(0, 0.25)])
        amount = option["x"] * log_uniform(rng, 0.001, 0.018)
        option["dividends"] = [{"time": last - k / 4, "amount": amount} for k in range(12)]
    return option


def in_the_money(rng: random.Random) -> Fields:
    """A listed option with dividends, up to 2.5 deviations deep. Half are at a constant rate."""
    option = listed(rng)
    while not any(it["time"] > 0 for it in option.get("dividends", [])):
        option = listed(rng)
    deviation = min(0.5, option["volatility"] * math.sqrt(option["maturity"]))
    spot = math.exp(
        rng.uniform(0, 2.5) * deviation * (1 if option["option_type"] == "call" else -1)
    )
    paid = [it | {"amount": it["amount"] * spot / option["x"]} for it in option["dividends"]]
    option |= {"x": spot, "dividends": paid}
    if rng.random() < 0.5:
        rates = ("model", "curve", "mean_reversion", "correlation")
        option = {name: it for name, it in option.items() if name not in rates}
        option |= {"r": rng.uniform(0, 0.07), "rate_volatility": 0}
    return option


def bermudan(rng: random.Random) -> Fields:
    """A listed option with 1 to 24 dates, evenly spaced or not."""
    option, count, is_even = listed(rng), rng.randint(1, 24), rng.random() < 0.5
    shares = [(k + 1) / (count + 1) if is_even else rng.random() for k in range(count)]
    dates = [option["maturity"] * share for share in shares]
    return option | {"exercise_style": "bermudan", "exercise_dates": dates}


def european_or_vesting(rng: random.Random) -> Fields:
    option = listed(rng)
    vesting = {"exercise_from": option["maturity"] * rng.random()}
    return option | rng.choice([vesting, {"exercise_style": "european"}])


def on_future(rng: random.Random) -> Fields:
    return listed(rng) | {"underlying_type": "future", "dividend_yield": 0, "dividends": []}


def with_term_structure(rng: random.Random) -> Fields:
    """A listed option whose forward volatility changes, by up to a factor of two either way."""
    option, start, variance, curve = listed(rng), 0.0, 0.0, []
    for end in sorted(option["maturity"] * rng.uniform(0.02, 1.2) for _ in range(4)):
        variance += (option["volatility"] * log_uniform(rng, 0.5, 2)) ** 2 * (end - start)
        curve.append({"time": end, "volatility": math.sqrt(variance / end)})
        start = end
    return option | {"volatility": None, "volatility_curve": curve}


def perpetual(rng: random.Random) -> Fields:
    """Under Vasicek or CIR, with a long yield of 1% or more."""
    level, reversion = rng.uniform(0.015, 0.12), log_uniform(rng, 0.05, 3)
    most = min(0.03, reversion * math.sqrt(2 * (level - 0.01)))
    option = {
        "strike": 1,
        "maturity": "perpetual",
        "volatility": log_uniform(rng, 0.1, 0.8),
        "correlation": rng.uniform(-0.8, 0.8),
        "mean_reversion": reversion,
        "long_run_rate": level,
        "rate_volatility": rng.uniform(0, most),
        "dividend_yield": rng.choice([0, log_uniform(rng, 0.005, 0.1)]),
    }
    cir = {"model": "cir", "rate_volatility": rng.uniform(0.02, 0.2)}
    return option | (cir if rng.random() < 0.3 else {})


def core(rng: random.Random) -> Fields:
    """The whole core domain, under Vasicek."""
    maturity = log_uniform(rng, 0.02, 10)
    option = contract(rng, maturity, log_uniform(rng, 0.05, 1))
    option |= {
        "r": rng.choice([rng.uniform(-0.05, 0.25), rng.uniform(-0.02, 0.06)]),
        "long_run_rate": rng.uniform(-0.05, 0.25),
        "mean_reversion": log_uniform(rng, 0.02, 3),
        "rate_volatility": rng.uniform(0, 0.03),
        "correlation": rng.uniform(-0.95, 0.95),
        "dividend_yield": rng.choice([0, 0, 1, -1]) * log_uniform(rng, 0.005, 0.15),
    }
    if rng.random() < 0.3:
        count, total, start = rng.randint(1, 6), log_uniform(rng, 0.01, 0.25), rng.random()
        times = [maturity * (k + start) / count for k in range(count)]
        option["dividends"] = [{"time": time, "amount": total / count} for time in times]
    return option


def vasicek_put(rng: random.Random, index: int) -> Fields:
    """Half are uniform on the core domain, and half log-uniform, like the options people hold.

    Half of each have a yield. The maturity is whole days, for QuantLib.
    """

    def size(least: float, most: float) -> float:
        return rng.uniform(least, most) if index % 2 == 0 else log_uniform(rng, least, most)

    return {
        "strike": 1,
        "maturity": round(size(2, 3650)) / 365,
        "volatility": size(0.05, 1),
        "correlation": rng.uniform(-0.95, 0.95),
        "mean_reversion": size(0.01, 3),
        "long_run_rate": rng.uniform(-0.05, 0.25) if index % 2 == 0 else rng.uniform(-0.01, 0.08),
        "rate_volatility": size(0.001, 0.03),
        "dividend_yield": size(0.002, 0.15) if index % 4 >= 2 else 0,
    }


def surface_of(option: Fields) -> Fields:
    """Without its point, and with a yield that a surface can have."""
    fields = {name: value for name, value in option.items() if name not in ("r", "x")}
    return fields | {"dividend_yield": abs(option.get("dividend_yield", 0))}


def under_cir(rng: random.Random, option: Fields) -> Fields:
    level = abs(option["long_run_rate"])
    return option | {"model": "cir", "long_run_rate": level, "rate_volatility": rng.uniform(0, 0.5)}
