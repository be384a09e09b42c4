"""The keywords of each function, for type checkers and editors. The library does the checking.

`Many` is what a keyword may be beside a single value: `Never`, or `Values` where it broadcasts.
"""

import datetime
import os
from collections.abc import Collection, Mapping, Sequence
from typing import IO, Any, Generic, Literal, Never, Protocol, TypeAlias, TypedDict, TypeVar

import numpy as np
from numpy.typing import NDArray


class SupportsArray(Protocol):
    """A numpy array, or a series of pandas or polars."""

    def __array__(self) -> NDArray[Any]: ...


class Frame(Protocol):
    """A data frame of pandas or polars."""

    @property
    def columns(self) -> Any: ...


class HasParameters(Protocol):
    """A calibration, or a smile."""

    @property
    def parameters(self) -> Mapping[str, Any]: ...


Many = TypeVar("Many")
FrameT = TypeVar("FrameT", bound=Frame)

Floats: TypeAlias = NDArray[np.float64]
Values: TypeAlias = Sequence[Any] | SupportsArray
Date: TypeAlias = str | datetime.date | np.datetime64
Entries: TypeAlias = Collection[Any] | SupportsArray
File: TypeAlias = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]
Parameters: TypeAlias = File | Mapping[str, Any] | HasParameters
Errors: TypeAlias = Literal["nan", "raise"]


class StockFields(TypedDict, Generic[Many], total=False):
    model: str | Many | None
    valuation_date: Date | Many | None
    correlation: float | Many | None
    rho: float | Many | None
    mean_reversion: float | Many | None
    kappa: float | Many | None
    long_run_rate: float | Many | None
    theta: float | Many | None
    rate_volatility: float | Many | None
    beta: float | Many | None
    gamma: float | Many | None
    curve: Entries | None
    coefficients: Entries | None
    dividend_yield: float | Many | None
    q: float | Many | None
    dividends: Entries | None
    accuracy: str | Many | None
    engine: str | Many | None
    exercise_style: str | Many | None
    exercise_dates: Entries | None
    exercise_from: float | Date | Many | None
    underlying_type: str | Many | None
    calendar: str | Many | None
    date_order: str | None
    root: str | None


class MarketFields(StockFields[Many], total=False):
    option_type: str | Many | None
    strike: float | Many | None
    K: float | Many | None
    maturity: float | Literal["perpetual"] | Many | None
    T: float | Literal["perpetual"] | Many | None
    expiry: Date | Many | None
    parameters: Parameters | None


class SmileField(TypedDict, total=False):
    smile: Mapping[str, Any] | HasParameters | str | None


class VolatilityFields(TypedDict, Generic[Many], total=False):
    volatility: float | Many | None
    sigma: float | Many | None
    volatility_curve: Entries | None


class IdField(TypedDict, Generic[Many], total=False):
    surface_id: str | Many | None


class TimeField(TypedDict, Generic[Many], total=False):
    t: float | Many | None


class RateFields(TypedDict, Generic[Many], total=False):
    r: float | Many | None
    rate: float | Many | None


class SpotFields(TypedDict, Generic[Many], total=False):
    x: float | Many | None
    spot: float | Many | None


class ColumnField(TypedDict, total=False):
    column: str | Sequence[str] | Mapping[str, str | None] | None


class FileFields(ColumnField, total=False):
    encoding: str | None
    decimal: str | None
    sheet: str | int | None


class BoundaryFields(TimeField[Many], RateFields[Many]): ...


class CriticalRateFields(TimeField[Many], SpotFields[Many]): ...


class PointFields(BoundaryFields[Many], SpotFields[Many]): ...


class ReadFields(PointFields[Many], total=False):
    greeks: str | None


class OptionFields(MarketFields[Many], VolatilityFields[Many], IdField[Many], SmileField): ...


class SurfaceFields(OptionFields[Never], RateFields[Never]): ...


class PriceFields(OptionFields[Many], ReadFields[Many], ColumnField, total=False):
    decisions: bool | None


class ImpliedFields(
    MarketFields[Many], IdField[Many], PointFields[Many], ColumnField, SmileField, total=False
):
    price: float | Many | None


class SaleFields(PointFields[Never], total=False):
    paths: int | None
    steps: int | None
    seed: int | None


class HedgeFields(OptionFields[Never], SaleFields): ...


class SmileFields(MarketFields[Never], RateFields[Never], FileFields, total=False):
    x: float | Literal["implied"] | None
    spot: float | Literal["implied"] | None
    rate_unit: str | None
    borrow: str | None


class ChainFields(SmileFields, SmileField, total=False):
    greeks: str | None
    decisions: bool | None
    keep: str | Sequence[str] | None


class RiskFields(
    StockFields[Never],
    VolatilityFields[Never],
    RateFields[Never],
    SpotFields[Never],
    SmileField,
    FileFields,
    total=False,
):
    multiplier: float | None
    spot_shifts: Values | float | None
    volatility_shifts: Values | float | None
    rate_shifts: Values | float | None
    days_ahead: Values | float | None


class CalibrationFields(FileFields, total=False):
    model: str | None
    valuation_date: Date | None
    years: float | None
    mean_reversion: float | None
    kappa: float | None
    rate_volatility: float | None
    beta: float | None
    rate_unit: str | None
    date_order: str | None
