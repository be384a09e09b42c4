//! Finds where the price crosses a target, in as few solves as possible.
//!
//! Each step solves a model of the price: the [`AnalyticProxy`], corrected by the straight line through
//! its errors at two recent trials. That is the secant method on the proxy's error alone, which is
//! small and nearly linear.

use super::curves::{PriceCurve, Stop, Trial};
use super::proxy::{AnalyticProxy, Line};
use crate::math::roots;
use crate::model::limits::VOLATILITY;

/// A trial within this share of a root can show the slope there.
const NEAR: f64 = 0.2;
const MOST_TRIALS: usize = 50;
/// A volatility that every engine solves quickly.
const ORDINARY: f64 = 0.3;

#[derive(Debug, Clone, Copy)]
pub(super) enum Crossing {
    /// The price rises through the target here.
    At(Root),
    /// This is the cheapest that the option gets, and it is above the target.
    AllAbove(Trial),
    /// No volatility gives less than this, and it is above the target.
    UnderForwardPayoff(f64),
    /// This is the dearest that the option gets, and it is below the target.
    AllBelow(Trial),
    /// Volatilities far apart all give the target.
    Flat,
}

/// A volatility that gives the target.
#[derive(Debug, Clone, Copy)]
pub(super) struct Root {
    pub(super) volatility: f64,
    /// The price's slope there.
    pub(super) vega: f64,
    /// The price's error over that slope.
    pub(super) uncertainty: f64,
}

/// Whether a lower volatility than the one found gives the target too.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum LowerRoot {
    Absent,
    /// The price at the lowest volatility is within its own error of the target.
    Possible,
    Certain,
}

/// Prices have a strike of 1.
pub(super) struct Search<C> {
    pub(super) curve: C,
    proxy: AnalyticProxy,
    target: f64,
    trials: Vec<Trial>,
    /// As an earlier search has measured it.
    known_vega: Option<f64>,
}

impl<C: PriceCurve> Search<C> {
    pub(super) fn new(curve: C, proxy: AnalyticProxy, target: f64) -> Self {
        Self { curve, proxy, target, trials: Vec::new(), known_vega: None }
    }

    /// The proxy, corrected to agree with the curve around the latest trial. It can steer a search
    /// on a dearer curve.
    pub(super) fn corrected_proxy(&self) -> AnalyticProxy {
        let mut proxy = self.proxy.clone();
        proxy.correct_by(self.correction());
        proxy
    }

    /// The crossing at or near `start`, where the price is known to rise. Given `vega` there, one
    /// trial may be enough.
    pub(super) fn run_from(&mut self, start: f64, vega: Option<f64>) -> Result<Crossing, Stop> {
        self.known_vega = vega;
        self.try_volatility(start)?;
        self.close_in(self.turn().min(0.9 * start).max(VOLATILITY.low))
    }

    /// The same after `trials` that were made before the search.
    pub(super) fn run_after(&mut self, trials: [Trial; 2]) -> Result<Crossing, Stop> {
        self.trials.extend(trials);
        self.close_in(self.turn())
    }

    /// From here the price can only rise.
    fn turn(&self) -> f64 {
        self.proxy.rising_from().clamp(VOLATILITY.low, 0.5 * VOLATILITY.high)
    }

    /// The highest volatility that gives the target.
    pub(super) fn run(&mut self) -> Result<Crossing, Stop> {
        let crossing = self.run_where_rising()?;
        if !matches!(crossing, Crossing::AllAbove(_)) {
            return Ok(crossing);
        }
        let cheapest = self.descend(self.turn())?;
        if cheapest.price > self.target {
            return Ok(Crossing::AllAbove(cheapest));
        }
        self.close_in(cheapest.volatility)
    }

    /// The same among the volatilities at which the price can only rise.
    pub(super) fn run_where_rising(&mut self) -> Result<Crossing, Stop> {
        let turn = self.turn();
        let guess = |search: &Self| search.model_root(turn.max(ORDINARY), (turn, VOLATILITY.high));
        if guess(self) == turn {
            // A stale quote is often under the forward payoff. Any solve gives the bond price that
            // proves it, and spares those at the lowest volatilities, which are the slowest.
            let margin = self.scout(turn.max(ORDINARY))?.error_estimate;
            if let Some(bound) = self.proxy.exact_forward_payoff()
                && self.target < bound - margin
            {
                return Ok(Crossing::UnderForwardPayoff(bound));
            }
        }
        self.try_volatility(guess(self))?;
        self.close_in(turn)
    }

    /// Whether the price also falls through the target somewhere below `root`.
    pub(super) fn lower_root(&mut self, root: f64) -> Result<LowerRoot, Stop> {
        if self.proxy.is_only_root(root) {
            return Ok(LowerRoot::Absent);
        }
        if self.proxy.exact_european(VOLATILITY.low).is_some_and(|least| least > self.target) {
            return Ok(LowerRoot::Certain);
        }
        let lowest = self.scout(VOLATILITY.low)?;
        Ok(match lowest.price - self.target {
            excess if excess > lowest.error_estimate => LowerRoot::Certain,
            excess if excess > -lowest.error_estimate => LowerRoot::Possible,
            _ => LowerRoot::Absent,
        })
    }

    /// The crossing above `floor`, from where the price rises.
    fn close_in(&mut self, floor: f64) -> Result<Crossing, Stop> {
        let mut steps = [f64::INFINITY; 2];
        while self.trials.len() < MOST_TRIALS && !self.is_flat() {
            let latest = self.trials[self.trials.len() - 1];
            let (below, above) = self.bracket(floor);
            match (below, above) {
                (None, Some(end)) if end.volatility == floor => return Ok(Crossing::AllAbove(end)),
                (Some(end), None) if end.volatility == VOLATILITY.high => {
                    return Ok(Crossing::AllBelow(end));
                }
                _ => {}
            }
            let low = below.map_or(floor, |trial| trial.volatility);
            let high = above.map_or(VOLATILITY.high, |trial| trial.volatility);
            let mut next = self.next_volatility(latest.volatility.clamp(low, high), (low, high));
            let step = (next - latest.volatility).abs();
            if self.is_exercised(&latest) && below.is_some() && step < 0.1 * (high - low).min(low) {
                // The model expects a root where there is none, and would creep up from it.
                next = (low * high).sqrt().min(1.5 * low);
            } else if step < C::tolerance(next) && next > floor && next < VOLATILITY.high {
                if let Some(vega) = self.vega(next) {
                    let uncertainty = latest.error_estimate / vega.max(1e-300);
                    return Ok(Crossing::At(Root { volatility: next, vega, uncertainty }));
                }
                let Some(aside) = self.further_aside(next) else { break };
                self.try_volatility(aside)?;
                // That trial is only for the slope, and the one before it stays the latest.
                let last = self.trials.len() - 1;
                self.trials.swap(last - 1, last);
                continue;
            } else if self.trials.iter().any(|trial| trial.volatility == next)
                || (step > 0.5 * steps[0] && below.is_some() && above.is_some())
            {
                next = (low * high).sqrt();
            }
            steps = [steps[1], (next - latest.volatility).abs()];
            self.try_volatility(next)?;
        }
        Ok(Crossing::Flat)
    }

    /// The nearest trials to the crossing, from `floor` up, that are cheaper and dearer than it.
    fn bracket(&self, floor: f64) -> (Option<Trial>, Option<Trial>) {
        let by_volatility = |a: &Trial, b: &Trial| a.volatility.total_cmp(&b.volatility);
        let from = |least| self.trials.iter().copied().filter(move |at| at.volatility >= least);
        let below = from(floor).filter(|at| at.price <= self.target).max_by(by_volatility);
        let dearer =
            from(below.map_or(floor, |at| at.volatility)).filter(|at| at.price > self.target);
        (below, dearer.min_by(by_volatility))
    }

    /// Whether two trials far apart both hit the target, as nearly as they can tell.
    fn is_flat(&self) -> bool {
        let hits =
            self.trials.iter().filter(|at| (at.price - self.target).abs() <= at.error_estimate);
        let (least, most) = hits.fold((f64::INFINITY, 0.0_f64), |(least, most), at| {
            (least.min(at.volatility), most.max(at.volatility))
        });
        most > 1.5 * least
    }

    /// Golden-section search below `turn`, for the first price under the target or else the least.
    fn descend(&mut self, turn: f64) -> Result<Trial, Stop> {
        const GOLDEN: f64 = 0.381_966_011_250_105;
        let (mut low, mut high) = (VOLATILITY.low, turn);
        let mut best = self.trials[self.trials.len() - 1];
        while best.price > self.target && high - low > (0.003 * turn).max(VOLATILITY.low) {
            let from = best.volatility;
            let far = if from - low > high - from { low } else { high };
            let trial = self.probe(from + GOLDEN * (far - from))?;
            let worse =
                if trial.price < best.price { std::mem::replace(&mut best, trial) } else { trial };
            *(if worse.volatility < best.volatility { &mut low } else { &mut high }) =
                worse.volatility;
        }
        // A price that rises all the way has its least at the very end, which no section reaches.
        if best.price > self.target && low == VOLATILITY.low && best.volatility > low {
            let end = self.probe(low)?;
            best = if end.price < best.price { end } else { best };
        }
        Ok(best)
    }

    /// The trials that say something of the price's shape, the latest first. Where the option is
    /// exercised, a trial says only that the root is higher.
    fn informative(&self) -> impl Iterator<Item = &Trial> {
        self.trials.iter().rev().filter(|trial| !self.is_exercised(trial))
    }

    fn is_exercised(&self, trial: &Trial) -> bool {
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
    fn next_volatility(&self, start: f64, (low, high): (f64, f64)) -> f64 {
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
    fn vega(&self, root: f64) -> Option<f64> {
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
    fn further_aside(&self, root: f64) -> Option<f64> {
        let direction = if (1.0 + NEAR) * root < VOLATILITY.high { 1.0 } else { -1.0 };
        let is_new =
            |aside: &f64| self.trials.iter().all(|at| (at.volatility / aside - 1.0).abs() > 0.01);
        [0.1, 0.9].map(|share| root * (1.0 + direction * share * NEAR)).into_iter().find(is_new)
    }

    fn model_slope(&self, volatility: f64) -> f64 {
        let (model, step) = (self.model(), 1e-3 * volatility);
        (model(volatility + step) - model(volatility - step)) / (2.0 * step)
    }

    /// The model's rising root nearest to `start`, or the end of the range that it lies beyond.
    fn model_root(&self, start: f64, (low, high): (f64, f64)) -> f64 {
        let model = self.model();
        let mut near = (start, model(start));
        let (factor, end) = if near.1 > 0.0 { (0.8, low) } else { (1.25, high) };
        while near.0 != end {
            let volatility = (near.0 * factor).clamp(low, high);
            let far = (volatility, model(volatility));
            if (far.1 > 0.0) != (near.1 > 0.0) {
                return roots::bracketed(&model, far, near, 1e-3 * C::tolerance(volatility));
            }
            near = far;
        }
        end
    }

    fn try_volatility(&mut self, volatility: f64) -> Result<Trial, Stop> {
        let trial = self.curve.trial(volatility)?;
        self.learn_discount();
        self.trials.push(trial);
        Ok(trial)
    }

    fn scout(&mut self, volatility: f64) -> Result<Trial, Stop> {
        let rough = self.curve.scout(volatility)?;
        self.learn_discount();
        Ok(rough)
    }

    /// A rough price where that is clearly above the target, and a full trial elsewhere.
    fn probe(&mut self, volatility: f64) -> Result<Trial, Stop> {
        match self.scout(volatility)? {
            rough if rough.price - rough.error_estimate > self.target => Ok(rough),
            _ => self.try_volatility(volatility),
        }
    }

    fn learn_discount(&mut self) {
        if let Some(bond_price) = self.curve.bond_price() {
            self.proxy.discount_at(bond_price);
        }
    }
}
