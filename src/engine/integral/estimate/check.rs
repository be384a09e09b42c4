//! Measures a fitted boundary's error, between the collocation points and with a finer quadrature.

use super::map::{BETWEEN_POINTS, CheckGrid, ErrorMap, LocalErrors};
use super::residuals::Residuals;
use crate::engine::ContinuationValue;
use crate::engine::integral::boundary::Boundary;
use crate::engine::integral::collocation::{rate_points, share_by_floor, share_by_layer, slack};
use crate::engine::integral::motion::{Motion, MovingSlice};
use crate::engine::integral::tolerance::Tolerance;
use crate::engine::integral::tuning::Tuning;
use crate::engine::integral::work::{Halt, WorkMeter};
use crate::engine::promise::CLEAR_OF_THE_FLOOR;
use crate::math::lanes::Isa;
use crate::model::limits;

/// The share of the tolerance that is set aside for a quote's own quadrature, and for what lies
/// between the points of the check.
pub(crate) const QUOTE_SHARE: f64 = 0.25;

/// The share of each tolerance that the check's own quadrature may take.
const PRICE_SHARE: f64 = 0.1;
const GREEKS_SHARE: f64 = 0.2;

/// The errors found, with a strike of 1. Each is divided by the [`slack`] at its rate before the
/// worst is taken.
#[derive(Debug, Clone)]
pub(crate) struct ResidualCheck {
    /// The price error that was aimed for.
    pub(crate) target: f64,
    /// How far value and payoff differ on the boundary, and the value falls short of the payoff above
    /// it. Both sides solve the right equation, so by the maximum principle no price is further off.
    pub(crate) price: f64,
    /// The same bound, without the division by the slack.
    pub(crate) price_at_any_rate: f64,
    /// The worst error of the deltas and the boundary that refinement counts, over its tolerance.
    pub(crate) excess_in_greeks: f64,
    pub(crate) map: ErrorMap,
}

/// The errors that refinement allows at one point: in `x v_x`, in `v_r` and in `ln b`.
struct Allowed {
    spot: f64,
    rate: f64,
    log_boundary: f64,
}

/// A NaN counts as the worst error of all.
fn worst(so_far: f64, error: f64) -> f64 {
    if error.is_nan() { f64::INFINITY } else { so_far.max(error.abs()) }
}

impl ResidualCheck {
    /// Checks `boundary`. Returns `None` as soon as [`Self::excess_in_price`] is past `abandon_above`.
    pub(crate) fn new<I: Isa>(
        isa: I,
        boundary: &Boundary,
        tuning: &Tuning,
        abandon_above: f64,
        work: &WorkMeter,
    ) -> Result<Option<Self>, Halt> {
        let (time_terms, rate_terms) = boundary.series.shape();
        let grid = CheckGrid { times: time_terms, rates: rate_points(rate_terms) };
        let (target, map) = (tuning.target, ErrorMap::new(grid));
        let mut check =
            Self { target, price: 0.0, price_at_any_rate: 0.0, excess_in_greeks: 0.0, map };
        for row in 0..=grid.times {
            let time_left = boundary.time_axis().time_left(grid.time_coordinate(row));
            let slice = MovingSlice::new(boundary, time_left);
            let gap_at = |column: usize| slice.now.gap_at(grid.rate_coordinate(column));
            // The check visits every point at time 0, and later every other one, as on a chessboard.
            // The true boundary rises with the rate, so each point bounds it at the lower rates.
            let mut ceiling = 0.0_f64;
            for column in (row % 2..grid.rates + 1).step_by(if row == 0 { 1 } else { 2 }).rev() {
                let motion = slice.at(gap_at(column));
                let headroom = motion.headroom.min((ceiling - motion.state.log_spot).max(0.0));
                let motion = Motion { headroom, ..motion };
                // A floor above every rate that can be quoted is still checked at its foot.
                if motion.state.rate > limits::RATE.high && column > 1 {
                    continue;
                }
                let residuals = check.visit(isa, boundary, &motion, tuning);
                work.add(residuals.work)?;
                ceiling = ceiling
                    .min(motion.state.log_spot + BETWEEN_POINTS * residuals.log_boundary.abs());
                if check.excess_in_price() > abandon_above {
                    return Ok(None);
                }
                let spacing = (gap_at(column.abs_diff(1)) - motion.gap).abs();
                let errors = LocalErrors::new(&boundary.market, &motion, &residuals, spacing);
                check.map.record(row, column, &errors);
            }
        }
        Ok(Some(check))
    }

    /// The worst residual, over what is allowed to it.
    pub(crate) fn excess_in_price(&self) -> f64 {
        self.price / ((1.0 - QUOTE_SHARE) * self.target)
    }

    /// Orders fits, with the best lowest. A fit whose prices meet their tolerance beats any whose
    /// prices do not.
    pub(crate) fn rank(&self) -> (f64, f64) {
        (self.excess_in_price().max(1.0), self.excess_in_greeks)
    }

    /// Measures the residuals at one point, and updates the worst errors.
    fn visit<I: Isa>(
        &mut self,
        isa: I,
        boundary: &Boundary,
        motion: &Motion,
        tuning: &Tuning,
    ) -> Residuals {
        let slack = slack(&boundary.market, motion.state.rate);
        let allowed = Allowed::new(motion, tuning, slack);
        let tolerance = allowed.tolerance(boundary, motion, tuning, slack);
        let residuals = Residuals::new(isa, boundary, motion, &tolerance);
        let in_price = residuals.value.abs() + residuals.shortfall;
        self.price = worst(self.price, in_price / slack);
        self.price_at_any_rate = worst(self.price_at_any_rate, in_price);

        let [inner, outer] = share_by_layer(motion);
        let excesses = [
            residuals.exercised.spot * inner / allowed.spot,
            residuals.held.spot * outer / allowed.spot,
            residuals.exercised.rate * inner / allowed.rate,
            residuals.held.rate * outer / allowed.rate,
            residuals.log_boundary / allowed.log_boundary,
        ];
        self.excess_in_greeks = excesses.into_iter().fold(self.excess_in_greeks, worst);
        residuals
    }
}

impl Allowed {
    fn new(&Motion { state, spot, gap, .. }: &Motion, tuning: &Tuning, slack: f64) -> Self {
        let eased = slack * tuning.tolerance_factor;
        let promised = tuning.promise.greeks(&ContinuationValue::default(), state.time_left);
        let by_floor = eased / share_by_floor(gap).powi(2);
        let in_boundary = tuning.promise.boundary() * eased / spot;
        Self {
            // Next to a spot of 0, delta changes over distances that are too short to chase.
            spot: promised.delta * spot.max(0.01) * by_floor,
            rate: promised.rate_delta * by_floor,
            log_boundary: if gap > CLEAR_OF_THE_FLOOR { in_boundary } else { f64::INFINITY },
        }
    }

    /// The quadrature's tolerance for measuring these errors and the price's. It is tighter than they
    /// are, because the errors that [`Residuals`] infers magnify those of the value and the slopes.
    fn tolerance(
        &self,
        boundary: &Boundary,
        motion: &Motion,
        tuning: &Tuning,
        slack: f64,
    ) -> Tolerance {
        let decay = motion.outer_decay() * share_by_layer(motion)[1];
        let for_slopes = (self.spot / decay).min(self.rate / (decay * motion.slope));
        let for_greeks = for_slopes.min(self.log_boundary * motion.sensitivity());
        let jump = self.log_boundary * motion.curvature();
        let per_rate = motion.variance.sqrt() / boundary.market.rates.rate_volatility;
        let value = (PRICE_SHARE * (tuning.target * slack)).min(GREEKS_SHARE * for_greeks);
        Tolerance {
            value,
            spot: GREEKS_SHARE * self.spot.min(jump),
            spot_spot: f64::INFINITY,
            rate: GREEKS_SHARE * self.rate.min(jump * per_rate),
            rounding: if tuning.is_single { value } else { 0.0 },
        }
    }
}
