//! The early-exercise premium, and its derivatives with the boundary held fixed.
//!
//! ```text
//! v_p = ∫₀^τ P(s) E[ (r_s − q X_s) 1{X_s < b(τ − s, r_s)} ] ds
//! ```
//!
//! The expectation is under the forward measure. Given the rate, the stock is lognormal, so only
//! time and the rate need quadrature. Each lane is one horizon.

use super::boundary::{Boundary, BoundaryFrame, Chunk};
use super::integration_range::IntegrationRange;
use super::market::{Derivatives, ForwardLaw, LogState};
use super::rate_rule::{Integrand, RateRule};
use super::series::RateSeries;
use super::time_rule::TimeRule;
use super::tolerance::Tolerance;
use super::work::WorkMeter;
use crate::math::lanes::{BATCH, Batches, Isa, Lanes};
use crate::math::quadrature::{Panel, cover};

/// The moments of the rate and the stock at one panel's horizons, under their forward measures.
#[derive(Clone, Copy)]
pub(super) struct ForwardMoments<L> {
    law: ForwardLaw<L>,
    inverse_sd: L,
    dividend_yield: f64,
    /// The time rule's weight, discounted.
    pub(super) weight: L,
}

/// The premium's integrand at one rate, before the node's probability.
pub(super) struct Accrual<L> {
    /// `E[(r − q X) 1{X < b}]`.
    pub(super) value: L,
    /// The derivative of `value` in `ln b`.
    pub(super) boundary_slope: L,
    /// The dividends' part of `value`, with its sign changed.
    pub(super) dividends: L,
    /// How far `ln b` lies above the mean of `ln X`, in standard deviations.
    distance: L,
    /// The derivative of `dividends` in `ln b`.
    dividend_slope: L,
}

impl<L: Lanes> ForwardMoments<L> {
    #[inline(always)]
    pub(super) fn accrual(&self, shock: L, log_boundary: L, log_spot: f64) -> Accrual<L> {
        let law = &self.law;
        let rate = shock.times_plus(law.rate_sd, law.rate_mean);
        let mean_log_spot = shock.times_plus(law.tilt, law.log_growth + log_spot);
        let distance = (log_boundary - mean_log_spot) * self.inverse_sd;
        let (exercised, density) = distance.normal_cdf_pdf();

        let (dividends, dividend_slope) = if self.dividend_yield > 0.0 {
            let log_mean_spot =
                law.conditional_sd.times_plus(law.conditional_sd * 0.5, mean_log_spot);
            // Far above any boundary nothing is exercised, and the cap keeps the product at 0.
            let payout = log_mean_spot.min(rate.constant(30.0)).exp() * self.dividend_yield;
            let (share, share_density) = (distance - law.conditional_sd).normal_cdf_pdf();
            (payout * share, payout * share_density * self.inverse_sd)
        } else {
            (rate.constant(0.0), rate.constant(0.0))
        };
        Accrual {
            value: rate * exercised - dividends,
            boundary_slope: rate * density * self.inverse_sd - dividend_slope,
            dividends,
            distance,
            dividend_slope,
        }
    }
}

/// One panel of the double integral.
pub(super) struct PremiumPanel<'a, L> {
    pub(super) moments: ForwardMoments<L>,
    pub(super) frame: BoundaryFrame<L>,
    pub(super) series: &'a RateSeries<L>,
    pub(super) rule: RateRule<L>,
}

impl<'a, L: Lanes> PremiumPanel<'a, L> {
    #[inline(always)]
    pub(super) fn new<I: Batches<Batch = L>>(
        isa: I,
        boundary: &Boundary,
        LogState { rate, log_spot, .. }: LogState,
        (time_rule, panel): (&TimeRule, Panel),
        tolerance: &Tolerance,
        series: &'a mut RateSeries<L>,
    ) -> Self {
        let nodes = time_rule.horizons(isa, panel);
        let law = boundary.market.forward_law(rate, nodes.horizon);
        let frame = boundary.frame(nodes.time_left);
        let moments = ForwardMoments {
            law,
            inverse_sd: law.conditional_sd.constant(1.0) / law.conditional_sd,
            dividend_yield: boundary.market.stock.dividend_yield,
            weight: nodes.weight * law.bond_price,
        };
        series.read(&boundary.series, frame.time_coordinate);
        let efolds = tolerance.efolds(&law, moments.inverse_sd, moments.weight);
        let rule = RateRule::new(&Integrand { law: &law, frame: &frame, series, log_spot }, efolds);
        Self { moments, frame, series, rule }
    }

    /// The panel's terms of the premium and its derivatives.
    ///
    /// The derivatives in `r` hold the later rate fixed and differentiate its density. This needs
    /// no slope of the boundary, which is all but infinite at the floor.
    #[inline(always)]
    fn terms(&self, log_spot: f64) -> Derivatives<L> {
        let ForwardMoments { law, inverse_sd, weight, .. } = self.moments;
        // The sums are moments, in the rate's shock, of the integrand and of its derivatives in `ln x`.
        let zero = weight.constant(0.0);
        let [mut value, mut value_1, mut value_2, mut slope, mut slope_1, mut curvature] =
            [zero; 6];
        for indices in self.rule.chunks() {
            let (mut nodes, mut places, mut boundaries) =
                (Chunk::new(), Chunk::new(), Chunk::new());
            self.rule.fill(&self.frame, indices, &mut nodes, &mut places);
            for place in &places {
                boundaries.push(self.series.log_boundary(place));
            }
            for (node, &log_boundary) in nodes.iter().zip(&boundaries) {
                let accrual = self.moments.accrual(node.shock, log_boundary, log_spot);
                let node_value = node.probability * accrual.value;
                let node_slope = node.probability * -(accrual.boundary_slope + accrual.dividends);
                let bend = accrual.boundary_slope * (-(accrual.distance * inverse_sd) + 1.0)
                    + accrual.dividend_slope;
                value = value + node_value;
                value_1 = node_value.times_plus(node.shock, value_1);
                value_2 =
                    node_value.times_plus(node.shock.times_plus(node.shock, zero - 1.0), value_2);
                slope = slope + node_slope;
                slope_1 = node_slope.times_plus(node.shock, slope_1);
                curvature = node.probability.times_plus(bend, curvature);
            }
        }

        // A rise in `r` lowers the bond, moves the density, and shifts the mean of `ln X`.
        let (duration, pull) = (law.duration, law.persistence / law.rate_sd);
        let shift = duration - law.tilt * pull;
        let (reweighted, reweighted_slope) =
            (pull * value_1 - duration * value, pull * slope_1 - duration * slope);
        let twice_reweighted = pull * (pull * value_2 - duration * value_1) - duration * reweighted;
        let rate_spot = reweighted_slope + shift * (curvature + slope);
        Derivatives {
            value: weight * value,
            spot: weight * slope,
            spot_spot: weight * curvature,
            rate: weight * (reweighted + shift * slope),
            rate_spot: weight * rate_spot,
            rate_rate: weight * (twice_reweighted + shift * (reweighted_slope + rate_spot)),
        }
    }
}

/// The premium at one state.
#[derive(Default)]
pub(super) struct Premium {
    pub(super) sum: Derivatives,
    /// The estimated error of the value's integral over time.
    pub(super) error: f64,
    /// Whether a panel had to be accepted though it missed the tolerance.
    pub(super) is_unconverged: bool,
    pub(super) work: usize,
}

/// Integrates the premium at `state`, in single precision if the `tolerance` admits that.
#[inline(always)]
pub(super) fn integrate<I: Isa>(
    isa: I,
    boundary: &Boundary,
    state: LogState,
    range: &IntegrationRange,
    tolerance: &Tolerance,
) -> Premium {
    match tolerance.admits_single_precision(&boundary.market, state) {
        true => integrate_on(isa.in_single_precision(), boundary, state, range, tolerance),
        false => integrate_on(isa, boundary, state, range, tolerance),
    }
}

fn integrate_on<I: Batches>(
    isa: I,
    boundary: &Boundary,
    state: LogState,
    range: &IntegrationRange,
    tolerance: &Tolerance,
) -> Premium {
    let mut premium = Premium::default();
    for time_rule in range.rules() {
        cover(time_rule.panels(), |panel, must_accept| {
            isa.enter(
                #[inline(always)]
                || {
                    let series = &mut RateSeries::empty(isa.batch(&[0.0; BATCH]));
                    let part = (&time_rule, panel);
                    let premium_panel =
                        PremiumPanel::new(isa, boundary, state, part, tolerance, series);
                    let terms = premium_panel.terms(state.log_spot);
                    let (error, is_unconverged) = tolerance.judge(isa, &terms);
                    premium.work += WorkMeter::of_panel(premium_panel.rule.nodes);
                    if is_unconverged && !must_accept {
                        return false;
                    }
                    premium.sum.add(&terms);
                    premium.error += error;
                    premium.is_unconverged |= is_unconverged;
                    true
                },
            )
        });
    }
    premium
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::integral::fixtures::{boundary, market};
    use crate::math::instruction_set::scalar;

    /// The premium by midpoint rules, in the angle whose squared sine is the horizon and in the
    /// root of the gap.
    fn by_plain_sums(
        boundary: &Boundary,
        LogState { time_left, rate, log_spot }: LogState,
        nodes: usize,
    ) -> f64 {
        let midpoints = || (0..nodes).map(|index| (index as f64 + 0.5) / nodes as f64);
        let at_horizon = |horizon: f64| {
            let law = boundary.market.forward_law(rate, horizon);
            let slice = boundary.time_slice(time_left - horizon);
            let low = slice.floor().max(law.rate_mean - 8.0 * law.rate_sd);
            let span = (law.rate_mean + 8.0 * law.rate_sd - low).max(0.0);
            let at_root = |root: f64| {
                let later = low + span * root * root;
                let shock = (later - law.rate_mean) / law.rate_sd;
                let (mean, sd) = (log_spot + law.log_growth + law.tilt * shock, law.conditional_sd);
                let distance = (slice.log_boundary(later).max(-100.0) - mean) / sd;
                let dividends = boundary.market.stock.dividend_yield * (mean + 0.5 * sd * sd).exp();
                let earnings = later * distance.normal_cdf_pdf().0
                    - dividends * (distance - sd).normal_cdf_pdf().0;
                earnings * shock.normal_pdf() * 2.0 * span * root / law.rate_sd
            };
            law.bond_price * midpoints().map(at_root).sum::<f64>() / nodes as f64
        };
        let at_angle = |share: f64| {
            let (sine, cosine) = (std::f64::consts::FRAC_PI_2 * share).sin_cos();
            at_horizon(time_left * sine * sine) * std::f64::consts::PI * time_left * sine * cosine
        };
        midpoints().map(at_angle).sum::<f64>() / nodes as f64
    }

    #[test]
    fn premium_and_its_slopes_are_those_of_plain_sums_near_the_floor_and_far_from_it() {
        for (dividend_yield, rate) in [(0.0, 0.001), (0.0, 0.15), (0.04, 0.01), (0.04, 0.06)] {
            let boundary = &boundary(market(dividend_yield));
            let (state, slice) =
                (LogState { time_left: 1.0, rate, log_spot: -0.3 }, boundary.time_slice(1.0));
            let margin = state.log_spot - slice.log_boundary(rate);
            let range = IntegrationRange::new(boundary, state, rate - slice.floor(), margin);
            let premium =
                integrate(scalar(), boundary, state, &range, &Tolerance::of_value(1e-9)).sum;

            let plain = |by_rate: f64, by_spot: f64| {
                let (rate, log_spot) = (rate + by_rate, state.log_spot + by_spot);
                let sum =
                    |nodes| by_plain_sums(boundary, LogState { rate, log_spot, ..state }, nodes);
                (4.0 * sum(400) - sum(200)) / 3.0
            };
            let errors = [
                (premium.value - plain(0.0, 0.0)) / 1e-8,
                (premium.spot - (plain(0.0, 1e-4) - plain(0.0, -1e-4)) / 2e-4) / 1e-6,
                (premium.rate - (plain(1e-5, 0.0) - plain(-1e-5, 0.0)) / 2e-5) / 1e-5,
            ];
            assert!(errors.iter().all(|it| it.abs() < 1.0), "{dividend_yield} {rate}: {errors:?}");
        }
    }

    /// The last market has a small yield beside a high long-run rate, where the asymptotic
    /// approximation is most prone to cancel.
    #[test]
    fn single_precision_is_within_any_tolerance_that_admits_it() {
        let mut rising = market(0.003);
        (rising.maturity, rising.stock.volatility) = (9.0, 0.97);
        (rising.rates.mean_reversion, rising.rates.long_run_rate) = (2.1, 0.12);
        for market in [market(0.0), market(0.04), rising] {
            let boundary = &boundary(market);
            for (share, gap) in [(1.0, 0.2), (1.0, 0.002), (0.3, 0.05), (0.01, 0.1)] {
                let time_left = share * boundary.market.maturity;
                let slice = boundary.time_slice(time_left);
                let (rate, log_spot) = (slice.floor() + gap, slice.log_boundary_at_gap(gap));
                let state = LogState { time_left, rate, log_spot };
                let range = &IntegrationRange::new(boundary, state, gap, 0.0);
                let fine = &Tolerance::of_value(1e-8 * time_left);
                let [double, single] = [
                    integrate_on(scalar(), boundary, state, range, fine).sum,
                    integrate_on(scalar().in_single_precision(), boundary, state, range, fine).sum,
                ];
                let any = Tolerance { rounding: f64::INFINITY, ..Tolerance::of_value(0.0) };
                for missed in [
                    Tolerance { rounding: (single.value - double.value).abs(), ..any },
                    Tolerance { spot: (single.spot - double.spot).abs(), ..any },
                    Tolerance { rate: (single.rate - double.rate).abs(), ..any },
                ] {
                    let is_admitted = missed.admits_single_precision(&boundary.market, state);
                    assert!(!is_admitted, "{state:?}: {missed:?}");
                }
            }
        }
    }
}
