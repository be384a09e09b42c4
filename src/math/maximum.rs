//! Maxima of smooth functions whose derivatives are not at hand.

use faer::linalg::solvers::{DenseSolveCore, Solve};
use faer::{Col, Mat, Side};

use super::roots;

/// The peak of a log-likelihood.
pub(crate) struct Peak<const N: usize> {
    pub(crate) at: [f64; N],
    /// The inverse of the negated Hessian at the peak.
    pub(crate) covariance: [[f64; N]; N],
}

/// Climbs a log-likelihood from `at` by Newton's method, damped as Levenberg's where a full step
/// would descend. `scales` are rough standard errors. Returns `None` if it finds no peak.
pub(crate) fn of_likelihood<const N: usize>(
    function: impl Fn([f64; N]) -> f64,
    mut at: [f64; N],
    mut scales: [f64; N],
) -> Option<Peak<N>> {
    const MOST_STEPS: usize = 40;
    /// Twice the height that may be left to gain: the peak is then 0.003 standard errors away.
    const CLOSE: f64 = 1e-5;
    const DAMPINGS: [f64; 8] = [0.0, 0.3, 1.0, 4.0, 16.0, 100.0, 1e3, 1e5];

    let mut height = function(at);
    for _ in 0..MOST_STEPS {
        let moved = |step: &Col<f64>| std::array::from_fn(|i| at[i] + scales[i] * step[i]);
        let (slope, curvature) = derivatives(N, height, |step| function(moved(step)));
        if let Ok(factors) = curvature.llt(Side::Lower) {
            let (step, inverse) = (factors.solve(&slope), factors.inverse());
            if slope.transpose() * &step < CLOSE {
                let row = |i| std::array::from_fn(|j| inverse[(i, j)] * scales[i] * scales[j]);
                return Some(Peak { at: moved(&step), covariance: std::array::from_fn(row) });
            }
        }
        (at, height) = DAMPINGS.into_iter().find_map(|damping| {
            let damped = &curvature + Mat::<f64>::identity(N, N) * damping;
            let next = moved(&damped.llt(Side::Lower).ok()?.solve(&slope));
            Some((next, function(next))).filter(|&(_, reached)| reached > height)
        })?;
        for (i, scale) in scales.iter_mut().enumerate() {
            *scale /= curvature[(i, i)].abs().sqrt().clamp(0.1, 100.0);
        }
    }
    None
}

/// The gradient and the negated Hessian at 0, where `function` is `height`, by central differences.
fn derivatives(
    size: usize,
    height: f64,
    function: impl Fn(&Col<f64>) -> f64,
) -> (Col<f64>, Mat<f64>) {
    /// The step of the differences, in standard errors.
    const STEP: f64 = 0.02;
    let along = |axes: [usize; 2]| {
        let step = Col::from_fn(size, |i| if axes.contains(&i) { STEP } else { 0.0 });
        let (ahead, behind) = (function(&step), function(&-&step));
        ((ahead - behind) / (2.0 * STEP), (2.0 * height - ahead - behind) / (STEP * STEP))
    };
    let (mut slope, mut curvature) = (Col::zeros(size), Mat::zeros(size, size));
    for i in 0..size {
        (slope[i], curvature[(i, i)]) = along([i, i]);
        for j in 0..i {
            curvature[(i, j)] = 0.5 * (along([i, j]).1 - curvature[(i, i)] - curvature[(j, j)]);
        }
    }
    (slope, curvature)
}

/// Finds where a cheap `function` is least, from `low` to `high`. A scan, finest near `low`, finds
/// the valley, and the root of the slope its bottom.
pub(crate) fn least_between(function: impl Fn(f64) -> f64, low: f64, high: f64) -> f64 {
    const CELLS: usize = 64;
    let node = |index: usize| low + (high - low) * (index as f64 / CELLS as f64).powi(3);
    let values = (0..=CELLS).map(|index| (index, function(node(index))));
    let best = values.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index);
    let (left, right) = (node(best.saturating_sub(1)), node((best + 1).min(CELLS)));
    let step = 1e-4 * (right - left);
    let slope = |x: f64| function((x + step).min(high)) - function((x - step).max(low));
    match [left, right].map(|x| (x, slope(x))) {
        [left, right] if left.1 < 0.0 && right.1 > 0.0 => {
            roots::bracketed(slope, left, right, 1e-4 * step)
        }
        _ => node(best),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The likelihood is that of 100 normal draws with mean 3 and variance 4, as a function of the
    /// mean and the log of the standard deviation.
    #[test]
    fn normal_likelihood_peaks_at_the_moments_with_the_textbook_errors() {
        let likelihood = |[mean, log]: [f64; 2]| {
            -100.0 * log - 50.0 * (4.0 + (mean - 3.0).powi(2)) * (-2.0 * log).exp()
        };
        let Peak { at, covariance } = of_likelihood(likelihood, [-2.0, 0.0], [1.0, 1.0]).unwrap();
        assert!((at[0] - 3.0).abs() < 1e-5 && (at[1] - 2_f64.ln()).abs() < 1e-5, "{at:?}");
        assert!((covariance[0][0] - 0.04).abs() < 1e-4 && (covariance[1][1] - 0.005).abs() < 1e-5);
        assert!(of_likelihood(|[x]| x, [0.0], [1.0]).is_none());
    }

    #[test]
    fn least_value_is_found_inside_or_at_either_end() {
        assert!((least_between(|x| x.exp() - 2.0 * x, 0.0, 50.0) - 2_f64.ln()).abs() < 1e-8);
        assert_eq!(least_between(|x| x, 0.0, 50.0), 0.0);
        assert_eq!(least_between(|x| -x, 0.0, 50.0), 50.0);
    }
}
