//! The value just before a dividend that falls in the option's last days, by Black's formula.
//!
//! Funds often go ex on the day of expiry. The payoff's kink then has no time to spread over a cell
//! before a call's holder adds a second one, and two kinks in one cell defeat their corrections. A
//! formula can be averaged over the cell instead.

use super::kinks::SMOOTHING;
use super::obstacle::Obstacle;
use super::option::PointOption;
use super::workspace::Workspace;
use crate::model::black::Black;
use crate::model::gaussian::Decay;

/// Further than this many standard deviations from the strike, the value is a straight line.
const REACH: f64 = 5.0;
/// The samples in a cell. The error of a kink falls as their square.
const SAMPLES: u32 = 6;

/// The last period of an option, from its last dividend to its expiry.
pub(super) struct LastDays<'a> {
    pub(super) option: &'a PointOption<'a>,
    /// The period's length.
    pub(super) years: f64,
    /// `exp(−∫φ)` over it.
    pub(super) discount: f64,
    /// The discounted payoff at its start.
    pub(super) payoff: Obstacle,
    /// What the dividend takes from `X`.
    pub(super) drop: f64,
}

impl LastDays<'_> {
    /// Gives `grid` its values just before the dividend. `deviations` are the rates' `z`.
    pub(super) fn fill(&self, grid: &mut Workspace, deviations: impl Iterator<Item = f64>) {
        let Workspace { nodes, values, rates, .. } = grid;
        for (rate, deviation) in deviations.enumerate() {
            let value = self.value(deviation);
            for (row, &node) in values.chunks_exact_mut(*rates).zip(&*nodes) {
                row[rate] = value(node);
            }
        }
        self.average(grid);
    }

    /// Gives each node where the value bends its average against the hat function, less most of the
    /// smoothing that such an average does to any curve. The change is much the same at every rate.
    fn average(&self, grid: &mut Workspace) {
        let Workspace { nodes, values, rates, .. } = grid;
        let (strike, reach) = (self.strike(), (REACH * self.black(0.0).deviation).exp());
        let bends = |cell: usize| {
            let (first, second) = (nodes[cell], nodes[cell + 1]);
            first.max(second) > strike / reach && first.min(second) < strike * reach + self.drop
        };
        let value = self.value(0.0);
        // For a cell: its chord's slope, and the value's excess over that chord against each end's hat.
        let measure = |cell: usize| {
            let (start, length) = (nodes[cell], nodes[cell + 1] - nodes[cell]);
            let ends = [value(start), value(start + length)];
            let mut excesses = [0.0; 2];
            for sample in 0..if bends(cell) { SAMPLES } else { 0 } {
                let share = (f64::from(sample) + 0.5) / f64::from(SAMPLES);
                let excess =
                    value(start + share * length) - (ends[0] + share * (ends[1] - ends[0]));
                let area = excess * length / f64::from(SAMPLES);
                excesses = [excesses[0] + (1.0 - share) * area, excesses[1] + share * area];
            }
            ((ends[1] - ends[0]) / length, excesses)
        };
        let mut last = None;
        for node in 1..nodes.len() - 1 {
            let (back, ahead) = (nodes[node] - nodes[node - 1], nodes[node + 1] - nodes[node]);
            let before = last.take();
            if back * ahead > 0.0 && (bends(node - 1) || bends(node)) {
                let (before, after) = (before.unwrap_or_else(|| measure(node - 1)), measure(node));
                let curve = (after.0 - before.0) * (back * back + ahead * ahead) / 12.0;
                let change =
                    (2.0 * (before.1[1] + after.1[0]) + (1.0 + SMOOTHING) * curve) / (back + ahead);
                values[node * *rates..][..*rates].iter_mut().for_each(|value| *value += change);
                last = Some(after);
            }
        }
    }

    /// The value as a function of `X`, where the rate is `deviation` above its expected path.
    fn value(&self, deviation: f64) -> impl Fn(f64) -> f64 {
        let (black, slope, strike) = (self.black(deviation), self.option.slope(), self.strike());
        let (bond, retained) = (black.log_bond.exp(), black.log_retained.exp());
        let reach = (REACH * black.deviation).exp();
        move |node| {
            let spot = (node - self.drop).max(0.0) / strike;
            let held = match spot * retained / bond {
                forward if forward < reach && forward * reach > 1.0 => {
                    black.value(-slope, spot).price
                }
                _ => (slope * (spot * retained - bond)).max(0.0),
            };
            let held = held * self.payoff.intercept.abs();
            if self.option.is_american() { held.max(self.payoff.at(node)) } else { held }
        }
    }

    fn black(&self, deviation: f64) -> Black {
        let PointOption { mean_reversion, rate_volatility, .. } = *self.option;
        let (stock, decay) = (self.option.stock(), Decay::new(mean_reversion, self.years));
        let convexity = 0.5 * rate_volatility.powi(2) * decay.square_integral;
        Black {
            log_bond: self.discount.ln() - deviation * decay.duration + convexity,
            log_retained: -stock.dividend_yield * self.years,
            deviation: decay
                .log_spot_variance(stock, rate_volatility)
                .sqrt()
                .max(f64::MIN_POSITIVE),
        }
    }

    /// The `X` at which the stock is worth the strike.
    fn strike(&self) -> f64 {
        -self.payoff.intercept / self.payoff.slope
    }
}
