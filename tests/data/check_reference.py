#!/usr/bin/env python3
"""Checks the prices of reference/*.json by the plainest route: explicit finite differences.

It shares nothing with the engines or with the solver that made the files, and is far rougher than
either. With no arguments it checks every file. It exits with 1 if a price is off.
"""

import json
import math
import sys
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline, RectBivariateSpline

Array = NDArray[np.float64]
Fields = dict[str, Any]

# As a fraction of the strike: what the PDE engine promises at `fast`.
TOLERANCE = 1e-4
SPOT_CELLS, RATE_CELLS, LEAST_STEPS = 240, 96, 1000


def dynamics(given: Fields, states: Array) -> tuple[Array, Array]:
    """The drift and diffusion of the state: the short rate, less its shift."""
    if given["model"] == "tabulated":
        rates, drifts, diffusions = (
            [row[name] for row in given["coefficients"]] for name in ("rate", "drift", "diffusion")
        )
        return np.interp(states, rates, drifts), np.interp(states, rates, diffusions)
    drift = given["mean_reversion"] * (given.get("long_run_rate", 0) - states)
    shape = np.sqrt(states) if given["model"] == "cir" else np.ones_like(states)
    return drift, given["rate_volatility"] * shape


def shift(given: Fields, time: float) -> float:
    """What fits Hull-White's rate to its curve: the forward rate, and a convexity."""
    if "curve" not in given:
        return 0.0
    pillars = [(0, 0)] + [(p["time"], p["time"] * p["zero_rate"]) for p in given["curve"]]
    forward = next(
        (b - a) / (end - start) for (start, a), (end, b) in pairwise(pillars) if time < end
    )
    duration = -math.expm1(-given["mean_reversion"] * time) / given["mean_reversion"]
    return float(forward + 0.5 * (given["rate_volatility"] * duration) ** 2)


def state_nodes(given: Fields) -> Array:
    """Even for a Gaussian rate, and crowded towards 0 for one that ends there."""
    if given["model"] in ("cir", "tabulated"):
        roots = np.linspace(0, 1, RATE_CELLS // 2 + 1)
        return (0.4 + 2 * given.get("rate_volatility", 0.2)) * roots**2
    reach = 3 * given["rate_volatility"] * math.sqrt(given["maturity"])
    return np.linspace(-0.03 - reach, 0.13 + reach, RATE_CELLS + 1) - shift(given, 0)


def differences(nodes: Array) -> tuple[Array, Array]:
    """The matrices of the first and second derivatives. At either end the value is linear."""
    first = np.gradient(np.eye(len(nodes)), nodes, axis=0)
    second = np.zeros_like(first)
    for node, (below, above) in enumerate(pairwise(np.diff(nodes)), start=1):
        weights = np.array([above, -below - above, below]) * 2 / (below * above * (below + above))
        second[node, node - 1 : node + 2] = weights
    return first, second


def solve(given: Fields, times: set[float]) -> dict[float, list[Callable[..., Array]]]:
    """The American and European prices at each of `times`, as functions of spot and state."""
    strike, maturity, volatility = given["strike"], given["maturity"], given["volatility"]
    deviation = volatility * math.sqrt(maturity)
    # The strike lies midway between two nodes, where its kink does the least harm.
    cells = 2 * math.ceil(SPOT_CELLS * max(deviation, 0.5))
    marks = (np.arange(cells) + 0.5) * 2 / cells - 1
    spots = strike * np.exp((5 * deviation + 0.1 * maturity) * np.sinh(1.5 * marks) / np.sinh(1.5))
    states = state_nodes(given)
    drift, diffusion = dynamics(given, states)
    (by_spot, by_spot_twice), (by_state, by_state_twice) = differences(spots), differences(states)
    x = spots[:, None]
    growth, spread = x * by_spot, 0.5 * (volatility * x) ** 2 * by_spot_twice
    wander = (drift[:, None] * by_state + 0.5 * diffusion[:, None] ** 2 * by_state_twice).T
    mixed = (given["correlation"] * volatility * diffusion[:, None] * by_state).T
    longest = min(0.8 / (abs(spread).max() + abs(wander).max()), maturity / LEAST_STEPS)

    payoff = np.maximum(x - strike if given.get("option_type") == "call" else strike - x, 0)
    values = np.tile(payoff, (2, 1, len(states)))
    dividends = {paid["time"]: paid["amount"] for paid in given.get("dividends", [])}
    pillars = {pillar["time"] for pillar in given.get("curve", []) if pillar["time"] < maturity}
    found = {}
    for end, start in pairwise(sorted({maturity, *times, *dividends, *pillars}, reverse=True)):
        steps = math.ceil((end - start) / longest)
        step = (end - start) / steps
        for index in range(steps):
            rates = states + shift(given, end - (index + 0.5) * step)
            grown = growth @ values
            change = spread @ values + values @ wander + grown @ mixed - rates * values
            values += step * (change + (rates - given.get("dividend_yield", 0)) * grown)
            values[0] = np.maximum(values[0], payoff)
        if start in dividends:
            values = CubicSpline(spots, values, axis=1)(
                np.maximum(spots - dividends[start], spots[0])
            )
            values[0] = np.maximum(values[0], payoff)
        found[start] = [RectBivariateSpline(spots, states, claim).ev for claim in values]
    return found


def worst_difference(path: Path) -> float:
    """Over both prices at every point of a file, as a fraction of the strike."""
    reference = json.loads(path.read_text())
    given, points = reference["parameters"], reference["points"]
    prices = solve(given, {point["t"] for point in points})
    gaps = [
        price(point["x"], point["r"] - shift(given, point["t"])) - point[name]
        for point in points
        for price, name in zip(prices[point["t"]], ("price", "european_price"), strict=True)
    ]
    return float(np.max(np.abs(gaps)) / given["strike"])


def main() -> int:
    every_file = sorted((Path(__file__).parent / "reference").glob("*.json"))
    is_met = True
    for path in [Path(argument) for argument in sys.argv[1:]] or every_file:
        worst = worst_difference(path)
        print(f"{path.stem:28} {worst:.1e} {'' if worst <= TOLERANCE else 'OFF'}".rstrip())
        is_met &= worst <= TOLERANCE
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
