//! The residual that can be allowed at each point of the boundary, which is its weight in a fit.

use super::market::VasicekMarket;
use super::motion::Motion;
use super::tuning::Tuning;
use crate::engine::problem::CORE_RATES;
use crate::engine::promise::CLEAR_OF_THE_FLOOR;

/// The most by which the tolerance is eased above the core rates.
const MOST_SLACK: f64 = 30.0;

/// Within this gap of the floor the boundary is so steep that the deltas have no steady value on it.
pub(super) const STEEP_GAP: f64 = 0.003;

/// The thinnest layer along the boundary in which refinement keeps the Greeks within their
/// tolerances: in the log spot, and in the rate. Quotes in a thinner one are warned instead.
const THINNEST_IN_SPOT: f64 = 2e-3;
const THINNEST_IN_RATE: f64 = 1e-3;

/// The number of collocation points at each time. The spare ones keep the series from swinging
/// between nodes.
pub(super) fn rate_points(rate_terms: usize) -> usize {
    rate_terms + 2
}

/// The share of an error in the deltas that refinement counts, next to the floor.
pub(super) fn share_by_floor(gap: f64) -> f64 {
    (gap / STEEP_GAP).min(1.0)
}

/// The share that refinement counts of an error which a drift confines to a thin layer: in the
/// exercise region, and where the put is held.
pub(super) fn share_by_layer(motion: &Motion) -> [f64; 2] {
    let thinnest = THINNEST_IN_SPOT + THINNEST_IN_RATE * motion.slope;
    [motion.drift, -motion.drift].map(|drift| {
        let thickness = 0.5 * motion.variance / drift.max(1e-100);
        (thickness / thinnest).min(1.0)
    })
}

/// The residual that can be allowed at a collocation point, before the [`slack`].
///
/// Close to expiry a residual that is harmless to the price would spoil the Greeks and the
/// boundary, since they change over a far shorter distance. Each bound is the residual that
/// [`Motion`] turns into that quantity's tolerance. Their factors of order 1 weigh one point against
/// another, and so bear on the time of a solve alone.
pub(super) fn allowance(market: &VasicekMarket, tuning: &Tuning, motion: &Motion) -> f64 {
    let Motion { state, spot, gap, slope, .. } = *motion;
    let greeks = tuning.greeks;
    let [inner, outer] = share_by_layer(motion);
    let decay = (motion.inner_decay() * inner).max(motion.outer_decay() * outer);
    // Where the boundary runs along the spot, the residual ripples on the scale of the depth.
    let for_delta = greeks * spot.max(0.05) * (1.0 / decay).min(-0.15 * state.log_spot);
    let reach = (1.0 / (decay * slope * share_by_floor(gap)))
        .min(gap + STEEP_GAP)
        .max(0.1 * (gap + STEEP_GAP));
    let for_rate_delta = greeks * state.time_left.max(0.1) * reach;
    let for_boundary =
        2.0 * greeks / spot * motion.sensitivity() * (CLEAR_OF_THE_FLOOR / gap).max(1.0).powi(2);
    let deviation = (market.stock.volatility * state.time_left.sqrt()).min(1.0);
    let for_gamma = 16.0 * greeks * (motion.earnings + 0.01 * deviation) * state.time_left;
    let least = for_delta.min(for_rate_delta).min(for_boundary).min(for_gamma);
    least.min(tuning.target)
}

/// The factor by which the tolerance is eased at `rate`. It is 1 on the core rates, and grows above
/// them more slowly than the chance of getting there from the core falls.
pub(super) fn slack(market: &VasicekMarket, rate: f64) -> f64 {
    let excess = rate - market.rates.long_run_rate.max(*CORE_RATES.end());
    if excess <= 0.0 {
        return 1.0;
    }
    let variance = market.forward_law(0.0, market.maturity).rate_sd.powi(2);
    (1.0 + excess * excess / (3.0 * variance + 0.003)).min(MOST_SLACK)
}
