"""`Surface` and the hedge simulation, against tests/data/reference/paper.json."""

import json
import pickle
from xml.etree import ElementTree

import numpy as np
import pytest

import stopline


@pytest.fixture(scope="module")
def surface(paper):
    return stopline.Surface(**paper)


@pytest.fixture(scope="module")
def reference(root):
    return json.loads((root / "tests/data/reference/paper.json").read_text())


def test_quotes_meet_the_reference(surface, reference):
    points = reference["points"]
    quote = surface.price(**{name: [point[name] for point in points] for name in "trx"})
    for name, tolerance in [("price", 2e-4), ("european_price", 2e-4), ("delta", 1e-3)]:
        known = [row for row, point in enumerate(points) if name in point]
        assert quote[name][known] == pytest.approx(
            [points[it][name] for it in known], abs=tolerance
        )
    assert set(quote.engine) == {surface.engine} == {"integral"}


def test_the_boundary_broadcasts_and_the_critical_rate_inverts_it(surface, reference):
    times, rates = np.array([[0], [0.63]]), [0.0478, 0.1]
    boundary = surface.boundary(t=times, r=rates)
    expected = [point["boundary"] for point in reference["boundary"]]
    assert boundary.ravel() == pytest.approx(expected, abs=0.02)
    assert surface.critical_rate(t=times, x=boundary) == pytest.approx(np.array([rates] * 2))
    assert surface.boundary(r=0.1) == boundary[0, 1]


def test_a_bad_point_of_the_boundary_is_nan_with_a_warning(surface):
    with pytest.warns(stopline.ResultWarning, match="row 1: t: got 2"):
        assert np.isnan(surface.boundary(t=[0, 2], r=0.05)).tolist() == [False, True]
    with pytest.raises(ValueError, match="t: got 2"):
        surface.boundary(t=2, r=0.05)


def test_threads_change_no_answer(surface):
    spots = np.linspace(50, 150, 300)
    one, three = (surface.price(r=0.05, x=spots, threads=count).price for count in (1, 3))
    np.testing.assert_array_equal(one, three)
    assert (np.diff(one) < 0).all()


def test_a_pickle_keeps_the_surface_and_its_default_rate(put):
    surface = stopline.Surface(**put)
    quote = surface.price(x=[95, 100])
    assert quote.r.tolist() == [0.05, 0.05]
    assert surface.price(r=0.04, x=95).r == 0.04
    loaded, loaded_quote = pickle.loads(pickle.dumps((surface, quote)))
    assert loaded.parameters == surface.parameters
    assert repr(loaded.price(x=[95, 100])) == repr(loaded_quote) == repr(quote)
    assert loaded.price(x=95).price == quote.price[0]


def test_a_surface_prints_and_draws_itself(surface):
    assert "mean_reversion" in repr(surface)
    plot = ElementTree.fromstring(surface._repr_svg_())
    assert "Exercise boundary" in "".join(plot.itertext())


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"strike": [90, 100]}, "strike: got an array"),
        ({"engine": "point"}, "makes no surface"),
        ({"rate": 5, "maturity": 0}, "r: got 5"),
        ({"spot": 100}, "spot: is not a field"),
    ],
)
def test_a_bad_surface_is_refused(paper, change, message):
    with pytest.raises(ValueError, match=message):
        stopline.Surface(**{**paper, **change})


def test_the_hedge_removes_most_of_the_risk_on_any_threads(surface, paper):
    sale = dict(rate=0.0478, spot=82.11, paths=12, steps=10, seed=7)
    report = surface.simulate_hedge(threads=1, **sale)
    assert report.price == pytest.approx(22.66869, abs=2e-4)
    hedged, unhedged = report.shares_and_bonds, report.discounted_payoff
    assert hedged["standard_deviation"] < unhedged["standard_deviation"] / 2
    assert stopline.simulate_hedge(threads=2, **sale, **paper).to_dict() == report.to_dict()
    assert "standard deviation" in repr(pickle.loads(pickle.dumps(report)))
    with pytest.raises(ValueError, match="paths: got 1,"):
        surface.simulate_hedge(**{**sale, "paths": 1})
