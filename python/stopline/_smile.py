"""One surface of volatilities for a whole chain."""

from __future__ import annotations

import json
from typing import Any, Unpack

from . import _native
from ._call import single
from ._chain import contents
from ._fields import File, Frame, SmileFields
from ._histories import History, sources
from ._results import Result, listing
from ._values import is_frame
from ._warnings import ResultWarning, noticed, warn


class Smile(Result):
    """A fitted smile, with its market. In a notebook it draws itself through the quotes."""

    parameters: dict[str, Any]
    """Keywords for `price` and `chain`, to go with a contract."""
    expiries: list[dict[str, Any]]
    """For each expiry, its `forward`, its `atm_volatility`, its `quotes` and so on."""
    warnings: list[dict[str, Any]]
    """Each has a `code`, the `fields` that it is about, and a `message`."""

    def __init__(self, values: dict[str, Any], svg: str) -> None:
        super().__init__(values)
        self._svg = svg

    def to_dict(self) -> dict[str, Any]:
        """The answer of `stopline smile`, which `json.dump` makes a parameter file of."""
        return {name: it for name, it in vars(self).items() if name != "_svg"}

    def to_svg(self) -> str:
        """A plot of each expiry's smile through its bids and asks, with its density."""
        return self._svg

    def _repr_svg_(self) -> str:
        return self._svg

    def __repr__(self) -> str:
        shown = {name: self.parameters.get(name) for name in ("root", "spot", "valuation_date")}
        counts = {name: sum(it[name] for it in self.expiries) for name in ("quotes", "inside")}
        return listing("Smile", {**shown, "expiries": len(self.expiries), **counts})


def smile(
    source: File | Frame,
    /,
    *,
    yields: History = None,
    dividend_history: History = None,
    threads: int | None = None,
    **fields: Unpack[SmileFields],
) -> Smile:
    """Fits one surface of volatilities, free of arbitrage, to one stock's chain of one day.

    It takes the arguments of `chain`. It implies the borrow, and the spot too if there is none.
    Give the result to `price` or `chain` as `parameters`.

    Raises:
        ValueError: If the call or the file is at fault, or too few quotes give a volatility.
    """
    histories = sources(yields=yields, dividend_history=dividend_history)
    call = single(fields, threads)
    answer, svg = noticed(_native.smile(call, contents(source), is_frame(source), histories))
    fitted = Smile(json.loads(answer), svg)
    for each in fitted.warnings:
        warn(ResultWarning("{code}: {message}".format_map(each)))
    return fitted
