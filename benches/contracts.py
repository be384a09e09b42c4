#!/usr/bin/env python3
"""Times the other contracts beside the American option on a stock, on `listed.py`'s chain.

    cargo build --release
    benches/contracts.py
    benches/contracts.py --released OLD/target/release/stopline --spy spy.csv spy.json

The times are processor times of the whole command, on one thread, each at its best of five.
"""

import argparse
import json
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import QuantLib as ql

from listed import (
    CONSTANT_RATE,
    QUOTES_HEADER,
    SPOT,
    Contract,
    best,
    book,
    contracts,
    market,
    numbers,
    processor_seconds,
    quoted_rows,
    run,
)
from options import Fields
from targets import BINARY, Target, report

PAPER = {"K": 100, "sigma": 0.4, "kappa": 0.3, "theta": 0.05, "beta": 0.01, "rho": 0.5}


def seconds(binary: Path, command: str, table: str, stock: Fields, *flags: str) -> float:
    return run(binary, command, table, "--threads=1", *flags, stock=stock).processor_seconds


def european_targets(binary: Path, chain: list[Contract]) -> Iterator[Target]:
    """The chain is repeated, so that starting the command counts for little."""
    stock = market(is_random=False) | {"dividends": [], "exercise_style": "european"}
    prices = numbers(run(binary, "price", book(chain), stock=stock), "price")
    quoted = [(it, price) for it, price in zip(chain, prices, strict=True) if price > 0.05] * 10
    table = QUOTES_HEADER + "".join(f"{it.cells()},{p - 0.01},{p + 0.01}\n" for it, p in quoted)
    today = ql.Settings.instance().evaluationDate
    rates = ql.YieldTermStructureHandle(ql.FlatForward(today, CONSTANT_RATE, ql.Actual365Fixed()))
    flat = ql.BlackConstantVol(today, ql.NullCalendar(), 0.2, ql.Actual365Fixed())
    spot = ql.QuoteHandle(ql.SimpleQuote(SPOT))
    process = ql.BlackScholesProcess(spot, rates, ql.BlackVolTermStructureHandle(flat))

    def peer(it: Contract) -> ql.VanillaOption:
        payoff = ql.PlainVanillaPayoff(ql.Option.Call if it.is_call else ql.Option.Put, it.strike)
        return ql.VanillaOption(payoff, ql.EuropeanExercise(today + it.days))

    peers = [(peer(it), price + 1e-6) for it, price in quoted]
    theirs, ours = best(
        lambda: processor_seconds(lambda: [it.impliedVolatility(p, process) for it, p in peers]),
        partial(seconds, binary, "chain", table, stock),
    )
    micros = 1e6 * ours / len(quoted)
    yield Target("A European chain's row, in µs", 20, micros, "", is_upper=True)
    detail = f"one volatility in {1e6 * theirs / len(quoted):.1f} µs, against our three"
    yield Target("The same, times as fast as QuantLib", 1, theirs / ours, detail)


def style_targets(binary: Path, chain: list[Contract]) -> Iterator[Target]:
    def dates(it: Contract) -> str:
        return ",".join(str(it.days / 365 * month / 12) for month in range(1, 13))

    header, *rows = book(chain).splitlines()
    dated = [f'{row},bermudan,"{dates(it)}"' for row, it in zip(rows, chain, strict=True)]
    bermudans = "\n".join([f"{header},exercise_style,exercise_dates", *dated])
    priced = partial(seconds, binary, "price")
    future = market() | {"dividends": [], "underlying_type": "future"}
    american, *others = best(
        partial(priced, book(chain), market(), "--engine=point"),
        partial(priced, bermudans, market()),
        partial(priced, book(chain), future),
    )
    for name, time in zip(["Bermudan with 12 dates", "On a future"], others, strict=True):
        detail = f"{1e6 * time / len(chain):.0f} µs"
        yield Target(f"{name}, over American", 1.5, time / american, detail, is_upper=True)


def perpetual_targets(binary: Path) -> Iterator[Target]:
    point, stocks = "r,x\n0.0478,82.11\n", [PAPER | {"T": it} for it in ("perpetual", 50)]
    own, fifty = best(*(partial(seconds, binary, "price", point, it) for it in stocks))
    detail = f"{1e3 * own:.0f} ms"
    yield Target("The perpetual put, over fifty years", 1, own / fifty, detail, is_upper=True)
    # The rows keep the command waiting at its pipe, where its memory can be read.
    megabytes = run(binary, "price", point + "0.05,90\n" * 1000, stock=stocks[0]).peak_megabytes
    yield Target("Its peak memory, in MB", 50, megabytes, "", is_upper=True)


def chain_targets(binaries: list[Path], name: str, table: str, stock: Fields) -> Iterator[Target]:
    decided, plain, *released = best(
        partial(seconds, binaries[0], "chain", table, stock, "--borrow=implied", "--decisions"),
        *(partial(seconds, it, "chain", table, stock, "--borrow=implied") for it in binaries),
    )
    yield Target(f"{name} with decisions, over without", 2, decided / plain, "", is_upper=True)
    for time in released:
        yield Target(f"{name}, over the release", 1, plain / time, "", is_upper=True)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--binary", type=Path, default=BINARY)
    parser.add_argument("--released", type=Path, nargs="*", default=[])
    parser.add_argument("--spy", type=Path, nargs=2, metavar=("QUOTES", "PARAMETERS"))
    arguments = parser.parse_args()
    binary, chain = arguments.binary, contracts()
    binaries, generated = [binary, *arguments.released], QUOTES_HEADER + quoted_rows(binary, chain)
    targets = [
        *european_targets(binary, chain),
        *style_targets(binary, chain),
        *perpetual_targets(binary),
        *chain_targets(binaries, "The generated chain", generated, market()),
    ]
    if arguments.spy:
        table, stock = (path.read_text() for path in arguments.spy)
        targets += chain_targets(binaries, "SPY", table, json.loads(stock))
    return report(targets)


if __name__ == "__main__":
    sys.exit(main())
