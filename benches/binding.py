#!/usr/bin/env python3
"""Measures what the Python package adds to the library, and runs it beside QuantLib's binding.

    pip install . -r benches/requirements.txt
    benches/binding.py

Long runs are in processor time on one thread, and short ones are the least of many, so that other
work on the machine matters little. It builds the command and the library's side, unless told where
they are.
"""

import argparse
import json
import resource
import subprocess
import sys
import time
import timeit
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np

import peer
import stopline

ROOT = Path(__file__).parent.parent
# As in benches/library.rs.
PAPER: dict[str, Any] = {
    "strike": 100,
    "maturity": 1,
    "volatility": 0.4,
    "correlation": 0.5,
    "mean_reversion": 0.3,
    "long_run_rate": 0.05,
    "rate_volatility": 0.01,
}
RATE, SPOT, POINTS = 0.0478, 82.11, 1_000_000
RUNS = 3


def built(*arguments: str) -> str:
    """The executable that `cargo build` makes."""
    command = ["cargo", "build", "--release", "--message-format=json", *arguments]
    lines = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout
    return str(
        [it for line in lines.splitlines() if (it := json.loads(line).get("executable"))][-1]
    )


def own_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def child_seconds(*command: str | Path) -> float:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run(command, check=True, capture_output=True)
    return float(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)


def least_of_each(*timings: Callable[[], float]) -> list[float]:
    """They take turns, since a machine's speed drifts."""
    return [
        min(runs) for runs in zip(*([it() for it in timings] for _ in range(RUNS)), strict=True)
    ]


def least_call(work: Callable[[], object]) -> float:
    return min(timeit.repeat(work, number=1, repeat=2_000))


def million_points() -> tuple[Any, stopline.Quote[Any]]:
    spots = np.linspace(60, 140, POINTS, endpoint=False)
    return spots, stopline.Surface(**PAPER).price(r=RATE, x=spots, threads=1)


def peak_memory() -> int:
    """In bytes. Unlike `ru_maxrss`, Linux starts this afresh in a new program."""
    status = Path("/proc/self/status").read_text()
    return 1024 * int(status.split("VmHWM:")[1].split()[0])


def memory_over_arrays() -> float:
    before = peak_memory()
    spots, quote = million_points()
    arrays: int = spots.nbytes + sum(column.nbytes for column in quote.to_dict().values())
    return (peak_memory() - before) / arrays


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--command", help="an optimised stopline")
    parser.add_argument("--library", help="benches/library.rs, optimised")
    parser.add_argument("--chain", default=ROOT / "examples/chain.csv")
    parser.add_argument("--parameters", default=ROOT / "examples/market.json", type=Path)
    options = parser.parse_args()
    command = options.command or built("--bin=stopline")
    library = options.library or built("--bench=library")
    warnings.simplefilter("ignore", stopline.StoplineWarning)

    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        memory = fresh.submit(memory_over_arrays).result()
    surface, surface_in_rust = least_of_each(
        lambda: own_seconds(million_points), lambda: child_seconds(library, "surface")
    )
    market = json.loads(options.parameters.read_text())
    market = market.get("parameters", market)
    flags = ("--parameters", options.parameters, "--threads=1")
    chain, chain_by_command = least_of_each(
        lambda: own_seconds(lambda: stopline.chain(str(options.chain), threads=1, **market)),
        lambda: child_seconds(command, "chain", options.chain, *flags),
    )
    scalar, scalar_in_rust = least_of_each(
        lambda: least_call(lambda: stopline.price(rate=RATE, spot=SPOT, **PAPER)),
        lambda: float(subprocess.run([library], check=True, capture_output=True).stdout),
    )

    ratio, us = "{:.3f} s against {:.3f} s".format, "{:.0f} µs against {:.0f} µs".format
    targets = [
        ("A million points", surface / surface_in_rust, 1.3, ratio(surface, surface_in_rust)),
        ("A chain", chain / chain_by_command, 1.1, ratio(chain, chain_by_command)),
        (
            "One scalar call, in µs added",
            1e6 * (scalar - scalar_in_rust),
            30,
            us(1e6 * scalar, 1e6 * scalar_in_rust),
        ),
        ("Memory", memory, 3, "the peak's growth, over the arrays in and out"),
    ]
    for work, measured, most, detail in targets:
        verdict = "met" if measured <= most else "NOT MET"
        print(f"{work}: {measured:.2f}, and at most {most} is {verdict} ({detail})")

    solved, put = stopline.Surface(**PAPER), peer.Put(**PAPER)
    beside = {
        "Stopline, one call of a surface": least_call(lambda: solved.price(r=RATE, x=SPOT)),
        "Stopline, one point of an array": surface / POINTS,
        "QuantLib's QdFp, the price alone at a constant rate": least_call(
            peer.at_a_constant_rate(put, RATE, SPOT, fast=True)
        ),
        "QuantLib's grid of 100 × 200 × 10, the price alone": own_seconds(
            peer.on_a_grid(put, RATE, SPOT, (100, 200, 10))
        ),
    }
    for work, seconds in beside.items():
        print(f"{work}: {1e6 * seconds:,.1f} µs")
    return any(measured > most for _, measured, most, _ in targets)


if __name__ == "__main__":
    sys.exit(main())
