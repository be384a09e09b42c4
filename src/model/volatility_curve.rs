//! A term structure of the stock's volatility.

use super::limits::VOLATILITY;

/// One point of a term structure of volatility.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct VolatilityPillar {
    /// Years from time 0.
    pub time: f64,
    /// The volatility from time 0 until then.
    pub volatility: f64,
}

/// One pillar or more, at rising times above 0. Forward variance is flat between them and after the last.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct VolatilityCurve(pub(crate) Vec<VolatilityPillar>);

impl VolatilityCurve {
    /// The volatility from time 0 until `time`.
    pub(crate) fn volatility_to(&self, time: f64) -> f64 {
        let index = self.pillar_after(time);
        let pillar = self.0[index];
        if index == 0 {
            return pillar.volatility;
        }
        ((total_variance(pillar) + self.forward_variance(index) * (time - pillar.time)) / time)
            .sqrt()
    }

    /// The volatility of the moments just after `time`.
    pub(crate) fn forward_volatility(&self, time: f64) -> f64 {
        // A bump may take a small forward variance under the least.
        self.forward_variance(self.pillar_after(time)).max(VOLATILITY.low.powi(2)).sqrt()
    }

    /// The times at which the forward volatility may change.
    pub(crate) fn changes(&self) -> impl Iterator<Item = f64> {
        let is_flat = self.0.iter().all(|pillar| pillar.volatility == self.0[0].volatility);
        self.0[..if is_flat { 0 } else { self.0.len() - 1 }].iter().map(|pillar| pillar.time)
    }

    /// The variance a year in the period that ends at pillar `index`.
    pub(super) fn forward_variance(&self, index: usize) -> f64 {
        let end = self.0[index];
        match index.checked_sub(1).map(|before| self.0[before]) {
            None => end.volatility.powi(2),
            Some(start) => (total_variance(end) - total_variance(start)) / (end.time - start.time),
        }
    }

    fn pillar_after(&self, time: f64) -> usize {
        self.0.partition_point(|pillar| pillar.time <= time).min(self.0.len() - 1)
    }
}

fn total_variance(pillar: VolatilityPillar) -> f64 {
    pillar.volatility.powi(2) * pillar.time
}
