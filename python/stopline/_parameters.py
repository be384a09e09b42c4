"""The keyword `parameters`, which acts as a parameter file does."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._frames import file_contents
from ._values import is_collection, text


def document(parameters: Any) -> str:
    """The JSON of a file, of a dict of fields, or of a result that has `parameters`."""
    if isinstance(parameters, str) and parameters.lstrip().startswith("{"):
        return parameters
    if file := file_contents(parameters):
        return file[1].decode(json.detect_encoding(file[1]), errors="replace")
    fields = getattr(parameters, "parameters", parameters)
    if not isinstance(fields, Mapping):
        accepted = "a dict of fields, a calibration, a smile, or a JSON file"
        raise ValueError(
            f"parameters: got a {type(parameters).__name__}, but it must be {accepted}"
        )
    return json.dumps(fields, default=_plain)


def smile_document(smile: Any) -> str:
    """The JSON of a `Smile`'s field `smile`, or of that field itself."""
    fields = getattr(smile, "parameters", None)
    return json.dumps(fields.get("smile") if isinstance(fields, Mapping) else smile, default=_plain)


def rate_in(parameters: str) -> dict[str, Any]:
    """The short rate in such a document, as a keyword. The library reports a bad document."""
    try:
        fields = json.loads(parameters)
        fields = {**fields, **fields.get("parameters", {})}
    except (ValueError, TypeError):
        return {}
    return {name: fields[name] for name in ("r", "rate") if fields.get(name) is not None}


def _plain(value: Any) -> Any:
    if isinstance(value, np.integer | np.floating):
        return value.item()
    if isinstance(value, Mapping):
        return dict(value)
    return list(value) if is_collection(value) else text(value)
