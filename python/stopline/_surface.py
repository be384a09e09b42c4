"""One option, solved once and read at many points."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Never, Unpack, overload

from . import _native
from ._call import broadcast, single
from ._fields import (
    BoundaryFields,
    CriticalRateFields,
    Errors,
    Floats,
    HedgeFields,
    RateFields,
    ReadFields,
    SaleFields,
    SurfaceFields,
    Values,
)
from ._parameters import rate_in
from ._results import HedgeSimulation, Quote, check_errors, failure, listing, shaped
from ._warnings import ResultWarning, noticed, warn, warn_of

if TYPE_CHECKING:
    from ._native import _Call, _Columns

_RATE_NAMES = RateFields.__optional_keys__


class Surface:
    """An option solved for every time, short rate and spot, so that a quote takes microseconds.

    It takes the keywords of `price`, as scalars and without `t`, `spot` and `greeks`; or a
    `surface_id`. A `rate`, such as a calibration's, is the default of its methods. Threads may
    share it. Its pickle holds only the parameters, so loading one solves it again.

    Raises:
        ValueError: If a field is at fault, or if the option can have no surface.

    >>> surface = Surface(strike=100, maturity=0.25, volatility=0.2, rate_volatility=0)
    >>> surface.price(r=0.05, x=[80, 100]).price.round(2).tolist()
    [20.0, 3.48]
    """

    surface_id: str
    """Stands for the parameters, here and in any request to the service."""
    parameters: dict[str, Any]
    """What was solved, with the defaults filled in."""
    engine: str
    """The engine that solved it: `integral` or `pde`."""
    rate_band: tuple[float, float]
    """The lowest and the highest short rate that is answered without a further solve."""
    error_estimate: float
    """The estimate of the price error, in the currency of the strike."""
    warnings: list[dict[str, Any]]
    """Each has a `code`, the `fields` that it is about, and a `message`."""

    def __init__(self, **fields: Unpack[SurfaceFields]) -> None:
        keywords = single(fields)[0]
        given = {name: keywords.pop(name) for name in _RATE_NAMES & keywords.keys()}
        rate = {name: value for name, value in given.items() if value != ""}
        rate = rate or rate_in(str(keywords.get("parameters", "")))
        self._solve(keywords, rate)
        if rate:
            # A bad rate is refused here, and not at its first use.
            self._solved.boundary(single(rate))
        warn_of((each["code"], each["message"]) for each in self.warnings)

    def _solve(self, keywords: Mapping[str, Any], rate: Mapping[str, Any]) -> None:
        self._rate = rate
        self._solved, description = noticed(_native.solve(single(keywords)))
        vars(self).update(json.loads(description))
        self.rate_band = self.rate_band[0], self.rate_band[1]

    def __getstate__(self) -> tuple[str, Mapping[str, Any]]:
        return self.surface_id, self._rate

    def __setstate__(self, state: tuple[str, Mapping[str, Any]]) -> None:
        self._solve({"surface_id": state[0]}, state[1])

    @overload
    def price(
        self, *, errors: Errors = ..., threads: int | None = ..., **at: Unpack[ReadFields[Never]]
    ) -> Quote[float]: ...
    @overload
    def price(
        self, *, errors: Errors = ..., threads: int | None = ..., **at: Unpack[ReadFields[Values]]
    ) -> Quote[Floats]: ...
    def price(self, *, errors: Errors = "nan", threads: int | None = None, **at: Any) -> Quote[Any]:
        """The quote at each time `t` (0 by default), short rate `r` and spot `x`.

        They broadcast, and `greeks`, `errors` and `threads` are as for `stopline.price`.
        """
        check_errors(errors)
        call = broadcast(self._with_rate(at), threads)
        return Quote(shaped(noticed(self._solved.price(call)), call[2], errors))

    @overload
    def boundary(
        self,
        *,
        errors: Errors = ...,
        threads: int | None = ...,
        **at: Unpack[BoundaryFields[Never]],
    ) -> float: ...
    @overload
    def boundary(
        self,
        *,
        errors: Errors = ...,
        threads: int | None = ...,
        **at: Unpack[BoundaryFields[Values]],
    ) -> Floats: ...
    def boundary(self, *, errors: Errors = "nan", threads: int | None = None, **at: Any) -> Any:
        """`b(t, r)`: a put is exercised at or below this spot, and a call at or above it.

        Where exercise is never optimal, a put's is 0 and a call's is NaN. A bad point is NaN too,
        and a warning gives the reason.
        """
        return _read(self._solved.boundary, "boundary", self._with_rate(at), errors, threads)

    @overload
    def critical_rate(
        self,
        *,
        errors: Errors = ...,
        threads: int | None = ...,
        **at: Unpack[CriticalRateFields[Never]],
    ) -> float: ...
    @overload
    def critical_rate(
        self,
        *,
        errors: Errors = ...,
        threads: int | None = ...,
        **at: Unpack[CriticalRateFields[Values]],
    ) -> Floats: ...
    def critical_rate(
        self, *, errors: Errors = "nan", threads: int | None = None, **at: Any
    ) -> Any:
        """`c(t, x)`: a put is exercised at or above this short rate.

        NaN for a call, and where no rate within `rate_band` triggers exercise. A bad point is NaN
        too, and a warning gives the reason.
        """
        return _read(self._solved.critical_rate, "critical_rate", at, errors, threads)

    def simulate_hedge(
        self, *, threads: int | None = None, **sale: Unpack[SaleFields]
    ) -> HedgeSimulation:
        """Sells the option at `t`, `r` and `x`, and hedges it over simulated markets.

        There are 2,000 `paths` of 100 `steps` by default. The same `seed` gives the same answer on
        any number of threads.
        """
        call = single(self._with_rate(sale), threads)
        simulation = HedgeSimulation(json.loads(noticed(self._solved.simulate_hedge(call))))
        warn_of((each["code"], each["message"]) for each in simulation.warnings)
        return simulation

    def to_svg(self) -> str:
        """A plot of the exercise boundary against the short rate, at several times."""
        return noticed(self._solved.plot(single({})))

    def _repr_svg_(self) -> str:
        return self.to_svg()

    def __repr__(self) -> str:
        solved = {"engine": self.engine, "error_estimate": self.error_estimate}
        return listing("Surface", {**self.parameters, **self._rate, **solved})

    def _with_rate(self, fields: Mapping[str, Any]) -> Mapping[str, Any]:
        if not self._rate or any(fields.get(name) is not None for name in _RATE_NAMES):
            return fields
        return {**fields, **self._rate}


def _read(
    method: Callable[[_Call], tuple[_Columns, list[str]]],
    name: str,
    fields: Mapping[str, Any],
    errors: str,
    threads: int | None,
) -> Any:
    """The one column `name`, which has no `error` beside it."""
    check_errors(errors)
    call = broadcast(fields, threads)
    found = noticed(method(call))
    values = shaped(found, call[2], errors)[name]
    if found[1] is not None:
        warn(ResultWarning(f"invalid: {failure(found, call[2])}"))
    return values


def simulate_hedge(*, threads: int | None = None, **fields: Unpack[HedgeFields]) -> HedgeSimulation:
    """Solves a `Surface`, and runs its `simulate_hedge`. It takes the keywords of both."""
    option: dict[str, Any] = dict(fields)
    sale = {name: option.pop(name) for name in SaleFields.__optional_keys__ & option.keys()}
    return Surface(**option).simulate_hedge(threads=threads, **sale)
