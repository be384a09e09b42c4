#!/usr/bin/env python3
"""Checks the perpetual put and the decisions to exercise, on seeded random options.

    cargo build --release
    benches/sweep_exercise.py

A perpetual put is read at twelve points, four of them beside its boundary, and checked against the
same at `high`. A critical spot is checked against the PDE engine's boundary at `high`, and where
there is no decision, that engine must have none either. It exits with 1 on any breach.
"""

import argparse
import math
import random
import sys
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

import options
from options import Fields
from promise import warned_of
from service import PATIENCE_SECONDS, Service, serving
from sweep_point import TOLERANCE, Check, price, report
from targets import BINARY

TODAY = date(2027, 1, 4)
BOUNDARY_TOLERANCE = 2e-3
BOND_YEARS = 10
# A put's boundary is promised from 0.02 above its floor, which is seldom above 0.01.
ABOVE_FLOOR = 0.03


def perpetual_checks(service: Service, rng: random.Random) -> Iterator[Check]:
    option = options.perpetual(rng)
    lowest = 0 if "model" in option else -0.05
    rates = [rng.choice([rng.uniform(lowest, 0.25), rng.uniform(0, 0.08)]) for _ in range(12)]
    rows = [option | {"r": rate, "x": math.exp(rng.gauss(-0.2, 0.7))} for rate in rates]
    for row, answer in zip(rows, price(service, rows[:4], engine="pde"), strict=False):
        row["x"] = max(answer["boundary"], 0.05) * rng.uniform(1, 1.1)
    answers = price(service, rows, engine="pde")
    truths = price(service, rows, engine="pde", accuracy="high")
    for row, got, truth in zip(rows, answers, truths, strict=True):
        error, doubt = abs(got["price"] - truth["price"]), truth["error_estimate"]
        allowed = {"delta": 1e-3, "rate_delta": 1e-3 * BOND_YEARS}
        if got["exercise"] == truth["exercise"]:
            allowed["gamma"] = max(0.1 * abs(truth["gamma"]), 1e-2)
        if row["r"] > ABOVE_FLOOR:
            allowed["boundary"] = BOUNDARY_TOLERANCE
        names = allowed.keys() - warned_of(truth)
        shares = {name: abs(got[name] - truth[name]) / allowed[name] for name in names} | {
            "price": (error - doubt) / TOLERANCE,
            "estimate": (error - doubt) / (3 * got["error_estimate"] + 1e-12),
        }
        yield Check(row, error, warned_of(got), shares)


def dated(rng: random.Random) -> Fields:
    """A listed option in whole days, whose yield a surface can have."""
    option = options.listed(rng)
    days = max(3, round(365 * min(option["maturity"], 1.5)))
    amounts = [it["amount"] for it in option.get("dividends", [])]
    paid = zip(range(rng.randint(0, 90), days, 91), amounts, strict=False)
    return option | {
        "maturity": days / 365,
        "dividends": [{"time": day / 365, "amount": amount} for day, amount in paid],
        "dividend_yield": abs(option["dividend_yield"]),
        "valuation_date": str(TODAY),
        "calendar": "every_day",
    }


def decision_checks(service: Service, rng: random.Random) -> Iterator[Check]:
    option = dated(rng)
    [got], is_put = price(service, [option], decisions=True), option["option_type"] == "put"
    days = sorted({0, *(round(365 * it["time"]) + is_put for it in option["dividends"])})
    days = [day for day in days if day < round(365 * option["maturity"])]
    rows = [option | {"t": day / 365} for day in days]
    end, sign = (option["x"] / 2, 1) if is_put else (option["x"] * 2, -1)
    for day, truth in zip(days, price(service, rows, engine="pde", accuracy="high"), strict=True):
        boundary = math.inf if truth["boundary"] is None else truth["boundary"]
        is_decided = got["decision_date"] == str(TODAY + timedelta(day))
        error = abs(got["critical_spot"] - boundary) if is_decided else sign * (boundary - end)
        is_promised = "boundary" not in warned_of(truth) and (
            not is_put or truth["r"] > ABOVE_FLOOR
        )
        if is_promised and (is_decided or error > 0):
            shares = {"critical_spot": error / BOUNDARY_TOLERANCE, "date": 0}
            yield Check(option, error, warned_of(got) & {"critical_spot"}, shares)
        if is_decided:
            return


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--perpetuals", type=int, default=40)
    parser.add_argument("--decisions", type=int, default=150)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--binary", type=Path, default=BINARY)
    arguments = parser.parse_args()
    print("| Answer | Count | Median error | 99% | Worst | Warned | Breaches | Ratio |")
    print("|---" * 8 + "|")
    failures, rng = 0, random.Random(arguments.seed)
    with serving(arguments.binary, request_timeout_seconds=PATIENCE_SECONDS) as service:
        for title, checks, count in [
            ("A perpetual put's price", perpetual_checks, arguments.perpetuals),
            ("A critical spot", decision_checks, arguments.decisions),
        ]:
            failures += report(title, [it for _ in range(count) for it in checks(service, rng)])
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
