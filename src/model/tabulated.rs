//! A short rate whose drift and diffusion are read from a table.

use std::ops::RangeInclusive;

use super::rate_fields::{CoefficientRow, RateFields};
use super::short_rate::{BumpRange, RateStep, ShortRate};
use super::{Model, gaussian, limits};

/// `dr = α(r) dt + β(r) dW`, reflected at the first and last row.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Tabulated {
    /// The table has at least two rows, and their rates rise.
    pub(crate) rows: Vec<CoefficientRow>,
}

impl Tabulated {
    /// The rates between the two reflecting ends.
    pub(crate) fn range(&self) -> RangeInclusive<f64> {
        self.rows[0].rate..=self.rows[self.rows.len() - 1].rate
    }

    /// The coefficients at `rate`, and how fast the drift falls there (0 where it rises).
    #[inline]
    fn interpolate(&self, rate: f64) -> (CoefficientRow, f64) {
        let next = self.rows.partition_point(|row| row.rate <= rate).clamp(1, self.rows.len() - 1);
        let (below, above) = (&self.rows[next - 1], &self.rows[next]);
        let share = ((rate - below.rate) / (above.rate - below.rate)).clamp(0.0, 1.0);
        let between = |below: f64, above: f64| (1.0 - share) * below + share * above;
        let row = CoefficientRow {
            rate,
            drift: between(below.drift, above.drift),
            diffusion: between(below.diffusion, above.diffusion),
        };
        (row, ((below.drift - above.drift) / (above.rate - below.rate)).max(0.0))
    }
}

impl ShortRate for Tabulated {
    fn drift(&self, rate: f64) -> f64 {
        self.interpolate(rate).0.drift
    }

    fn diffusion(&self, rate: f64) -> f64 {
        self.interpolate(rate).0.diffusion
    }

    /// The step is exact for the drift's straight line between the nearest rows, and is then reflected at the ends.
    fn evolve(&self, time: f64, end: f64, rate: f64, shock: f64) -> RateStep {
        let ((here, mean_reversion), span) = (self.interpolate(rate), end - time);
        let free =
            rate + gaussian::increment(here.drift, mean_reversion, here.diffusion, span, shock);
        let (low, high) = self.range().into_inner();
        let folded = (free - low).rem_euclid(2.0 * (high - low));
        RateStep::between(rate, (high - (folded - (high - low)).abs()).max(low), span)
    }

    fn stiffness(&self) -> f64 {
        let slope = |pair: &[CoefficientRow]| {
            (pair[1].drift - pair[0].drift) / (pair[1].rate - pair[0].rate)
        };
        self.rows.windows(2).map(|pair| slope(pair).abs()).fold(0.0, f64::max)
    }

    fn nearest_gaussian(&self, rate: f64) -> (f64, f64) {
        let (here, mean_reversion) = self.interpolate(rate);
        (mean_reversion, here.diffusion)
    }

    fn volatility_range(&self) -> BumpRange {
        let diffusions = || self.rows.iter().map(|row| row.diffusion);
        let least = diffusions().fold(f64::INFINITY, f64::min);
        let most = diffusions().fold(0.0, f64::max);
        BumpRange { limit: limits::TABLE_DIFFUSION, values: (least, most), scale: least }
    }

    fn bump_volatility(&mut self, shift: f64) {
        self.rows.iter_mut().for_each(|row| row.diffusion += shift);
    }

    fn fields(&self) -> RateFields {
        let Self { rows } = self.clone();
        RateFields { model: Model::Tabulated, coefficients: Some(rows), ..RateFields::default() }
    }

    fn states(&self) -> RangeInclusive<f64> {
        self.range()
    }

    fn knots(&self) -> Vec<f64> {
        self.rows.iter().map(|row| row.rate).collect()
    }
}
