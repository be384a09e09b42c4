//! A penalty that holds the boundary up under a dividend yield, where value matching hardly can.
//!
//! A rate that rises fast sweeps the boundary's foot up past the stock. Every path from the boundary
//! then stays exercised, and the value matches the payoff even on a boundary that is far too low. The
//! true one is about `1/λ` under `r/q`, where `1/λ` is how far noise can go against that drift. So a
//! boundary that falls further has the price error that follows added to its residual.
//!
//! The residual check knows nothing of this. The constants were chosen for few fallbacks in
//! `benches/surfaces.py`.

use super::market::VasicekMarket;
use super::motion::Motion;

/// The barrier lies this many times `1/λ` under `r/q`, clear of the true boundary.
const CLEARANCE: f64 = 3.0;

/// Under this Péclet number `λ`, value matching needs no help.
const LEAST_PECLET: f64 = 20.0;

/// On the foot `b` is in proportion to the rate. A point counts as on the foot while
/// `∂ ln b / ∂ ln r`, and the gap's share of the rate, are above this.
const ON_THE_FOOT: f64 = 0.55;

/// At a distance `δ` below the true boundary, exercise earns `rδ` for the time `δ/μ` that the
/// boundary takes to arrive. So the price error is about `rδ²/2μ`, and this multiple of `rδ²/μ`
/// is penalty enough.
const STIFFNESS: f64 = 0.2;

#[derive(Debug, Clone, Copy)]
pub(super) struct Barrier {
    log_boundary: f64,
    /// The penalty, divided by the square of the distance below the barrier.
    stiffness: f64,
}

impl Barrier {
    /// The barrier at a point of the boundary, if that point needs one.
    pub(super) fn new(market: &VasicekMarket, motion: &Motion) -> Option<Self> {
        let (rate, dividend_yield) = (motion.state.rate, market.stock.dividend_yield);
        let is_on_the_foot =
            rate < dividend_yield && (rate * motion.slope).min(motion.gap / rate) > ON_THE_FOOT;
        (is_on_the_foot && motion.peclet() > LEAST_PECLET).then(|| Self {
            log_boundary: (motion.gap / dividend_yield).ln() - CLEARANCE / motion.peclet(),
            stiffness: STIFFNESS * rate / motion.drift,
        })
    }

    /// The penalty that is added to the residual at this `ln b`, and its slope in `ln b`.
    pub(super) fn push(&self, log_boundary: f64) -> [f64; 2] {
        let below = (self.log_boundary - log_boundary).max(0.0);
        [-self.stiffness * below * below, 2.0 * self.stiffness * below]
    }
}
