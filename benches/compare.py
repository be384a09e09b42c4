#!/usr/bin/env python3
"""Runs Stopline beside QuantLib, or beside another release, and prints each target with its ratio.

    pip install -r benches/requirements.txt    # and wrk, from the system's packages
    benches/compare.py
    benches/compare.py --released OLD/target/release/stopline

The first command builds what it needs, and redraws the plot of error against time. The second
builds nothing, and takes about four minutes. Leave the machine idle.
"""

import argparse
import json
import math
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import asdict
from datetime import timedelta
from pathlib import Path
from urllib.parse import urlencode

import listed
import peer
from error_plot import Trial, draw
from service import LEAST_SHARE_OF_HEALTH, serving, share_of_health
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

# Beside another release, each time is the least of this many turns.
TURNS = 5
# The same binary's least times differ by a few percent.
MOST_SLOWDOWN = 1.05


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


def health_target(share: float, detail: str) -> Target:
    return Target("Cached `GET /price` against `/health`", LEAST_SHARE_OF_HEALTH, share, detail)


def service_targets() -> Iterator[Target]:
    yield health_target(share_of_health(BINARY, seconds=45), "wrk, on the same cores")
    # The benchmark fails if it misses a target, which is reported here.
    speedup = cargo_bench("--bench", "books", "--", "two_threads", check=False)["two_threads"]
    yield Target("Different surfaces, two threads against one", 1.8, speedup, "`stopline price`")


def histories(days: int) -> dict[str, str]:
    """Seeded files of a reverting short rate, of yields that move with it, and of a stock."""
    rng, rate, close = random.Random(1), 5.0, 100.0
    rates, yields, closes = ["DATE,DTB3"], ["Date,6 Mo,1 Yr,2 Yr,5 Yr,10 Yr"], ["Date,Close"]
    for day in (listed.TODAY - timedelta(ago) for ago in range(days, 0, -1)):
        rate += 0.002 * (5 - rate) + rng.gauss(0, 0.02) * math.sqrt(rate)
        close *= math.exp(rng.gauss(0, 0.015))
        curve = (f"{5 + (rate - 5) * share:.2f}" for share in (0.93, 0.86, 0.75, 0.52, 0.32))
        rates.append(f"{day},{rate:.2f}")
        yields.append(",".join([str(day), *curve]))
        closes.append(f"{day},{close}")
    files = {"rates.csv": rates, "yields.csv": yields, "closes.csv": closes}
    return {name: "\n".join(lines) for name, lines in files.items()}


def workloads(binary: Path, folder: Path, scale: float) -> dict[str, str]:
    """Writes the inputs into `folder`, and gives the command line of each kind of work."""
    chain = listed.contracts()[:: math.ceil(1 / scale)]
    volatilities = (f"{0.3 + 1e-4 * it}\n" for it in range(math.ceil(1000 * scale)))
    spots = (f"{80 + it * 7919 % 4001 / 100}\n" for it in range(math.ceil(300_000 * scale)))
    files = {
        "paper.json": json.dumps(asdict(PAPER) | {"rate": RATE, "spot": SPOT}),
        "listed.json": json.dumps(listed.market(is_random=True)),
        "volatilities.csv": "volatility\n" + "".join(volatilities),
        "spots.csv": "spot\n" + "".join(spots),
        "few.csv": listed.book(chain[len(chain) // 2 :: 139]),
        "book.csv": listed.book(chain),
        "chain.csv": listed.QUOTES_HEADER + listed.quoted_rows(binary, chain),
        **histories(max(math.ceil(70 * 365 * scale), 365)),
    }
    for name, text in files.items():
        (folder / name).write_text(text)
    paper, fund = (f"--threads=1 --parameters={name}.json" for name in ("paper", "listed"))
    return {
        "Cold surfaces, integral engine": f"price volatilities.csv {paper} --engine=integral",
        "Cold surfaces, PDE engine": f"price few.csv {fund} --engine=pde",
        "A book on one cached surface": f"price spots.csv {paper}",
        "A book with `engine=point`": f"price book.csv {fund} --engine=point",
        "A chain": f"chain chain.csv {fund} --borrow=implied",
        "A calibration of CIR": "calibrate --years=70 --model=cir --rate-history=rates.csv",
        "A calibration of Hull-White": (
            "calibrate --years=70 --yields=yields.csv --stock-history=closes.csv"
        ),
    }


def processor_seconds(command: list[str], folder: Path) -> float:
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, cwd=folder, stdout=quiet, stderr=subprocess.PIPE) as child:
        assert child.stderr is not None
        complaint = child.stderr.read().decode()
        _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        raise RuntimeError(f"{' '.join(command)} failed: {complaint}")
    return usage.ru_utime + usage.ru_stime


def release_targets(binaries: list[Path], scale: float) -> Iterator[Target]:
    """Sets today's binary, which is the first, against a release's. They take turns on one core."""
    share, released_share = (share_of_health(it, seconds=round(30 * scale)) for it in binaries)
    yield health_target(share, f"wrk, on the same cores. Released: {released_share:.3g}")
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    with tempfile.TemporaryDirectory() as name:
        for work, line in workloads(binaries[1], Path(name), scale).items():
            commands = [[str(binary.resolve()), *line.split()] for binary in binaries]
            turns = [[processor_seconds(it, Path(name)) for it in commands] for _ in range(TURNS)]
            ours, released = map(min, zip(*turns, strict=True))
            detail = f"{ours:.3f} s of processor time, against {released:.3f} s"
            yield Target(work, MOST_SLOWDOWN, ours / released, detail, is_upper=True)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--plot", type=Path, default=ROOT / "docs/images/error-against-time.svg")
    beside = parser.add_argument_group("beside another release, in place of QuantLib")
    beside.add_argument("--released", type=Path, help="the release's binary")
    beside.add_argument("--binary", type=Path, default=BINARY, help="today's binary")
    beside.add_argument("--scale", type=float, default=1, help="the share of the work to do")
    arguments = parser.parse_args()
    if not 0 < arguments.scale <= 1:
        parser.error("--scale must be above 0, and at most 1")
    if arguments.released:
        return report([*release_targets([arguments.binary, arguments.released], arguments.scale)])
    # Building the benchmarks builds the service too.
    cargo_bench("--no-run")
    engines = engine_targets(arguments.plot)
    return report([*engines, *listed.listed_targets([BINARY]), *service_targets()])


if __name__ == "__main__":
    sys.exit(main())
