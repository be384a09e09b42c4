#!/usr/bin/env python3
"""Checks the point engine's promise on seeded random calls and puts, as prices and in a chain.

    cargo build --release
    benches/sweep_point.py

Each option is quoted with a random spread, and valued as a chain's row. At the volatility found,
that row and a price with all its Greeks are checked against the same at `high`, and one price in 25
against the PDE engine. One option in ten is also a portfolio, whose scenarios are checked too.

A breach is a quantity past its tolerance with no warning that names it, or past three times its
estimate, by more than the check's own error. The script exits with 1 on any, and if 1% of the
listed options warn. The safety factors were fitted on other options.
"""

import argparse
import itertools
import json
import math
import random
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import options
from options import Fields
from promise import PRICES, warned_of
from service import PATIENCE_SECONDS, Service, serving
from targets import BINARY

TOLERANCE = PRICES["standard"]
# A volatility is promised to this, or to the price's tolerance over vega if that is more.
VOLATILITY_TOLERANCE = 1e-4
PDE_EVERY = 25
SCENARIOS_EVERY = 10
MOST_WARNED = 0.01
KINDS: dict[str, Callable[[random.Random], Fields]] = {
    "Listed": options.listed,
    "In the money, with dividends": options.in_the_money,
    "The core domain": options.core,
    "Bermudan": options.bermudan,
    "European or vesting": options.european_or_vesting,
    "On a future": options.on_future,
    "With a term structure": options.with_term_structure,
}


@dataclass(frozen=True)
class Check:
    """One answer against a closer one."""

    request: Fields
    # The error in the price, or in a chain's volatility.
    error: float
    warned: set[str]
    # Each error, as a share of what is allowed it.
    shares: dict[str, float]

    def worst(self) -> tuple[float, str]:
        return max((share, name) for name, share in self.shares.items() if name not in self.warned)


def price(service: Service, rows: list[Fields], **method: object) -> list[Fields]:
    answers: list[Fields] = service.post("/price", {"engine": "point", **method, "rows": rows})[
        "rows"
    ]
    for row, answer in zip(rows, answers, strict=True):
        if "price" not in answer:
            raise RuntimeError(f"{answer['error']} with {method}: {json.dumps(row)}")
    return answers


def greek_shares(option: Fields, got: Fields, truth: Fields) -> dict[str, float]:
    allowed = {
        "delta": 1e-3,
        "gamma": max(0.1 * abs(truth["gamma"]), 1e-2),
        "theta": max(0.02 * abs(truth["theta"]), 5e-4),
        "vega": max(0.01 * abs(truth["vega"]), 1e-3),
        "rate_delta": 1e-3 * max(option["maturity"], 0.1),
    }
    if got.get("exercise", False) != truth["exercise"]:
        # These jump at the boundary.
        del allowed["gamma"], allowed["theta"]
    doubted = warned_of(truth)
    return {it: abs(got[it] - truth[it]) / allowed[it] for it in allowed if it not in doubted}


def price_check(option: Fields, got: Fields, truth: Fields, *, has_greeks: bool = True) -> Check:
    error, doubt = abs(got["price"] - truth["price"]), truth["error_estimate"]
    shares = {
        "price": (error - doubt) / TOLERANCE,
        "estimate": (error - doubt) / (3 * got["error_estimate"] + 1e-12),
    }
    if has_greeks:
        european = abs(got["european_price"] - truth["european_price"])
        shares |= {"european_price": (european - doubt) / TOLERANCE}
        shares |= greek_shares(option, got, truth)
    return Check(option, error, warned_of(got), shares)


def row_and_market(option: Fields) -> tuple[Fields, Fields]:
    """The fields of `option` that a row gives, and the rest."""
    row = {name: option[name] for name in ("option_type", "strike", "maturity")}
    return row, {name: it for name, it in option.items() if name not in row}


def chain_request(option: Fields, mid: float, rng: random.Random) -> Fields:
    """A chain of one row, whose spread is from a thousandth of its time value to most of it."""
    payoff = max((option["x"] - 1) * (1 if option["option_type"] == "call" else -1), 0)
    half_spread = (mid - payoff if mid >= payoff else 0.01 * mid) * options.log_uniform(
        rng, 0.001, 0.6
    )
    row, market = row_and_market(option)
    row |= {"bid": mid - half_spread, "ask": mid + half_spread}
    del market["volatility"]
    return market | {"engine": "point", "valuation_date": "2027-01-15", "rows": [row]}


def side_share(service: Service, option: Fields, quote: float, volatility: float) -> float:
    """Whether `quote` lies between the prices at either end of its `volatility`'s tolerance."""
    within = max(2 * VOLATILITY_TOLERANCE, 0.01 * abs(volatility - option["volatility"]))
    ends = [option | {"volatility": max(volatility + it, 1e-3)} for it in (-within, within)]
    low, high = price(service, ends, accuracy="high")
    error = abs(quote - (low["price"] + high["price"]) / 2) - high["error_estimate"]
    return float(error / max((high["price"] - low["price"]) / 2, 1e-15))


def chain_check(
    service: Service, request: Fields, option: Fields, got: Fields, truth: Fields, side: str
) -> Check:
    """`option` has the volatility that was found, at which it is worth `truth`."""
    quotes, vega = request["rows"][0], max(truth["vega"], 1e-12)
    error = abs((quotes["bid"] + quotes["ask"]) / 2 - truth["price"]) / vega
    unexplained = error - truth["error_estimate"] / vega
    shares = greek_shares(option, got, truth) | {
        "implied_volatility": unexplained / max(VOLATILITY_TOLERANCE, TOLERANCE / vega),
        "estimate": unexplained / (3 * got["error_estimate"] + 1e-12),
    }
    is_promised, name = vega >= TOLERANCE / VOLATILITY_TOLERANCE, f"{side}_volatility"
    if is_promised and got[name] is not None:
        shares[name] = side_share(service, option, quotes[side], got[name])
    return Check(request, error * is_promised, warned_of(got), shares)


def scenario_checks(service: Service, option: Fields) -> list[Check]:
    """The prices in the usual scenarios of a portfolio that holds `option` alone."""
    row, market = row_and_market(option)
    row |= {"quantity": 1, "multiplier": 1}
    risk = service.post("/risk", market | {"rows": [row]})
    held, scenarios = risk["positions"][0], risk["scenarios"]
    moved = [option | {"x": option["x"] * (1 + it["spot_shift"])} for it in scenarios]
    checks, today = [], risk["totals"]["error_estimates"]["value"]
    for at, got, truth in zip(
        moved, scenarios, price(service, moved, accuracy="high"), strict=True
    ):
        # A profit has the estimates of two prices, unless nothing moves.
        estimate = got["error_estimate"] - today if at != option else today
        answer = {
            "price": held["price"] + got["profit"],
            "error_estimate": estimate,
            "warnings": [],
        }
        check = price_check(at, answer, truth, has_greeks=False)
        # It has no warnings, so its estimate is what says that it may be past the tolerance.
        checks.append(replace(check, warned={"price"}) if estimate > TOLERANCE else check)
    return checks


def has_surface(option: Fields) -> bool:
    is_plain = option.keys().isdisjoint({"exercise_style", "exercise_from", "underlying_type"})
    return is_plain and option["dividend_yield"] >= 0


def checks_of(service: Service, drawn: list[Fields], rng: random.Random) -> Iterator[list[Check]]:
    """The checks of the prices, of the chains' rows, and of the sample against the PDE engine."""
    if "volatility_curve" in drawn[0]:
        # No chain has one, and no other engine takes it.
        both = [price(service, drawn, greeks="all", accuracy=it) for it in ("standard", "high")]
        yield from (list(map(price_check, drawn, *both)), [], [])
        return
    mids = [it["price"] for it in price(service, drawn)]
    requests = [chain_request(it, mid, rng) for it, mid in zip(drawn, mids, strict=True)]
    rows = [service.post("/chain", request)["rows"][0] for request in requests]
    found = [
        option | {"volatility": row["implied_volatility"] or option["volatility"]}
        for option, row in zip(drawn, rows, strict=True)
    ]
    answers = price(service, found, greeks="all")
    truths = price(service, found, greeks="all", accuracy="high")
    yield list(map(price_check, found, answers, truths))
    yield [
        chain_check(service, request, option, row, truth, rng.choice(["bid", "ask"]))
        for request, option, row, truth in zip(requests, found, rows, truths, strict=True)
        if row["status"] == "ok"
    ]
    # The PDE engine's Greeks have the same tolerances, and so settle nothing.
    sample = [it for it in range(0, len(found), PDE_EVERY) if has_surface(found[it])]
    by_pde = price(service, [found[it] for it in sample], engine="pde") if sample else []
    yield [
        price_check(found[it], answers[it], truth, has_greeks=False)
        for it, truth in zip(sample, by_pde, strict=True)
    ]


def report(title: str, checks: list[Check]) -> int:
    """Prints a row of the table, and gives its breaches."""
    if not checks:
        return 0
    worst = [check.worst() for check in checks]
    for check, (share, name) in zip(checks, worst, strict=True):
        if share > 1:
            print(f"{name} at {share:.1f}: {json.dumps(check.request)}", file=sys.stderr)
    errors = sorted(check.error for check in checks)
    places = [len(errors) // 2, math.ceil(0.99 * len(errors)) - 1, -1]
    spread = " | ".join(f"{errors[place]:.0e}".replace("e-0", "e-") for place in places)
    warned, breaches = sum(bool(it.warned) for it in checks), sum(it > 1 for it, _ in worst)
    print(f"| {title} | {len(checks):,} | {spread} | {warned} | {breaches} | {max(worst)[0]:.1f} |")
    return breaches


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--options", type=int, default=700, help="of each kind")
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=KINDS)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--binary", type=Path, default=BINARY)
    arguments = parser.parse_args()
    print("| Options | Answer | Count | Median error | 99% | Worst | Warned | Breaches | Ratio |")
    print("|---" * 9 + "|")
    failures = 0
    with serving(arguments.binary, request_timeout_seconds=PATIENCE_SECONDS) as service:
        for kind in arguments.kinds:
            rng = random.Random(f"{arguments.seed} {kind}")
            drawn = [KINDS[kind](rng) for _ in range(arguments.options)]
            scenarios = [scenario_checks(service, it) for it in drawn[::SCENARIOS_EVERY]]
            failures += report(f"{kind} | A scenario", list(itertools.chain(*scenarios)))
            answers = ["A price", "A chain's row", "A price, against `pde`"]
            for answer, checks in zip(answers, checks_of(service, drawn, rng), strict=True):
                failures += report(f"{kind} | {answer}", checks)
                warned = sum(bool(check.warned) for check in checks)
                if kind == "Listed" and warned >= MOST_WARNED * arguments.options:
                    print(f"{warned} of the listed options warn", file=sys.stderr)
                    failures += 1
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
