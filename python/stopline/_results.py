"""What the functions return."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

from ._frames import new_frame
from ._warnings import warn_of

if TYPE_CHECKING:
    from ._native import _Columns

#: A float where every keyword was a scalar, and otherwise an array of their common shape.
Number = TypeVar("Number")
#: The columns that a smile adds to a quote. They are fields too.
FROM_SMILE = {"volatility", "dividend_yield"}
#: What asks for each further column, other than the Greeks.
ASKED_BY = dict.fromkeys(FROM_SMILE, "a smile") | dict.fromkeys(
    ("decision_date", "critical_spot", "cost_of_not_exercising"), "decisions=True"
)


class Result:
    """Named values, as attributes or by subscript."""

    def __init__(self, values: dict[str, Any]) -> None:
        self.__dict__ = values

    def __getitem__(self, name: str) -> Any:
        return self.to_dict()[name]

    def to_dict(self) -> dict[str, Any]:
        """The values by name."""
        return dict(vars(self))

    def __repr__(self) -> str:
        return listing(type(self).__name__, self.to_dict())


class Columns(Result):
    """A result with one value of each name for each row."""

    def to_pandas(self) -> Any:
        """A pandas data frame, with a row for each element in C order."""
        return new_frame("pandas", self._flat())

    def to_polars(self) -> Any:
        """A polars data frame, with a row for each element in C order."""
        return new_frame("polars", self._flat())

    def _flat(self) -> dict[str, Any]:
        return {
            name: np.array([value], object) if isinstance(value, str | None) else np.ravel(value)
            for name, value in self.to_dict().items()
        }


class Answer(Columns, Generic[Number]):
    """What every row of a call has."""

    t: Number
    """The time, in years."""
    r: Number
    """The short rate."""
    x: Number
    """The stock price."""
    engine: Any
    """The engine that answered: `point`, `integral` or `pde`. None where the row failed."""
    warnings: Any
    """The codes of the row's warnings, with spaces between them."""
    error: Any
    """Why the row has no answer, or None. Its numbers are then NaN."""


class Quote(Answer[Number]):
    """The value `v(t, r, x)`, its Greeks and the seller's hedge, in the currency of the strike."""

    price: Number
    """Never below the European price, nor the payoff if the option may be exercised now."""
    european_price: Number
    """The price without early exercise."""
    early_exercise_premium: Number
    """`price - european_price`."""
    exercise: Any
    """Whether to exercise now."""
    boundary: Number
    """As `Surface.boundary`. NaN from the point engine."""
    critical_rate: Number
    """As `Surface.critical_rate`. NaN from the point engine."""
    delta: Number
    """`dv/dx`, and so the shares to hold."""
    gamma: Number
    """`d²v/dx²`."""
    theta: Number
    """`dv/dt` at a fixed rate and spot, a year."""
    rate_delta: Number
    """`dv/dr`, for a change of 1.0 in the short rate."""
    bond_hedge_ratio: Number
    """The zero-coupon bonds to hold, each of face value 1 and maturing with the option."""
    bond_price: Number
    """The price of one such bond."""
    cash: Number
    """The rest of the hedge, held in the money account."""
    consumption_rate: Number
    """What the hedge throws off a year inside the exercise region, and 0 outside it."""
    vega: Number
    """`dv/d(volatility)`, for a change of 1.0. Only with `greeks="all"`."""
    rate_vega: Number
    """`dv/d(rate_volatility)`, for a change of 1.0. Only with `greeks="all"`."""
    correlation_delta: Number
    """`dv/d(correlation)`, for a change of 1.0. Only with `greeks="all"`."""
    error_estimate: Number
    """The estimate of the error in `price`."""
    volatility: Number
    """The volatility that was taken. Only with a `smile`."""
    dividend_yield: Number
    """The yield that was taken. Only with a `smile`."""
    decision_date: Any
    """The next close at which exercise can pay, or None. Only with `decisions=True`."""
    critical_spot: Number
    """The spot at that close beyond which to exercise. Only with `decisions=True`."""
    cost_of_not_exercising: Number
    """What waiting a trading day loses, where `exercise` is true. Only with `decisions=True`."""

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            keyword = ASKED_BY.get(name, 'greeks="all"')
            advice = f"; ask for it with {keyword}" if name in Quote.__annotations__ else ""
            raise AttributeError(f"this quote has no {name}{advice}", name=name, obj=self)


class ImpliedVolatility(Answer[Number]):
    """The volatility that reproduces a price."""

    implied_volatility: Number
    """A decimal a year. Where two fit, this is the larger, and a warning says so."""
    solves: Number
    """How many surfaces were solved on the way."""
    error_estimate: Number
    """The estimate of the error in `implied_volatility`: the price's own, over vega."""


class HedgeSimulation(Result):
    """How the seller's hedge fared. Amounts are in the currency of the strike."""

    surface_id: str
    t: float
    r: float
    x: float
    paths: int
    steps: int
    seed: int
    price: float
    """What the seller was paid."""
    exercised_early: float
    """The fraction of paths exercised before expiry."""
    closed_out: float
    """The fraction on which the rate left its range, and the option was bought back."""
    discounted_payoff: dict[str, Any]
    """What the holder got: its `mean`, `standard_deviation` and `confidence_interval`."""
    shares_and_bonds: dict[str, Any]
    """The error of the paper's hedge: the same three, with `quantiles` and a `histogram`."""
    shares_only: dict[str, Any]
    """The error without the bonds, on the same paths."""
    sample_paths: list[dict[str, Any]]
    """The first five paths."""
    error_estimate: float
    """The estimate of the error in `price`."""
    warnings: list[dict[str, Any]]
    """Each has a `code`, the `fields` that it is about, and a `message`."""

    def __repr__(self) -> str:
        shown = {name: self[name] for name in ("paths", "steps", "price", "exercised_early")}
        for name in ("discounted_payoff", "shares_and_bonds", "shares_only"):
            form = "mean {mean:.6g}, standard deviation {standard_deviation:.6g}"
            shown[name] = form.format_map(self[name])
        return listing("HedgeSimulation", shown)


def shaped(found: _Columns, shape: tuple[int, ...], errors: str) -> dict[str, Any]:
    """The columns in `shape`, once their warnings and failures have been dealt with."""
    values, first_failure, warnings, _ = found
    if first_failure is not None and errors == "raise":
        raise ValueError(failure(found, shape))
    if warnings:
        warn_of(warnings)
    if len(shape) > 1:
        return {name: column.reshape(shape) for name, column in values.items()}
    return values


def failure(found: _Columns, shape: tuple[int, ...]) -> str:
    """Where the first row failed, and why."""
    values, row = found[0], found[1] or 0
    if not shape:
        return str(values["error"])
    place = ", ".join(map(str, np.unravel_index(row, shape)))
    return f"row {place}: {values['error'][row]}"


def check_errors(errors: object) -> None:
    if errors not in ("nan", "raise"):
        raise ValueError(f"errors: got {errors!r}, but it must be nan or raise")


def listing(title: str, values: Mapping[str, Any]) -> str:
    """A line for each value."""
    width = max(map(len, values), default=0)
    lines = (f"  {name:{width}}  {brief(value, width + 4)}" for name, value in values.items())
    return "\n".join([title, *(line.rstrip() for line in lines)])


def brief(value: Any, indent: int = 0) -> str:
    """Six digits of a number, the ends of an array, and the length of a list."""
    if isinstance(value, np.ndarray):
        return np.array2string(
            value,
            max_line_width=100,
            threshold=12,
            separator=", ",
            prefix=" " * indent,
            formatter={"all": lambda each: brief(each) or "''"},
        )
    if isinstance(value, Sequence) and value and isinstance(value[0], Mapping):
        return f"{len(value)} {'entry' if len(value) == 1 else 'entries'}"
    return f"{value:.6g}" if isinstance(value, float) else str(value)
