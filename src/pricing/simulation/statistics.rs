//! This file summarises the paths by their means, quantiles and histograms.

use statrs::distribution::{ContinuousCDF, StudentsT};

const CONFIDENCE: f64 = 0.95;
const PROBABILITIES: [f64; 7] = [0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99];
const BINS: usize = 40;
/// A histogram's range leaves out this share of the paths in each tail.
const TAIL: f64 = 0.002;

/// The mean of an amount over the paths, and how well they determine it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The mean over all paths.
    pub mean: f64,
    /// The standard deviation of one path's amount, and not of the mean.
    pub standard_deviation: f64,
    /// The 95% confidence interval of the mean, by Student's t.
    pub confidence_interval: [f64; 2],
}

/// The seller's profit or loss once the option is paid, discounted to the start.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct HedgingError {
    /// The error's mean and standard deviation.
    pub estimate: Estimate,
    /// Pairs of a probability and the error's quantile, at 1, 5, 25, 50, 75, 95 and 99%.
    pub quantiles: Vec<(f64, f64)>,
    /// The error's histogram, whose edges are the same for both hedges of a simulation.
    pub histogram: Histogram,
}

/// Paths counted in bins of equal width. The first and last bin also hold the few beyond them.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Histogram {
    /// The bins' edges in rising order. There is one more edge than there are counts.
    pub edges: Vec<f64>,
    /// The number of paths in each bin. Every path is in one.
    pub counts: Vec<usize>,
}

impl Estimate {
    /// Summarises two or more finite `amounts`, and scales the result by `unit`.
    pub(super) fn new(amounts: &[f64], unit: f64) -> Self {
        let count = amounts.len() as f64;
        let mean = amounts.iter().sum::<f64>() / count;
        let squares: f64 = amounts.iter().map(|amount| (amount - mean).powi(2)).sum();
        let deviation = (squares / (count - 1.0)).sqrt();
        let student = StudentsT::new(0.0, 1.0, count - 1.0).expect("there are two paths or more");
        let margin = student.inverse_cdf(0.5 + 0.5 * CONFIDENCE) * deviation / count.sqrt();
        Self {
            mean: unit * mean + 0.0,
            standard_deviation: unit * deviation,
            confidence_interval: [mean - margin, mean + margin].map(|end| unit * end + 0.0),
        }
    }
}

impl HedgingError {
    /// Summarises the errors of two hedges over the same paths, and scales the results by `unit`.
    pub(super) fn pair(mut errors: [Vec<f64>; 2], unit: f64) -> [Self; 2] {
        errors.iter_mut().for_each(|errors| errors.sort_by(f64::total_cmp));
        let low = quantile(&errors[0], TAIL).min(quantile(&errors[1], TAIL));
        let high = quantile(&errors[0], 1.0 - TAIL).max(quantile(&errors[1], 1.0 - TAIL));
        // Where all errors agree, the bins still need a width.
        let margin = (1e-9 * high.abs().max(1.0) - (high - low)).max(0.0);
        let (low, width) = (low - margin, (high - low + 2.0 * margin) / BINS as f64);
        errors.map(|sorted| {
            let mut counts = vec![0; BINS];
            for error in &sorted {
                counts[(((error - low) / width) as usize).min(BINS - 1)] += 1;
            }
            let edges = (0..=BINS).map(|edge| unit * (low + edge as f64 * width) + 0.0).collect();
            Self {
                estimate: Estimate::new(&sorted, unit),
                quantiles: PROBABILITIES.map(|p| (p, unit * quantile(&sorted, p) + 0.0)).to_vec(),
                histogram: Histogram { edges, counts },
            }
        })
    }
}

/// The quantile is linear between neighbouring values, as in spreadsheets and NumPy.
fn quantile(sorted: &[f64], probability: f64) -> f64 {
    let position = probability * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[position as usize], sorted[position.ceil() as usize]);
    below + position.fract() * (above - below)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_to_five_has_its_textbook_statistics() {
        let errors = vec![4.0, 1.0, 5.0, 2.0, 3.0];
        let [error, _] = HedgingError::pair([errors.clone(), errors], 10.0);
        assert_eq!(error.estimate.mean, 30.0);
        assert!((error.estimate.standard_deviation - 10.0 * 2.5_f64.sqrt()).abs() < 1e-12);
        // Student's t at 97.5% with 4 degrees of freedom is 2.7764.
        assert!(
            (error.estimate.confidence_interval[1] - 30.0 - 27.764 * 0.5_f64.sqrt()).abs() < 1e-3
        );
        assert_eq!(error.quantiles[2..5], [(0.25, 20.0), (0.5, 30.0), (0.75, 40.0)]);
        assert_eq!(error.histogram.counts.iter().sum::<usize>(), 5);
    }
}
