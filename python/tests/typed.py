"""What a type checker must make of the package. mypy reads this, and nothing runs it."""

from typing import Any, assert_type

import numpy as np
from numpy.typing import NDArray

import stopline


class Table:
    columns: list[str]


def results_follow_their_arguments(surface: stopline.Surface, market: dict[str, Any]) -> None:
    floats = np.ones(2)
    assert_type(stopline.price(strike=100, spot=90.0).delta, float)
    assert_type(stopline.price(strike=[90, 100], spot=floats).delta, NDArray[np.float64])
    assert_type(stopline.implied_volatility(Table(), price=floats), Table)
    assert_type(surface.boundary(t=0, r=0.05), float)
    assert_type(surface.price(x=floats).price, NDArray[np.float64])
    assert_type(stopline.chain("chain.csv", **market), stopline.Chain)
    assert_type(stopline.chain(Table(), borrow="implied"), Table)


def typos_are_caught() -> None:
    stopline.Surface(volatilty=0.2)  # type: ignore[call-arg]
