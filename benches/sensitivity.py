"""Prints the table of docs/calibration.md: how much each parameter moves an American put.

python3 benches/sensitivity.py target/release/stopline
"""

import json
import subprocess
import sys

Flags = dict[str, str | float]

MATURITIES = [1 / 12, 1, 3]
PUT: Flags = {"strike": 100, "spot": 100, "sigma": 0.25, "rho": 0.2, "kappa": 0.05, "beta": 0.01}
HULL_WHITE = PUT | {"model": "hull_white", "curve": "30:0.04"}
VASICEK = PUT | {"kappa": 0.3, "rate": 0.04, "theta": 0.04}
CHANGES: list[tuple[str, Flags, Flags]] = [
    ("`volatility` up a point, for scale", HULL_WHITE, {"sigma": 0.26}),
    ("`curve` up 10 basis points", HULL_WHITE, {"curve": "30:0.041"}),
    ("`rate_volatility` to 0: no random rate", HULL_WHITE, {"beta": 0}),
    ("`rate_volatility` to 0.02", HULL_WHITE, {"beta": 0.02}),
    ("`correlation` to −0.2", HULL_WHITE, {"rho": -0.2}),
    ("`mean_reversion` to 0", HULL_WHITE, {"kappa": 0}),
    ("`mean_reversion` to 0.3", HULL_WHITE, {"kappa": 0.3}),
    ("`long_run_rate` up a point, under Vasicek with `κ` = 0.3", VASICEK, {"theta": 0.05}),
]


def prices(binary: str, flags: Flags) -> list[float]:
    command = [binary, "price", *(f"--{name}={value}" for name, value in flags.items())]
    answers = (subprocess.check_output([*command, f"--maturity={years}"]) for years in MATURITIES)
    return [json.loads(answer)["price"] for answer in answers]


def main() -> None:
    binary = sys.argv[1]
    print("| Change | A month | A year | Three years |\n|---|---|---|---|")
    print("| None: the price |", *(f"{price:.3f} |" for price in prices(binary, HULL_WHITE)))
    for name, base, change in CHANGES:
        pairs = zip(prices(binary, base), prices(binary, base | change), strict=True)
        print(f"| {name} |", *(f"{after - before:+z.3f} |" for before, after in pairs))


if __name__ == "__main__":
    main()
