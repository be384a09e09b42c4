#!/usr/bin/env python3
"""Checks the surfaces' accuracy promise on seeded random options from the whole core domain.

    pip install -r benches/requirements.txt
    cargo build --release
    benches/sweep.py

Each surface at `standard` is read at random points, and so are its witnesses: the same engine at
`high`, the point engine at `high`, and at a constant rate QuantLib's QdFp. A breach is a price,
Greek or boundary on which two of them differ by more than both are allowed, with no warning that
names it, or a price further off than three times its estimate. The script exits with 1 on any.
"""

import argparse
import json
import math
import os
import random
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path

import options
import peer
from options import Fields
from promise import CLEAR_OF_THE_FLOOR, Reading, excesses, reading, warned_of
from service import PATIENCE_SECONDS, Service, serving
from targets import BINARY

POINTS_A_SET = 15
# A PDE surface at `high` can take 300 MB.
CACHE_MEGABYTES = 2048
# Odd, so that it meets every kind of put.
PDE_EVERY = 5
# QdFp's most precise scheme is itself good to about this share of the strike.
QDFP_ERROR = 2e-8


@dataclass(frozen=True)
class Point:
    t: float
    r: float
    x: float


@dataclass(frozen=True)
class Surface:
    service: Service
    option: Fields
    solved: Fields

    @classmethod
    def solve(cls, service: Service, option: Fields, engine: str, accuracy: str) -> "Surface":
        option = option | {"engine": engine, "accuracy": accuracy}
        return cls(service, option, service.post("/boundary", option))

    @property
    def lowest_rate(self) -> float:
        return 0 if self.option.get("model") == "cir" else -0.05

    def quote(self, point: Point) -> Fields:
        return self.service.post("/price", self.option | asdict(point))

    def is_clear_of_the_floor(self, point: Point) -> bool:
        if self.option.get("option_type") == "call":
            return True
        unpaid = sum(
            it["amount"] for it in self.option.get("dividends", []) if it["time"] > point.t
        )
        below = replace(point, r=point.r - CLEAR_OF_THE_FLOOR)
        return below.r >= self.lowest_rate and self.quote(below)["boundary"] > 2 * unpaid

    def read(self, point: Point) -> Reading:
        is_clear = self.is_clear_of_the_floor(point)
        return reading(self.option, self.solved["engine"], self.quote(point), is_clear)

    def draw(self, rng: random.Random, time: float) -> Point:
        """A third are at low rates, and a third beside the boundary, where errors are largest."""
        low, high = (-0.005, 0.03) if rng.random() < 1 / 3 else (-0.05, 0.25)
        rate = rng.uniform(max(low, self.lowest_rate), high)
        deviation = min(self.option["volatility"] * math.sqrt(self.option["maturity"] - time), 1)
        if self.option.get("option_type") == "call":
            deviation = -deviation
        boundary = self.quote(Point(time, rate, 1))["boundary"]
        if boundary and boundary < 3 and rng.random() < 1 / 3:
            return Point(time, rate, boundary * math.exp(0.3 * rng.random() * deviation))
        return Point(time, rate, math.exp(rng.uniform(-2.5, 1.5) * deviation))


@dataclass(frozen=True)
class Result:
    """One surface against its witnesses."""

    row: str
    solve_ms: float
    fell_back: bool
    # The largest difference in price from the first witness.
    error: float
    # For each point, the quantities that it warns of.
    warnings: list[set[str]]
    worst_share: float
    breaches: int


def check(row: str, surface: Surface, witnesses: dict[Point, list[Reading]]) -> Result:
    errors, warnings, shares = [], [], []
    for point, others in witnesses.items():
        own = surface.read(point)
        errors.append(abs(own.answer["price"] - others[0].answer["price"]))
        warnings.append(warned_of(own.answer))
        found = [(*it, other.source) for other in others for it in excesses(own, other).items()]
        name, share, source = max(found, key=lambda it: it[1])
        shares.append(share)
        if share > 1:
            request = json.dumps(surface.option | asdict(point))
            print(f"{name} at {share:.1f} against {source}: {request}", file=sys.stderr)
    is_auto_put = surface.option["engine"] == "auto" and row.startswith("Vasicek put")
    fell_back = is_auto_put and surface.solved["engine"] == "pde"
    breaches = sum(share > 1 for share in shares)
    return Result(
        row, surface.solved["solve_ms"], fell_back, max(errors), warnings, max(shares), breaches
    )


def by_point_engine(surface: Surface, point: Point) -> Reading:
    option = surface.option | {"engine": "point", "accuracy": "high"}
    answer = surface.service.post("/price", option | asdict(point))
    return reading(option, "point", answer, is_clear=False)


def against_qdfp(service: Service, put: Fields, rng: random.Random) -> Result:
    put = put | {"mean_reversion": 0, "rate_volatility": 0}
    surface = Surface.solve(service, put, "auto", "standard")

    def witness(point: Point) -> list[Reading]:
        price = peer.at_a_constant_rate(peer.Put(**put), point.r, point.x, fast=False)()
        answer = {"price": price, "error_estimate": QDFP_ERROR / 3}
        return [Reading("QdFp", answer, {"price": QDFP_ERROR})]

    points = [surface.draw(rng, 0) for _ in range(4)]
    return check("Vasicek put at a constant rate", surface, {it: witness(it) for it in points})


def draw_option(rng: random.Random, index: int) -> tuple[str, Fields]:
    """Four in seven are the integral engine's."""
    if index % 7 < 4:
        put = options.vasicek_put(rng, index % 7)
        return "Vasicek put" + (" with a yield" if put["dividend_yield"] else ""), put
    if index % 7 == 4:
        return "Listed, Hull-White", options.surface_of(options.listed(rng))
    option = options.surface_of(options.core(rng))
    if index % 7 == 5:
        return "CIR", options.under_cir(rng, option)
    is_the_integral_engines = option["option_type"] == "put" and "dividends" not in option
    call = {"option_type": "call"} if is_the_integral_engines else {}
    return "Vasicek call, or cash dividends", option | call


def results_of(service: Service, seed: int, index: int) -> Iterator[Result]:
    rng = random.Random(f"{seed} {index}")
    row, option = draw_option(rng, index)
    surface = Surface.solve(service, option, "auto", "standard")
    times = [rng.choice([0, rng.random() * option["maturity"]]) for _ in range(POINTS_A_SET)]
    finer = Surface.solve(service, option, surface.solved["engine"], "high")
    witnesses = {it: [finer.read(it)] for it in (surface.draw(rng, time) for time in times)}
    if row != "CIR":
        for point, others in witnesses.items():
            others.append(by_point_engine(surface, point))
    yield check(row, surface, witnesses)
    if row.startswith("Vasicek put"):
        yield against_qdfp(service, option, rng)
        if index % PDE_EVERY == 0:
            by_pde = Surface.solve(service, option, "pde", "standard")
            yield check("Vasicek put, by `pde`", by_pde, witnesses)


def try_set(service: Service, seed: int, index: int) -> list[Result]:
    return list(results_of(service, seed, index))


def spread(values: list[float], style: str) -> str:
    ranked = sorted(values)
    places = [len(ranked) // 2, math.ceil(0.99 * len(ranked)) - 1, -1]
    return " / ".join(format(ranked[place], style) for place in places)


def report(results: list[Result]) -> None:
    kinds = [{"price", "european_price"}, {"delta", "gamma", "rate_delta"}, {"boundary"}]
    headings = [
        "Option",
        "Sets",
        "Error",
        "Solve, ms",
        "Fell back",
        "Warned, %",
        "Breaches",
        "Worst",
    ]
    print("|", " | ".join(headings), "|\n" + "|---" * len(headings) + "|")
    for row in sorted({result.row for result in results}):
        sets = [result for result in results if result.row == row]
        points = [warned for result in sets for warned in result.warnings]
        warned = [100 * sum(bool(it & kind) for it in points) / len(points) for kind in kinds]
        cells = [
            row,
            len(sets),
            spread([result.error for result in sets], ".0e").replace("e-0", "e-"),
            spread([result.solve_ms for result in sets], ".0f"),
            sum(result.fell_back for result in sets),
            " / ".join(f"{share:.1f}" for share in warned),
            sum(result.breaches for result in sets),
            f"{max(result.worst_share for result in sets):.1f}",
        ]
        print("|", " | ".join(map(str, cells)), "|")
    print("\nErrors and times are the median, the 99th percentile and the worst.")
    print("Warned are the points that warn of a price, of a Greek and of the boundary.")


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--sets", type=int, default=700)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--workers", type=int, default=os.cpu_count())
    parser.add_argument("--binary", type=Path, default=BINARY)
    arguments = parser.parse_args()
    settings = {"cache_megabytes": CACHE_MEGABYTES, "request_timeout_seconds": PATIENCE_SECONDS}
    results = []
    with (
        serving(arguments.binary, **settings) as service,
        ProcessPoolExecutor(arguments.workers) as pool,
    ):
        sets = pool.map(partial(try_set, service, arguments.seed), range(arguments.sets))
        for done, each in enumerate(sets, start=1):
            results += each
            if done % 50 == 0:
                print(f"{done} of {arguments.sets} sets", file=sys.stderr)
    report(results)
    return 1 if any(result.breaches for result in results) else 0


if __name__ == "__main__":
    sys.exit(main())
