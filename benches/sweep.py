#!/usr/bin/env python3
"""Checks the accuracy promise on seeded random Vasicek puts from the whole core domain.

    pip install -r benches/requirements.txt
    cargo build --release
    benches/sweep.py

Each engine at `standard` is checked against the other at `high`, and at a constant rate against
QuantLib's QdFp. A breach is an error past the promise, or past three times its estimate, by more
than the check's own error estimate. It is disputed if the same engine at `high` bears the answer
out. The script exits with 1 on a breach that is not.
"""

import argparse
import json
import math
import os
import random
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import peer
from peer import Put
from service import HERE, Service, serving

TOLERANCE = {"integral": 1e-6, "pde": 1e-5, "point": 1e-5}
POINTS_A_SET = 16
# A PDE surface at `high` can take 100 MB.
CACHE_MEGABYTES = 2048
# Odd, so that it meets every kind of set.
PDE_EVERY = 5
# QdFp's most precise scheme is itself good to about this share of the strike.
QDFP_ERROR = 2e-8

Answer = dict[str, Any]


@dataclass(frozen=True)
class Point:
    t: float
    r: float
    x: float


@dataclass(frozen=True)
class Surface:
    """A solved put with a strike of 1."""

    service: Service
    answer: Answer

    @classmethod
    def solve(cls, service: Service, put: Put, engine: str, accuracy: str) -> "Surface":
        query = urlencode({**asdict(put), "engine": engine, "accuracy": accuracy})
        return cls(service, json.loads(service.get(f"/boundary?{query}&t=0&r=0")))

    def quote(self, point: Point) -> Answer:
        query = urlencode({"surface_id": self.answer["surface_id"], **asdict(point)})
        return dict(json.loads(self.service.get(f"/price?{query}")))

    def tolerance(self, point: Point) -> float:
        """The PDE engine gets ten times its error deep in the money next to the floor."""
        engine = self.answer["engine"]
        is_steep = (
            engine == "pde"
            and self.quote(point)["delta"] < -0.9
            and self.quote(replace(point, r=max(point.r - 0.03, -0.05)))["boundary"] == 0
        )
        return TOLERANCE[engine] * (10 if is_steep else 1)


@dataclass(frozen=True)
class PointEngine(Surface):
    """Stands in for a surface, and solves each point afresh."""

    @classmethod
    def solve(cls, service: Service, put: Put, engine: str, accuracy: str) -> "Surface":
        query = urlencode({**asdict(put), "engine": engine, "accuracy": accuracy, "r": 0, "x": 1})
        answer = json.loads(service.get(f"/price?{query}"))
        chosen = {"engine": engine}
        return cls(service, {**answer, **chosen, "parameters": chosen, "solve_ms": math.nan})


@dataclass(frozen=True)
class Result:
    """One surface against its check, at the worst of its points."""

    row: str
    solve_ms: float
    error: float
    fell_back: bool
    warned: bool
    # These two leave out what the check's own error can explain.
    over_estimate: float
    over_promise: float
    is_disputed: bool = False


def check(row: str, surface: Surface, expected: dict[Point, Answer]) -> Result:
    errors, over_estimate, over_promise = [], [], []
    for point, truth in expected.items():
        quote = surface.quote(point)
        errors.append(abs(quote["price"] - truth["price"]))
        unexplained = errors[-1] - truth["error_estimate"]
        over_estimate.append(unexplained / max(quote["error_estimate"], 1e-15))
        over_promise.append(unexplained / surface.tolerance(point))
    answer = surface.answer
    fell_back = answer["parameters"]["engine"] == "auto" and answer["engine"] == "pde"
    worst = max(errors), fell_back, bool(answer["warnings"]), max(over_estimate), max(over_promise)
    return Result(row, answer["solve_ms"], *worst)


def random_put(rng: random.Random, index: int) -> Put:
    """Half are uniform on the core domain, and half log-uniform, like the options people hold."""

    def size(least: float, most: float) -> float:
        if index % 2 == 0:
            return rng.uniform(least, most)
        return math.exp(rng.uniform(math.log(least), math.log(most)))

    return Put(
        strike=1,
        maturity=round(size(2, 3650)) / peer.DAYS_A_YEAR,
        volatility=size(0.05, 1),
        correlation=rng.uniform(-0.95, 0.95),
        mean_reversion=size(0.01, 3),
        long_run_rate=rng.uniform(-0.05, 0.25) if index % 2 == 0 else rng.uniform(-0.01, 0.08),
        rate_volatility=size(0.001, 0.03),
        dividend_yield=size(0.002, 0.15) if index % 4 >= 2 else 0,
    )


def random_point(rng: random.Random, put: Put, surface: Surface, time: float) -> Point:
    """A third are at low rates, and a third just above the boundary, where errors are largest."""
    rate = rng.uniform(-0.005, 0.03) if rng.random() < 1 / 3 else rng.uniform(-0.05, 0.25)
    deviation = put.volatility * math.sqrt(put.maturity - time)
    boundary = surface.quote(Point(time, rate, 1))["boundary"]
    if boundary > 0 and rng.random() < 1 / 3:
        return Point(time, rate, boundary * math.exp(0.3 * rng.random() * min(deviation, 1)))
    return Point(time, rate, math.exp(rng.uniform(-2.5, 1.5) * deviation))


def try_set(service: Service, seed: int, index: int) -> list[Result]:
    rng = random.Random(f"{seed} {index}")
    put = random_put(rng, index)
    solve = partial(Surface.solve, service)
    auto = solve(put, "auto", "standard")
    times = [rng.choice([0, rng.random() * put.maturity]) for _ in range(POINTS_A_SET)]
    points = [random_point(rng, put, auto, time) for time in times]

    def at_high(engine: str) -> dict[Point, Answer]:
        surface = solve(put, engine, "high")
        return {point: surface.quote(point) for point in points}

    def cross_check(row: str, surface: Surface) -> Result:
        engine = surface.answer["engine"]
        result = check(row, surface, at_high("pde" if engine == "integral" else "integral"))
        if is_a_breach(result) and not is_a_breach(check(row, surface, at_high(engine))):
            return replace(result, is_disputed=True)
        return result

    constant = replace(put, mean_reversion=0, rate_volatility=0)
    at_constant = solve(constant, "auto", "standard")
    by_qdfp = {
        point: {
            "price": peer.at_a_constant_rate(constant, point.r, point.x, fast=False)(),
            "error_estimate": QDFP_ERROR,
        }
        for point in [random_point(rng, constant, at_constant, 0) for _ in range(4)]
    }
    kind = "with a yield" if put.dividend_yield else "no dividends"
    results = [
        cross_check(f"`auto`, {kind}, against the other engine", auto),
        check(f"`auto`, {kind}, against QdFp", at_constant, by_qdfp),
    ]
    point, at_a_point = (
        PointEngine.solve(service, it, "point", "standard") for it in (put, constant)
    )
    results += [
        check("`point` against the integral engine", point, at_high("integral")),
        check("`point` against QdFp", at_a_point, by_qdfp),
    ]
    if index % PDE_EVERY == 0:
        pde = solve(put, "pde", "standard")
        results.append(cross_check("`pde` against the integral engine", pde))
    for result in filter(is_a_breach, results):
        print(f"Set {index}: {put}\n  {result}", file=sys.stderr)
    return results


def is_a_breach(result: Result) -> bool:
    return result.over_estimate > 3 or result.over_promise > 1


def spread(values: list[float], style: str) -> str:
    if math.isnan(values[0]):
        return ""
    ranked = sorted(values)
    places = [len(ranked) // 2, math.ceil(0.99 * len(ranked)) - 1, -1]
    return " / ".join(format(ranked[place], style) for place in places)


def report(results: list[Result]) -> None:
    counts = ["Fell back", "Warned", "Understated", "Breaches", "Disputed"]
    headings = ["Check", "Sets", "Error", "Solve, ms", *counts]
    print("|", " | ".join(headings), "|\n" + "|---" * len(headings) + "|")
    for row in sorted({result.row for result in results}):
        sets = [result for result in results if result.row == row]
        cells = [
            row,
            len(sets),
            spread([result.error for result in sets], ".0e").replace("e-0", "e-"),
            spread([result.solve_ms for result in sets], ".1f"),
            sum(result.fell_back for result in sets),
            sum(result.warned for result in sets),
            sum(result.over_estimate > 1 for result in sets),
            sum(map(is_a_breach, sets)),
            sum(result.is_disputed for result in sets),
        ]
        print("|", " | ".join(map(str, cells)), "|")
    print("\nErrors and times are the median, the 99th percentile and the worst.")


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--sets", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--workers", type=int, default=os.cpu_count())
    parser.add_argument("--binary", type=Path, default=HERE.parent / "target/release/stopline")
    arguments = parser.parse_args()
    results = []
    with (
        serving(arguments.binary, cache_megabytes=CACHE_MEGABYTES) as service,
        ProcessPoolExecutor(arguments.workers) as pool,
    ):
        sets = pool.map(partial(try_set, service, arguments.seed), range(arguments.sets))
        for done, each in enumerate(sets, start=1):
            results += each
            if done % 50 == 0:
                print(f"{done} of {arguments.sets} sets", file=sys.stderr)
    report(results)
    return 1 if any(is_a_breach(it) and not it.is_disputed for it in results) else 0


if __name__ == "__main__":
    sys.exit(main())
