#!/usr/bin/env python3
"""Checks the European prices of the CIR references to their last digits, by a Fourier integral.

With a correlation the model is not affine. So for each frequency, the transform
`E[exp(-∫r) (X_T / x)^z]` is solved for by Chebyshev collocation in `y = √r`, and by a matrix
exponential in time. Lewis's formula then gives the put. With no arguments it checks every CIR file.
It exits with 1 if a price is off by more than its uncertainty.
"""

import json
import math
import sys
from pathlib import Path
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev, legendre
from numpy.typing import NDArray
from scipy.linalg import expm

Array = NDArray[np.float64]
Fields = dict[str, Any]

TERMS, FREQUENCIES = 40, 300
# As a fraction of the strike. Ten more terms move no price by half as much.
OWN_ERROR = 2e-9


def puts(given: Fields, time_left: float, rates: Array, spots: Array) -> Array:
    speed, level, noise = (given[k] for k in ("mean_reversion", "long_run_rate", "rate_volatility"))
    volatility, strike = given["volatility"], given["strike"]
    top = 0.6 + 2 * noise
    marks = chebyshev.chebpts1(TERMS)
    y = (top * (marks + 1) / 2)[:, None]

    def basis(places: Array, order: int) -> Array:
        derivatives = chebyshev.chebder(np.eye(TERMS + 2), order, 2 / top)
        return np.asarray(chebyshev.chebvander(places, TERMS + 1 - order) @ derivatives)

    # The slope is 0 at a rate of 0. The highest rate is out of reach, so any mild condition serves.
    conditions = np.vstack([basis(marks, 0), basis(-np.ones(1), 1), basis(np.ones(1), 2)])
    to_series = np.linalg.inv(conditions)[:, :TERMS]
    slope, curvature = (basis(marks, order) @ to_series for order in (1, 2))
    drift = (speed * (level - y**2) - noise**2 / 4) / (2 * y)
    motion = noise**2 / 8 * curvature + drift * slope
    covariance = given["correlation"] * volatility * noise / 2
    reading = basis(2 * np.sqrt(rates) / top - 1, 0) @ to_series

    def transform(z: complex) -> NDArray[np.complex128]:
        growth = np.diag((z - 1) * (y[:, 0] ** 2 + volatility**2 * z / 2))
        return np.asarray(
            reading @ expm(time_left * (motion + z * covariance * slope + growth)).sum(1)
        )

    nodes, weights = legendre.leggauss(FREQUENCIES)
    reach = 4 / (volatility * math.sqrt(time_left))
    capped = np.zeros_like(spots)
    for frequency, weight in zip(reach * (nodes + 1), reach * weights, strict=True):
        z = 0.5 + 1j * frequency
        capped += weight / math.pi * ((spots / strike) ** z * transform(z)).real / abs(z) ** 2
    return np.asarray(strike * (transform(0).real - capped))


def worst_excess(path: Path) -> float:
    """The largest difference past a point's uncertainty, as a fraction of the strike."""
    reference = json.loads(path.read_text())
    given, excesses = reference["parameters"], [0.0]
    for time in {point["t"] for point in reference["points"]}:
        points = [point for point in reference["points"] if point["t"] == time]
        rates, spots, prices, uncertainties = (
            np.array([point[name] for point in points])
            for name in ("r", "x", "european_price", "uncertainty")
        )
        differences = abs(puts(given, given["maturity"] - time, rates, spots) - prices)
        excesses.extend(differences - uncertainties)
    return float(np.max(excesses) / given["strike"])


def main() -> int:
    every_file = sorted((Path(__file__).parent / "reference").glob("cir*.json"))
    is_met = True
    for path in [Path(argument) for argument in sys.argv[1:]] or every_file:
        worst = worst_excess(path)
        print(f"{path.stem:28} {worst:.1e} {'' if worst <= OWN_ERROR else 'OFF'}".rstrip())
        is_met &= worst <= OWN_ERROR
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
