"""The library's notices and warnings, as Python's warnings."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType
from typing import TypeVar

T = TypeVar("T")


class StoplineWarning(UserWarning):
    """Any warning of this package."""


class Notice(StoplineWarning):
    """How input was read, where another reading was possible: which column was taken for what."""


class ResultWarning(StoplineWarning):
    """Something to know before relying on a result. Its text starts with the warning's code."""


def noticed(answer: tuple[T, list[str]]) -> T:
    """The answer of a native function, once its notices have been passed on."""
    for notice in answer[1]:
        warn(Notice(notice))
    return answer[0]


def warn_of(found: Iterable[tuple[str, str]]) -> None:
    """Warns once of each code, with the first of its messages."""
    seen = set()
    for code, message in found:
        if code not in seen:
            seen.add(code)
            warn(ResultWarning(f"{code}: {message}"))


def warn(warning: StoplineWarning) -> None:
    """Warns at the line that called this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)
