"""Data frames and files in, and data frames out. Neither pandas nor polars is required."""

from __future__ import annotations

import importlib
import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._values import array, is_of

if TYPE_CHECKING:
    from ._native import _Array


def library_of(frame: object) -> str:
    return "pandas" if is_of(frame, "pandas", "DataFrame") else "polars"


def columns(frame: Any) -> list[_Array]:
    """The columns of `frame`, and after them the levels of its index that say something."""
    if library_of(frame) == "polars":
        return [array(column.name, column) for column in frame.get_columns()]
    own = [array(_header(label), column) for label, column in frame.items()]
    return own + index_columns(frame.index, [name for name, _, _ in own])


def index_columns(index: Any, taken: list[str]) -> list[_Array]:
    """The levels of a pandas index that have a name, or hold dates."""
    found = []
    for level in map(index.get_level_values, range(index.nlevels)):
        is_dated = level.inferred_type in ("date", "datetime", "datetime64")
        name = _header(level.name) if level.name is not None else "date" if is_dated else None
        if name is not None and name not in taken:
            found.append(array(name, level))
    return found


def _header(label: object) -> str:
    """Of several levels, such as a measure and a ticker, the first."""
    return str(label[0] if isinstance(label, tuple) and label else label)


def new_frame(library: str, values: Mapping[str, Any], index: Any = None) -> Any:
    """A data frame of `library` with these flat arrays."""
    module = importlib.import_module(library)
    if library == "pandas":
        return module.DataFrame(values, index=index, copy=False)
    return module.DataFrame(
        module.Series(name, column.tolist(), dtype=_polars_type(module, column))
        if column.dtype == object
        else module.Series(name, column)
        for name, column in values.items()
    )


def _polars_type(polars: Any, objects: Any) -> Any:
    """That of a column of texts or of flags, some of which may be None."""
    first = next((it for it in objects if it is not None), None)
    return polars.Boolean if isinstance(first, bool) else polars.String


def extended(frame: Any, values: Mapping[str, Any], renamed: Mapping[str, str | None]) -> Any:
    """`frame` with `values` as further columns. Its own are `renamed`, or dropped for a None."""
    dropped = [name for name, new in renamed.items() if new is None]
    kept = {name: new for name, new in renamed.items() if new is not None}
    if library_of(frame) == "pandas":
        added = new_frame("pandas", values, frame.index)
        own = frame.drop(columns=dropped).rename(columns=kept)
        return importlib.import_module("pandas").concat([own, added], axis=1)
    return frame.drop(dropped).rename(kept).hstack(new_frame("polars", values))


def file_contents(source: Any) -> tuple[str | None, bytes] | None:
    """The name and the bytes of a path, an open file or bytes. None for anything else."""
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        return path.name, path.read_bytes()
    if isinstance(source, bytes | bytearray):
        return None, bytes(source)
    if hasattr(source, "read"):
        contents = source.read()
        return None, contents.encode() if isinstance(contents, str) else contents
    return None
