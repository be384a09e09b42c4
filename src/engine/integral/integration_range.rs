//! The horizons over which the premium at one state is integrated, and the rules that cover them.

use std::ops::Range;

use super::boundary::Boundary;
use super::market::LogState;
use super::time_rule::TimeRule;
use crate::math::roots;

/// The horizons at which the premium accrues, and the scales on which its integrand turns.
pub(super) struct IntegrationRange {
    range: Range<f64>,
    time_left: f64,
    /// The shortest horizon at which the integrand changes shape.
    onset: f64,
    /// How long a falling rate takes to pass through the floor, if that ends the range.
    final_passage: Option<f64>,
}

impl IntegrationRange {
    /// The range for a state whose rate is `gap` above the floor, and whose log spot is `margin`
    /// above the boundary.
    pub(super) fn new(boundary: &Boundary, state: LogState, gap: f64, margin: f64) -> Self {
        let (market, time_left) = (&boundary.market, state.time_left);
        let (rate_volatility, speed) =
            (market.rates.rate_volatility, market.rate_drift(state.rate).abs());
        let variance_rate = market.stock.volatility.powi(2);
        let growth = state.rate - market.stock.dividend_yield - 0.5 * variance_rate;
        let drift_wins = variance_rate / (growth * growth);
        let reaches_boundary =
            if margin > 0.0 { 0.1 * margin * margin / variance_rate } else { f64::INFINITY };
        // Close to the floor, too little happens before this for its shape to matter.
        let distance = gap.abs().max(1e-4);
        let reaches_floor = (0.25 * (distance / rate_volatility).powi(2)).min(distance / speed);
        // On the foot of a yield's boundary, the rate's drift soon carries it clear of the noise.
        let dividends = market.stock.dividend_yield * state.log_spot.exp();
        let noise = rate_volatility.powi(2) + variance_rate * dividends * dividends;
        let leaves_foot = if 0.0 < gap && gap < 1.5 * dividends {
            (noise / (speed * speed)).max(0.3 * margin * dividends / speed)
        } else {
            f64::INFINITY
        };
        let onset = drift_wins.min(reaches_boundary).min(reaches_floor).min(leaves_foot);

        let whole = Self { range: 0.0..time_left, time_left, onset, final_passage: None };
        let passage = rate_volatility * time_left.sqrt() / speed;
        match crossing(boundary, state, gap, passage) {
            None => whole,
            Some(end) if gap > 0.0 => {
                Self { range: 0.0..end, final_passage: Some(passage), ..whole }
            }
            Some(start) => Self { range: start..time_left, onset: onset.min(passage), ..whole },
        }
    }

    /// The rule for the premium's value.
    pub(super) fn rule(&self) -> TimeRule {
        TimeRule::new(self.range.clone(), self.time_left, self.onset)
    }

    /// The rules for the premium and its derivatives. The derivative in the rate has a spike where
    /// the rate passes quickly through the floor, so that stretch gets a rule of its own.
    pub(super) fn rules(&self) -> impl Iterator<Item = TimeRule> {
        let Range { start, end } = self.range;
        let brief = self.final_passage.filter(|&passage| passage < 3e-3 * end);
        let split = if brief.is_some() { 0.7 * end } else { end };
        let last =
            brief.map(|passage| TimeRule::new(split..end, self.time_left, passage).reversed());
        [TimeRule::new(start..split, self.time_left, self.onset)].into_iter().chain(last)
    }
}

/// The horizon at which a rate that drifts through the floor comes into its reach, or goes out.
///
/// The crossing switches the integrand on or off within the `passage`. Inside a panel it could go
/// unseen between two nodes, so it is made an end of the range.
fn crossing(boundary: &Boundary, state: LogState, gap: f64, passage: f64) -> Option<f64> {
    const DEVIATIONS: f64 = 6.5;
    let (market, LogState { time_left, rate, .. }) = (&boundary.market, state);
    let drifts_away = (gap > 0.0) == (market.rates.long_run_rate > 0.0);
    if drifts_away || DEVIATIONS * passage > time_left {
        return None;
    }
    let headroom = |horizon: f64| {
        let law = market.forward_law(rate, horizon);
        law.rate_mean + DEVIATIONS * law.rate_sd - boundary.floor.at_time(time_left - horizon)
    };
    let at_expiry = headroom(time_left);
    (gap * at_expiry < 0.0)
        .then(|| roots::bracketed(headroom, (0.0, gap), (time_left, at_expiry), 0.01 * passage))
        .filter(|&crossing| 0.0 < crossing && crossing < time_left)
}
