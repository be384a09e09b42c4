"""The accuracy promise of docs/accuracy.md, as a check of one answer against another."""

from dataclasses import dataclass

from options import Fields

CLEAR_OF_THE_FLOOR = 0.02
PRICES = {"fast": 1e-4, "standard": 1e-5, "high": 1e-6}


@dataclass(frozen=True)
class Reading:
    """An answer with a strike of 1, and how far each of its quantities may be from the truth."""

    source: str
    answer: Fields
    # A quantity is left out where it is not promised, or the answer warns of it.
    bounds: dict[str, float]


def warned_of(answer: Fields) -> set[str]:
    missed = [it for it in answer["warnings"] if it["code"] == "tolerance_not_met"]
    return {field for it in missed for field in it["fields"]}


def promised(option: Fields, engine: str, answer: Fields, is_clear: bool) -> dict[str, float]:
    """The boundary has a tolerance only where the rate `is_clear` of a put's floor."""
    is_integral = engine == "integral"
    price = PRICES[option["accuracy"]] / (10 if is_integral else 1)
    delta = 1e-4 if is_integral and not option["dividend_yield"] else 1e-3
    bounds = {
        "price": price,
        "european_price": price,
        "delta": delta,
        "gamma": delta * max(100 * abs(answer["gamma"]), 10),
        "rate_delta": delta * max(option["maturity"] - answer["t"], 0.1),
    }
    if engine != "point" and is_clear:
        bounds["boundary"] = 2 * delta
    return bounds


def reading(option: Fields, engine: str, answer: Fields, is_clear: bool) -> Reading:
    bounds, warned = promised(option, engine, answer, is_clear), warned_of(answer)
    quiet = {name: bound for name, bound in bounds.items() if name not in warned}
    return Reading(f"{engine} at {option['accuracy']}", answer, quiet)


def excesses(own: Reading, witness: Reading) -> dict[str, float]:
    """Each difference, less what the witness may be off by, as a share of what is allowed.

    Above 1, one of the two has broken the promise.
    """

    def difference(name: str) -> float:
        return float(abs((own.answer[name] or 0) - (witness.answer[name] or 0)))

    doubt = 3 * witness.answer["error_estimate"]
    shares = {
        "estimate": (difference("price") - doubt) / (3 * own.answer["error_estimate"] + 1e-15)
    }
    for name in own.bounds.keys() & witness.bounds.keys():
        # Gamma jumps at the boundary, and either side's is right beside it.
        if name != "gamma" or own.answer["exercise"] == witness.answer["exercise"]:
            slack = min(doubt, witness.bounds[name]) if name == "price" else witness.bounds[name]
            shares[name] = (difference(name) - slack) / own.bounds[name]
    return shares
