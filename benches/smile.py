#!/usr/bin/env python3
"""Measures the smile's fit and its time, beside QuantLib's Andreasen and Huge.

    cargo build --release
    benches/smile.py
    benches/smile.py --chain SPY spy.csv spy.json --chain NVDA nvda.csv nvda.json

The generated chain is `listed.py`'s, with a smooth surface and quotes in whole cents. A real chain
comes with a parameter file. Times are processor times of the whole command, on one thread.
"""

import argparse
import json
import math
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import QuantLib as ql

import listed
from listed import QUOTES_HEADER, Rows, best, processor_seconds, run
from options import Fields
from targets import BINARY, Target, report


@dataclass(frozen=True)
class Listed(listed.Contract):
    @property
    def volatility(self) -> float:
        """Gatheral and Jacquier's SSVI, which has no arbitrage at these parameters."""
        years, skew = self.days / 365, -0.6
        variance = (0.12 + 0.03 * math.sqrt(years)) ** 2 * years
        turn = (math.log(self.strike / listed.SPOT) - 0.04 * years) / math.sqrt(variance)
        total = 0.5 * variance * (1 + skew * turn + math.sqrt((turn + skew) ** 2 + 1 - skew**2))
        return math.sqrt(total / years)


def generated(binary: Path, strikes: int) -> tuple[list[Listed], str]:
    """`strikes` times as many as `listed.py` has."""
    chain = [
        Listed(it.is_call, round(it.strike + 0.03 * extra, 2), it.days)
        for it in listed.contracts()
        for extra in range(strikes)
    ]
    rows = [line.rsplit(",", 2) for line in listed.quoted_rows(binary, chain).splitlines()]
    cents = [
        f"{terms},{math.floor(100 * float(bid)) / 100},{math.ceil(100 * float(ask)) / 100}\n"
        for terms, bid, ask in rows
    ]
    return chain, QUOTES_HEADER + "".join(cents)


def fit(binary: Path, table: str, stock: Fields) -> Fields:
    with tempfile.NamedTemporaryFile("w") as file:
        json.dump(stock, file)
        file.flush()
        command = [str(binary), "smile", "-", f"--parameters={file.name}"]
        done = subprocess.run(command, input=table, capture_output=True, text=True, check=True)
    return dict(json.loads(done.stdout)["parameters"])


def marks(binary: Path, table: str, smile: Fields) -> Rows:
    """Those of the live contracts that have a bid and an ask."""
    rows = run(binary, "chain", table, stock=smile).rows
    return [it for it in rows if it["edge"] and float(it["bid"] or 0) * float(it["ask"] or 0) > 0]


def is_out(row: dict[str, str]) -> bool:
    return (float(row["strike"]) > float(row["spot"])) == (row["option_type"] == "call")


def inside(rows: Rows) -> float:
    return 100 * sum(float(it["edge"]) == 0 for it in rows) / len(rows)


def table_of(rows: Rows) -> str:
    names = QUOTES_HEADER.strip().split(",")
    return QUOTES_HEADER + "".join(",".join(it[name] for name in names) + "\n" for it in rows)


def shaken(row: dict[str, str], rng: random.Random) -> dict[str, str]:
    """The same spread, around a mid that is anywhere within the old one."""
    bid, ask = float(row["bid"]), float(row["ask"])
    move = max((ask - bid) * rng.uniform(-0.5, 0.5), -0.99 * bid)
    return row | {"bid": str(bid + move), "ask": str(ask + move)}


def fit_targets(binary: Path, name: str, table: str, stock: Fields) -> Iterator[Target]:
    smile = fit(binary, table, stock)
    rows, market = marks(binary, table, smile), smile | {"smile": None}
    out = list(filter(is_out, rows))
    yield Target(f"{name}: % inside, out of the money", 99, inside(out), f"of {len(out)}")
    yield Target(f"{name}: % inside, of all", 97, inside(rows), f"of {len(rows)}")

    strikes = sorted({(it["expiry"], float(it["strike"])) for it in rows})
    even = set(strikes[::2])
    halves = [
        [it for it in rows if ((it["expiry"], float(it["strike"])) in even) == side]
        for side in (True, False)
    ]
    rest = marks(binary, table_of(halves[1]), fit(binary, table_of(halves[0]), market))
    yield Target(
        f"{name}: % inside, of strikes left out", 95, inside(list(filter(is_out, rest))), ""
    )

    rng = random.Random(1)
    moved = marks(
        binary, table_of(rows), fit(binary, table_of([shaken(it, rng) for it in rows]), market)
    )
    shares = [
        abs(float(it["smile_volatility"]) - float(other["smile_volatility"]))
        / (float(it["ask_volatility"]) - float(it["bid_volatility"]))
        for it, other in zip(rows, moved, strict=True)
        if is_out(it)
        and it["bid_volatility"]
        and abs(float(it["delta"])) > 0.25
        and float(it["ask"]) > float(it["bid"])
    ]
    detail = f"{sum(shares) / len(shares):.2f} on average"
    yield Target(
        f"{name}: worst move when shaken, in spreads", 1, max(shares), detail, is_upper=True
    )


def seconds(binary: Path, command: str, table: str, stock: Fields, *flags: str) -> float:
    return run(binary, command, table, "--threads=1", *flags, stock=stock).processor_seconds


def time_targets(binary: Path, name: str, table: str, stock: Fields) -> Iterator[Target]:
    smile, chain = best(
        partial(seconds, binary, "smile", table, stock),
        partial(seconds, binary, "chain", table, stock, "--borrow=implied"),
    )
    yield Target(
        f"{name}: time, over the chain's", 2, smile / chain, f"{smile:.2f} s", is_upper=True
    )


def peer_target(binary: Path, table: str) -> Target:
    """QuantLib gets the easier task: our mid volatilities, as if they were European."""
    rows = marks(binary, table, fit(binary, table, listed.market()))
    rows = [it for it in rows if is_out(it) and it["bid_volatility"] and it["implied_volatility"]]
    today = ql.DateParser.parseISO(str(listed.TODAY))
    ql.Settings.instance().evaluationDate = today
    quotes = ql.CalibrationSet()
    found: list[float] = []
    for it in rows:
        kind = ql.Option.Call if it["option_type"] == "call" else ql.Option.Put
        exercise = ql.EuropeanExercise(ql.DateParser.parseISO(it["expiry"]))
        option = ql.VanillaOption(ql.PlainVanillaPayoff(kind, float(it["strike"])), exercise)
        quotes.push_back((option, ql.SimpleQuote(float(it["implied_volatility"]))))

    def by_peer() -> None:
        curves = [ql.FlatForward(today, it, ql.Actual365Fixed()) for it in (0.053, 0.012)]
        spot, rates = (
            ql.QuoteHandle(ql.SimpleQuote(listed.SPOT)),
            map(ql.YieldTermStructureHandle, curves),
        )
        surface = ql.AndreasenHugeVolatilityAdapter(
            ql.AndreasenHugeVolatilityInterpl(quotes, spot, *rates)
        )
        found[:] = [
            surface.blackVol(ql.DateParser.parseISO(it["expiry"]), float(it["strike"]))
            for it in rows
        ]

    theirs, ours = processor_seconds(by_peer), seconds(binary, "smile", table, listed.market())
    within = sum(
        float(it["bid_volatility"]) <= volatility <= float(it["ask_volatility"])
        for it, volatility in zip(rows, found, strict=True)
    )
    detail = f"it takes {theirs:.1f} s, and has {100 * within / len(rows):.1f}% inside"
    return Target("Times as fast as Andreasen and Huge", 1, theirs / ours, detail)


def generated_targets(binary: Path) -> Iterator[Target]:
    (chain, table), stock = generated(binary, 1), listed.market()
    yield from fit_targets(binary, "Generated", table, stock)
    yield from time_targets(binary, "Generated", table, stock)
    smile, bare = fit(binary, table, stock), "option_type,strike,expiry\n"
    bare += "".join(f"{it.cells()}\n" for it in chain)
    rows = run(binary, "price", bare, stock=smile).rows
    errors = [
        abs(float(row["volatility"]) - it.volatility)
        for it, row in zip(chain, rows, strict=True)
        if it.days > 5 and 0.1 < abs(float(row["delta"])) < 0.5
    ]
    detail = f"{sum(errors) / len(errors):.0e} on average"
    yield Target(
        "Its worst error in a volatility, at deltas over 0.1",
        0.005,
        max(errors),
        detail,
        is_upper=True,
    )
    one, tenfold, marked, given = best(
        *(partial(seconds, binary, "smile", it, stock) for it in (table, generated(binary, 10)[1])),
        partial(seconds, binary, "price", bare, smile),
        partial(seconds, binary, "price", listed.book(chain), stock, "--engine=point"),
    )
    yield Target("Ten times the quotes, in time", 15, tenfold / one, "", is_upper=True)
    yield Target(
        "A price from it, over one from a volatility", 3, marked / given, "", is_upper=True
    )
    yield peer_target(binary, table)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--binary", type=Path, default=BINARY)
    parser.add_argument(
        "--chain", nargs=3, action="append", default=[], metavar=("NAME", "QUOTES", "PARAMETERS")
    )
    arguments = parser.parse_args()
    targets = list(generated_targets(arguments.binary))
    for name, quotes, parameters in arguments.chain:
        chain = name, Path(quotes).read_text(), json.loads(Path(parameters).read_text())
        targets += [*fit_targets(arguments.binary, *chain), *time_targets(arguments.binary, *chain)]
    return report(targets)


if __name__ == "__main__":
    sys.exit(main())
