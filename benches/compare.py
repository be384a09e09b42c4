#!/usr/bin/env python3
"""Runs Stopline beside QuantLib, and prints each speed target with the ratio measured.

    pip install -r benches/requirements.txt    # and wrk, from the system's packages
    benches/compare.py

It builds what it needs, and redraws the plot of error against time. Leave the machine idle.
"""

import argparse
import json
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from urllib.parse import urlencode

import peer
from error_plot import Trial, draw
from listed import listed_targets
from service import serving, share_of_health
from targets import BINARY, ROOT, Target, report

PAPER = peer.Put(
    strike=100,
    maturity=1,
    volatility=0.4,
    correlation=0.5,
    mean_reversion=0.3,
    long_run_rate=0.05,
    rate_volatility=0.01,
)
RATE, SPOT = 0.0478, 82.11
# From a separate finite-difference solver: see tests/data/README.md.
REFERENCE, REFERENCE_ERROR = 22.66869, 1e-5

GRIDS = [(25, 50, 5), (50, 100, 10), (100, 200, 10), (200, 400, 10), (800, 800, 10)]
ACCURACIES = ["fast", "standard", "high"]


def cargo_bench(*arguments: str, check: bool = True) -> dict[str, float]:
    """Runs benchmarks, and gives each figure that they print after a name and a colon."""
    command = ["cargo", "bench", *arguments]
    print(*command, file=sys.stderr)
    text = subprocess.run(command, cwd=ROOT, check=check, stdout=subprocess.PIPE, text=True).stdout
    print(text, end="", file=sys.stderr)
    return {name: float(figure) for name, figure in re.findall(r"(?m)^(\S+): ([\d.]+)", text)}


def timed(price: peer.Pricing, calls: int = 1) -> tuple[float, float]:
    """The price, and the median seconds that one call takes."""
    seconds = []
    for _ in range(3):
        started = time.perf_counter()
        for _ in range(calls):
            value = price()
        seconds.append((time.perf_counter() - started) / calls)
    return value, statistics.median(seconds)


def grid_trials() -> Iterator[Trial]:
    for nodes in GRIDS:
        price, seconds = timed(peer.on_a_grid(PAPER, RATE, SPOT, nodes))
        yield Trial(" × ".join(map(str, nodes)), seconds, abs(price - REFERENCE))


def engine_trials(engine: str, seconds: dict[str, float]) -> Iterator[Trial]:
    with serving(BINARY) as service:
        for accuracy in ACCURACIES:
            fields = {**asdict(PAPER), "engine": engine, "accuracy": accuracy, "r": RATE, "x": SPOT}
            price = json.loads(service.get(f"/price?{urlencode(fields)}"))["price"]
            error = max(abs(price - REFERENCE), REFERENCE_ERROR)
            yield Trial(accuracy, seconds[f"solve/{engine}_{accuracy}"], error)


def solve_target(work: str, least: float, ours: Trial, grid: Trial, error_share: float) -> Target:
    detail = (
        f"{1e3 * ours.seconds:.3g} ms and {ours.error:.0e} off, "
        f"against {grid.seconds:.2f} s and {grid.error:.1e}"
    )
    is_accurate = ours.error <= error_share * grid.error
    return Target(work, least, grid.seconds / ours.seconds, detail, is_accurate)


def engine_targets(plot: Path) -> Iterator[Target]:
    microseconds = cargo_bench("--bench", "engines")
    seconds = {name: 1e-6 * it for name, it in microseconds.items() if not name.startswith("size/")}
    grids = list(grid_trials())
    _, qdfp = timed(peer.at_a_constant_rate(PAPER, RATE, SPOT, fast=True), calls=20_000)
    integral, pde = (list(engine_trials(engine, seconds)) for engine in ["integral", "pde"])
    curves = {"Stopline, integral": integral, "Stopline, PDE": pde, "QuantLib, t × x × r": grids}
    draw(curves, REFERENCE_ERROR, plot)

    standard = ACCURACIES.index("standard")
    yield solve_target("Cold solve and quote", 2000, integral[standard], grids[-1], 0.1)
    yield solve_target("The same with the PDE engine", 50, pde[standard], grids[-1], 1)
    quote = seconds["quote/integral_standard"]
    detail = f"{1e6 * quote:.2f} µs, against {1e6 * qdfp:.1f} µs for QdFp"
    yield Target("Cached quote with its Greeks", 10, qdfp / quote, detail)
    for name, least in [("avx512", 4), ("avx2", 2.5), ("neon", 1)]:
        if f"solve/{name}" in seconds:
            solves, quotes = (
                seconds[f"{work}/scalar"] / seconds[f"{work}/{name}"] for work in ["solve", "quote"]
            )
            detail = f"{solves:.1f} for a solve, {quotes:.1f} for a quote"
            yield Target(f"{name} against scalar", least, min(solves, quotes), detail)
            point = seconds["point/scalar"] / seconds[f"point/{name}"]
            yield Target(f"The point engine with {name} against scalar", min(least, 2.5), point, "")


def service_targets() -> Iterator[Target]:
    share = share_of_health(BINARY, seconds=45)
    yield Target("Cached `GET /price` against `/health`", 0.7, share, "wrk, on the same cores")
    speedup = cargo_bench("--bench", "books", "--", "two_threads")["two_threads"]
    yield Target("Different surfaces, two threads against one", 1.8, speedup, "`stopline price`")


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--plot", type=Path, default=ROOT / "docs/images/error-against-time.svg")
    arguments = parser.parse_args()
    # This builds the service too.
    cargo_bench("--no-run")
    return report([*engine_targets(arguments.plot), *listed_targets(BINARY), *service_targets()])


if __name__ == "__main__":
    sys.exit(main())
