//! Finds where the price crosses a target, in as few solves as possible.
//!
//! This is the only search for a volatility. It waits for each price that it asks for, so the searches
//! of many rows advance in step.

use super::curves::{PriceCurve, Root, Stop, Trial};
use super::proxy::AnalyticProxy;
use super::trials::Trials;
use crate::model::limits::VOLATILITY;

const MOST_TRIALS: usize = 50;
/// A volatility that every engine solves quickly.
const ORDINARY: f64 = 0.3;
/// A local shape steers only within this factor of its volatility. Beyond it, on the SPY chain of
/// `benches/listed.py`, the proxy took fewer trials.
const FURTHEST_STEP: f64 = 1.2;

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
    pub(super) trials: Trials,
}

impl<C: PriceCurve> Search<C> {
    pub(super) fn new(curve: C, proxy: AnalyticProxy, target: f64) -> Self {
        let trials =
            Trials { all: Vec::new(), proxy, target, known_vega: None, tolerance: C::tolerance };
        Self { curve, trials }
    }

    /// Forgets the trials, and steers by `proxy`. Given `vega` at the root, one trial may be enough.
    pub(super) fn restart(&mut self, proxy: AnalyticProxy, vega: Option<f64>) {
        self.trials.all.clear();
        (self.trials.proxy, self.trials.known_vega) = (proxy, vega);
    }

    /// The crossing at or near `start`, where the price is known to rise.
    pub(super) async fn run_from(&mut self, start: f64) -> Result<Crossing, Stop> {
        self.try_volatility(start).await?;
        self.close_in(self.turn().min(0.9 * start).max(VOLATILITY.low)).await
    }

    /// From here the price can only rise.
    fn turn(&self) -> f64 {
        self.trials.proxy.rising_from().clamp(VOLATILITY.low, 0.5 * VOLATILITY.high)
    }

    /// The highest volatility that gives the target.
    pub(super) async fn run(&mut self) -> Result<Crossing, Stop> {
        let crossing = self.run_where_rising().await?;
        if !matches!(crossing, Crossing::AllAbove(_)) {
            return Ok(crossing);
        }
        let cheapest = self.descend(self.turn()).await?;
        if cheapest.price > self.trials.target {
            return Ok(Crossing::AllAbove(cheapest));
        }
        self.close_in(cheapest.volatility).await
    }

    /// The same among the volatilities at which the price can only rise.
    pub(super) async fn run_where_rising(&mut self) -> Result<Crossing, Stop> {
        let turn = self.turn();
        let guess =
            |search: &Self| search.trials.model_root(turn.max(ORDINARY), (turn, VOLATILITY.high));
        let mut first = guess(self);
        if first == turn {
            // A stale quote is often under the forward payoff. Any solve gives the bond price that
            // proves it, and spares those at the lowest volatilities, which are the slowest.
            let margin = self.quick_trial(turn.max(ORDINARY)).await?.error_estimate;
            if let Some(bound) = self.trials.proxy.exact_forward_payoff()
                && self.trials.target < bound - margin
            {
                return Ok(Crossing::UnderForwardPayoff(bound));
            }
            first = guess(self);
        }
        self.try_volatility(first).await?;
        self.close_in(turn).await
    }

    /// Whether the price also falls through the target somewhere below `root`.
    pub(super) async fn lower_root(&mut self, root: f64) -> Result<LowerRoot, Stop> {
        if self.trials.proxy.is_only_root(root) {
            return Ok(LowerRoot::Absent);
        }
        if self
            .trials
            .proxy
            .exact_european(VOLATILITY.low)
            .is_some_and(|least| least > self.trials.target)
        {
            return Ok(LowerRoot::Certain);
        }
        let lowest = self.quick_trial(VOLATILITY.low).await?;
        Ok(match lowest.price - self.trials.target {
            excess if excess > lowest.error_estimate => LowerRoot::Certain,
            excess if excess > -lowest.error_estimate => LowerRoot::Possible,
            _ => LowerRoot::Absent,
        })
    }

    /// The crossing above `floor`, from where the price rises.
    async fn close_in(&mut self, floor: f64) -> Result<Crossing, Stop> {
        let mut steps = [f64::INFINITY; 2];
        while self.trials.all.len() < MOST_TRIALS && !self.trials.is_flat() {
            let nearby = self.curve.root_nearby(self.trials.target);
            if let Some(root) = nearby.filter(|root| root.volatility > floor) {
                return Ok(Crossing::At(root));
            }
            let latest = self.trials.latest();
            let (below, above) = self.trials.bracket(floor);
            match (below, above) {
                (None, Some(end)) if end.volatility == floor => return Ok(Crossing::AllAbove(end)),
                (Some(end), None) if end.volatility == VOLATILITY.high => {
                    return Ok(Crossing::AllBelow(end));
                }
                _ => {}
            }
            let low = below.map_or(floor, |trial| trial.volatility);
            let high = above.map_or(VOLATILITY.high, |trial| trial.volatility);
            // The curve's own shape steers better than the proxy, which knows little of the boundary.
            let is_near = |it: f64| (it / latest.volatility).ln().abs() < FURTHEST_STEP.ln();
            let of_shape = self.curve.extrapolated_root(self.trials.target);
            let of_shape = of_shape.filter(|&it| low < it && it < high && is_near(it));
            let mut next = of_shape.unwrap_or_else(|| {
                self.trials.next_volatility(latest.volatility.clamp(low, high), (low, high))
            });
            let step = (next - latest.volatility).abs();
            if self.trials.is_exercised(&latest)
                && below.is_some()
                && step < 0.1 * (high - low).min(low)
            {
                // The model expects a root where there is none, and would creep up from it.
                next = (low * high).sqrt().min(1.5 * low);
            } else if step < C::tolerance(next) && next > floor && next < VOLATILITY.high {
                if let Some(vega) = self.trials.vega(next) {
                    let uncertainty = latest.error_estimate / vega.max(1e-300);
                    return Ok(Crossing::At(Root { volatility: next, vega, uncertainty }));
                }
                let Some(aside) = self.trials.further_aside(next) else { break };
                self.try_volatility(aside).await?;
                // The extra trial is only for the slope, and the one before it stays the latest.
                let last = self.trials.all.len() - 1;
                self.trials.all.swap(last - 1, last);
                continue;
            } else if self.trials.all.iter().any(|trial| trial.volatility == next)
                || (step > 0.5 * steps[0] && below.is_some() && above.is_some())
            {
                next = (low * high).sqrt();
            }
            steps = [steps[1], (next - latest.volatility).abs()];
            self.try_volatility(next).await?;
        }
        Ok(Crossing::Flat)
    }

    /// Golden-section search below `turn`, for the first price under the target or else the least.
    async fn descend(&mut self, turn: f64) -> Result<Trial, Stop> {
        const GOLDEN: f64 = 0.381_966_011_250_105;
        let (mut low, mut high) = (VOLATILITY.low, turn);
        let mut best = self.trials.latest();
        let mut level_trials = 0;
        while best.price > self.trials.target && high - low > (0.003 * turn).max(VOLATILITY.low) {
            let from = best.volatility;
            let far = if from - low > high - from { low } else { high };
            let trial = self.probe(from + GOLDEN * (far - from)).await?;
            // Three prices that agree far within their errors leave no room for a dip.
            level_trials +=
                usize::from((trial.price - best.price).abs() < 0.1 * trial.error_estimate);
            if level_trials == 2 && trial.price > self.trials.target {
                break;
            }
            let worse =
                if trial.price < best.price { std::mem::replace(&mut best, trial) } else { trial };
            *(if worse.volatility < best.volatility { &mut low } else { &mut high }) =
                worse.volatility;
        }
        // A price that rises all the way has its least at the very end, which no section reaches.
        if best.price > self.trials.target && low == VOLATILITY.low && best.volatility > low {
            let end = self.probe(low).await?;
            best = if end.price < best.price { end } else { best };
        }
        Ok(best)
    }

    async fn try_volatility(&mut self, volatility: f64) -> Result<Trial, Stop> {
        let trial = self.curve.trial(volatility).await?;
        self.learn_discount();
        self.trials.all.push(trial);
        Ok(trial)
    }

    async fn quick_trial(&mut self, volatility: f64) -> Result<Trial, Stop> {
        let quick = self.curve.quick_trial(volatility).await?;
        self.learn_discount();
        Ok(quick)
    }

    /// The cheapest price that is clearly above the target, and else a full trial.
    async fn probe(&mut self, volatility: f64) -> Result<Trial, Stop> {
        let (quick, target) = (self.quick_trial(volatility).await?, self.trials.target);
        if quick.price - quick.error_estimate > target {
            return Ok(quick);
        }
        match self.curve.bare_trial(volatility).await? {
            Some(bare) if bare.price > target => Ok(bare),
            _ => self.try_volatility(volatility).await,
        }
    }

    fn learn_discount(&mut self) {
        if let Some(bond_price) = self.curve.bond_price() {
            self.trials.proxy.discount_at(bond_price);
        }
    }
}
