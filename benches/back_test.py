#!/usr/bin/env python3
"""Times `stopline chain` on a back-test: 4,000 contracts a day, each day on its own curve.

    cargo build --release
    benches/back_test.py

It takes about six minutes on two cores. The quotes are those of `listed.py`, moved on day by day.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

import listed
from service import peak_megabytes
from targets import BINARY, Target, report

ROWS_A_DAY = 4000
MARKET = ["--mean-reversion=0.065", "--rate-volatility=0.016", "--correlation=0.1"]


def trading_days(count: int) -> list[date]:
    days = (listed.TODAY + timedelta(offset) for offset in range(2 * count))
    return [day for day in days if day.weekday() < 5][:count]


def rows(quotes: list[list[str]], days: list[date], *, is_quoted: bool) -> Iterator[str]:
    yield "quote_date,root,nonstandard,underlying_price," + listed.QUOTES_HEADER
    spots = {"A": listed.SPOT, "B": listed.SPOT + 0.01}
    for day in days:
        for index in range(ROWS_A_DAY):
            side, strike, expiry, bid, ask = quotes[index % len(quotes)]
            # An adjusted contract is read and written like any other, and takes no solve.
            root, is_adjusted = "AB"[index // len(quotes)], int(not is_quoted)
            moved = date.fromisoformat(expiry) + (day - listed.TODAY)
            cells = day, root, is_adjusted, spots[root], side, strike, moved, bid, ask
            yield ",".join(map(str, cells)) + "\n"


def run(folder: Path, table: Iterator[str]) -> tuple[float, float]:
    """The processor's seconds, and the peak megabytes."""
    with (folder / "quotes.csv").open("w") as file:
        file.writelines(table)
    histories = ["--yields=yields.csv", "--dividend-history=dividends.csv"]
    arguments = [str(BINARY), "chain", "quotes.csv", *histories, *MARKET]
    megabytes = 0.0
    with subprocess.Popen(
        arguments, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as child:
        while os.waitid(os.P_PID, child.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT) is None:
            megabytes = max(megabytes, peak_megabytes(child.pid))
            time.sleep(0.1)
        _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        raise RuntimeError("stopline chain failed")
    return usage.ru_utime + usage.ru_stime, megabytes


def main() -> int:
    lines = listed.quoted_rows(BINARY, listed.contracts()).splitlines()
    quotes, days = [line.split(",") for line in lines], trading_days(250)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        curves = (f"{day},{5.5 - at / 500},5.3,4.9,4.6\n" for at, day in enumerate(days))
        (folder / "yields.csv").write_text("Date,3 Mo,1 Yr,2 Yr,3 Yr\n" + "".join(curves))
        ex_dates = [listed.TODAY + timedelta(day) for day in listed.EX_DAYS]
        paid = (f"{root},{day},{listed.DIVIDEND}\n" for root in "AB" for day in ex_dates)
        (folder / "dividends.csv").write_text("ticker,ex_date,amount\n" + "".join(paid))
        short, _ = run(folder, rows(quotes, days[:25], is_quoted=True))
        long, megabytes = run(folder, rows(quotes, days, is_quoted=True))
        unsolved, _ = run(folder, rows(quotes, days, is_quoted=False))
    return report(
        [
            Target("250 days over 25", 11, long / short, f"{long:.0f} s", is_upper=True),
            Target("Megabytes for a million rows", 300, megabytes, "", is_upper=True),
            Target("Share of reading and writing", 0.2, unsolved / long, "", is_upper=True),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
