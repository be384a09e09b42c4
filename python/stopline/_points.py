"""Prices and implied volatilities of rows that each have an option of their own."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Never, TypeAlias, Unpack, overload

import numpy as np

from . import _frames, _native
from ._call import broadcast, check_aligned
from ._fields import Errors, Floats, FrameT, ImpliedFields, PriceFields, Values
from ._results import FROM_SMILE, Answer, ImpliedVolatility, Quote, check_errors, shaped
from ._values import is_frame
from ._warnings import noticed

if TYPE_CHECKING:
    from ._native import _Array, _Call, _Columns

    Question: TypeAlias = Callable[[_Call, bytes | None], tuple[_Columns, list[str]]]

_POINT = ("t", "r", "x")
#: The columns that mark a chain's result, and those of it that a new answer makes stale.
_CHAIN_SIGNATURE = {"implied_volatility", "bid_volatility", "ask_volatility", "bond_hedge_ratio"}
_CHAIN_FINDINGS = {*Answer.__annotations__, *Quote.__annotations__, "random_rate_premium"} - {
    "price",
    *_POINT,
    *FROM_SMILE,
}
#: The columns that either function adds to a table.
_RESULT_COLUMNS = {
    *Answer.__annotations__,
    *Quote.__annotations__,
    *ImpliedVolatility.__annotations__,
}.difference(_POINT, FROM_SMILE)
#: A table with all of these is an earlier result.
_SIGNATURE = {"error_estimate", "engine", "warnings", "error"}


@overload
def price(
    *, errors: Errors = ..., threads: int | None = ..., **fields: Unpack[PriceFields[Never]]
) -> Quote[float]: ...
@overload
def price(
    *, errors: Errors = ..., threads: int | None = ..., **fields: Unpack[PriceFields[Values]]
) -> Quote[Floats]: ...
@overload
def price(
    table: FrameT,
    /,
    *,
    errors: Errors = ...,
    threads: int | None = ...,
    **fields: Unpack[PriceFields[Values]],
) -> FrameT: ...
def price(
    table: Any = None, /, *, errors: Errors = "nan", threads: int | None = None, **fields: Any
) -> Any:
    """The price, the Greeks and the hedge of options, which are American by default.

    The point engine answers where it serves, unless `engine` says otherwise. For many points of one
    option, or for its exercise boundary, use `Surface`.

    Args:
        table: A pandas or polars data frame with a column for any field. The keywords give what
            its rows do not, and `column={"spot": "Last"}` reads a column of another name.
        errors: `"nan"` gives a bad row NaN, and its reason in `error`. `"raise"` raises.
        threads: The most threads to use. By default, one for each core.
        **fields: Scalars, or lists and arrays, which broadcast as numpy's do.

            - The contract: `strike`, `option_type` (a put by default), and `maturity`, or `expiry`
              with `valuation_date`; `exercise_style`, `exercise_dates`, `exercise_from`.
            - The stock: `spot`, `volatility` or `volatility_curve`, `dividend_yield`, `dividends`,
              `underlying_type`; or `smile`, which gives the volatility and the yield.
            - The rate: `rate`, `model`, `rate_volatility`, `mean_reversion`, `long_run_rate`,
              `correlation`, `curve`, `coefficients`. `rate_volatility=0` is a constant rate.
            - The rest: `t`, `greeks`, `decisions`, `accuracy`, `engine`, `surface_id`,
              `date_order`.

    Returns:
        A `Quote` of floats or of arrays; or `table` with the quote's columns added.

    Raises:
        ValueError: If the call is at fault whatever its rows hold. It lists every fault.

    >>> put = dict(strike=100, maturity=0.25, volatility=0.2, rate=0.05, rate_volatility=0)
    >>> price(spot=[80, 100], **put).price.round(2).tolist()
    [20.0, 3.48]
    """
    return _ask(_native.price, Quote, table, fields, errors, threads)


@overload
def implied_volatility(
    *, errors: Errors = ..., threads: int | None = ..., **fields: Unpack[ImpliedFields[Never]]
) -> ImpliedVolatility[float]: ...
@overload
def implied_volatility(
    *, errors: Errors = ..., threads: int | None = ..., **fields: Unpack[ImpliedFields[Values]]
) -> ImpliedVolatility[Floats]: ...
@overload
def implied_volatility(
    table: FrameT,
    /,
    *,
    errors: Errors = ...,
    threads: int | None = ...,
    **fields: Unpack[ImpliedFields[Values]],
) -> FrameT: ...
def implied_volatility(
    table: Any = None, /, *, errors: Errors = "nan", threads: int | None = None, **fields: Any
) -> Any:
    """The volatility at which each option is worth its `price`.

    It is the inverse of `price`, and takes the same arguments, with `price` in place of
    `volatility` and no `greeks`. A price that no volatility fits is a bad row.

    Returns:
        An `ImpliedVolatility` of floats or of arrays; or `table` with its columns added.

    >>> put = dict(strike=100, maturity=0.25, spot=100, rate=0.05, rate_volatility=0)
    >>> round(implied_volatility(price=3.48, **put).implied_volatility, 3)
    0.2
    """
    return _ask(_native.implied_volatility, ImpliedVolatility, table, fields, errors, threads)


def _ask(
    question: Question,
    result: type[Answer[Any]],
    table: Any,
    fields: Mapping[str, Any],
    errors: str,
    threads: int | None,
) -> Any:
    check_errors(errors)
    call = broadcast(fields, threads)
    if table is None:
        return result(shaped(noticed(question(call, None)), call[2], errors))
    if not is_frame(table):
        raise ValueError(
            f"table: got a {type(table).__name__}, but it must be a pandas or polars DataFrame; "
            "give anything else by keywords"
        )
    check_aligned({"table": table, **fields})
    return _ask_of_table(question, table, call, errors)


def _ask_of_table(question: Question, table: Any, call: _Call, errors: str) -> Any:
    keywords, arrays, _, threads = call
    shape = (len(table),)
    # What an earlier result added is no input, but its price may be inverted.
    earlier = (
        _RESULT_COLUMNS.intersection(table.columns) if {*table.columns} >= _SIGNATURE else set()
    )
    columns = [each for each in _frames.columns(table) if each[0] not in earlier - {"price"}]
    columns += [_as_column(each, shape) for each in arrays]
    found = noticed(question((keywords, [], shape, threads), _native.csv(columns)))
    values = {name: it for name, it in shaped(found, shape, errors).items() if name not in _POINT}

    # An input with a result's name keeps its meaning under another: `theta` is `long_run_rate`.
    read_as = {columns[index][0]: field for index, field in found[3]}
    renamed: dict[str, str | None] = {}
    for name in values.keys() & {*table.columns}:
        new = read_as.get(name, name)
        while new in values or new in table.columns:
            new = f"input_{new}"
        renamed[name] = None if name in earlier else new
    if {*table.columns} >= _CHAIN_SIGNATURE:
        renamed |= dict.fromkeys(_CHAIN_FINDINGS.intersection(table.columns))
    if "price" in values:
        renamed |= dict.fromkeys(earlier & Quote.__annotations__.keys())
    return _frames.extended(table, values, renamed)


def _as_column(array: _Array, shape: tuple[int]) -> _Array:
    name, own, elements = array
    if own not in (shape, (1,)):
        raise ValueError(f"{name}: got an array of shape {own}, but the table has {shape[0]} rows")
    if isinstance(elements, tuple):
        return name, shape, (elements[0], np.resize(elements[1], shape))
    return name, shape, np.resize(elements, shape)
