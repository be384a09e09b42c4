"""The hints and the docstrings, against the module and the service's specification."""

import doctest
import importlib
import inspect
import json
import pkgutil
import re
import tomllib
import typing

import pytest
import yaml

import stopline
from stopline import _chain, _fields


@pytest.fixture(scope="module")
def schemas(root):
    specification = yaml.safe_load((root / "openapi.yaml").read_text(encoding="utf-8"))
    return specification["components"]["schemas"]


@pytest.mark.parametrize(
    ("call", "hints"),
    [
        (stopline.price, _fields.PriceFields),
        (stopline.implied_volatility, _fields.ImpliedFields),
        (stopline.Surface, _fields.SurfaceFields),
        (lambda **fields: stopline.chain(b"", **fields), _fields.ChainFields),
        (lambda **fields: stopline.smile(b"", **fields), _fields.SmileFields),
        (lambda **fields: stopline.risk(b"", **fields), _fields.RiskFields),
    ],
)
def test_the_hinted_keywords_are_those_that_the_library_takes(call, hints):
    hinted = hints.__optional_keys__ - {"column"}
    with pytest.raises(ValueError, match="it takes") as refusal:
        call(qqqqqqqq=1, **dict.fromkeys(hinted))
    assert str(refusal.value).count("is not a field") == 1
    taken = re.search("it takes ([^;]*)", str(refusal.value))[1]
    assert set(re.split(", | or ", taken)) - {"column"} <= hinted


def test_results_have_the_names_of_the_services_answers(schemas, put, root):
    def hinted(kind):
        return set(typing.get_type_hints(kind))

    def answered(name):
        return set(schemas[name]["properties"])

    smile = json.loads((root / "tests/service/frozen/smile-version-1.json").read_text())
    further = {name: smile["parameters"][name] for name in ("smile", "valuation_date")}
    quote = stopline.price(spot=1, greeks="all", decisions=True, **further, **put)
    del put["volatility"]
    found = stopline.implied_volatility(price=0, spot=1, **put)
    for result, name in [(quote, "Quote"), (found, "ImpliedVolatility")]:
        assert set(result.to_dict()) == hinted(type(result))
        assert hinted(type(result)) ^ answered(name) == {"surface_id", "engine", "error"}
    assert list(_chain.ChainColumns.__annotations__) == list(schemas["ChainRow"]["properties"])
    assert hinted(stopline.HedgeSimulation) == answered("HedgeSimulation")
    assert hinted(stopline.Risk) == answered("Risk")
    assert hinted(stopline.Smile) == answered("Smile")
    assert hinted(stopline.Calibration) == answered("Calibration")
    assert hinted(stopline.Surface) < answered("Boundary")


def test_all_that_is_public_has_a_docstring():
    for public in (getattr(stopline, name) for name in stopline.__all__):
        methods = inspect.getmembers(public, inspect.isfunction)
        for each in [public, *(method for name, method in methods if not name.startswith("_"))]:
            assert each.__doc__, each


def test_the_docstrings_examples_hold():
    names = [f"stopline.{each.name}" for each in pkgutil.iter_modules(stopline.__path__)]
    results = [doctest.testmod(importlib.import_module(name)) for name in ["stopline", *names]]
    assert sum(result.attempted for result in results) > 0
    assert sum(result.failed for result in results) == 0


def test_the_package_is_built_from_the_crates_own_versions(root):
    def versions(path):
        packages = tomllib.loads((root / path).read_text())["package"]
        return {(package["name"], package["version"]) for package in packages}

    crate = versions("Cargo.lock")
    shared = {each for each in versions("python/Cargo.lock") if each[0] in dict(crate)}
    assert shared <= crate, "copy Cargo.lock to python/, and run `cargo fetch` there"
    assert ("stopline", stopline.__version__) in crate
