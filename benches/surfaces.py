#!/usr/bin/env python3
"""Times surfaces beside release 0.1.0 and QuantLib, through HTTP, on one core at `standard`.

    pip install -r benches/requirements.txt
    cargo build --release
    benches/surfaces.py

It builds the release from the repository's history, unless it is given that binary. The two take
turns at each option, so that a drifting machine affects both alike. Leave the machine idle.
"""

import argparse
import http.client
import json
import os
import random
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from urllib.parse import urlencode

import options
import peer
from compare import GRIDS, PAPER, RATE, REFERENCE, SPOT
from options import Fields
from service import Service, serving
from targets import BINARY, ROOT, Target, report

RELEASE = "c461e05"


@dataclass(frozen=True)
class Run:
    """One service's solves of the same options."""

    milliseconds: list[float]
    errors: list[float]
    engines: list[str]

    def __str__(self) -> str:
        times = (
            f"mean {statistics.mean(self.milliseconds):.3g} ms, worst {max(self.milliseconds):.0f}"
        )
        return f"{times}; error {statistics.mean(self.errors):.1e}, worst {max(self.errors):.1e}"


def build_release() -> Path:
    folder = ROOT / "target" / RELEASE
    folder.mkdir(parents=True, exist_ok=True)
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    subprocess.run(["cargo", "build", "--release"], cwd=folder, check=True)
    return folder / "target/release/stopline"


def race(services: list[Service], cases: list[tuple[Fields, float]]) -> list[Run]:
    """Each case is a request for a price, and the right one. A time takes in every attempt."""
    runs = [Run([], [], []) for _ in services]
    for request, expected in cases:
        for service, run in zip(services, runs, strict=True):
            started = time.perf_counter()
            price = service.post("/price", request)["price"]
            run.milliseconds.append(1e3 * (time.perf_counter() - started))
            solved = service.post("/boundary", options.surface_of(request))
            run.errors.append(abs(price - expected) / request["strike"])
            run.engines.append(solved["engine"])
    return runs


def speedup(work: str, ours: Run, released: Run) -> Target:
    ratio = sum(released.milliseconds) / sum(ours.milliseconds)
    is_accurate = statistics.mean(ours.errors) <= statistics.mean(released.errors)
    return Target(work, 3, ratio, f"{ours}. Released: {released}", is_accurate)


def listed_target(services: list[Service]) -> Target:
    """The file's own prices are the release's, so the point engine at `high` is the reference."""
    requests = [
        it["request"] for it in json.loads((ROOT / "tests/data/listed_options.json").read_text())
    ]
    finest = {"engine": "point", "accuracy": "high"}
    cases = [(it, services[0].post("/price", it | finest)["price"]) for it in requests]
    return speedup("Mean solve of listed options", *race(services, cases))


def core_targets(services: list[Service], count: int) -> Iterator[Target]:
    cases = []
    for index in range(count):
        rng = random.Random(f"surfaces {index}")
        put = options.vasicek_put(rng, index) | {
            "r": rng.uniform(0, 0.25),
            "x": rng.uniform(0.7, 1.2),
        }
        finest = services[0].post("/price", put | {"engine": "integral", "accuracy": "high"})
        cases.append((put, finest["price"]))
    ours, released = race(services, cases)
    yield speedup("Mean solve over the core domain", ours, released)
    with_yield = sum(put["dividend_yield"] > 0 for put, _ in cases)
    now, then = (100 * run.engines.count("pde") / with_yield for run in (ours, released))
    yield Target(
        "Puts with a yield that fall back, %", 3, now, f"Released: {then:.1f}", is_upper=True
    )


def cold_target(services: list[Service]) -> Target:
    """Each request changes the last digits of the volatility, so that nothing is cached."""
    grid = peer.on_a_grid(PAPER, RATE, SPOT, GRIDS[-1])
    connections = [http.client.HTTPConnection(service.address) for service in services]
    seconds: list[list[float]] = [[], [], []]
    prices = [0.0, 0.0, 0.0]
    for turn in range(5):
        started = time.perf_counter()
        prices[2] = grid()
        seconds[2].append(time.perf_counter() - started)
        for index in range(100):
            volatility = PAPER.volatility + 1e-12 * (100 * turn + index)
            query = urlencode(asdict(PAPER) | {"volatility": volatility, "r": RATE, "x": SPOT})
            for side, connection in enumerate(connections):
                started = time.perf_counter()
                connection.request("GET", f"/price?{query}")
                prices[side] = json.load(connection.getresponse())["price"]
                seconds[side].append(time.perf_counter() - started)
    ours, released, theirs = map(statistics.median, seconds)
    detail = (
        f"{1e3 * ours:.2f} ms, against {theirs:.2f} s. Released: {theirs / released:,.0f} times"
    )
    is_accurate = abs(prices[0] - REFERENCE) <= 0.1 * abs(prices[2] - REFERENCE)
    return Target(
        "The paper's put, cold, against QuantLib's grid", 1000, theirs / ours, detail, is_accurate
    )


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--binary", type=Path, default=BINARY)
    parser.add_argument("--released", type=Path, help="the binary of release 0.1.0")
    parser.add_argument("--sets", type=int, default=1000, help="how many from the core domain")
    arguments = parser.parse_args()
    released = arguments.released or build_release()
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    with serving(arguments.binary) as ours, serving(released) as theirs:
        services = [ours, theirs]
        cold = cold_target(services)
        return report([listed_target(services), *core_targets(services, arguments.sets), cold])


if __name__ == "__main__":
    sys.exit(main())
