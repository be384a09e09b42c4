#!/usr/bin/env python3
"""Times `stopline risk` on a thousand positions from `listed.py`'s chain, beside QuantLib.

    cargo build --release
    benches/risk.py

The times are processor times of the whole command, on one thread. The large runs are made once,
and the others count at their best of five.
"""

import itertools
import random
import sys
from collections.abc import Sequence

import listed
from listed import Contract, Run
from targets import BINARY, Target, report

POSITIONS = 1000
SPOT_SHIFTS = [0.03 * step for step in range(-5, 6)]
VOLATILITY_SHIFTS = [-0.04, -0.02, 0, 0.02, 0.04]
PILLARS = [1 / 12, 2 / 12, 0.25, 4 / 12, 0.5, 1, 2, 3, 5]
MARKET = listed.market() | {
    "curve": [{"time": years, "zero_rate": 0.055 - 0.0025 * years} for years in PILLARS]
}


def risk(held: Sequence[Contract], spots: Sequence[float], volatilities: Sequence[float]) -> Run:
    rows = (f"{it.cells()},{it.volatility},{(-1) ** place}\n" for place, it in enumerate(held))
    table = "option_type,strike,expiry,volatility,quantity\n" + "".join(rows)
    shifts = {"spot-shifts": spots, "volatility-shifts": volatilities}
    flags = [f"--{name}={','.join(map(str, values))}" for name, values in shifts.items()]
    flags += ["--multiplier=100", "--format=csv", "--threads=1"]
    return listed.run(BINARY, "risk", table, *flags, stock=MARKET)


def peer_seconds(held: Sequence[Contract]) -> float:
    """QuantLib's time for one price, over a sample of the positions and the scenarios."""
    moves = itertools.cycle(itertools.product(SPOT_SHIFTS, VOLATILITY_SHIFTS))
    grids = [
        (it.peer(MARKET | {"spot": listed.SPOT * (1 + spot)}), it.volatility + volatility)
        for it, (spot, volatility) in zip(listed.sample_of(held), moves, strict=False)
    ]
    seconds = listed.processor_seconds(lambda: [grid.price(at) for grid, at in grids])
    return seconds / len(grids)


def main() -> int:
    many = random.Random(1).choices(listed.contracts(), k=10 * POSITIONS)
    held, flags = many[:POSITIONS], ("--engine=point", "--threads=1")
    theirs, prices, greeks = listed.best(
        lambda: peer_seconds(held),
        lambda: (
            listed.run(BINARY, "price", listed.book(held), *flags, stock=MARKET).processor_seconds
        ),
        lambda: risk(held, [0], [0]).processor_seconds,
    )
    grid, large = risk(held, SPOT_SHIFTS, VOLATILITY_SHIFTS), risk(many, [0], [0])
    loop = theirs * POSITIONS * len(SPOT_SHIFTS) * len(VOLATILITY_SHIFTS)
    detail = f"{grid.processor_seconds:.1f} s against {loop:.0f} s"
    growth = large.processor_seconds / greeks
    return report(
        [
            Target("55 scenarios, times as fast", 100, loop / grid.processor_seconds, detail),
            Target(
                "The same, less the Greeks' time", 100, loop / (grid.processor_seconds - greeks), ""
            ),
            Target("Greeks over prices", 15, greeks / prices, f"{greeks:.1f} s", is_upper=True),
            Target("Ten times the positions", 11, growth, "", is_upper=True),
            Target("Their peak megabytes", 200, large.peak_megabytes, "", is_upper=True),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
