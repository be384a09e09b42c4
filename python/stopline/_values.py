"""Python's values, reduced to the numbers and the texts that the library reads."""

from __future__ import annotations

import datetime
import functools
import numbers
import sys
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _native

if TYPE_CHECKING:
    from ._native import _Array, _Elements

#: The fields whose one value is a list, each with the members of an entry.
LIST_FIELDS = dict(_native.list_fields())

#: Those whose entries have a value, and a date or a time.
_DATED = ("dividends", "volatility_curve")

_NUMBER_TYPES = {float, int, type(None), np.float64, np.float32, np.int64, np.int32}


def is_of(value: object, module: str, name: str) -> bool:
    """Whether `value` is a `module.name`. If that module was never imported, it is not."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_frame(value: object) -> bool:
    return is_of(value, "pandas", "DataFrame") or is_of(value, "polars", "DataFrame")


def is_collection(value: Any) -> bool:
    if isinstance(value, str | bytes | np.generic):
        return False
    return value.ndim > 0 if isinstance(value, np.ndarray) else isinstance(value, Iterable)


def text(value: Any) -> str:
    """As it would stand in a query. Every kind of missing value is a blank."""
    if isinstance(value, str):
        return str.__str__(value)
    if value is None or value is np.ma.masked or type(value).__name__ == "NAType":
        return ""
    if isinstance(value, datetime.date | np.datetime64 | numbers.Number) and value != value:
        return ""
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, np.datetime64):
        return str(np.datetime_as_string(value, unit="auto"))
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, np.float32 | np.float16):
        # As the same value in an array is widened.
        return repr(float(value))
    return str(value)


def is_one_list(name: str, value: Any) -> bool:
    """Whether `value` is one list of entries, and not a list for each row."""
    if not is_collection(value) or isinstance(value, Mapping) or is_frame(value):
        return True
    if _has_bare_entries(name):
        return not any(is_collection(each) or "," in text(each) for each in value)
    if is_of(value, "pandas", "Series"):
        return value.dtype.kind in "fiu" and bool(value.notna().any())
    return all(map(_is_entry, value))


def _has_bare_entries(name: str) -> bool:
    """Whether an entry is a date or a time alone."""
    return len(LIST_FIELDS[name]) == 1


def _is_entry(value: Any) -> bool:
    if isinstance(value, Mapping):
        return all(isinstance(key, str) and key.isidentifier() for key in value) and bool(value)
    return is_collection(value) and len(value) > 0 and not any(map(is_collection, value))


def list_text(name: str, value: Any) -> str:
    """A list field's entries, as in `0.25:1.5,2027-04-01:2.5`."""
    if not is_collection(value):
        return text(value)
    if _has_bare_entries(name) and not is_frame(value):
        return ",".join(map(text, value))
    if is_of(value, "pandas", "Series") and value.index.dtype.kind in "iu" and name in _DATED:
        _refuse_plain_index(name, value.index)
    if is_frame(value):
        value = value.to_dicts() if hasattr(value, "to_dicts") else value.to_dict("records")
    entries = value.items() if hasattr(value, "items") else value
    return ",".join(":".join(map(text, _members(name, entry))) for entry in entries)


def _refuse_plain_index(name: str, index: Any) -> None:
    """Whole numbers in an index are the labels of rows as a rule, and no years."""
    if index.name != "time":
        day = "ex-date" if name == "dividends" else "date"
        raise ValueError(
            f"{name}: got a Series whose index is of whole numbers; index it by {day}, or name "
            'the index "time" if those are years'
        )


def remembered_list_text(name: str, value: Any) -> str | None:
    """`list_text` of a list of plain dicts, such as a calibration's. None for anything else.

    A loop gives the same curve at every call, and writing it out costs as much as a solve.
    """
    if type(value) is not list:
        return None
    try:
        return _plain_list_text(name, tuple(map(tuple, map(dict.items, value))))
    except TypeError:
        return None


@functools.lru_cache(maxsize=32)
def _plain_list_text(name: str, entries: tuple[tuple[tuple[Any, Any], ...], ...]) -> str | None:
    # Other values may be equal, and yet be written differently, as times in two zones are.
    is_plain = all(type(value) in (float, int, str) for entry in entries for _, value in entry)
    dicts = list(map(dict, entries))
    return list_text(name, dicts) if is_plain and is_one_list(name, dicts) else None


def _members(name: str, entry: Any) -> Iterable[Any]:
    if not isinstance(entry, Mapping):
        return entry if is_collection(entry) else [entry]
    given = {key: value for key, value in entry.items() if text(value)}
    forms = [LIST_FIELDS[name], *([["date", LIST_FIELDS[name][-1]]] if name in _DATED else [])]
    for form in forms:
        if given.keys() == set(form):
            return [given[member] for member in form]
    wanted = " or ".join(", ".join(form) for form in forms)
    raise ValueError(f"{name}: got {entry}, but an entry has exactly the members {wanted}")


def array(name: str, values: Any) -> _Array:
    """A keyword's values, or a column's, under `name`."""
    if name in LIST_FIELDS:
        texts = [list_text(name, each) for each in _each(values)]
        return name, (len(texts),), _coded(texts)
    plain = _plain(values)
    return name, plain.shape, _elements(plain.ravel())


def _each(values: Any) -> Iterable[Any]:
    return values.to_list() if hasattr(values, "to_list") else values  # type: ignore[no-any-return]


def _plain(values: Any) -> NDArray[Any]:
    """As a numpy array that has lost nothing: no mask, no time zone, and no type of a mixture."""
    if isinstance(values, np.ma.MaskedArray):
        if values.dtype.kind in "fiu":
            return np.where(np.ma.getmaskarray(values), np.nan, values.data)
        return np.array(list(values.ravel()), dtype=object).reshape(values.shape)
    if is_of(values, "polars", "Series") and not values.dtype.is_numeric():
        return np.fromiter(values.to_list(), dtype=object, count=len(values))
    if hasattr(values, "to_pylist") and getattr(getattr(values, "type", None), "tz", None):
        return np.fromiter(values.to_pylist(), dtype=object, count=len(values))
    if hasattr(values, "__array__"):
        plain = np.asarray(values)
        # Among numpy's strings of any length, a missing one would be sorted as if it were text.
        return plain.astype(object) if plain.dtype.kind == "T" else plain
    return np.array(list(values), dtype=object)


def _elements(flat: NDArray[Any]) -> _Elements:
    if flat.dtype.kind in "fiu":
        return np.require(flat, np.float64, ["C_CONTIGUOUS", "ALIGNED"])
    if flat.dtype.kind != "O":
        distinct, codes = np.unique(flat, return_inverse=True)
        return [text(value) for value in distinct], codes.astype(np.uint32)
    if _NUMBER_TYPES.issuperset(map(type, flat)):
        try:
            return flat.astype(np.float64)
        except OverflowError:
            pass
    return _coded(map(text, flat))


def _coded(texts: Iterable[str]) -> _Elements:
    known: dict[str, int] = {}
    codes = np.fromiter((known.setdefault(each, len(known)) for each in texts), np.uint32)
    # A lone surrogate is no text that Rust can hold.
    return [each.encode(errors="replace").decode() for each in known], codes
