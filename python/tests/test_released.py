"""What release d6bb61b gave its users: its names, its signatures and the pickles that it wrote.

The files in `frozen/` were made by the release's own package, with the simulation's sample paths
cut short. Never change them: a later release adds its own.
"""

import inspect
import json
import math
import operator
import pickle
import typing
from pathlib import Path

import numpy as np
import pytest

import stopline

FROZEN = Path(__file__).parent / "frozen"
#: The `description` of each public name.
NAMES = json.loads((FROZEN / "names-d6bb61b.json").read_text(encoding="utf-8"))
#: The class and the `plain` attributes of each pickled result, as they were before it was pickled.
RESULTS = json.loads((FROZEN / "results-d6bb61b.json").read_text(encoding="utf-8"))


def description(public):
    """What a user's program may rely on. A later release may add to each of the lists."""
    if inspect.isclass(public):
        bases = [each.__name__ for each in public.__mro__[1:]]
        hinted = typing.get_type_hints(public)
        return {
            "bases": [name for name in bases if name.endswith("Warning")],
            "attributes": [name for name in hinted if not name.startswith("_")],
        }
    parameters = []
    for place, each in enumerate(inspect.signature(public).parameters.values()):
        default = "" if each.default is each.empty else f"={each.default!r}"
        where = "" if each.kind >= each.KEYWORD_ONLY else f" at {place}"
        name = "" if each.kind in (each.POSITIONAL_ONLY, each.VAR_KEYWORD) else each.name
        parameters.append(f"{each.kind.description}{where}: {name}{default}".rstrip(": "))
    return {"parameters": parameters, "keywords": sorted(hinted_keywords(public))}


def hinted_keywords(function):
    for form in [function, *typing.get_overloads(function)]:
        for hint in typing.get_type_hints(form).values():
            if typing.get_origin(hint) is typing.Unpack:
                (fields,) = typing.get_args(hint)
                return (typing.get_origin(fields) or fields).__optional_keys__
    return []


def plain(value):
    """`value` as JSON holds it, so that a NaN equals a NaN and an array shows its type."""
    if isinstance(value, np.ndarray):
        return {"dtype": value.dtype.name, "elements": plain(value.tolist())}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return "NaN" if isinstance(value, float) and math.isnan(value) else value


@pytest.fixture(scope="module")
def loaded():
    return pickle.loads((FROZEN / "results-d6bb61b.pickle").read_bytes())


@pytest.mark.parametrize("name", NAMES)
def test_a_released_name_keeps_all_that_it_had(name):
    assert name.partition(".")[0] in stopline.__all__
    today = description(operator.attrgetter(name)(stopline))
    for part, released in NAMES[name].items():
        assert set(released) <= set(today[part]), part
    added = set(today.get("parameters", [])) - set(NAMES[name].get("parameters", []))
    assert all("=" in each for each in added), "a new parameter needs a default"


@pytest.mark.parametrize("name", sorted(RESULTS.keys() - {"surface"}))
def test_a_released_pickle_opens_whole(loaded, name):
    result, attributes = loaded[name], dict(RESULTS[name])
    assert type(result) is getattr(stopline, attributes.pop("class"))
    assert {each: plain(getattr(result, each)) for each in attributes} == attributes
    assert type(result).__name__ in repr(result)
    if not isinstance(result, Warning):
        columns = attributes.keys() - {"spot", "valuation_date", "notices"}
        assert columns <= result.to_dict().keys()
        assert all(plain(result[each]) == attributes[each] for each in columns)


def test_released_pickles_still_make_frames_and_plots(loaded):
    rows = dict(scalar_quote=1, array_quote=4, scalar_volatility=1, array_volatility=2, chain=3)
    for name, count in rows.items():
        assert len(loaded[name].to_pandas()) == len(loaded[name].to_polars()) == count
    assert len(loaded["chain"]) == 3
    assert "<svg" in loaded["chain"].to_svg()


def test_a_released_surface_is_solved_again_with_its_default_rate(loaded):
    surface, released = loaded["surface"], RESULTS["surface"]
    assert type(surface) is stopline.Surface
    assert surface.surface_id == released["surface_id"]
    assert surface.parameters.items() >= released["parameters"].items()
    quote = surface.price(x=100)
    assert quote.r == 0.05
    # At `fast`, each of the two prices is promised to 1e-4 of the strike.
    assert quote.price == pytest.approx(RESULTS["scalar_quote"]["price"], abs=0.02)
