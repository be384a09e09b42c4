"""A function's keywords, as the call that the native module takes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Set
from typing import TYPE_CHECKING, Any

import numpy as np

from ._parameters import document, smile_document
from ._values import (
    LIST_FIELDS,
    array,
    is_collection,
    is_of,
    is_one_list,
    list_text,
    remembered_list_text,
    text,
)

if TYPE_CHECKING:
    from ._native import _Array, _Call

#: A larger integer would be rounded on its way to a float, or overflow.
_LARGEST_EXACT = 2**53
#: More than any machine has cores, and few enough to start.
_MOST_THREADS = 1024


def broadcast(fields: Mapping[str, Any], threads: int | None) -> _Call:
    """The call whose rows are the common shape of the arrays among `fields`."""
    keywords: dict[str, float | str] = {}
    arrays: list[_Array] = []
    for name, value in fields.items():
        if name == "parameters":
            keywords |= {} if value is None else {name: document(value)}
            continue
        if name == "smile" and not isinstance(value, str | None):
            keywords[name] = smile_document(value)
            continue
        kind = type(value)
        if kind is float or kind is str or (kind is int and abs(value) < _LARGEST_EXACT):
            keywords[name] = value
            continue
        if isinstance(value, Iterator):
            value = list(value)
        if (single := _single(name, value)) is None:
            arrays.append(array(name, value))
        else:
            keywords[name] = single
    shape = _common_shape(arrays, fields) if arrays else ()
    return keywords, arrays, shape, None if threads is None else _thread_count(threads)


def single(fields: Mapping[str, Any], threads: int | None = None) -> _Call:
    """The call of a function that takes no array."""
    call = broadcast(fields, threads)
    for name, shape, _ in call[1]:
        raise ValueError(f"{name}: got an array of shape {shape}, but it must be one value here")
    return call


def check_aligned(values: Mapping[str, Any]) -> None:
    """Rows go by position, so the labels of pandas must not say otherwise."""
    labelled = [
        (name, value.index)
        for name, value in values.items()
        if is_of(value, "pandas", "DataFrame")
        or (is_of(value, "pandas", "Series") and _single(name, value) is None)
    ]
    for name, index in labelled[1:]:
        if not index.equals(labelled[0][1]):
            raise ValueError(
                f"{name}: its index differs from that of {labelled[0][0]}; align the two, or use "
                "to_numpy() to match rows by position"
            )


def _single(name: str, value: Any) -> float | str | None:
    """What `value` says for every row, or None if it is an array."""
    if name in LIST_FIELDS:
        if remembered := remembered_list_text(name, value):
            return remembered
        return list_text(name, value) if is_one_list(name, value) else None
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, float | np.floating):
        return float(value)
    if not is_collection(value):
        return text(value)
    if name == "column":
        if isinstance(value, Mapping):
            value = [f"{field}={text(header)}" for field, header in value.items()]
        return "\n".join(map(text, value))
    if name == "keep":
        return ",".join(map(text, value))
    if isinstance(value, Mapping | Set):
        kind = type(value).__name__
        raise ValueError(f"{name}: got a {kind}, but it must be a value, a list or an array")
    return None


def _common_shape(arrays: list[_Array], fields: Mapping[str, Any]) -> tuple[int, ...]:
    check_aligned(fields)
    try:
        return np.broadcast_shapes(*(shape for _, shape, _ in arrays))
    except ValueError:
        shapes = ", ".join(f"{name} {shape}" for name, shape, _ in arrays)
        raise ValueError(f"the arrays do not broadcast together: {shapes}") from None


def _thread_count(threads: object) -> int:
    if isinstance(threads, int | np.integer) and not isinstance(threads, bool) and threads >= 1:
        return min(int(threads), _MOST_THREADS)
    raise ValueError(f"threads: got {threads!r}, but it must be a whole number, 1 or more")
