"""A portfolio's totals, its hedge, its scenarios and its alerts."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from typing import Any, Unpack

import numpy as np

from . import _native
from ._call import single
from ._chain import contents
from ._fields import Errors, File, Frame, Parameters, RiskFields
from ._frames import new_frame
from ._parameters import document
from ._results import Result, check_errors
from ._values import is_collection, is_frame, text
from ._warnings import ResultWarning, noticed, warn

_SHIFTS = ("spot_shifts", "volatility_shifts", "rate_shifts", "days_ahead")


class Risk(Result):
    """A portfolio's risk. It prints as the report of `stopline risk`."""

    alerts: list[dict[str, Any]]
    """Long options to exercise, and short ones that may be assigned, the soonest first."""
    totals: dict[str, Any]
    """The value and the Greeks of the whole, and how many positions are `left_out`."""
    underlyings: list[dict[str, Any]]
    """For each stock, its totals and its `hedge_shares`."""
    key_rates: list[dict[str, Any]]
    """For each pillar of the curve, its `dv01` and the `hedge_face_value` that cancels it."""
    scenarios: list[dict[str, Any]]
    """For each combination of the shifts, the `profit`."""
    positions: list[dict[str, Any]]
    """For each position, its `status`, its amounts and its decision."""
    notices: list[str]
    """How the file was read."""

    def __init__(self, values: dict[str, Any], report: str) -> None:
        super().__init__(values)
        self._report = report

    def to_dict(self) -> dict[str, Any]:
        """The answer of `POST /risk`."""
        return {name: it for name, it in vars(self).items() if name != "_report"}

    def to_pandas(self) -> Any:
        """The positions as a pandas data frame."""
        return new_frame("pandas", self._columns())

    def to_polars(self) -> Any:
        """The positions as a polars data frame."""
        return new_frame("polars", self._columns())

    def _columns(self) -> dict[str, Any]:
        columns = {name: [it[name] for it in self.positions] for name in self.positions[0]}
        codes = [" ".join(it["code"] for it in each) for each in columns["warnings"]]
        return {name: _array(it) for name, it in (columns | {"warnings": codes}).items()}

    def __repr__(self) -> str:
        return self._report


def _array(values: list[Any]) -> Any:
    is_numeric = all(type(it) is float for it in values if it is not None)
    return np.array(values, float if is_numeric else object)


def risk(
    source: File | Frame | Sequence[Mapping[str, Any]],
    /,
    *,
    parameters: Parameters | Sequence[Parameters] | None = None,
    errors: Errors = "nan",
    threads: int | None = None,
    **fields: Unpack[RiskFields],
) -> Risk:
    """Values a portfolio of options and shares.

    Args:
        source: A broker's export as it was downloaded (a path, an open file or bytes), a data
            frame, or a list of dicts. Each row has a `symbol` and a `quantity`.
        parameters: A stock's market, such as a `Smile`; or a list with one for each stock.
        errors: `"nan"` leaves out a position that cannot be valued, and warns. `"raise"` raises.
        threads: The most threads to use. By default, one for each core.
        **fields: The market's fields, which override `parameters`; and the lists `spot_shifts`,
            `volatility_shifts`, `rate_shifts` and `days_ahead`.

    Raises:
        ValueError: If the call or the file is at fault.
    """
    check_errors(errors)
    given: dict[str, Any] = dict(fields)
    for name in _SHIFTS:
        if is_collection(given.get(name)):
            given[name] = ",".join(map(text, given[name]))
    call = single(given, threads)
    if parameters is not None:
        markets = parameters if isinstance(parameters, list | tuple) else [parameters]
        call[0]["parameters"] = f"[{','.join(map(document, markets))}]"
    is_rows = isinstance(source, list | tuple)
    file = document({"rows": source}).encode() if is_rows else contents(source)
    answer, report = noticed(_native.risk(call, file, is_frame(source)))
    found = Risk(json.loads(answer), report.decode())
    faults = [it["error"] for it in found.positions if it["error"]]
    if faults and errors == "raise":
        raise ValueError(faults[0])
    if faults:
        warn(ResultWarning(f"left_out: {len(faults)} of the positions, first at {faults[0]}"))
    codes = {each["code"]: each for it in found.positions for each in it["warnings"]}
    for each in codes.values():
        warn(ResultWarning("{code}: {message}".format_map(each)))
    return found
