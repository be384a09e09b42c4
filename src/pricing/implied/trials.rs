//! What the prices that a search has tried say of the root.
//!
//! They make a model of the price: the [`AnalyticProxy`], corrected by the straight line through its
//! errors at two recent trials. Solving that is the secant method on the proxy's error alone, which
//! is small and nearly linear.

use super::curves::Trial;
use super::proxy::{AnalyticProxy, Line};
use crate::math::roots;
use crate::model::limits::VOLATILITY;

/// A trial within this share of a root can show the slope there.
const NEAR: f64 = 0.2;

/// Prices have a strike of 1.
pub(super) struct Trials {
    /// In the order in which they were made.
    pub(super) all: Vec<Trial>,
    pub(super) proxy: AnalyticProxy,
    pub(super) target: f64,
    /// As an earlier search has measured it.
    pub(super) known_vega: Option<f64>,
    /// The step that ends the search, at a volatility.
    pub(super) tolerance: fn(f64) -> f64,
}

impl Trials {
    pub(super) fn latest(&self) -> Trial {
        *self.all.last().expect("a search starts with a trial")
    }

    /// The proxy, corrected to agree with the curve around the latest trial. It can steer a search
    /// on a dearer curve.
    pub(super) fn corrected_proxy(&self) -> AnalyticProxy {
        let mut proxy = self.proxy.clone();
        proxy.correct_by(self.correction());
        proxy
    }

    /// The nearest trials to the crossing, from `floor` up, that are cheaper and dearer than it.
    pub(super) fn bracket(&self, floor: f64) -> (Option<Trial>, Option<Trial>) {
        let by_volatility = |a: &Trial, b: &Trial| a.volatility.total_cmp(&b.volatility);
        let from = |least| self.all.iter().copied().filter(move |at| at.volatility >= least);
        let below = from(floor).filter(|at| at.price <= self.target).max_by(by_volatility);
        let dearer =
            from(below.map_or(floor, |at| at.volatility)).filter(|at| at.price > self.target);
        (below, dearer.min_by(by_volatility))
    }

    /// Whether two trials far apart both hit the target, as nearly as they can tell.
    pub(super) fn is_flat(&self) -> bool {
        let hits = self.all.iter().filter(|at| (at.price - self.target).abs() <= at.error_estimate);
        let (least, most) = hits.fold((f64::INFINITY, 0.0_f64), |(least, most), at| {
            (least.min(at.volatility), most.max(at.volatility))
        });
        most > 1.5 * least
    }

    /// The trials that say something of the price's shape, the latest first. Where the option is
    /// exercised, a trial says only that the root is higher.
    fn informative(&self) -> impl Iterator<Item = &Trial> {
        self.all.iter().rev().filter(|trial| !self.is_exercised(trial))
    }

    pub(super) fn is_exercised(&self, trial: &Trial) -> bool {
        trial.price <= self.proxy.payoff() * (1.0 + 4.0 * f64::EPSILON)
    }

    /// The most recent of those that is far enough from the latest to give a slope.
    fn anchor(&self) -> Option<&Trial> {
        let latest = self.informative().next()?.volatility;
        self.informative().find(|trial| (trial.volatility / latest - 1.0).abs() > 1e-4)
    }

    /// The straight line through the proxy's errors at the latest of them and its anchor.
    fn correction(&self) -> Line {
        let miss =
            |trial: &Trial| (trial.volatility, trial.price - self.proxy.price(trial.volatility));
        let (origin, offset) = self.informative().next().map_or((0.0, 0.0), miss);
        let slope =
            self.anchor().map(miss).map_or(0.0, |(at, miss)| (miss - offset) / (at - origin));
        Line { intercept: offset - slope * origin, slope }
    }

    /// The corrected proxy, less the target.
    fn model(&self) -> impl Fn(f64) -> f64 {
        let correction = self.correction();
        move |volatility| self.proxy.price(volatility) + correction.at(volatility) - self.target
    }

    /// The slope from the anchor to the latest trial.
    fn secant(&self) -> Option<f64> {
        let (latest, anchor) = (self.informative().next()?, self.anchor()?);
        Some((latest.price - anchor.price) / (latest.volatility - anchor.volatility))
    }

    /// The model's root, unless that is far beyond a short step along the secant. The proxy is then
    /// past its own exercise boundary, and has lost its slope.
    pub(super) fn next_volatility(&self, start: f64, (low, high): (f64, f64)) -> f64 {
        let by_model = self.model_root(start, (low, high));
        let Some((latest, secant)) = self.informative().next().zip(self.secant()) else {
            return by_model;
        };
        let step = (self.target - latest.price) / secant;
        let is_short = secant > 0.0
            && step.abs() < 0.05 * start
            && (low..high).contains(&(latest.volatility + step));
        let is_lost = (by_model - latest.volatility).abs() > 5.0 * step.abs();
        if is_short && is_lost { latest.volatility + step } else { by_model }
    }

    /// The price's slope at `root`, if a trial near it has shown one that stands clear of the errors.
    /// The proxy's own, or one taken from far off, could make any step look small.
    pub(super) fn vega(&self, root: f64) -> Option<f64> {
        let latest = self.informative().next()?;
        let is_witness = |trial: &&Trial| {
            let is_near = (trial.volatility / root - 1.0).abs() < NEAR;
            is_near
                && (trial.price - latest.price).abs() > trial.error_estimate + latest.error_estimate
        };
        let Some(witness) = self.informative().find(is_witness) else { return self.known_vega };
        let secant = (latest.price - witness.price) / (latest.volatility - witness.volatility);
        // Over that distance, even a price far out of the money keeps a fifth of its slope.
        Some(self.model_slope(root).max(0.2 * secant).min(5.0 * secant))
    }

    /// Where to look for a slope next: upwards, since just below `root` the option may be exercised.
    /// `None` if all that is near has been tried.
    pub(super) fn further_aside(&self, root: f64) -> Option<f64> {
        let direction = if (1.0 + NEAR) * root < VOLATILITY.high { 1.0 } else { -1.0 };
        let is_new =
            |aside: &f64| self.all.iter().all(|at| (at.volatility / aside - 1.0).abs() > 0.01);
        [0.1, 0.9].map(|share| root * (1.0 + direction * share * NEAR)).into_iter().find(is_new)
    }

    fn model_slope(&self, volatility: f64) -> f64 {
        let (model, step) = (self.model(), 1e-3 * volatility);
        (model(volatility + step) - model(volatility - step)) / (2.0 * step)
    }

    /// The model's rising root nearest to `start`, or the end of the range that it lies beyond.
    pub(super) fn model_root(&self, start: f64, (low, high): (f64, f64)) -> f64 {
        let model = self.model();
        let mut near = (start, model(start));
        let (factor, end) = if near.1 > 0.0 { (0.8, low) } else { (1.25, high) };
        while near.0 != end {
            let volatility = (near.0 * factor).clamp(low, high);
            let far = (volatility, model(volatility));
            if (far.1 > 0.0) != (near.1 > 0.0) {
                return roots::bracketed(&model, far, near, 1e-3 * (self.tolerance)(volatility));
            }
            near = far;
        }
        end
    }
}
