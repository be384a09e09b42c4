//! The zero-coupon bond of a rate model that has no closed form for it.

use super::rate_operator::{Factors, RateOperator};
use super::stencil::{Stencil, dot};
use crate::model::{Bond, ShortRate};

/// The number of intervals between the horizons that are kept.
const INTERVALS: usize = 48;

/// The bond's yield, which is smoother than its price, by horizon and short rate.
#[derive(Debug)]
pub(super) struct BondTable {
    /// The square roots of the horizons.
    roots: Vec<f64>,
    rates: Vec<f64>,
    yields: Vec<f64>,
}

impl BondTable {
    /// Solves `P_τ = α P_r + β²/2 P_rr − r P` on `rates`, for a model without a shift.
    pub(super) fn new(law: &dyn ShortRate, rates: Vec<f64>, maturity: f64) -> Self {
        let mut operator = RateOperator::new(law, &rates);
        operator.generator.iter_mut().zip(&rates).for_each(|(row, rate)| row[2] -= rate);
        let root = |mark: usize, marks: usize| maturity.sqrt() * mark as f64 / marks as f64;
        let mut yields = rates.clone();
        let mut prices = vec![1.0; rates.len()];
        const STEPS: usize = 8;
        for step in 1..=INTERVALS * STEPS {
            let [from, to] = [step - 1, step].map(|mark| root(mark, INTERVALS * STEPS).powi(2));
            prices = advance(&operator, &prices, to - from);
            if step % STEPS == 0 {
                yields.extend(prices.iter().map(|price| -price.max(1e-300).ln() / to));
            }
        }
        Self { roots: (0..=INTERVALS).map(|mark| root(mark, INTERVALS)).collect(), rates, yields }
    }

    pub(super) fn bond(&self, horizon: f64, rate: f64) -> Bond {
        let horizons = Stencil::<4>::near(&self.roots, horizon.sqrt());
        let rates = Stencil::<4>::near(&self.rates, rate);
        let yields = std::array::from_fn(|j| {
            let at = |k| self.yields[(horizons.first + k) * self.rates.len() + rates.first + j];
            dot(&horizons.value, &std::array::from_fn(at))
        });
        let price = (-horizon * dot(&rates.value, &yields)).exp();
        Bond { price, rate_delta: -horizon * dot(&rates.slope, &yields) * price }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.roots) + size_of_val(&*self.rates) + size_of_val(&*self.yields)
    }
}

/// Takes one step of third order that damps every stiff mode. It is Richardson's extrapolation of
/// implicit Euler in one, two and three substeps.
fn advance(operator: &RateOperator, prices: &[f64], length: f64) -> Vec<f64> {
    let mut advanced = vec![0.0; prices.len()];
    let mut factors = Factors::default();
    for (parts, weight) in [(1, 0.5), (2, -4.0), (3, 4.5)] {
        operator.factorise(length / f64::from(parts), &mut factors);
        let mut values = prices.to_vec();
        for _ in 0..parts {
            factors.solve(&mut values);
        }
        advanced.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
    }
    advanced
}
