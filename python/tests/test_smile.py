"""A chain's smile, and the options that it marks."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest

import stopline

pytestmark = pytest.mark.filterwarnings("ignore::stopline.StoplineWarning")


@pytest.fixture(scope="module")
def fitted(root):
    market = root / "examples/market.json"
    return stopline.smile(root / "examples/chain.csv", parameters=market, accuracy="fast")


def test_smile_marks_its_own_chain_inside_the_spreads(fitted, root):
    marks = stopline.chain(root / "examples/chain.csv", parameters=fitted, accuracy="fast")
    assert np.all((marks.bid <= marks.fair_price) & (marks.fair_price <= marks.ask))
    assert np.isfinite(marks.delta).all()
    assert 'class="density"' in fitted._repr_svg_()
    assert "XYZ" in repr(fitted)


def test_every_way_to_give_a_smile_gives_the_same_volatilities(fitted, tmp_path):
    puts = {"strike": [92.5, 107.5], "expiry": "2027-04-16", "accuracy": "fast"}
    expected = stopline.price(**fitted.parameters, **puts).volatility
    assert expected[0] > expected[1]
    (tmp_path / "smile.json").write_text(json.dumps(fitted.to_dict()))
    for given in (fitted, pickle.loads(pickle.dumps(fitted)), tmp_path / "smile.json"):
        assert stopline.price(parameters=given, **puts).volatility.tolist() == expected.tolist()
    table = pd.DataFrame({"strike": puts.pop("strike")})
    priced = stopline.price(table, **(fitted.parameters | {"smile": fitted}), **puts)
    assert priced["volatility"].tolist() == expected.tolist()
