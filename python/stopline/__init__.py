"""Prices, volatilities and hedges of American options when the interest rate is random.

>>> import stopline
>>> market = dict(correlation=0.5, mean_reversion=0.3, long_run_rate=0.05, rate_volatility=0.01)
>>> put = dict(strike=100, maturity=1, volatility=0.4)
>>> round(stopline.price(rate=0.0478, spot=82.11, **put, **market).price, 2)
22.67

Times are years. Rates, yields and volatilities are decimals a year, continuously compounded.
Keywords have the names, the checks and the messages of the service's fields.
"""

from . import _native
from ._calibration import Calibration, calibrate
from ._chain import Chain, chain
from ._points import implied_volatility, price
from ._results import HedgeSimulation, ImpliedVolatility, Quote
from ._risk import Risk, risk
from ._smile import Smile, smile
from ._surface import Surface, simulate_hedge
from ._warnings import Notice, ResultWarning, StoplineWarning

__version__ = _native.VERSION
__all__ = [
    "Calibration",
    "Chain",
    "HedgeSimulation",
    "ImpliedVolatility",
    "Notice",
    "Quote",
    "ResultWarning",
    "Risk",
    "Smile",
    "StoplineWarning",
    "Surface",
    "calibrate",
    "chain",
    "implied_volatility",
    "price",
    "risk",
    "simulate_hedge",
    "smile",
]
