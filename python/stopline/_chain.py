"""The volatilities and Greeks of an option chain."""

from __future__ import annotations

from collections import Counter
from typing import Any, Unpack, overload

import numpy as np
from numpy.typing import NDArray

from . import _frames, _native
from ._call import single
from ._fields import ChainFields, Errors, File, Floats, Frame, FrameT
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
    error: Texts
    """Why the row is `invalid`."""
    root: Texts
    """The root of the symbol, or the stock's ticker."""
    valuation_date: Any
    spot: Any
    """These two are columns by subscript, and as attributes are the whole chain's."""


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
        errors: Errors = "nan",
        threads: int | None = None,
        **fields: Unpack[ChainFields],
    ) -> None:
        check_errors(errors)
        call = single(fields, threads)
        valued = _native.chain(call, _contents(source), is_frame(source))
        results, self.spot, self.valuation_date, self._svg, self._sources = noticed(valued)
        self.notices = valued[1]
        columns, first_failure, warnings, _ = results
        if errors == "raise" and first_failure is not None:
            raise ValueError(columns["error"][first_failure])
        warn_of(warnings)
        # These two have attributes of their own, with one value for the whole chain.
        self._taken = {name: columns.pop(name) for name in ("valuation_date", "spot")}
        vars(self).update(columns)

    def to_dict(self) -> dict[str, Any]:
        """The columns by name, with each contract's own `valuation_date` and `spot`."""
        columns = {name: it for name, it in vars(self).items() if isinstance(it, np.ndarray)}
        return {**columns, **vars(self).get("_taken", {})}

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


def _contents(source: Any) -> bytes:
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
    errors: Errors = ...,
    threads: int | None = ...,
    **fields: Unpack[ChainFields],
) -> Chain: ...
@overload
def chain(
    source: FrameT,
    /,
    *,
    errors: Errors = ...,
    threads: int | None = ...,
    **fields: Unpack[ChainFields],
) -> FrameT: ...
def chain(
    source: Any, /, *, errors: Errors = "nan", threads: int | None = None, **fields: Any
) -> Any:
    """The implied volatilities and Greeks of a chain of American options.

    Args:
        source: The chain as it was downloaded: a path, an open file or the bytes of CSV, a workbook
            or JSON. Or a pandas or polars data frame in any layout that a file may have.
        errors: `"nan"` gives a row that cannot be read the status `invalid`. `"raise"` raises.
        threads: The most threads to use. By default, one for each core.
        **fields: The market, as for `price` but with no `volatility`, such as a calibration's
            `parameters`. `spot` and `valuation_date` override the file's. `borrow="implied"` finds
            each expiry's yield, and `column={"price": "LTP"}` reads a column of another name.

    Returns:
        A `Chain` for a file, and for a data frame one of the same kind. There is a row for each
        contract, a call before its put. In pandas it has the label of the row that it came from.

    Raises:
        ValueError: If a field is missing or at fault, or if the file holds no chain.
    """
    valued = Chain(source, errors=errors, threads=threads, **fields)
    if not is_frame(source):
        return valued
    library = _frames.library_of(source)
    index = source.index.take(valued._sources) if library == "pandas" else None
    return _frames.new_frame(library, valued.to_dict(), index)
