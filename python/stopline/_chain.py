"""The volatilities and Greeks of an option chain."""

from __future__ import annotations

from collections import Counter
from typing import Any, Unpack, overload

import numpy as np
from numpy.typing import NDArray

from . import _frames, _native
from ._call import single
from ._fields import ChainFields, Errors, File, Floats, Frame, FrameT
from ._histories import History, sources
from ._results import Columns, brief, check_errors
from ._values import is_frame
from ._warnings import noticed, warn_of

Texts = NDArray[np.object_]

_PRINTED = ("expiry", "option_type", "strike", "price", "status", "implied_volatility", "delta")
#: How many rows are printed from each end.
_PRINTED_ROWS = 5


class ChainColumns(Columns):
    """An element for each contract. What it does not have is NaN, or None in a column of text."""

    symbol: Texts
    expiry: Texts
    option_type: Texts
    strike: Floats
    bid: Floats
    ask: Floats
    price: Floats
    """The mid; or where there is neither a bid nor an ask, the last trade."""
    status: Texts
    """`ok`, or why there is no volatility."""
    implied_volatility: Floats
    """The volatility that gives `price`. The Greeks are at this one."""
    bid_volatility: Floats
    ask_volatility: Floats
    error_estimate: Floats
    """The estimate of the error in `implied_volatility`."""
    dividend_yield: Floats
    """The yield that was given, or with `borrow="implied"` the expiry's own."""
    delta: Floats
    gamma: Floats
    theta: Floats
    vega: Floats
    rate_delta: Floats
    bond_hedge_ratio: Floats
    early_exercise_premium: Floats
    warnings: Texts
    """The codes of the contract's warnings, with spaces between them."""
    root: Texts
    """The root of the symbol, or the stock's ticker."""
    valuation_date: Any
    spot: Any
    """These two are columns by subscript, and as attributes are the whole chain's."""
    rate_vega: Floats
    correlation_delta: Floats
    random_rate_premium: Floats
    """The price, less that at a `rate_volatility` of 0. These three need `greeks="all"`."""
    smile_volatility: Floats
    fair_price: Floats
    exercise: Any
    edge: Floats
    """0 within the spread, or else the nearer side less `fair_price`. These four need a `smile`."""
    decision_date: Texts
    critical_spot: Floats
    cost_of_not_exercising: Floats
    """These three are as in a `Quote`, and need `decisions=True`."""
    error: Texts
    """Why the row is `invalid`."""


class Chain(ChainColumns):
    """A valued chain, whose columns are arrays. In a notebook it draws its smiles.

    It takes the arguments of `chain`, so `Chain(frame, ...)` gives the plot of a data frame too.
    """

    spot: float | None
    """The spot that was taken, unless it differs from row to row."""
    valuation_date: str | None
    """The date and the time that were taken, unless they differ from row to row."""
    notices: list[str]
    """How the chain was read."""

    def __init__(
        self,
        source: File | Frame,
        /,
        *,
        yields: History = None,
        dividend_history: History = None,
        errors: Errors = "nan",
        threads: int | None = None,
        **fields: Unpack[ChainFields],
    ) -> None:
        check_errors(errors)
        call = single(fields, threads)
        histories = sources(yields=yields, dividend_history=dividend_history)
        valued = _native.chain(call, contents(source), is_frame(source), histories)
        results, self.spot, self.valuation_date, self._svg, self._sources = noticed(valued)
        self.notices = valued[1]
        columns, first_failure, warnings, _ = results
        if errors == "raise" and first_failure is not None:
            raise ValueError(columns["error"][first_failure])
        warn_of(warnings)
        # These two are attributes of the whole chain, and a kept column may have any name.
        hinted = ChainColumns.__annotations__.keys() - {"valuation_date", "spot"}
        vars(self).update({name: it for name, it in columns.items() if name in hinted})
        self._columns = columns

    def to_dict(self) -> dict[str, Any]:
        """The columns by name, with each contract's own `valuation_date` and `spot`."""
        # A chain that an earlier release pickled has only its attributes.
        own = {name: it for name, it in vars(self).items() if isinstance(it, np.ndarray)}
        return {**vars(self).get("_columns", {}), **own}

    def to_svg(self) -> str:
        """A plot of each expiry's smile."""
        return self._svg

    def _repr_svg_(self) -> str:
        return self._svg

    def __len__(self) -> int:
        return len(self.status)

    def __repr__(self) -> str:
        census = ", ".join(f"{count} {status}" for status, count in Counter(self.status).items())
        shown = list(range(len(self)))
        is_cut = len(shown) > 2 * _PRINTED_ROWS
        del shown[_PRINTED_ROWS : -_PRINTED_ROWS if is_cut else 0]
        columns = [[name, *map(brief, self[name][shown])] for name in _PRINTED]
        aligned = [[cell.rjust(max(map(len, cells))) for cell in cells] for cells in columns]
        lines = ["  " + "  ".join(cells) for cells in zip(*aligned, strict=True)]
        if is_cut:
            lines.insert(1 + _PRINTED_ROWS, "  ...")
        return "\n".join([f"Chain of {len(self)}: {census}", *lines])


def contents(source: Any) -> bytes:
    if is_frame(source):
        return _native.csv(_frames.columns(source))
    if file := _frames.file_contents(source):
        return file[1]
    accepted = "a path, an open file, bytes, or a pandas or polars DataFrame"
    raise ValueError(f"file: got a {type(source).__name__}, but it must be {accepted}")


@overload
def chain(
    source: File,
    /,
    *,
    yields: History = ...,
    dividend_history: History = ...,
    errors: Errors = ...,
    threads: int | None = ...,
    **fields: Unpack[ChainFields],
) -> Chain: ...
@overload
def chain(
    source: FrameT,
    /,
    *,
    yields: History = ...,
    dividend_history: History = ...,
    errors: Errors = ...,
    threads: int | None = ...,
    **fields: Unpack[ChainFields],
) -> FrameT: ...
def chain(
    source: Any,
    /,
    *,
    yields: History = None,
    dividend_history: History = None,
    errors: Errors = "nan",
    threads: int | None = None,
    **fields: Any,
) -> Any:
    """The implied volatilities and Greeks of a chain of American options.

    Args:
        source: The chain as it was downloaded: a path, an open file or the bytes of CSV, a workbook
            or JSON. Or a pandas or polars data frame in any layout that a file may have.
        yields: Par yields, in any form that `calibrate` takes. Each day gets its own curve.
        dividend_history: Likewise, with a column of tickers if there are several stocks.
        errors: `"nan"` gives a row that cannot be read the status `invalid`. `"raise"` raises.
        threads: The most threads to use. By default, one for each core.
        **fields: The market, as for `price` but with no `volatility`, or a calibration as
            `parameters`. `spot` and `valuation_date` override the file's. `spot="implied"` and
            `borrow="implied"` leave those to the quotes. `column={"price": "LTP"}` reads a column
            of another name, and `keep=["account"]` carries one into the result.

    Returns:
        A `Chain` for a file, and for a data frame one of the same kind. There is a row for each
        contract, a call before its put. In pandas it has the label of the row that it came from.

    Raises:
        ValueError: If a field is missing or at fault, or if the file holds no chain.
    """
    valued = Chain(
        source,
        yields=yields,
        dividend_history=dividend_history,
        errors=errors,
        threads=threads,
        **fields,
    )
    if not is_frame(source):
        return valued
    library = _frames.library_of(source)
    index = source.index.take(valued._sources) if library == "pandas" else None
    columns = valued.to_dict()
    columns |= {name: _dates(columns[name]) for name in ("expiry", "valuation_date")}
    return _frames.new_frame(library, columns, index)


def _dates(texts: Texts) -> NDArray[np.datetime64]:
    """ISO texts as days; or if any has a time, as that on its own clock."""
    local = [text[: len("2027-01-15T16:00:00")] if text else "NaT" for text in texts]
    is_timed = any(text[10:] for text in local)
    return np.array(local, dtype="datetime64[ms]" if is_timed else "datetime64[D]")
