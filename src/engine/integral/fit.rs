//! Damped Gauss-Newton on the series' coefficients.
//!
//! The equations hardly feel the boundary next to the floor or to expiry, so least squares alone
//! would let it swing there. A ridge on the rough terms keeps it smooth, and a damping of the same
//! shape, which fades with the residuals, keeps the first steps from overshooting.

use faer::{Col, ColRef, Mat};

use super::boundary::Boundary;
use super::equations::Equations;
use super::series::Series;
use crate::engine::Cancel;
use crate::error::Error;
use crate::math::lanes::Isa;
use crate::math::least_squares::NormalEquations;

/// The ridge and the damping on a term of degrees `i` and `j` grow as this power of `1 + i² + j²`.
const ROUGHNESS_POWER: f64 = 2.5;

/// The damping as a share of the objective, and the factor by which each step relaxes that share.
const CAUTION: f64 = 0.15;
const RELAXATION: f64 = 0.7;

/// The most that one step changes the series at any collocation point.
const LONGEST_STEP: f64 = 0.5;

/// The iteration ends when the next step would change no residual by this share of its allowance,
/// or when the last one changed none by this share of the largest.
const SETTLED: f64 = 0.2;
const STALLED: f64 = 0.2;

/// What the series' last two terms in each direction do to the residuals, over their allowances.
pub(super) struct Tails {
    pub(super) time: f64,
    pub(super) rate: f64,
}

/// Improves the series from its present values. Whether that is enough is for the residual check to
/// say.
pub(super) fn fit<I: Isa>(
    isa: I,
    boundary: &mut Boundary,
    equations: &Equations<I::Batch>,
    ridge: f64,
    cancel: &Cancel,
) -> Result<Tails, Error> {
    let unknowns = boundary.series.coefficients.len();
    let roughness = Col::from_fn(unknowns, |index| {
        let (in_time, in_rate) = boundary.series.degrees(index);
        ((1 + in_time * in_time + in_rate * in_rate) as f64).powf(ROUGHNESS_POWER)
    });
    // A long series starts from a shorter one's fit, and its steps are dear.
    let most_steps = (8000 / unknowns).clamp(5, 25);

    let mut gradients = Mat::zeros(unknowns, equations.len());
    let (mut caution, mut damping) = (CAUTION, f64::INFINITY);
    for _ in 0..most_steps {
        cancel.check()?;
        let residuals = equations.linearise(isa, boundary, &mut gradients);
        let series = &mut boundary.series;
        let pull = Col::from_fn(unknowns, |at| ridge * roughness[at] * series.coefficients[at]);
        let penalty = pull.transpose() * ColRef::from_slice(&series.coefficients);
        damping = damping.min(caution * (residuals.squared_norm_l2() + penalty));
        caution *= RELAXATION;

        let diagonal = |index: usize| (ridge + damping) * roughness[index];
        let Some(normal) = NormalEquations::new(gradients.as_ref(), diagonal) else { break };
        let step = normal.solve((&gradients * &residuals + pull).as_ref());
        let change = Series { coefficients: step.iter().copied().collect(), ..*series };
        let longest = equations.largest(&change);
        let share = (LONGEST_STEP / longest).min(1.0);
        for (coefficient, step) in series.coefficients.iter_mut().zip(step.iter()) {
            *coefficient -= share * step;
        }

        // A short step is all but linear, and leaves only a small part of what it removed.
        let removed = (gradients.transpose() * &step).norm_max();
        let left = removed * (30.0 * longest).clamp(0.02, 1.0);
        if left < SETTLED || removed < STALLED * residuals.norm_max() {
            break;
        }
    }
    Ok(Tails::new(&boundary.series, &gradients))
}

impl Tails {
    fn new(series: &Series, gradients: &Mat<f64>) -> Self {
        let effect_from = |time_degree: usize, rate_degree: usize| {
            let tail = Col::from_fn(series.coefficients.len(), |index| {
                let (in_time, in_rate) = series.degrees(index);
                let is_in_tail = in_time >= time_degree && in_rate >= rate_degree;
                if is_in_tail { series.coefficients[index] } else { 0.0 }
            });
            (gradients.transpose() * tail).norm_max()
        };
        Self {
            time: effect_from(series.time_terms - 2, 0),
            rate: effect_from(0, series.rate_terms - 2),
        }
    }
}
