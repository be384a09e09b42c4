//! Damped Gauss-Newton on the series' coefficients.
//!
//! The equations hardly feel the boundary next to the floor or to expiry, so least squares alone
//! would let it swing there. A ridge on the rough terms keeps it smooth, and a damping of the same
//! shape, which fades with the residuals, keeps the first steps from overshooting.
//!
//! The gradients and their normal equations cost more than the residuals, so they serve for as long
//! as they predict what a step does.

use faer::{Col, Mat};

use super::boundary::Boundary;
use super::equations::{Equations, Linearisation};
use super::series::Series;
use super::tuning::{
    DAMPING_SHARE, FitSettings, LONG_STEP, LONGEST_STEP, MOST_MISMATCH, NONLINEARITY, RELAXATION,
    STALLED,
};
use super::work::{Halt, WorkMeter};
use crate::math::lanes::Batches;
use crate::math::least_squares::NormalEquations;

/// What the series' last two terms in each direction do to the residuals, over their allowances.
#[derive(Debug)]
pub(super) struct Tails {
    pub(super) time: f64,
    pub(super) rate: f64,
    /// The largest residual before the last step.
    pub(super) residual: f64,
}

/// The residuals that a fit aims for, and the series on which its ridge is centred.
///
/// A bumped problem aims for the residuals of its base. A bump of 0 then changes nothing, so what
/// the base left unconverged cancels in a one-sided difference too.
pub(super) struct Anchor<'a> {
    pub(super) residuals: Col<f64>,
    pub(super) series: &'a Series,
}

/// Improves the series from its present values, at which the equations are `linear`. Whether that
/// is enough is for the residual check to say.
pub(super) fn fit<I: Batches>(
    isa: I,
    boundary: &mut Boundary,
    (equations, linear): (Equations<I::Batch>, Linearisation),
    (settings, anchor): (FitSettings, Option<&Anchor>),
    work: &WorkMeter,
) -> Result<Tails, Halt> {
    let from_anchor = |residuals: Col<f64>| match anchor {
        Some(anchor) => residuals - &anchor.residuals,
        None => residuals,
    };
    let centre = |at: usize| anchor.map_or(0.0, |anchor| anchor.series.coefficients[at]);
    let (mut residuals, mut gradients) = (from_anchor(linear.residuals), linear.gradients);
    let FitSettings { ridge, settled, .. } = settings;
    let unknowns = boundary.series.coefficients.len();
    let roughness = boundary.series.roughness();
    // A long series starts from a shorter one's fit, and its steps are expensive.
    let most_steps = (8000 / unknowns).clamp(5, 25);
    let of_gram = WorkMeter::of_algebra(unknowns * unknowns * residuals.nrows() / 2);

    work.add(of_gram)?;
    let mut normal = NormalEquations::new(gradients.as_ref());
    let (mut damping_share, mut damping, mut mismatch) = (DAMPING_SHARE, f64::INFINITY, 0.0);
    for _ in 0..most_steps {
        let series = &mut boundary.series;
        let offset = Col::from_fn(unknowns, |at| series.coefficients[at] - centre(at));
        let pull = Col::from_fn(unknowns, |at| ridge * roughness[at] * offset[at]);
        let penalty = pull.transpose() * offset;
        damping = damping.min(damping_share * (residuals.squared_norm_l2() + penalty));
        damping_share *= RELAXATION;

        work.add(WorkMeter::of_algebra(unknowns.pow(3) / 4))?;
        let diagonal = |index: usize| (ridge + damping) * roughness[index];
        let Some(step) = normal.solve(diagonal, &gradients * &residuals + pull) else { break };
        let change = Series { coefficients: step.iter().copied().collect(), ..*series };
        let longest = equations.largest(&change);
        let share = (LONGEST_STEP / longest).min(1.0);
        for (coefficient, step) in series.coefficients.iter_mut().zip(step.iter()) {
            *coefficient -= share * step;
        }

        // A short step is all but linear, and leaves only a small part of what it removed.
        let removed = gradients.transpose() * &step * share;
        let predicted = &residuals - &removed;
        let removed = removed.norm_max();
        let left = removed * (NONLINEARITY * longest).max(mismatch).clamp(0.02, 1.0);
        if left < settled || removed < STALLED * residuals.norm_max() {
            break;
        }
        if longest > LONG_STEP || mismatch > MOST_MISMATCH {
            work.add(2 * equations.work() + of_gram)?;
            residuals = from_anchor(equations.evaluate(isa, boundary, Some(&mut gradients)));
            normal = NormalEquations::new(gradients.as_ref());
            mismatch = 0.0;
        } else {
            work.add(equations.work())?;
            residuals = from_anchor(equations.evaluate(isa, boundary, None));
            mismatch = (&residuals - predicted).norm_max() / removed;
        }
    }
    Ok(Tails::new(&boundary.series, &gradients, residuals.norm_max()))
}

impl Tails {
    fn new(series: &Series, gradients: &Mat<f64>, residual: f64) -> Self {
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
            residual,
        }
    }
}
