"""The market's parameters, from its history."""

from __future__ import annotations

import json
from typing import Any, Unpack

from . import _native
from ._call import single
from ._fields import CalibrationFields
from ._histories import History, sources
from ._results import Result, brief, listing
from ._warnings import ResultWarning, noticed, warn


class Calibration(Result):
    """The market's parameters, and how far to trust them."""

    parameters: dict[str, Any]
    """Keywords for `chain`, `price` and the rest, to go with a contract."""
    estimates: dict[str, Any]
    """For each estimated field, its `value`, its 95% interval `low` to `high`, and its basis."""
    warnings: list[dict[str, Any]]
    """Each has a `code`, the `fields` that it is about, and a `message`."""

    def __repr__(self) -> str:
        shown = dict(self.parameters)
        for name, estimate in self.estimates.items():
            if name in shown and isinstance(estimate, dict):
                interval = "95%: {low:.4g} to {high:.4g}".format_map(estimate)
                shown[name] = f"{brief(shown[name]):12}{interval}"
        if self.warnings:
            shown["warnings"] = " ".join(each["code"] for each in self.warnings)
        return listing("Calibration", shown)


def calibrate(
    *,
    yields: History = None,
    rate_history: History = None,
    stock_history: History = None,
    dividend_history: History = None,
    **fields: Unpack[CalibrationFields],
) -> Calibration:
    """Estimates the market's parameters from public histories.

    A history is a file as it was downloaded (a path, an open file or bytes), a pandas or polars
    data frame, a pandas series or a dict by date, or a list of rows or of `(date, value)` pairs. A
    list of files or of frames is joined.

    Args:
        yields: Par yields by date and tenor, as the US Treasury publishes them. They give `curve`,
            and for `hull_white` the `rate_volatility` and `mean_reversion`.
        rate_history: A short rate by date, for `vasicek` or `cir`.
        stock_history: Closes by date, which give `correlation`.
        dividend_history: Amounts by ex-date, which give `dividends` for three years.
        **fields: `model`, `valuation_date` (nothing after it is used), `years` to look back, and
            `rate_unit`, `column` and the like where a history does not speak for itself.
            With `rate_volatility` and `mean_reversion`, one day's yields are enough.

    Raises:
        ValueError: If a field or a history is at fault.
    """
    call = single(fields)
    files = sources(
        yields=yields,
        rate_history=rate_history,
        stock_history=stock_history,
        dividend_history=dividend_history,
    )
    calibration = Calibration(json.loads(noticed(_native.calibrate(call, files))))
    for each in calibration.warnings:
        warn(ResultWarning("{code}: {message}".format_map(each)))
    return calibration
