"""The market's parameters, from its history."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeAlias, Unpack

from . import _frames, _native
from ._call import single
from ._fields import CalibrationFields, File, Frame, SupportsArray
from ._results import Result, brief, listing
from ._values import array, is_frame, is_of
from ._warnings import ResultWarning, noticed, warn

History: TypeAlias = File | Frame | SupportsArray | Mapping[Any, float] | Sequence[Any] | None

#: What each input's values are called, where nothing else names them.
_HEADERS = {
    "yields": "yield",
    "rate_history": "rate",
    "stock_history": "close",
    "dividend_history": "amount",
}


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

    Raises:
        ValueError: If a field or a history is at fault.
    """
    call = single(fields)
    histories = zip(_HEADERS, (yields, rate_history, stock_history, dividend_history), strict=True)
    sources = [(name, *file) for name, history in histories for file in _files(name, history)]
    calibration = Calibration(json.loads(noticed(_native.calibrate(call, sources))))
    for each in calibration.warnings:
        warn(ResultWarning("{code}: {message}".format_map(each)))
    return calibration


def _files(name: str, history: Any) -> Iterator[tuple[str | None, bytes]]:
    """The name and the bytes of each part of the input `name`."""
    if history is None:
        return
    if file := _frames.file_contents(history):
        yield file
    elif is_frame(history):
        yield None, _native.csv(_frames.columns(history))
    elif is_of(history, "pandas", "Series"):
        # The name of a series may say how a rate is quoted, as DTB3 does.
        header = history.name if isinstance(history.name, str) else _HEADERS[name]
        dates = history.index.get_level_values(-1)
        yield None, _native.csv([array("date", dates), array(header, history)])
    elif isinstance(history, Mapping):
        yield from _files(name, list(history.items()))
    elif not isinstance(history, list | tuple) or not history:
        accepted = "a file, a data frame, or values with their dates"
        raise ValueError(f"{name}: got {_kind(history)}, but it must be {accepted}")
    elif all(isinstance(row, tuple | list) and len(row) == 2 for row in history):
        yield from _files(name, [{"date": date, _HEADERS[name]: it} for date, it in history])
    elif all(isinstance(row, Mapping) for row in history):
        keys = dict.fromkeys(key for row in history for key in row)
        yield None, _native.csv([array(str(k), [row.get(k) for row in history]) for k in keys])
    else:
        for part in history:
            yield from _files(name, part)


def _kind(value: object) -> str:
    return "nothing" if isinstance(value, list | tuple) else f"a {type(value).__name__}"
