//! One solve on one grid, from the maturity backwards.

use super::claim::Claim;
use super::field::GridField;
use super::jump::start_period;
use super::mesh::{Mesh, MeshLevel};
use super::scheme::Scheme;
use super::step::Step;
use crate::engine::Context;
use crate::error::Error;
use crate::math::lanes::{Isa, Kernel, SINGLES, Singles};

/// The shortest step, in years. The constraint divides by the step, and squares the result in
/// single precision.
const SHORTEST_STEP: f64 = 1e-16;

/// The time values that a solve kept, slice by slice, then state by state, then by signed spot.
/// Each period has a slice at both of its ends.
#[derive(Debug, Clone)]
pub(super) struct SolvedSlices {
    /// The level whose nodes and slices these are.
    pub(super) level: MeshLevel,
    pub(super) values: Vec<f32>,
}

impl SolvedSlices {
    /// Solves on `level` of `mesh`.
    pub(super) fn new(
        claim: &Claim,
        mesh: &Mesh,
        level: MeshLevel,
        context: &Context,
    ) -> Result<Self, Error> {
        let mut values = Vec::with_capacity(mesh.values(level));
        march(claim, mesh, [level, level], context, |slice| values.extend_from_slice(slice))?;
        Ok(Self { level, values })
    }

    /// Solves on the next finer level, and extrapolates. Both levels are of second order, so
    /// Richardson's extrapolation removes most of the error.
    pub(super) fn extrapolated(
        mut self,
        claim: &Claim,
        mesh: &Mesh,
        context: &Context,
    ) -> Result<Self, Error> {
        let least = if claim.is_american { 0.0 } else { f32::NEG_INFINITY };
        let mut values = self.values.as_mut_slice();
        march(claim, mesh, [self.level.finer(), self.level], context, |finer| {
            let slice = values.split_off_mut(..finer.len()).expect("both levels keep it");
            for (value, &finer) in slice.iter_mut().zip(finer) {
                let extrapolated = finer + (finer - *value) * (1.0 / 3.0);
                *value = if finer <= least || extrapolated < least { least } else { extrapolated };
            }
        })?;
        Ok(self)
    }
}

/// Solves on `level`, and gives `keep` each slice of the `kept` level in turn, at that one's nodes.
fn march(
    claim: &Claim,
    mesh: &Mesh,
    [level, kept]: [MeshLevel; 2],
    context: &Context,
    mut keep: impl FnMut(&[f32]),
) -> Result<(), Error> {
    let (signed_spots, states) = (mesh.signed_spots(level, claim.sign()), &mesh.states);
    let stride = level as usize / kept as usize;
    let rows = &shared_rows(claim, signed_spots.len(), stride);
    let mut lines = vec![0.0; rows.len() * states.len().next_multiple_of(SINGLES)];
    let mut keep = |field: &GridField| {
        context.instruction_set.run(Transposition { field, rows, lines: &mut lines });
        keep(&lines[..rows.len() * states.len()]);
    };

    let mut scheme = Scheme::new(claim, &signed_spots, states, damped_drift(claim, mesh));
    for period in &mesh.periods {
        let kinks = start_period(claim, period, &signed_spots, &mut scheme);
        keep(&scheme.time_value);
        for kink in kinks {
            kink.round_off(&mut scheme.time_value);
        }
        let steps = period.intervals * period.steps_an_interval * level as usize;
        for step in 1..=steps {
            context.cancel.check()?;
            let time = period.time(period.elapsed(step, steps));
            // Steps are even in the root `s` of the time elapsed, and `∂/∂s = 2s ∂/∂τ`.
            let weight = if step == 1 { 1.0 } else { 4.0 / 3.0 * step as f64 };
            let length = (weight * period.elapsed(1, steps)).max(SHORTEST_STEP);
            let far_growth = -signed_spots[0] * claim.far_slope(time);
            scheme.prepare(length, claim.law().shift(time), far_growth);
            context.instruction_set.run(Step::new(&mut scheme, length, step == 1));
            if step % (stride * period.steps_an_interval) == 0 {
                keep(&scheme.time_value);
            }
        }
    }
    Ok(())
}

/// A kernel that writes a field's `rows` to `lines`, state by state. There are at least a vector's
/// worth of rows.
struct Transposition<'a> {
    field: &'a GridField,
    rows: &'a [usize],
    lines: &'a mut [f32],
}

impl Kernel for Transposition<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) {
        let (count, mut square) = (self.rows.len(), [isa.singles(&[0.0; SINGLES]); SINGLES]);
        for first in (0..count).step_by(SINGLES) {
            // The last square overlaps the one before it.
            let first = first.min(count - SINGLES);
            for (block, lines) in self.lines.chunks_exact_mut(SINGLES * count).enumerate() {
                for (vector, &row) in square.iter_mut().zip(&self.rows[first..][..SINGLES]) {
                    *vector = isa.singles(&self.field.row(row)[block * SINGLES..]);
                }
                for (state, vector) in Singles::transposed(square).into_iter().enumerate() {
                    lines[state * count + first..][..SINGLES].copy_from_slice(&vector.to_array());
                }
            }
        }
    }
}

/// The stock's fastest drift anywhere on a damped mesh, and 0 on any other.
fn damped_drift(claim: &Claim, mesh: &Mesh) -> f64 {
    let ends = [mesh.states[0], mesh.states[mesh.states.len() - 1]];
    let shifts = mesh.periods.iter().map(|period| claim.law().shift(period.time(0.0)));
    let drifts = shifts
        .flat_map(|shift| ends.map(|state| state + shift - claim.parameters.market.dividend_yield));
    if mesh.is_damped { drifts.map(f64::abs).fold(0.0, f64::max) } else { 0.0 }
}

/// Which of a level's `count` rows belong to the level whose cells are `stride` times as long.
fn shared_rows(claim: &Claim, count: usize, stride: usize) -> Vec<usize> {
    // The spot of 0 is outside the nesting: it is a put's first row and a call's last.
    match claim.is_put() {
        true => [0].into_iter().chain((1..count).step_by(stride)).collect(),
        false => (0..count - 1).step_by(stride).chain([count - 1]).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::pde::layout::NodeLayout;
    use crate::engine::pde::tuning::MeshTuning;
    use crate::model::{Model, Parameters};

    #[test]
    fn halving_the_grid_quarters_the_error() {
        let set = Parameters::builder().model(Model::Cir).strike(1.0).maturity(1.0);
        let set = set.volatility(0.25).correlation(-0.25).mean_reversion(0.5).long_run_rate(0.1);
        let parameters = &set.rate_volatility(0.08).build().unwrap();
        for is_american in [true, false] {
            let claim = &Claim { parameters, is_american, band: &(0.0..=0.25) };
            let mut layout = NodeLayout::new(claim, 0.0, &MeshTuning::SEARCHED);
            layout.scale(1.0, 2.0);
            let mesh = &layout.mesh();
            let [coarse, middle, fine] = [MeshLevel::Coarse, MeshLevel::Middle, MeshLevel::Fine]
                .map(|level| {
                    let mut last = Vec::new();
                    let keep = |slice: &[f32]| last = slice.to_vec();
                    march(claim, mesh, [level, MeshLevel::Coarse], &Context::default(), keep)
                        .unwrap();
                    last
                });
            let distance =
                |a: &[f32], b: &[f32]| -> f32 { a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum() };
            let ratio = distance(&coarse, &middle) / distance(&middle, &fine);
            assert!((3.7..4.3).contains(&ratio), "{ratio}");
        }
    }
}
