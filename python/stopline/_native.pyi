from typing import Any, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "VERSION",
    "Solved",
    "calibrate",
    "chain",
    "csv",
    "implied_volatility",
    "list_fields",
    "price",
    "risk",
    "smile",
    "solve",
]

_Elements: TypeAlias = NDArray[np.float64] | tuple[list[str], NDArray[np.uint32]]
_Array: TypeAlias = tuple[str, tuple[int, ...], _Elements]
_Call: TypeAlias = tuple[dict[str, float | str], list[_Array], tuple[int, ...], int | None]
_Columns: TypeAlias = tuple[
    dict[str, Any], int | None, list[tuple[str, str]], list[tuple[int, str]]
]
_History: TypeAlias = tuple[str, str | None, bytes]

VERSION: str

def list_fields() -> list[tuple[str, list[str]]]: ...
def csv(columns: list[_Array]) -> bytes: ...
def price(call: _Call, book: bytes | None) -> tuple[_Columns, list[str]]: ...
def implied_volatility(call: _Call, book: bytes | None) -> tuple[_Columns, list[str]]: ...
def chain(
    call: _Call, file: bytes, is_frame: bool, histories: list[_History]
) -> tuple[tuple[_Columns, float | None, str | None, str, list[int]], list[str]]: ...
def smile(
    call: _Call, file: bytes, is_frame: bool, histories: list[_History]
) -> tuple[tuple[bytes, str], list[str]]: ...
def risk(call: _Call, file: bytes, is_frame: bool) -> tuple[tuple[bytes, bytes], list[str]]: ...
def calibrate(call: _Call, histories: list[_History]) -> tuple[bytes, list[str]]: ...
def solve(call: _Call) -> tuple[tuple[Solved, bytes], list[str]]: ...

@final
class Solved:
    def price(self, call: _Call) -> tuple[_Columns, list[str]]: ...
    def boundary(self, call: _Call) -> tuple[_Columns, list[str]]: ...
    def critical_rate(self, call: _Call) -> tuple[_Columns, list[str]]: ...
    def simulate_hedge(self, call: _Call) -> tuple[bytes, list[str]]: ...
    def plot(self, call: _Call) -> tuple[str, list[str]]: ...
