#!/usr/bin/env python3
"""Runs the point engine and `stopline chain` beside QuantLib, on a generated chain like SPY's.

    pip install -r benches/requirements.txt
    cargo build --release
    benches/listed.py
    benches/listed.py --released OLD/target/release/stopline --spy spy.csv spy.json

It prints each speed target with the ratio measured, and `compare.py` runs it too. The times are
processor times of the whole command, reading and writing included. All sides take turns, and each
counts at its best of five. Leave the machine idle.

A real chain comes with a parameter file of `spot`, `valuation_date` and `dividends` by date.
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
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from typing import TypeVar

import peer
from options import Fields
from service import peak_megabytes, serving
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
TURNS = 5
# The peer is slow, so it gets about this many rows, evenly spread.
SAMPLE = 100
QUOTES_HEADER = "option_type,strike,expiry,bid,ask\n"

T = TypeVar("T")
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

    def fields(self) -> Fields:
        option_type, expiry = "call" if self.is_call else "put", TODAY + timedelta(self.days)
        return {"option_type": option_type, "strike": self.strike, "expiry": str(expiry)}

    def cells(self) -> str:
        return ",".join(map(str, self.fields().values()))

    def peer(self, stock: Fields, *, is_extrapolated: bool = False) -> peer.ListedOption:
        """QuantLib's option, on the spot and the dividends of the parameters `stock`."""
        paid = [(days_to(stock, it["date"]), it["amount"]) for it in stock["dividends"]]
        # The stock drops at the close before each ex-date.
        dividends = [(day - 1, amount) for day, amount in paid if 0 < day <= self.days]
        terms = (self.is_call, self.strike, self.days, stock["spot"], CONSTANT_RATE, dividends)
        return peer.ListedOption(*terms, is_extrapolated=is_extrapolated)


@dataclass(frozen=True)
class Run:
    rows: Rows
    seconds: float
    processor_seconds: float
    peak_megabytes: float


def days_to(stock: Fields, day: str) -> int:
    return (date.fromisoformat(day) - date.fromisoformat(stock["valuation_date"])).days


def contracts() -> list[Contract]:
    """Sixty strikes an expiry, over a range that grows with it to 30% to 150% of the spot."""
    chain = []
    for days in EXPIRIES:
        reach = min(1, 0.1 + 1.2 * math.sqrt(days / peer.DAYS_A_YEAR))
        low, high = SPOT * (1 - 0.7 * reach), SPOT * (1 + 0.5 * reach**2)
        strikes = [round(low + (high - low) * step / 59, 1) for step in range(60)]
        chain += [Contract(is_call, it, days) for it in strikes for is_call in (True, False)]
    return chain


def market(*, is_random: bool = True) -> Fields:
    dividends = [{"date": str(TODAY + timedelta(day)), "amount": DIVIDEND} for day in EX_DAYS]
    stock = {"valuation_date": str(TODAY), "spot": SPOT, "dividends": dividends}
    if not is_random:
        return {**stock, "rate": CONSTANT_RATE, "rate_volatility": 0}
    curve = [{"time": years, "zero_rate": rate} for years, rate in CURVE]
    rates = {"mean_reversion": 0.065, "rate_volatility": 0.016, "correlation": 0.1}
    return {**stock, **rates, "model": "hull_white", "curve": curve}


def run(binary: Path, command: str, table: str, *flags: str, stock: Fields | None = None) -> Run:
    with tempfile.TemporaryDirectory() as name:
        file, parameters = Path(name, "table.csv"), Path(name, "market.json")
        file.write_text(table)
        parameters.write_text(json.dumps(stock or market()))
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


def best(*works: Callable[[], float]) -> list[float]:
    """The least seconds of each of `works`, which take turns, since a machine's speed drifts."""
    return [min(it) for it in zip(*([work() for work in works] for _ in range(TURNS)), strict=True)]


def processor_seconds(work: Callable[[], object]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started


def sample_of(rows: Sequence[T]) -> Sequence[T]:
    """The stride is odd, so that it meets calls and puts alike."""
    return rows[:: len(rows) // SAMPLE | 1]


def book(chain: Sequence[Contract]) -> str:
    rows = "".join(f"{it.cells()},{it.volatility}\n" for it in chain)
    return "option_type,strike,expiry,volatility\n" + rows


def prices(binary: Path, chain: Sequence[Contract], *flags: str, is_random: bool = True) -> Run:
    flags = ("--engine=point", "--threads=1", *flags)
    return run(binary, "price", book(chain), *flags, stock=market(is_random=is_random))


def numbers(run: Run, column: str) -> list[float]:
    return [float(row[column] or "nan") for row in run.rows]


def errors(chain: Sequence[Contract], got: list[float], truth: Run) -> list[float]:
    expected = numbers(truth, "price")
    return [abs(a - b) / it.strike for it, a, b in zip(chain, got, expected, strict=True)]


def book_target(binaries: list[Path], chain: list[Contract]) -> Target:
    """Each side's error is against the point engine at `high`, in that side's own market."""
    binary, sample = binaries[0], sample_of(chain)
    grids = [(it.peer(market()), it.volatility) for it in sample]

    def by_peer() -> list[float]:
        # QuantLib solves again only once an input has changed.
        for grid, _ in grids:
            grid.volatility.setValue(0)
        return [grid.price(volatility) for grid, volatility in grids]

    def by_command(binary: Path) -> float:
        return prices(binary, chain).processor_seconds / len(chain)

    theirs, ours, *released = best(
        lambda: processor_seconds(by_peer) / len(sample),
        *(partial(by_command, it) for it in binaries),
    )
    truth = prices(binary, chain, "--accuracy=high")
    own = errors(chain, numbers(prices(binary, chain), "price"), truth)
    other = errors(sample, by_peer(), prices(binary, sample, "--accuracy=high", is_random=False))
    detail = (
        f"{1e6 * ours:.0f} µs, {statistics.mean(own):.0e} off on average and {max(own):.0e} at "
        f"worst; against {1e3 * theirs:.1f} ms, {statistics.mean(other):.0e} and {max(other):.0e}"
    ) + "".join(f". Released: {theirs / it:.1f}" for it in released)
    is_closer = statistics.mean(own) < statistics.mean(other) and max(own) < max(other)
    return Target("A book of prices with Greeks", 25, theirs / ours, detail, is_closer)


def lone_targets(binaries: list[Path], chain: list[Contract]) -> Iterator[Target]:
    """One request for each option, so that it has its vectors to itself."""
    requests = [market() | it.fields() | {"volatility": it.volatility} for it in chain[::7]]

    def seconds(binary: Path, greeks: str) -> list[float]:
        times = []
        with serving(binary) as service:
            for request in requests:
                started = time.perf_counter()
                service.post("/price", request | {"engine": "point", "greeks": greeks})
                times.append(time.perf_counter() - started)
        return times

    for greeks in ("standard", "all"):
        turns = [[seconds(binary, greeks) for binary in binaries] for _ in range(TURNS)]
        ours, released = (list(map(min, *side)) for side in zip(*turns, strict=True))
        detail = "; against ".join(
            f"{1e3 * statistics.mean(it):.2f} ms on average and {1e3 * max(it):.0f} at worst"
            for it in (ours, released)
        )
        work = f"The time of one option alone with `greeks={greeks}`, over the release's"
        yield Target(work, 1, sum(ours) / sum(released), detail, is_upper=True)


def peer_inversion(
    solved: Sequence[tuple[Contract, float]], stock: Fields, *, is_extrapolated: bool
) -> Callable[[], float]:
    """Times one volatility, by secants to 1e-4 from a start that is 5% off."""
    grids = [(it.peer(stock, is_extrapolated=is_extrapolated), found) for it, found in solved]
    searches = [partial(grid.invert, grid.price(found), 1.05 * found) for grid, found in grids]
    return lambda: processor_seconds(lambda: [search() for search in searches]) / len(searches)


def chain_target(
    name: str, least: float, binaries: list[Path], table: str, stock: Fields, *flags: str
) -> Target:
    def value(binary: Path) -> tuple[float, Rows]:
        result = run(binary, "chain", table, "--threads=1", *flags, stock=stock)
        solved = [row for row in result.rows if row["status"] == "ok"]
        return result.processor_seconds / len(solved), solved

    def solved(row: dict[str, str]) -> tuple[Contract, float]:
        is_call, days = row["option_type"] == "call", days_to(stock, row["expiry"])
        return Contract(is_call, float(row["strike"]), days), float(row["implied_volatility"])

    def seconds(binary: Path) -> float:
        return value(binary)[0]

    rows = value(binaries[0])[1]
    sample = [solved(row) for row in sample_of(rows)]
    theirs, accurate, ours, *released = best(
        *(peer_inversion(sample, stock, is_extrapolated=it) for it in (False, True)),
        *(partial(seconds, binary) for binary in binaries),
    )
    detail = (
        f"{1e6 * ours:.0f} µs for each of {len(rows):,} rows solved; "
        f"against {1e3 * theirs:.1f} ms, or {1e3 * accurate:.1f} ms at our accuracy"
    ) + "".join(f". Released: {theirs / it:.1f}" for it in released)
    return Target(f"{name}: volatilities and Greeks", least, theirs / ours, detail)


def quoted_rows(binary: Path, chain: Sequence[Contract]) -> str:
    """The rows under `QUOTES_HEADER`: a bid and an ask around each price, with `BORROW`."""
    truth = prices(binary, chain, "--accuracy=high", f"--dividend-yield={BORROW}")

    def quoted(contract: Contract, price: float) -> str:
        half_spread = 0.005 + price * min(0.02, 0.003 + 2e-5 * contract.days)
        return f"{contract.cells()},{max(price - half_spread, 0)},{price + half_spread}\n"

    return "".join(map(quoted, chain, numbers(truth, "price")))


def scaling_targets(binary: Path, chain: list[Contract], quotes: str) -> Iterator[Target]:
    table, value = QUOTES_HEADER + quotes, partial(run, binary, "chain")
    given = f"--dividend-yield={BORROW}"
    kinds = [
        (table, given, "--threads=1"),
        (table, given, "--threads=2"),
        (table, "--borrow=implied", "--threads=1"),
        (QUOTES_HEADER + 10 * quotes, given, "--threads=1"),
    ]
    turns = [[value(*kind) for kind in kinds] for _ in range(TURNS)]
    one, two, borrow, tenfold = (
        min(runs, key=lambda it: it.seconds) for runs in zip(*turns, strict=True)
    )
    solved = [(it, row) for it, row in zip(chain, one.rows, strict=True) if row["status"] == "ok"]
    promised = [(it, row) for it, row in solved if float(row["vega"]) >= 0.1 * it.strike]
    worst = max(abs(float(row["implied_volatility"]) - it.volatility) for it, row in promised)
    yield Target("The worst error in a promised volatility", 1e-4, worst, "", is_upper=True)
    for work, most, other, detail in [
        ("The time with `borrow=implied`", 1.3, borrow, ""),
        ("The time of ten times the rows", 11, tenfold, f"{tenfold.peak_megabytes:.0f} MB"),
    ]:
        ratio = other.processor_seconds / one.processor_seconds
        yield Target(work, most, ratio, detail, is_upper=True)
    yield Target("A chain on two threads against one", 1.8, one.seconds / two.seconds, "")
    yield Target("A chain's megabytes", 100, one.peak_megabytes, "", is_upper=True)
    added = two.peak_megabytes - one.peak_megabytes
    yield Target("The megabytes of a further thread", 4, added, "", is_upper=True)


def listed_targets(binaries: list[Path]) -> Iterator[Target]:
    """Today's binary is the first. A second is a release to set it against."""
    chain = contracts()
    quotes, given = quoted_rows(binaries[0], chain), f"--dividend-yield={BORROW}"
    yield book_target(binaries, chain)
    yield chain_target("The generated chain", 60, binaries, QUOTES_HEADER + quotes, market(), given)
    yield from scaling_targets(binaries[0], chain, quotes)
    if len(binaries) > 1:
        yield from lone_targets(binaries, chain)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--binary", type=Path, default=BINARY)
    parser.add_argument("--released", type=Path, help="a release's binary, to run beside it")
    real = {"spy": 75, "aapl": 60}
    for name in real:
        parser.add_argument(f"--{name}", type=Path, nargs=2, metavar=("CHAIN", "PARAMETERS"))
    arguments = parser.parse_args()
    binaries = [arguments.binary, *filter(None, [arguments.released])]
    targets = list(listed_targets(binaries))
    for name, least in real.items():
        if files := getattr(arguments, name):
            table, stock = files[0].read_text(), json.loads(files[1].read_text())
            targets.append(chain_target(name.upper(), least, binaries, table, stock))
    return report(targets)


if __name__ == "__main__":
    sys.exit(main())
