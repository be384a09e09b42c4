//! Quadrature over the short rate at a later date, above the floor.
//!
//! In the rate's standardised shock `y`, the integrand is about `n(y) N(a y)`, where the steepness
//! `a` says how fast the boundary and the stock part. On that, the midpoint rule errs by
//! `exp(−2π² / (h² (1 + a²)))` and Gauss-Hermite by `(a² / (2 + a²))ⁿ`, which sizes the rules.

use std::f64::consts::PI;

use super::boundary::BoundaryFrame;
use super::market::ForwardLaw;
use super::series::{RateSeries, SeriesPlace};
use crate::math::lanes::Lanes;
use crate::math::quadrature::{MOST_NORMAL_NODES, normal_rule};

/// One node of the rule, in each lane.
#[derive(Clone, Copy)]
pub(super) struct RateNode<L> {
    /// The rate's distance from its mean, in standard deviations.
    pub(super) shock: L,
    pub(super) probability: L,
    pub(super) place: SeriesPlace<L>,
}

/// The rule for one batch of horizons.
#[derive(Clone, Copy)]
pub(super) struct RateRule<L> {
    /// How many standard deviations the mean lies above the floor.
    clearance: L,
    rate_sd: L,
    pub(super) nodes: usize,
    kind: RateNodes<L>,
}

#[derive(Clone, Copy)]
enum RateNodes<L> {
    /// Gauss-Hermite, where the floor is out of reach.
    Hermite(&'static [(f64, f64)]),
    /// The midpoint rule in the offset of [`RateRule::ramp`], perhaps through a [`Focus`].
    Midpoint { start: L, step: L, focus: Option<Focus<L>> },
}

/// A rate, as the midpoint rule reaches it.
struct Ramp<L> {
    /// In standard deviations above the floor, and above the mean.
    height: L,
    shock: L,
    /// Their derivative in the rule's variable.
    slope: L,
}

/// Crowds the nodes where the stock crosses a steep boundary: `centre + w asinh(sinh(ξ/w) / a)`
/// has the slope `1/a` there and 1 far away, at the cost of a number of nodes that grows as `ln a`.
#[derive(Clone, Copy)]
struct Focus<L> {
    centre: L,
    steepness: L,
    width: f64,
}

/// `w asinh(factor × sinh(x/w))` and its derivative.
#[inline(always)]
fn squeeze<L: Lanes>(x: L, factor: L, width: f64) -> (L, L) {
    let growth = (x.abs() * (1.0 / width)).exp();
    let decay = x.constant(1.0) / growth;
    let (sinh, cosh) = ((growth - decay) * factor * 0.5, (growth + decay) * factor * 0.5);
    let hypotenuse = sinh.times_plus(sinh, x.constant(1.0)).sqrt();
    let distance = (sinh + hypotenuse).ln() * width;
    (x.if_below(x.constant(0.0), -distance, distance), cosh / hypotenuse)
}

/// What a rule is laid out for.
pub(super) struct Integrand<'a, L> {
    pub(super) law: &'a ForwardLaw<L>,
    pub(super) frame: &'a BoundaryFrame<L>,
    pub(super) series: &'a RateSeries<L>,
    pub(super) log_spot: f64,
}

impl<L: Lanes> RateRule<L> {
    /// The cheapest rule whose relative error is about `exp(−precision)`.
    #[inline(always)]
    pub(super) fn new(integrand: &Integrand<'_, L>, precision: f64) -> Self {
        let Integrand { law, frame, .. } = *integrand;
        let clearance = (law.rate_mean - frame.floor) / law.rate_sd;
        let reach = (2.0 * precision).sqrt();
        let rule =
            Self { clearance, rate_sd: law.rate_sd, nodes: 0, kind: RateNodes::Hermite(&[]) };
        if clearance.greatest() < -reach {
            return rule;
        }

        let least_clearance = -(-clearance).greatest();
        let steepness = rule.steepness(integrand, reach);
        // The boundary's own bend towards the floor counts as steepness too.
        let curvature = 2.0 / (least_clearance * least_clearance);
        let gain = (1.0 + 2.0 / (steepness * steepness + curvature + 1e-3)).ln();
        let hermite_nodes = (0.85 * precision / gain + 2.0) as usize;

        let ramp_bend = if least_clearance < reach { 1.5 } else { 0.0 };
        let density = |steepness: f64| {
            (0.5 * precision * (1.0 + ramp_bend + steepness * steepness)).sqrt() / PI
        };
        let start = (-clearance - 0.85 * reach).max(clearance.constant(-reach));
        let end = (-clearance + 0.5).max(clearance.constant(reach));
        let length = (end - start).greatest();
        let plain_nodes = (length * density(steepness) + 1.0) as usize;
        if least_clearance > 0.9 * reach && hermite_nodes <= plain_nodes.min(MOST_NORMAL_NODES) {
            return Self {
                nodes: hermite_nodes,
                kind: RateNodes::Hermite(normal_rule(hermite_nodes)),
                ..rule
            };
        }

        // A focus costs about `precision` nodes, so it must save more.
        let correlation = (law.tilt / law.conditional_sd).abs().greatest();
        let coarse_density = density(correlation.max(1.0));
        if (plain_nodes as f64) < length * coarse_density + precision {
            return rule.midpoint(start, end, density(steepness), None);
        }
        let (centre, slope) = rule.crossing(integrand, start, end);
        let steepness = (slope * (1.0 / correlation.max(1.0))).max(slope.constant(1.0));
        let focus = Focus { centre, steepness, width: 0.15 * precision / coarse_density };
        let (start, _) = squeeze(start - centre, steepness, focus.width);
        let (end, _) = squeeze(end - centre, steepness, focus.width);
        rule.midpoint(start, end, coarse_density, Some(focus))
    }

    /// The height `λ N(λ) + n(λ)` at `λ = clearance + offset`.
    ///
    /// That sends the floor to −∞, and makes the boundary's almost vertical rise there linear in
    /// `λ`. The shock is taken from the offset, because a calm rate's clearance can be a billion.
    #[inline(always)]
    fn ramp(&self, offset: L) -> Ramp<L> {
        let argument = self.clearance + offset;
        let (slope, bend) = argument.normal_cdf_pdf();
        let shock = offset + argument.times_plus(slope - 1.0, bend);
        Ramp { height: argument.times_plus(slope, bend), shock, slope }
    }

    #[inline(always)]
    fn midpoint(self, start: L, end: L, density: f64, focus: Option<Focus<L>>) -> Self {
        const MOST_NODES: f64 = 400.0;
        let nodes = ((end - start).greatest() * density).min(MOST_NODES) as usize + 1;
        let step = (end - start) * (1.0 / nodes as f64);
        Self { nodes, kind: RateNodes::Midpoint { start, step, focus }, ..self }
    }

    /// The steepness by the asymptotic approximation, low in the rate's range, in the worst lane
    /// that matters.
    #[inline(always)]
    fn steepness(&self, Integrand { law, frame, .. }: &Integrand<'_, L>, reach: f64) -> f64 {
        let lower = (self.clearance - 2.0).max(self.clearance.constant(0.3)) * law.rate_sd;
        let upper = lower + law.rate_sd;
        let rise = frame.asymptotic.depth_at_gap(lower) - frame.asymptotic.depth_at_gap(upper);
        let slope = (rise - law.tilt).abs().max(law.tilt.abs()) / law.conditional_sd;
        self.clearance.if_below(slope.constant(-reach), slope.constant(0.0), slope).greatest()
    }

    /// The ramp's offset at which the boundary first rises to the stock, and the steepness there.
    ///
    /// The distance between them is concave, so secants from below approach that crossing without
    /// passing it. Where there is none, they come to rest where the boundary has flattened.
    #[inline(always)]
    fn crossing(&self, integrand: &Integrand<'_, L>, start: L, end: L) -> (L, L) {
        let (mut offset, mut distance) = (start, self.distance(integrand, start));
        let (mut step, mut slope) = (start.constant(0.1), start.constant(0.0));
        for _ in 0..5 {
            let next = self.distance(integrand, offset + step);
            slope = (next - distance) / step;
            (offset, distance) = (offset + step, next);
            let flat = slope.constant(0.5);
            let wanted = (-distance / slope.max(flat)).max(start - offset).min(end - offset);
            let wanted = slope.if_below(flat, slope.constant(0.0), wanted.min(slope.constant(4.0)));
            // A step too short to measure the slope over would be all rounding error.
            step = wanted.abs().if_below(slope.constant(1e-5), slope.constant(1e-5), wanted);
        }
        (offset + step, slope)
    }

    /// How far the boundary lies above the stock's mean, in the stock's standard deviations.
    #[inline(always)]
    fn distance(&self, integrand: &Integrand<'_, L>, offset: L) -> L {
        let Integrand { law, frame, series, log_spot } = *integrand;
        let Ramp { height, shock, .. } = self.ramp(offset);
        let mean_log_spot = shock.times_plus(law.tilt, law.log_growth + log_spot);
        (series.log_boundary(&frame.place(height * self.rate_sd)) - mean_log_spot)
            / law.conditional_sd
    }

    #[inline(always)]
    pub(super) fn node(&self, frame: &BoundaryFrame<L>, index: usize) -> RateNode<L> {
        let (height, shock, probability) = match self.kind {
            RateNodes::Hermite(rule) => {
                let (shock, weight) = rule[index];
                (
                    self.clearance + shock,
                    self.clearance.constant(shock),
                    self.clearance.constant(weight),
                )
            }
            RateNodes::Midpoint { start, step, focus } => {
                let (mut offset, mut weight) =
                    (step.times_plus(step.constant(index as f64 + 0.5), start), step);
                if let Some(Focus { centre, steepness, width }) = focus {
                    let (squeezed, slope) = squeeze(offset, step.constant(1.0) / steepness, width);
                    (offset, weight) = (centre + squeezed, step * slope);
                }
                let Ramp { height, shock, slope } = self.ramp(offset);
                (height, shock, shock.normal_pdf() * slope * weight)
            }
        };
        RateNode { shock, probability, place: frame.place(height * self.rate_sd) }
    }
}
