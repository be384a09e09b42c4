//! A list field's numbers, as the entries of the model.

use crate::model::{CoefficientRow, CurvePillar, Dividend};

pub(super) fn curve(numbers: &[f64]) -> Vec<CurvePillar> {
    numbers.as_chunks().0.iter().map(|&[time, zero_rate]| CurvePillar { time, zero_rate }).collect()
}

pub(super) fn coefficients(numbers: &[f64]) -> Vec<CoefficientRow> {
    let rows = numbers.as_chunks().0.iter();
    rows.map(|&[rate, drift, diffusion]| CoefficientRow { rate, drift, diffusion }).collect()
}

pub(super) fn dividends(numbers: &[f64]) -> Vec<Dividend> {
    numbers.as_chunks().0.iter().map(|&[time, amount]| Dividend { time, amount }).collect()
}
