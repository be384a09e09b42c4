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
