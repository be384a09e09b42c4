//! Measures a fitted boundary's error, between the collocation points and with a finer quadrature.

use std::f64::consts::PI;

use super::axes::TimeAxis;
use super::boundary::Boundary;
use super::collocation::{CollocationPoint, CollocationRow, greek_slack, slack};
use super::integration_range::IntegrationRange;
use super::market::LogState;
use super::premium;
use super::series::Series;
use super::tolerance::Tolerance;
use crate::math::lanes::Isa;
use crate::model::limits;

/// The share of the tolerance that is set aside for a quote's own quadrature.
pub(super) const QUOTE_SHARE: f64 = 0.25;

/// The gap above the floor at which the promise on the boundary starts.
const CLEAR_OF_THE_FLOOR: f64 = 0.02;

/// Within these gaps of the floor the boundary is so steep that delta and rate delta have no steady
/// value on it. There they count in proportion to the gap.
const DELTA_GAP: f64 = 0.002;
const RATE_DELTA_GAP: f64 = 0.003;

/// A coordinate below the gaps that the series covers.
const UNDER_THE_SERIES: f64 = -1.2;

/// With a yield, few nodes lie on the long, straight foot of the boundary, so it is visited by
/// spot.
const SPOTS: [f64; 6] = [0.001, 0.03, 0.15, 0.3, 0.5, 0.7];

/// The worst errors found, with a strike of 1, each over the [`slack`] at its rate, and the
/// Greeks' over the [`greek_slack`] too.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct ResidualCheck {
    /// How far value and payoff differ on the boundary. Both sides of it solve the right equation,
    /// so by the maximum principle no price is further off.
    pub(super) price: f64,
    /// The same, before the slack.
    pub(super) price_at_any_rate: f64,
    /// How far delta is from −1 there.
    pub(super) delta: f64,
    /// How far rate delta is from 0 there, over the time left or a tenth of a year.
    pub(super) rate_delta: f64,
    /// How far the boundary would have to move to mend delta, clear of the floor.
    pub(super) boundary: f64,
}

/// The error promised for the deltas, with a price error of `target`. It is the same at `high`.
fn delta_tolerance(target: f64) -> f64 {
    100.0 * target.max(1e-6)
}

/// A NaN counts as the worst error of all.
fn worst(so_far: f64, error: f64) -> f64 {
    if error.is_nan() { f64::INFINITY } else { so_far.max(error.abs()) }
}

impl ResidualCheck {
    pub(super) fn new<I: Isa>(isa: I, boundary: &Boundary, target: f64) -> Self {
        let Series { time_terms, rate_terms, .. } = boundary.series;
        let mut check = Self::default();
        for time_index in 0..=time_terms {
            let time_coordinate = TimeAxis::node((time_index as f64 - 0.5).max(0.0), time_terms);
            let (row, series) = (
                CollocationRow::new(boundary, time_coordinate),
                boundary.series.at_time(time_coordinate),
            );
            // A yield crowds the nodes at its kink and thins them elsewhere, so it needs more
            // visits.
            let has_yield = boundary.market.stock.dividend_yield > 0.0;
            let intervals = if has_yield && time_index == 0 { 2 * rate_terms } else { rate_terms };
            let extrema = (0..=intervals).map(|index| (PI * index as f64 / intervals as f64).cos());
            let coordinates = extrema.chain([UNDER_THE_SERIES]);
            let spots = if has_yield { &SPOTS[..] } else { &[] };
            let points = coordinates
                .map(|at| row.point(at))
                .chain(spots.iter().map(|&at| row.point_near(at)));
            // Every collocation point at time 0, and later the black squares of a chessboard.
            let stride = if time_index == 0 { 1 } else { 2 };
            for point in points.skip(time_index % 2).step_by(stride) {
                // A floor above every rate that can be quoted is still checked at its foot.
                if point.rate <= limits::RATE.high || point.gap < DELTA_GAP {
                    check.visit(isa, boundary, &point, point.state(&series), target);
                }
            }
        }
        // A boundary whose slopes are far off is too rough for its worst residual to have been
        // found.
        let unseen = 0.1 * check.delta * check.delta;
        check.price = check.price.max(unseen);
        check.price_at_any_rate = check.price_at_any_rate.max(unseen);
        check
    }

    /// The worst error, over what is allowed to it with a price error of `target`.
    pub(super) fn excess(&self, target: f64) -> f64 {
        self.excess_in_price(target).max(self.excess_in_greeks(target))
    }

    /// A fit whose prices meet their tolerance beats any whose prices do not.
    pub(super) fn beats(&self, other: &Self, target: f64) -> bool {
        let rank = |check: &Self| (check.excess_in_price(target).max(1.0), check.excess(target));
        rank(self) < rank(other)
    }

    fn excess_in_price(&self, target: f64) -> f64 {
        self.price / ((1.0 - QUOTE_SHARE) * target)
    }

    /// As [`Self::excess`], for the deltas and the boundary, which is allowed twice their error.
    pub(super) fn excess_in_greeks(&self, target: f64) -> f64 {
        self.delta.max(self.rate_delta).max(0.5 * self.boundary) / delta_tolerance(target)
    }

    fn visit<I: Isa>(
        &mut self,
        isa: I,
        boundary: &Boundary,
        point: &CollocationPoint,
        state: LogState,
        target: f64,
    ) {
        let market = &boundary.market;
        let (spot, slack) = (state.log_spot.exp(), slack(market, point.rate));
        let (delta_slack, rate_delta_slack) = greek_slack(market);
        // Next to a spot of 0, delta changes over distances that are too short to matter.
        let spot_scale = spot.max(0.01) * slack * delta_slack;
        let rate_scale = point.time_left.max(0.1) * slack * rate_delta_slack;
        let tolerance = Tolerance {
            value: 0.05 * target * slack,
            spot: 0.2 * delta_tolerance(target) * spot_scale,
            spot_spot: f64::INFINITY,
            rate: 0.5 * delta_tolerance(target) * rate_scale,
        };
        let range = IntegrationRange::new(boundary, state, point.gap, 0.0);
        let (mut claim, _) = premium::integrate(isa, boundary, state, &range, &tolerance);
        claim.add(&market.european(state.time_left, state.rate, state.log_spot));

        let residual = claim.value + state.log_spot.exp_m1();
        self.price = worst(self.price, residual / slack);
        self.price_at_any_rate = worst(self.price_at_any_rate, residual);
        let (misfit, rate_misfit) = ((claim.spot + spot) / spot_scale, claim.rate / rate_scale);
        self.delta = worst(self.delta, misfit * (point.gap / DELTA_GAP).min(1.0));
        self.rate_delta =
            worst(self.rate_delta, rate_misfit * (point.gap / RATE_DELTA_GAP).min(1.0));
        if point.gap > CLEAR_OF_THE_FLOOR {
            let gamma =
                2.0 * point.earnings(market, spot) / (market.stock.volatility * spot).powi(2);
            self.boundary = worst(self.boundary, misfit / gamma);
        }
    }
}
