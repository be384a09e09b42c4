//! Seeded random options with a strike of 1, on which the safety factors are fitted.

use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::model::{
    CurvePillar, Dividend, Model, OptionType, Parameters, ParametersBuilder, Point,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Population {
    /// To three years, on a curve. Most have quarterly dividends, some on the eve of expiry.
    Listed,
    /// The same in the money, always with dividends, and half of them at a constant rate.
    InTheMoney,
    /// The whole core domain, under Vasicek.
    Core,
}

struct Dice(ChaCha8Rng);

impl Dice {
    fn uniform(&mut self, range: Range<f64>) -> f64 {
        self.0.random_range(range)
    }

    fn log_uniform(&mut self, range: Range<f64>) -> f64 {
        self.uniform(range.start.ln()..range.end.ln()).exp()
    }

    fn chance(&mut self, probability: f64) -> bool {
        self.0.random_bool(probability)
    }
}

impl Population {
    /// The option of this `seed`, and its point.
    pub(super) fn draw(self, seed: u64) -> (Parameters, Point) {
        let dice = &mut Dice(ChaCha8Rng::seed_from_u64(3 * seed + self as u64));
        let (maturity, volatility) = match self {
            Self::Core => (dice.log_uniform(0.02..10.0), dice.log_uniform(0.05..1.0)),
            _ if dice.chance(0.5) => (dice.uniform(0.05..3.0), dice.log_uniform(0.08..0.9)),
            Self::Listed => (dice.log_uniform(0.003..3.0), dice.log_uniform(0.08..0.9)),
            Self::InTheMoney => (dice.log_uniform(0.02..3.0), dice.log_uniform(0.08..0.9)),
        };
        let option_type = if dice.chance(0.5) { OptionType::Put } else { OptionType::Call };
        let deviations = dice.uniform(if self == Self::InTheMoney { 0.0..2.5 } else { -2.0..2.0 });
        let spot =
            (option_type.slope() * deviations * (volatility * maturity.sqrt()).min(0.5)).exp();
        let terms = Parameters::builder().option_type(option_type).strike(1.0).maturity(maturity);
        let (option, rate) = match self {
            Self::Core => core_market(dice, terms, maturity),
            Self::Listed | Self::InTheMoney => {
                let (option, rate) = match self == Self::InTheMoney && dice.chance(0.5) {
                    true => (terms.rate_volatility(0.0), dice.uniform(0.0..0.07)),
                    false => curve(dice, terms),
                };
                let dividend_yield = if dice.chance(0.5) { 0.0 } else { dice.uniform(-0.04..0.06) };
                let pays = self == Self::InTheMoney || dice.chance(0.6);
                let dividends = if pays { quarterly(dice, maturity, spot) } else { Vec::new() };
                (option.dividend_yield(dividend_yield).dividends(dividends), rate)
            }
        };
        let parameters = option.volatility(volatility).build().expect("it is within the limits");
        (parameters, Point { time: 0.0, rate, spot })
    }
}

/// Gives `terms` Hull and White's rate on a smooth curve. The short rate comes with it.
fn curve(dice: &mut Dice, terms: ParametersBuilder) -> (ParametersBuilder, f64) {
    let (level, slope) = (dice.uniform(-0.003..0.06), dice.uniform(-0.015..0.02));
    let pillar =
        |time: f64| CurvePillar { time, zero_rate: level - slope * (-time / 1.5).exp_m1() };
    let curve = [0.08, 0.25, 0.5, 1.0, 2.0, 3.0].map(pillar);
    let market = (terms.model(Model::HullWhite).curve(curve.to_vec()))
        .mean_reversion(dice.log_uniform(0.01..0.6))
        .rate_volatility(dice.uniform(0.003..0.02))
        .correlation(dice.uniform(-0.6..0.6));
    (market, curve[0].zero_rate)
}

/// At least one dividend before `maturity`, of up to 2.5% of the `spot`.
fn quarterly(dice: &mut Dice, maturity: f64, spot: f64) -> Vec<Dividend> {
    let gap = if dice.chance(0.25) { 1.0 / 365.0 } else { dice.uniform(0.0..maturity.min(0.25)) };
    let amount = spot * dice.log_uniform(0.001..0.025);
    let paid = |quarter| Dividend { time: maturity - gap - f64::from(quarter) / 4.0, amount };
    (0..12).rev().map(paid).filter(|paid| paid.time > 0.0).collect()
}

/// Gives `terms` any market of the core domain. The short rate comes with it.
fn core_market(
    dice: &mut Dice,
    terms: ParametersBuilder,
    maturity: f64,
) -> (ParametersBuilder, f64) {
    let rates = if dice.chance(0.5) { -0.05..0.25 } else { -0.02..0.06 };
    let sign = [0.0, 0.0, 1.0, -1.0][dice.0.random_range(0..4)];
    let count = if dice.chance(0.3) { dice.0.random_range(1..=6) } else { 0 };
    let (total, start) = (dice.log_uniform(0.01..0.25), dice.uniform(0.0..1.0));
    let paid = |index| Dividend {
        time: maturity * (f64::from(index) + start) / f64::from(count),
        amount: total / f64::from(count),
    };
    let market = (terms.dividends((0..count).map(paid).collect()))
        .long_run_rate(dice.uniform(-0.05..0.25))
        .mean_reversion(dice.log_uniform(0.02..3.0))
        .rate_volatility(dice.uniform(0.0..0.03))
        .correlation(dice.uniform(-0.95..0.95))
        .dividend_yield(sign * dice.log_uniform(0.005..0.15));
    (market, dice.uniform(rates))
}
