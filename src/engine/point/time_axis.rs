//! The time steps, and the moving frame at each of them.
//!
//! Dividends cut the option's life into *periods*. Going back from the end of each, where the value
//! has a kink, the steps start short and lengthen. Near the point they shorten again.

use super::closed_form;
use super::option::PointOption;
use super::rate_axis::{Fan, RateGrid};
use crate::model::gaussian::Decay;

/// The steps of an option's whole life, at a density of 1.
const STEPS: f64 = 12.0;
/// A period has its share of the life, to this power, of those steps; and at least the least.
const PERIOD_POWER: f64 = 0.7;
const LEAST_STEPS: f64 = 2.0;
/// A European option starts at a lower density.
const LEAST_EUROPEAN_STEPS: f64 = 3.0;
/// Near the point, the steps together would last this many times the time from it.
const FOCUSED_STEP: f64 = 4.0;
/// A step times `β²/s²` stays under this, and under less by the cross term's share times `ρ²`.
const STABLE_STEP: f64 = 0.38;
const CROSS_STIFFNESS: f64 = 2.0;

/// The coarsest steps. Finer ones cut each into equal parts of its period's clock.
#[derive(Debug, Clone)]
pub(super) struct TimeGrid {
    /// In order of time.
    pub(super) periods: Vec<DividendPeriod>,
    pub(super) fan: Fan,
    /// The `X` from which a node would end at the strike.
    pub(super) origin_of_strike: f64,
}

#[derive(Debug, Clone)]
pub(super) struct DividendPeriod {
    pub(super) start: f64,
    end: f64,
    /// What the dividends before it have taken from each node's `X`.
    pub(super) paid: f64,
    /// Where the steps end, on a clock that runs from 0 at the period's end to 1 at its start.
    knots: Vec<f64>,
}

/// The moving frame at one time.
#[derive(Debug, Clone, Copy)]
pub(super) struct MovingFrame {
    pub(super) time: f64,
    /// `exp(−∫φ)` since the point. The grid holds values times this.
    pub(super) discount: f64,
    /// The spot at `X = 1`: today's, times `exp ∫(φ − q)`.
    pub(super) forward: f64,
    /// That of the rate's nodes.
    pub(super) width: f64,
}

impl TimeGrid {
    /// See `Sizing` for the arguments.
    pub(super) fn new(
        option: &PointOption,
        focus: f64,
        density: f64,
        rates: &RateGrid,
        fan: Fan,
    ) -> Self {
        let steps = STEPS * density;
        let correlation = option.stock().correlation;
        // The rate's terms are explicit. BDF2 is then stable while a step times their largest
        // eigenvalue is under 4/3, and the cross term adds up to 3ρ² of that eigenvalue.
        let stable_step = |time: f64| {
            let width = fan.width(option, &Decay::new(option.mean_reversion, time));
            STABLE_STEP
                / rates.relative_stiffness()
                / ((option.rate_volatility / width).powi(2)
                    * (1.0 + CROSS_STIFFNESS * correlation * correlation))
        };
        let focused_step =
            |time: f64| FOCUSED_STEP / steps * (time + focus * focus * option.life());
        let longest = |time: f64| stable_step(time).min(focused_step(time));

        let least_steps = if option.is_american() { LEAST_STEPS } else { LEAST_EUROPEAN_STEPS };
        let ends = option.dividends().map(|paid| (paid.time, paid.amount));
        let (mut start, mut paid, mut forward) = (0.0, 0.0, 1.0);
        let mut periods = Vec::with_capacity(ends.len() + 1);
        for (end, amount) in ends.chain([(option.life(), 0.0)]) {
            let least = (steps * ((end - start) / option.life()).powf(PERIOD_POWER))
                .max(least_steps * density.max(1.0));
            let is_by_formula =
                start > 0.0 && amount == 0.0 && closed_form::serves_last_days(option, end - start);
            let knots = if is_by_formula { vec![1.0] } else { knots(start, end, least, longest) };
            periods.push(DividendPeriod { start, end, paid, knots });
            forward = MovingFrame::new(option, fan, end).forward;
            (start, paid) = (end, paid + amount / forward);
        }
        Self { periods, fan, origin_of_strike: forward.recip() + paid }
    }

    pub(super) fn steps(&self) -> usize {
        self.periods.iter().map(|period| period.knots.len() - 1).sum()
    }
}

impl DividendPeriod {
    /// Whether it is the last, and a formula stands in for its steps.
    pub(super) fn is_by_formula(&self) -> bool {
        self.knots.len() == 1
    }

    /// From its end back to its start, both included, with each step cut into `parts`.
    pub(super) fn times(&self, parts: usize) -> impl Iterator<Item = f64> {
        let clock = self.knots.array_windows().flat_map(move |&[from, to]| {
            (0..parts).map(move |part| from + (to - from) * part as f64 / parts as f64)
        });
        clock.map(|clock| time_at(self.start, self.end, clock)).chain([self.start])
    }
}

impl MovingFrame {
    pub(super) fn new(option: &PointOption, fan: Fan, time: f64) -> Self {
        let decay = Decay::new(option.mean_reversion, time);
        let discount = option.discount(&decay);
        let forward = option.point.spot * (-option.stock().dividend_yield * time).exp() / discount;
        Self { time, discount, forward, width: fan.width(option, &decay) }
    }
}

/// Even steps of the clock are steps of time that grow in proportion to it. That grading restores
/// second order after a kink.
fn time_at(start: f64, end: f64, clock: f64) -> f64 {
    end - (end - start) * clock * clock
}

/// At least `least` steps, none longer than `longest` allows at its earlier end.
fn knots(start: f64, end: f64, least: f64, longest: impl Fn(f64) -> f64) -> Vec<f64> {
    let (mut knots, mut clock) = (vec![1.0], 1.0_f64);
    while clock > 0.0 {
        let speed = 2.0 * (end - start) * clock;
        let step = (longest(time_at(start, end, clock)) / speed).min(least.ceil().recip());
        // Even steps over what is left, so that the last is no sliver.
        clock -= clock / (clock / step - 1e-9).ceil().max(1.0);
        knots.push(clock);
    }
    knots.reverse();
    knots
}
