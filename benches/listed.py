#!/usr/bin/env python3
"""Runs the point engine and `stopline chain` beside QuantLib, on a generated chain like SPY's.

    pip install -r benches/requirements.txt
    cargo build --release
    benches/listed.py

It prints each speed target with the ratio measured, and `compare.py` runs it too. The times are
processor times of the whole command, reading and writing included. Leave the machine idle.
"""

import argparse
import csv
import io
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from pathlib import Path

import peer
from service import peak_megabytes
from targets import BINARY, Target, report

TODAY = date(2026, 9, 16)
SPOT = 450.0
# Weeks, then months, then the quarters' third Fridays, which are the ex-dates too.
EXPIRIES = [1, 2, 7, 14, 21, 30, 44, 65, 93, 121, 184, 275, 366, 457, 548, 639, 821, 912]
EX_DAYS = range(2, 1000, 91)
DIVIDEND = 1.75
CURVE = [(0.25, 0.055), (0.5, 0.054), (1, 0.053), (2, 0.049), (3, 0.046)]
CONSTANT_RATE = 0.05
BORROW = -0.004
# The peer is slow, so it gets one row in so many.
PEER_EVERY = 7
QUOTES_HEADER = "option_type,strike,expiry,bid,ask\n"

Rows = list[dict[str, str]]


@dataclass(frozen=True)
class Contract:
    is_call: bool
    strike: float
    days: int

    @property
    def volatility(self) -> float:
        """A skew that flattens with time."""
        years = self.days / peer.DAYS_A_YEAR
        distance = math.log(self.strike / SPOT) / math.pow(years, 0.4)
        return 0.06 + 0.03 * math.sqrt(years) - 0.1 * distance + 0.2 * math.hypot(distance, 0.3)

    def cells(self) -> str:
        return f"{'call' if self.is_call else 'put'},{self.strike},{TODAY + timedelta(self.days)}"

    def peer(self) -> peer.ListedOption:
        # The stock drops at the close before each ex-date.
        dividends = [(day - 1, DIVIDEND) for day in EX_DAYS if day <= self.days]
        return peer.ListedOption(
            self.is_call, self.strike, self.days, SPOT, CONSTANT_RATE, dividends
        )


@dataclass(frozen=True)
class Run:
    rows: Rows
    seconds: float
    processor_seconds: float
    peak_megabytes: float


def contracts() -> list[Contract]:
    """Sixty strikes an expiry, over a range that grows with it to 30% to 150% of the spot."""
    chain = []
    for days in EXPIRIES:
        reach = min(1, 0.1 + 1.2 * math.sqrt(days / peer.DAYS_A_YEAR))
        low, high = SPOT * (1 - 0.7 * reach), SPOT * (1 + 0.5 * reach**2)
        strikes = [round(low + (high - low) * step / 59, 1) for step in range(60)]
        chain += [Contract(is_call, it, days) for it in strikes for is_call in (True, False)]
    return chain


def market(*, is_random: bool) -> dict[str, object]:
    dividends = [{"date": str(TODAY + timedelta(day)), "amount": DIVIDEND} for day in EX_DAYS]
    stock = {"valuation_date": str(TODAY), "spot": SPOT, "dividends": dividends}
    if not is_random:
        return {**stock, "rate": CONSTANT_RATE, "rate_volatility": 0}
    curve = [{"time": years, "zero_rate": rate} for years, rate in CURVE]
    rates = {"mean_reversion": 0.065, "rate_volatility": 0.016, "correlation": 0.1}
    return {**stock, **rates, "model": "hull_white", "curve": curve}


def run(binary: Path, command: str, table: str, *flags: str, is_random: bool = True) -> Run:
    with tempfile.TemporaryDirectory() as name:
        file, parameters = Path(name, "table.csv"), Path(name, "market.json")
        file.write_text(table)
        parameters.write_text(json.dumps(market(is_random=is_random)))
        arguments = [str(binary), command, str(file), f"--parameters={parameters}", *flags]
        started = time.perf_counter()
        with subprocess.Popen(
            arguments, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        ) as child:
            assert child.stdout is not None
            # The rest waits in the pipe. `ru_maxrss` would count this script's own memory.
            first = child.stdout.read(1)
            megabytes = peak_megabytes(child.pid)
            text = (first + child.stdout.read()).decode()
            _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - started
    if status != 0:
        raise RuntimeError(f"stopline {command} failed: {text[:500]}")
    rows = list(csv.DictReader(io.StringIO(text)))
    return Run(rows, seconds, usage.ru_utime + usage.ru_stime, megabytes)


def quickest(runs: Iterator[Run]) -> Run:
    return min(runs, key=lambda it: it.seconds)


def book(chain: Sequence[Contract]) -> str:
    rows = "".join(f"{it.cells()},{it.volatility}\n" for it in chain)
    return "option_type,strike,expiry,volatility\n" + rows


def prices(binary: Path, chain: Sequence[Contract], *flags: str, is_random: bool = True) -> Run:
    flags = ("--engine=point", "--threads=1", *flags)
    return run(binary, "price", book(chain), *flags, is_random=is_random)


def numbers(run: Run, column: str) -> list[float]:
    return [float(row[column] or "nan") for row in run.rows]


def errors(chain: Sequence[Contract], got: list[float], truth: Run) -> list[float]:
    expected = numbers(truth, "price")
    return [abs(a - b) / it.strike for it, a, b in zip(chain, got, expected, strict=True)]


def price_target(binary: Path, chain: list[Contract]) -> Target:
    """Each side's error is against the point engine at `high`, in that side's own market."""
    ours, sample = quickest(prices(binary, chain) for _ in range(3)), chain[::PEER_EVERY]
    grids = [it.peer() for it in sample]
    started = time.process_time()
    by_peer = [grid.price(it.volatility) for grid, it in zip(grids, sample, strict=True)]
    theirs, each = (
        (time.process_time() - started) / len(sample),
        ours.processor_seconds / len(chain),
    )
    own = errors(chain, numbers(ours, "price"), prices(binary, chain, "--accuracy=high"))
    other = errors(sample, by_peer, prices(binary, sample, "--accuracy=high", is_random=False))
    detail = (
        f"{1e6 * each:.0f} µs, {statistics.mean(own):.0e} off on average and {max(own):.0e} at "
        f"worst; against {1e3 * theirs:.1f} ms, {statistics.mean(other):.0e} and {max(other):.0e}"
    )
    is_closer = statistics.mean(own) < statistics.mean(other) and max(own) < max(other)
    return Target("A listed option's price and Greeks", 10, theirs / each, detail, is_closer)


def peer_seconds(chain: Sequence[Contract]) -> float:
    """For one volatility, by secants to 1e-4 from a start that is 5% off."""
    grids = [(it.peer(), it.volatility) for it in chain]
    targets = [grid.price(volatility) for grid, volatility in grids]
    started = time.process_time()
    for (grid, volatility), target in zip(grids, targets, strict=True):
        grid.invert(target, 1.05 * volatility)
    return (time.process_time() - started) / len(chain)


def quoted_rows(binary: Path, chain: Sequence[Contract]) -> str:
    """The rows under `QUOTES_HEADER`: a bid and an ask around each price, with `BORROW`."""
    truth = prices(binary, chain, "--accuracy=high", f"--dividend-yield={BORROW}")

    def quoted(contract: Contract, price: float) -> str:
        half_spread = 0.005 + price * min(0.02, 0.003 + 2e-5 * contract.days)
        return f"{contract.cells()},{max(price - half_spread, 0)},{price + half_spread}\n"

    return "".join(map(quoted, chain, numbers(truth, "price")))


def chain_targets(binary: Path, chain: list[Contract]) -> Iterator[Target]:
    header, quotes = QUOTES_HEADER, quoted_rows(binary, chain)
    value, given = partial(run, binary, "chain"), f"--dividend-yield={BORROW}"
    kinds = [(given, "--threads=1"), (given, "--threads=2"), ("--borrow=implied", "--threads=1")]
    turns = [[value(header + quotes, *flags) for flags in kinds] for _ in range(3)]
    one, two, borrow = (quickest(iter(runs)) for runs in zip(*turns, strict=True))
    tenfold = value(header + 10 * quotes, given, "--threads=1")

    solved = [(it, row) for it, row in zip(chain, one.rows, strict=True) if row["status"] == "ok"]
    promised = [(it, row) for it, row in solved if float(row["vega"]) >= 0.1 * it.strike]
    worst = max(abs(float(row["implied_volatility"]) - it.volatility) for it, row in promised)
    each = one.processor_seconds / len(solved)
    theirs = peer_seconds([it for it, _ in solved[::PEER_EVERY]])
    detail = (
        f"{1e6 * each:.0f} µs for each of {len(solved):,} rows solved, {worst:.0e} off at worst; "
        f"against {1e3 * theirs:.0f} ms"
    )
    yield Target("A chain's volatilities and Greeks", 20, theirs / each, detail, worst <= 1e-4)
    for work, most, other, detail in [
        ("The time with `borrow=implied`", 1.5, borrow, ""),
        ("The time of ten times the rows", 11, tenfold, f"{tenfold.peak_megabytes:.0f} MB"),
    ]:
        ratio = other.processor_seconds / one.processor_seconds
        yield Target(work, most, ratio, detail, is_upper=True)
    yield Target("A chain on two threads against one", 1.8, one.seconds / two.seconds, "")
    yield Target("A chain's megabytes", 100, one.peak_megabytes, "", is_upper=True)


def listed_targets(binary: Path) -> list[Target]:
    chain = contracts()
    return [price_target(binary, chain), *chain_targets(binary, chain)]


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--binary", type=Path, default=BINARY)
    return report(listed_targets(parser.parse_args().binary))


if __name__ == "__main__":
    sys.exit(main())
