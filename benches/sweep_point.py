#!/usr/bin/env python3
"""Checks the point engine's promise on seeded random calls and puts, with dividends and a curve.

    cargo build --release
    benches/sweep_point.py

Each option at `standard` is checked against the same at `high`, price and Greeks alike, and one
in 25 against the PDE engine. A breach is an error past the promise, or past three times its
estimate, by more than the check's own error, in an answer with no warning. The script exits with 1
on any. The constants of src/engine/point trade the breaches here against the time in listed.py.
"""

import argparse
import http.client
import json
import math
import random
import sys
from collections.abc import Callable
from pathlib import Path

from options import Fields, core, listed
from service import serving
from targets import BINARY

TOLERANCE = 1e-5
PDE_EVERY = 25


def price(binary: Path, options: list[Fields], engine: str, accuracy: str) -> list[Fields]:
    body = json.dumps({"engine": engine, "accuracy": accuracy, "rows": options})
    with serving(binary, request_timeout_seconds=3600) as service:
        connection = http.client.HTTPConnection(service.address)
        connection.request("POST", "/price", body)
        return list(json.load(connection.getresponse())["rows"])


def shares(option: Fields, got: Fields, truth: Fields) -> dict[str, float]:
    """Each error, as a share of what is allowed it."""

    def off(field: str) -> float:
        return float(abs(got[field] - truth[field]))

    unexplained = off("price") - truth["error_estimate"]
    # Gamma and theta jump at the boundary.
    is_same_side = got["exercise"] == truth["exercise"]
    return {
        "price": unexplained / TOLERANCE,
        "estimate": unexplained / (3 * got["error_estimate"] + 1e-12),
        "european": (off("european_price") - truth["error_estimate"]) / TOLERANCE,
        "delta": off("delta") / 1e-3,
        "gamma": is_same_side * off("gamma") / max(0.1 * abs(truth["gamma"]), 1e-2),
        "theta": is_same_side * off("theta") / max(0.02 * abs(truth["theta"]), 5e-4),
        "rate_delta": off("rate_delta") / (1e-3 * max(option["maturity"], 0.1)),
    }


def check(binary: Path, name: str, options: list[Fields], engine: str) -> int:
    """Prints a row of the table, and gives its breaches."""
    answers = price(binary, options, "point", "standard")
    truths = price(binary, options, engine, "high" if engine == "point" else "standard")
    errors, breaches, worst = [], 0, 0.0
    for option, got, truth in zip(options, answers, truths, strict=True):
        errors.append(abs(got["price"] - truth["price"]))
        parts = shares(option, got, truth)
        if engine == "pde":
            # Its Greeks have the same tolerances, and so settle nothing.
            parts = {field: parts[field] for field in ["price", "estimate"]}
        field = max(parts, key=parts.__getitem__)
        if not got["warnings"]:
            worst = max(worst, parts[field])
            if parts[field] > 1:
                breaches += 1
                print(f"{field} at {parts[field]:.1f}: {json.dumps(option)}", file=sys.stderr)
    errors.sort()
    places = [len(errors) // 2, math.ceil(0.99 * len(errors)) - 1, -1]
    spread = " / ".join(f"{errors[place]:.0e}".replace("e-0", "e-") for place in places)
    warned = sum(bool(answer["warnings"]) for answer in answers)
    print(f"| {name} | {len(options):,} | {spread} | {warned} | {breaches} | {worst:.1f} |")
    return breaches


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--options", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--binary", type=Path, default=BINARY)
    arguments = parser.parse_args()
    print("| Check | Options | Error | Warned | Breaches | Worst share |\n" + "|---" * 6 + "|")
    kinds: list[tuple[str, Callable[[random.Random], Fields]]] = [
        ("Listed", listed),
        ("Core", core),
    ]
    breaches = 0
    for name, draw in kinds:
        rng = random.Random(f"{arguments.seed} {name}")
        options = [draw(rng) for _ in range(arguments.options)]
        breaches += check(arguments.binary, f"{name}, against `high`", options, "point")
        sample = [option for option in options[::PDE_EVERY] if option["dividend_yield"] >= 0]
        breaches += check(arguments.binary, f"{name}, against the PDE engine", sample, "pde")
    return 1 if breaches else 0


if __name__ == "__main__":
    sys.exit(main())
