"""Histories in any of Python's forms, as the files that the library reads."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from . import _frames, _native
from ._fields import File, Frame, SupportsArray
from ._values import array, is_frame, is_of

History: TypeAlias = File | Frame | SupportsArray | Mapping[Any, float] | Sequence[Any] | None

#: What each input's values are called, where nothing else names them.
_HEADERS = {
    "yields": "yield",
    "rate_history": "rate",
    "stock_history": "close",
    "dividend_history": "amount",
}


def sources(**histories: History) -> list[tuple[str, str | None, bytes]]:
    """For each part of each history: the name of its input, that of its file, and its bytes."""
    return [(name, *file) for name, history in histories.items() for file in _files(name, history)]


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
