//! The errors at one point of a fitted boundary, from how far it fails the conditions that hold on
//! the true one: the value is the payoff, delta is −1 and rate delta is 0.
//!
//! A boundary that is off by `δ` in the logarithm adds a strip of earnings to the premium. To first
//! order that is a layer of sources, whose strength `earnings × δ` is the jump in the error's flux
//! across the boundary. The formula less the payoff is that error in the exercise region. The flux
//! on the other side differs from its flux by the drift's share, which gives `δ`, and with `δ` the
//! errors in the slopes where the put is held.
//!
//! Under a strong drift into the exercise region, that first-order `δ₁` levels off at the reach `1/λ`
//! of the noise, however low the boundary is. For earnings that fall linearly with the spot,
//! `δ₁ = δ / (1 + λδ)`, which is inverted here.

use crate::engine::integral::boundary::Boundary;
use crate::engine::integral::integration_range::IntegrationRange;
use crate::engine::integral::motion::Motion;
use crate::engine::integral::premium;
use crate::engine::integral::tolerance::Tolerance;
use crate::math::lanes::Isa;
use crate::model::Stock;

/// The inversion is singular at `λδ₁ = 1`, and `λ` is known only on the fitted boundary. So `λ` is
/// taken to be this much larger.
const SAFETY_FACTOR: f64 = 1.25;

/// The residuals of value matching and of smooth fit at one point, and the errors that they imply.
#[derive(Debug, Clone, Copy)]
pub(super) struct Residuals {
    /// The value less the payoff.
    pub(super) value: f64,
    /// The errors in the slopes, in the exercise region and where the put is held.
    pub(super) exercised: Slopes,
    pub(super) held: Slopes,
    /// The error in `ln b`.
    pub(super) log_boundary: f64,
    /// How far the value dips under the payoff above a boundary that is too low.
    pub(super) shortfall: f64,
    /// The work that the quadrature took.
    pub(super) work: usize,
}

/// The slopes `x v_x` and `v_r`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Slopes {
    pub(super) spot: f64,
    pub(super) rate: f64,
}

impl Residuals {
    pub(super) fn new<I: Isa>(
        isa: I,
        boundary: &Boundary,
        motion: &Motion,
        tolerance: &Tolerance,
    ) -> Self {
        let Motion { state, spot, gap, slope, drift, earnings, .. } = *motion;
        let market = &boundary.market;
        let range = IntegrationRange::new(boundary, state, gap, 0.0);
        let premium = premium::integrate(isa, boundary, state, &range, tolerance);
        let mut claim = premium.sum;
        claim.add(&market.european(state.time_left, state.rate, state.log_spot));
        let residual = claim.value + state.log_spot.exp_m1();
        let exercised = Slopes { spot: claim.spot + spot, rate: claim.rate };

        let Stock { volatility, correlation, .. } = market.stock;
        let rate_volatility = market.rates.rate_volatility;
        let twice_flux =
            volatility * (volatility - correlation * rate_volatility * slope) * exercised.spot
                + rate_volatility
                    * (correlation * volatility - rate_volatility * slope)
                    * exercised.rate;
        let first_order = (twice_flux - drift * residual) / earnings;
        let jump = motion.curvature() * first_order;
        let held = Slopes { spot: exercised.spot - jump, rate: exercised.rate + slope * jump };

        let seen = (-first_order).max(0.0);
        let unseen = (1.0 - SAFETY_FACTOR * motion.peclet() * seen).max(f64::EPSILON);
        let too_low = (seen / unseen).min(motion.headroom.max(seen));
        let log_boundary = first_order + seen - too_low;
        // The shortfall is what exercise earns across the strip, while noise or drift crosses it.
        let shortfall =
            earnings * too_low * too_low / (motion.variance + 2.0 * drift.abs() * too_low);
        Self { value: residual, exercised, held, log_boundary, shortfall, work: premium.work }
    }
}
