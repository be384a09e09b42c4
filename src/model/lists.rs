//! A list field's numbers, as the entries of the model.

use super::{CoefficientRow, CurvePillar, Dividend, VolatilityPillar};

pub(crate) fn curve(numbers: &[f64]) -> Vec<CurvePillar> {
    numbers.as_chunks().0.iter().map(|&[time, zero_rate]| CurvePillar { time, zero_rate }).collect()
}

pub(crate) fn coefficients(numbers: &[f64]) -> Vec<CoefficientRow> {
    let rows = numbers.as_chunks().0.iter();
    rows.map(|&[rate, drift, diffusion]| CoefficientRow { rate, drift, diffusion }).collect()
}

pub(crate) fn dividends(numbers: &[f64]) -> Vec<Dividend> {
    numbers.as_chunks().0.iter().map(|&[time, amount]| Dividend { time, amount }).collect()
}

pub(crate) fn volatility_curve(numbers: &[f64]) -> Vec<VolatilityPillar> {
    numbers
        .as_chunks()
        .0
        .iter()
        .map(|&[time, volatility]| VolatilityPillar { time, volatility })
        .collect()
}
